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

bool health_is_online(const struct node *node)
{
    return node->health.presence == PRESENCE_ONLINE;
}

uint64_t health_silent_ms(const struct node *node)
{
    return node->health.heard_ms > 0 ? node_now_ms(node) - node->health.heard_ms : 0;
}

/* Whatever a server had stored up has come by the time of the first reply. */
bool health_hears_news(const struct node *node)
{
    return health_is_online(node) &&
           (node->health.was_answered || !bus_may_hold_old_bytes(node->bus));
}

bool health_is_talking(const struct node *node)
{
    return node->health.was_heard && health_silent_ms(node) < QUIET_MS;
}

bool health_is_in_doubt(const struct node *node)
{
    return node->health.timeouts > 0 || node->late_reply.is_expected;
}

bool health_is_reading(const struct node *node)
{
    return node->health.has_poll_missed || node->health.had_poll_missed ||
           (node->bus != NULL && node->bus->exchange.is_answering_poll);
}

static const char *detail_of(const struct node *node)
{
    const struct health *health = &node->health;

    if (!health_is_online(node)) {
        return health->trouble;
    }
    if (health->timeouts >= MAX_TIMEOUTS && node_plugin(node)->probe == NULL) {
        return "the link is open, but the device does not answer";
    }
    if (!health->was_heard && node->device->detail == NULL) {
        return "the link is open; the device has not been heard";
    }
    return node->device->detail;
}

void health_flush(struct node *node)
{
    struct health *health = &node->health;
    const enum device_state away = health->trouble != NULL ? DEVICE_OFFLINE : DEVICE_CONNECTING;
    struct message message = {.type = MESSAGE_HEALTH};

    if (health->tell_ms == HOST_NEVER) {
        return;
    }

    message.health = (struct message_health){
        .state = health_is_online(node) ? DEVICE_ONLINE : away,
        .model = node->device->model,
        .detail = detail_of(node),
        .junk_bytes = health->junk_bytes,
        .silent_ms = health_silent_ms(node),
    };
    health->tell_ms = HOST_NEVER;
    health->told_ms = node_now_ms(node);
    node_tell(node, &message);
}

static void tell_soon(struct node *node)
{
    node->health.tell_ms = 0;
}

static void go_online(struct node *node)
{
    node->health.presence = PRESENCE_ONLINE;
    node->health.failed_greetings = 0;
    node->health.refusals = 0;
    text_replace(&node->health.trouble, NULL);

    tell_soon(node);
    health_flush(node);
}

static void stop_chores(struct health *health)
{
    health->greet_ms = HOST_NEVER;
    health->poll_ms = HOST_NEVER;
    health->probe_ms = HOST_NEVER;
    health->wants_another_poll = false;
}

/* A `reason` of NULL keeps the one that it has. */
static void go_offline(struct node *node, enum presence presence, const char *reason)
{
    struct health *health = &node->health;

    health->presence = presence;
    stop_chores(health);
    points_mark_stale(node);

    if (reason != NULL && text_replace(&health->trouble, reason)) {
        tell_soon(node);
        health_flush(node);
    }

    job_list_abort(&node->commands, health->trouble);
    job_list_abort(&node->chores, health->trouble);
    read_back_abort(node, health->trouble);
    bus_forget_selection(node);
}

static void greet_later(struct node *node, const char *reason)
{
    struct health *health = &node->health;

    const uint32_t delay_ms = host_back_off(node->host, FIRST_GREETING_DELAY_MS,
                                            LONGEST_GREETING_DELAY_MS, health->failed_greetings++);

    go_offline(node, PRESENCE_GREETING, reason);
    health->greet_ms = host_later(node_now_ms(node) + delay_ms, health->earliest_greeting_ms);
}

void health_fall_silent(struct node *node)
{
    struct error reason;

    hints_explain_silence(node, &reason);
    node->health.was_refused = false;
    greet_later(node, reason.message);

    /* It may have restarted, which on other links ends the connection and so its login. */
    node->bus->connection.is_logged_in &= bus_is_tcp(node->bus);
    bus_doubt_link(node->bus);
}

void health_give_up(struct node *node, const char *reason)
{
    struct error text;

    if (node->health.earliest_greeting_ms != HOST_NEVER) {
        error_write(&text, ERROR_FAILED, "%.400s; `boardop reload` tries again", reason);
        text_replace(&node->health.final_refusal, text.message);
    }
}

void health_settle(struct node *node)
{
    struct health *health = &node->health;

    if (health->final_refusal == NULL) {
        return;
    }

    health->was_refused = true;
    health->earliest_greeting_ms = HOST_NEVER;
    node->running_timers = 0;
    go_offline(node, health->presence == PRESENCE_UNLINKED ? PRESENCE_UNLINKED : PRESENCE_GREETING,
               health->final_refusal);
    text_replace(&health->final_refusal, NULL);

    if (bus_is_given_up(node->bus) &&
        (node->bus->state != BUS_CLOSED || bus_has_session(node->bus))) {
        text_replace(&node->bus->failure, health->trouble);
    }
}

void health_begin(struct node *node)
{
    stop_chores(&node->health);
    tell_soon(node);
    health_settle(node);
}

void health_link_up(struct node *node, uint32_t delay_ms)
{
    struct health *health = &node->health;

    health->presence = PRESENCE_GREETING;
    health->greet_ms = host_later(node_now_ms(node) + delay_ms, health->earliest_greeting_ms);
    health->failed_greetings = 0;
    health->was_heard = false;
    health->was_answered = false;
    health->is_garbled = false;
    health->timeouts = 0;
    health->probe_timeouts = 0;

    /* With no greeting to come first, there is no turn to wait for. */
    health->listens = job_step_of(node, JOB_GREETING) == NULL;
}

void health_link_down(struct node *node, const char *reason)
{
    struct health *health = &node->health;

    /* A device that has refused us often hangs up next, which is no news. */
    const bool keeps_reason = health->earliest_greeting_ms == HOST_NEVER ||
                              (health->was_refused && !node->bus->connection.is_paused &&
                               health->presence != PRESENCE_UNLINKED);

    health->listens = false;
    node->running_timers = 0;
    go_offline(node, PRESENCE_UNLINKED, keeps_reason ? NULL : reason);
    health_settle(node);
}

void health_heard(struct node *node, bool is_reply)
{
    struct health *health = &node->health;
    const bool was_silent = health->timeouts > 0;

    if (health_is_online(node) && (!health->was_heard || health->timeouts >= MAX_TIMEOUTS)) {
        tell_soon(node);
    }
    if (was_silent && health->presence == PRESENCE_GREETING && health->greet_ms != HOST_NEVER) {
        health->greet_ms = host_later(node_now_ms(node), health->earliest_greeting_ms);
    }

    health->was_heard = true;
    health->was_answered |= is_reply;
    health->failed_probes = is_reply ? 0 : health->failed_probes;
    health->is_garbled = false;
    health->heard_ms = node_now_ms(node);
    health->timeouts = 0;
    health->probe_timeouts = 0;
}

void health_junk(struct node *node, size_t length)
{
    struct health *health = &node->health;

    health->junk_bytes += length;
    health->tell_ms = host_earlier(health->tell_ms, health->told_ms + JUNK_INTERVAL_MS);
}

bool health_count_timeout(const struct job *job)
{
    struct node *node = job->node;
    struct health *health = &node->health;

    health->timeouts++;
    health->lags = true;
    health->probe_timeouts += job->purpose == JOB_PROBE;
    health->has_poll_missed |= job->purpose == JOB_POLL;

    if (node_plugin(node)->probe == NULL && node_plugin(node)->poll != NULL &&
        health_is_online(node) && health->timeouts == MAX_TIMEOUTS) {
        points_mark_stale(node);
        tell_soon(node);
    }
    return health->timeouts >= MAX_TIMEOUTS && health->probe_timeouts >= MAX_PROBE_TIMEOUTS &&
           health_silent_ms(node) >= QUIET_MS;
}

static void schedule_poll(struct node *node)
{
    struct health *health = &node->health;

    health->poll_ms = node_now_ms(node) + (health->wants_another_poll ? 1 : node->setup.poll_ms);
    health->wants_another_poll = false;
}

static void welcome(struct node *node)
{
    const bop_plugin *plugin = node_plugin(node);
    struct health *health = &node->health;

    health->presence = PRESENCE_READING;
    if (plugin->probe != NULL) {
        health->probe_ms = node_now_ms(node) + PROBE_GAP_MS;
    }

    if (plugin->poll == NULL) {
        go_online(node);
    } else if (plugin->greet == NULL && plugin->probe == NULL) {
        schedule_poll(node);
        go_online(node);
    } else {
        health->poll_ms = node_now_ms(node);
    }
}

static void greeting_refused(struct node *node, const char *reason)
{
    struct health *health = &node->health;

    health->was_refused = true;
    if (node->secrets.setting_count > 0) {
        health->earliest_greeting_ms =
            node_now_ms(node) + host_back_off(node->host, FIRST_LOGIN_DELAY_MS,
                                              LONGEST_LOGIN_DELAY_MS, health->refusals++);
    }
    greet_later(node, reason);
}

static void greeting_ended(struct node *node, struct message_done done)
{
    if (done.outcome == MESSAGE_TIMED_OUT) {
        health_fall_silent(node);
    } else if (done.outcome == MESSAGE_REFUSED) {
        greeting_refused(node, done.text);
    } else {
        node->health.was_refused = false;
        welcome(node);
    }
}

static void probe_ended(struct node *node, struct message_done done)
{
    struct health *health = &node->health;

    /* Its late replies would keep it online for ever, with every turn going to the next probe. */
    if (done.outcome == MESSAGE_TIMED_OUT && ++health->failed_probes >= MAX_FAILED_PROBES) {
        health_fall_silent(node);
        return;
    }

    /* A probe can end long after its answer, when another request has gone unanswered. */
    const bool is_due = node->late_reply.is_expected && done.outcome != MESSAGE_REFUSED;

    health->probe_ms = node_now_ms(node) + (is_due ? 0 : PROBE_GAP_MS);
    health->probed_ms = health_is_in_doubt(node) ? 0 : node_now_ms(node);
}

void health_chore_ended(struct node *node, enum job_kind kind, struct message_done done)
{
    if (kind == JOB_GREETING) {
        greeting_ended(node, done);
        return;
    }

    if (done.outcome == MESSAGE_REFUSED) {
        log_print(node, BOP_LOG_WARNING, "%s", done.text);
    }
    if (kind == JOB_PROBE) {
        probe_ended(node, done);
    }
    if (kind == JOB_POLL && done.outcome == MESSAGE_TIMED_OUT) {
        polled_count_timeout(node);
    }
    if (kind == JOB_POLL) {
        node->health.had_poll_missed = node->health.has_poll_missed;
        node->health.has_poll_missed = false;
        schedule_poll(node);
        if (!health_is_online(node)) {
            go_online(node);
        }
    }
}

void health_poll_now(struct node *node)
{
    struct health *health = &node->health;

    if (health->presence < PRESENCE_READING || node_plugin(node)->poll == NULL) {
        return;
    }

    if (health->poll_ms == HOST_NEVER) {
        health->wants_another_poll = true;
    } else {
        health->poll_ms = node_now_ms(node);
    }
}

static void describe(struct node *node, char **kept, const char *text)
{
    char cut[MAX_DESCRIPTION];

    if (text == NULL) {
        return;
    }

    text_store(cut, sizeof cut, text);
    if (text_replace(kept, cut)) {
        tell_soon(node);
    }
}

void health_describe(struct node *node, const char *model, const char *detail)
{
    describe(node, &node->device->model, model);
    describe(node, &node->device->detail, detail);
}

static uint64_t probe_due_ms(const struct node *node)
{
    const struct health *health = &node->health;

    /* A reply that is later than any wait then meets a probe, and confirms no command. */
    if (node->late_reply.is_expected) {
        return health->probe_ms;
    }

    /* Quiet in either direction counts: some network modules drop a client that says nothing. */
    const uint64_t quiet_since_ms = host_earlier(health->heard_ms, health->asked_ms);

    return host_later(health->probe_ms, host_later(quiet_since_ms, health->probed_ms) + QUIET_MS);
}

static void greet(struct node *node)
{
    node->health.greet_ms = HOST_NEVER;
    if (job_step_of(node, JOB_GREETING) != NULL) {
        job_start(node, JOB_GREETING);
    } else {
        go_online(node);
    }
}

void health_tend(struct node *node)
{
    struct health *health = &node->health;
    const uint64_t now_ms = node_now_ms(node);

    if (health->greet_ms <= now_ms) {
        greet(node);
    }
    if (health->poll_ms <= now_ms) {
        health->poll_ms = HOST_NEVER;
        job_start(node, JOB_POLL);
    }
    if (probe_due_ms(node) <= now_ms) {
        health->probe_ms = HOST_NEVER;
        job_start(node, JOB_PROBE);
    }
    if (health->tell_ms <= now_ms) {
        health_flush(node);
    }
}

uint64_t health_due_ms(const struct node *node)
{
    const struct health *health = &node->health;

    return host_earlier(host_earlier(health->greet_ms, health->poll_ms),
                        host_earlier(probe_due_ms(node), health->tell_ms));
}
