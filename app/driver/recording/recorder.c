#include "driver/recording/recorder.h"

#include "base/memory.h"
#include "base/text.h"
#include "capture/rows.h"
#include "driver/core/bus.h"
#include "driver/recording/export.h"
#include "loop/timer.h"

enum {
    TICK_MS = 20,
    LISTEN_MS = 500,    /* at least, for what a device sends unasked */
    CONNECT_MS = 15000, /* for the device to come online, or fail to */
    SECOND_CHANCE_MS = 4000,
    VERIFY_MS = 30000, /* for everything, however slow the device is */
};

/* Several polls show how much the time of a reply varies. */
static const enum job_kind QUERIES[] = {JOB_POLL, JOB_POLL, JOB_POLL, JOB_PROBE};

/* A zeroed one is not under way. */
struct verification {
    struct timer *timer;
    uint64_t began_ms;
    uint64_t failed_ms; /* when it first found the device offline */
    size_t next_query;
    uint32_t *commands; /* that wait for it */
    size_t command_count;
};

struct recorder {
    uv_loop_t *loop;
    struct recording recording;
    struct verification verification;
};

void recorder_attach(struct hosted_device *device, uv_loop_t *loop)
{
    struct recorder *recorder = memory_allocate(1, sizeof *recorder);

    recorder->loop = loop;
    device->observer_data = recorder;
}

void recorder_observe(struct hosted_device *device, const struct observation *observation,
                      size_t device_count)
{
    struct recorder *recorder = device->observer_data;

    if (recorder != NULL) {
        recording_observe(&recorder->recording, device, observation, device_count);
    }
}

/* Past hosted_device_tell, since these messages are no part of the device's history. */
static void tell(struct hosted_device *device, uint32_t command, struct message message)
{
    message.device = device->number;
    message.command = command;
    host_tell(device->host, &message);
}

static void tell_lines(struct hosted_device *device, uint32_t command, char *text)
{
    while (*text != '\0') {
        json_t *none = json_array();
        const struct message_row row = {capture_rows_take(&text), none, none};

        tell(device, command, (struct message){.type = MESSAGE_ROW, .row = row});
        json_decref(row.data);
        json_decref(none);
    }
}

void recorder_tell_capture(struct hosted_device *device, uint32_t command)
{
    const struct recorder *recorder = device->observer_data;
    struct capture capture = {0};
    struct buffer text = {0};

    host_tick(device->host);
    export_capture(&capture, &recorder->recording, device);
    capture_write(&text, &capture);
    tell_lines(device, command, text.data);
    tell(device, command,
         (struct message){.type = MESSAGE_DONE, .done = {MESSAGE_CONFIRMED, NULL}});

    buffer_free(&text);
    capture_free(&capture);
}

static struct verification *verification_of(const struct hosted_device *device)
{
    return &((struct recorder *)device->observer_data)->verification;
}

static void end_verification(struct hosted_device *device)
{
    struct verification *verification = verification_of(device);

    for (size_t i = 0; i < verification->command_count; i++) {
        recorder_tell_capture(device, verification->commands[i]);
    }

    timer_free(verification->timer);
    free(verification->commands);
    *verification = (struct verification){0};
}

bool recorder_query_now(struct hosted_device *device, enum job_kind kind)
{
    struct health *health = &device->health;

    if (!health_is_online(device) ||
        (kind == JOB_POLL ? health->poll_ms : health->probe_ms) == HOST_NEVER) {
        return false;
    }

    if (kind == JOB_POLL) {
        health_poll_now(device);
    } else {
        health->probe_ms = HOST_NEVER;
        job_start(device, JOB_PROBE);
    }
    return true;
}

static bool is_being_queried(const struct hosted_device *device)
{
    const struct job *job = NULL;

    TAILQ_FOREACH (job, &device->routine_jobs.queue, neighbours) {
        if (job->kind == JOB_POLL || job->kind == JOB_PROBE) {
            return true;
        }
    }
    return false;
}

/* A device that has failed its greeting is watched a little longer, for a late reply or a second
 * greeting. A link that cannot even be opened has nothing more to show. */
static bool awaits_verdict(struct hosted_device *device, uint64_t elapsed_ms)
{
    struct verification *verification = verification_of(device);

    if (device->health.offline_reason == NULL) {
        return elapsed_ms < CONNECT_MS;
    }
    if (verification->failed_ms == 0) {
        verification->failed_ms = hosted_device_now_ms(device);
    }
    return device->health.asked_ms != 0 &&
           hosted_device_now_ms(device) < verification->failed_ms + SECOND_CHANCE_MS;
}

/* False when there is nothing more to wait for. */
static bool go_on(struct hosted_device *device)
{
    struct verification *verification = verification_of(device);
    const uint64_t elapsed_ms = hosted_device_now_ms(device) - verification->began_ms;

    if (!health_is_online(device)) {
        return elapsed_ms < VERIFY_MS && awaits_verdict(device, elapsed_ms);
    }
    if (elapsed_ms >= VERIFY_MS) {
        return false;
    }
    if (is_being_queried(device)) {
        return true;
    }
    if (verification->next_query == ARRAY_COUNT(QUERIES)) {
        return elapsed_ms < LISTEN_MS;
    }

    if (recorder_query_now(device, QUERIES[verification->next_query++])) {
        bus_run(device->bus);
    }
    return true;
}

static void on_tick(void *subject)
{
    struct hosted_device *device = subject;

    host_tick(device->host);
    if (go_on(device)) {
        timer_start(verification_of(device)->timer, TICK_MS);
    } else {
        end_verification(device);
    }
}

void recorder_verify(struct hosted_device *device, uint32_t command)
{
    struct recorder *recorder = device->observer_data;
    struct verification *verification = &recorder->verification;

    host_tick(device->host);
    if (verification->timer == NULL) {
        verification->timer = timer_new(recorder->loop, on_tick, device);
        verification->began_ms = hosted_device_now_ms(device);
        timer_start(verification->timer, TICK_MS);
        recording_begin_verify(&recorder->recording, device);
    }
    *ARRAY_APPEND(verification->commands, verification->command_count) = command;
}

void recorder_detach(struct hosted_device *device)
{
    struct recorder *recorder = device->observer_data;

    end_verification(device);
    recording_free(&recorder->recording);
    free(recorder);
    device->observer_data = NULL;
}
