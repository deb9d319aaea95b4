#include "driver/core/calls.h"

#include "base/memory.h"
#include "base/text.h"
#include "driver/core/annotations.h"
#include "driver/core/bus.h"
#include "driver/core/points.h"
#include "driver/core/results.h"

enum {
    MAX_TASKS = 4096 /* unfinished ones of one urgency, on one device */
};

static const void *extension(bop_device *device, const char *name)
{
    const bool is_udp = device->link == BOP_LINK_UDP || device->link == BOP_LINK_MULTICAST;

    if (is_udp && text_equal(name, BOP_EXTENSION_UDP)) {
        return udp_table();
    }
    if (device->link == BOP_LINK_SERIAL && text_equal(name, BOP_EXTENSION_SERIAL)) {
        return serial_control_table();
    }
    if (device->link == BOP_LINK_OWN && text_equal(name, BOP_EXTENSION_TRANSPORT)) {
        return hosted_device_of(device)->host->transport;
    }
    return NULL;
}

static void reject(bop_device *public, const char *setting, const char *message)
{
    struct hosted_device *device = hosted_device_of(public);

    if (!device->is_being_created) {
        violation_report(device, "it called `reject` outside `create`");
    } else if (device->rejection == NULL) {
        device->rejected_key = text_copy(setting);
        device->rejection = text_copy(text_or_empty(message));
    }
}

static void describe(bop_device *device, const char *model, const char *detail)
{
    health_describe(hosted_device_of(device), model, detail);
}

static void log_line(bop_device *public, uint32_t severity, const char *message)
{
    struct hosted_device *device = hosted_device_of(public);

    if (severity < BOP_LOG_INFO || severity > BOP_LOG_ERROR) {
        violation_report(device, "it logged with a severity that is not one of enum bop_severity");
        return;
    }

    log_print(device, severity, "%s", text_or_empty(message));
    update_budget_spend(device, 1);
}

static uint64_t now_ms(bop_device *device)
{
    return hosted_device_now_ms(hosted_device_of(device));
}

static void set_timer(bop_device *device, uint32_t id, uint32_t delay_ms)
{
    hosted_device_set_timer(hosted_device_of(device), id, delay_ms);
}

/* -1 when this task is among them. */
static int count_other_tasks(const struct job_list *list, bop_step *step, uint32_t tag)
{
    const struct job *job = NULL;
    int count = 0;

    TAILQ_FOREACH (job, &list->queue, neighbours) {
        if (job->kind != JOB_URGENT_TASK && job->kind != JOB_BACKGROUND_TASK) {
            continue;
        }
        if (job->step == step && job->public.tag == tag && !job->is_finished) {
            return -1;
        }
        count++;
    }
    return count;
}

static void start_task(bop_device *public, bop_step *step, uint32_t tag, uint32_t urgency)
{
    struct hosted_device *device = hosted_device_of(public);
    const int urgent = count_other_tasks(&device->commands, step, tag);
    const int background = count_other_tasks(&device->routine_jobs, step, tag);

    if (step == NULL || urgency < BOP_TASK_BACKGROUND || urgency > BOP_TASK_URGENT) {
        violation_report(device, "it started a task with no step, or with no valid urgency");
    } else if (urgent + background >= MAX_TASKS) {
        violation_report(device, "it started more than %d tasks at once", MAX_TASKS);
    } else if (urgent >= 0 && background >= 0 && bus_has_session(device->bus)) {
        struct job *job =
            job_start(device, urgency == BOP_TASK_URGENT ? JOB_URGENT_TASK : JOB_BACKGROUND_TASK);

        job->step = step;
        job->public.tag = tag;
    }
}

static void poll_now(bop_device *device)
{
    health_poll_now(hosted_device_of(device));
}

static void take(bop_job *public, uint32_t count)
{
    struct job *job = job_of(public);

    if (job->kind != JOB_WRITE || job->turns != 1 || job->device->bus->turns.current != job) {
        violation_report(job->device, "it called `take` outside a write's first turn");
    } else if (count == 0 || count > job->batch.count) {
        violation_report(job->device, "it took %u of %u changes", count, job->batch.count);
    } else if (count < job->batch.count) {
        job_split(job, count);
    }
}

static void sleep_job(bop_job *public, uint32_t delay_ms)
{
    struct job *job = job_of(public);

    if (turns_act(job, "sleep")) {
        job->is_asleep = true;
        job->ready_ms = hosted_device_now_ms(job->device) + host_later(delay_ms, 1);
    }
}

/* NULL when the job may end so. */
static const char *fault_in_finish(const struct job *job, uint32_t outcome, const char *message)
{
    const struct bus *bus = job->device->bus;

    if (job->is_finished) {
        return "it finished a job twice";
    }
    if (outcome < BOP_CONFIRMED || outcome > BOP_UNCERTAIN) {
        return "it finished a job with an outcome that is not one of enum bop_outcome";
    }
    if ((outcome == BOP_REFUSED || outcome == BOP_UNCERTAIN) && text_or_empty(message)[0] == '\0') {
        return "it refused a job without saying why";
    }
    if (outcome == BOP_UNCERTAIN && !job_is_command(job)) {
        return "it called a job uncertain that is neither a write nor an action";
    }
    if (outcome == BOP_DECLINED &&
        (job->action == NULL || !text_equal(job->action->name, "pulse"))) {
        return "it declined a job that is no `pulse`";
    }
    if (bus->turns.current == job && exchange_awaiting(bus) == job) {
        return "it finished a job in the step that made a request, before any reply";
    }
    return NULL;
}

static void finish(bop_job *public, uint32_t outcome, const char *message)
{
    static const enum message_outcome OUTCOMES[] = {
        [BOP_CONFIRMED] = MESSAGE_CONFIRMED, [BOP_SENT] = MESSAGE_SENT,
        [BOP_REFUSED] = MESSAGE_REFUSED,     [BOP_DECLINED] = MESSAGE_DECLINED,
        [BOP_UNCERTAIN] = MESSAGE_TIMED_OUT,
    };
    struct job *job = job_of(public);
    const char *fault = fault_in_finish(job, outcome, message);

    if (fault != NULL) {
        violation_report(job->device, "%s", fault);
    }
    if (!job->is_finished) {
        job->is_finished = true;
        job->may_have_acted |= fault != NULL && job->has_sent;
        job->outcome = fault == NULL ? OUTCOMES[outcome] : MESSAGE_REFUSED;
        text_replace(&job->text, fault == NULL ? message : "the plugin has a fault; see the log");
    }
}

const bop_host *calls_table(void)
{
    static const bop_host TABLE = {
        .size = sizeof TABLE,
        .major = BOP_ABI_MAJOR,
        .minor = BOP_ABI_MINOR,
        .extension = extension,
        .reject = reject,
        .declare = points_declare,
        .describe = describe,
        .publish = points_publish,
        .emit = points_emit,
        .label = annotations_label,
        .note = annotations_note,
        .countdown = annotations_countdown,
        .log = log_line,
        .explain = input_explain,
        .now_ms = now_ms,
        .set_timer = set_timer,
        .start_task = start_task,
        .poll_now = poll_now,
        .send = exchange_send,
        .take = take,
        .request = exchange_request,
        .sleep = sleep_job,
        .result = results_add,
        .progress = results_progress,
        .finish = finish,
        .disconnect = connection_disconnect,
        .conceal = secrets_conceal,
        .publish_text = points_publish_text,
    };

    return &TABLE;
}
