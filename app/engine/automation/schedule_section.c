/* Reads and checks a [schedule] section. */
#include "base/memory.h"
#include "base/text.h"
#include "engine/automation/fights.h"
#include "engine/automation/schedule.h"
#include "language/assign.h"
#include "model/address.h"
#include "model/value.h"

#include <math.h>

#define USUAL_ON "on"
#define USUAL_OFF "off"

static int64_t milliseconds_of(const struct site_number *seconds)
{
    return llround(seconds->value * 1000);
}

bool schedule_read_timetable(struct section_reader *reader, const struct site_schedule *section,
                             struct timetable *timetable)
{
    const char *on = section->on.text != NULL ? section->on.text : USUAL_ON;
    bool is_sound = true;

    for (size_t i = 0; is_sound && i < section->during.count; i++) {
        const struct site_text *line = &section->during.items[i];

        is_sound = automation_take_key(
            reader, timetable_add_period(timetable, line->text, on, reader->almanac, reader->error),
            line);
    }
    buffer_append_text(&reader->wording, "except\n");
    for (size_t i = 0; is_sound && i < section->except.count; i++) {
        const struct site_text *line = &section->except.items[i];

        is_sound = automation_take_key(
            reader, timetable_add_exception(timetable, line->text, reader->almanac, reader->error),
            line);
    }

    timetable_finish(timetable, section->off.text != NULL ? section->off.text : USUAL_OFF);
    timetable->lead_ms = milliseconds_of(&section->lead);
    timetable->lag_ms = milliseconds_of(&section->lag);
    return is_sound;
}

/* As for a follow, a level is on at full, and a point of any kind is off at 0. */
bool schedule_parse_value(const struct group *group, uint32_t index, const char *text,
                          double *value, struct error *error)
{
    const bool is_full =
        group->shape.kind == BOP_KIND_LEVEL && text_equal_ignoring_case(text, USUAL_ON);

    if (value_parse_point(group, index, is_full ? "full" : text, value, error)) {
        return true;
    }
    if (!text_equal(text, USUAL_ON) && !text_equal(text, USUAL_OFF)) {
        return false;
    }
    return (text_equal(text, USUAL_OFF) && group->shape.kind != BOP_KIND_SHUTTER &&
            value_parse_point(group, index, value_format(&group->shape, 0).text, value, NULL)) ||
           error_set(error, ERROR_WRONG,
                     "say what %s.%s should be, with on = and off =", group->device->name,
                     group->shape.name);
}

/* The line that gives the timetable's n-th value. */
static unsigned line_of_value(const struct site_schedule *section, size_t n, const char *value)
{
    const bool is_period = n < section->during.count;
    const struct site_text *key = is_period ? &section->on : &section->off;

    if (is_period && !text_equal(value, key->text != NULL ? key->text : USUAL_ON)) {
        return section->during.items[n].line;
    }
    return key->line != 0 ? key->line : section->target.line;
}

static bool check_target(struct section_reader *reader, const struct site_schedule *section,
                         const struct strings *values, struct span span)
{
    double parsed = 0;

    if (!assign_check_writable(span.group, reader->error)) {
        return site_file_blame(reader->file, section->target.line, reader->error);
    }

    for (size_t i = 0; i < values->count; i++) {
        if (!schedule_parse_value(span.group, span.first, values->items[i], &parsed,
                                  reader->error)) {
            return site_file_blame(reader->file, line_of_value(section, i, values->items[i]),
                                   reader->error);
        }
    }
    return true;
}

static char *summarize(const struct site_schedule *section)
{
    struct buffer summary = {0};

    buffer_append_text(&summary, section->target.text);
    for (size_t i = 0; i < section->during.count; i++) {
        buffer_print(&summary, "%s %s", i == 0 ? " during" : ";", section->during.items[i].text);
    }
    for (size_t i = 0; i < section->except.count; i++) {
        buffer_print(&summary, "%s %s", i == 0 ? "; except" : ";", section->except.items[i].text);
    }
    return buffer_release(&summary);
}

bool schedule_read_section(struct automation *self, struct section_reader *reader, size_t n)
{
    const struct site_schedule *section = &reader->file->schedules[n];
    struct schedule *schedule = CONTAINER_OF(self, struct schedule, base);
    const struct strings *values = &schedule->timetable.values;
    struct selection targets = {0};
    const bool has_targets =
        reader->site == NULL ||
        address_resolve(reader->site, section->target.text, &targets, reader->error);
    bool is_sound = automation_take_key(reader, has_targets, &section->target) &&
                    schedule_read_timetable(reader, section, &schedule->timetable);

    for (size_t i = 0; is_sound && i < targets.span_count; i++) {
        is_sound = check_target(reader, section, values, targets.spans[i]);
    }

    automation_name(self, &section->heading, section->enabled.value);
    fights_claim(reader, self, CLAIM_PLANS, &targets, section->target.line);
    self->summary = summarize(section);
    self->needs_ticks = true;
    schedule->target_address = text_copy(section->target.text);
    schedule->warn_ms = milliseconds_of(&section->warn);
    buffer_print(&reader->wording, "%s\n%s\n%f %f %f\n", text_or_empty(section->on.text),
                 text_or_empty(section->off.text), section->lead.value, section->lag.value,
                 section->warn.value);

    selection_free(&targets);
    return is_sound;
}
