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

void recorder_attach(struct node *node, uv_loop_t *loop)
{
    struct recorder *recorder = memory_allocate(1, sizeof *recorder);

    recorder->loop = loop;
    node->observer_data = recorder;
}

void recorder_observe(struct node *node, const struct observation *observation, size_t device_count)
{
    struct recorder *recorder = node->observer_data;

    if (recorder != NULL) {
        recording_observe(&recorder->recording, node, observation, device_count);
    }
}

/* Past node_tell, since these messages are no part of the device's history. */
static void tell(struct node *node, uint32_t command, struct message message)
{
    message.device = node->number;
    message.command = command;
    host_tell(node->host, &message);
}

static void tell_lines(struct node *node, uint32_t command, char *text)
{
    while (*text != '\0') {
        json_t *none = json_array();
        const struct message_row row = {capture_rows_take(&text), none, none};

        tell(node, command, (struct message){.type = MESSAGE_ROW, .row = row});
        json_decref(row.data);
        json_decref(none);
    }
}

void recorder_tell_capture(struct node *node, uint32_t command)
{
    const struct recorder *recorder = node->observer_data;
    struct capture capture = {0};
    struct buffer text = {0};

    host_tick(node->host);
    export_capture(&capture, &recorder->recording, node);
    capture_write(&text, &capture);
    tell_lines(node, command, text.data);
    tell(node, command, (struct message){.type = MESSAGE_DONE, .done = {MESSAGE_CONFIRMED, NULL}});

    buffer_free(&text);
    capture_free(&capture);
}

static struct verification *verification_of(const struct node *node)
{
    return &((struct recorder *)node->observer_data)->verification;
}

static void end_verification(struct node *node)
{
    struct verification *verification = verification_of(node);

    for (size_t i = 0; i < verification->command_count; i++) {
        recorder_tell_capture(node, verification->commands[i]);
    }

    timer_free(verification->timer);
    free(verification->commands);
    *verification = (struct verification){0};
}

bool recorder_query_now(struct node *node, enum job_kind kind)
{
    struct health *health = &node->health;

    if (!health_is_online(node) ||
        (kind == JOB_POLL ? health->poll_ms : health->probe_ms) == HOST_NEVER) {
        return false;
    }

    if (kind == JOB_POLL) {
        health_poll_now(node);
    } else {
        health->probe_ms = HOST_NEVER;
        job_start(node, JOB_PROBE);
    }
    return true;
}

static bool is_being_queried(const struct node *node)
{
    const struct job *job = NULL;

    TAILQ_FOREACH(job, &node->chores.queue, neighbours)
    {
        if (job->kind == JOB_POLL || job->kind == JOB_PROBE) {
            return true;
        }
    }
    return false;
}

/* A device that has failed its greeting is watched a little longer, for a late reply or a second
 * greeting. A link that cannot even be opened has nothing more to show. */
static bool awaits_verdict(struct node *node, uint64_t elapsed_ms)
{
    struct verification *verification = verification_of(node);

    if (node->health.trouble == NULL) {
        return elapsed_ms < CONNECT_MS;
    }
    if (verification->failed_ms == 0) {
        verification->failed_ms = node_now_ms(node);
    }
    return node->health.asked_ms != 0 &&
           node_now_ms(node) < verification->failed_ms + SECOND_CHANCE_MS;
}

/* False when there is nothing more to wait for. */
static bool go_on(struct node *node)
{
    struct verification *verification = verification_of(node);
    const uint64_t elapsed_ms = node_now_ms(node) - verification->began_ms;

    if (!health_is_online(node)) {
        return elapsed_ms < VERIFY_MS && awaits_verdict(node, elapsed_ms);
    }
    if (elapsed_ms >= VERIFY_MS) {
        return false;
    }
    if (is_being_queried(node)) {
        return true;
    }
    if (verification->next_query == ARRAY_COUNT(QUERIES)) {
        return elapsed_ms < LISTEN_MS;
    }

    if (recorder_query_now(node, QUERIES[verification->next_query++])) {
        bus_run(node->bus);
    }
    return true;
}

static void on_tick(void *subject)
{
    struct node *node = subject;

    host_tick(node->host);
    if (go_on(node)) {
        timer_start(verification_of(node)->timer, TICK_MS);
    } else {
        end_verification(node);
    }
}

void recorder_verify(struct node *node, uint32_t command)
{
    struct recorder *recorder = node->observer_data;
    struct verification *verification = &recorder->verification;

    host_tick(node->host);
    if (verification->timer == NULL) {
        verification->timer = timer_new(recorder->loop, on_tick, node);
        verification->began_ms = node_now_ms(node);
        timer_start(verification->timer, TICK_MS);
        recording_begin_verify(&recorder->recording, node);
    }
    *ARRAY_APPEND(verification->commands, verification->command_count) = command;
}

void recorder_detach(struct node *node)
{
    struct recorder *recorder = node->observer_data;

    end_verification(node);
    recording_free(&recorder->recording);
    free(recorder);
    node->observer_data = NULL;
}
