#include "engine/automation/kind.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/core/alarms.h"
#include "engine/core/request.h"
#include "engine/core/stamps.h"
#include "engine/devices/records.h"
#include "model/address.h"

enum {
    MAX_DEPTH = 16, /* rules firing one another */
    ECHO_MS = 100,
};

void automation_name(struct automation *self, const struct site_heading *heading, bool enabled)
{
    self->name = text_copy(heading->name);
    self->line = heading->line;
    self->source = text_format("%s %s", self->kind->name, heading->name);
    self->enabled = enabled;
    self->file_enables = enabled;
}

struct automation *automation_find(const struct automations *all,
                                   const struct automation_kind *kind, const char *name)
{
    char *source = text_format("%s %s", kind->name, name);
    struct automation *automation = map_get(&all->by_source, source);

    free(source);
    return automation;
}

void automation_note_action(struct automation *self, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_print_list(&text, format, arguments);
    va_end(arguments);

    free(self->last_action);
    self->last_action = buffer_release(&text);
    self->last_action_ms = clock_wall_ms();
}

bool automation_take_key(struct section_reader *reader, bool is_sound, const struct site_text *text)
{
    buffer_print(&reader->wording, "%s\n", text_or_empty(text->text));
    return is_sound || reader->error->code == ERROR_FAILED ||
           site_file_blame(reader->file, text->line, reader->error);
}

unsigned automation_names_in(const struct selection *sources, const struct selection *targets,
                             struct span point)
{
    return (selection_has(sources, point.group, point.first) ? AUTOMATION_WATCHES : 0U) |
           (selection_has(targets, point.group, point.first) ? AUTOMATION_CHANGES : 0U);
}

void automation_publish(struct engine *engine)
{
    struct desk_summary *summary = &engine->site->desk;

    desk_summary_clear_rules(summary);
    for (size_t i = 0; i < engine->automations->count; i++) {
        const struct automation *automation = engine->automations->items[i];

        *ARRAY_APPEND(summary->rules, summary->rule_count) =
            (struct rule_summary){text_copy(automation->name), automation->enabled};
    }
    stamp_part(engine, STAMP_DESK);
}

/* The output of a tie that reaches this point, or NULL. */
static const struct point *tied_output(const struct group *group, const bop_tie *tie,
                                       struct span to)
{
    const uint32_t offset = to.first - tie->other_first;
    const uint32_t index = tie->first + (tie->count == tie->other_count ? offset : 0);

    return tie->other_group == to.group->shape.id && to.first >= tie->other_first &&
                   offset < tie->other_count && index < group->count
               ? &group->points[index]
               : NULL;
}

/* Where an input and an output share a pin, the plugin ties them, and switching one presses the
 * other. Any other input that changes just after an output is only bouncing. */
static const struct point *echoed_output(struct span cause)
{
    const struct device *device = cause.group->device;

    for (size_t g = 0; !group_has(cause.group, BOP_GROUP_WRITABLE) && g < device->group_count;
         g++) {
        const struct group *group = device->groups[g];
        const bool has_just_changed =
            clock_steady_ms() - group_record_of(group)->last_report_ms < ECHO_MS;

        for (uint32_t i = 0; i < group->shape.tie_count; i++) {
            const struct point *output = tied_output(group, &group->shape.ties[i], cause);

            if (output != NULL && (has_just_changed || point_has(output, POINT_COMMANDED))) {
                return output;
            }
        }
    }
    return NULL;
}

/* The one whose command changed the point, or NULL. */
static const struct automation *automation_behind(const struct engine *engine, struct span cause)
{
    const struct point *output = echoed_output(cause);
    const struct point *point = output != NULL ? output : &cause.group->points[cause.first];
    const char *author = text_or_empty(site_author(engine->site, point->author));

    /* A press is in the name of its one button, which a line may have among others. */
    return text_starts(author, "button ")
               ? map_get(&engine->automations->by_button, author + sizeof "button")
               : map_get(&engine->automations->by_source, author);
}

static bool extend_chain(struct automation *self, const struct automation *before, const char *way)
{
    struct buffer outcome = {0};

    self->depth = before != NULL ? before->depth + 1 : 0;
    if (before == NULL || self->depth < MAX_DEPTH) {
        return true;
    }

    self->enabled = false;
    self->depth = 0;
    if (self->kind->stopped_in_loop != NULL) {
        self->kind->stopped_in_loop(self, &outcome);
    }
    alarms_raise(
        self->engine, self->source,
        "%s was stopped in a loop: %d rules fired one another, last %s through %s%s; mend them, "
        "then \"rule enable %s\"",
        self->source, MAX_DEPTH, before->source, way, buffer_text(&outcome), self->name);
    automation_publish(self->engine);

    buffer_free(&outcome);
    return false;
}

bool automation_may_act(struct automation *self, const struct span *cause)
{
    const struct automation *before =
        cause != NULL ? automation_behind(self->engine, *cause) : NULL;

    return extend_chain(self, before,
                        before != NULL ? address_of(cause->group, cause->first).text : "");
}

bool automation_may_run(struct automation *self, const struct request *request)
{
    const struct map *all = &self->engine->automations->by_source;

    return extend_chain(self, request->user == NULL ? map_get(all, request->source) : NULL,
                        "\"rule run\"");
}
