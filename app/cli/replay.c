#include "cli/replay.h"

#include "author/replay/replay.h"
#include "base/memory.h"
#include "base/text.h"
#include "cli/rows.h"
#include "driver/loader.h"
#include "model/address.h"
#include "model/json.h"
#include "model/value.h"

#include <stdio.h>

struct task {
    const char *path;
    const struct capture *capture;
    bool as_json;
};

static void add_point(struct rows *rows, const struct replay *replay, const struct group *group,
                      uint32_t index)
{
    const struct point *point = &group->points[index];
    const struct point_text value = value_describe_point(group, index);
    json_t *data = json_of_point(&(struct site){0}, group, index, (int64_t)replay->link.now_ms);
    json_t *row = json_pack(
        "{s:o, s:[sssss]}", "data", data, "cells", address_of(group, index).text,
        point->known == POINT_UNKNOWN ? "-" : value.text, point_state_name(point->known),
        text_or_empty(point_label(point)), text_or_empty(point_read_details(point)->note));

    /* The replay's clock is not the wall's. */
    json_object_del(data, "age_ms");
    rows_add_message(rows, row);
    json_decref(row);
}

static void print_points(const struct task *task, const struct replay *replay)
{
    const struct device *device = replay->link.device->reported;
    struct rows rows = {.as_json = task->as_json};

    /* The plugin's part is over, and a pager may keep the output waiting for any time. */
    isolation_lift_limits();
    for (size_t i = 0; i < device->group_count; i++) {
        for (uint32_t index = 0; index < device->groups[i]->count; index++) {
            add_point(&rows, replay, device->groups[i], index);
        }
    }
    rows_flush(&rows);
}

static void print_differences(const struct task *task, const struct replay *replay)
{
    bool has_told_of_gap = false;

    for (size_t i = 0; i < replay->difference_count && i < REPLAY_MAX_DIFFERENCES; i++) {
        const struct replay_difference *difference = &replay->differences[i];

        if (difference->gap_line != 0 && !has_told_of_gap) {
            fprintf(stderr, "%s:%u: events are missing here, which may explain what follows\n",
                    task->path, difference->gap_line);
            has_told_of_gap = true;
        }
        fprintf(stderr, "%s:%u: %s\n", task->path, difference->line, difference->text);
    }
}

static bool conclude(const struct task *task, const struct replay *replay, struct error *error)
{
    const struct capture *capture = task->capture;
    const char *version = text_or_empty(hosted_device_plugin(replay->link.device)->version);
    const size_t count = replay->difference_count;

    if (count == 0) {
        fprintf(stderr, "%s: %s %s sends %zu frame%s, all as captured\n", capture->device,
                capture->plugin, version, replay->matched, replay->matched == 1 ? "" : "s");
        return true;
    }

    error_write(error, ERROR_FAILED, "%s: %zu difference%s between %s %s and the capture",
                capture->device, count, count > 1 ? "s" : "", capture->plugin, version);
    if (capture->plugin_version != NULL && !text_equal(capture->plugin_version, version)) {
        error_append(error, ", which was made with %s", capture->plugin_version);
    }
    return false;
}

static bool replay_in_child(void *subject, struct last_call *last_call, struct error *error)
{
    const struct task *task = subject;
    const struct plugin *plugin = loader_open(task->capture->plugin, error);
    struct replay *replay = memory_allocate(1, sizeof *replay);
    bool is_same = false;

    if (plugin != NULL && replay_run(replay, plugin, task->capture, last_call, error)) {
        print_points(task, replay);
        print_differences(task, replay);
        is_same = conclude(task, replay, error);
        isolation_restart_limits(last_call);
    } else {
        error_prefix(error, "%s:%u: ", task->path, task->capture->line);
    }

    replay_free(replay);
    free(replay);
    return is_same;
}

/* Returns the exit status. */
static int replay_one(struct task *task)
{
    struct error error = {0};
    unsigned line = 0;

    if (isolation_run(replay_in_child, task, &line, &error)) {
        return ERROR_NONE;
    }

    if (line != 0) {
        error_prefix(&error, "%s:%u: plugin %s: ", task->path, line, task->capture->plugin);
    }
    return invocation_fail(&error);
}

int replay_command(const struct invocation *invocation)
{
    struct task task = {invocation_word(invocation, 0),
                        .as_json = invocation_has(invocation, FLAG_JSON)};
    struct captures captures = {0};
    struct error error = {0};
    const bool is_read = captures_read(task.path, &captures, &error);
    int worst = is_read ? ERROR_NONE : invocation_fail(&error);

    for (size_t i = 0; is_read && i < captures.count; i++) {
        task.capture = &captures.items[i];

        const int status = replay_one(&task);

        worst = status > worst ? status : worst;
    }

    captures_free(&captures);
    return worst;
}
