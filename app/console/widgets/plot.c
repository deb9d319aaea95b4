#include "console/widgets/plot.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"

#include <math.h>
#include <stdio.h>

#define RANGE_SHADE 0.5
#define ROUNDING 1e-9

enum {
    DECADE = 10,
    STEPS_IN_RANGE = 4,
    BOX_SIDE = 5, /* its position in GLYPH_BOX */
    LABEL_GAP = 2,
    MINUTE_MS = 60000,
};

/* Where the axis of time is labelled. A step of 0 is the first of each month. */
static const struct tick {
    int64_t minutes;
    const char *format;
} ticks[] = {
    {1, "%H:%M"},   {5, "%H:%M"},      {15, "%H:%M"},   {60, "%H:%M"},    {180, "%H:%M"},
    {360, "%H:%M"}, {720, "%a %H:%M"}, {1440, "%a %d"}, {10080, "%d %b"}, {0, "%b"},
};

static double round_step(double range)
{
    static const double factors[] = {1, 2, 5};
    const double wanted = range / STEPS_IN_RANGE;
    const double power = pow(DECADE, floor(log10(wanted)));

    for (size_t i = 0; i < ARRAY_COUNT(factors); i++) {
        if (factors[i] * power >= wanted) {
            return factors[i] * power;
        }
    }
    return DECADE * power;
}

struct plot_scale plot_scale_around(double least, double most)
{
    const double step = most > least ? round_step(most - least) : 1;
    struct plot_scale scale = {.bottom = floor(least / step + ROUNDING) * step,
                               .top = ceil(most / step - ROUNDING) * step};

    if (scale.top <= scale.bottom) {
        scale.bottom -= step;
        scale.top += step;
    }

    const double values[] = {scale.top, (scale.top + scale.bottom) / 2, scale.bottom};

    /* Adding 0 takes the sign from a -0. */
    for (size_t i = 0; i < ARRAY_COUNT(values); i++) {
        snprintf(scale.labels[i], sizeof scale.labels[i], "%.7g", values[i] + 0);
    }
    return scale;
}

/* `row` counts from the bottom. */
static void draw_cell(const struct plot *plot, struct pen *pen, const struct plot_column *column,
                      int row, int height)
{
    const double rows_per_unit = height / (plot->scale.top - plot->scale.bottom);
    const double low = (column->least - plot->scale.bottom) * rows_per_unit;
    const double high = (column->most - plot->scale.bottom) * rows_per_unit;
    const bool is_narrow = high - low < 1;
    const double filled = (is_narrow ? (low + high) / 2 : round(low)) - row;

    /* The bottom of the scale still shows, which tells it from a gap. */
    if (filled > 0 || (is_narrow && row == 0)) {
        pen_step(pen, plot->style, GLYPH_COLUMN, filled);
    } else if (!is_narrow && row < round(high)) {
        pen_step(pen, plot->style, GLYPH_SHADE, RANGE_SHADE);
    } else {
        pen_space(pen, 1);
    }
}

static void draw_row(const struct plot *plot, struct pen pen, int line, int height)
{
    const bool is_middle = height % 2 == 1 && line == height / 2;
    const char *label = line == 0            ? plot->scale.labels[0]
                        : line == height - 1 ? plot->scale.labels[2]
                        : is_middle          ? plot->scale.labels[1]
                                             : "";
    struct pen scale = pen_take(&pen, PLOT_SCALE_WIDTH - 1);
    struct pen end = pen_take_last(&scale, (int)text_width(label));

    pen_text(&end, STYLE_MUTED, label);
    pen_part(&pen, STYLE_RULE, GLYPH_BOX, BOX_SIDE);
    for (int i = 0; i < plot->count; i++) {
        if (isnan(plot->columns[i].least)) {
            pen_space(&pen, 1);
        } else {
            draw_cell(plot, &pen, &plot->columns[i], height - 1 - line, height);
        }
    }
}

static void draw_axis(const struct plot *plot, struct pen pen)
{
    pen_space(&pen, PLOT_SCALE_WIDTH);
    for (int i = 0; i < plot->count; i++) {
        if (i == plot->cursor) {
            pen_text(&pen, STYLE_CURSOR, "^");
        } else if (plot->columns[i].has_gap) {
            pen_glyph(&pen, STYLE_STALE, GLYPH_STALE);
        } else {
            pen_glyph(&pen, STYLE_RULE, GLYPH_LINE);
        }
    }
}

static const struct tick *choose_tick(const struct plot *plot)
{
    const int64_t minutes = (plot->until_ms - plot->since_ms) / MINUTE_MS;
    const struct tick *tick = ticks;

    for (; tick->minutes != 0; tick++) {
        const size_t width = text_width(clock_format_local(plot->since_ms, tick->format).text);

        if (tick->minutes * plot->count >= minutes * (int64_t)(width + LABEL_GAP)) {
            break;
        }
    }
    return tick;
}

static bool crosses(const struct tick *tick, int64_t from_ms, int64_t until_ms)
{
    if (tick->minutes == 0) {
        return !text_equal(clock_format_local(from_ms, tick->format).text,
                           clock_format_local(until_ms, tick->format).text);
    }
    return clock_local_minute(from_ms) / tick->minutes <
           clock_local_minute(until_ms) / tick->minutes;
}

/* Each label starts at the column that holds its time. */
static void draw_times(const struct plot *plot, struct pen pen)
{
    const struct tick *tick = choose_tick(plot);
    const int64_t length_ms = plot->until_ms - plot->since_ms;
    const int left = pen.x + PLOT_SCALE_WIDTH;

    for (int i = 0; i < plot->count; i++) {
        const int64_t from_ms = plot->since_ms + length_ms * i / plot->count;
        const int64_t until_ms = plot->since_ms + length_ms * (i + 1) / plot->count;

        if (left + i > pen.x && crosses(tick, from_ms, until_ms)) {
            const int64_t past =
                tick->minutes > 0 ? clock_local_minute(until_ms) % tick->minutes : 0;
            const struct clock_text label =
                clock_format_local(until_ms - past * MINUTE_MS, tick->format);

            pen_space(&pen, left + i - pen.x);
            if ((int)text_width(label.text) <= pen_room(&pen)) {
                pen_text(&pen, STYLE_MUTED, label.text);
            }
        }
    }
}

void plot_draw(const struct plot *plot, struct canvas *canvas, struct area area)
{
    const int height = area.height - PLOT_AXIS_HEIGHT;

    for (int line = 0; line < height; line++) {
        draw_row(plot, pen_at(canvas, area, line), line, height);
    }
    draw_axis(plot, pen_at(canvas, area, height));
    draw_times(plot, pen_at(canvas, area, height + 1));
}
