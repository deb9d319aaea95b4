#include "driver/core/connection.h"

#include "base/memory.h"
#include "base/text.h"
#include "driver/core/bus.h"
#include "driver/core/observer.h"

enum {
    /* A device that hangs up after an answer does so within this. */
    PROMPT_CLOSE_MS = 100,

    /* So many such connections in a row are a habit, and no accident. */
    HABIT = 2,

    /* A device with one socket refuses connections until it listens again. */
    RETRY_MS = 20,
    RETRIES_MS = 300,

    /* Commands wait meanwhile, so this is short. It lets TCP make up for one lost packet. */
    LONGEST_RESUMING_MS = 2500,

    /* After a connection that has lasted so long the next is made at once, since the device may
     * have reports to send. Sooner, that would make a busy loop. */
    LASTING_MS = 1000,
};

static const bop_plugin *plugin_of(const struct bus *bus)
{
    return &bus->host->plugin->table;
}

void connection_disconnect(bop_device *public, uint32_t then, const char *reason)
{
    struct hosted_device *device = hosted_device_of(public);
    struct bus *bus = device->bus;

    if (bus == NULL) {
        violation_report(device, "it called `disconnect` with no link");
    } else if (then < BOP_HANG_UP || then > BOP_GIVE_UP ||
               (then != BOP_HANG_UP && text_or_empty(reason)[0] == '\0')) {
        violation_report(device,
                         "it called `disconnect` with no reason, or with a `then` that is not "
                         "one of enum bop_after_disconnect");
    } else if (then == BOP_GIVE_UP) {
        health_give_up(device, reason);
    } else if (then == BOP_RECONNECT && bus_has_session(bus)) {
        text_replace(&bus->connection.closing_reason, reason);
    } else if (then == BOP_HANG_UP && bus->kind == BOP_LINK_TCP) {
        bus->connection.is_closing = bus->state == BUS_OPEN;
    }
}

bool connection_opened(struct bus *bus)
{
    const bool was_paused = bus->connection.is_paused;

    connection_clear(&bus->connection);
    bus->connection.opened_ms = bus->host->now_ms;

    /* A request after a login cannot be repeated, so here the first hang-up must not surprise. */
    if (!was_paused && bus->kind == BOP_LINK_TCP && plugin_of(bus)->login != NULL &&
        (plugin_of(bus)->flags & BOP_PLUGIN_HANGS_UP) != 0) {
        bus->hang_ups.wait_ms = (uint32_t)host_later(bus->hang_ups.wait_ms, PROMPT_CLOSE_MS);
    }
    return was_paused;
}

void connection_answered(const struct job *job)
{
    struct connection *connection = &job->device->bus->connection;

    if (job->kind != JOB_LOGIN) {
        connection->answers++;
        connection->answered_ms = hosted_device_now_ms(job->device);
    }
}

/* A plugin with none of these callbacks keeps nothing that belongs to one connection. */
static bool allows_hang_ups(const struct bus *bus)
{
    const bop_plugin *plugin = plugin_of(bus);
    const bool is_stateless = plugin->greet == NULL && plugin->drop == NULL &&
                              (plugin->flags & BOP_PLUGIN_DROPS_LOADS) == 0;

    return bus->kind == BOP_LINK_TCP && ((plugin->flags & BOP_PLUGIN_HANGS_UP) != 0 ||
                                         (is_stateless && bus->hang_ups.after_one_answer >= HABIT));
}

static void learn_from_hang_up(struct bus *bus)
{
    const struct connection *connection = &bus->connection;
    const uint64_t delay_ms = bus->host->now_ms - connection->answered_ms;
    const bool is_expected = delay_ms <= host_later(PROMPT_CLOSE_MS, bus->hang_ups.wait_ms);
    const bool has_ignored_request =
        exchange_awaiting(bus) != NULL && delay_ms < bus->exchange.usual_ms;

    if (connection->answers != 1 || !(is_expected || has_ignored_request)) {
        bus->hang_ups = (struct hang_ups){0};
        return;
    }

    bus->hang_ups.after_one_answer++;
    bus->hang_ups.wait_ms = allows_hang_ups(bus) ? (uint32_t)host_later(bus->hang_ups.wait_ms,
                                                                        delay_ms + PROMPT_CLOSE_MS)
                                                 : 0;
}

/* Tells a device that has served this connection from one that is busy, deaf or has restarted. */
static bool was_working(const struct bus *bus)
{
    const struct connection *connection = &bus->connection;
    const struct exchange *exchange = &bus->exchange;
    const struct job *job = exchange_awaiting(bus);

    if (job == NULL) {
        return connection->login == NULL &&
               (connection->answers > 0 || junk_words(&bus->input.junk)[0] == '\0');
    }

    const bool had_time_to_restart =
        exchange->first_left_ms >= connection->answered_ms + exchange->usual_ms;

    return connection->answers > 0 && job->device->health.timeouts == 0 &&
           !(connection->end == CONNECTION_RESET && had_time_to_restart);
}

static void pause_bus(struct bus *bus, enum bus_parting parting)
{
    bus_close_connection(bus, parting);
    bus->connection.is_paused = true;
    bus->turns.selected = NULL;
    bus->retry_ms = HOST_NEVER;
}

void connection_resume(struct bus *bus)
{
    if (bus->connection.resumed_ms == 0) {
        bus->connection.resumed_ms = bus->host->now_ms;
        bus->retry_ms = bus->host->now_ms;
    }
}

static void excuse_hang_up(struct bus *bus)
{
    struct connection *connection = &bus->connection;
    const bool has_lasted = bus->host->now_ms - connection->opened_ms >= LASTING_MS;

    /* The end of a connection can be what ends a reply. */
    input_end(bus);
    observer_tell_bus(bus, OBSERVED_HUNG_UP);
    learn_from_hang_up(bus);

    const bool is_excused = (allows_hang_ups(bus) || connection->is_closing) && was_working(bus) &&
                            connection->closing_reason == NULL && !bus_is_given_up(bus);

    connection->end = CONNECTION_NOT_ENDED;
    if (!is_excused) {
        return;
    }

    pause_bus(bus, BUS_ABRUPTLY);

    /* What was made after a login may hold for that connection alone. */
    if (exchange_interrupt(bus, plugin_of(bus)->login == NULL) ||
        (has_lasted && bus->hang_ups.after_one_answer == 0)) {
        connection_resume(bus);
    }
}

void connection_excuse_failure(struct bus *bus)
{
    const uint64_t resumed_ms = bus->connection.resumed_ms;

    if (bus->connection.end != CONNECTION_NOT_ENDED) {
        excuse_hang_up(bus);
    } else if (bus->state == BUS_OPENING && resumed_ms > 0 &&
               bus->host->now_ms < resumed_ms + RETRIES_MS && !bus_is_given_up(bus)) {
        pause_bus(bus, BUS_ABRUPTLY);
        bus->connection.resumed_ms = resumed_ms;
        bus->retry_ms = bus->host->now_ms + RETRY_MS;
    }
}

void connection_explain_failure(const struct bus *bus, struct error *reason)
{
    if (bus->connection.answers == 1 && bus->hang_ups.after_one_answer >= HABIT &&
        !allows_hang_ups(bus)) {
        error_append(reason,
                     "; it does so after each answer, and plugin %s needs it to stay open: look "
                     "for a keep-alive setting on the device",
                     plugin_of(bus)->name);
    }
}

/* When the wait for the device to hang up ends, or HOST_NEVER when there is none. */
static uint64_t end_of_wait_ms(const struct bus *bus)
{
    return bus->connection.answers == 1 && bus->hang_ups.wait_ms > 0
               ? bus->connection.answered_ms + bus->hang_ups.wait_ms
               : HOST_NEVER;
}

bool connection_is_usable(const struct bus *bus)
{
    const struct connection *connection = &bus->connection;

    return bus_has_session(bus) && connection->resumed_ms == 0 && !connection->is_closing &&
           connection->closing_reason == NULL && end_of_wait_ms(bus) == HOST_NEVER;
}

bool connection_is_ready(const struct bus *bus)
{
    return bus_is_up(bus) && (plugin_of(bus)->login == NULL || bus->connection.is_logged_in);
}

static struct hosted_device *first_device_to_greet(const struct bus *bus)
{
    for (size_t i = 0; i < bus->device_count; i++) {
        if (bus->devices[i]->health.earliest_greeting_ms <= bus->host->now_ms) {
            return bus->devices[i];
        }
    }
    return NULL;
}

struct job *connection_login(struct bus *bus, const struct job *next)
{
    struct connection *connection = &bus->connection;

    if (connection_is_ready(bus) || connection->login != NULL) {
        return connection->login;
    }

    /* On TCP it cannot wait until it is needed, since the device may speak first. */
    struct hosted_device *idle = bus_is_tcp(bus) ? first_device_to_greet(bus) : NULL;
    struct hosted_device *device = next != NULL ? next->device : idle;

    if (device != NULL) {
        connection->login = job_start(device, JOB_LOGIN);
        connection->login->purpose = next != NULL ? next->kind : JOB_LOGIN;
    }
    return connection->login;
}

void connection_login_ended(struct hosted_device *device, struct message_done done)
{
    struct bus *bus = device->bus;

    if (done.outcome == MESSAGE_CONFIRMED || done.outcome == MESSAGE_SENT) {
        bus->connection.is_logged_in = true;
        return;
    }

    health_job_ended(device, JOB_GREETING, done);

    /* Opening a serial port again would change nothing, and resets some devices. */
    if (bus->kind != BOP_LINK_SERIAL) {
        text_replace(&bus->connection.closing_reason, device->health.offline_reason);
    }
}

void connection_forget(const struct job *job)
{
    if (job->device->bus->connection.login == job) {
        job->device->bus->connection.login = NULL;
    }
}

static uint64_t end_of_resuming_ms(const struct bus *bus)
{
    return bus->connection.resumed_ms > 0 ? bus->connection.resumed_ms + LONGEST_RESUMING_MS
                                          : HOST_NEVER;
}

void connection_tend(struct bus *bus)
{
    const struct connection *connection = &bus->connection;
    const struct job *job = bus->exchange.job;

    if (bus->failure != NULL || (job != NULL && exchange_is_leaving(job))) {
        return;
    }

    if (connection->closing_reason != NULL) {
        text_replace(&bus->failure, connection->closing_reason);
    } else if (end_of_resuming_ms(bus) <= bus->host->now_ms) {
        text_replace(&bus->failure,
                     "cannot connect: timed out; check the device's address, power and cable");
    } else if (connection->is_closing && job == NULL) {
        pause_bus(bus, BUS_ON_PURPOSE);
    } else if (end_of_wait_ms(bus) <= bus->host->now_ms) {
        bus->hang_ups = (struct hang_ups){0};
    }
}

uint64_t connection_due_ms(const struct bus *bus)
{
    const struct connection *connection = &bus->connection;

    if ((connection->is_closing || connection->closing_reason != NULL) &&
        bus->exchange.job == NULL) {
        return bus->host->now_ms;
    }
    return host_earlier(end_of_wait_ms(bus), end_of_resuming_ms(bus));
}

void connection_clear(struct connection *connection)
{
    free(connection->closing_reason);
    *connection = (struct connection){0};
}
