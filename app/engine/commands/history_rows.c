#include "engine/commands/history_rows.h"

#include "base/choices.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "config/csv_cell.h"
#include "engine/devices/causes.h"
#include "engine/history/history.h"
#include "model/address.h"
#include "model/json.h"
#include "model/value.h"

#include <math.h>

#define CHANGE_COLUMNS "time|point|value|state|by|label|causes|until|least|most"
#define TOTALS_COLUMNS "point|label|since|until|hours_known|hours_on|starts|least|mean|most|unit"

#define MS_PER_HOUR 3600000.0
#define SHOWN_DECIMALS 1e2
#define MEAN_DECIMALS 1e4
#define HOURS_DECIMALS 1e6

enum {
    NOTABLE_GAP_MS = 1000,
};

static json_t *json_of_time(int64_t wall_ms)
{
    return json_string(clock_format_iso(wall_ms).text);
}

static json_t *json_or_null(double number)
{
    return isfinite(number) ? json_quantity(number) : json_null();
}

static double rounded(double number, double scale)
{
    return round(number * scale) / scale;
}

/* Values that stand for words have no least, mean or most. */
static bool is_quantity(const struct group *group)
{
    const uint32_t kind = group->shape.kind;

    return kind == BOP_KIND_SENSOR || kind == BOP_KIND_NUMBER || kind == BOP_KIND_LEVEL;
}

static bool can_be_on(const struct group *group)
{
    const uint32_t kind = group->shape.kind;

    return kind != BOP_KIND_SENSOR && kind != BOP_KIND_NUMBER && kind != BOP_KIND_TEXT;
}

static double mean_of(const struct totals *totals)
{
    const double mean = totals->known_ms > 0 ? totals->integral / totals->known_ms
                                             : (totals->least + totals->most) / 2;

    return fmin(fmax(rounded(mean, MEAN_DECIMALS), totals->least), totals->most);
}

static void print_range(struct buffer *out, struct span point, const struct totals *totals)
{
    const char *unit = group_unit_of(point.group, point.first);
    const double mean =
        fmin(fmax(rounded(mean_of(totals), SHOWN_DECIMALS), totals->least), totals->most);

    buffer_print(out, "least %s, mean %s, most %s%s%s", number_format(totals->least).text,
                 number_format(mean).text, number_format(totals->most).text,
                 unit[0] != '\0' ? " " : "", unit);
}

static void print_totals(struct buffer *out, struct span point, const struct totals *totals)
{
    if (can_be_on(point.group)) {
        buffer_append_text(out, "on for ");
        buffer_append_text(out, number_format_duration(llround(totals->on_ms)).text);
        buffer_print(out, ", %lld start%s", (long long)totals->starts,
                     totals->starts == 1 ? "" : "s");
    }
    if (is_quantity(point.group)) {
        buffer_separate(out, "; ");
        print_range(out, point, totals);
    }
}

/* --- CSV --- */

static void print_csv_value(struct buffer *out, const json_t *value)
{
    struct buffer steps = {0};

    if (json_is_number(value) || json_is_boolean(value)) {
        buffer_append_text(out,
                           number_format(json_is_true(value) ? 1 : json_number_value(value)).text);
        return;
    }

    for (size_t i = 0; i < json_array_size(value); i++) {
        buffer_separate(&steps, " <- ");
        buffer_append_text(&steps, json_string_value(json_array_get(value, i)));
    }
    csv_cell_write(out, json_is_string(value) ? json_string_value(value) : buffer_text(&steps));
    buffer_free(&steps);
}

/* For NULL, the names of the columns. */
static void send_csv(struct request *request, json_t *row, const char *columns)
{
    struct buffer line = {0};

    for (size_t i = 0; i < choices_count(columns); i++) {
        const struct choice column = choices_at(columns, i);

        buffer_append_text(&line, i > 0 ? "," : "");
        if (row != NULL) {
            print_csv_value(&line, json_object_get(row, column.text));
        } else {
            buffer_append_text(&line, column.text);
        }
    }

    request_row(request, row, (const char *const[]){buffer_text(&line)}, 1);
    buffer_free(&line);
}

void history_send_csv_heading(struct request *request, enum history_question question)
{
    send_csv(request, NULL, question == HISTORY_TOTALS ? TOTALS_COLUMNS : CHANGE_COLUMNS);
}

/* --- Changes --- */

static bool is_gap(const struct history_entry *entry)
{
    return entry->state != POINT_CONFIRMED && entry->state != POINT_ASSUMED;
}

/* A text point has no causes, and keeps its text in their place. */
static bool is_text(struct span point, const struct history_entry *entry)
{
    return point.group->shape.kind == BOP_KIND_TEXT && !is_gap(entry);
}

static json_t *json_of_value(struct span point, const struct history_entry *entry)
{
    const bop_group *shape = &point.group->shape;

    if (is_gap(entry) || (entry->is_summary && is_text(point, entry))) {
        return json_null();
    }
    if (is_text(point, entry)) {
        return json_text(text_or_empty(entry->causes));
    }
    if (entry->is_summary && is_quantity(point.group)) {
        return json_or_null(mean_of(&entry->period.totals));
    }

    /* A choice may have had more words then. */
    return value_is_valid(shape, entry->period.last) ? value_to_json(shape, entry->period.last)
                                                     : json_or_null(entry->period.last);
}

static const char *chain_of(struct span point, const struct history_entry *entry)
{
    if (is_text(point, entry) || entry->is_summary) {
        return NULL;
    }
    if (entry->causes != NULL || is_gap(entry) || history_is_reading(point.group)) {
        return entry->causes;
    }
    return entry->by != NULL ? entry->by : CAUSE_AT_DEVICE;
}

json_t *history_row_of_entry(struct span point, const struct history_entry *entry)
{
    json_t *row = json_pack(
        "{s:o, s:s, s:o, s:s, s:o?, s:o*, s:o}", "time", json_of_time(entry->period.from_ms),
        "point", address_of(point.group, point.first).text, "value", json_of_value(point, entry),
        "state", entry->is_summary ? "thinned" : point_state_name(entry->state), "by",
        json_text(entry->by), "label", json_text(point_label(&point.group->points[point.first])),
        "causes", causes_to_json(chain_of(point, entry)));

    if (entry->is_summary) {
        json_put(row, "until", json_of_time(entry->period.until_ms));
    }
    if (entry->is_summary && is_quantity(point.group)) {
        json_put(row, "least", json_or_null(entry->period.totals.least));
        json_put(row, "most", json_or_null(entry->period.totals.most));
    }
    return row;
}

char *history_describe_value(struct span point, const struct history_entry *entry)
{
    const bop_group *shape = &point.group->shape;
    const double value = entry->period.last;

    if (is_gap(entry)) {
        return text_copy(point_state_name(entry->state));
    }
    if (is_text(point, entry)) {
        return text_required_copy(entry->causes);
    }
    if (!value_is_valid(shape, value)) {
        return text_copy(number_format(value).text);
    }
    return text_copy(value_describe(shape, group_unit_of(point.group, point.first), value).text);
}

static void print_remark(struct buffer *out, struct span point, const struct history_entry *entry,
                         const json_t *steps)
{
    if (entry->is_summary && !is_gap(entry)) {
        print_totals(out, point, &entry->period.totals);
        buffer_separate(out, " ");
        buffer_append_text(out, clock_format_local(entry->period.until_ms, "until %a %H:%M").text);
    }
    for (size_t i = 0; i < json_array_size(steps); i++) {
        buffer_separate(out, " <- ");
        buffer_append_text(out, json_string_value(json_array_get(steps, i)));
    }
}

void history_send_entry(struct request *request, struct span point,
                        const struct history_entry *entry, bool as_csv)
{
    json_t *row = history_row_of_entry(point, entry);

    if (as_csv) {
        send_csv(request, row, CHANGE_COLUMNS);
        return;
    }

    const struct clock_text time = clock_format_local(entry->period.from_ms, HISTORY_TIME_FORMAT);
    char *value = history_describe_value(point, entry);
    struct buffer remark = {0};

    print_remark(&remark, point, entry, json_object_get(row, "causes"));

    const char *const cells[] = {time.text, json_get_text(row, "point"),
                                 is_gap(entry) ? "-" : value, json_get_text(row, "state"),
                                 buffer_text(&remark)};

    request_row(request, row, cells, ARRAY_COUNT(cells));
    buffer_free(&remark);
    free(value);
}

/* --- Totals --- */

static json_t *json_of_hours(double milliseconds)
{
    return json_quantity(rounded(milliseconds / MS_PER_HOUR, HOURS_DECIMALS));
}

static json_t *row_of_totals(struct span point, const struct totals *totals, int64_t since_ms,
                             int64_t until_ms)
{
    const char *unit = group_unit_of(point.group, point.first);
    const uint32_t kind = point.group->shape.kind;
    json_t *row = json_pack(
        "{s:s, s:o*, s:o, s:o, s:o}", "point", address_of(point.group, point.first).text, "label",
        json_text(point_label(&point.group->points[point.first])), "since", json_of_time(since_ms),
        "until", json_of_time(until_ms), "hours_known", json_of_hours(totals->known_ms));

    if (can_be_on(point.group)) {
        json_put(row, "hours_on", json_of_hours(totals->on_ms));
        json_put(row, "starts", json_integer(totals->starts));
    }
    if (is_quantity(point.group)) {
        json_put(row, "least", json_or_null(totals->least));
        json_put(row, "mean", json_or_null(mean_of(totals)));
        json_put(row, "most", json_or_null(totals->most));
        json_put(row, "unit", unit[0] != '\0' ? json_text(unit) : NULL);
    } else if (kind == BOP_KIND_CHOICE || kind == BOP_KIND_SHUTTER) {
        json_put(row, "least", json_or_null(totals->least));
        json_put(row, "most", json_or_null(totals->most));
    }
    return row;
}

static void print_coverage(struct buffer *out, const struct totals *totals, int64_t length_ms)
{
    const double gap_ms = (double)length_ms - totals->known_ms;

    if (isnan(totals->least)) {
        buffer_append_text(out, "nothing is known");
    } else if (gap_ms >= NOTABLE_GAP_MS) {
        buffer_separate(out, "; ");
        buffer_append_text(out, "not known for ");
        buffer_append_text(out, number_format_duration(llround(gap_ms)).text);
    }
}

void history_send_totals(struct request *request, struct span point,
                         const struct history_query *query, size_t position, size_t part,
                         bool as_csv)
{
    const struct history_point *answer = &query->points[position];
    const struct totals *totals = &answer->parts[part];
    const int64_t since_ms = tally_edge(query->since_ms, query->until_ms, query->count, part);
    const int64_t until_ms = tally_edge(query->since_ms, query->until_ms, query->count, part + 1);
    json_t *row = row_of_totals(point, totals, since_ms, until_ms);
    struct buffer text = {0};

    json_put(row, "estimated", json_mark(answer->is_estimate));
    if (as_csv) {
        send_csv(request, row, TOTALS_COLUMNS);
        return;
    }

    if (!isnan(totals->least)) {
        print_totals(&text, point, totals);
    }
    print_coverage(&text, totals, until_ms - since_ms);
    buffer_append_text(&text, answer->is_estimate ? " (estimated from thinned records)" : "");

    const struct clock_text since = clock_format_local(since_ms, "from %Y-%m-%d %H:%M");
    const char *const cells[] = {answer->address, json_get_text(row, "label"), since.text,
                                 buffer_text(&text)};

    request_row(request, row, cells, ARRAY_COUNT(cells));
    buffer_free(&text);
}
