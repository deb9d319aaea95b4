#include "engine/output/render.h"

#include "base/memory.h"
#include "engine/devices/causes.h"
#include "engine/devices/driver_process.h"
#include "engine/devices/orders.h"
#include "engine/devices/values.h"
#include "engine/output/batches.h"
#include "engine/output/channel_readings.h"
#include "engine/output/channel_slots.h"
#include "engine/output/dead_time.h"
#include "engine/output/frames.h"
#include "engine/output/guard.h"
#include "engine/output/last_values.h"
#include "engine/output/mix.h"
#include "engine/output/owed.h"
#include "engine/output/skipped.h"
#include "engine/output/tracks.h"
#include "engine/output/wanted.h"
#include "loop/timer.h"

#include <string.h>

/* One flush. Its orders on the channels end when those on their addresses have. */
struct delivery {
    struct engine *engine;
    size_t awaited;
    enum message_outcome outcome;
    uint64_t first_serial;
    uint64_t last_serial;
};

static bool is_silent(const struct channel *channel)
{
    struct slot first = {0};

    return !channel->is_awake ||
           (channel_next_slot(channel, &first) && !wanted_is_known(first.point));
}

bool render_put(struct channel_part *part, uint16_t level, bool wakes)
{
    struct channel *channel = part->channel;
    const bool is_heard = wakes || channel->is_due || !is_silent(channel);

    if (!point_has(&part->point.group->points[part->point.first], POINT_LOCKED)) {
        channel->is_due |= is_heard && (level != part->level || !channel->is_awake);
        channel->is_awake |= wakes;
        part->level = level;
    }
    return is_heard;
}

bool render_reach(const struct engine *engine, const struct assignment *assignment,
                  struct assignments *reached, struct error *error)
{
    const struct span span = assignment->span;

    if (engine->channels->count == 0) {
        return error_set(error, ERROR_FAILED, "the patch is being changed");
    }

    for (uint32_t index = span.first; index < span_end(span); index++) {
        const struct channel_part *named = channels_part(engine, span.group, index);
        const struct channel *channel = named->channel;
        struct span slots;

        if (channel->slots.group == NULL) {
            channels_locate(engine->site, &channel->plan, &slots, error);
            error_prefix(error, "channel %u has lost its address: ", channel->plan.number);
            return false;
        }

        /* Any command may also send the fixture's other slots, so it must ask for those that need
         * confirmation. */
        for (struct slot at = {0}; channel_next_slot(channel, &at);) {
            if (channels_part_moves(named, at.part) ||
                (at.point->flags & (POINT_ASKS | POINT_LOCKED)) == POINT_ASKS) {
                assignments_add(reached, channel_slot_span(channel, &at), assignment->value > 0);
            }
        }
    }
    return true;
}

/* Makes the byte the base of its address, and gives what goes out there. */
static inline uint8_t set_base(struct engine *engine, struct channel *channel,
                               const struct slot *slot)
{
    const struct span point = channel_slot_span(channel, slot);

    if (point_has(slot->point, POINT_FADING)) {
        tracks_stop_point(point.group, point.first);
    }
    channel->sent[slot->offset] = slot->value;
    slot->point->wanted = slot->value;
    point_set_flag(slot->point, POINT_RENDERED, true);

    if (!point_has(slot->point, POINT_PARKED | POINT_SHAPED | POINT_OVERRIDDEN)) {
        return slot->value;
    }
    return group_is_level_output(point.group) ? mixer_mix(engine, point.group, point.first)
                                              : slot->value;
}

/* --- Commands --- */

static bool is_named(const struct channel *channel, const struct channel_part *part)
{
    return part->is_named || (channel->parts[0].is_named && part->profile->is_dimmed);
}

/* A slot that the command did not name is sent only if it differs and the guards allow that.
 * Otherwise it is left out, and the command does not fail. */
static void add_slots(const struct engine *engine, const struct channel *channel,
                      enum flush_cause cause, struct assignments *wanted)
{
    for (struct slot at = {0}; channel_next_slot(channel, &at);) {
        const struct assignment one = {channel_slot_span(channel, &at), at.value};
        const bool differs = !wanted_is_known(at.point) || at.point->known == POINT_STALE ||
                             at.point->wanted != at.value || channel->sent[at.offset] != at.value;

        if (is_named(channel, at.part)
                ? differs || cause == FLUSH_BASE || values_are_fading(one.span.group)
                : differs && guard_allows(engine, &one, NULL, WAIVE_CONFIRMATION, NULL)) {
            assignments_add(wanted, one.span, one.value);
        }
    }
}

static void take_allowed(struct request *request, struct channel *channel,
                         const struct selection *allowed, struct assignments *outputs)
{
    const uint16_t author = request_author(request);

    for (struct slot at = {0}; channel_next_slot(channel, &at);) {
        struct span point = channel_slot_span(channel, &at);

        if (!selection_has(allowed, point.group, point.first)) {
            /* A slot that a guard keeps from its first byte still counts as the channel's. */
            if (channel->sent[at.offset] == NOT_SENT) {
                point_set_flag(at.point, POINT_RENDERED, true);
            }
            channel->sent[at.offset] = at.value;
            continue;
        }

        const uint8_t output = set_base(request->engine, channel, &at);

        at.point->wanted_by = author;
        if (point_has(at.point, POINT_OVERRIDDEN)) {
            owed_note_wanted(request->engine,
                             &(struct selection){.spans = &point, .span_count = 1});
        } else {
            at.point->author = author;
            assignments_add(outputs, point, output);
            owed_take_over(request->engine, point);
        }
    }
}

static bool on_slots_ended(void *subject, struct request *request, enum message_outcome outcome)
{
    struct delivery *delivery = subject;

    (void)request;
    if (orders_succeeded(delivery->outcome) && outcome != MESSAGE_CONFIRMED) {
        delivery->outcome = outcome;
    }
    delivery->awaited--;
    render_publish_soon(delivery->engine);
    return false;
}

/* The orders on the addresses have given the request its verdict. */
static bool on_attributes_ended(void *subject, struct request *request,
                                enum message_outcome outcome)
{
    (void)subject;
    (void)request;
    (void)outcome;
    return true;
}

static void place(struct request *request, const struct assignments *values, struct order_plan plan)
{
    struct batches batches = batches_of_assignments(values);
    struct delivery *delivery = plan.subject;

    if (delivery != NULL) {
        delivery->awaited = batches.count;
    }
    for (size_t i = 0; i < batches.count; i++) {
        plan.device = batches.items[i].group->device;
        plan.group = batches.items[i].group;
        plan.changes = batches.items[i].changes;
        plan.count = batches.items[i].count;
        plan.is_pending = true;
        dead_time_place(request, &plan);
    }
    batches_free(&batches);
}

/* An effect's next frame has the changed layer in it, so one that replaces the order delivers it.
 */
static bool on_layer_slots_ended(void *subject, struct request *request,
                                 enum message_outcome outcome)
{
    if (outcome != MESSAGE_SUPERSEDED || request->engine->effects.count == 0) {
        return on_slots_ended(subject, request, outcome);
    }

    request_judge(request, &(struct verdict){.outcome = OUTCOME_SENT});
    on_slots_ended(subject, request, MESSAGE_SENT);
    return true;
}

static void deliver(struct request *request, const struct assignments *attributes,
                    const struct assignments *outputs, enum flush_cause cause, bool is_whole)
{
    struct engine *engine = request->engine;
    struct delivery *delivery = memory_allocate(1, sizeof *delivery);
    const bool is_command = cause == FLUSH_BASE;

    delivery->engine = engine;
    delivery->outcome = is_whole ? MESSAGE_CONFIRMED : MESSAGE_REFUSED;
    *ARRAY_APPEND(engine->channels->deliveries, engine->channels->delivery_count) = delivery;
    place(request, outputs,
          (struct order_plan){.is_command = is_command,
                              .ended = is_command ? on_slots_ended : on_layer_slots_ended,
                              .subject = delivery});

    delivery->first_serial = engine->order_count + 1;
    place(request, attributes,
          (struct order_plan){.is_command = is_command, .ended = on_attributes_ended});
    delivery->last_serial = engine->order_count;
    render_publish_soon(engine);
}

static void set_named(const struct engine *engine, const struct assignments *attributes, bool named)
{
    for (size_t i = 0; i < attributes->count; i++) {
        const struct span span = attributes->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            struct channel_part *part = channels_part(engine, span.group, index);

            part->is_named = named;
            part->channel->is_due = named;
        }
    }
}

void render_flush(struct request *request, const struct assignments *attributes,
                  enum flush_cause cause)
{
    struct engine *engine = request->engine;
    const struct channels *channels = engine->channels;
    struct assignments wanted = {0};
    struct assignments allowed = {0};
    struct assignments outputs = {0};
    struct selection allowed_points = {0};
    struct skipped skipped = {0};

    set_named(engine, attributes, true);
    for (size_t i = 0; i < channels->count; i++) {
        if (channels->items[i].is_due) {
            add_slots(engine, &channels->items[i], cause, &wanted);
        }
    }

    skipped_sift(&skipped, engine, WAIVE_CONFIRMATION, &wanted, &allowed);
    assignments_select(&allowed, &allowed_points);
    for (size_t i = 0; i < channels->count; i++) {
        if (channels->items[i].is_due) {
            take_allowed(request, &channels->items[i], &allowed_points, &outputs);
            channels->items[i].is_due = false;
        }
    }
    set_named(engine, attributes, false);

    deliver(request, attributes, &outputs, cause, skipped.reasons.count == 0);
    causes_note(request, &allowed_points);
    skipped_tell(&skipped, request);

    selection_free(&allowed_points);
    assignments_free(&outputs);
    assignments_free(&allowed);
    assignments_free(&wanted);
}

/* --- Frames --- */

/* What one group is to be sent, or NOT_SENT, for each of its points. */
struct frame {
    struct group *group;
    int16_t *levels; /* NULL when it skips this one */
};

struct frames {
    struct frame *items;
    size_t count;
};

static int16_t *levels_of(struct frames *frames, struct group *group)
{
    for (size_t i = frames->count; i-- > 0;) {
        if (frames->items[i].group == group) {
            return frames->items[i].levels;
        }
    }

    struct frame *frame = ARRAY_APPEND(frames->items, frames->count);

    frame->group = group;
    if (group_is_level_output(group) && group->device->state == DEVICE_ONLINE &&
        driver_process_backlog(device_record_of(group->device)) == 0) {
        frame->levels = memory_resize(NULL, group->count, sizeof *frame->levels);
        memset(frame->levels, NOT_SENT, group->count * sizeof *frame->levels);
    }
    return frame->levels;
}

static bool may_step(const struct engine *engine, const struct channel *channel,
                     const struct slot *slot)
{
    if (channel->slots.group->shape.tie_count == 0) {
        return !point_has(slot->point, POINT_LOCKED);
    }
    return guard_allows(engine, &(struct assignment){channel_slot_span(channel, slot), slot->value},
                        NULL, WAIVE_CONFIRMATION, NULL);
}

void render_step(struct engine *engine, uint64_t frame_us)
{
    struct frames frames = {0};

    for (size_t i = 0; i < engine->channels->count; i++) {
        struct channel *channel = &engine->channels->items[i];
        int16_t *levels = channel->is_due && channel->slots.group != NULL
                              ? levels_of(&frames, channel->slots.group)
                              : NULL;

        for (struct slot at = {0}; levels != NULL && channel_next_slot(channel, &at);) {
            if (at.value != channel->sent[at.offset] && may_step(engine, channel, &at)) {
                levels[channel->slots.first + at.offset] = set_base(engine, channel, &at);
            }
        }
        channel->is_due &= levels == NULL;
    }

    for (size_t i = 0; i < frames.count; i++) {
        if (frames.items[i].levels != NULL) {
            frames_send_levels(engine, frames.items[i].group, frames.items[i].levels, frame_us);
        }
        free(frames.items[i].levels);
    }
    if (frames.count > 0) {
        render_publish_soon(engine);
    }
    free(frames.items);
}

/* --- Coming back --- */

void render_resume(struct channel *channel)
{
    memset(channel->sent, NOT_SENT, channel->plan.mode->slot_count * sizeof *channel->sent);
    for (struct slot at = {0}; channel->is_awake && channel_next_slot(channel, &at);) {
        channel->sent[at.offset] = at.value;
    }
}

void render_mix_quietly(struct engine *engine, struct channel *channel)
{
    for (size_t i = 0; i < channel->plan.mode->part_count; i++) {
        struct channel_part *part = &channel->parts[i];

        part->level = mixer_mix_attribute(engine, part->point.group, part->point.first);
    }
}

static void prepare_restore(struct engine *engine, struct channel *channel)
{
    struct group *group = channel->slots.group;

    render_mix_quietly(engine, channel);
    for (struct slot at = {0}; channel_next_slot(channel, &at);) {
        const uint32_t index = channel->slots.first + at.offset;
        double last = 0;

        if ((at.point->flags & (POINT_RENDERED | POINT_LOCKED)) != POINT_RENDERED) {
            continue;
        }
        channel->sent[at.offset] = at.value;
        if (last_values_are_kept(group) && last_values_recall(engine, group, index, &last)) {
            last_values_remember(engine, group, index, at.value);
        }
    }
}

void render_prepare_restore(struct engine *engine, struct device *device)
{
    for (size_t i = 0; device->state == DEVICE_ONLINE && i < engine->channels->count; i++) {
        struct channel *channel = &engine->channels->items[i];

        if (channel->is_awake && channel->slots.count > 0 &&
            channel->slots.group->device == device) {
            prepare_restore(engine, channel);
        }
    }
    render_publish_soon(engine);
}

void render_prepare_resume(struct engine *engine)
{
    for (size_t i = 0; i < engine->channels->count; i++) {
        struct channel *channel = &engine->channels->items[i];

        for (struct slot at = {0}; channel_next_slot(channel, &at);) {
            const struct span point = channel_slot_span(channel, &at);

            if (point_has(at.point, POINT_RENDERED) &&
                mixer_is_released(point.group, point.first)) {
                channel->sent[at.offset] = at.value;
                mixer_settings_of(point.group, point.first)->released = at.value;
            }
        }
    }
}

/* --- The end of a flush --- */

static void end_orders(struct engine *engine, const struct delivery *delivery)
{
    const struct device *device = channel_device(engine->site);
    struct device_record *record = device != NULL ? device_record_of(device) : NULL;
    struct order *order = record != NULL ? list_first(&record->orders) : NULL;

    while (order != NULL && order->serial <= delivery->last_serial) {
        if (order->serial < delivery->first_serial) {
            order = list_next(&order->in_device);
        } else {
            orders_drop(order, (struct message_done){delivery->outcome, NULL});
            order = list_first(&record->orders);
        }
    }
}

static void publish(void *subject)
{
    struct engine *engine = subject;
    struct channels *channels = engine->channels;

    channel_readings_publish(engine);
    for (size_t i = 0, count = channels->delivery_count; count > 0; count--) {
        struct delivery *delivery = channels->deliveries[i];

        if (delivery->awaited > 0) {
            i++;
            continue;
        }
        ARRAY_REMOVE(channels->deliveries, channels->delivery_count, i);
        end_orders(engine, delivery);
        free(delivery);
    }
}

void render_publish_soon(struct engine *engine)
{
    struct channels *channels = engine->channels;

    if (channels->count > 0 || channels->delivery_count > 0) {
        timer_start(channels->timer, 0);
    }
}

void render_open(struct engine *engine)
{
    engine->channels->timer = timer_new(engine->loop, publish, engine);
}

void render_close(struct engine *engine)
{
    struct channels *channels = engine->channels;

    for (size_t i = 0; i < channels->delivery_count; i++) {
        free(channels->deliveries[i]);
    }
    free(channels->deliveries);
    timer_free(channels->timer);
}
