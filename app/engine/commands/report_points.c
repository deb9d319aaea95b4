#include "engine/commands/report_points.h"
#include "engine/automation/buttons.h"

#include "base/markdown.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "engine/devices/policy.h"
#include "model/address.h"
#include "model/json.h"

#define TITLES "Points|Kind|Label|Note|Worked by|Read by|Guards and alarms"

enum column {
    COLUMN_NOTE,
    COLUMN_WORKED_BY,
    COLUMN_READ_BY,
    COLUMN_GUARDS,
    COLUMN_COUNT,
};

/* Something to say of some points of the device that is being printed. */
struct remark {
    enum column column;
    char *text;
    struct selection points;
};

struct remarks {
    struct remark *items;
    size_t count;
};

/* What the site says of all its devices, by device name; each value is a struct remarks. */
struct index {
    const struct engine *engine;
    struct map by_device;
};

static void add_span(struct index *index, enum column column, const char *text, struct span span)
{
    struct remarks *remarks = map_get(&index->by_device, span.group->device->name);
    struct remark *last = remarks->count > 0 ? &remarks->items[remarks->count - 1] : NULL;

    if (last == NULL || last->column != column || !text_equal(last->text, text)) {
        last = ARRAY_APPEND(remarks->items, remarks->count);
        last->column = column;
        last->text = text_copy(text);
    }
    selection_add(&last->points, span);
}

/* Frees the text. */
static void add_remark(struct index *index, enum column column, const char *address, char *text)
{
    struct selection points = {0};

    address_resolve_present(index->engine->site, address, &points);
    for (size_t i = 0; i < points.span_count; i++) {
        add_span(index, column, text, points.spans[i]);
    }
    selection_free(&points);
    free(text);
}

static void add_automation(struct index *index, const json_t *row, const char *key,
                           enum column column)
{
    const json_t *addresses = json_object_get(row, key);

    for (size_t i = 0; i < json_array_size(addresses); i++) {
        add_remark(index, column, json_string_value(json_array_get(addresses, i)),
                   text_format("%s %s%s", json_get_text(row, "kind"), json_get_text(row, "rule"),
                               json_get_boolean(row, "enabled") ? "" : " (disabled)"));
    }
}

/* Says of each load which button of the line works it. False unless the row is such a line. */
static bool add_button_pairs(struct index *index, const json_t *row)
{
    char *source = text_format("%s %s", json_get_text(row, "kind"), json_get_text(row, "rule"));
    const struct automation *line = map_get(&index->engine->automations->by_source, source);
    bool has_pairs = false;

    for (struct button_pair pair = {0}; line != NULL && buttons_next_pair(line, &pair);) {
        char *text =
            text_format("button %s%s", address_of(pair.button.group, pair.button.first).text,
                        line->enabled ? "" : " (disabled)");

        add_span(index, COLUMN_WORKED_BY, text, pair.load);
        has_pairs = true;
        free(text);
    }
    free(source);
    return has_pairs;
}

static void add_section(struct index *index, const char *term, const struct site_points *section)
{
    if (section->note.text != NULL) {
        add_remark(index, COLUMN_NOTE, term, text_copy(section->note.text));
    }
    if (section->alarm_above.line != 0) {
        add_remark(index, COLUMN_GUARDS, term,
                   text_format("alarm above %s", number_format(section->alarm_above.value).text));
    }
    if (section->alarm_below.line != 0) {
        add_remark(index, COLUMN_GUARDS, term,
                   text_format("alarm below %s", number_format(section->alarm_below.value).text));
    }
    if (section->alarm.line != 0) {
        add_remark(index, COLUMN_GUARDS, term,
                   text_format("alarm when %s", section->alarm.value ? "on" : "off"));
    }
}

static void add_policy(struct index *index, const struct device *device)
{
    const struct policy *policy = index->engine->policy;
    const struct mentions *mentions = policy_mentions(policy, device);

    for (size_t i = 0; i < mentions->count; i++) {
        const struct mention *mention = &mentions->items[i];

        if (mention->kind == MENTION_POINTS) {
            add_section(index, mention->term, &policy->file->points[mention->position]);
        } else if (mention->kind == MENTION_INTERLOCK) {
            add_remark(index, COLUMN_GUARDS, mention->term,
                       text_format("interlock %s",
                                   policy->file->interlocks.items[mention->position].heading.name));
        }
    }
}

static void add_to_cell(struct buffer *cell, const char *words, const char *detail)
{
    buffer_separate(cell, "; ");
    buffer_print(cell, "%s%s", words, text_or_empty(detail));
}

/* Appends the point's row from its second cell on. */
static void print_cells(struct buffer *out, const struct remarks *remarks,
                        const struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];
    const char *unit = group_unit_of(group, index);
    struct buffer columns[COLUMN_COUNT] = {0};
    char *kind = text_format("%s%s%s", group_kind_name(group->shape.kind),
                             unit[0] != '\0' ? ", " : "", unit);

    for (size_t i = 0; i < remarks->count; i++) {
        if (selection_has(&remarks->items[i].points, group, index)) {
            add_to_cell(&columns[remarks->items[i].column], remarks->items[i].text, NULL);
        }
    }
    if (point_has(point, POINT_LOCKED)) {
        add_to_cell(&columns[COLUMN_GUARDS], "locked: ", point_read_details(point)->lock_reason);
    }
    if (point_has(point, POINT_ASKS)) {
        add_to_cell(&columns[COLUMN_GUARDS], "asks first", NULL);
    }
    if (point_has(point, POINT_OVERRIDDEN)) {
        add_to_cell(&columns[COLUMN_GUARDS], "overridden by ",
                    point_read_details(point)->override_by);
    }

    const char *const cells[] = {kind,
                                 point_label(point),
                                 columns[COLUMN_NOTE].data,
                                 columns[COLUMN_WORKED_BY].data,
                                 columns[COLUMN_READ_BY].data,
                                 columns[COLUMN_GUARDS].data};

    markdown_row(out, cells, ARRAY_COUNT(cells));
    for (size_t i = 0; i < COLUMN_COUNT; i++) {
        buffer_free(&columns[i]);
    }
    free(kind);
}

static void print_row(struct buffer *out, struct span span, const struct buffer *cells)
{
    struct buffer address = {0};

    address_print_span(&address, span);
    buffer_append_text(out, "| ");
    markdown_text(out, buffer_text(&address));
    buffer_print(out, " %s", buffer_text(cells));
    buffer_free(&address);
}

/* Neighbours of which the same is said share a row, so a spare universe takes one line. */
static void print_group(struct buffer *out, const struct remarks *remarks, struct group *group)
{
    struct span run = {group, 0, 0};
    struct buffer shared = {0};

    for (uint32_t index = 0; index < group->count; index++) {
        struct buffer cells = {0};

        print_cells(&cells, remarks, group, index);
        if (run.count > 0 && !text_equal(buffer_text(&cells), buffer_text(&shared))) {
            print_row(out, run, &shared);
            run = (struct span){group, index, 0};
        }

        run.count++;
        buffer_free(&shared);
        shared = cells;
    }

    print_row(out, run, &shared);
    buffer_free(&shared);
}

static void print_device(struct buffer *out, const struct device *device, struct remarks *remarks)
{
    markdown_heading(out, 3, device->name);
    if (device->group_count == 0) {
        buffer_append_text(out, "\nIts points are known only once it has answered.\n");
    } else {
        markdown_table(out, TITLES);
    }
    for (size_t i = 0; i < device->group_count; i++) {
        print_group(out, remarks, device->groups[i]);
    }

    for (size_t i = 0; i < remarks->count; i++) {
        selection_free(&remarks->items[i].points);
        free(remarks->items[i].text);
    }
    free(remarks->items);
}

void report_points_print(struct buffer *out, const struct engine *engine, const json_t *automations)
{
    const struct site *site = engine->site;
    struct remarks *remarks = memory_allocate(site->device_count, sizeof *remarks);
    struct index index = {.engine = engine};

    for (size_t i = 0; i < site->device_count; i++) {
        map_put(&index.by_device, site->devices[i]->name, &remarks[i]);
    }
    for (size_t i = 0; i < site->device_count; i++) {
        add_policy(&index, site->devices[i]);
    }
    for (size_t i = 0; i < json_array_size(automations); i++) {
        const json_t *row = json_array_get(automations, i);

        if (!add_button_pairs(&index, row)) {
            add_automation(&index, row, "targets", COLUMN_WORKED_BY);
        }
        add_automation(&index, row, "sources", COLUMN_READ_BY);
    }

    for (size_t i = 0; i < site->device_count; i++) {
        print_device(out, site->devices[i], &remarks[i]);
    }
    map_free(&index.by_device);
    free(remarks);
}
