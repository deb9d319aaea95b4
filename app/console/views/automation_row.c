#include "console/views/automation_row.h"

#include "base/clock.h"
#include "base/text.h"
#include "console/context.h"
#include "model/json.h"

#include <stdlib.h>

enum {
    KIND_WIDTH = 10,
    NAME_WIDTH = 21,
    STATE_WIDTH = 18,
    CONDITIONS_WIDTH = 5,
    TIME_WIDTH = 11,
    WIDE_MOMENT_WIDTH = 34,
    WIDE_ROOM = 100, /* beyond the columns that every screen has */
    WEEK_MS = 6 * 24 * 3600 * 1000,
};

char *automation_row_source(const json_t *row)
{
    return text_format("%s %s", text_or_empty(json_get_text(row, "kind")),
                       text_or_empty(json_get_text(row, "rule")));
}

/* "22:00", "Mon 22:00" or "03 Jan". The caller frees it. */
static char *format_moment(const json_t *moment, bool with_text)
{
    const int64_t time_ms = json_get_integer(moment, "time");
    const int64_t now_ms = clock_wall_ms();
    const bool is_today =
        text_equal(clock_format_local(time_ms, "%F").text, clock_format_local(now_ms, "%F").text);
    const char *format = is_today                            ? "%H:%M"
                         : llabs(time_ms - now_ms) < WEEK_MS ? "%a %H:%M"
                                                             : "%d %b";

    if (!json_is_object(moment)) {
        return text_copy("");
    }
    return text_format("%s %s", clock_format_local(time_ms, format).text,
                       with_text ? text_or_empty(json_get_text(moment, "text")) : "");
}

static void draw_conditions(struct pen pen, const json_t *conditions)
{
    for (size_t i = 0; i < json_array_size(conditions) && pen_room(&pen) > 1; i++) {
        const json_t *holds = json_object_get(json_array_get(conditions, i), "holds");

        pen_glyph(&pen,
                  json_is_true(holds)    ? STYLE_GOOD
                  : json_is_false(holds) ? STYLE_OFF
                                         : STYLE_WARNING,
                  json_is_true(holds)    ? GLYPH_ON
                  : json_is_false(holds) ? GLYPH_OFF
                                         : GLYPH_UNKNOWN);
    }
}

static void draw_column(struct pen *pen, enum style style, const char *text, int width)
{
    pen_field(pen, style, text_or_empty(text), width - 1);
    pen_space(pen, 1);
}

void automation_row_draw(struct pen pen, const json_t *row)
{
    const bool is_head = row == NULL;
    const bool is_live = !is_head && json_get_boolean(row, "enabled");
    const enum style plain = is_live ? STYLE_TEXT : STYLE_MUTED;
    struct pen ground = pen;

    pen_clear(&ground, STYLE_TEXT);
    pen_space(&pen, 1);
    draw_column(&pen, STYLE_MUTED, is_head ? "Kind" : json_get_text(row, "kind"), KIND_WIDTH - 1);
    draw_column(&pen, is_live ? STYLE_TITLE : STYLE_MUTED,
                is_head ? "Name" : json_get_text(row, "rule"), NAME_WIDTH);
    draw_column(&pen, is_head || is_live ? plain : STYLE_WARNING,
                is_head ? "State" : json_get_text(row, "state"), STATE_WIDTH);

    struct pen conditions = pen_take(&pen, CONDITIONS_WIDTH);
    const bool is_wide = pen_room(&pen) >= WIDE_ROOM;
    char *last = format_moment(json_object_get(row, "last"), is_wide);
    char *next = format_moment(json_object_get(row, "next"), true);

    pen_text(&conditions, STYLE_MUTED, is_head ? "If" : "");
    draw_conditions(conditions, json_object_get(row, "conditions"));
    draw_column(&pen, STYLE_MUTED, is_head ? "Last" : last,
                is_wide ? WIDE_MOMENT_WIDTH : TIME_WIDTH);
    draw_column(&pen, plain, is_head ? "Next" : next,
                is_wide ? WIDE_MOMENT_WIDTH : pen_room(&pen) + 1);
    pen_text(&pen, STYLE_MUTED,
             !is_wide  ? ""
             : is_head ? "Summary"
                       : text_or_empty(json_get_text(row, "summary")));

    free(next);
    free(last);
}

static void list_condition(struct table *table, const json_t *condition, const char *indent)
{
    const json_t *holds = json_object_get(condition, "holds");
    char *text = text_format("%s%s", indent, text_or_empty(json_get_text(condition, "text")));
    struct table_row *row = table_add_pair(table,
                                           json_is_true(holds)    ? "holds"
                                           : json_is_false(holds) ? "fails"
                                                                  : "unknown",
                                           text);

    if (row != NULL) {
        row->first_style = json_is_true(holds) ? STYLE_GOOD : STYLE_WARNING;
    }
    free(text);
}

/* With the label of an address that is one point. */
static void list_texts(const struct console *console, struct table *table, const char *name,
                       const json_t *texts, bool are_addresses)
{
    for (size_t i = 0; i < json_array_size(texts); i++) {
        const char *text = text_or_empty(json_string_value(json_array_get(texts, i)));
        struct span point;
        const char *label = are_addresses && address_resolve_one(console->site, text, &point, NULL)
                                ? point_label(&point.group->points[point.first])
                                : NULL;
        char *line = text_format(label != NULL ? "%s (%s)" : "%s%s", text, text_or_empty(label));

        table_add_pair(table, name, line);
        free(line);
    }
}

static void list_moment(struct table *table, const json_t *row, const char *name)
{
    char *text = format_moment(json_object_get(row, name), true);

    table_add_pair(table, name, text);
    free(text);
}

void automation_row_list(const struct console *console, struct table *table, const json_t *row)
{
    const json_t *conditions = json_object_get(row, "conditions");

    for (size_t i = 0; i < json_array_size(conditions); i++) {
        const json_t *terms = json_object_get(json_array_get(conditions, i), "terms");

        list_condition(table, json_array_get(conditions, i), "");
        for (size_t term = 0; term < json_array_size(terms); term++) {
            list_condition(table, json_array_get(terms, term), "- ");
        }
    }

    list_moment(table, row, "last");
    list_moment(table, row, "next");
    list_texts(console, table, "does", json_object_get(row, "do"), false);
    list_texts(console, table, "changes", json_object_get(row, "targets"), true);
    list_texts(console, table, "watches", json_object_get(row, "sources"), true);
}
