#include "engine/output/write.h"

#include "engine/devices/causes.h"
#include "engine/devices/device_stamps.h"
#include "engine/output/mixer.h"
#include "engine/output/owed.h"
#include "engine/output/render.h"
#include "engine/output/skipped.h"
#include "engine/output/ties.h"
#include "engine/output/undo.h"
#include "engine/output/wanted.h"
#include "model/address.h"

#include <stdlib.h>

void output_describe(struct request *request, const struct assignments *values)
{
    struct old_value *old_values = old_values_take(request->engine, values);

    old_values_describe(request, values, old_values);
    free(old_values);
}

/* For a line that was owed, and has come too late to switch anything on. */
static void keep_offs(struct request *request, const struct assignments *values,
                      struct assignments *offs)
{
    struct selection dropped = {0};

    for (size_t i = 0; i < values->count; i++) {
        if (owed_is_off(&values->items[i])) {
            assignments_add(offs, values->items[i].span, 0);
        } else {
            selection_append(&dropped, values->items[i].span);
        }
    }

    if (dropped.span_count > 0) {
        char *address = address_of_selection(&dropped);

        request_refuse(request, ERROR_FAILED, "it is too late to change %s", address);
        free(address);
    }
    selection_free(&dropped);
}

static void split_by_flag(const struct assignments *values, enum point_flag flag,
                          struct assignments *flagged, struct assignments *others)
{
    for (size_t i = 0; i < values->count; i++) {
        const struct span span = values->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            assignments_add(point_has(&span.group->points[index], flag) ? flagged : others,
                            (struct span){span.group, index, 1}, values->items[i].value);
        }
    }
}

static void set_wanted(struct request *request, const struct write *write,
                       const struct assignments *values)
{
    const uint16_t author = request_author(request);
    const bool is_direct = !write->is_repeat && !write->keeps_authors &&
                           (write->waivers & WAIVE_WRITE_ONLY_LOCKS) == 0;

    for (size_t i = 0; i < values->count; i++) {
        const struct span span = values->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            struct point *point = &span.group->points[index];

            point->wanted_by = write->keeps_authors ? point->author : author;
            point->author = point_has(point, POINT_OVERRIDDEN) ? point->author : point->wanted_by;
            point->wanted = values->items[i].value;
            if (is_direct && point_has(point, POINT_RENDERED)) {
                point_set_flag(point, POINT_RENDERED, false);
                request->engine->mixer->has_unsaved_levels = true;
            }
            point_set_flag(point, POINT_FROM_CUE,
                           write->fade.owner != NULL && span.group->shape.kind == BOP_KIND_LEVEL);
        }
        stamp_values(request->engine, span);
        owed_take_over(request->engine, span);
    }

    /* A channel follows its address even if the device has no change to report. */
    render_publish_soon(request->engine);
}

static void note_causes(const struct request *request, const struct assignments *values)
{
    struct selection points = {0};

    assignments_select(values, &points);
    causes_note(request, &points);
    selection_free(&points);
}

static void remark_on_parks(struct request *request, const struct assignments *values)
{
    struct reached parked;

    for (size_t i = 0; request->engine->site->desk.parked > 0 && i < values->count; i++) {
        if (ties_find_named(values->items[i].span, POINT_PARKED, &parked)) {
            request_remark(request, "%s is parked, and takes the level when it is unparked",
                           address_of(parked.point.group, parked.point.first).text);
            return;
        }
    }
}

static void owe_offs(struct request *request, const struct write *write)
{
    if (request->is_owed) {
        owed_add_offs(request, write->values, write->fade.down);
    }
    owed_commit(request->engine);
}

/* All that can wait is done after the sending. */
static void carry_out(struct request *request, const struct write *write,
                      const struct assignments *values)
{
    struct old_value *old_values = old_values_take(request->engine, values);
    const struct assignments *mixed = values;
    struct assignments locked = {0};
    struct assignments others = {0};
    struct selection at_once = {0};

    /* A locked point gets here only to be restored: it is sent as it was, whatever the layers are.
     */
    if ((write->waivers & WAIVE_WRITE_ONLY_LOCKS) != 0) {
        split_by_flag(values, POINT_LOCKED, &locked, &others);
        mixed = &others;
    }

    fader_start(request, mixed, write->fade, &at_once);
    set_wanted(request, write, mixed);
    owe_offs(request, write);

    mixer_send(request, &locked, FLUSH_BASE);
    if (write->send != NULL) {
        write->send(request, write);
        for (size_t i = 0; i < values->count; i++) {
            wanted_follow_device(values->items[i].span);
        }
    } else {
        mixer_flush(request, &at_once, FLUSH_BASE);
    }

    note_causes(request, values);
    old_values_describe(request, values, old_values);
    undo_record(request, values, old_values);
    if (!write->is_partial && !write->fade.is_ramp) {
        remark_on_parks(request, values);
    }

    selection_free(&at_once);
    assignments_free(&others);
    assignments_free(&locked);
    free(old_values);
}

/* A point that needs confirmation is skipped when nobody is there to give it. */
static void sift(const struct request *request, const struct write *write,
                 const struct assignments *values, struct assignments *allowed,
                 struct skipped *skipped)
{
    const bool can_ask = request->session != NULL || request->yes;

    skipped_sift(skipped, request->engine, write->waivers | (can_ask ? WAIVE_CONFIRMATION : 0),
                 values, allowed);
    for (size_t i = 0; i < write->absent.count; i++) {
        skipped_add_absent(skipped, write->absent.items[i]);
    }
}

/* An operator's own command is refused, and so is a pulse. So is any that would move an overridden
 * point through a tie, since that cannot be noted for later. */
static bool passes_overrides(struct request *request, const struct write *write,
                             const struct assignments *values)
{
    const bool can_note = (request->session == NULL || write->is_partial) && write->send == NULL;
    struct error error;

    for (size_t i = 0; i < values->count; i++) {
        const struct span span = values->items[i].span;

        if ((!can_note || ties_find_tied(span, POINT_OVERRIDDEN, NULL)) &&
            !guard_overrides(span, &error)) {
            request_fail(request, &error);
            return false;
        }
    }
    return true;
}

/* Nothing is sent: the points take these values when their overrides end. */
static void note_for_later(struct request *request, const struct write *write,
                           const struct assignments *noted)
{
    struct selection points = {0};

    set_wanted(request, write, noted);
    assignments_select(noted, &points);
    for (struct walk at = {0}; selection_next(&points, &at);) {
        at.point->behind = (uint8_t)(at.group->shape.kind == BOP_KIND_LEVEL ? at.point->wanted : 0);
    }
    owed_note_wanted(request->engine, &points);

    char *address = address_of_selection(&points);

    request_remark(request, "%s is overridden, and takes the value when that ends", address);
    free(address);
    selection_free(&points);
}

bool output_write(struct request *request, const struct write *write)
{
    const struct assignments *values = write->values;
    struct assignments offs = {0};
    struct assignments noted = {0};
    struct assignments unheld = {0};
    struct assignments allowed = {0};
    struct skipped skipped = {0};
    bool has_passed = true;

    if (request->session == NULL && write->waivers == 0) {
        owed_note_offs(request->engine, values);
    }
    if (request->only_switches_off) {
        keep_offs(request, values, &offs);
        values = &offs;
    }
    if (request->engine->site->desk.overridden > 0) {
        has_passed = passes_overrides(request, write, values);
        split_by_flag(values, POINT_OVERRIDDEN, &noted, &unheld);
        values = &unheld;
    }
    if (write->is_partial) {
        sift(request, write, values, &allowed, &skipped);
        values = &allowed;
    }

    has_passed = has_passed && guard_write(request, values, write->waivers);
    if (has_passed && noted.count > 0) {
        note_for_later(request, write, &noted);
    }

    if (has_passed && values->count > 0) {
        carry_out(request, write, values);
    } else {
        owe_offs(request, write);
    }
    if (has_passed) {
        skipped_tell(&skipped, request);
    }

    skipped_free(&skipped);
    assignments_free(&allowed);
    assignments_free(&unheld);
    assignments_free(&noted);
    assignments_free(&offs);
    return has_passed;
}