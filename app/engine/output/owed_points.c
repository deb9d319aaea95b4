/* The part of owed.h that deals with the points of an OWED_OFF entry. */
#include "base/clock.h"
#include "engine/devices/causes.h"
#include "engine/devices/records.h"
#include "engine/devices/values.h"
#include "engine/output/channel_slots.h"
#include "engine/output/last_values.h"
#include "engine/output/owed.h"
#include "engine/output/ties.h"
#include "engine/output/wanted.h"
#include "loop/timer.h"
#include "model/address.h"

#include <stdlib.h>

struct owed *owed_add_off(const struct request *request, const char *source,
                          const struct selection *points)
{
    struct owed *entry = owed_add(request->engine, OWED_OFF, source, request->user);

    free(entry->cause);
    entry->cause = causes_of_request(request);
    entry->off.points = address_of_selection(points);
    entry->off.first_order = request->engine->order_count + 1;
    owed_touch(entry);
    return entry;
}

bool owed_is_off(const struct assignment *value)
{
    const uint32_t kind = value->span.group->shape.kind;

    return value->value == 0 && kind != BOP_KIND_NUMBER && kind != BOP_KIND_CHOICE;
}

const struct selection *owed_points(struct owed *entry)
{
    struct owed_off *off = &entry->off;

    if (off->found_edition != records_edition(entry->engine)) {
        off->found_edition = records_edition(entry->engine);
        selection_free(&off->found);
        off->has_all = off->points[0] == '\0' ||
                       address_resolve_present(entry->engine->site, off->points, &off->found);
    }
    return &off->found;
}

/* A timer that ends at another time is the device's, or a later pulse's. */
static void hide_countdown(const struct owed *entry, const struct walk *at)
{
    if (llabs((int64_t)point_read_details(at->point)->timer_steady_ms - entry->due_ms) <= 1 &&
        !entry->off.by_device) {
        values_count_down(entry->engine, (struct span){at->group, at->index, 1}, 0);
    }
}

void owed_remove_points(struct owed *entry, const struct selection *points)
{
    bool had_some = false;

    for (struct walk at = {0}; selection_next(owed_points(entry), &at);) {
        if (selection_has(points, at.group, at.index)) {
            hide_countdown(entry, &at);

            /* After a crash, a restore would bring back a level that nothing is left to end. */
            last_values_save_now(entry->engine, at.group);
            had_some = true;
        }
    }
    if (!had_some) {
        return;
    }

    selection_remove_all(&entry->off.found, points);
    free(entry->off.points);
    entry->off.points = address_of_selection(&entry->off.found);
    if (entry->off.found.span_count == 0 && !entry->is_busy) {
        owed_end(entry);
    } else {
        owed_touch(entry);
    }
}

/* Other commands replace what is owed only once they have succeeded. But a fade has no answer until
 * its end, nor has a command under an override, and a pulse that its device is still being asked
 * for must not go on behind a command. A fade to the value that is owed leaves that owed, since it
 * may never arrive. */
void owed_take_over(struct engine *engine, struct span span)
{
    const struct point *point = &span.group->points[span.first];

    OWED_EACH (entry, engine, OWED_OFF) {
        const bool has_no_answer =
            point_has(point, POINT_OVERRIDDEN) ||
            (point_has(point, POINT_FADING) && point->wanted != entry->off.value);

        if (has_no_answer || (entry->off.by_device && entry->is_busy)) {
            owed_remove_points(entry, &(struct selection){.spans = &span, .span_count = 1});
        }
    }
}

void owed_note_wanted(struct engine *engine, const struct selection *points)
{
    OWED_EACH (entry, engine, OWED_OVERRIDE) {
        struct walk at = {0};

        if (selection_next(owed_points(entry), &at) && selection_has(points, at.group, at.index)) {
            entry->override.wanted = at.point->wanted;
            text_replace(&entry->override.wanted_by,
                         site_author(engine->site, at.point->wanted_by));
            owed_touch(entry);
        }
    }
}

/* A channel is also switched off through all the addresses that it moves. */
static bool is_among_offs(const struct engine *engine, const struct selection *offs,
                          const struct walk *at)
{
    bool has_slots = false;

    if (selection_has(offs, at->group, at->index)) {
        return true;
    }
    if (!point_has(at->point, POINT_ATTRIBUTE) || engine->channels->count == 0) {
        return false;
    }

    const struct channel_part *part = channels_part(engine, at->group, at->index);

    for (struct slot slot = {0}; channel_next_slot(part->channel, &slot);) {
        const struct span point = channel_slot_span(part->channel, &slot);

        if (channels_part_moves(part, slot.part)) {
            if (!selection_has(offs, point.group, point.first)) {
                return false;
            }
            has_slots = true;
        }
    }
    return has_slots;
}

void owed_note_offs(struct engine *engine, const struct assignments *values)
{
    OWED_EACH (entry, engine, OWED_OFF) {
        struct selection offs = {0};
        struct walk at = {0};

        if (entry->off.value == 0 || !text_equal(entry->source, OWED_OVERRIDE_SOURCE) ||
            !selection_next(owed_points(entry), &at)) {
            continue;
        }

        owed_select_offs(values, true, &offs);
        if (is_among_offs(engine, &offs, &at)) {
            entry->off.value = 0;
            entry->off.first_order = engine->order_count + 1;
            owed_touch(entry);
        }
        selection_free(&offs);
    }
}

bool owed_is_pulsed(const struct engine *engine, const struct group *group, uint32_t index)
{
    OWED_EACH (entry, engine, OWED_OFF) {
        const bool may_run =
            !entry->off.by_device || entry->is_busy || owed_now_ms() < entry->due_ms;

        if (entry->off.is_pulse && may_run && selection_has(owed_points(entry), group, index)) {
            return true;
        }
    }
    return false;
}

bool owed_has_off(const struct engine *engine, const struct group *group, uint32_t index)
{
    OWED_EACH (entry, engine, OWED_OFF) {
        if (!entry->off.is_pulse && entry->off.value == 0 &&
            selection_has(owed_points(entry), group, index)) {
            return true;
        }
    }
    return false;
}

bool owed_is_timed(const struct engine *engine, const struct group *group, uint32_t index)
{
    return group->shape.kind == BOP_KIND_SWITCH &&
           (point_read_details(&group->points[index])->timer_steady_ms > clock_steady_ms() ||
            owed_is_pulsed(engine, group, index) || owed_has_off(engine, group, index));
}

bool owed_final_value(const struct engine *engine, const struct group *group, uint32_t index,
                      double *value)
{
    OWED_EACH (entry, engine, OWED_OFF) {
        if (selection_has(owed_points(entry), group, index)) {
            *value = entry->off.value;
            return true;
        }
    }

    *value = owed_is_timed(engine, group, index) ? 0 : group->points[index].wanted;
    return wanted_is_known(&group->points[index]);
}

void owed_select_offs(const struct assignments *values, bool has_yes, struct selection *points)
{
    for (size_t i = 0; i < values->count; i++) {
        if (owed_is_off(&values->items[i]) &&
            (has_yes || !ties_find(values->items[i].span, POINT_ASKS, NULL))) {
            selection_add(points, values->items[i].span);
        }
    }
}

void owed_add_offs(const struct request *request, const struct assignments *values, double seconds)
{
    struct selection points = {0};
    struct selection of_group = {0};

    owed_select_offs(values, request->yes, &points);
    for (size_t i = 0; i < points.span_count; i++) {
        const struct span span = points.spans[i];

        selection_append(&of_group, span);
        if (i + 1 == points.span_count || points.spans[i + 1].group != span.group) {
            struct owed *entry = owed_add_off(request, request->source, &of_group);

            entry->due_ms += span.group->shape.kind == BOP_KIND_LEVEL
                                 ? (int64_t)timer_ms_of_seconds(seconds)
                                 : 0;
            selection_free(&of_group);
        }
    }
    selection_free(&points);
}