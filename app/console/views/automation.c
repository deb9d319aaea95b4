#include "console/views/automation.h"

#include "base/clock.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/prompt.h"
#include "console/modes/text_box.h"
#include "console/notice.h"
#include "console/site/site_editor.h"
#include "console/views/automation_row.h"
#include "console/views/timeline.h"
#include "language/words.h"
#include "model/json.h"

#include <stdlib.h>

enum {
    MIN_LIST_HEIGHT = 8,
    PANE_HEIGHT = 7,
    TALL_PANE_HEIGHT = 9,
    MIN_DAY_HEIGHT = 7, /* of the timeline below the list */
    DAY_MINUTES = 24 * 60,
    MINUTE_MS = 60000,
    MAX_DAYS = 366,
    LATER_DAYS = 6,
};

struct place {
    int cursor;
    int first;
};

struct automation_view {
    struct view view;
    bool shows_timeline;
    int day; /* of the timeline, counted from today */
    struct place rules;
    struct place changes;
    char *subject; /* the source of the row under the cursor, which it keeps when rows move */
    struct area list;
    struct automation_columns columns;
    struct query later_days;
};

static struct automation_view *automation_of(struct view *view)
{
    return (struct automation_view *)view;
}

static const json_t *rows_of(const struct automation_view *self)
{
    return self->shows_timeline ? self->view.console->agenda.rows
                                : self->view.console->rule_list.rows;
}

static struct place *place_of(struct automation_view *self)
{
    return self->shows_timeline ? &self->changes : &self->rules;
}

/* Its position among the rows of `rule list`, or -1. The source may lack its kind. */
static int find_source(const struct console *console, const char *source)
{
    int found = -1;

    for (size_t i = 0; found < 0 && i < json_array_size(console->rule_list.rows); i++) {
        const json_t *row = json_array_get(console->rule_list.rows, i);
        char *own = automation_row_source(row);

        found =
            text_equal(own, source) || text_equal(json_get_text(row, "rule"), source) ? (int)i : -1;
        free(own);
    }
    return found;
}

static void put_cursor(struct automation_view *self, int line)
{
    const int count = (int)json_array_size(rows_of(self));

    place_of(self)->cursor = box_clamp(line, 0, count > 0 ? count - 1 : 0);
    if (!self->shows_timeline && count > 0) {
        free(self->subject);
        self->subject =
            automation_row_source(json_array_get(rows_of(self), (size_t)self->rules.cursor));
    }
}

/* The row that keys act on: on the timeline, that of the change under the cursor. NULL for none. */
static const json_t *chosen_row(struct automation_view *self)
{
    const struct console *console = self->view.console;
    const json_t *change = json_array_get(console->agenda.rows, (size_t)self->changes.cursor);
    const int found = find_source(console, self->shows_timeline ? json_get_text(change, "source")
                                                                : self->subject);

    return found >= 0 && console->engine_link.state == ENGINE_LINK_LIVE
               ? json_array_get(console->rule_list.rows, (size_t)found)
               : NULL;
}

/* --- Drawing --- */

/* The minute of a day, counted from today, up to which it is past. */
static int past_minute(int day)
{
    return (int)(clock_local_minute(clock_wall_ms()) % DAY_MINUTES) - day * DAY_MINUTES;
}

/* Days go by way of noon, so that one of 23 or 25 hours is neither skipped nor repeated. */
static int64_t noon_of(int day)
{
    return clock_wall_ms() + (int64_t)(DAY_MINUTES / 2 - past_minute(day)) * MINUTE_MS;
}

static void draw_heading(struct canvas *canvas, struct area line, const char *title,
                         const char *caption)
{
    struct pen pen = pen_at(canvas, line, 0);

    pen_take_last(&pen, 1);
    pen_print(&pen, STYLE_TITLE, " %s", title);
    view_draw_rule(&pen, caption);
}

static void draw_rows(struct automation_view *self, struct area list)
{
    const struct console *console = self->view.console;
    const int count = (int)json_array_size(rows_of(self));
    struct place *place = place_of(self);

    self->list = list;
    place->first = box_scroll_to(place->first, place->cursor, list.height, count);
    for (int line = place->first; line < count && line - place->first < list.height; line++) {
        const json_t *row = json_array_get(rows_of(self), (size_t)line);
        struct pen pen = pen_at(console->canvas, list, line - place->first);

        pen.cover = line == place->cursor ? STYLE_CURSOR : STYLE_TEXT;
        pen_take_last(&pen, 1);
        if (self->shows_timeline) {
            timeline_draw_change(console, pen, row, past_minute(self->day));
        } else {
            automation_row_draw(pen, &self->columns, row);
        }
    }
    box_scrollbar(console->canvas, list, place->first, count);
}

static void draw_pane(struct automation_view *self, struct area pane)
{
    const struct console *console = self->view.console;
    const json_t *row = chosen_row(self);

    if (row == NULL || pane.height < 2) {
        return;
    }

    char *source = automation_row_source(row);
    struct table table = {0};

    draw_heading(console->canvas, area_take_lines(&pane, 1), source,
                 text_or_empty(json_get_text(row, "state")));
    automation_row_list(console, &table, row);
    table_draw(&table, console->canvas,
               (struct area){pane.x + 1, pane.y, pane.width - 1, pane.height});
    table_free(&table);
    free(source);
}

/* Takes the lines of a day's heading and strips from the area. False when the day has no changes.
 */
static bool draw_day(struct automation_view *self, struct area *area, int day)
{
    struct console *console = self->view.console;
    const json_t *row = chosen_row(self);
    char *chosen = row != NULL ? automation_row_source(row) : NULL;
    const int64_t noon_ms = noon_of(day);
    char *line = text_format("agenda --from %s --days 1", clock_format_local(noon_ms, "%F").text);

    query_keep_fresh(console, &console->agenda, line);
    draw_heading(console->canvas, area_take_lines(area, 1),
                 clock_format_local(noon_ms, "%A %d %B %Y").text, day == 0 ? "today" : "");
    area_take_lines(area, timeline_draw_strips(console->canvas, *area, console->agenda.rows,
                                               past_minute(day), chosen));
    free(line);
    free(chosen);

    if (console->agenda.refusal != NULL) {
        view_draw_empty(console->canvas, *area, "No timeline", console->agenda.refusal);
    } else if (console->agenda.rows != NULL && json_array_size(console->agenda.rows) == 0) {
        view_draw_empty(
            console->canvas, *area, "Nothing changes on this day",
            self->shows_timeline
                ? "Schedules and timed rules show here. Left and Right go to other days."
                : "Schedules and timed rules show here.");
    }
    return json_array_size(console->agenda.rows) > 0;
}

/* The strips of as many days from this one as there is room for. */
static void draw_later_days(struct automation_view *self, struct area area, int first)
{
    struct console *console = self->view.console;

    if (area.height < MIN_DAY_HEIGHT) {
        return;
    }

    char *line = text_format("agenda --from %s --days %d",
                             clock_format_local(noon_of(first), "%F").text, LATER_DAYS);

    query_keep_fresh(console, &self->later_days, line);
    free(line);
    for (int day = first; day < first + LATER_DAYS && area.height >= MIN_DAY_HEIGHT; day++) {
        json_t *changes =
            timeline_changes_on(self->later_days.rows, clock_format_local(noon_of(day), "%F").text);

        if (json_array_size(changes) > 0) {
            draw_heading(console->canvas, area_take_lines(&area, 1),
                         clock_format_local(noon_of(day), "%A %d %B").text, "");
            area_take_lines(&area, timeline_draw_strips(console->canvas, area, changes,
                                                        past_minute(day), NULL));
        }
        json_decref(changes);
    }
}

/* With as many of the day's changes as fit, and of those the ones still to come. */
static void draw_today(struct automation_view *self, struct area area)
{
    if (!draw_day(self, &area, 0)) {
        return;
    }

    const struct console *console = self->view.console;
    const json_t *changes = console->agenda.rows;
    const int count = (int)json_array_size(changes);
    int first = 0;

    while (count - first > area.height &&
           timeline_minute_of(json_array_get(changes, (size_t)first)) < past_minute(0)) {
        first++;
    }
    for (int i = first; i < count && i - first < area.height; i++) {
        timeline_draw_change(console, pen_at(console->canvas, area, i - first),
                             json_array_get(changes, (size_t)i), past_minute(0));
    }

    area_take_lines(&area, count - first + 1);
    draw_later_days(self, area, 1);
}

/* Lines that the list does not need go to the pane, and then to today's timeline. */
static void draw_rules(struct automation_view *self, struct area area)
{
    const struct console *console = self->view.console;
    const int count = (int)json_array_size(console->rule_list.rows);
    const int found = find_source(console, self->subject);
    const int pane_height = area.height < MIN_LIST_HEIGHT + PANE_HEIGHT
                                ? 0
                                : box_clamp(area.height / 4, PANE_HEIGHT, TALL_PANE_HEIGHT);

    if (count == 0) {
        view_draw_empty(console->canvas, area, "Nothing acts by itself yet",
                        "Add a [schedule], [rule] or [follow] with e, or bind a button with b.");
        return;
    }

    put_cursor(self, found >= 0 ? found : self->rules.cursor);
    self->columns = automation_row_measure(console->rule_list.rows, area.width);
    automation_row_draw_heads(pen_at(console->canvas, area_take_lines(&area, 1), 0),
                              &self->columns);
    draw_rows(self, area_take_lines(&area, box_clamp(count + 1, 0, area.height - pane_height)));

    if (area.height < pane_height + MIN_DAY_HEIGHT) {
        draw_pane(self, area);
    } else {
        draw_pane(self, area_take_lines(&area, pane_height));
        draw_today(self, area);
    }
}

static void draw_timeline(struct automation_view *self, struct area area)
{
    if (draw_day(self, &area, self->day)) {
        const int count = (int)json_array_size(self->view.console->agenda.rows);
        const int pane_height = area.height < MIN_LIST_HEIGHT + PANE_HEIGHT ? 0 : PANE_HEIGHT;

        put_cursor(self, self->changes.cursor);
        draw_rows(self, area_take_lines(&area, box_clamp(count + 1, 0, area.height - pane_height)));
        if (area.height < PANE_HEIGHT + MIN_DAY_HEIGHT) {
            draw_pane(self, area);
        } else {
            draw_pane(self, area_take_lines(&area, PANE_HEIGHT));
            draw_later_days(self, area, self->day + 1);
        }
    }
}

/* A `for` or a wait can run out with no news from the engine. */
static void await_next_actions(struct console *console)
{
    const int64_t now_ms = clock_wall_ms();

    for (size_t i = 0; i < json_array_size(console->rule_list.rows); i++) {
        const json_t *next = json_object_get(json_array_get(console->rule_list.rows, i), "next");
        const int64_t left_ms = json_get_integer(next, "time") - now_ms;

        if (left_ms > 0 && left_ms < MINUTE_MS) {
            canvas_expire_in(console->canvas, left_ms);
        } else if (left_ms <= 0 && left_ms > -MINUTE_MS) {
            console->news_count++;
        }
    }
}

static void draw(struct view *view, struct area area)
{
    struct console *console = view->console;

    if (console->engine_link.state == ENGINE_LINK_LOST) {
        view_draw_empty(console->canvas, area, "No engine", "Automation runs in the engine.");
        return;
    }

    await_next_actions(console);
    query_keep_fresh(console, &console->rule_list, "rule list");
    if (automation_of(view)->shows_timeline) {
        draw_timeline(automation_of(view), area);
    } else if (console->rule_list.rows != NULL) {
        draw_rules(automation_of(view), area);
    }
}

static void describe(struct view *view, struct pen *pen)
{
    const json_t *row = chosen_row(automation_of(view));

    if (row == NULL) {
        return;
    }

    if (json_get_integer(row, "line") > 0) {
        pen_print(pen, STYLE_KEY, "line %u  ", json_get_u32(row, "line"));
    }
    pen_print(pen, STYLE_TITLE, "%s  ", text_or_empty(json_get_text(row, "state")));
    pen_text(pen, STYLE_TEXT, text_or_empty(json_get_text(row, "summary")));
}

static void hint(struct view *view, struct buffer *hints)
{
    struct automation_view *self = automation_of(view);
    const struct keymap *keymap = &view->console->preferences.keymap;
    const json_t *row = chosen_row(self);

    keymap_hint(hints, keymap, ACTION_TIMELINE, self->shows_timeline ? "list" : "timeline");
    if (self->shows_timeline) {
        keymap_hint(hints, keymap, ACTION_RIGHT, "next day");
    }
    if (row != NULL && view->console->engine_link.may_operate) {
        keymap_hint(hints, keymap, ACTION_RUN_RULE, "run");
        keymap_hint(hints, keymap, ACTION_DISABLE_RULE,
                    json_get_boolean(row, "enabled") ? "disable" : "enable");
        keymap_hint(hints, keymap, ACTION_EDIT_RULE, "edit");
    }
    keymap_hint(hints, keymap, ACTION_BIND, "bind");
    keymap_hint(hints, keymap, ACTION_OPEN, "details");
}

/* --- Keys --- */

static void send_for(struct console *console, const char *verb, const json_t *row)
{
    struct buffer line = {0};

    buffer_append_text(&line, verb);
    words_append(&line, text_or_empty(json_get_text(row, "rule")));
    sent_lines_send_typed(console, buffer_text(&line));
    buffer_free(&line);
}

static void fill_details(const struct console *console, struct table *table, const char *source)
{
    const json_t *row =
        json_array_get(console->rule_list.rows, (size_t)find_source(console, source));

    if (row == NULL) {
        table_add_text(table, STYLE_WARNING, "It is no longer here.");
        return;
    }
    table_add_pair(table, "state", json_get_text(row, "state"));
    automation_row_list(console, table, row);
}

static void open_details(struct console *console, const json_t *row)
{
    char *source = automation_row_source(row);

    text_box_open_live(console, source, fill_details);
    free(source);
}

/* A stored binding is in no file. */
static void edit(struct console *console, const json_t *row)
{
    if (!text_equal(json_get_text(row, "kind"), "button") || json_get_integer(row, "line") > 0) {
        site_editor_run(console, json_get_u32(row, "line"));
        return;
    }

    char *line = text_format("bind %s %s", text_or_empty(json_get_text(row, "rule")),
                             text_or_empty(json_get_text(row, "summary")));

    prompt_open(console, line);
    free(line);
}

static bool act_on_row(struct console *console, const json_t *row, enum action action)
{
    if (action == ACTION_EDIT_RULE) {
        edit(console, row);
    } else if (row != NULL && action == ACTION_RUN_RULE) {
        send_for(console, "rule run", row);
    } else if (row != NULL && action == ACTION_DISABLE_RULE) {
        send_for(console, json_get_boolean(row, "enabled") ? "rule disable" : "rule enable", row);
    } else if (row != NULL && action == ACTION_OPEN) {
        open_details(console, row);
    } else {
        return false;
    }
    return true;
}

static void move_to_kind(struct automation_view *self, int step)
{
    const json_t *rows = rows_of(self);
    const char *kind = json_get_text(json_array_get(rows, (size_t)place_of(self)->cursor), "kind");
    int line = place_of(self)->cursor;

    while (line >= 0 && line < (int)json_array_size(rows) &&
           text_equal(json_get_text(json_array_get(rows, (size_t)line), "kind"), kind)) {
        line += step;
    }
    put_cursor(self, line);
}

static bool act(struct view *view, enum action action)
{
    struct automation_view *self = automation_of(view);
    const int distance = view_distance(action, self->list.height);

    if (action == ACTION_TIMELINE || (action == ACTION_BACK && self->shows_timeline)) {
        self->shows_timeline = !self->shows_timeline;
        self->day = 0;
    } else if (self->shows_timeline && (action == ACTION_LEFT || action == ACTION_RIGHT)) {
        self->day = box_clamp(self->day + (action == ACTION_RIGHT ? 1 : -1), -MAX_DAYS, MAX_DAYS);
    } else if (action == ACTION_NEXT_SECTION || action == ACTION_PREVIOUS_SECTION) {
        move_to_kind(self, action == ACTION_NEXT_SECTION ? 1 : -1);
    } else if (distance != 0) {
        put_cursor(self, place_of(self)->cursor + distance);
    } else {
        return act_on_row(view->console, chosen_row(self), action);
    }
    return true;
}

static bool click(struct view *view, int x, int y)
{
    struct automation_view *self = automation_of(view);
    const int line = place_of(self)->first + y - self->list.y;
    const bool again = line == place_of(self)->cursor;

    if (!area_has(self->list, x, y)) {
        return false;
    }

    put_cursor(self, line);
    return again;
}

static void clear(struct view *view)
{
    query_free(&automation_of(view)->later_days);
    free(automation_of(view)->subject);
}

bool automation_view_go_to(struct view *view, const char *name)
{
    const struct desk_summary *desk = &view->console->site->desk;

    for (size_t i = 0; i < desk->rule_count; i++) {
        if (text_equal(desk->rules[i].name, name)) {
            /* The rows may be from before the rule was added. */
            query_free(&view->console->rule_list);
            automation_of(view)->shows_timeline = false;
            text_replace(&automation_of(view)->subject, name);
            return true;
        }
    }
    return false;
}

struct view *automation_view_new(struct console *console)
{
    static const struct view_type type = {
        SCOPE_AUTOMATION, draw, describe, hint, act, click, clear};

    return view_new(sizeof(struct automation_view), &type, console, "Automation");
}
