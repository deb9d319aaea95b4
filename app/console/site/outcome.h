/* Puts the end of an errand into words. */
#ifndef CONSOLE_SITE_OUTCOME_H
#define CONSOLE_SITE_OUTCOME_H

#include "api/protocol.h"
#include "console/site/sent_lines.h"

/* One result with names reads better down the page than across it, and a short one needs no box
 * at all: it becomes the errand's message. */
void outcome_turn_single_result(struct errand *errand);

/* As a notice. A key's plain success gets none. */
void outcome_tell(struct console *console, const struct errand *errand,
                  const struct verdict *verdict);

#endif
