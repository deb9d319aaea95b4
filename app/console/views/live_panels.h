/* What Live shows above its channels. Each function draws in as much of the top of `area` as it
 * needs, and returns how many lines that is. */
#ifndef CONSOLE_VIEWS_LIVE_PANELS_H
#define CONSOLE_VIEWS_LIVE_PANELS_H

#include "console/terminal/canvas.h"
#include "model/desk.h"

struct console;

/* The chosen list's running and next cue, and the running cues of other lists. */
int live_panels_draw_cues(const struct console *console, struct area area,
                          const struct cue_list_summary *chosen);

/* The submasters, and the names of the running effects. `chosen` may be NULL. */
int live_panels_draw_submasters(const struct console *console, struct area area,
                                const struct overlay_summary *chosen);

#endif
