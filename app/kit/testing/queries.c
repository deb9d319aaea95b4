/* What operators would see. */
#include "fake.h"

#include "base/memory.h"
#include "base/text.h"
#include "model/address.h"
#include "model/value.h"

#include <string.h>

static void print_rows(struct buffer *out, const struct group *group)
{
    for (uint32_t i = 0; i < group->shape.row_count; i++) {
        const bop_row *row = &group->shape.rows[i];

        buffer_print(out, "%s%u/1", i > 0 ? "," : "", row->number);
        if (row->count > 1) {
            buffer_print(out, "-%u", row->count);
        }
    }
}

static const char *list_points(const bop_fake *fake, struct buffer *out)
{
    const struct device *device = fake_device(fake)->reported;

    for (size_t i = 0; i < device->group_count; i++) {
        const struct group *group = device->groups[i];

        buffer_separate(out, " ");
        buffer_print(out, "%s.", group->shape.name);
        if (group_has_rows(group)) {
            print_rows(out, group);
        } else {
            buffer_print(out, "%s%u", group->count > 1 ? "1-" : "", group->count);
        }
    }
    return buffer_text(out);
}

struct selection fake_select(const bop_fake *fake, const char *points)
{
    const size_t length = strcspn(points, ".");
    char *name = text_copy_part(points, length);
    struct group *group = device_find_group(fake_device(fake)->reported, name);
    struct selection selection = {0};
    struct error error;

    free(name);
    if (group == NULL) {
        fake_fail("%s: the device has no such group; it has \"%s\"", points,
                  list_points(fake, &(struct buffer){0}));
    }

    if (points[length] == '\0') {
        selection_add(&selection, (struct span){group, 0, group->count});
    } else if (!address_resolve_numbers(group, points + length + 1, &selection, &error)) {
        fake_fail("%s: %s", points, error.message);
    }
    return selection;
}

static struct span select_one(const bop_fake *fake, const char *point)
{
    struct selection selection = fake_select(fake, point);
    const struct span span = selection.spans[0];

    if (selection_count(&selection) != 1) {
        fake_fail("%s is more than one point", point);
    }
    selection_free(&selection);
    return span;
}

static const struct point_details *details_of(const bop_fake *fake, const char *point)
{
    const struct span span = select_one(fake, point);

    return point_read_details(&span.group->points[span.first]);
}

const char *bop_fake_status(bop_fake *fake)
{
    return fake->status != NULL ? fake->status : device_state_name(DEVICE_CONNECTING);
}

const char *bop_fake_model(bop_fake *fake)
{
    return text_or_empty(fake_device(fake)->reported->model);
}

const char *bop_fake_points(bop_fake *fake)
{
    return list_points(fake, fake_begin_answer(fake));
}

const char *bop_fake_get(bop_fake *fake, const char *point)
{
    const struct span span = select_one(fake, point);
    const struct point *found = &span.group->points[span.first];
    struct buffer *answer = fake_begin_answer(fake);

    if (found->known != POINT_UNKNOWN) {
        buffer_print(answer, "%s ", value_format_point(span.group, span.first).text);
    }
    buffer_append_text(answer, point_state_name(found->known));
    return buffer_text(answer);
}

const char *bop_fake_label(bop_fake *fake, const char *point)
{
    return text_or_empty(details_of(fake, point)->label);
}

const char *bop_fake_note(bop_fake *fake, const char *point)
{
    return text_or_empty(details_of(fake, point)->note);
}

uint32_t bop_fake_countdown(bop_fake *fake, const char *point)
{
    const uint64_t ends_ms = (uint64_t)details_of(fake, point)->timer_ends_ms;

    return (uint32_t)(host_later(ends_ms, fake->shared->now_ms) - fake->shared->now_ms);
}

static const char *hand_over(bop_fake *fake, struct buffer *lines)
{
    buffer_free(&fake->answer);
    fake->answer = *lines;
    *lines = (struct buffer){0};
    return buffer_text(&fake->answer);
}

const char *bop_fake_events(bop_fake *fake)
{
    return hand_over(fake, &fake->events);
}

const char *bop_fake_contradictions(bop_fake *fake)
{
    return hand_over(fake, &fake->contradictions);
}

const char *bop_fake_log(bop_fake *fake)
{
    return hand_over(fake, &fake->log);
}

const char *bop_fake_trace(bop_fake *fake)
{
    return hand_over(fake, &fake->trace);
}

const char *bop_fake_serial(bop_fake *fake)
{
    return hand_over(fake, &fake->shared->serial);
}

const char *bop_fake_wire(bop_fake *fake)
{
    return hand_over(fake, &fake->wire);
}

uint64_t bop_fake_junk(bop_fake *fake)
{
    return fake_device(fake)->health.junk_bytes;
}
