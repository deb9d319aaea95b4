/* Playing a capture's frames: giving the plugin those that came in, and pairing what it sends with
 * those that went out. `position` is that of an event in the capture. */
#ifndef AUTHOR_REPLAY_FRAMES_H
#define AUTHOR_REPLAY_FRAMES_H

#include "author/replay/replay.h"

enum {
    REPLAY_LOOK_AHEAD = 256,  /* events, for a request that comes in another order */
    REPLAY_MAX_DETOURS = 256, /* requests that are seen to while one of the capture is awaited */
};

const struct capture_event *replay_event_at(const struct replay *replay, size_t position);

/* NULL when the plugin has sent nothing that is not yet seen to. */
const struct capture_event *replay_next_sent(const struct replay *replay);

void replay_play_in(struct replay *replay, size_t position);
void replay_play_out(struct replay *replay, size_t position);

/* Answers the plugin's next frame, if it is a routine one, as the device answered the same frame
 * somewhere else in the capture. False when there is no such place. */
bool replay_answer_from_elsewhere(struct replay *replay, size_t position);

/* At the capture's end: what the plugin has sent beyond it is a difference, unless it is routine.
 */
void replay_drop_last_frames(struct replay *replay);

#endif
