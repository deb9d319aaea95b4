/* The verb `agenda`. */
#include "engine/automation/agenda.h"

#include "base/memory.h"
#include "engine/automation/calendars.h"
#include "engine/commands/handlers.h"
#include "engine/devices/policy.h"

enum {
    STEPS_PER_TURN = 50
};

struct agenda_task {
    struct request *request;
    struct agenda *agenda;
};

static void end_task(struct agenda_task *task)
{
    request_end_task(task->request);
    agenda_free(task->agenda);
    free(task);
}

static void cancel(void *subject)
{
    struct agenda_task *task = subject;

    request_refuse(task->request, ERROR_FAILED, "cancelled before the last row");
    end_task(task);
}

static void send_row(struct request *request, const struct agenda_row *row)
{
    const struct clock_text time = clock_format_local(row->time_ms, AGENDA_TIME_FOR_PEOPLE);
    const char *const cells[] = {time.text, row->action->source, row->action->text};
    json_t *data = json_pack("{s:s}", "time", agenda_format_time(row->time_ms).text);

    json_object_update(data, row->action->data);
    request_row(request, data, cells, ARRAY_COUNT(cells));
}

static void resume(void *subject)
{
    struct agenda_task *task = subject;
    struct request *request = task->request;
    struct agenda_row row;

    for (unsigned step = 0; step < STEPS_PER_TURN && request_has_room(request); step++) {
        if (!agenda_next(task->agenda, &request->engine->automations->almanac, &row)) {
            end_task(task);
            return;
        }
        if (row.action != NULL) {
            send_row(request, &row);
        }
    }
    request_yield(request);
}

static bool is_enabled(void *subject, const char *source)
{
    const struct engine *engine = subject;
    const struct automation *automation = map_get(&engine->automations->by_source, source);

    return automation != NULL && automation->enabled;
}

void verb_agenda(struct request *request, const struct command *command)
{
    struct engine *engine = request->engine;
    struct agenda *agenda = NULL;
    struct interval days;
    struct error error;

    if (!request_admit_task(request, resume)) {
        return;
    }
    if (agenda_parse_days(command, &days, &error) && calendars_check_days(engine, days, &error)) {
        agenda = agenda_new(engine->policy->file, &engine->automations->almanac, days, is_enabled,
                            engine, &error);
    }
    if (agenda == NULL) {
        request_fail(request, &error);
        return;
    }

    struct agenda_task *task = memory_copy(&(struct agenda_task){request, agenda}, sizeof *task);

    request_start_task(request, (struct request_task){cancel, resume, task});
    resume(task);
}
