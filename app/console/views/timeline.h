/* One day of `agenda`: a strip of the hours for each schedule or rule, above a list of the changes.
 */
#ifndef CONSOLE_VIEWS_TIMELINE_H
#define CONSOLE_VIEWS_TIMELINE_H

#include "console/terminal/canvas.h"

#include <jansson.h>

struct console;

/* `past_minute` is the present time in minutes from the day's midnight, so it is negative for a day
 * to come. */

/* Takes about half the area at most, and returns how many lines. The `chosen` source, which may be
 * NULL, stands out. */
int timeline_draw_strips(struct canvas *canvas, struct area area, const json_t *changes,
                         int past_minute, const char *chosen);

void timeline_draw_change(const struct console *console, struct pen pen, const json_t *change,
                          int past_minute);

/* A new array of those on a date such as "2026-03-01". */
json_t *timeline_changes_on(const json_t *changes, const char *date);

/* Minutes since midnight, in the site's time. */
int timeline_minute_of(const json_t *change);

#endif
