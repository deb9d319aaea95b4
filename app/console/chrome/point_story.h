/* The side pane's answers from the engine: who decides a point, what comes next, what names it, and
 * its history. */
#ifndef CONSOLE_CHROME_POINT_STORY_H
#define CONSOLE_CHROME_POINT_STORY_H

#include "console/terminal/canvas.h"
#include "console/views/layout.h"

struct console;

/* Draws what the console's `why` and `day_history` hold. The day ends at `until_ms`. */
void point_story_draw(const struct console *console, struct area area, struct point_ref place,
                      int64_t until_ms);

#endif
