/* Noting where a replay parts from its capture. */
#ifndef AUTHOR_REPLAY_DIFFERENCES_H
#define AUTHOR_REPLAY_DIFFERENCES_H

#include "author/replay/replay.h"

struct frame_text {
    char text[ERROR_MESSAGE_SIZE];
};

__attribute__((format(printf, 3, 4))) void replay_differ(struct replay *replay, unsigned line,
                                                         const char *format, ...);

/* "FE 6C 01 (relay 1 on)". A long frame is shown from a little before the byte `first`. */
struct frame_text replay_describe(const struct capture_event *frame, size_t first);

/* Compares the device's points with one `point` line. */
void replay_compare_points(struct replay *replay, const struct capture_points *expected);

#endif
