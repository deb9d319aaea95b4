#include "engine/output/write.h"

#include "engine/devices/device_stamps.h"
#include "engine/output/mixer.h"
#include "engine/output/owed.h"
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

/* A locked point gets here only to be restored: it is sent as it was, whatever the layers are. */
static void set_locked_apart(const struct assignments *values, struct assignments *locked,
                             struct assignments *others)
{
    for (size_t i = 0; i < values->count; i++) {
        const struct span span = values->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            assignments_add(point_has(&span.group->points[index], POINT_LOCKED) ? locked : others,
                            (struct span){span.group, index, 1}, values->items[i].value);
        }
    }
}

static void set_wanted(struct request *request, const struct write *write,
                       const struct assignments *values)
{
    const uint16_t author = request_author(request);

    for (size_t i = 0; i < values->count; i++) {
        const struct span span = values->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            struct point *point = &span.group->points[index];

            point->author = write->keeps_authors ? point->author : author;
            point->wanted_by = point->author;
            point->wanted = values->items[i].value;
        }
        stamp_values(request->engine, span);
        owed_take_over(request->engine, span);
    }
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

    if ((write->waivers & WAIVE_WRITE_ONLY_LOCKS) != 0) {
        set_locked_apart(values, &locked, &others);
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

bool output_write(struct request *request, const struct write *write)
{
    const struct assignments *values = write->values;
    struct assignments offs = {0};
    struct assignments allowed = {0};
    struct skipped skipped = {0};

    if (request->only_switches_off) {
        keep_offs(request, values, &offs);
        values = &offs;
    }
    if (write->is_partial) {
        sift(request, write, values, &allowed, &skipped);
        values = &allowed;
    }

    const bool has_passed = guard_write(request, values, write->waivers);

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
    assignments_free(&offs);
    return has_passed;
}