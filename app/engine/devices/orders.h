/* Orders: the part of a command that is with one device's driver. Each holds its request, and ends
 * exactly once. Only the output layer places them. */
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
    uint32_t changed_groups; /* a bit for the id of each group that the action may change */

    bool is_pending; /* the points are pending with the values of `changes` */
    bool is_command; /* someone wants these points changed; not so when only a master has moved */
    bool is_held;    /* it waits in the engine for orders_send_held or orders_drop */

    /* For an order that changes nothing: MESSAGE_READ_BACK, or what orders_ask_driver sets. */
    enum message_type question;

    order_ended *ended; /* may be NULL */
    void *subject;
};

/* For the notice `order_ending`. */
struct order {
    struct request *request;
    uint64_t serial;        /* engine->order_count when it was placed, counting itself */
    struct order_plan plan; /* with its words only if held; `group` is NULL once that has gone */
    enum message_outcome outcome;
    struct list_link in_held; /* in engine->held_orders */
    uint64_t held_until_ms;   /* when it was next to be looked at; 0 before the first look */

    /* Private. */
    struct list_link in_device;
    uint32_t number; /* in messages */
    bop_change *changes;
    struct point_number *numbers; /* of the changes, only while their group is being reshaped */
};

bool orders_succeeded(enum message_outcome outcome);

/* It succeeded, or timed out. */
bool orders_may_have_acted(enum message_outcome outcome);

/* Sends it. An order that cannot be sent ends before this returns, with no notice. */
void orders_place(struct request *request, const struct order_plan *plan);

/* Sends a MESSAGE_CAPTURE or MESSAGE_VERIFY, whose rows go to the request's client. It changes no
 * point, so any layer may ask, also about an offline device, and `order_ending` is not given.
 * False, with nothing sent, while the device has no driver. */
bool orders_ask_driver(struct request *request, struct device *device, enum message_type question,
                       order_ended *ended, void *subject);

void orders_send_held(struct order *order);
void orders_drop(struct order *order, struct message_done done);

/* Whether a command for the point is on its way. A read-back also makes it pending, but is none. */
bool orders_are_changing(const struct group *group, uint32_t index);

/* Sends a step of a fade, which nobody waits for. This fills in the step's group and layout. */
void orders_step(struct group *group, struct message_levels step);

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
