/* Whether a frame that the plugin sends now is one of a capture's.
 *
 * Some protocols number their requests, and a replay that starts in the middle of a session has
 * other numbers. So a byte that counts up in the capture's polls is left out of the comparison,
 * with the one before it, and the replies get the replay's numbers. */
#ifndef AUTHOR_REPLAY_MATCH_H
#define AUTHOR_REPLAY_MATCH_H

#include "capture/capture.h"

/* Where a frame's number lies. `length` is 0 when it has none. */
struct frame_counter {
    size_t first;
    size_t length;
};

struct frame_counter replay_match_find_counter(const struct capture *capture);

bool replay_match(struct frame_counter counter, const struct capture_event *sent,
                  const struct capture_event *captured);

/* Where the reply repeats the number of the captured request, puts in that of the one sent. */
void replay_match_renumber(struct frame_counter counter, struct buffer *reply,
                           const struct buffer *captured, const struct buffer *sent);

#endif
