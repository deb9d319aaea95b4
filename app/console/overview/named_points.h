/* Points by name, each with its value, in as many columns as fit. */
#ifndef CONSOLE_OVERVIEW_NAMED_POINTS_H
#define CONSOLE_OVERVIEW_NAMED_POINTS_H

#include "console/overview/survey.h"
#include "console/terminal/canvas.h"

struct console;

int named_points_height(const struct point_list *points, int width);

/* If some do not fit, the last place says how many. */
void named_points_draw(const struct console *console, const struct point_list *points,
                       struct area area);

#endif
