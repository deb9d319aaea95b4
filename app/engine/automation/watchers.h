/* Which rules and follows watch each point, so that a change costs the same however many others
 * there are. Private to this folder. */
#ifndef ENGINE_AUTOMATION_WATCHERS_H
#define ENGINE_AUTOMATION_WATCHERS_H

#include "engine/automation/kind.h"

/* Has its `value` and `event` called for these points. */
void watchers_add(struct automation *automation, const struct selection *points);

/* Has conditions_take_change called for them instead. */
void watchers_add_for_conditions(struct automation *automation, const struct selection *points);

/* The first that will at once change one of these values back, and which; or NULL. */
const struct automation *watchers_find_undoer(const struct engine *engine,
                                              const struct assignments *values, struct span *point);

/* Forgets them all. Call it before any watched group changes. */
void watchers_clear(struct engine *engine);

/* Notices. What is set off fires in the order of the file. */
void watchers_on_values(struct engine *engine, struct span span, const struct value_report *report);
void watchers_on_event(struct engine *engine, struct span point, uint32_t event, bool is_old);

#endif
