#include "engine/output/channels.h"

#include "base/memory.h"
#include "base/number.h"
#include "engine/core/desk_file.h"
#include "engine/devices/device_stamps.h"
#include "engine/devices/policy.h"
#include "engine/devices/values.h"
#include "engine/output/channel_addresses.h"
#include "engine/output/channel_readings.h"
#include "engine/output/channel_slots.h"
#include "engine/output/guard.h"
#include "engine/output/kept_channels.h"
#include "engine/output/mixer.h"
#include "engine/output/render.h"
#include "model/address.h"

static int compare_number(const void *number, const void *channel)
{
    const uint32_t wanted = *(const uint32_t *)number;
    const uint32_t found = ((const struct channel *)channel)->plan.number;

    return (wanted > found) - (wanted < found);
}

struct channel *channels_find(const struct engine *engine, uint32_t number)
{
    const struct channels *channels = engine->channels;

    return channels->count > 0 ? bsearch(&number, channels->items, channels->count,
                                         sizeof *channels->items, compare_number)
                               : NULL;
}

bool channels_part_snaps(const struct channel_part *part)
{
    const struct group *target = part->channel->slots.group;

    return attribute_info(part->profile->attribute)->snaps ||
           (target != NULL && target->shape.kind == BOP_KIND_SWITCH);
}

/* --- Their addresses --- */

bool channels_locate(const struct site *site, const struct channel_plan *plan, struct span *slots,
                     struct error *error)
{
    if (!address_resolve_one(site, plan->address, slots, error)) {
        return false;
    }

    const struct group *group = slots->group;
    const uint32_t end = group_row_end(group, slots->first);
    const bool takes_it = group->shape.kind == BOP_KIND_LEVEL ||
                          (group->shape.kind == BOP_KIND_SWITCH && plan->mode->slot_count == 1);

    slots->count = plan->mode->slot_count;
    if (!takes_it || !group_has(group, BOP_GROUP_WRITABLE) || channel_is_group(group)) {
        return error_set(error, ERROR_WRONG,
                         "channel %u cannot be at %s; it needs a device's levels, or for a dimmer "
                         "a switch",
                         plan->number, plan->address);
    }
    return span_end(*slots) <= end ||
           error_set(error, ERROR_WRONG, "channel %u needs %u slots from %s, but they end at %s",
                     plan->number, slots->count, plan->address, address_of(group, end - 1).text);
}

void channels_remove_addresses(const struct engine *engine, struct selection *points)
{
    struct selection patched = {0};

    for (size_t i = 0; i < engine->channels->count; i++) {
        if (engine->channels->items[i].slots.count > 0) {
            selection_add(&patched, engine->channels->items[i].slots);
        }
    }
    selection_remove_all(points, &patched);
    selection_free(&patched);
}

static enum slot_use use_of(const struct channel_part *part)
{
    const bool dims = channels_part_moves(part->channel->parts, part) && part->profile->off == 0;

    if (attribute_info(part->profile->attribute)->snaps) {
        return dims ? SLOT_CLOSES : SLOT_SNAPS;
    }
    return dims ? SLOT_DIMS : SLOT_STEADY;
}

/* Tells the mixer what the fixture does with each slot, or that it has gone. */
static void mark_slot_uses(const struct channel *channel, bool is_patched)
{
    for (struct slot at = {0}; channel_next_slot(channel, &at);) {
        const struct span point = channel_slot_span(channel, &at);
        const enum slot_use use = is_patched ? use_of(at.part) : SLOT_DIMS;

        if (use != mixer_slot_use(point.group, point.first)) {
            mixer_settings_of(point.group, point.first)->use = (uint8_t)use;
        }
    }
}

static void unbind(struct channel *channel)
{
    char *note = kept_channels_note(channel);

    free(channel->rendered);
    channel->rendered = note;
    mark_slot_uses(channel, false);
    for (uint32_t i = 0; i < channel->slots.count; i++) {
        point_set_flag(&channel->slots.group->points[channel->slots.first + i], POINT_RENDERED,
                       false);
    }
    channel->slots = (struct span){0};
}

/* Finds the slots of each channel that has none. It is mixed anew, since parks, overrides and the
 * master may have been restored meanwhile. */
static void bind_all(struct engine *engine)
{
    for (size_t i = 0; i < engine->channels->count; i++) {
        struct channel *channel = &engine->channels->items[i];

        if (channel->slots.group != NULL) {
            continue;
        }
        if (!channels_locate(engine->site, &channel->plan, &channel->slots, NULL)) {
            channel->slots = (struct span){0};
        } else {
            mark_slot_uses(channel, true);
            channel_addresses_claim(engine->site, text_or_empty(channel->rendered));
        }
        render_mix_quietly(engine, channel);
        render_resume(channel);
    }
    render_publish_soon(engine);
}

/* --- The device --- */

static void declare_groups(struct engine *engine, struct device_record *record,
                           const struct channel_plans *plans)
{
    bop_row *rows = memory_allocate(plans->count, sizeof *rows);

    for (enum attribute attribute = 0; attribute < ATTRIBUTE_COUNT; attribute++) {
        bop_group shape = {
            .id = attribute,
            .kind = BOP_KIND_LEVEL,
            .flags =
                BOP_GROUP_WRITABLE | (attribute == ATTRIBUTE_INTENSITY ? BOP_GROUP_INTENSITY : 0),
            .name = attribute_info(attribute)->name,
            .rows = rows,
            .step = VALUE_FINE_STEP,
        };

        for (size_t i = 0; i < plans->count; i++) {
            const struct profile_mode *mode = plans->items[i].mode;
            bop_row row = {plans->items[i].number, 0};

            for (size_t p = 0; p < mode->part_count; p++) {
                row.count += mode->parts[p].attribute == attribute ? 1 : 0;
            }
            if (row.count > 0) {
                rows[shape.row_count++] = row;
            }
        }
        if (shape.row_count > 0 || device_group_by_id(record->device, attribute) != NULL) {
            records_declare(engine, record, &shape, 0);
        }
    }
    free(rows);
}

struct device_record *channels_keep_or_offer(struct engine *engine,
                                             const struct channel_plans *plans)
{
    const struct device *device = channel_device(engine->site);
    struct device_record *record =
        device != NULL ? device_record_of(device) : records_offer_own(engine, CHANNEL_DEVICE);

    if (device == NULL) {
        declare_groups(engine, record, plans);
    }
    return record;
}

static void clear(struct channels *channels)
{
    for (size_t i = 0; i < channels->count; i++) {
        struct channel *channel = &channels->items[i];

        profile_release(channel->plan.profile);
        free(channel->plan.address);
        free(channel->parts);
        free(channel->sent);
        free(channel->rendered);
    }
    for (enum attribute attribute = 0; attribute < ATTRIBUTE_COUNT; attribute++) {
        free(channels->parts[attribute]);
        channels->parts[attribute] = NULL;
    }

    free(channels->items);
    channels->items = NULL;
    channels->count = 0;
    channels->edition++;
}

/* Lets go of every point, and keeps the levels for the next patch. */
static void withdraw(struct channels *channels)
{
    kept_channels_add(channels, &channels->kept);
    for (size_t i = 0; i < channels->count; i++) {
        unbind(&channels->items[i]);
    }
    clear(channels);
}

static void add_channel(struct engine *engine, const struct channel_plan *plan, const char *levels)
{
    struct channels *channels = engine->channels;
    struct channel *channel = &channels->items[channels->count++];
    uint32_t counts[ATTRIBUTE_COUNT] = {0};

    channel->plan = (struct channel_plan){plan->number, profile_share(plan->profile), plan->mode,
                                          text_copy(plan->address)};
    channel->parts = memory_allocate(plan->mode->part_count, sizeof *channel->parts);
    channel->sent = memory_allocate(plan->mode->slot_count, sizeof *channel->sent);

    for (size_t p = 0; p < plan->mode->part_count; p++) {
        const enum attribute attribute = plan->mode->parts[p].attribute;
        const struct span all = channel_points(engine->site, plan->number, attribute);
        const struct span point = {all.group, all.first + counts[attribute]++, 1};

        if (channels->parts[attribute] == NULL) {
            channels->parts[attribute] =
                memory_allocate(all.group->count, sizeof(struct channel_part *));
        }
        channel->parts[p] = (struct channel_part){
            .channel = channel, .profile = &plan->mode->parts[p], .point = point};
        channel->attributes |= 1U << attribute;
        channels->parts[attribute][point.first] = &channel->parts[p];
    }
    kept_channels_take(channel, levels);
}

static void add_channels(struct engine *engine, const struct channel_plans *plans)
{
    struct channels *channels = engine->channels;
    struct map levels = {0};

    for (size_t i = 0; i < channels->kept.count; i++) {
        map_put(&levels, channels->kept.items[i].key, channels->kept.items[i].value);
    }

    channels->items = memory_allocate(plans->count, sizeof *channels->items);
    for (size_t i = 0; i < plans->count; i++) {
        add_channel(engine, &plans->items[i],
                    map_get(&levels, number_format(plans->items[i].number).text));
    }

    map_free(&levels);
}

static bool is_in_force(const struct channels *channels, const struct channel_plans *plans)
{
    bool is_same = channels->count == plans->count;

    for (size_t i = 0; is_same && i < plans->count; i++) {
        const struct channel_plan *own = &channels->items[i].plan;

        is_same = own->number == plans->items[i].number && own->mode == plans->items[i].mode &&
                  text_equal(own->address, plans->items[i].address);
    }
    return is_same;
}

static void replace_channels(struct engine *engine, const struct channel_plans *plans)
{
    struct device_record *record = channels_keep_or_offer(engine, plans);
    const struct lifted_parts fades = kept_channels_lift_fades(engine->channels);

    withdraw(engine->channels);
    declare_groups(engine, record, plans);
    if (!record->in_site) {
        records_install(engine, record);
        policy_apply(engine, record->device);
        NOTIFY(layout_changed, engine, record->device);
    }

    add_channels(engine, plans);
    kept_channels_leave(engine);
    kept_channels_put_fades_back(engine, fades);

    /* A site file that is being tried still points at the device. */
    if (plans->count == 0 && engine->loading == NULL) {
        records_remove(engine, record);
    }
}

void channels_install(struct engine *engine, const struct channel_plans *plans,
                      struct request *request)
{
    const bool is_new = !is_in_force(engine->channels, plans);

    if (is_new) {
        replace_channels(engine, plans);
    } else {
        kept_channels_leave(engine);
    }

    bind_all(engine);
    channel_addresses_put_out(engine, request);
    if (is_new) {
        desk_file_save(engine, NULL);
    }
}

bool channels_confirm(struct request *request, const struct channel_plans *plans)
{
    const struct channels *channels = request->engine->channels;
    struct selection lit = {0};

    for (size_t i = 0, p = 0; i < channels->count; i++) {
        const struct channel *channel = &channels->items[i];

        while (p < plans->count && plans->items[p].number < channel->plan.number) {
            p++;
        }
        if (p == plans->count || plans->items[p].number != channel->plan.number ||
            kept_channels_signature(&plans->items[p]) != kept_channels_signature(&channel->plan)) {
            char *note = kept_channels_note(channel);

            channel_addresses_select_lit(request->engine->site, note, &lit);
            free(note);
        }
    }

    const bool is_confirmed = guard_confirm(request, &lit);

    selection_free(&lit);
    return is_confirmed;
}

/* --- Notices --- */

static void on_layout_changing(struct engine *engine, const struct device *device)
{
    if (device == channel_device(engine->site)) {
        withdraw(engine->channels);
    }
    for (size_t i = 0; i < engine->channels->count; i++) {
        struct channel *channel = &engine->channels->items[i];

        if (channel->slots.group != NULL && channel->slots.group->device == device) {
            unbind(channel);
        }
    }
    render_publish_soon(engine);
}

static void on_layout_changed(struct engine *engine, const struct device *device)
{
    (void)device;
    bind_all(engine);
}

/* Addresses that a channel has left are put out before the device is restored, or restoring would
 * light them again. */
static void on_device_state(struct engine *engine, struct device *device)
{
    if (device->state == DEVICE_ONLINE && engine->channels->left.length > 0) {
        channel_addresses_put_out(engine, NULL);
    }
    render_prepare_restore(engine, device);
}

static void on_open(struct engine *engine)
{
    engine->channels = memory_allocate(1, sizeof *engine->channels);
    kept_channels_read(engine);
    render_open(engine);
}

static void on_close(struct engine *engine)
{
    render_close(engine);
    clear(engine->channels);
    settings_free(&engine->channels->kept);
    buffer_free(&engine->channels->left);
    free(engine->channels);
}

static void on_values(struct engine *engine, struct span span, const struct value_report *report)
{
    if (engine->channels->count == 0 || !group_has(span.group, BOP_GROUP_WRITABLE) ||
        point_has(&span.group->points[span.first], POINT_ATTRIBUTE)) {
        return;
    }
    if (report->is_news && !values_are_fading(span.group)) {
        channel_readings_take_news(engine, span);
    }
    render_publish_soon(engine);
}

const struct listener channels_listener = {
    .open = on_open,
    .close = on_close,
    .saving_desk = kept_channels_write,
    .values = on_values,
    .device_state = on_device_state,
    .layout_changing = on_layout_changing,
    .layout_changed = on_layout_changed,
};
