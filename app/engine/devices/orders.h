/* Orders: the commands that are with a driver. Each holds its request, and ends exactly once. */
#ifndef ENGINE_DEVICES_ORDERS_H
#define ENGINE_DEVICES_ORDERS_H

#include "driver/message.h"
#include "engine/core/request.h"
#include "engine/devices/records.h"

/* Called at the order's end, while its points are still pending. It returns true when it has
 * dealt with the outcome, which then does not count towards the request's verdict. */
typedef bool order_ended(void *subject, struct request *request, enum message_outcome outcome);

struct order_plan {
    struct device *device;
    struct group *group;       /* NULL for an action on the device */
    const bop_change *changes; /* each point once, in rising order */
    size_t count;

    const bop_action *action; /* NULL for a write */
    struct strings words;
    bool is_pending;         /* the points are pending with the values of `changes` */
    uint32_t changed_groups; /* a bit for the id of each group that the action may change */

    order_ended *ended; /* may be NULL */
    void *subject;
};

bool orders_succeeded(enum message_outcome outcome);

/* It succeeded, or timed out. */
bool orders_may_have_acted(enum message_outcome outcome);

/* Sends it. An order that cannot be sent ends before this returns. */
void orders_place(struct request *request, const struct order_plan *plan);

/* Sends a step of a fade, which nobody waits for. It leaves at `due_us`, or at once for 0. */
void orders_step(struct engine *engine, struct group *group, const bop_change *changes,
                 size_t count, uint64_t due_us);

/* Takes a row, progress or the end of an order. */
void orders_answer(struct engine *engine, struct device_record *record,
                   const struct message *message);

/* Asks for the request's actions to be cancelled. False when it has none. */
bool orders_cancel(const struct request *request);

/* Ends all orders of a device that will get no answer. */
void orders_abandon(struct engine *engine, struct device_record *record, const char *reason);

/* Around the reshaping of a group. Its orders stay pending on the points whose numbers remain, and
 * on none when it comes back as NULL. */
void orders_leave_group(struct device_record *record, struct group *group);
void orders_rejoin_group(struct device_record *record, struct group *group);

#endif
