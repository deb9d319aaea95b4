/* Checks the engine's messages that ask something of a device, and queues them as jobs. */
#ifndef DRIVER_CORE_ORDERS_H
#define DRIVER_CORE_ORDERS_H

#include "driver/core/hosted_device.h"

enum {
    ORDERS_MAX_WAITING = 4096 /* jobs in one device's queue; beyond it commands are refused */
};

/* Whether it is a write, a step, an action, a cancel or a read-back. */
bool orders_include(enum message_type type);

/* Takes such a message. If the link is free, its first bytes have been sent when this returns. */
void orders_take(struct hosted_device *device, const struct message *message);

#endif
