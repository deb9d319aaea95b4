#include "engine/output/channel_addresses.h"

#include "base/number.h"
#include "engine/core/alarms.h"
#include "engine/core/desk_file.h"
#include "engine/devices/terms.h"
#include "engine/devices/values.h"
#include "engine/output/channel_slots.h"
#include "engine/output/guard.h"
#include "engine/output/mixer.h"
#include "engine/output/owed_offs.h"
#include "engine/output/skipped.h"
#include "engine/output/ties.h"
#include "model/address.h"

#include <string.h>

#define SOURCE "patch"
#define UNCONFIRMED_ALARM "show:left"

/* --- Notes --- */

/* Every slot that does not dim goes to 0, even a pan: if the patch was wrong, that slot has been
 * lighting some other lamp. */
static uint8_t dark_value(const struct channel *channel, const struct slot *slot)
{
    return channels_part_moves(channel->parts, slot->part)
               ? channel_slot_byte(channel, slot, slot->part->profile->off)
               : 0;
}

void channel_addresses_print(struct buffer *note, const struct channel *channel)
{
    int16_t dark[PROFILE_MAX_SLOTS];

    memset(dark, NOT_SENT, channel->slots.count * sizeof *dark);
    for (struct slot at = {0}; channel_next_slot(channel, &at);) {
        if (!channel_slot_is_direct(channel, &at)) {
            dark[at.offset] = dark_value(channel, &at);
        }
    }

    for (uint32_t first = 0, end = 0; first < channel->slots.count; first = end) {
        while (end < channel->slots.count && dark[end] == dark[first]) {
            end++;
        }
        if (dark[first] != NOT_SENT) {
            buffer_separate(note, " ");
            address_print_span(note, (struct span){channel->slots.group,
                                                   channel->slots.first + first, end - first});
            buffer_print(note, "=%d", dark[first]);
        }
    }
}

/* Adds the values of the points that exist. The words of a device that has yet to declare its
 * points go to `waiting`, unless that is NULL. */
static void read_note(const struct site *site, const char *note, struct assignments *values,
                      struct buffer *waiting)
{
    for (const char *at = note; *at != '\0'; at += strcspn(at, " "), at += strspn(at, " ")) {
        char *address = text_copy_part(at, strcspn(at, "= "));
        const char *digits = at + strlen(address);
        const struct device *device = terms_device(site, address);
        struct selection points = {0};
        uint32_t value = 0;

        if (*digits++ == '=' && number_scan(&digits, &value) && value <= VALUE_FULL) {
            address_resolve_present(site, address, &points);
        }
        for (size_t i = 0; i < points.span_count; i++) {
            if (group_has(points.spans[i].group, BOP_GROUP_WRITABLE)) {
                assignments_add(values, points.spans[i], value);
            }
        }
        if (waiting != NULL && points.span_count == 0 && device != NULL && !device->declared) {
            buffer_separate(waiting, " ");
            buffer_print(waiting, "%s=%u", address, value);
        }
        selection_free(&points);
        free(address);
    }
}

void channel_addresses_claim(const struct site *site, const char *note)
{
    struct assignments values = {0};

    read_note(site, note, &values, NULL);
    for (size_t i = 0; i < values.count; i++) {
        const struct span span = values.items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            point_set_flag(&span.group->points[index], POINT_RENDERED, true);
        }
    }
    assignments_free(&values);
}

/* --- Putting them out --- */

static void find_lit(const struct assignments *values, struct assignments *lit)
{
    for (size_t i = 0; i < values->count; i++) {
        const struct span span = values->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            const struct point *point = &span.group->points[index];
            const bool is_dark = point_is_live(point) && !point_has(point, POINT_COMMANDED) &&
                                 point->wanted == values->items[i].value;

            /* A stream that was released must not be started again. */
            if (!mixer_is_released(span.group, index) &&
                (!is_dark || values_are_fading(span.group))) {
                assignments_add(lit, (struct span){span.group, index, 1}, values->items[i].value);
            }
        }
    }
}

void channel_addresses_select_lit(const struct site *site, const char *note,
                                  struct selection *points)
{
    struct assignments values = {0};
    struct assignments lit = {0};

    read_note(site, note, &values, NULL);
    find_lit(&values, &lit);
    assignments_select(&lit, points);
    assignments_free(&lit);
    assignments_free(&values);
}

/* So that `resume` does not light them again. */
static void darken_released(const struct assignments *values)
{
    for (size_t i = 0; i < values->count; i++) {
        const struct span span = values->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            if (mixer_is_released(span.group, index)) {
                mixer_settings_of(span.group, index)->released = (uint8_t)values->items[i].value;
            }
        }
    }
}

static void keep_unasked(struct engine *engine, const struct assignments *lit, bool yes,
                         struct assignments *kept)
{
    struct selection asking = {0};

    for (size_t i = 0; i < lit->count; i++) {
        const struct span span = lit->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            const struct span point = {span.group, index, 1};

            if (yes || !ties_find(point, POINT_ASKS, NULL)) {
                assignments_add(kept, point, lit->items[i].value);
            } else {
                selection_add(&asking, point);
            }
        }
    }

    if (asking.span_count > 0) {
        char *address = address_of_selection(&asking);

        alarms_raise_momentary(
            engine, UNCONFIRMED_ALARM,
            "%.300s MAY STILL BE ON: its channel has left it, and it needs confirmation", address);
        free(address);
    }
    selection_free(&asking);
}

/* One entry for each run of one group and one value. */
static void owe(struct engine *engine, const char *user, const struct assignments *values)
{
    for (size_t first = 0, end = 0; first < values->count; first = end) {
        const struct assignment *head = &values->items[first];
        struct owed *entry = owed_add(engine, OWED_OFF, SOURCE, user);
        struct selection points = {0};

        for (; end < values->count && values->items[end].span.group == head->span.group &&
               values->items[end].value == head->value;
             end++) {
            selection_add(&points, values->items[end].span);
        }

        entry->off.points = address_of_selection(&points);
        entry->off.value = head->value;
        entry->off.first_order = engine->order_count + 1;
        entry->off.must_send = true;
        owed_touch(entry);
        owed_offs_schedule(entry);
        selection_free(&points);
    }
    owed_commit(engine);
}

static void tell(struct request *request, const struct assignments *values)
{
    struct selection points = {0};
    struct assignments allowed = {0};
    struct skipped skipped = {0};

    assignments_select(values, &points);
    skipped_sift(&skipped, request->engine, WAIVE_CONFIRMATION, values, &allowed);

    char *address = address_of_selection(&points);

    if (skipped.reasons.count > 0) {
        request_remark(request, "%.300s goes out as soon as it can: %s", address,
                       skipped.reasons.items[0]);
    } else {
        request_remark(request, "%.300s goes out", address);
    }
    free(address);
    skipped_free(&skipped);
    assignments_free(&allowed);
    selection_free(&points);
}

void channel_addresses_put_out(struct engine *engine, struct request *request)
{
    struct buffer *left = &engine->channels->left;
    struct buffer waiting = {0};
    struct assignments values = {0};
    struct assignments lit = {0};
    struct assignments owed = {0};

    read_note(engine->site, buffer_text(left), &values, &waiting);
    darken_released(&values);
    find_lit(&values, &lit);
    keep_unasked(engine, &lit, request != NULL && request->yes, &owed);
    if (owed.count > 0) {
        owe(engine, request != NULL ? request->user : NULL, &owed);
    }
    if (owed.count > 0 && request != NULL) {
        tell(request, &owed);
    }

    const bool has_changed = waiting.length != left->length;

    buffer_free(left);
    *left = waiting;
    if (has_changed) {
        desk_file_save(engine, NULL);
    }

    assignments_free(&owed);
    assignments_free(&lit);
    assignments_free(&values);
}
