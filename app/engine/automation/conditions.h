/* The `if` or `while` lines of an automation as they stand from moment to moment.
 *
 * A kind calls conditions_read from its `read`, and conditions_truth when it would act. The rest is
 * done for it. Private to this folder. */
#ifndef ENGINE_AUTOMATION_CONDITIONS_H
#define ENGINE_AUTOMATION_CONDITIONS_H

#include "engine/automation/kind.h"
#include "language/truth.h"

/* Fills in `self->conditions`, which stays NULL for no lines. All functions here accept that. */
bool conditions_read(struct automation *self, struct section_reader *reader,
                     const struct site_texts *lines);
void conditions_free(struct conditions *conditions);

/* Whether all the lines hold now. */
enum truth conditions_truth(struct conditions *conditions);

/* The first line that did not hold at the last conditions_truth, or NULL. */
const char *conditions_obstacle(const struct conditions *conditions);

/* Whether they have never been known, and their devices may yet be about to answer. */
bool conditions_are_awaited(const struct conditions *conditions);

/* Adds the points that they rest on. */
void conditions_select(const struct conditions *conditions, struct selection *points);

/* Adds each line to a row, and the next time at which a `for` or `within` runs out. */
void conditions_describe(struct conditions *conditions, json_t *row);

/* As the operations of the same names in struct automation_kind. */
bool conditions_resolve(struct conditions *conditions, struct error *error);
void conditions_unresolve(struct conditions *conditions);

/* A point that they watch has changed; or, for NULL, the state of a device. */
void conditions_take_change(struct conditions *conditions, const struct span *point);

/* The wall clock has been set. */
void conditions_take_clock(struct conditions *conditions);

#endif
