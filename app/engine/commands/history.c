/* The verb `history`. Rows are read a page at a time, and sent as fast as the client takes them. */
#include "engine/history/history.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "engine/commands/handlers.h"
#include "engine/commands/history_rows.h"
#include "engine/commands/history_task.h"
#include "engine/devices/records.h"
#include "language/moment.h"

enum {
    MAX_POINTS = 16384,
    MAX_PARTS = 2000,
    MAX_TOTALS = 200000, /* points times parts */
};

struct task {
    struct history_task base;
    bool as_csv;
    size_t next_row; /* of the page in hand */
};

static void cancel(void *subject)
{
    struct task *task = subject;

    request_refuse(task->base.request, ERROR_FAILED, "cancelled before the last row");
    history_task_end(&task->base);
}

static void send_row(struct task *task, size_t row)
{
    const struct history_query *query = &task->base.query;
    const bool is_totals = query->question == HISTORY_TOTALS;
    const size_t position = is_totals ? row / query->count : query->entries[row].point;
    struct span point;

    if (!stable_span_find(task->base.request->engine, task->base.points[position], &point)) {
        request_remark(task->base.request,
                       "some points are missing: their device changed meanwhile");
    } else if (is_totals) {
        history_send_totals(task->base.request, point, query, position, row % query->count,
                            task->as_csv);
    } else {
        history_send_entry(task->base.request, point, &query->entries[row], task->as_csv);
    }
}

static void resume(void *subject)
{
    struct task *task = subject;
    const struct history_query *query = &task->base.query;
    const size_t count =
        query->question == HISTORY_TOTALS ? query->point_count * query->count : query->entry_count;

    if (task->base.failure.code != ERROR_NONE) {
        request_fail(task->base.request, &task->base.failure);
        history_task_end(&task->base);
        return;
    }

    for (; task->next_row < count; task->next_row++) {
        if (!request_has_room(task->base.request)) {
            return;
        }
        send_row(task, task->next_row);
    }

    if (query->has_more) {
        task->next_row = 0;
        history_task_ask(&task->base);
    } else {
        history_task_end(&task->base);
    }
}

/* --- The command --- */

static bool read_time(const char *option, const char *text, int64_t *wall_ms, struct error *error)
{
    return text == NULL || moment_parse_option(option, text, wall_ms, error);
}

static bool read_span(const struct engine *engine, const struct command *command,
                      struct history_query *query, struct error *error)
{
    const int64_t oldest_ms = history_oldest_ms(engine);
    const int64_t latest_ms =
        clock_wall_ms() + (query->question == HISTORY_CHANGES ? HISTORY_TIE_MS : 0);

    query->since_ms = oldest_ms;
    query->until_ms = latest_ms;
    query->starts_at_first = command->since == NULL;
    if (!read_time("--since", command->since, &query->since_ms, error) ||
        !read_time("--until", command->until, &query->until_ms, error)) {
        return false;
    }
    if (command->since != NULL && command->until != NULL && query->since_ms > query->until_ms) {
        return error_set(error, ERROR_WRONG, "--since is later than --until; swap them");
    }

    /* The parts of totals keep the span that was asked for, unless that reaches into the future. */
    if (query->question == HISTORY_CHANGES && query->since_ms < oldest_ms) {
        query->since_ms = oldest_ms;
    }
    query->until_ms = query->until_ms < latest_ms ? query->until_ms : latest_ms;
    query->since_ms = query->since_ms < query->until_ms ? query->since_ms : query->until_ms;
    return true;
}

static bool read_parts(const struct command *command, struct history_query *query,
                       struct error *error)
{
    int64_t count = 1;

    if (command->parts != NULL &&
        (!number_parse_integer(command->parts, &count) || count < 1 || count > MAX_PARTS)) {
        return error_set(error, ERROR_WRONG, "--parts takes a whole number from 1 to %d",
                         MAX_PARTS);
    }

    query->count = (size_t)count;
    return true;
}

static bool add_points(struct task *task, const struct selection *points, struct error *error)
{
    const struct history_query *query = &task->base.query;
    size_t count = 0;

    for (struct walk at = {0}; selection_next(points, &at);) {
        if (!history_covers(task->base.request->engine, at.group, at.index)) {
            continue;
        }
        if (count == MAX_POINTS || (count + 1) * query->count > MAX_TOTALS) {
            return error_set(error, ERROR_WRONG, "that is too much at once; name up to %zu points",
                             count);
        }

        history_task_add_point(&task->base, (struct span){at.group, at.index, 1});
        count++;
    }

    if (count > 0 && count < selection_count(points) && !task->as_csv) {
        request_remark(task->base.request, "%zu of the points are not recorded",
                       selection_count(points) - count);
    }
    return count > 0 || history_task_blame_uncovered(task->base.request->engine, error);
}

void verb_history(struct request *request, const struct command *command)
{
    const bool is_totals = command_has(command, OPTION_TOTALS) || command->parts != NULL;
    struct task *task = memory_allocate(1, sizeof *task);
    struct error error;

    *task = (struct task){.base.request = request,
                          .base.query.question = is_totals ? HISTORY_TOTALS : HISTORY_CHANGES,
                          .as_csv = command_has(command, OPTION_CSV)};

    if (!read_span(request->engine, command, &task->base.query, &error) ||
        !read_parts(command, &task->base.query, &error) ||
        !add_points(task, &command->points, &error)) {
        request_fail(request, &error);
    }
    if (request_has_failed(request) || history_refuses(request) ||
        !request_admit_task(request, resume)) {
        history_task_free(&task->base);
        return;
    }

    if (task->as_csv) {
        history_send_csv_heading(request, task->base.query.question);
    }
    request_start_task(request, (struct request_task){cancel, resume, task});
    history_task_ask(&task->base);
}
