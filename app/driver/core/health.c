#include "driver/core/health.h"

#include "base/text.h"
#include "driver/core/bus.h"
#include "driver/core/hints.h"
#include "driver/core/points.h"

enum {
    QUIET_MS = 3000,        /* after which a device is probed */
    PROBE_GAP_MS = 250,     /* between two probes of a device that is in doubt */
    MAX_TIMEOUTS = 3,       /* of any request, */
    MAX_PROBE_TIMEOUTS = 2, /* of which this many are of probes, mean loss */
    MAX_FAILED_PROBES = 3,  /* of a device that is heard, but always too late */

    FIRST_GREETING_DELAY_MS = 1000,
    LONGEST_GREETING_DELAY_MS = 4000,

    /* After a refusal that may be of a password. Some devices lock out whoever keeps trying. */
    FIRST_LOGIN_DELAY_MS = 5000,
    LONGEST_LOGIN_DELAY_MS = 120000,

    JUNK_INTERVAL_MS = 1000, /* between two messages that only bring the count up to date */
    MAX_DESCRIPTION = 256,
};

bool health_is_online(const struct hosted_device *device)
{
    return device->health.presence == PRESENCE_ONLINE;
}

uint64_t health_silent_ms(const struct hosted_device *device)
{
    return device->health.heard_ms > 0 ? hosted_device_now_ms(device) - device->health.heard_ms : 0;
}

/* Whatever a server had stored up has come by the time of the first reply. */
bool health_hears_news(const struct hosted_device *device)
{
    return health_is_online(device) &&
           (device->health.was_answered || !bus_may_hold_old_bytes(device->bus));
}

bool health_is_talking(const struct hosted_device *device)
{
    return device->health.was_heard && health_silent_ms(device) < QUIET_MS;
}

bool health_is_in_doubt(const struct hosted_device *device)
{
    return device->health.timeouts > 0 || device->late_reply.is_expected;
}

bool health_is_reading(const struct hosted_device *device)
{
    return device->health.is_poll_incomplete || device->health.was_poll_incomplete ||
           (device->bus != NULL && device->bus->exchange.is_answering_poll);
}

static const char *detail_of(const struct hosted_device *device)
{
    const struct health *health = &device->health;

    if (!health_is_online(device)) {
        return health->offline_reason;
    }
    if (health->timeouts >= MAX_TIMEOUTS && hosted_device_plugin(device)->probe == NULL) {
        return "the link is open, but the device does not answer";
    }
    if (!health->was_heard && device->reported->detail == NULL) {
        return "the link is open; the device has not been heard";
    }
    return device->reported->detail;
}

/* Tells the engine of any change at once. */
static void flush_health(struct hosted_device *device)
{
    struct health *health = &device->health;
    const enum device_state away =
        health->offline_reason != NULL ? DEVICE_OFFLINE : DEVICE_CONNECTING;
    struct message message = {.type = MESSAGE_HEALTH};

    if (health->tell_ms == HOST_NEVER) {
        return;
    }

    message.health = (struct message_health){
        .state = health_is_online(device) ? DEVICE_ONLINE : away,
        .model = device->reported->model,
        .detail = detail_of(device),
        .junk_bytes = health->junk_bytes,
        .silent_ms = health_silent_ms(device),
    };
    health->tell_ms = HOST_NEVER;
    health->told_ms = hosted_device_now_ms(device);
    hosted_device_tell(device, &message);
}

static void tell_soon(struct hosted_device *device)
{
    device->health.tell_ms = 0;
}

static void go_online(struct hosted_device *device)
{
    device->health.presence = PRESENCE_ONLINE;
    device->health.failed_greetings = 0;
    device->health.refusals = 0;
    text_replace(&device->health.offline_reason, NULL);

    tell_soon(device);
    flush_health(device);
}

static void stop_routine_jobs(struct health *health)
{
    health->greet_ms = HOST_NEVER;
    health->poll_ms = HOST_NEVER;
    health->probe_ms = HOST_NEVER;
    health->wants_another_poll = false;
}

/* A `reason` of NULL keeps the one that it has. */
static void go_offline(struct hosted_device *device, enum presence presence, const char *reason)
{
    struct health *health = &device->health;

    health->presence = presence;
    stop_routine_jobs(health);
    points_mark_stale(device);

    if (reason != NULL && text_replace(&health->offline_reason, reason)) {
        tell_soon(device);
        flush_health(device);
    }

    job_list_abort(&device->commands, health->offline_reason);
    job_list_abort(&device->routine_jobs, health->offline_reason);
    read_back_abort(device, health->offline_reason);
    bus_forget_selection(device);
}

static void greet_later(struct hosted_device *device, const char *reason)
{
    struct health *health = &device->health;

    const uint32_t delay_ms = host_back_off(device->host, FIRST_GREETING_DELAY_MS,
                                            LONGEST_GREETING_DELAY_MS, health->failed_greetings++);

    go_offline(device, PRESENCE_GREETING, reason);
    health->greet_ms =
        host_later(hosted_device_now_ms(device) + delay_ms, health->earliest_greeting_ms);
}

void health_fall_silent(struct hosted_device *device)
{
    struct error reason;

    hints_explain_silence(device, &reason);
    device->health.was_refused = false;
    greet_later(device, reason.message);

    /* It may have restarted, which on other links ends the connection and so its login. */
    device->bus->connection.is_logged_in &= bus_is_tcp(device->bus);
    bus_doubt_link(device->bus);
}

void health_give_up(struct hosted_device *device, const char *reason)
{
    struct error text;

    if (device->health.earliest_greeting_ms != HOST_NEVER) {
        error_write(&text, ERROR_FAILED, "%.400s; `boardop reload` tries again", reason);
        text_replace(&device->health.final_refusal, text.message);
    }
}

void health_settle(struct hosted_device *device)
{
    struct health *health = &device->health;

    if (health->final_refusal == NULL) {
        return;
    }

    health->was_refused = true;
    health->earliest_greeting_ms = HOST_NEVER;
    device->running_timers = 0;
    go_offline(device,
               health->presence == PRESENCE_UNLINKED ? PRESENCE_UNLINKED : PRESENCE_GREETING,
               health->final_refusal);
    text_replace(&health->final_refusal, NULL);

    if (bus_is_given_up(device->bus) &&
        (device->bus->state != BUS_CLOSED || bus_has_session(device->bus))) {
        text_replace(&device->bus->failure, health->offline_reason);
    }
}

void health_begin(struct hosted_device *device)
{
    stop_routine_jobs(&device->health);
    tell_soon(device);
    health_settle(device);
}

void health_link_up(struct hosted_device *device, uint32_t delay_ms)
{
    struct health *health = &device->health;

    health->presence = PRESENCE_GREETING;
    health->greet_ms =
        host_later(hosted_device_now_ms(device) + delay_ms, health->earliest_greeting_ms);
    health->failed_greetings = 0;
    health->was_heard = false;
    health->was_answered = false;
    health->is_garbled = false;
    health->timeouts = 0;
    health->probe_timeouts = 0;

    /* With no greeting to come first, there is no turn to wait for. */
    health->takes_input = job_step_of(device, JOB_GREETING) == NULL;
}

void health_link_down(struct hosted_device *device, const char *reason)
{
    struct health *health = &device->health;

    /* A device that has refused us often hangs up next, which is no news. */
    const bool keeps_reason = health->earliest_greeting_ms == HOST_NEVER ||
                              (health->was_refused && !device->bus->connection.is_paused &&
                               health->presence != PRESENCE_UNLINKED);

    health->takes_input = false;
    device->running_timers = 0;
    go_offline(device, PRESENCE_UNLINKED, keeps_reason ? NULL : reason);
    health_settle(device);
}

void health_heard(struct hosted_device *device, bool is_reply)
{
    struct health *health = &device->health;
    const bool was_silent = health->timeouts > 0;

    if (health_is_online(device) && (!health->was_heard || health->timeouts >= MAX_TIMEOUTS)) {
        tell_soon(device);
    }
    if (was_silent && health->presence == PRESENCE_GREETING && health->greet_ms != HOST_NEVER) {
        health->greet_ms = host_later(hosted_device_now_ms(device), health->earliest_greeting_ms);
    }

    health->was_heard = true;
    health->was_answered |= is_reply;
    health->failed_probes = is_reply ? 0 : health->failed_probes;
    health->is_garbled = false;
    health->heard_ms = hosted_device_now_ms(device);
    health->timeouts = 0;
    health->probe_timeouts = 0;
}

void health_junk(struct hosted_device *device, size_t length)
{
    struct health *health = &device->health;

    health->junk_bytes += length;
    health->tell_ms = host_earlier(health->tell_ms, health->told_ms + JUNK_INTERVAL_MS);
}

bool health_count_timeout(const struct job *job)
{
    struct hosted_device *device = job->device;
    struct health *health = &device->health;

    health->timeouts++;
    health->is_slow = true;
    health->probe_timeouts += job->purpose == JOB_PROBE;
    health->is_poll_incomplete |= job->purpose == JOB_POLL;

    if (hosted_device_plugin(device)->probe == NULL && hosted_device_plugin(device)->poll != NULL &&
        health_is_online(device) && health->timeouts == MAX_TIMEOUTS) {
        points_mark_stale(device);
        tell_soon(device);
    }
    return health->timeouts >= MAX_TIMEOUTS && health->probe_timeouts >= MAX_PROBE_TIMEOUTS &&
           health_silent_ms(device) >= QUIET_MS;
}

static void schedule_poll(struct hosted_device *device)
{
    struct health *health = &device->health;

    health->poll_ms =
        hosted_device_now_ms(device) + (health->wants_another_poll ? 1 : device->setup.poll_ms);
    health->wants_another_poll = false;
}

static void welcome(struct hosted_device *device)
{
    const bop_plugin *plugin = hosted_device_plugin(device);
    struct health *health = &device->health;

    health->presence = PRESENCE_READING;
    if (plugin->probe != NULL) {
        health->probe_ms = hosted_device_now_ms(device) + PROBE_GAP_MS;
    }

    if (plugin->poll == NULL) {
        go_online(device);
    } else if (plugin->greet == NULL && plugin->probe == NULL) {
        schedule_poll(device);
        go_online(device);
    } else {
        health->poll_ms = hosted_device_now_ms(device);
    }
}

static void greeting_refused(struct hosted_device *device, const char *reason)
{
    struct health *health = &device->health;

    health->was_refused = true;
    if (device->secrets.setting_count > 0) {
        health->earliest_greeting_ms = hosted_device_now_ms(device) +
                                       host_back_off(device->host, FIRST_LOGIN_DELAY_MS,
                                                     LONGEST_LOGIN_DELAY_MS, health->refusals++);
    }
    greet_later(device, reason);
}

static void greeting_ended(struct hosted_device *device, struct message_done done)
{
    if (done.outcome == MESSAGE_TIMED_OUT) {
        health_fall_silent(device);
    } else if (done.outcome == MESSAGE_REFUSED) {
        greeting_refused(device, done.text);
    } else {
        device->health.was_refused = false;
        welcome(device);
    }
}

static void probe_ended(struct hosted_device *device, struct message_done done)
{
    struct health *health = &device->health;

    /* Its late replies would keep it online for ever, with every turn going to the next probe. */
    if (done.outcome == MESSAGE_TIMED_OUT && ++health->failed_probes >= MAX_FAILED_PROBES) {
        health_fall_silent(device);
        return;
    }

    /* A probe can end long after its answer, when another request has gone unanswered. */
    const bool is_due = device->late_reply.is_expected && done.outcome != MESSAGE_REFUSED;

    health->probe_ms = hosted_device_now_ms(device) + (is_due ? 0 : PROBE_GAP_MS);
    health->probed_ms = health_is_in_doubt(device) ? 0 : hosted_device_now_ms(device);
}

void health_job_ended(struct hosted_device *device, enum job_kind kind, struct message_done done)
{
    if (kind == JOB_GREETING) {
        greeting_ended(device, done);
        return;
    }

    if (done.outcome == MESSAGE_REFUSED) {
        log_print(device, BOP_LOG_WARNING, "%s", done.text);
    }
    if (kind == JOB_PROBE) {
        probe_ended(device, done);
    }
    if (kind == JOB_POLL && done.outcome == MESSAGE_TIMED_OUT) {
        polled_count_timeout(device);
    }
    if (kind == JOB_POLL) {
        device->health.was_poll_incomplete = device->health.is_poll_incomplete;
        device->health.is_poll_incomplete = false;
        schedule_poll(device);
        if (!health_is_online(device)) {
            go_online(device);
        }
    }
}

void health_poll_now(struct hosted_device *device)
{
    struct health *health = &device->health;

    if (health->presence < PRESENCE_READING || hosted_device_plugin(device)->poll == NULL) {
        return;
    }

    if (health->poll_ms == HOST_NEVER) {
        health->wants_another_poll = true;
    } else {
        health->poll_ms = hosted_device_now_ms(device);
    }
}

static void describe(struct hosted_device *device, char **kept, const char *text)
{
    char cut[MAX_DESCRIPTION];

    if (text == NULL) {
        return;
    }

    text_store(cut, sizeof cut, text);
    if (text_replace(kept, cut)) {
        tell_soon(device);
    }
}

void health_describe(struct hosted_device *device, const char *model, const char *detail)
{
    describe(device, &device->reported->model, model);
    describe(device, &device->reported->detail, detail);
}

static uint64_t probe_due_ms(const struct hosted_device *device)
{
    const struct health *health = &device->health;

    /* A reply that is later than any wait then meets a probe, and confirms no command. */
    if (device->late_reply.is_expected) {
        return health->probe_ms;
    }

    /* Quiet in either direction counts: some network modules drop a client that says nothing. */
    const uint64_t quiet_since_ms = host_earlier(health->heard_ms, health->asked_ms);

    return host_later(health->probe_ms, host_later(quiet_since_ms, health->probed_ms) + QUIET_MS);
}

static void greet(struct hosted_device *device)
{
    device->health.greet_ms = HOST_NEVER;
    if (job_step_of(device, JOB_GREETING) != NULL) {
        job_start(device, JOB_GREETING);
    } else {
        go_online(device);
    }
}

void health_tend(struct hosted_device *device)
{
    struct health *health = &device->health;
    const uint64_t now_ms = hosted_device_now_ms(device);

    if (health->greet_ms <= now_ms) {
        greet(device);
    }
    if (health->poll_ms <= now_ms) {
        health->poll_ms = HOST_NEVER;
        job_start(device, JOB_POLL);
    }
    if (probe_due_ms(device) <= now_ms) {
        health->probe_ms = HOST_NEVER;
        job_start(device, JOB_PROBE);
    }
    if (health->tell_ms <= now_ms) {
        flush_health(device);
    }
}

uint64_t health_due_ms(const struct hosted_device *device)
{
    const struct health *health = &device->health;

    return host_earlier(host_earlier(health->greet_ms, health->poll_ms),
                        host_earlier(probe_due_ms(device), health->tell_ms));
}
