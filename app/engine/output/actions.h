/* The way out for a plugin's own actions, which change points in ways that the engine cannot mix.
 */
#ifndef ENGINE_OUTPUT_ACTIONS_H
#define ENGINE_OUTPUT_ACTIONS_H

#include "engine/devices/orders.h"

/* Guards one action as a whole, and places an order for each plan. The caller fills in their
 * device, points, action and words. */
void output_act(struct request *request, struct order_plan *plans, size_t count);

#endif
