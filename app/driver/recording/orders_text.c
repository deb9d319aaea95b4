#include "driver/recording/orders_text.h"

#include "base/memory.h"
#include "base/text.h"
#include "capture/bytes.h"
#include "capture/capture.h"
#include "driver/core/points.h"
#include "model/address.h"
#include "model/value.h"

#include <boardop/bytes.h>
#include <string.h>

static void print_numbers(struct buffer *out, struct span span)
{
    buffer_append_text(out, address_number_of(span.group, span.first).text);
    if (span.count > 1) {
        buffer_print(out, "-%s", address_number_of(span.group, span_end(span) - 1).text);
    }
}

void orders_text_print_span(struct buffer *out, struct span span)
{
    buffer_print(out, "%s.", span.group->shape.name);
    print_numbers(out, span);
}

/* The neighbours with one value, from the change at `position` on. */
static struct span run_at(struct group *group, const struct message_points *points,
                          uint32_t position)
{
    const bop_change *changes = points->changes + position;
    struct span run = {group, changes[0].index, 1};

    while (position + run.count < points->count && changes[run.count].index == span_end(run) &&
           changes[run.count].value == changes[0].value) {
        run.count++;
    }
    return run;
}

static bool print_points(struct buffer *out, struct group *group,
                         const struct message_points *points, bool has_values, size_t limit)
{
    for (uint32_t position = 0; position < points->count;) {
        const struct span run = run_at(group, points, position);
        const double value = points->changes[position].value;

        if (out->length > limit || run.first >= group->count || span_end(run) > group->count ||
            (has_values && !value_is_valid(&group->shape, value))) {
            return false;
        }

        if (has_values) {
            buffer_separate(out, "; ");
            orders_text_print_span(out, run);
            buffer_print(out, " %s", value_format(&group->shape, value).text);
        } else if (position == 0) {
            orders_text_print_span(out, run);
        } else {
            buffer_append_byte(out, ',');
            print_numbers(out, run);
        }
        position += run.count;
    }
    return true;
}

static bool print_action(struct buffer *out, const struct hosted_device *device,
                         const struct message_action *order)
{
    const bop_actions actions = device->host->plugin->info->declared.actions;

    if (order->position >= actions.count) {
        return false;
    }

    buffer_separate(out, " ");
    buffer_append_text(out, actions.items[order->position].name);
    for (size_t i = 0; i < order->words.count; i++) {
        const char *word = order->words.items[i];

        buffer_append_byte(out, ' ');
        capture_print_bytes(out, bop_bytes_of(word, strlen(word)), true);
    }
    return true;
}

bool orders_text_print(struct buffer *out, const struct hosted_device *device,
                       const struct message *order, size_t limit)
{
    const bool is_write = order->type == MESSAGE_WRITE;
    const struct message_points *points = is_write ? &order->points : &order->action.points;

    if ((is_write || points->count > 0) &&
        !(points_fit(device, points) &&
          print_points(out, points_group(device, points->group), points, is_write, limit))) {
        return false;
    }
    return (is_write || print_action(out, device, &order->action)) && out->length <= limit;
}

bool orders_text_parse_points(const char *text, const struct device *device,
                              struct selection *points, struct error *error)
{
    const size_t length = strcspn(text, ".");
    char *name = text_copy_part(text, length);
    struct group *group = device_find_group(device, name);

    free(name);
    if (group == NULL || text[length] == '\0') {
        return error_set(error, ERROR_FAILED, "the device has no points %.80s", text);
    }
    return address_resolve_numbers(group, text + length + 1, points, error);
}

/* Without `value_text`, as for an action, the values are 0. */
static bool add_changes(struct message_points *points, const struct hosted_device *device,
                        const char *address, const char *value_text, struct error *error)
{
    struct selection selection = {0};
    bop_change *changes = (bop_change *)points->changes;
    double value = 0;
    bool is_read = orders_text_parse_points(address, device->reported, &selection, error);

    if (is_read && selection.span_count > 0 && value_text != NULL) {
        is_read = value_parse(&selection.spans[0].group->shape, value_text, &value, error);
    }

    for (struct walk at = {0}; is_read && selection_next(&selection, &at);) {
        if (points->count > 0 &&
            (points->group != at.group->shape.id || at.index <= changes[points->count - 1].index)) {
            is_read = error_set(error, ERROR_WRONG, "its points must be of one group, and rise");
        } else {
            points->group = at.group->shape.id;
            *ARRAY_APPEND(changes, points->count) = (bop_change){at.index, value};
        }
    }

    points->changes = changes;
    selection_free(&selection);
    return is_read;
}

static bool parse_write(char *text, const struct hosted_device *device,
                        struct message_points *points, struct error *error)
{
    while (text != NULL) {
        char *value = text_trim(strsep(&text, ";"));
        const char *address = strsep(&value, " ");

        if (!add_changes(points, device, address, value != NULL ? text_trim(value) : "", error)) {
            return false;
        }
    }
    return true;
}

static bool parse_words(const char *text, struct strings *words, struct error *error)
{
    bool is_read = true;

    for (text += strspn(text, " "); is_read && *text != '\0';) {
        struct buffer word = {0};

        is_read = *text == '"' ? capture_scan_bytes(&text, &word, error)
                               : error_set(error, ERROR_WRONG, "each argument must be in quotes");
        strings_add(words, buffer_text(&word));
        buffer_free(&word);
    }
    return is_read;
}

static bool parse_action(char *text, const struct hosted_device *device,
                         struct message_action *order, struct error *error)
{
    const bop_actions actions = device->host->plugin->info->declared.actions;
    const struct group *group = NULL;
    const char *name = strsep(&text, " ");

    if (strchr(name, '.') != NULL) {
        if (!add_changes(&order->points, device, name, NULL, error)) {
            return false;
        }
        group = points_group(device, order->points.group);
        name = text_or_empty(strsep(&text, " "));
    }

    const struct plugin_info *info = device->host->plugin->info;
    const bop_action *own_pulse =
        group != NULL && text_equal(name, "pulse") ? catalog_device_pulse(info, group) : NULL;
    const bop_action *action =
        own_pulse != NULL ? own_pulse : catalog_find_action(info, group, name);

    if (action == NULL) {
        return error_set(error, ERROR_FAILED, "the plugin has no such action \"%.64s\"", name);
    }

    order->position = (uint32_t)(action - actions.items);
    return parse_words(text_or_empty(text), &order->words, error);
}

bool orders_text_parse(const char *text, const struct hosted_device *device, struct message *order,
                       struct error *error)
{
    char *copy = text_copy(text);
    bool is_read = false;

    if (order->type == MESSAGE_WRITE) {
        order->points = (struct message_points){0};
        is_read = parse_write(copy, device, &order->points, error);
    } else {
        order->action = (struct message_action){0};
        is_read = parse_action(copy, device, &order->action, error);
    }

    free(copy);
    return is_read;
}

void orders_text_free(struct message *order)
{
    if (order->type == MESSAGE_WRITE) {
        free((void *)order->points.changes);
    } else {
        free((void *)order->action.points.changes);
        strings_free(&order->action.words);
    }
}
