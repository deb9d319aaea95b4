#include "console/site/chart_data.h"

#include "base/choices.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "model/json.h"
#include "model/value.h"

#include <math.h>

#define MS_PER_HOUR 3600000.0
#define NOTABLE_GAP_MS 100.0 /* well above the rounding of hours */
#define SHOWN_DECIMALS 100.0

enum {
    DAY_MS = 86400000
};

/* Some columns, added up. */
struct sum {
    struct chart_part part;
    size_t lowest; /* the first columns with the least and the most */
    size_t highest;
    bool is_known;
};

static double number_of(const json_t *row, const char *key)
{
    const json_t *member = json_object_get(row, key);

    return json_is_number(member) ? json_number_value(member) : (double)NAN;
}

int64_t chart_data_time(const struct chart_data *data, size_t column)
{
    return data->since_ms +
           (data->until_ms - data->since_ms) * (int64_t)column / (int64_t)data->asked;
}

static double gap_ms_of(const struct chart_data *data, size_t first, size_t count, double hours)
{
    return (double)(chart_data_time(data, first + count) - chart_data_time(data, first)) -
           hours * MS_PER_HOUR;
}

void chart_data_add(struct chart_data *data, const json_t *row)
{
    const struct chart_part part = {
        json_get_number(row, "mean"), json_get_number(row, "hours_known"),
        json_get_number(row, "hours_on"), json_get_integer(row, "starts")};
    struct plot_column column = {number_of(row, "least"), number_of(row, "most"),
                                 gap_ms_of(data, data->count, 1, part.hours_known) >
                                     NOTABLE_GAP_MS};
    size_t count = data->count;

    if (json_object_get(row, "least") == NULL && part.hours_known > 0) {
        column.least = part.hours_on >= part.hours_known ? 1 : 0;
        column.most = part.hours_on > 0 || part.starts > 0 ? 1 : 0;
    }

    data->is_estimate |= json_get_boolean(row, "estimated");
    *ARRAY_APPEND(data->parts, count) = part;
    *ARRAY_APPEND(data->columns, data->count) = column;
}

void chart_data_free(struct chart_data *data)
{
    free(data->columns);
    free(data->parts);
    *data = (struct chart_data){0};
}

static struct sum add_up(const struct chart_data *data, size_t first, size_t count)
{
    const struct plot_column *columns = data->columns;
    struct sum sum = {0};

    for (size_t i = first; i < first + count; i++) {
        if (isnan(columns[i].least)) {
            continue;
        }

        sum.lowest = !sum.is_known || columns[i].least < columns[sum.lowest].least ? i : sum.lowest;
        sum.highest =
            !sum.is_known || columns[i].most > columns[sum.highest].most ? i : sum.highest;
        sum.is_known = true;
        sum.part.mean += data->parts[i].mean * data->parts[i].hours_known;
        sum.part.hours_known += data->parts[i].hours_known;
        sum.part.hours_on += data->parts[i].hours_on;
        sum.part.starts += data->parts[i].starts;
    }

    sum.part.mean /= sum.part.hours_known;
    return sum;
}

static bool is_quantity(const bop_group *shape)
{
    return shape->kind == BOP_KIND_SENSOR || shape->kind == BOP_KIND_NUMBER;
}

/* How many values the point has, if each is a word. */
static size_t word_count(const bop_group *shape)
{
    if (shape->kind == BOP_KIND_CHOICE || shape->kind == BOP_KIND_SHUTTER) {
        return choices_count(shape->kind == BOP_KIND_CHOICE ? shape->choices
                                                            : VALUE_SHUTTER_STATES);
    }
    return 0;
}

static struct value_text word_of(const bop_group *shape, double value)
{
    if (shape->kind == BOP_KIND_INDICATOR) {
        return value != 0 ? (struct value_text){"lit"} : (struct value_text){"off"};
    }
    return value_is_valid(shape, value) ? value_describe(shape, "", value)
                                        : (struct value_text){""};
}

struct plot_scale chart_data_scale(const struct chart_data *data, struct span point)
{
    const bop_group *shape = &point.group->shape;
    const struct sum sum = add_up(data, 0, data->count);
    struct plot_scale scale = {.top = fmax((double)word_count(shape) - 1, 1)};

    if (shape->kind == BOP_KIND_LEVEL) {
        return (struct plot_scale){0, VALUE_FULL, {"100%", "50%", "0%"}};
    }
    if (is_quantity(shape)) {
        return sum.is_known ? plot_scale_around(data->columns[sum.lowest].least,
                                                data->columns[sum.highest].most)
                            : scale;
    }

    const double values[] = {scale.top, scale.top / 2, 0};

    for (size_t i = 0; i < ARRAY_COUNT(values); i++) {
        text_store(scale.labels[i], sizeof scale.labels[i],
                   values[i] == floor(values[i]) ? word_of(shape, values[i]).text : "");
    }
    return scale;
}

static void print_value(struct buffer *out, struct span point, double value, const char *unit)
{
    const bop_group *shape = &point.group->shape;

    if (shape->kind == BOP_KIND_LEVEL) {
        buffer_print(out, "%u%%", value_percent_of_level(round(value)));
    } else if (is_quantity(shape)) {
        buffer_append_text(out, value_describe(shape, unit, value).text);
    } else {
        buffer_append_text(out, word_of(shape, value).text);
    }
}

/* The time is the middle of a column, and so is only near. */
static void print_extreme(struct buffer *out, const struct chart_data *data, size_t column)
{
    const int64_t time_ms = (chart_data_time(data, column) + chart_data_time(data, column + 1)) / 2;

    buffer_append_text(out, clock_format_local(time_ms, data->until_ms - data->since_ms > DAY_MS
                                                            ? " near %d %b %H:%M"
                                                            : " near %H:%M")
                                .text);
}

static void print_range(struct buffer *out, const struct chart_data *data, struct span point,
                        const struct sum *sum, bool with_times)
{
    buffer_append_text(out, "least ");
    print_value(out, point, data->columns[sum->lowest].least,
                group_unit_of(point.group, point.first));
    if (with_times) {
        print_extreme(out, data, sum->lowest);
    }
    if (sum->part.hours_known > 0) {
        buffer_append_text(out, ", mean ");
        print_value(out, point, round(sum->part.mean * SHOWN_DECIMALS) / SHOWN_DECIMALS, "");
    }

    buffer_append_text(out, ", most ");
    print_value(out, point, data->columns[sum->highest].most,
                group_unit_of(point.group, point.first));
    if (with_times) {
        print_extreme(out, data, sum->highest);
    }
}

void chart_data_describe(struct buffer *out, const struct chart_data *data, struct span point,
                         size_t first, size_t count)
{
    const bop_group *shape = &point.group->shape;
    const struct sum sum = add_up(data, first, count);
    const double gap_ms = gap_ms_of(data, first, count, sum.part.hours_known);

    if (!sum.is_known) {
        buffer_append_text(out, "not known");
        return;
    }

    const double least = data->columns[sum.lowest].least;
    const double most = data->columns[sum.highest].most;

    if (least == most) {
        print_value(out, point, least, group_unit_of(point.group, point.first));
    } else if (is_quantity(shape) || shape->kind == BOP_KIND_LEVEL) {
        print_range(out, data, point, &sum, count > 1);
    } else if (word_count(shape) > 0) {
        buffer_print(out, "between %s and %s", word_of(shape, least).text,
                     word_of(shape, most).text);
    } else {
        buffer_print(out, "%s for %s, %lld start%s", word_of(shape, 1).text,
                     number_format_duration(llround(sum.part.hours_on * MS_PER_HOUR)).text,
                     (long long)sum.part.starts, sum.part.starts == 1 ? "" : "s");
    }

    if (count == 1 && data->columns[first].has_gap) {
        buffer_print(out, "; gap %s",
                     gap_ms < 1000 ? "under 1 s" : number_format_duration(llround(gap_ms)).text);
    }
}
