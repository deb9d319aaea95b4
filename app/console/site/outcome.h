/* Turns the result of a sent line into words. */
#ifndef CONSOLE_SITE_OUTCOME_H
#define CONSOLE_SITE_OUTCOME_H

#include "api/protocol.h"
#include "console/site/sent_lines.h"

/* A single result row becomes a list of names and values. If that is short, it becomes the line's
 * message and needs no box. */
void outcome_reshape_single_result(struct sent_line *sent_line);

/* Shows the outcome as a notice. The plain success of a key is not shown. */
void outcome_show(struct console *console, const struct sent_line *sent_line,
                  const struct verdict *verdict);

#endif
