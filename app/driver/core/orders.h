/* Takes the engine's commands for a node: checks them, and puts them in line. */
#ifndef DRIVER_CORE_ORDERS_H
#define DRIVER_CORE_ORDERS_H

#include "driver/core/node.h"

enum {
    ORDERS_MAX_WAITING = 4096 /* jobs in one device's line; beyond it commands are refused */
};

/* Whether it is a write, a step, an action, a cancel or a read-back. */
bool orders_include(enum message_type type);

/* Carries one out. If the link is free, the bytes have been handed to it when this returns. */
void orders_take(struct node *node, const struct message *message);

#endif
