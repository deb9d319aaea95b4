#include "engine/automation/kind.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/core/alarms.h"
#include "engine/core/stamps.h"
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

bool automation_take_key(struct reading *reading, bool is_sound, const struct site_text *text)
{
    buffer_print(&reading->wording, "%s\n", text_or_empty(text->text));
    return is_sound || reading->error->code == ERROR_FAILED ||
           site_file_blame(reading->file, text->line, reading->error);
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

/* On some devices an input and an output share a pin, so that switching one presses the other. */
static const struct point *echoed_switch(struct span cause)
{
    const struct device *device = cause.group->device;

    for (size_t i = 0; cause.group->shape.kind == BOP_KIND_CONTACT && i < device->group_count;
         i++) {
        const struct group *group = device->groups[i];
        const struct point *twin = cause.first < group->count ? &group->points[cause.first] : NULL;

        if (twin != NULL && group->shape.kind == BOP_KIND_SWITCH &&
            (point_has(twin, POINT_COMMANDED) ||
             llabs(clock_wall_ms() - twin->since_ms) < ECHO_MS)) {
            return twin;
        }
    }
    return NULL;
}

/* The one whose command changed the point, or NULL. */
static const struct automation *automation_behind(const struct engine *engine, struct span cause)
{
    const struct point *twin = echoed_switch(cause);
    const struct point *point = twin != NULL ? twin : &cause.group->points[cause.first];

    return map_get(&engine->automations->by_source,
                   text_or_empty(site_author(engine->site, point->author)));
}

bool automation_may_act(struct automation *self, const struct span *cause)
{
    const struct automation *before =
        cause != NULL ? automation_behind(self->engine, *cause) : NULL;

    self->depth = before != NULL ? before->depth + 1 : 0;
    if (before == NULL || self->depth < MAX_DEPTH) {
        return true;
    }

    self->enabled = false;
    self->depth = 0;
    alarms_raise(self->engine, self->source,
                 "stopped in a loop: %d rules fired one another, last %s through %s; mend them, "
                 "then \"rule enable %s\"",
                 MAX_DEPTH, before->source, address_of(cause->group, cause->first).text,
                 self->name);
    automation_publish(self->engine);
    return false;
}