#include "engine/commands/history_task.h"

#include "base/memory.h"
#include "engine/history/history.h"
#include "model/address.h"

#define NOT_KEPT "no history is kept: [history] in the site file has enabled = no"
#define NOT_COVERED "that is not recorded; give it history = yes under [points] in the site file"

void history_task_add_point(struct history_task *task, struct span point)
{
    struct history_query *query = &task->query;
    size_t count = query->point_count;

    *ARRAY_APPEND(task->points, count) = stable_span_of(point);
    *ARRAY_APPEND(query->points, query->point_count) =
        (struct history_point){.address = text_copy(address_of(point.group, point.first).text),
                               .kind = point.group->shape.kind};
}

static void on_answered(void *subject, const struct error *error)
{
    struct history_task *task = subject;

    task->is_asking = false;
    if (error != NULL) {
        task->failure = *error;
    }

    if (task->request != NULL) {
        request_yield(task->request);
    } else {
        history_task_free(task);
    }
}

void history_task_ask(struct history_task *task)
{
    task->is_asking = true;
    history_ask(task->request->engine, &task->query, on_answered, task);
}

void history_task_end(struct history_task *task)
{
    request_end_task(task->request);
    task->request = NULL;
    if (!task->is_asking) {
        history_task_free(task);
    }
}

void history_task_free(struct history_task *task)
{
    history_query_free(&task->query);
    free(task->points);
    free(task);
}

bool history_task_blame_uncovered(const struct engine *engine, struct error *error)
{
    return error_set(error, ERROR_FAILED, "%s", history_is_kept(engine) ? NOT_COVERED : NOT_KEPT);
}
