#include "console/modes/chart.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/mode.h"
#include "console/notice.h"
#include "console/site/chart_data.h"
#include "model/address.h"

enum {
    MINUTE_MS = 60000,
    USUAL_SPAN = 3,
    TEXT_LINES = 2, /* the totals above the plot, and the cursor's below it */
    MAX_PLOT_HEIGHT = 21,
    MAX_COLUMNS = 1000,
};

static const struct {
    const char *name;
    int64_t minutes;
} spans[] = {
    {"10 minutes", 10}, {"1 hour", 60},     {"6 hours", 360},   {"24 hours", 1440},
    {"7 days", 10080},  {"30 days", 43200}, {"1 year", 525600},
};

struct chart {
    struct mode mode;
    char *address;
    size_t span;
    int64_t until_ms; /* 0 for now */
    int cursor;       /* columns from the right */
    struct area columns;

    bool is_current; /* it has asked for what it should show */
    struct query query;
    struct chart_data coming;
    struct chart_data shown;
    size_t shown_span;
    char *failure;
};

static int64_t span_ms(const struct chart *chart)
{
    return spans[chart->span].minutes * MINUTE_MS;
}

static size_t cursor_column(const struct chart *chart)
{
    const int last = (int)chart->shown.count - 1;

    return (size_t)(last - box_clamp(chart->cursor, 0, last));
}

static char *history_line(const struct chart *chart, int64_t since_ms, int64_t until_ms)
{
    return text_format("history %s --since %s --until %s", chart->address,
                       clock_format_iso(since_ms).text, clock_format_iso(until_ms).text);
}

static void on_answer(struct query *query)
{
    struct chart *chart = CONTAINER_OF(query, struct chart, query);

    for (size_t i = 0; i < json_array_size(query->rows) && i < chart->coming.asked; i++) {
        chart_data_add(&chart->coming, json_array_get(query->rows, i));
    }

    text_replace(&chart->failure, query->refusal);
    if (chart->is_current) {
        chart_data_free(&chart->shown);
        chart->shown = chart->coming;
        chart->shown_span = chart->span;
        chart->coming = (struct chart_data){0};
    }
}

/* One question at a time, however fast the keys come. */
static void ask(struct chart *chart)
{
    const int64_t until_ms = chart->until_ms != 0 ? chart->until_ms : clock_wall_ms();
    char *start = history_line(chart, until_ms - span_ms(chart), until_ms);
    char *line = text_format("%s --parts %d", start, chart->columns.width);

    chart_data_free(&chart->coming);
    chart->coming = (struct chart_data){.since_ms = until_ms - span_ms(chart),
                                        .until_ms = until_ms,
                                        .asked = (size_t)chart->columns.width};
    query_free(&chart->query);
    chart->query.on_answer = on_answer;
    query_ask_once(chart->mode.console, &chart->query, line);
    chart->is_current = true;
    free(line);
    free(start);
}

/* --- Keys --- */

static void end_at(struct chart *chart, int64_t until_ms)
{
    const int64_t earliest_ms = span_ms(chart);

    chart->until_ms = until_ms >= clock_wall_ms() ? 0
                      : until_ms > earliest_ms    ? until_ms
                                                  : earliest_ms;
    chart->is_current = false;
}

static void page(struct chart *chart, int direction)
{
    const int64_t until_ms = chart->until_ms != 0 ? chart->until_ms : clock_wall_ms();

    end_at(chart, until_ms + direction * span_ms(chart) / 2);
}

/* The time under the cursor stays under it, as far as the present allows. */
static void zoom(struct chart *chart, int direction)
{
    const int64_t width = chart->columns.width > 0 ? chart->columns.width : 1;
    const int64_t now_ms = clock_wall_ms();
    const int64_t halves = chart->cursor > 0 ? 2 * chart->cursor + 1 : 0;
    const int64_t cursor_ms =
        (chart->until_ms != 0 ? chart->until_ms : now_ms) - span_ms(chart) * halves / (2 * width);

    chart->span = (size_t)box_clamp((int)chart->span - direction, 0, (int)ARRAY_COUNT(spans) - 1);
    end_at(chart, chart->until_ms == 0 && halves == 0
                      ? INT64_MAX
                      : cursor_ms + span_ms(chart) * halves / (2 * width));
    if (chart->until_ms == 0) {
        chart->cursor = (int)((now_ms - cursor_ms) * width / span_ms(chart));
    }
}

static void move_cursor(struct chart *chart, int distance)
{
    const int width = chart->columns.width;

    chart->cursor -= distance;
    if (chart->cursor >= width || (chart->cursor < 0 && chart->until_ms != 0)) {
        page(chart, distance);
        chart->cursor = width / 2;
    }
    chart->cursor = chart->cursor > 0 ? chart->cursor : 0;
}

static void send_typed(struct console *console, char *line)
{
    sent_lines_send_typed(console, line);
    free(line);
}

/* False, with the chart left open, where the column shows that nothing changed. */
static bool list_changes(const struct chart *chart)
{
    const struct chart_data *data = &chart->shown;

    if (data->count == 0) {
        return false;
    }

    const size_t column = cursor_column(chart);

    if (!(data->columns[column].most > data->columns[column].least)) {
        notice_show(chart->mode.console, STYLE_TEXT, "No change is known in that time.");
        return false;
    }

    send_typed(chart->mode.console, history_line(chart, chart_data_time(data, column),
                                                 chart_data_time(data, column + 1)));
    return true;
}

static bool on_key(struct mode *mode, const struct key *key)
{
    struct chart *chart = (struct chart *)mode;
    const enum action action =
        keymap_action(&mode->console->preferences.keymap, key->code, SCOPE_POINTS);

    if (key->code == KEYCODE_CLICK && area_has(chart->columns, key->x, key->y)) {
        chart->cursor = chart->columns.x + chart->columns.width - 1 - key->x;
    }

    switch (action) {
    case ACTION_LEFT:
    case ACTION_RIGHT:
        move_cursor(chart, action == ACTION_LEFT ? -1 : 1);
        return true;
    case ACTION_STEP_UP:
    case ACTION_STEP_DOWN:
        zoom(chart, action == ACTION_STEP_UP ? 1 : -1);
        return true;
    case ACTION_PAGE_UP:
    case ACTION_PAGE_DOWN:
        page(chart, action == ACTION_PAGE_UP ? -1 : 1);
        return true;
    case ACTION_LAST:
        end_at(chart, INT64_MAX);
        chart->cursor = 0;
        return true;
    case ACTION_OPEN:
        return !list_changes(chart);
    case ACTION_WHY:
        send_typed(mode->console, text_format("why %s", chart->address));
        return false;
    default:
        return !mode_is_escape(key) && action != ACTION_QUIT && action != ACTION_CHART;
    }
}

/* --- Drawing --- */

static void draw_totals(const struct chart *chart, struct span point, struct pen pen)
{
    struct buffer text = {0};

    chart_data_describe(&text, &chart->shown, point, 0, chart->shown.count);
    pen_text(&pen, STYLE_TITLE, buffer_text(&text));
    buffer_free(&text);
}

static void draw_reading(const struct chart *chart, struct span point, struct pen pen)
{
    const struct chart_data *data = &chart->shown;
    const size_t column = cursor_column(chart);
    const int64_t from_ms = chart_data_time(data, column);
    const int64_t until_ms = chart_data_time(data, column + 1);
    const bool is_short = until_ms - from_ms < MINUTE_MS;
    const bool is_long = until_ms - from_ms > spans[USUAL_SPAN].minutes * MINUTE_MS / 2;
    const char *format = is_long ? "%d %b %H:%M" : is_short ? "%H:%M:%S" : "%H:%M";
    struct buffer text = {0};

    chart_data_describe(&text, data, point, column, 1);
    pen_print(&pen, STYLE_KEY, "%s%s-%s  ",
              is_long ? "" : clock_format_local(from_ms, "%a %d ").text,
              clock_format_local(from_ms, format).text, clock_format_local(until_ms, format).text);
    pen_text(&pen, STYLE_TEXT, buffer_text(&text));
    buffer_free(&text);
}

static void draw_chart(const struct chart *chart, struct span point, struct area inside)
{
    struct canvas *canvas = chart->mode.console->canvas;
    const struct plot plot = {
        .columns = chart->shown.columns,
        .count = (int)chart->shown.count,
        .cursor = (int)cursor_column(chart),
        .since_ms = chart->shown.since_ms,
        .until_ms = chart->shown.until_ms,
        .scale = chart_data_scale(&chart->shown, point),
        .style = point.group->shape.kind == BOP_KIND_LEVEL ? STYLE_LEVEL : STYLE_READING,
    };

    draw_totals(chart, point, pen_at(canvas, inside, 0));
    plot_draw(&plot, canvas,
              (struct area){inside.x, inside.y + 1, inside.width, inside.height - TEXT_LINES});
    draw_reading(chart, point, pen_at(canvas, inside, inside.height - 1));
}

/* The caller frees it. */
static char *title_of(const struct chart *chart, const char *label)
{
    const struct chart_data *data = &chart->shown;

    if (data->count == 0) {
        return text_copy(label != NULL ? label : chart->address);
    }
    return text_format("%s: %s to %s%s", label != NULL ? label : chart->address,
                       spans[chart->shown_span].name,
                       clock_format_local(data->until_ms, "%a %d %b %Y %H:%M").text,
                       data->is_estimate ? ", from thinned records" : "");
}

static struct area draw_frame(const struct chart *chart, struct area area, const char *label)
{
    const struct keymap *keymap = &chart->mode.console->preferences.keymap;
    const int room = box_clamp(area.height - 2 - TEXT_LINES - PLOT_AXIS_HEIGHT, 1, MAX_PLOT_HEIGHT);
    char *title = title_of(chart, label);
    struct buffer hints = {0};

    keymap_hint(&hints, keymap, ACTION_STEP_UP, "shorter");
    keymap_hint(&hints, keymap, ACTION_STEP_DOWN, "longer");
    buffer_append_text(&hints, "Arrows read|");
    keymap_hint(&hints, keymap, ACTION_OPEN, "changes");
    keymap_hint(&hints, keymap, ACTION_PAGE_UP, "earlier");
    buffer_append_text(&hints, "Esc close");

    /* An odd height has a row for the middle of the scale. */
    const struct area inside =
        box_draw(chart->mode.console->canvas, area, area.width,
                 room - (room + 1) % 2 + TEXT_LINES + PLOT_AXIS_HEIGHT, title, buffer_text(&hints));

    buffer_free(&hints);
    free(title);
    return inside;
}

static void fit_and_ask(struct chart *chart, struct area inside)
{
    const int width = box_clamp(inside.width - PLOT_SCALE_WIDTH, 1, MAX_COLUMNS);

    chart->is_current &= width == chart->columns.width;
    chart->columns = (struct area){inside.x + PLOT_SCALE_WIDTH, inside.y, width, inside.height};
    chart->cursor = box_clamp(chart->cursor, 0, width - 1);

    if (chart->mode.console->engine_link.state != ENGINE_LINK_LIVE) {
        chart->is_current = false;
        query_free(&chart->query);
    } else if (!chart->is_current && !query_is_awaited(&chart->query)) {
        ask(chart);
    }
}

static void draw(struct mode *mode, const struct regions *regions)
{
    struct chart *chart = (struct chart *)mode;
    struct console *console = mode->console;
    struct span point;
    const bool exists = address_resolve_one(console->site, chart->address, &point, NULL);
    const struct area inside =
        draw_frame(chart, mode_box_area(regions),
                   exists ? point_label(&point.group->points[point.first]) : NULL);

    fit_and_ask(chart, inside);
    if (!exists) {
        box_wrap(console->canvas, inside, STYLE_ERROR, "The point is no longer there.");
    } else if (console->engine_link.state == ENGINE_LINK_LOST) {
        box_wrap(console->canvas, inside, STYLE_ERROR, "There is no engine to ask.");
    } else if (chart->failure != NULL) {
        box_wrap(console->canvas, inside, STYLE_ERROR, chart->failure);
    } else if (chart->shown.count == 0) {
        box_wrap(console->canvas, inside, STYLE_PENDING, "Reading the history");
    } else {
        draw_chart(chart, point, inside);
    }
}

static void clear(struct mode *mode)
{
    struct chart *chart = (struct chart *)mode;

    chart_data_free(&chart->coming);
    chart_data_free(&chart->shown);
    query_free(&chart->query);
    free(chart->failure);
    free(chart->address);
}

void chart_open(struct console *console, const char *address)
{
    static const struct mode_type type = {.key = on_key, .draw = draw, .clear = clear};
    struct chart *chart = mode_open(sizeof *chart, &type, console);

    chart->address = text_copy(address);
    chart->span = USUAL_SPAN;
}
