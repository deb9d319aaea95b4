/* Playback: where each cue list stands, and the verbs that move it.
 *
 * Lists track. `go` applies only what the next cue holds, so other points stay as they are.
 * `goto` and `back` apply all that the list has built up by that cue. */
#ifndef ENGINE_SHOW_PLAYBACK_H
#define ENGINE_SHOW_PLAYBACK_H

#include "config/ini.h"
#include "engine/desk/parts.h"

struct playback *playback_new(struct desk *desk);

/* Stops every delay and follow-on. */
void playback_halt(struct playback *playback);
void playback_free(struct playback *playback);

desk_verb playback_go;
desk_verb playback_back;
desk_verb playback_pause;
desk_verb playback_goto;

/* Puts a list back before its first cue, with nothing sent. */
void playback_rewind(struct playback *playback, const char *list);

/* Adds the show's cue lists, and where they stand. */
void playback_summarise(const struct playback *playback, struct desk_summary *summary);

/* Each list's present cue, as the entries of a section. */
void playback_write_places(const struct playback *playback, struct buffer *out);
void playback_read_places(struct playback *playback, const struct ini_section *section);

#endif
