/* Dead time: the pause that an interlock keeps between one point's off and another's on.
 *
 * An on that comes too early becomes a held order. Its point is pending meanwhile, so its partners
 * stay off. It passes the guards again when it leaves, and is refused if its device goes offline or
 * the engine stops. */
#ifndef ENGINE_OUTPUT_DEAD_TIME_H
#define ENGINE_OUTPUT_DEAD_TIME_H

#include "engine/core/notices.h"
#include "engine/devices/orders.h"

extern const struct listener dead_time_listener;

/* Whether the plan switches on a point that must wait. */
bool dead_time_delays(const struct engine *engine, const struct order_plan *plan);

/* orders_place, for every write and pulse. Each point that must wait gets an order of its own, so a
 * plan with `ended` that is delayed must have only one. It supersedes held orders for its points.
 */
void dead_time_place(struct request *request, const struct order_plan *plan);

#endif
