/* The panels that are lists of texts: alarms, overrides, what happens next and what has. */
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "console/context.h"
#include "console/overview/device_panel.h"
#include "console/overview/panel.h"
#include "console/views/detail.h"
#include "console/views/journal_view.h"
#include "console/views/wording.h"
#include "model/json.h"

#include <string.h>

enum {
    USUAL_LINES = 3,
    MAX_ROWS = 40,
    SOURCE_ROOM = 50, /* columns, from which what is due names its source too */
};

static void draw_table(struct panel *panel)
{
    struct area area = panel->inside;

    area.width += panel->margin;
    table_draw(&panel->table, panel->console->canvas, area);
}

static void need_table(struct panel *panel, int least)
{
    const int height = table_height(&panel->table, panel->inside.width + panel->margin);

    panel->needs[NEED_LEAST] = box_clamp(least, 0, height);
    panel->needs[NEED_USUAL] = box_clamp(USUAL_LINES, 0, height);
    panel->needs[NEED_MOST] = height;
}

/* The panel of devices already has the reason of the chosen one. */
static void add_alarm(struct table *table, const struct alarm *alarm, const struct device *chosen)
{
    const char *whole = text_or_empty(alarm->text);
    const bool is_said = alarm->active && chosen != NULL && chosen->state != DEVICE_ONLINE &&
                         text_equal(chosen->name, alarm->subject);
    char *text = text_format("%s %s%.*s", wording_of_time(alarm->since_ms).text,
                             !alarm->active        ? "(over) "
                             : alarm->acknowledged ? "(acknowledged) "
                                                   : "",
                             (int)strcspn(whole, is_said ? ":" : ""), whole);
    struct table_row *row = table_add_pair(table, " ", text);

    row->glyph = GLYPH_ALARM;
    row->style = alarm->active ? STYLE_ERROR : STYLE_WARNING;
    free(text);
}

static void measure_alarms(struct panel *panel)
{
    const struct site *site = panel->console->site;

    for (size_t i = 0; i < site->alarm_count && i < MAX_ROWS; i++) {
        add_alarm(&panel->table, &site->alarms[site->alarm_count - 1 - i],
                  device_list_chosen(panel->devices, site));
    }
    need_table(panel, USUAL_LINES - 1);

    if (site->alarm_count > 0) {
        buffer_print(&panel->caption, "%zu", site->alarm_count);
        panel->caption_style = STYLE_ERROR;
    } else if (panel->console->engine_link.state == ENGINE_LINK_LIVE) {
        table_add_text(&panel->table, STYLE_MUTED, "None");
        panel->needs[NEED_SPARE] = 1;
    }
}

static void add_held(struct panel *panel, bool only_locked)
{
    const struct point_list *held = &panel->survey->held;

    for (size_t i = 0; i < held->count && panel->table.row_count < MAX_ROWS; i++) {
        const struct point_ref place = held->items[i];
        struct buffer holds = {0};

        if (point_has(&place.group->points[place.index], POINT_OVERRIDDEN | POINT_PARKED) ==
            only_locked) {
            continue;
        }

        detail_print_holds(&holds, panel->console, place);

        char *line = text_format("%s: %s", wording_of_point(place).text, buffer_text(&holds));

        table_add_text(&panel->table, only_locked ? STYLE_TEXT : STYLE_WARNING, line);
        free(line);
        buffer_free(&holds);
    }
}

/* Locks are often meant to stay, so they come last, and ask for no room on a small screen. */
static void measure_overrides(struct panel *panel)
{
    const struct desk_summary *desk = &panel->console->site->desk;

    add_held(panel, false);
    add_held(panel, true);
    need_table(panel, 1);
    if (desk->overridden + desk->parked == 0) {
        panel->needs[NEED_SPARE] = panel->needs[NEED_MOST];
        memset(panel->needs, 0, NEED_SPARE * sizeof *panel->needs);
    }
    buffer_print(&panel->caption, "%zu", panel->survey->held.total);
}

struct moment {
    int64_t time_ms;
    char *text;
};

struct moments {
    struct moment *items;
    size_t count;
};

/* Takes the text over. */
static void add_moment(struct moments *moments, int64_t time_ms, char *text)
{
    *ARRAY_APPEND(moments->items, moments->count) = (struct moment){time_ms, text};
}

static int compare_moments(const void *left, const void *right)
{
    const struct moment *one = left;
    const struct moment *other = right;

    return one->time_ms != other->time_ms ? (one->time_ms > other->time_ms ? 1 : -1)
                                          : strcmp(one->text, other->text);
}

static void add_timers(struct moments *moments, const struct panel *panel)
{
    for (size_t i = 0; i < panel->survey->timed.count; i++) {
        const struct point_ref place = panel->survey->timed.items[i];
        const struct point *point = &place.group->points[place.index];
        const struct point_details *details = point_read_details(point);

        if (details->timer_ends_ms > clock_wall_ms()) {
            add_moment(moments, details->timer_ends_ms,
                       text_format("%s: timer ends", wording_of_point(place).text));
        }
        if (point_has(point, POINT_OVERRIDDEN) && details->override_ends_ms != 0) {
            add_moment(moments, details->override_ends_ms,
                       text_format("%s: override ends", wording_of_point(place).text));
        }
    }
}

static void add_automation(struct moments *moments, const struct panel *panel)
{
    struct console *console = panel->console;

    query_keep_fresh(console, &console->rule_list, "rule list");
    for (size_t i = 0; i < json_array_size(console->rule_list.rows); i++) {
        const json_t *row = json_array_get(console->rule_list.rows, i);
        const json_t *next = json_object_get(row, "next");

        /* All that a button has to come is the end of a timer or an override. */
        if (!json_is_object(next) || text_equal(json_get_text(row, "kind"), "button")) {
            continue;
        }

        const struct wording line =
            wording_of_line(console->site, text_or_empty(json_get_text(next, "text")));

        add_moment(moments, json_get_integer(next, "time"),
                   panel->inside.width < SOURCE_ROOM
                       ? text_copy(line.text)
                       : text_format("%s (%s %s)", line.text,
                                     text_or_empty(json_get_text(row, "kind")),
                                     text_or_empty(json_get_text(row, "rule"))));
    }
}

static void measure_next(struct panel *panel)
{
    struct moments moments = {0};

    if (panel->console->engine_link.state != ENGINE_LINK_LIVE) {
        return;
    }

    add_timers(&moments, panel);
    if (panel->console->site->desk.rule_count > 0) {
        add_automation(&moments, panel);
    }
    if (moments.count > 0) {
        qsort(moments.items, moments.count, sizeof *moments.items, compare_moments);
    }

    for (size_t i = 0; i < moments.count; i++) {
        if (i < MAX_ROWS) {
            table_add_pair(&panel->table, wording_of_time(moments.items[i].time_ms).text,
                           moments.items[i].text);
        }
        free(moments.items[i].text);
    }
    free(moments.items);
    need_table(panel, 1);
}

/* It needs nothing: it gets the lines that are left, so an event moves no other panel. */
static void measure_events(struct panel *panel)
{
    buffer_append_text(&panel->caption, "newest first");
}

static void draw_events(struct panel *panel)
{
    const struct journal *log = &panel->console->log;
    struct area area = panel->inside;

    /* An entry starts with a space. */
    area.x--;
    area.width++;
    for (int line = 0; line < area.height && (size_t)line < log->count; line++) {
        struct pen pen = pen_at(panel->console->canvas, area, line);

        journal_view_draw_entry(&pen, journal_at(log, log->count - 1 - (size_t)line));
    }
}

const struct panel_type alarm_panel = {
    .title = "Alarms", .action = ACTION_ALARMS, .measure = measure_alarms, .draw = draw_table};
const struct panel_type override_panel = {
    .title = "Overrides and locks", .measure = measure_overrides, .draw = draw_table};
const struct panel_type next_panel = {
    .title = "Next", .action = ACTION_VIEW_AUTOMATION, .measure = measure_next, .draw = draw_table};
const struct panel_type event_panel = {.title = "Latest events",
                                       .action = ACTION_VIEW_LOG,
                                       .measure = measure_events,
                                       .draw = draw_events};
