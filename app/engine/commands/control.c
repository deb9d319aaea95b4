/* The verbs that wait, lock, acknowledge and notify. They change no output. */
#include "base/memory.h"
#include "engine/commands/handlers.h"
#include "engine/core/alarms.h"
#include "engine/devices/locks.h"
#include "engine/notify/notify.h"
#include "loop/timer.h"

struct wait {
    struct request *request;
    struct timer *timer;
};

static void end_wait(void *subject)
{
    struct wait *wait = subject;
    struct request *request = wait->request;

    timer_free(wait->timer);
    free(wait);
    request_end_task(request);
}

static void cancel_wait(void *subject)
{
    const struct wait *wait = subject;

    request_refuse(wait->request, ERROR_FAILED, "the wait was cut short");
    end_wait(subject);
}

void verb_wait(struct request *request, const struct command *command)
{
    struct wait *wait = memory_allocate(1, sizeof *wait);

    wait->request = request;
    wait->timer = timer_new(request->engine->loop, end_wait, wait);
    timer_start(wait->timer, timer_ms_of_seconds(command->number));
    request_start_task(request, (struct request_task){.cancel = cancel_wait, .subject = wait});
}

void verb_lock(struct request *request, const struct command *command)
{
    locks_set(request, &command->points, text_or_empty(command->text),
              command->seconds[OPTION_FOR]);
}

void verb_unlock(struct request *request, const struct command *command)
{
    locks_set(request, &command->points, NULL, 0);

    for (struct walk at = {0}; selection_next(&command->points, &at);) {
        if (point_has(at.point, POINT_LOCKED)) {
            request_refuse(request, ERROR_FAILED,
                           "%s is locked by the site file; remove its \"lock\" there, and reload",
                           address_of(at.group, at.index).text);
            return;
        }
    }
}

void verb_notify_test(struct request *request, const struct command *command)
{
    notify_test(request, command->name);
}

void verb_acknowledge(struct request *request, const struct command *command)
{
    if (alarms_acknowledge(request->engine, command->text) > 0) {
        return;
    }

    if (command->text != NULL) {
        request_refuse(request, ERROR_FAILED,
                       "no alarm of \"%s\" waits to be acknowledged; \"alarms\" lists them",
                       command->text);
    } else {
        request_remark(request, "no alarm was waiting");
    }
}
