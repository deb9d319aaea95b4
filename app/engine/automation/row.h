/* An automation's row of `rule list --json`, and what each kind's `describe` fills it in with. */
#ifndef ENGINE_AUTOMATION_ROW_H
#define ENGINE_AUTOMATION_ROW_H

#include "engine/automation/kind.h"
#include "language/truth.h"

/* The whole row. The caller releases it. */
json_t *automation_row(const struct automation *automation);

/* Sends the row, with a line for people for each thing in it. */
void row_show(struct request *request, const struct automation *automation);

/* What it is doing, in a few words. That it is disabled or has lost its points overrules this. */
__attribute__((format(printf, 2, 3))) void row_set_state(json_t *row, const char *format, ...);

void row_add_condition(json_t *row, const char *text, enum truth holds);

/* One term of the condition that was added last. */
void row_add_term(json_t *row, const char *text, enum truth holds);

/* Of several, the earliest is kept. */
void row_offer_next(json_t *row, int64_t wall_ms, const char *text);

/* Each adds one address, unless the row has it or there are no points. */
void row_add_sources(json_t *row, const struct selection *points);
void row_add_targets(json_t *row, const struct selection *points);

#endif
