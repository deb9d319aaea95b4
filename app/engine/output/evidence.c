#include "engine/output/evidence.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/core/alarms.h"
#include "engine/core/desk_file.h"
#include "engine/devices/orders.h"
#include "engine/devices/terms.h"
#include "engine/output/batches.h"
#include "engine/output/ties.h"
#include "loop/timer.h"
#include "model/address.h"

#define SECTION "contradicted"

enum {
    RETRY_MS = 1000
};

/* Of one point. It is kept by address, and lasts as long as the engine. */
struct evidence {
    char *address;
    char *alarm; /* its subject */

    bool is_unread;
    bool is_contradicted;
    bool is_acknowledged_off; /* by the latest write that the device acknowledged */
    bool write_has_failed;    /* it is that write which was contradicted */

    bool is_off;
    uint64_t off_since_ms;
};

struct evidence_list {
    struct evidence **items;
    size_t count;
    struct map by_address;
    struct timer *retry_timer;
};

/* The points of one read-back that is on its way. */
struct read_back {
    struct evidence **items;
    size_t count;
};

static struct evidence *find(const struct engine *engine, const struct group *group, uint32_t index)
{
    return map_get(&engine->evidence->by_address, address_of(group, index).text);
}

static struct evidence *find_or_add(struct engine *engine, const char *address)
{
    struct evidence_list *list = engine->evidence;
    struct evidence *evidence = map_get(&list->by_address, address);

    if (evidence == NULL) {
        evidence = memory_allocate(1, sizeof *evidence);
        evidence->address = text_copy(address);
        evidence->alarm = text_format("readback:%s", address);
        *ARRAY_APPEND(list->items, list->count) = evidence;
        map_put(&list->by_address, address, evidence);
    }
    return evidence;
}

bool evidence_is_contradicted(const struct engine *engine, const struct group *group,
                              uint32_t index)
{
    const struct evidence *evidence = find(engine, group, index);

    return evidence != NULL && evidence->is_contradicted;
}

bool evidence_is_unread(const struct engine *engine, const struct group *group, uint32_t index)
{
    const struct evidence *evidence = find(engine, group, index);

    return evidence != NULL && evidence->is_unread;
}

uint64_t evidence_off_for_ms(const struct engine *engine, const struct group *group, uint32_t index)
{
    const struct evidence *evidence = find(engine, group, index);

    return evidence != NULL && evidence->is_off ? clock_steady_ms() - evidence->off_since_ms : 0;
}

/* --- Contradictions --- */

static void raise_alarm(struct engine *engine, const struct evidence *evidence)
{
    alarms_raise(engine, evidence->alarm,
                 "%s MAY BE ON: it did not read back as its device acknowledged. Its interlock "
                 "stays closed until it has been set off, and reads off",
                 evidence->address);
}

static void lift_contradiction(struct engine *engine, struct evidence *evidence)
{
    if (evidence->is_contradicted) {
        evidence->is_contradicted = false;
        alarms_clear(engine, evidence->alarm);
        desk_file_save(engine, NULL);
    }
}

static void on_contradicted(struct engine *engine, struct span point, double acknowledged)
{
    if (!point_has(&point.group->points[point.first], POINT_INTERLOCKED)) {
        return;
    }

    struct evidence *evidence = find_or_add(engine, address_of(point.group, point.first).text);

    evidence->is_contradicted = true;
    evidence->write_has_failed = true;
    evidence->is_acknowledged_off = acknowledged == 0;
    evidence->is_off = false;
    raise_alarm(engine, evidence);
    desk_file_save(engine, NULL);
}

/* A device that got an on wrong can read "off" by the same fault, so that alone proves nothing. */
static void weigh(struct engine *engine, struct evidence *evidence, const struct point *point)
{
    if (point->known != POINT_CONFIRMED || point->value != 0) {
        evidence->is_off = false;
        return;
    }
    if (evidence->is_unread) {
        return;
    }

    if (evidence->is_acknowledged_off) {
        lift_contradiction(engine, evidence);
    }
    if (!evidence->is_off && !evidence->is_contradicted) {
        evidence->is_off = true;
        evidence->off_since_ms = clock_steady_ms();
    }
}

/* While it is pending, an "off" may be no more than an acknowledgement. */
static void weigh_points(struct engine *engine, struct span span)
{
    for (uint32_t index = span.first;
         span.group->shape.kind == BOP_KIND_SWITCH && index < span_end(span); index++) {
        const struct point *point = &span.group->points[index];

        if (point_has(point, POINT_INTERLOCKED) &&
            (point->value != 0 || !point_has(point, POINT_COMMANDED))) {
            weigh(engine, find_or_add(engine, address_of(span.group, index).text), point);
        }
    }
}

/* --- Reading back --- */

static void judge_contradicted(struct request *request, const struct evidence *evidence)
{
    char *message = text_format("%s was acknowledged, but reads back %s", evidence->address,
                                evidence->is_acknowledged_off ? "on" : "off");

    request_judge(request, &(struct verdict){.outcome = OUTCOME_TIMED_OUT,
                                             .status = ERROR_FAILED,
                                             .message = message});
    desk_file_save(request->engine, request);
    free(message);
}

/* Where the plugin cannot read a point, its acknowledgement is all the evidence that there is. */
static bool on_read_back(void *subject, struct request *request, enum message_outcome outcome)
{
    struct read_back *read_back = subject;
    struct timer *retry_timer = request->engine->evidence->retry_timer;

    for (size_t i = 0; i < read_back->count; i++) {
        struct evidence *evidence = read_back->items[i];

        evidence->is_unread = !orders_succeeded(outcome);
        if (evidence->write_has_failed) {
            judge_contradicted(request, evidence);
        } else if (evidence->is_unread) {
            request_remark(request, "%s could not be read back, so its interlock stays closed",
                           evidence->address);
        }
    }

    if (!orders_succeeded(outcome) && !request->engine->stopping &&
        !timer_is_running(retry_timer)) {
        timer_start(retry_timer, RETRY_MS);
    }
    free(read_back->items);
    free(read_back);
    return true;
}

static void place_read_back(struct request *request, struct batch *batch)
{
    struct read_back *read_back = memory_allocate(1, sizeof *read_back);

    /* Each goes on showing the value that it is bound for. */
    for (size_t i = 0; i < batch->count; i++) {
        const uint32_t index = batch->changes[i].index;

        point_intent(&batch->group->points[index], &batch->changes[i].value);
        *ARRAY_APPEND(read_back->items, read_back->count) =
            find(request->engine, batch->group, index);
    }

    orders_place(request, &(struct order_plan){.device = batch->group->device,
                                               .group = batch->group,
                                               .changes = batch->changes,
                                               .count = batch->count,
                                               .is_pending = true,
                                               .question = MESSAGE_READ_BACK,
                                               .ended = on_read_back,
                                               .subject = read_back});
}

/* The points are of one device. With no request to wait for it, it has one of its own. */
static void read_back(struct engine *engine, struct request *waiting,
                      const struct selection *points)
{
    if (points->span_count == 0 || engine->stopping ||
        points->spans[0].group->device->state != DEVICE_ONLINE) {
        return;
    }

    struct request *own =
        waiting == NULL ? request_new(engine, &(struct origin){.source = "interlock"}, "read back")
                        : NULL;
    struct batches batches = batches_of_selection(points, 0);

    for (size_t i = 0; i < batches.count; i++) {
        place_read_back(waiting != NULL ? waiting : own, &batches.items[i]);
    }
    if (own != NULL) {
        request_release(own);
    }
    batches_free(&batches);
}

static void retry(void *subject)
{
    struct engine *engine = subject;

    for (size_t i = 0; i < engine->evidence->count; i++) {
        const struct evidence *evidence = engine->evidence->items[i];
        struct span point;

        if (!evidence->is_unread ||
            !address_resolve_one(engine->site, evidence->address, &point, NULL)) {
            continue;
        }
        if (point_has(&point.group->points[point.first], POINT_COMMANDED)) {
            timer_start(engine->evidence->retry_timer, RETRY_MS);
        } else {
            read_back(engine, NULL, &(struct selection){.spans = &point, .span_count = 1});
        }
    }
}

static void note_write(struct engine *engine, const struct order *order, bop_change change)
{
    struct evidence *evidence =
        find_or_add(engine, address_of(order->plan.group, change.index).text);

    evidence->is_off &= change.value == 0;
    if (orders_succeeded(order->outcome)) {
        evidence->is_acknowledged_off = change.value == 0;
    }
}

static void on_order_ending(struct engine *engine, const struct order *order)
{
    const struct order_plan *plan = &order->plan;
    struct selection reach = {0};
    struct selection unread = {0};

    if (engine->evidence->count == 0 || !(plan->is_command || plan->is_pending) ||
        !orders_may_have_acted(order->outcome)) {
        return;
    }

    for (size_t i = 0; i < plan->count; i++) {
        const struct span point = {plan->group, plan->changes[i].index, 1};

        if (plan->is_pending && point_has(&point.group->points[point.first], POINT_INTERLOCKED)) {
            note_write(engine, order, plan->changes[i]);
            selection_add(&reach, point);
        }
        ties_add_tied(point, &reach);
    }

    for (struct walk at = {0}; selection_next(&reach, &at);) {
        if (point_has(at.point, POINT_INTERLOCKED)) {
            struct evidence *evidence = find_or_add(engine, address_of(at.group, at.index).text);

            evidence->is_unread = true;
            evidence->write_has_failed = false;
            selection_append(&unread, (struct span){at.group, at.index, 1});
        }
    }

    read_back(engine, orders_succeeded(order->outcome) ? order->request : NULL, &unread);
    selection_free(&unread);
    selection_free(&reach);
}

/* --- Other notices --- */

static void on_values(struct engine *engine, struct span span, const struct value_report *report)
{
    (void)report;
    weigh_points(engine, span);
}

/* Its points were stale while it was away, so those that are confirmed now have been read. */
static void on_device_state(struct engine *engine, struct device *device)
{
    for (size_t i = 0; device->state == DEVICE_ONLINE && i < engine->evidence->count; i++) {
        struct evidence *evidence = engine->evidence->items[i];
        struct span point;

        if (evidence->is_unread && terms_device(engine->site, evidence->address) == device) {
            evidence->is_unread = false;
            if (address_resolve_one(engine->site, evidence->address, &point, NULL)) {
                weigh_points(engine, point);
            }
        }
    }
}

static void forget(struct engine *engine, struct evidence *evidence)
{
    evidence->is_unread = false;
    evidence->is_off = false;
    lift_contradiction(engine, evidence);
}

static void on_policy_applied(struct engine *engine, const struct device *device)
{
    for (size_t i = 0; i < device->group_count; i++) {
        weigh_points(engine, (struct span){device->groups[i], 0, device->groups[i]->count});
    }

    for (size_t i = 0; i < engine->evidence->count; i++) {
        struct evidence *evidence = engine->evidence->items[i];
        struct span point;

        if (terms_device(engine->site, evidence->address) == device &&
            address_resolve_one(engine->site, evidence->address, &point, NULL) &&
            !point_has(&point.group->points[point.first], POINT_INTERLOCKED)) {
            forget(engine, evidence);
        }
    }
}

static void on_configured(struct engine *engine)
{
    for (size_t i = 0; i < engine->evidence->count; i++) {
        struct evidence *evidence = engine->evidence->items[i];

        if (terms_device(engine->site, evidence->address) == NULL) {
            forget(engine, evidence);
        } else if (evidence->is_contradicted) {
            raise_alarm(engine, evidence);
        }
    }
}

/* "ADDRESS = on" or "off": what the device last acknowledged. */
static void on_saving_desk(struct engine *engine, struct buffer *content)
{
    bool has_section = false;

    for (size_t i = 0; i < engine->evidence->count; i++) {
        const struct evidence *evidence = engine->evidence->items[i];

        if (!evidence->is_contradicted) {
            continue;
        }
        if (!has_section) {
            ini_write_section(content, SECTION, NULL);
            has_section = true;
        }
        ini_write_entry(content, evidence->address, evidence->is_acknowledged_off ? "off" : "on");
    }
}

static void on_open(struct engine *engine)
{
    const struct ini_section *section = desk_file_section(engine, SECTION);

    engine->evidence = memory_allocate(1, sizeof *engine->evidence);
    engine->evidence->retry_timer = timer_new(engine->loop, retry, engine);

    for (size_t i = 0; i < section->entry_count; i++) {
        struct evidence *evidence = find_or_add(engine, section->entries[i].key);

        evidence->is_contradicted = true;
        evidence->is_acknowledged_off = text_equal(section->entries[i].value, "off");
    }
}

static void on_stopping(struct engine *engine)
{
    timer_stop(engine->evidence->retry_timer);
}

static void on_close(struct engine *engine)
{
    struct evidence_list *list = engine->evidence;

    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i]->address);
        free(list->items[i]->alarm);
        free(list->items[i]);
    }

    timer_free(list->retry_timer);
    map_free(&list->by_address);
    free(list->items);
    free(list);
}

const struct listener evidence_listener = {
    .open = on_open,
    .configured = on_configured,
    .stopping = on_stopping,
    .close = on_close,
    .saving_desk = on_saving_desk,
    .values = on_values,
    .pending = weigh_points,
    .contradicted = on_contradicted,
    .device_state = on_device_state,
    .order_ending = on_order_ending,
    .policy_applied = on_policy_applied,
};
