#include "console/views/automation_row.h"

#include "base/text.h"
#include "console/context.h"
#include "console/views/wording.h"
#include "model/json.h"

#include <stdlib.h>
#include <string.h>

enum {
    KIND_WIDTH = 8,
    MAX_NAME_WIDTH = 28,
    MAX_STATE_WIDTH = 26,
    MAX_CONDITIONS_WIDTH = 4,
    MAX_MOMENT_WIDTH = 36,
    ROOMY_WIDTH = 100, /* from here on, the columns stand further apart */
    WIDE_WIDTH = 170,  /* from here on, they say what the last and the next action are */
};

char *automation_row_source(const json_t *row)
{
    return text_format("%s %s", text_or_empty(json_get_text(row, "kind")),
                       text_or_empty(json_get_text(row, "rule")));
}

/* The caller frees it. */
static char *format_moment(const json_t *moment, bool with_text)
{
    if (!json_is_object(moment)) {
        return text_copy("");
    }
    return text_format("%s%s%s", wording_of_time(json_get_integer(moment, "time")).text,
                       with_text ? " " : "",
                       with_text ? text_or_empty(json_get_text(moment, "text")) : "");
}

static void draw_conditions(struct pen pen, const json_t *conditions)
{
    for (size_t i = 0; i < json_array_size(conditions); i++) {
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

static void widen(int *width, const char *text, int most)
{
    *width = box_clamp((int)text_width(text_or_empty(text)), *width, most);
}

struct automation_columns automation_row_measure(const json_t *rows, int width)
{
    struct automation_columns columns = {.name = (int)strlen("NAME"),
                                         .state = (int)strlen("STATE"),
                                         .conditions = (int)strlen("IF"),
                                         .last = (int)strlen("LAST"),
                                         .next = (int)strlen("NEXT"),
                                         .gap = width >= ROOMY_WIDTH ? 2 : 1,
                                         .is_wide = width >= WIDE_WIDTH};

    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        char *last = format_moment(json_object_get(row, "last"), columns.is_wide);
        char *next = format_moment(json_object_get(row, "next"), columns.is_wide);

        widen(&columns.name, json_get_text(row, "rule"), box_clamp(width / 4, 0, MAX_NAME_WIDTH));
        widen(&columns.state, json_get_text(row, "state"),
              box_clamp(width / 5, 0, MAX_STATE_WIDTH));
        widen(&columns.last, last, MAX_MOMENT_WIDTH);
        widen(&columns.next, next, MAX_MOMENT_WIDTH);
        columns.conditions = box_clamp((int)json_array_size(json_object_get(row, "conditions")),
                                       columns.conditions, MAX_CONDITIONS_WIDTH);
        free(next);
        free(last);
    }
    return columns;
}

static void draw_column(struct pen *pen, const struct automation_columns *columns, int width,
                        enum style style, const char *text)
{
    pen_field(pen, style, text_or_empty(text), width);
    pen_space(pen, columns->gap);
}

void automation_row_draw_heads(struct pen pen, const struct automation_columns *columns)
{
    pen_space(&pen, 1);
    draw_column(&pen, columns, KIND_WIDTH, STYLE_MUTED, "KIND");
    draw_column(&pen, columns, columns->name, STYLE_MUTED, "NAME");
    draw_column(&pen, columns, columns->state, STYLE_MUTED, "STATE");
    draw_column(&pen, columns, columns->conditions, STYLE_MUTED, "IF");
    draw_column(&pen, columns, columns->last, STYLE_MUTED, "LAST");
    draw_column(&pen, columns, columns->next, STYLE_MUTED, "NEXT");
    pen_text(&pen, STYLE_MUTED, "SUMMARY");
}

/* A state such as "on", "3 on" or "holding on" has the colour of a load that is on. */
static enum style style_of_state(const json_t *row)
{
    const char *state = text_or_empty(json_get_text(row, "state"));
    const char *space = strrchr(state, ' ');

    if (!json_get_boolean(row, "enabled")) {
        return STYLE_WARNING;
    }
    return text_equal(space != NULL ? space + 1 : state, "on") ? STYLE_ON : STYLE_TEXT;
}

void automation_row_draw(struct pen pen, const struct automation_columns *columns,
                         const json_t *row)
{
    const bool is_enabled = json_get_boolean(row, "enabled");
    char *last = format_moment(json_object_get(row, "last"), columns->is_wide);
    char *next = format_moment(json_object_get(row, "next"), columns->is_wide);
    struct pen ground = pen;

    pen_clear(&ground, STYLE_TEXT);
    pen_space(&pen, 1);
    draw_column(&pen, columns, KIND_WIDTH, STYLE_MUTED, json_get_text(row, "kind"));
    draw_column(&pen, columns, columns->name, is_enabled ? STYLE_TITLE : STYLE_MUTED,
                json_get_text(row, "rule"));
    draw_column(&pen, columns, columns->state, style_of_state(row), json_get_text(row, "state"));
    draw_conditions(pen_take(&pen, columns->conditions), json_object_get(row, "conditions"));
    pen_space(&pen, columns->gap);
    draw_column(&pen, columns, columns->last, STYLE_MUTED, last);
    draw_column(&pen, columns, columns->next, is_enabled ? STYLE_KEY : STYLE_MUTED, next);
    pen_text(&pen, is_enabled ? STYLE_TEXT : STYLE_MUTED,
             text_or_empty(json_get_text(row, "summary")));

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

    table_add_pair(table, "is", json_get_text(row, "summary"));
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
