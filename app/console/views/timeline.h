/* One day of `agenda`: a strip of the hours for each schedule or rule, above a list of the changes.
 */
#ifndef CONSOLE_VIEWS_TIMELINE_H
#define CONSOLE_VIEWS_TIMELINE_H

#include "console/terminal/canvas.h"

#include <jansson.h>

struct console;

/* Takes half the area at most, and returns how many lines. `now_minute` is -1 on another day. */
int timeline_draw_strips(struct canvas *canvas, struct area area, const json_t *changes,
                         int now_minute);

void timeline_draw_change(const struct console *console, struct pen pen, const json_t *change);

/* Minutes since midnight, in the site's time. */
int timeline_minute_of(const json_t *change);

#endif
