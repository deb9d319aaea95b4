#include "engine/clients/topics.h"

#include "base/choices.h"
#include "engine/clients/connection.h"
#include "engine/core/audit.h"
#include "engine/devices/driver_process.h"

enum {
    FRAME_MS = 33,
    /* So many frames may follow each other at once: a command's "pending" and its "confirmed". */
    BURST_MS = 3 * FRAME_MS,
};

bool topics_has(const struct subscription *subscription, enum topic topic)
{
    return (subscription->topics >> topic & 1) != 0;
}

bool topics_are_wanted(const struct engine *engine, enum topic topic)
{
    for (const struct connection *connection = list_first(&engine->connections); connection != NULL;
         connection = list_next(&connection->in_engine)) {
        if (topics_has(&connection->subscription, topic)) {
            return true;
        }
    }
    return false;
}

static void tell_lost(struct connection *connection, enum topic topic)
{
    uint64_t *lost = &connection->subscription.lost[topic];

    if (*lost > 0) {
        connection_send(connection,
                        json_pack("{s:s, s:s, s:I}", "type", "lost", "topic",
                                  choices_at(TOPIC_NAMES, topic).text, "count", (json_int_t)*lost));
        *lost = 0;
    }
}

void topics_publish(struct engine *engine, enum topic topic, json_t *message)
{
    /* So that a busy trace or log leaves room for the events. */
    const size_t limit = topic == TOPIC_EVENTS ? CONNECTION_EVENT_BACKLOG : CONNECTION_NEWS_BACKLOG;
    struct buffer line = {0};

    protocol_write(&line, message);
    for (struct connection *connection = list_first(&engine->connections); connection != NULL;
         connection = list_next(&connection->in_engine)) {
        if (!topics_has(&connection->subscription, topic)) {
            continue;
        }
        if (connection->socket.out.length >= limit) {
            connection->subscription.lost[topic]++;
        } else {
            tell_lost(connection, topic);
            buffer_append(&connection->socket.out, line.data, line.length);
        }
    }
    buffer_free(&line);
}

static bool lacks_state(const struct connection *connection)
{
    return topics_has(&connection->subscription, TOPIC_STATE) && !connection->engine->stopping &&
           !connection->socket.gone &&
           feed_has_news(connection->engine, &connection->subscription.cursor);
}

/* How long until the next sweep may go on. */
static int64_t pause_ms(const struct connection *connection)
{
    const struct subscription *subscription = &connection->subscription;
    const uint64_t allowed_ms = uv_now(connection->engine->loop) + BURST_MS;

    if (subscription->cursor.target != 0 || subscription->paced_until_ms <= allowed_ms) {
        return 0;
    }
    return (int64_t)(subscription->paced_until_ms - allowed_ms);
}

int64_t topics_delay_ms(const struct connection *connection)
{
    for (enum topic topic = 0; topic < TOPIC_COUNT; topic++) {
        if (connection->subscription.lost[topic] > 0) {
            return 0;
        }
    }
    return lacks_state(connection) ? pause_ms(connection) : -1;
}

/* State waits only for earlier state, or a busy trace could keep an old screen looking live. */
static void deliver_state(struct connection *connection, bool is_urgent)
{
    struct subscription *subscription = &connection->subscription;
    struct buffered_socket *socket = &connection->socket;
    const uint64_t now_ms = uv_now(connection->engine->loop);

    if (!lacks_state(connection) || subscription->state_end >= socket->sent + CONNECTION_ROOM ||
        (!is_urgent && pause_ms(connection) > 0)) {
        return;
    }

    if (subscription->cursor.target == 0 && !is_urgent) {
        subscription->paced_until_ms =
            (subscription->paced_until_ms > now_ms ? subscription->paced_until_ms : now_ms) +
            FRAME_MS;
    }
    feed_sweep(connection->engine, &subscription->cursor, &socket->out,
               socket->out.length + CONNECTION_ROOM);
    subscription->state_end = socket->sent + socket->out.length;
}

void topics_deliver(struct connection *connection, bool is_urgent)
{
    for (enum topic topic = 0; topic < TOPIC_COUNT && connection_has_room(connection); topic++) {
        tell_lost(connection, topic);
    }
    deliver_state(connection, is_urgent);
}

static void on_cancel(void *subject)
{
    request_refuse(subject, ERROR_FAILED, "cancelled before the copy of the state was complete");
    request_end_task(subject);
}

static void await_copy(void *subject)
{
    struct request *request = subject;
    const struct subscription *subscription = &request->connection->subscription;

    topics_deliver(request->connection, subscription->cursor.seen == 0);
    if (lacks_state(request->connection) && subscription->cursor.seen == 0) {
        request_yield(request);
    } else {
        request_end_task(request);
    }
}

static bool read_topics(const json_t *names, uint32_t *topics)
{
    *topics = 0;
    for (size_t i = 0; i < json_array_size(names); i++) {
        const int topic = choices_find(TOPIC_NAMES, json_string_value(json_array_get(names, i)));

        if (topic < 0) {
            return false;
        }
        *topics |= 1U << topic;
    }
    return json_is_array(names);
}

void topics_subscribe(struct request *request, const json_t *message)
{
    struct connection *connection = request->connection;
    struct subscription *subscription = &connection->subscription;
    const bool had_log = topics_has(subscription, TOPIC_LOG);
    uint32_t topics;

    if (!read_topics(json_object_get(message, "topics"), &topics)) {
        request_refuse(request, ERROR_WRONG,
                       "\"topics\" must be an array of state, events, log or wire");
        return;
    }

    subscription->topics = topics;
    driver_processes_follow_tracing(request->engine);
    if (!topics_has(subscription, TOPIC_STATE)) {
        subscription->cursor = (struct feed_cursor){0};
    }

    topics_deliver(connection, true);
    if (topics_has(subscription, TOPIC_LOG) && !had_log) {
        audit_write_latest(request->engine->audit, &connection->socket.out);
    }

    request_start_task(request, (struct request_task){on_cancel, await_copy, request});
    await_copy(request);
}
