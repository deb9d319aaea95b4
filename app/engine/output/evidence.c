#include "engine/output/evidence.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/core/alarms.h"
#include "engine/core/journal.h"
#include "engine/devices/terms.h"
#include "engine/output/batches.h"
#include "engine/output/ties.h"
#include "loop/timer.h"
#include "model/address.h"
#include "model/json.h"

enum {
    RETRY_MS = 1000
};

/* Why a point that reads off may be on. */
enum doubt {
    DOUBT_NONE,
    DOUBT_UNVERIFIED,       /* an on may have acted, and the point has not read on since */
    DOUBT_CONTRADICTED_ON,  /* the latest write that was acknowledged is an on */
    DOUBT_CONTRADICTED_OFF, /* it is an off */
};

/* As in the file. */
static const char *const doubt_names[] = {"none", "unverified", "contradicted-on",
                                          "contradicted-off"};

/* Of one point. It is kept by address, and lasts as long as the engine. */
struct evidence {
    char *address;
    char *alarm; /* its subject */

    enum doubt doubt;
    enum doubt saved_doubt; /* takes a command that is not over at its worst */
    bool has_alarm;
    bool is_unread;
    bool write_has_failed; /* it is the latest write which was contradicted */

    bool is_off;
    uint64_t off_since_ms;
};

struct evidence_list {
    struct evidence **items;
    size_t count;
    struct map by_address;
    struct timer *retry_timer;
    struct journal *journal;
    bool are_doubts_lost; /* so any point may have been sent an on */
};

/* The points of one read-back that is on its way. */
struct read_back {
    struct evidence **items;
    size_t count;
};

static void save(struct engine *engine, struct evidence *evidence, enum doubt doubt);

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
        if (list->are_doubts_lost) {
            save(engine, evidence, DOUBT_UNVERIFIED);
            evidence->doubt = DOUBT_UNVERIFIED;
        }
    }
    return evidence;
}

static bool is_contradicted(const struct evidence *evidence)
{
    return evidence->doubt >= DOUBT_CONTRADICTED_ON;
}

bool evidence_is_contradicted(const struct engine *engine, const struct group *group,
                              uint32_t index)
{
    const struct evidence *evidence = find(engine, group, index);

    return evidence != NULL && is_contradicted(evidence);
}

bool evidence_is_in_doubt(const struct engine *engine, const struct group *group, uint32_t index)
{
    const struct evidence *evidence =
        point_has(&group->points[index], POINT_INTERLOCKED) ? find(engine, group, index) : NULL;

    return evidence != NULL && evidence->doubt != DOUBT_NONE;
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

/* --- The file. docs/safety.md has its format. --- */

static void add_record(struct buffer *records, const struct evidence *evidence)
{
    journal_add(records, json_pack("{s:o, s:s}", "point", json_text(evidence->address), "doubt",
                                   doubt_names[evidence->saved_doubt]));
}

static void save(struct engine *engine, struct evidence *evidence, enum doubt doubt)
{
    struct buffer records = {0};

    if (evidence->saved_doubt != doubt) {
        evidence->saved_doubt = doubt;
        add_record(&records, evidence);
        journal_append(engine->evidence->journal, &records);
    }
    buffer_free(&records);
}

static void write_all(void *subject, struct buffer *records)
{
    const struct evidence_list *list = ((const struct engine *)subject)->evidence;

    for (size_t i = 0; i < list->count; i++) {
        add_record(records, list->items[i]);
    }
}

static void read_record(void *subject, json_t *record, bool may_be_behind)
{
    const char *address = json_get_text(record, "point");
    const char *name = text_or_empty(json_get_text(record, "doubt"));

    if (address == NULL || !text_is_clean(address)) {
        return;
    }

    struct evidence *evidence = find_or_add(subject, address);

    evidence->doubt = DOUBT_UNVERIFIED;
    for (size_t doubt = 0; doubt < ARRAY_COUNT(doubt_names); doubt++) {
        if (text_equal(name, doubt_names[doubt])) {
            evidence->doubt = (enum doubt)doubt;
        }
    }
    if (may_be_behind && evidence->doubt == DOUBT_NONE) {
        evidence->doubt = DOUBT_UNVERIFIED;
    }
    evidence->saved_doubt = evidence->doubt;
}

void evidence_before_sending(struct engine *engine, const struct order_plan *plan)
{
    for (size_t i = 0; plan->is_pending && i < plan->count; i++) {
        const bop_change change = plan->changes[i];

        if (change.value != 0 && plan->device->state == DEVICE_ONLINE &&
            point_has(&plan->group->points[change.index], POINT_INTERLOCKED)) {
            struct evidence *evidence =
                find_or_add(engine, address_of(plan->group, change.index).text);

            save(engine, evidence,
                 is_contradicted(evidence) ? DOUBT_CONTRADICTED_ON : DOUBT_UNVERIFIED);
        }
    }
}

/* --- Doubts --- */

static void raise_alarm(struct engine *engine, struct evidence *evidence)
{
    evidence->has_alarm = true;
    alarms_raise(engine, evidence->alarm,
                 "%s MAY BE ON: %s. Its interlock stays closed until it has been set off, and "
                 "reads off",
                 evidence->address,
                 is_contradicted(evidence) ? "it did not read back as its device acknowledged"
                                           : "it reads off after an on that may have acted");
}

static void lift_doubt(struct engine *engine, struct evidence *evidence)
{
    evidence->doubt = DOUBT_NONE;
    save(engine, evidence, DOUBT_NONE);
    if (evidence->has_alarm) {
        evidence->has_alarm = false;
        alarms_clear(engine, evidence->alarm);
    }
}

static void on_contradicted(struct engine *engine, struct span point, double acknowledged)
{
    if (!point_has(&point.group->points[point.first], POINT_INTERLOCKED)) {
        return;
    }

    struct evidence *evidence = find_or_add(engine, address_of(point.group, point.first).text);

    evidence->doubt = acknowledged == 0 ? DOUBT_CONTRADICTED_OFF : DOUBT_CONTRADICTED_ON;
    evidence->write_has_failed = true;
    evidence->is_off = false;
    raise_alarm(engine, evidence);

    /* An on may be on its way behind the off that was contradicted. */
    if (acknowledged != 0 || !orders_are_changing(point.group, point.first)) {
        save(engine, evidence, evidence->doubt);
    }
}

/* A device that got an on wrong can read "off" by the same fault, so that alone proves nothing. */
static void weigh(struct engine *engine, struct evidence *evidence, const struct point *point)
{
    const bool reads_off = point->known == POINT_CONFIRMED && point->value == 0;

    evidence->is_off &= reads_off;
    if (point->known != POINT_CONFIRMED || evidence->is_unread ||
        point_has(point, POINT_COMMANDED)) {
        return;
    }

    const enum doubt disproved = reads_off ? DOUBT_CONTRADICTED_OFF : DOUBT_UNVERIFIED;

    if (evidence->doubt == DOUBT_NONE || evidence->doubt == disproved) {
        lift_doubt(engine, evidence);
    } else if (!evidence->has_alarm) {
        raise_alarm(engine, evidence);
    }

    if (reads_off && !evidence->is_off && evidence->doubt == DOUBT_NONE) {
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
                                evidence->doubt == DOUBT_CONTRADICTED_OFF ? "on" : "off");

    request_judge(request, &(struct verdict){.outcome = OUTCOME_TIMED_OUT,
                                             .status = ERROR_FAILED,
                                             .message = message});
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
    const bool is_on = change.value != 0;

    evidence->is_off &= !is_on;
    if (is_on || orders_succeeded(order->outcome)) {
        const enum doubt if_contradicted = is_on ? DOUBT_CONTRADICTED_ON : DOUBT_CONTRADICTED_OFF;
        const enum doubt otherwise = is_on ? DOUBT_UNVERIFIED : DOUBT_NONE;

        evidence->doubt = is_contradicted(evidence) ? if_contradicted : otherwise;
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
    lift_doubt(engine, evidence);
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
        } else if (evidence->has_alarm || is_contradicted(evidence)) {
            raise_alarm(engine, evidence);
        }
    }
}

static void on_open(struct engine *engine)
{
    const struct journal_owner owner = {
        .subject = engine,
        .read = read_record,
        .write_all = write_all,
        .alarm = "interlocks:file",
        .content = "doubts about interlocked points",
    };

    engine->evidence = memory_allocate(1, sizeof *engine->evidence);
    engine->evidence->retry_timer = timer_new(engine->loop, retry, engine);
    engine->evidence->journal = journal_open(engine, "interlocks", &owner);
    engine->evidence->are_doubts_lost = journal_was_behind(engine->evidence->journal);
}

static void on_stopping(struct engine *engine)
{
    timer_stop(engine->evidence->retry_timer);
}

static void on_stopped(struct engine *engine)
{
    for (size_t i = 0; i < engine->evidence->count; i++) {
        save(engine, engine->evidence->items[i], engine->evidence->items[i]->doubt);
    }
    journal_halt(engine->evidence->journal);
}

static void on_close(struct engine *engine)
{
    struct evidence_list *list = engine->evidence;
    bool has_doubts = false;

    for (size_t i = 0; i < list->count; i++) {
        has_doubts |= list->items[i]->doubt != DOUBT_NONE;
        free(list->items[i]->address);
        free(list->items[i]->alarm);
        free(list->items[i]);
    }

    journal_close(list->journal, !has_doubts);
    timer_free(list->retry_timer);
    map_free(&list->by_address);
    free(list->items);
    free(list);
}

const struct listener evidence_listener = {
    .open = on_open,
    .configured = on_configured,
    .stopping = on_stopping,
    .stopped = on_stopped,
    .close = on_close,
    .values = on_values,
    .pending = weigh_points,
    .contradicted = on_contradicted,
    .device_state = on_device_state,
    .order_ending = on_order_ending,
    .policy_applied = on_policy_applied,
};
