/* Playback: where each cue list stands, and moving it.
 *
 * Lists track. `go` applies only what the next cue holds, so other points stay as they are.
 * `goto` and `back` apply all that the list has built up by that cue, and so does a link. Neither
 * takes out a lamp that another list has up; see cue_levels.c. */
#ifndef ENGINE_SHOW_PLAYBACK_H
#define ENGINE_SHOW_PLAYBACK_H

#include "engine/core/request.h"
#include "engine/show/show.h"

/* `seconds` replaces the cue's own times and delay, unless it is negative. */
void playback_go(struct request *request, const struct cue_list *list, double seconds);
void playback_back(struct request *request, const struct cue_list *list, double seconds);
void playback_goto(struct request *request, const struct cue_list *list, const struct cue *cue,
                   double seconds);
void playback_pause(struct request *request, const struct cue_list *list);

/* `goto 0`: takes out the lamps and switches that the list has brought in, and rewinds it. */
void playback_take_out(struct request *request, const struct cue_list *list, double seconds);

/* A cue has a new number, and the list keeps its place if it stands there. */
void playback_renumber(struct engine *engine, const char *list, double number, double new_number);

/* Puts a list back before its first cue, with nothing sent. */
void playback_rewind(struct engine *engine, const char *list);

#endif
