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

void automation_name(struct automation *self, const char *name, bool enabled)
{
    self->name = text_copy(name);
    self->source = text_format("%s %s", self->kind->name, name);
    self->enabled = enabled;
    self->file_enables = enabled;
}

bool automation_take_key(struct reading *reading, bool is_sound, const struct site_text *text)
{
    buffer_print(&reading->wording, "%s\n", text_or_empty(text->text));
    return is_sound || reading->error->code == ERROR_FAILED ||
           site_file_blame(reading->file, text->line, reading->error);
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