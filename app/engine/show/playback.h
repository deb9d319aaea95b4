/* Playback: where each cue list stands, and moving it.
 *
 * Lists track. `go` applies only what the next cue holds, so other points stay as they are.
 * `goto` and `back` apply all that the list has built up by that cue. */
#ifndef ENGINE_SHOW_PLAYBACK_H
#define ENGINE_SHOW_PLAYBACK_H

#include "engine/core/notices.h"
#include "engine/core/request.h"
#include "engine/show/show.h"

extern const struct listener playback_listener;

/* `seconds` replaces the cue's own times and delay, unless it is negative. */
void playback_go(struct request *request, const struct cue_list *list, double seconds);
void playback_back(struct request *request, const struct cue_list *list, double seconds);
void playback_goto(struct request *request, const struct cue_list *list, const struct cue *cue,
                   double seconds);
void playback_pause(struct request *request, const struct cue_list *list);

/* Puts a list back before its first cue, with nothing sent. */
void playback_rewind(struct engine *engine, const char *list);

#endif
