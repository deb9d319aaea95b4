#include "gateway/commands.h"

#include "base/choices.h"
#include "base/number.h"
#include "gateway/running_lines.h"
#include "language/words.h"
#include "model/address.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool commands_are_allowed(const struct gateway *gateway, struct error *error)
{
    return gateway->options.commands ||
           error_set(error, ERROR_FAILED,
                     "commands are off; to take them, add \"commands = yes\" under [mqtt]");
}

void commands_add_set(struct strings *lines, const struct selection *points, double value)
{
    struct buffer line = {0};

    buffer_append_text(&line, "set ");
    address_print(&line, points);
    buffer_print(&line, " %s", value_format(&points->spans[0].group->shape, value).text);

    strings_add(lines, buffer_text(&line));
    buffer_free(&line);
}

/* A point that is filtered out is treated as if it did not exist. */
static bool find_point(const struct gateway *gateway, const struct topic_parts *target,
                       struct span *point)
{
    const struct device_topics *topics = device_topics_find(gateway, target->device);

    point->group = topics != NULL ? device_find_group(topics->device, target->group) : NULL;
    point->count = 1;
    return point->group != NULL && group_has_rows(point->group) == target->has_row &&
           group_index_of(point->group, target->number, &point->first) &&
           published_group_includes(&topics->groups[point->group->shape.id], point->first);
}

/* Templates and flows give numbers as reals, as in "127.0" or "1.0". A level is rounded, unless it
 * lies between 0 and 1, where it may be meant as a share of full. */
static bool parse_real(struct span point, const char *text, double *value)
{
    double real = 0;

    if (!number_parse_real(text, &real)) {
        return false;
    }
    if (point.group->shape.kind == BOP_KIND_LEVEL && real > 1) {
        real = round(real);
    }
    return value_parse_point(point.group, point.first, number_format(real).text, value, NULL);
}

static bool parse_value(struct span point, const char *text, double *value, struct error *error)
{
    const int truth =
        point.group->shape.kind == BOP_KIND_LEVEL ? choices_find("false|true|on", text) : -1;

    if (truth >= 0) {
        *value = truth > 0 ? VALUE_FULL : 0;
        return true;
    }
    return value_parse_point(point.group, point.first, text, value, error) ||
           parse_real(point, text, value);
}

bool commands_set(struct gateway *gateway, const struct topic_parts *target, const char *payload,
                  uint64_t deadline_ms, struct error *error)
{
    struct span point;
    struct strings lines = {0};
    double value = 0;

    if (!find_point(gateway, target, &point)) {
        return error_set(error, ERROR_WRONG, "no such point is published");
    }
    if (!parse_value(point, payload, &value, error)) {
        return false;
    }

    commands_add_set(&lines, &(struct selection){.spans = &point, .span_count = 1}, value);

    const bool is_running = running_lines_run(gateway, &lines, deadline_ms, NULL, NULL, error);

    strings_free(&lines);
    return is_running;
}

static bool write_override(struct span point, char *payload, struct buffer *line,
                           struct error *error)
{
    const struct address_text address = address_of(point.group, point.first);
    char *duration = strcasestr(payload, " for ");
    double seconds = 0;
    double value = 0;

    if (text_equal_ignoring_case(payload, "auto")) {
        buffer_print(line, "auto %s", address.text);
        return true;
    }

    if (duration != NULL) {
        *duration = '\0';
        if (!number_parse_seconds(text_trim(duration + sizeof " for"), &seconds) || seconds <= 0) {
            return error_set(error, ERROR_WRONG, "write the time as in \"on for 2h\"");
        }
    }
    if (!parse_value(point, text_trim(payload), &value, error)) {
        return false;
    }

    buffer_print(line, "override %s %s", address.text,
                 value_format(&point.group->shape, value).text);
    if (duration != NULL) {
        buffer_print(line, " --for %s", number_format(seconds).text);
    }
    return true;
}

bool commands_override(struct gateway *gateway, const struct topic_parts *target,
                       const char *payload, uint64_t deadline_ms, struct error *error)
{
    struct span point;
    struct buffer line = {0};

    if (!find_point(gateway, target, &point)) {
        return error_set(error, ERROR_WRONG, "no such point is published");
    }

    char *text = text_copy(payload);
    const bool is_running = write_override(point, text, &line, error) &&
                            running_lines_run(gateway, &(struct strings){&line.data, 1},
                                              deadline_ms, NULL, NULL, error);

    buffer_free(&line);
    free(text);
    return is_running;
}

/* A scene's name may contain spaces and end in a number, so the last word is read as a fade time
 * only when the whole payload is not a name. Returns whether the scene exists. */
static bool write_recall(const struct strings *scenes, char *name, struct buffer *line)
{
    char *space = strings_has(scenes, name) ? NULL : strrchr(name, ' ');
    double seconds = 0;
    const bool has_fade = space != NULL && number_parse_seconds(space + 1, &seconds);

    if (has_fade) {
        *space = '\0';
    }

    buffer_append_text(line, "scene recall");
    words_append(line, text_trim(name));
    if (has_fade) {
        buffer_print(line, " --fade %s", number_format(seconds).text);
    }
    return strings_has(scenes, name);
}

bool commands_recall(struct gateway *gateway, const char *payload, uint64_t deadline_ms,
                     struct error *error)
{
    char *name = text_required_copy(payload);
    struct buffer line = {0};
    const bool is_running = write_recall(&gateway->site->desk.scenes, name, &line)
                                ? running_lines_run(gateway, &(struct strings){&line.data, 1},
                                                    deadline_ms, NULL, NULL, error)
                                : error_set(error, ERROR_WRONG, "there is no scene \"%s\"", name);

    buffer_free(&line);
    free(name);
    return is_running;
}
