/* Reads and checks a [follow] section. */
#include "base/memory.h"
#include "base/text.h"
#include "engine/automation/conditions.h"
#include "engine/automation/fights.h"
#include "engine/automation/follow.h"
#include "language/assign.h"
#include "model/address.h"
#include "model/value.h"

static bool read_points(struct section_reader *reader, const struct site_text *text,
                        struct selection *points)
{
    const bool is_sound = reader->site == NULL || text->text == NULL ||
                          address_resolve(reader->site, text->text, points, reader->error);

    if (!is_sound) {
        selection_free(points);
    }
    return automation_take_key(reader, is_sound, text);
}

/* Without a value of its own, a target takes the source's, which must then be of its kind.
 * `sources` is NULL for a follow with `while`. */
static bool suits_target(struct span span, const struct selection *sources,
                         const struct site_text *value, bool is_needed, struct error *error)
{
    const struct group *target = span.group;
    const uint32_t kind = target->shape.kind;
    const bool is_plain = kind == BOP_KIND_SWITCH || kind == BOP_KIND_LEVEL;
    double parsed = 0;

    if (!assign_check_writable(target, error)) {
        return false;
    }
    if (kind == BOP_KIND_SHUTTER) {
        return error_set(error, ERROR_WRONG,
                         "a follow would start %s.%s again whenever it stops; move it with a rule",
                         target->device->name, target->shape.name);
    }
    if (value->text != NULL) {
        return value_parse_point(target, span.first, value->text, &parsed, error);
    }
    return !is_needed || is_plain ||
           (sources != NULL &&
            (sources->span_count == 0 || sources->spans[0].group->shape.kind == kind)) ||
           error_set(error, ERROR_WRONG,
                     "say what %s.%s should show, with on = and off =", target->device->name,
                     target->shape.name);
}

static bool check_values(struct section_reader *reader, const struct site_follow *section,
                         const struct selection *sources, struct span target)
{
    const struct site_text *const values[SOURCE_STATE_COUNT] = {
        [SOURCE_OFF] = &section->off, [SOURCE_ON] = &section->on, [SOURCE_STALE] = &section->stale};

    for (enum source_state state = 0; state < SOURCE_STATE_COUNT; state++) {
        const struct site_text *value = values[state];

        if (!suits_target(target, sources, value, state == SOURCE_ON, reader->error)) {
            return site_file_blame(
                reader->file, value->line != 0 ? value->line : section->target.line, reader->error);
        }
    }
    return true;
}

static bool check_follow(struct section_reader *reader, const struct site_follow *section,
                         const struct selection *sources, const struct selection *targets)
{
    const size_t source_count = selection_count(sources);
    const size_t target_count = selection_count(targets);

    if (source_count > 1 && target_count > 0 && source_count != target_count) {
        error_write(reader->error, ERROR_WRONG,
                    "%zu sources cannot lead %zu targets; name one source, or one for each target",
                    source_count, target_count);
        return site_file_blame(reader->file, section->source.line, reader->error);
    }

    for (size_t i = 0; i < targets->span_count; i++) {
        if (!check_values(reader, section, section->source.text != NULL ? sources : NULL,
                          targets->spans[i])) {
            return false;
        }
    }
    return true;
}

static char *summarize(const struct site_follow *section)
{
    struct buffer summary = {0};

    if (section->source.text != NULL) {
        return text_format("%s follows %s", section->target.text, section->source.text);
    }

    buffer_append_text(&summary, section->target.text != NULL ? section->target.text : "an alarm");
    for (size_t i = 0; i < section->conditions.count; i++) {
        buffer_print(&summary, "%s while %s", i > 0 ? ", and" : "",
                     section->conditions.items[i].text);
    }
    return buffer_release(&summary);
}

bool follow_read_section(struct automation *self, struct section_reader *reader, size_t n)
{
    const struct site_follow *section = &reader->file->follows[n];
    struct follow *follow = follow_of(self);
    struct selection sources = {0};
    struct selection targets = {0};
    const bool is_sound = read_points(reader, &section->source, &sources) &&
                          conditions_read(self, reader, &section->conditions) &&
                          read_points(reader, &section->target, &targets) &&
                          check_follow(reader, section, &sources, &targets);

    automation_name(self, &section->heading, true);
    fights_claim(reader, self, CLAIM_HOLDS, &targets, section->target.line);
    self->summary = summarize(section);
    follow->holds = TRUTH_UNKNOWN;
    follow->alarm_text = text_copy(section->alarm.text);
    buffer_print(&reader->wording, "%s\n", text_or_empty(follow->alarm_text));
    follow->source_address = text_copy(section->source.text);
    follow->target_address = text_copy(section->target.text);
    follow->values[SOURCE_OFF] = text_copy(section->off.text);
    follow->values[SOURCE_ON] = text_copy(section->on.text);
    follow->values[SOURCE_STALE] = text_copy(section->stale.text);
    for (enum source_state state = 0; state < SOURCE_STATE_COUNT; state++) {
        buffer_print(&reader->wording, "%s\n", text_or_empty(follow->values[state]));
    }

    selection_free(&targets);
    selection_free(&sources);
    return is_sound;
}