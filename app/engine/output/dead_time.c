#include "engine/output/dead_time.h"

#include "api/heartbeat.h"
#include "base/clock.h"
#include "base/memory.h"
#include "engine/devices/policy.h"
#include "engine/output/evidence.h"
#include "engine/output/guard.h"
#include "loop/timer.h"
#include "model/address.h"

enum {
    PENDING_CHECK_MS = 20
};

/* What an on has to wait for. */
struct wait {
    uint64_t left_ms;
    bool is_partner_pending;
};

static void add_partner(struct wait *wait, const struct engine *engine, const struct walk *partner,
                        uint64_t dead_ms)
{
    const uint64_t off_ms = evidence_off_for_ms(engine, partner->group, partner->index);

    /* The clock counts whole milliseconds, so up to one less may have passed. */
    const uint64_t left_ms = off_ms <= dead_ms ? dead_ms - off_ms + 1 : 0;

    wait->left_ms = left_ms > wait->left_ms ? left_ms : wait->left_ms;
    wait->is_partner_pending |= point_has(partner->point, POINT_COMMANDED);
}

static void add_interlock(struct wait *wait, const struct engine *engine, size_t position,
                          struct span point)
{
    const uint64_t dead_ms =
        timer_ms_of_seconds(engine->policy->file->interlocks.items[position].dead_time.value);
    struct selection members = {0};

    if (dead_ms > 0) {
        address_resolve_present(engine->site, engine->policy->interlocks.items[position], &members);
    }

    const bool is_member = selection_has(&members, point.group, point.first);

    selection_remove(&members, point);
    for (struct walk partner = {0}; is_member && selection_next(&members, &partner);) {
        add_partner(wait, engine, &partner, dead_ms);
    }
    selection_free(&members);
}

static struct wait wait_for(const struct engine *engine, struct group *group, bop_change change)
{
    struct wait wait = {0};

    if (change.value == 0 || !point_has(&group->points[change.index], POINT_INTERLOCKED)) {
        return wait;
    }

    const struct mentions *mentions = policy_mentions(engine->policy, group->device);

    for (size_t i = 0; i < mentions->count; i++) {
        if (mentions->items[i].kind == MENTION_INTERLOCK) {
            add_interlock(&wait, engine, mentions->items[i].position,
                          (struct span){group, change.index, 1});
        }
    }
    return wait;
}

bool dead_time_delays(const struct engine *engine, const struct order_plan *plan)
{
    for (size_t i = 0; i < plan->count; i++) {
        if (wait_for(engine, plan->group, plan->changes[i]).left_ms > 0) {
            return true;
        }
    }
    return false;
}

/* --- Held orders --- */

/* Why the order can never leave, or NULL. */
static const char *reason_to_drop(const struct engine *engine, const struct order *order)
{
    if (engine->stopping) {
        return "the engine stopped during the dead time; nothing was sent";
    }
    if (order->plan.device->state != DEVICE_ONLINE) {
        return "it went offline during the dead time; nothing was sent";
    }
    if (order->held_until_ms != 0 &&
        clock_steady_ms() > order->held_until_ms + (uint64_t)heartbeat_timeout_ms()) {
        return "the engine was held up during the dead time; nothing was sent";
    }
    return order->plan.count == 0 ? "it no longer has that point; nothing was sent" : NULL;
}

/* Sends or refuses it, and returns 0; or returns how long it has yet to wait. */
static uint64_t review(struct engine *engine, struct order *order)
{
    const char *reason = reason_to_drop(engine, order);
    struct error error;

    if (reason != NULL) {
        orders_drop(order, (struct message_done){MESSAGE_REFUSED, reason});
        return 0;
    }

    const bop_change change = order->plan.changes[0];
    const struct assignment on = {{order->plan.group, change.index, 1}, change.value};
    const struct wait wait = wait_for(engine, on.span.group, change);

    /* The guard would refuse it while a partner is being set off once more. */
    if (wait.is_partner_pending) {
        return PENDING_CHECK_MS;
    }
    if (!guard_allows(engine, &on, NULL, WAIVE_CONFIRMATION, &error)) {
        orders_drop(order, (struct message_done){MESSAGE_REFUSED, error.message});
        return 0;
    }

    if (wait.left_ms == 0) {
        evidence_before_sending(engine, &order->plan);
        orders_send_held(order);
    }
    return wait.left_ms;
}

/* The end of one order can place or end others, so each search starts afresh. */
static void review_all(struct engine *engine)
{
    uint64_t soonest_ms = UINT64_MAX;

    for (struct order *order = list_first(&engine->held_orders); order != NULL;) {
        const uint64_t left_ms = review(engine, order);

        if (left_ms > 0) {
            order->held_until_ms = clock_steady_ms() + left_ms;
        }
        soonest_ms = left_ms > 0 && left_ms < soonest_ms ? left_ms : soonest_ms;
        order = left_ms > 0 ? list_next(&order->in_held) : list_first(&engine->held_orders);
    }

    if (engine->held_orders.count > 0) {
        timer_start(engine->dead_time_timer, soonest_ms);
    } else {
        timer_stop(engine->dead_time_timer);
    }
}

static bool is_superseded(const struct order *held, const struct order_plan *plan)
{
    for (size_t i = 0; held->plan.group == plan->group && held->plan.count > 0 && i < plan->count;
         i++) {
        if (plan->changes[i].index == held->plan.changes[0].index) {
            return true;
        }
    }
    return false;
}

static void supersede(struct engine *engine, const struct order_plan *plan, uint64_t last_serial)
{
    for (struct order *held = list_first(&engine->held_orders); held != NULL;) {
        if (held->serial <= last_serial && is_superseded(held, plan)) {
            orders_drop(held, (struct message_done){MESSAGE_SUPERSEDED, NULL});
            held = list_first(&engine->held_orders);
        } else {
            held = list_next(&held->in_held);
        }
    }
}

static void place_in_parts(struct request *request, const struct order_plan *plan)
{
    bop_change *at_once = memory_allocate(plan->count, sizeof *at_once);
    struct order_plan rest = *plan;
    struct order_plan held = *plan;

    rest.changes = at_once;
    rest.count = 0;
    held.count = 1;
    held.is_held = true;

    for (size_t i = 0; i < plan->count; i++) {
        if (wait_for(request->engine, plan->group, plan->changes[i]).left_ms > 0) {
            held.changes = &plan->changes[i];
            orders_place(request, &held);
        } else {
            at_once[rest.count++] = plan->changes[i];
        }
    }

    if (rest.count > 0) {
        evidence_before_sending(request->engine, &rest);
        orders_place(request, &rest);
    }
    timer_start(request->engine->dead_time_timer, 0);
    free(at_once);
}

/* The new order comes first, so that its points are pending throughout. */
void dead_time_place(struct request *request, const struct order_plan *plan)
{
    struct engine *engine = request->engine;
    const uint64_t last_serial = engine->order_count;

    if (dead_time_delays(engine, plan)) {
        place_in_parts(request, plan);
    } else {
        evidence_before_sending(engine, plan);
        orders_place(request, plan);
    }
    supersede(engine, plan, last_serial);
}

/* --- Notices --- */

static void on_timer(void *subject)
{
    review_all(subject);
}

static void on_device_state(struct engine *engine, struct device *device)
{
    (void)device;
    review_all(engine);
}

static void on_open(struct engine *engine)
{
    engine->dead_time_timer = timer_new(engine->loop, on_timer, engine);
}

static void on_close(struct engine *engine)
{
    timer_free(engine->dead_time_timer);
}

const struct listener dead_time_listener = {
    .open = on_open,
    .configured = review_all,
    .stopping = review_all,
    .close = on_close,
    .device_state = on_device_state,
};
