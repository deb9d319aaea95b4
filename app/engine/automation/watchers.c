#include "engine/automation/watchers.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/automation/conditions.h"
#include "engine/devices/causes.h"
#include "engine/devices/records.h"

#define CONDITIONS_SLOT UINT32_MAX

/* Each point has a chain of these, from its group's `first_watchers`. They are numbered from 1. */
struct watcher {
    struct automation *automation;
    uint32_t slot;
    uint32_t next;
};

struct watchers {
    struct watcher *items;
    size_t count;
    struct group **groups;
    size_t group_count;
};

static uint32_t *chains_of(struct watchers *watchers, struct group *group)
{
    struct group_record *record = group_record_of(group);

    if (record->first_watchers == NULL) {
        record->first_watchers = memory_allocate(group->count, sizeof *record->first_watchers);
        *ARRAY_APPEND(watchers->groups, watchers->group_count) = group;
    }
    return record->first_watchers;
}

static void add(struct automation *automation, const struct selection *points, bool for_conditions)
{
    struct automations *all = automation->engine->automations;
    uint32_t slot = 0;

    if (all->watchers == NULL) {
        all->watchers = memory_allocate(1, sizeof *all->watchers);
    }

    for (struct walk at = {0}; selection_next(points, &at);) {
        uint32_t *first = &chains_of(all->watchers, at.group)[at.index];

        *ARRAY_APPEND(all->watchers->items, all->watchers->count) =
            (struct watcher){automation, for_conditions ? CONDITIONS_SLOT : slot++, *first};
        *first = (uint32_t)all->watchers->count;
    }
}

void watchers_add(struct automation *automation, const struct selection *points)
{
    add(automation, points, false);
}

void watchers_add_for_conditions(struct automation *automation, const struct selection *points)
{
    add(automation, points, true);
}

const struct automation *watchers_find_undoer(const struct engine *engine,
                                              const struct assignments *values, struct span *point)
{
    const struct automation *asked = NULL;

    for (size_t i = 0; i < values->count; i++) {
        const struct span span = values->items[i].span;
        const uint32_t *chains = group_record_of(span.group)->first_watchers;

        for (uint32_t index = span.first; chains != NULL && index < span_end(span); index++) {
            for (uint32_t number = chains[index]; number != 0;) {
                const struct watcher *watcher = &engine->automations->watchers->items[number - 1];
                const struct automation *automation = watcher->automation;
                const bool can_undo = automation != asked && automation->kind->undoes != NULL;

                if (can_undo && automation->kind->undoes(automation, values, point)) {
                    return automation;
                }
                asked = can_undo ? automation : asked;
                number = watcher->next;
            }
        }
    }
    return NULL;
}

void watchers_clear(struct engine *engine)
{
    struct watchers *watchers = engine->automations->watchers;

    if (watchers == NULL) {
        return;
    }

    for (size_t i = 0; i < watchers->group_count; i++) {
        free(group_record_of(watchers->groups[i])->first_watchers);
        group_record_of(watchers->groups[i])->first_watchers = NULL;
    }
    free(watchers->groups);
    free(watchers->items);
    free(watchers);
    engine->automations->watchers = NULL;
}

/* One that a notice has set off. */
struct firing {
    struct automation *automation;
    struct span cause;
};

static int compare_firings(const void *left, const void *right)
{
    const size_t left_position = ((const struct firing *)left)->automation->position;
    const size_t right_position = ((const struct firing *)right)->automation->position;

    return (left_position > right_position) - (left_position < right_position);
}

/* Nothing fires until every watcher has taken note, since a rule's line can cause all points to be
 * resolved again. */
static void fire_all(struct firing *firings, size_t count, uint32_t event)
{
    for (size_t i = 0; i < count; i++) {
        firings[i].cause = firings[i].automation->cause;
        firings[i].automation->cause.count = 0;
    }
    if (count > 1) {
        qsort(firings, count, sizeof *firings, compare_firings);
    }

    for (size_t i = 0; i < count; i++) {
        struct engine *engine = firings[i].automation->engine;
        char *outer = causes_enter(engine, causes_describe(engine, firings[i].cause, event));

        firings[i].automation->kind->fire(firings[i].automation, firings[i].cause);
        causes_leave(engine, outer);
    }
    free(firings);
}

static bool is_set_off(struct automation *automation, struct watched at, uint32_t event,
                       bool is_news)
{
    const struct automation_kind *kind = automation->kind;

    if (at.slot == CONDITIONS_SLOT) {
        if (event == 0) {
            conditions_take_change(automation->conditions, &at.point);
        }
        return false;
    }
    return event != 0 ? kind->event != NULL && kind->event(automation, at, event)
                      : kind->value(automation, at, is_news);
}

/* An `event` of 0 stands for new values. */
static void hand_out(const struct engine *engine, struct span span, uint32_t event, bool is_news)
{
    const uint32_t *chains = group_record_of(span.group)->first_watchers;
    struct firing *firings = NULL;
    size_t count = 0;

    for (uint32_t index = span.first; chains != NULL && index < span_end(span); index++) {
        for (uint32_t number = chains[index]; number != 0;) {
            const struct watcher *watcher = &engine->automations->watchers->items[number - 1];
            const struct watched at = {{span.group, index, 1}, watcher->slot};

            if (is_set_off(watcher->automation, at, event, is_news)) {
                if (watcher->automation->cause.count == 0) {
                    ARRAY_APPEND(firings, count)->automation = watcher->automation;
                }
                watcher->automation->cause = at.point;
            }
            number = watcher->next;
        }
    }
    fire_all(firings, count, event);
}

void watchers_on_values(struct engine *engine, struct span span, const struct value_report *report)
{
    if (span.group->shape.tie_count > 0) {
        group_record_of(span.group)->last_report_ms = clock_steady_ms();
    }
    hand_out(engine, span, 0, report->is_news);
}

void watchers_on_event(struct engine *engine, struct span point, uint32_t event, bool is_old)
{
    if (!is_old) {
        hand_out(engine, point, event, true);
    }
}