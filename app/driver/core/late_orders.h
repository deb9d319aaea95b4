/* Orders that have waited for a driver that was stopped or hung.
 *
 * Whoever gave one has had time to walk away, so it is refused. One that only switches off or stops
 * is still carried out, since a load must not stay on. */
#ifndef DRIVER_CORE_LATE_ORDERS_H
#define DRIVER_CORE_LATE_ORDERS_H

#include "driver/message.h"

struct bus;
struct hosted_device;

/* Refuses the order if the engine sent it too long ago, and says whether it did. */
bool late_orders_refuse(struct hosted_device *device, const struct message *order,
                        uint64_t sent_ms);

/* If the bus should have run long ago, refuses the commands that have waited since for a turn. */
void late_orders_drop_waiting(struct bus *bus);

#endif
