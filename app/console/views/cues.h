/* The lighting desk: its master, cue lists and scenes. */
#ifndef CONSOLE_VIEWS_CUES_H
#define CONSOLE_VIEWS_CUES_H

#include "console/views/view.h"
#include "model/desk.h"

struct view *cues_view_new(struct console *console);

/* Puts the cursor on a "cue" such as "main/2.5", or on a "scene". False when there is none such. */
bool cues_view_go_to(struct view *view, const char *kind, const char *name);

/* The cue that Go would start, or NULL at the end of the list. */
const struct cue_summary *cues_next(const struct cue_list_summary *list);

/* Appends "up 5  down 8  follow 1  link 2 x3", without what the cue does not use. */
void cues_print_times(struct buffer *out, const struct cue_summary *cue);

#endif
