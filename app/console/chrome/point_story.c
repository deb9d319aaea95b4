#include "console/chrome/point_story.h"

#include "base/clock.h"
#include "base/text.h"
#include "console/context.h"
#include "console/site/chart_data.h"
#include "console/views/wording.h"
#include "console/widgets/stack.h"
#include "console/widgets/table.h"
#include "language/moment.h"
#include "model/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The least fraction that every glyph set draws above its lowest step. */
#define LEAST_LIT 0.21

enum {
    DAY_MS = CLOCK_DAY_SECONDS * 1000,
    ROOMY_HEIGHT = 26, /* from which sections are set apart, and the chart is tall */
    TALL_CHART = 3,
};

enum section {
    SECTION_NOTES,
    SECTION_LAYERS,
    SECTION_NEXT,
    SECTION_NAMED_BY,
    SECTION_DAY,
    SECTION_CHANGES,
    SECTION_COUNT,
};

static const char *const titles[SECTION_COUNT] = {"Note",     "Decided by",   "Next",
                                                  "Named by", "24 hours to ", "Changes"};

static void list_notes(struct table *table, const json_t *notes)
{
    for (size_t i = 0; i < json_array_size(notes); i++) {
        table_add_text(table, STYLE_TEXT,
                       text_or_empty(json_get_text(json_array_get(notes, i), "text")));
    }
}

static void list_layers(struct table *table, const json_t *layers)
{
    for (size_t i = 0; i < json_array_size(layers); i++) {
        const json_t *layer = json_array_get(layers, i);
        const bool is_named = json_array_size(layers) > 1;
        char *text =
            text_format("%s%s%s", is_named ? text_or_empty(json_get_text(layer, "layer")) : "",
                        is_named ? ": " : "", text_or_empty(json_get_text(layer, "text")));

        table_add_text(table, json_get_boolean(layer, "decides") ? STYLE_TEXT : STYLE_MUTED, text);
        free(text);
    }
}

/* An item's text is its time, two spaces, and the rest. A change's rest ends with the command that
 * made it, which only repeats its value. */
static void list_timed(struct table *table, const struct site *site, const json_t *items)
{
    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *item = json_array_get(items, i);
        const char *rest = strstr(text_or_empty(json_get_text(item, "text")), "  ");
        const char *recorded = json_get_text(item, "time"); /* the history's times are text */
        int64_t time_ms = json_get_integer(item, "time");

        if (rest == NULL ||
            (recorded != NULL && !moment_parse(recorded, clock_wall_ms(), &time_ms))) {
            continue;
        }

        struct wording words = wording_of_line(site, rest + 2);
        char *command = strstr(words.text, ": ");

        if (command != NULL && json_object_get(item, "causes") != NULL) {
            *command = '\0';
        }
        table_add_pair(table, wording_of_time(time_ms).text, words.text);
    }
}

static const json_t *find_automation(const struct console *console, const json_t *item)
{
    for (size_t i = 0; i < json_array_size(console->rule_list.rows); i++) {
        const json_t *row = json_array_get(console->rule_list.rows, i);

        if (text_equal(json_get_text(row, "kind"), json_get_text(item, "kind")) &&
            text_equal(json_get_text(row, "rule"), json_get_text(item, "name"))) {
            return row;
        }
    }
    return NULL;
}

static void print_moment(struct buffer *out, const json_t *row, const char *name)
{
    const json_t *moment = json_object_get(row, name);

    if (json_is_object(moment)) {
        buffer_print(out, ", %s %s", name, wording_of_time(json_get_integer(moment, "time")).text);
    }
}

/* Each rule, schedule or button has a line or two. Scenes, cues and groups share the last. */
static void list_named_by(struct table *table, const struct console *console, const json_t *items)
{
    struct buffer others = {0};

    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *item = json_array_get(items, i);
        const json_t *row = find_automation(console, item);
        struct buffer text = {0};

        if (json_object_get(item, "changes") == NULL) {
            buffer_separate(&others, ", ");
            buffer_append_text(&others, text_or_empty(json_get_text(item, "text")));
            continue;
        }

        /* The rest of the text sums up its whole section, which is too long here. */
        const char *whole = text_or_empty(json_get_text(item, "text"));
        const char *end =
            strstr(whole, json_get_boolean(item, "changes") ? "changes it" : "watches it");

        buffer_append(&text, whole,
                      end != NULL ? (size_t)(end - whole) + strlen("changes it") : strlen(whole));
        if (row != NULL && !json_get_boolean(row, "enabled")) {
            buffer_append_text(&text, ", but is disabled");
        }
        print_moment(&text, row, "last");
        print_moment(&text, row, "next");
        table_add_text(table, STYLE_TEXT, buffer_text(&text));
        buffer_free(&text);
    }

    if (others.length > 0) {
        table_add_text(table, STYLE_MUTED, buffer_text(&others));
    }
    buffer_free(&others);
}

/* Each column is as high as the most in its time. One of which nothing is known is blank. */
static void draw_chart(struct canvas *canvas, struct area area, const struct chart_data *data,
                       struct span point)
{
    const struct plot_scale scale = chart_data_scale(data, point);
    const enum style style = point.group->shape.kind == BOP_KIND_LEVEL    ? STYLE_LEVEL
                             : point.group->shape.kind == BOP_KIND_SWITCH ? STYLE_ON
                                                                          : STYLE_READING;

    for (int row = 0; row < area.height; row++) {
        struct pen pen = pen_at(canvas, area, area.height - 1 - row);

        for (size_t i = 0; i < data->count; i++) {
            const double share =
                (data->columns[i].most - scale.bottom) / (scale.top - scale.bottom);
            const double fill = share * area.height - row;

            if (fill > 0) {
                pen_step(&pen, style, GLYPH_COLUMN, row == 0 ? fmax(fill, LEAST_LIT) : fill);
            } else if (row == 0 && !isnan(fill)) {
                pen_step(&pen, STYLE_RULE, GLYPH_COLUMN, 0);
            } else {
                pen_space(&pen, 1);
            }
        }
    }
}

static void read_day(struct chart_data *data, const json_t *rows, int64_t until_ms)
{
    *data = (struct chart_data){
        .since_ms = until_ms - DAY_MS, .until_ms = until_ms, .asked = json_array_size(rows)};
    for (size_t i = 0; i < data->asked; i++) {
        chart_data_add(data, json_array_get(rows, i));
    }
}

static size_t known_columns(const struct chart_data *day)
{
    size_t known = 0;

    for (size_t i = 0; i < day->count; i++) {
        known += isnan(day->columns[i].most) ? 0 : 1;
    }
    return known;
}

/* Whether a taller chart would show more. */
static bool has_shape(const struct chart_data *day, struct span point)
{
    const uint32_t kind = point.group->shape.kind;

    return known_columns(day) > 1 &&
           (kind == BOP_KIND_LEVEL || kind == BOP_KIND_SENSOR || kind == BOP_KIND_NUMBER);
}

static void list_day(struct table *table, const struct chart_data *day, struct span point)
{
    const size_t known = known_columns(day);
    struct buffer totals = {0};

    if (known > 1) {
        chart_data_describe(&totals, day, point, 0, day->count);
        buffer_append_text(&totals, known < day->count ? "; with gaps" : "");
        table_add_text(table, STYLE_MUTED, buffer_text(&totals));
    } else if (day->count > 0) {
        table_add_text(table, STYLE_MUTED, "too little is known yet");
    }
    buffer_free(&totals);
}

void point_story_draw(const struct console *console, struct area area, struct point_ref place,
                      int64_t until_ms)
{
    const json_t *why = json_array_get(console->why.rows, 0);
    const struct span point = {place.group, place.index, 1};
    const int gap = area.height >= ROOMY_HEIGHT;
    struct table tables[SECTION_COUNT] = {0};
    struct stack_part parts[SECTION_COUNT] = {0};
    struct chart_data day;

    read_day(&day, console->day_history.rows, until_ms);
    list_notes(&tables[SECTION_NOTES], json_object_get(why, "notes"));
    list_layers(&tables[SECTION_LAYERS], json_object_get(why, "layers"));
    list_timed(&tables[SECTION_NEXT], console->site, json_object_get(why, "next"));
    list_named_by(&tables[SECTION_NAMED_BY], console, json_object_get(why, "named_by"));
    list_day(&tables[SECTION_DAY], &day, point);
    list_timed(&tables[SECTION_CHANGES], console->site, json_object_get(why, "changes"));

    const int chart_height = gap > 0 && has_shape(&day, point) ? TALL_CHART : 1;

    for (size_t i = 0; i < SECTION_COUNT; i++) {
        parts[i].needs[NEED_MOST] = table_height(&tables[i], area.width + BOX_MARGIN);
        parts[i].border = gap + 1 + (i == SECTION_DAY ? chart_height : 0);
    }
    stack_share(parts, SECTION_COUNT, area.height);

    for (size_t i = 0; i < SECTION_COUNT; i++) {
        if (parts[i].height > 0) {
            struct pen heading = pen_at(console->canvas, area, gap);

            pen_print(&heading, STYLE_TITLE, "%s%s", titles[i],
                      i == SECTION_DAY ? wording_of_time(until_ms).text : "");
            view_draw_rule(&heading, "");
            area.y += parts[i].border;
            if (i == SECTION_DAY) {
                draw_chart(console->canvas,
                           (struct area){area.x, area.y - chart_height, area.width, chart_height},
                           &day, point);
            }
            table_draw(&tables[i], console->canvas,
                       (struct area){area.x, area.y, area.width + BOX_MARGIN, parts[i].height});
            area.y += parts[i].height;
        }
        table_free(&tables[i]);
    }
    chart_data_free(&day);
}
