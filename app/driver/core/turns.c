#include "driver/core/turns.h"

#include "base/memory.h"
#include "driver/core/bus.h"
#include "driver/core/early_off.h"
#include "driver/core/observer.h"
#include "driver/core/points.h"

enum {
    /* An action that has run for so long without sleeping no longer holds up other commands. */
    LONG_ACTION_MS = 500,

    /* How long commands may keep routine work from its next turn. */
    STARVATION_MS = 250,

    /* How long the others may keep a device that lags from its next turn. */
    CATCHING_UP_MS = 1000,

    /* How much longer than a poll these wait. A greeting that will probably time out again must
     * not keep the devices that answer from being polled. */
    BACKGROUND_PATIENCE_MS = 500,
    OFFLINE_PATIENCE_MS = 5000,
};

static bool is_ready(const struct job *job)
{
    const bool is_task = job->kind == JOB_URGENT_TASK || job->kind == JOB_BACKGROUND_TASK;

    return job->ready_ms <= hosted_device_now_ms(job->device) &&
           (!is_task || health_is_online(job->device));
}

static bool is_under_way(const struct job *job)
{
    return job->turns > 0 && !job->is_asleep;
}

static bool is_long(const struct job *job)
{
    return job->kind != JOB_WRITE && is_under_way(job) &&
           (job->has_progress ||
            hosted_device_now_ms(job->device) - job->began_ms >= LONG_ACTION_MS);
}

/* A write that sleeps may send its values again, so a newer value must not pass it. */
static bool follows_sleeping_write(const struct job *job)
{
    for (const struct job *earlier = TAILQ_PREV(job, job_queue, neighbours); earlier != NULL;
         earlier = TAILQ_PREV(earlier, job_queue, neighbours)) {
        if (earlier->kind == JOB_WRITE && earlier->public.group == job->public.group &&
            batch_overlaps(&earlier->batch, &job->batch)) {
            return true;
        }
    }
    return false;
}

static struct job *first_in_line(struct job *job)
{
    while (job != NULL && (!is_ready(job) || is_long(job))) {
        job = TAILQ_NEXT(job, neighbours);
    }
    return job;
}

static struct job *next_command(const struct hosted_device *device)
{
    struct job *first = first_in_line(TAILQ_FIRST(&device->commands.queue));

    if (first == NULL || first->kind == JOB_WRITE) {
        return first != NULL && !follows_sleeping_write(first) ? first : NULL;
    }

    /* What changes no point may be overtaken by a key press without anyone noticing. */
    struct job *second = first_in_line(TAILQ_NEXT(first, neighbours));
    const bool is_overtaken = is_under_way(first) && !job_changes_points(first) && second != NULL &&
                              second->has_command && !follows_sleeping_write(second);

    return is_overtaken ? second : first;
}

/* A device that may be gone is probed first, or each waiting command would have to time out. */
static struct job *next_urgent(const struct hosted_device *device)
{
    struct job *job = NULL;

    TAILQ_FOREACH (job, &device->routine_jobs.queue, neighbours) {
        if (job->kind == JOB_PROBE && health_is_in_doubt(device) && is_ready(job)) {
            return job;
        }
    }
    return next_command(device);
}

static uint64_t deadline_of(const struct job *job)
{
    if (job->kind == JOB_POLL && job->device->read_backs.count > 0) {
        return 0;
    }
    if (job->kind == JOB_BACKGROUND_TASK) {
        return job->ready_ms + BACKGROUND_PATIENCE_MS;
    }
    return job->ready_ms + (job->device->health.failed_greetings > 0 ? OFFLINE_PATIENCE_MS : 0);
}

static struct job *more_overdue(struct job *best, struct job *job)
{
    if (best == NULL || deadline_of(job) < deadline_of(best)) {
        return job;
    }

    /* On a fast link many turns fall in one millisecond. One long job must not have them all. */
    const bool is_tied = deadline_of(job) == deadline_of(best) && job->device == best->device;

    return is_tied && job->turns < best->turns ? job : best;
}

static struct job *next_routine(const struct hosted_device *device, struct job *best)
{
    struct job *job = NULL;

    TAILQ_FOREACH (job, &device->routine_jobs.queue, neighbours) {
        if (is_ready(job)) {
            best = more_overdue(best, job);
        }
    }

    for (job = TAILQ_FIRST(&device->commands.queue); job != NULL && job->turns > 0;
         job = TAILQ_NEXT(job, neighbours)) {
        if (is_long(job)) {
            best = more_overdue(best, job);
        }
    }
    return best;
}

/* Only time that went to commands counts, or a poll that always times out would starve them. */
static bool is_starved(const struct bus *bus, const struct job *routine)
{
    const uint64_t since_ms = bus->turns.busy_since_ms;

    return routine != NULL && since_ms > 0 &&
           bus->host->now_ms >= host_later(since_ms, deadline_of(routine)) + STARVATION_MS;
}

static struct job *choose_among(struct bus *bus, bool includes_laggards)
{
    struct job *urgent = NULL;
    struct job *routine = NULL;

    for (size_t i = 0; i < bus->device_count; i++) {
        if (bus->devices[i]->health.is_slow && !includes_laggards) {
            continue;
        }

        struct job *job = next_urgent(bus->devices[i]);

        if (job != NULL && (urgent == NULL || job->order < urgent->order)) {
            urgent = job;
        }
        routine = next_routine(bus->devices[i], routine);
    }

    if (urgent != NULL && urgent->kind == JOB_PROBE) {
        return urgent;
    }
    if (urgent == NULL || is_starved(bus, routine)) {
        bus->turns.busy_since_ms = 0;
        return routine;
    }

    if (bus->turns.busy_since_ms == 0) {
        bus->turns.busy_since_ms = bus->host->now_ms;
    }
    return urgent;
}

/* Each turn of a device that is dead or slow holds the line for seconds. Those that answer promptly
 * then do all that they have waited for, and not just one turn each. */
static struct job *choose(struct bus *bus)
{
    struct turns *turns = &bus->turns;

    if (bus->device_count > 1 && turns->latest != NULL && turns->latest->health.is_slow) {
        turns->caught_up_ms = bus->host->now_ms + CATCHING_UP_MS;
    }

    struct job *job = bus->host->now_ms < turns->caught_up_ms ? choose_among(bus, false) : NULL;

    return job != NULL ? job : choose_among(bus, true);
}

static struct job *select_for(struct job *job)
{
    struct turns *turns = &job->device->bus->turns;
    struct job *select = job_start(job->device, JOB_SELECT);

    select->purpose = job->kind;
    turns->selected = NULL;
    turns->served = job;
    return select;
}

void turns_select_ended(struct hosted_device *device, struct message_done done)
{
    struct turns *turns = &device->bus->turns;
    struct job *served = turns->served;

    turns->served = NULL;
    if (done.outcome == MESSAGE_CONFIRMED || done.outcome == MESSAGE_SENT) {
        turns->selected = device;
        turns->holder = served;
    } else if (served != NULL) {
        served->may_have_acted |= served->has_sent;
        job_end(served, done.outcome, done.text);
    }
}

void turns_forget(const struct job *job)
{
    struct turns *turns = &job->device->bus->turns;

    if (turns->holder == job) {
        turns->holder = NULL;
    }
    if (turns->served == job) {
        turns->served = NULL;
    }
}

const struct job *turns_job_on_link(const struct hosted_device *device)
{
    const struct bus *bus = device->bus;

    if (bus == NULL) {
        return NULL;
    }

    const struct job *job = bus->turns.current != NULL ? bus->turns.current : bus->exchange.job;

    job = job != NULL ? job : bus->turns.holder;
    return job != NULL && job->device == device ? job : NULL;
}

bool turns_act(struct job *job, const char *call)
{
    struct turns *turns = &job->device->bus->turns;

    if (turns->current != job) {
        violation_report(job->device, "it called `%s` outside the job's step", call);
        return false;
    }
    if (turns->has_acted || job->is_finished) {
        violation_report(job->device, "a step called `%s` after a request, a sleep or `finish`",
                         call);
        return false;
    }

    turns->has_acted = true;
    return true;
}

static void prepare(struct job *job)
{
    read_back_before_turn(job);
    acknowledged_before_turn(job);

    if (job->turns == 0) {
        job->public.memory = memory_allocate(1, hosted_device_plugin(job->device)->job_size);
        secrets_add_arguments(job);
    }
    if (!is_under_way(job)) {
        job->began_ms = hosted_device_now_ms(job->device);
    }

    job->is_asleep = false;
    job->public.turn = job->turns++;
    job->device->health.takes_input = true;
}

static void call_step(struct turns *turns, struct job *job)
{
    prepare(job);
    if (job->kind != JOB_LOGIN) {
        turns->holder = job->kind == JOB_SELECT ? job : NULL;
    }
    turns->latest = job->device;
    turns->current = job;
    turns->has_acted = false;
    observer_tell_call(job->device, "step", job);
    job->step(&job->public);
    turns->current = NULL;
}

static void run_step(struct bus *bus, struct job *job)
{
    struct hosted_device *device = job->device;

    call_step(&bus->turns, job);
    if (!bus->turns.has_acted && !job->is_finished) {
        violation_report(device, "a step made no request, and neither slept nor finished");
        job_give_up(job, "the plugin did nothing with it");
    }
    hosted_device_settle(device);
}

static bool take_early_turn(struct bus *bus)
{
    struct job *copy =
        bus->turns.holder == NULL && exchange_has_long_rest(bus) ? early_off_begin(bus) : NULL;

    if (copy == NULL) {
        return false;
    }

    call_step(&bus->turns, copy);
    early_off_end(copy);
    return true;
}

bool turns_take(struct bus *bus)
{
    struct turns *turns = &bus->turns;

    if (!connection_is_usable(bus) || bus->is_blocked || bus->is_held) {
        return false;
    }
    if (!exchange_is_free(bus)) {
        return connection_is_ready(bus) && take_early_turn(bus);
    }

    struct job *job = turns->holder != NULL ? turns->holder : choose(bus);
    struct job *login = bus_is_up(bus) ? connection_login(bus, job) : NULL;

    job = login != NULL ? login : job;
    if (job == NULL || !is_ready(job)) {
        return false;
    }
    if (bus->connection.is_paused) {
        connection_resume(bus);
        return true;
    }

    if (!points_fit_job(job)) {
        job_give_up(job, TURNS_POINTS_CHANGED);
    } else if (login == NULL && turns->holder == NULL && turns->selected != job->device &&
               hosted_device_plugin(job->device)->select != NULL) {
        run_step(bus, select_for(job));
    } else {
        run_step(bus, job);
    }
    return true;
}
