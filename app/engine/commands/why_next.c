#include "engine/commands/why.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "engine/automation/row.h"
#include "engine/devices/locks.h"
#include "engine/output/owed.h"
#include "engine/output/tracks.h"
#include "engine/show/cue_run.h"
#include "language/command.h"
#include "loop/timer.h"
#include "model/json.h"
#include "model/value.h"

#include <stdlib.h>

struct outlook {
    const struct engine *engine;
    struct span at;
    json_t *items;

    /* When its lock and its override end: 0 when it has none, and INT64_MAX for no end. */
    int64_t lock_ends_ms;
    int64_t override_ends_ms;
};

/* Takes `what` over. `obstacle` names the layer that will hold it back, or is NULL. */
static void add_item(struct outlook *outlook, int64_t wall_ms, const char *source, char *what,
                     const char *obstacle)
{
    const bool is_overdue = wall_ms < clock_wall_ms();
    struct buffer text = {0};
    size_t position = 0;

    buffer_print(&text, "%s%s  %s: %s", is_overdue ? "due since " : "",
                 clock_format_local(wall_ms, WHY_TIME_FORMAT).text, source, what);
    if (obstacle != NULL) {
        buffer_print(&text, " (held back by the %s)", obstacle);
    }

    while (position < json_array_size(outlook->items) &&
           json_get_integer(json_array_get(outlook->items, position), "time") <= wall_ms) {
        position++;
    }

    json_array_insert_new(outlook->items, position,
                          json_pack("{s:I, s:o, s:o, s:s*, s:o}", "time", (json_int_t)wall_ms,
                                    "source", json_text(source), "action", json_text(what),
                                    "held_back_by", obstacle, "text",
                                    json_text(buffer_text(&text))));
    buffer_free(&text);
    free(what);
}

/* Adds something that has to pass the point's lock and override. */
static void add_change(struct outlook *outlook, int64_t wall_ms, const char *source, char *what)
{
    const char *obstacle = wall_ms < outlook->override_ends_ms ? "override"
                           : wall_ms < outlook->lock_ends_ms   ? "lock"
                                                               : NULL;

    add_item(outlook, wall_ms, source, what, obstacle);
}

static char *describe(const struct outlook *outlook, const char *lead, double value)
{
    const struct group *group = outlook->at.group;
    const char *unit = group_unit_of(group, outlook->at.first);

    return text_format("%s%s", lead, value_describe(&group->shape, unit, value).text);
}

static int64_t wall_ms_of(int64_t steady_ms)
{
    return clock_wall_ms() + steady_ms - owed_now_ms();
}

/* False when nothing is owed to the point. */
static bool add_offs(struct outlook *outlook)
{
    const size_t before = json_array_size(outlook->items);

    OWED_EACH (entry, outlook->engine, OWED_OFF) {
        if (selection_has(owed_points(entry), outlook->at.group, outlook->at.first)) {
            add_change(outlook, wall_ms_of(entry->due_ms), entry->source,
                       describe(outlook, "", entry->off.value));
        }
    }
    return json_array_size(outlook->items) > before;
}

static void add_lines(struct outlook *outlook, const struct owed *entry)
{
    int64_t due_ms = entry->due_ms;

    for (size_t i = 0; i < entry->run.lines.count; i++) {
        const char *line = entry->run.lines.items[i];
        struct command command;

        if (command_parse(outlook->engine->site, line, NULL, &command, NULL)) {
            due_ms += command.verb == VERB_WAIT ? (int64_t)timer_ms_of_seconds(command.number) : 0;
            if (selection_has(&command.points, outlook->at.group, outlook->at.first)) {
                add_change(outlook, wall_ms_of(due_ms), entry->source, text_copy(line));
            }
        }
        command_free(&command);
    }
}

/* While a rule waits, its row's `next` is its next line, which may concern another point. */
static bool is_waiting(const struct engine *engine, const struct automation *automation)
{
    OWED_EACH (entry, engine, OWED_LINES) {
        if (text_equal(entry->source, automation->source)) {
            return true;
        }
    }
    return false;
}

static void add_automation(struct outlook *outlook, const struct automation *automation)
{
    if ((automation->kind->names(automation, outlook->at) & AUTOMATION_CHANGES) == 0 ||
        is_waiting(outlook->engine, automation)) {
        return;
    }

    json_t *row = automation_row(automation);
    const json_t *next = json_object_get(row, "next");

    if (json_is_object(next)) {
        add_change(outlook, json_get_integer(next, "time"), automation->source,
                   text_required_copy(json_get_text(next, "text")));
    }
    json_decref(row);
}

static void add_cues(struct outlook *outlook)
{
    for (const struct player *player = list_first(&outlook->engine->players); player != NULL;
         player = list_next(&player->in_engine)) {
        struct cue_forecast forecast;

        if (cue_run_foresee(player, outlook->at, &forecast)) {
            char *source = text_format("cue %s/%s", player->list, number_format(forecast.cue).text);

            add_change(outlook, wall_ms_of((int64_t)forecast.due_ms), source,
                       describe(outlook, "", forecast.value));
            free(source);
        }
    }
}

static void add_ends_of_holds(struct outlook *outlook, const struct point *present)
{
    if (point_has(present, POINT_LOCKED)) {
        const int64_t ends_ms = locks_end_of(outlook->engine, outlook->at);

        outlook->lock_ends_ms = ends_ms != 0 ? ends_ms : INT64_MAX;
        if (ends_ms != 0) {
            add_item(outlook, ends_ms, "lock", text_copy("ends"), NULL);
        }
    }

    if (point_has(present, POINT_OVERRIDDEN)) {
        const int64_t ends_ms = point_read_details(present)->override_ends_ms;

        outlook->override_ends_ms = ends_ms != 0 ? ends_ms : INT64_MAX;
        if (ends_ms != 0) {
            add_change(outlook, ends_ms, "override",
                       describe(outlook, "ends; the point returns to its wanted value, now ",
                                present->wanted));
        }
    }
}

json_t *why_next(const struct engine *engine, struct span point)
{
    const struct point *present = &point.group->points[point.first];
    const struct point_details *details = point_read_details(present);
    const struct track *track = tracks_find(point.group, point.first);
    struct outlook outlook = {.engine = engine, .at = point, .items = json_array()};

    add_ends_of_holds(&outlook, present);
    if (!add_offs(&outlook) && details->timer_ends_ms > clock_wall_ms()) {
        add_item(&outlook, details->timer_ends_ms, "the device", text_copy("its timer ends"), NULL);
    }
    if (track != NULL && track->fade->motion.paused_us == 0) {
        add_item(&outlook, wall_ms_of((int64_t)(motion_end_us(&track->fade->motion) / 1000)),
                 "fade", describe(&outlook, "ends at ", present->wanted), NULL);
    }

    add_cues(&outlook);
    OWED_EACH (entry, engine, OWED_LINES) {
        add_lines(&outlook, entry);
    }
    for (size_t i = 0; i < engine->automations->count; i++) {
        add_automation(&outlook, engine->automations->items[i]);
    }
    return outlook.items;
}
