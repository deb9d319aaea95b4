/* The parts that Live and Cues share: a panel's frame, a cue's progress, and the faders. */
#ifndef CONSOLE_VIEWS_DESK_PANELS_H
#define CONSOLE_VIEWS_DESK_PANELS_H

#include "console/terminal/canvas.h"
#include "model/desk.h"

struct console;

enum {
    DESK_PANELS_FRAME = 2 /* the lines that a frame takes */
};

/* Draws a frame with a title, and returns its inside. `caption` goes at the top right, and `hints`,
 * as for box_hints, along the bottom. Either may be "". */
struct area desk_panels_frame(struct canvas *canvas, struct area area, const char *title,
                              const char *caption, const char *hints);

/* Fills the pen's line with a bar and the time left: of the list's running cue, and then until the
 * next follows on. */
void desk_panels_draw_progress(struct pen pen, const struct cue_list_summary *list);

/* The lines that the faders would like, in one column and without the frame. */
int desk_panels_count_faders(const struct desk_summary *desk);

/* The submasters and the running effects, in a frame; and with `has_master` the master, if there is
 * a line to spare. `chosen` may be NULL. */
void desk_panels_draw_faders(const struct console *console, struct area area,
                             const struct overlay_summary *chosen, bool has_master,
                             const char *hints);

#endif
