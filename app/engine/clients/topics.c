#include "engine/clients/topics.h"

#include "base/clock.h"
#include "engine/clients/connection.h"
#include "engine/core/audit_entry.h"
#include "engine/devices/driver_process.h"
#include "model/address.h"
#include "model/json.h"
#include "model/value.h"

enum {
    FRAME_MS = 33,
    /* So many frames may follow each other at once: a command's "pending" and its "confirmed". */
    BURST_MS = 3 * FRAME_MS,
};

static bool has_topic(const struct subscription *subscription, enum topic topic)
{
    return (subscription->topics >> topic & 1) != 0;
}

bool topics_are_wanted(const struct engine *engine, enum topic topic)
{
    for (const struct connection *connection = list_first(&engine->connections); connection != NULL;
         connection = list_next(&connection->in_engine)) {
        if (has_topic(&connection->subscription, topic)) {
            return true;
        }
    }
    return false;
}

static void tell_lost(struct connection *connection, enum topic topic)
{
    uint64_t *lost = &connection->subscription.lost[topic];

    if (*lost > 0) {
        session_send(&connection->session,
                     json_pack("{s:s, s:s, s:I}", "type", "lost", "topic",
                               choices_at(TOPIC_NAMES, topic).text, "count", (json_int_t)*lost));
        *lost = 0;
    }
}

/* Sends the message to each subscriber, or counts it as lost for one that is too far behind.
 * Releases the message. */
static void publish(struct engine *engine, enum topic topic, json_t *message)
{
    /* So that a busy trace or log leaves room for the events. */
    const size_t limit = topic == TOPIC_EVENTS ? SESSION_EVENT_BACKLOG : SESSION_NEWS_BACKLOG;
    struct buffer line = {0};

    protocol_write(&line, message);
    for (struct connection *connection = list_first(&engine->connections); connection != NULL;
         connection = list_next(&connection->in_engine)) {
        if (!has_topic(&connection->subscription, topic)) {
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

static void on_event(struct engine *engine, struct span span, uint32_t event, bool is_old)
{
    const struct point *point = &span.group->points[span.first];

    if (!topics_are_wanted(engine, TOPIC_EVENTS)) {
        return;
    }

    json_t *value =
        point->known == POINT_UNKNOWN ? json_null() : value_point_to_json(span.group, span.first);

    publish(engine, TOPIC_EVENTS,
            json_pack("{s:s, s:s, s:s, s:o, s:I, s:o*, s:o*}", "type", "event", "point",
                      address_of(span.group, span.first).text, "event", value_event_name(event),
                      "value", value, "time", (json_int_t)clock_wall_ms(), "old", json_mark(is_old),
                      "presumed", json_mark(event == BOP_EVENT_PRESUMED_RELEASED)));
}

static void on_wire(struct engine *engine, json_t *message)
{
    publish(engine, TOPIC_WIRE, json_incref(message));
}

static void on_logged(struct engine *engine, json_t *entry, const struct buffer *line)
{
    (void)line;
    if (topics_are_wanted(engine, TOPIC_LOG)) {
        publish(engine, TOPIC_LOG, audit_entry_message(entry));
    }
}

const struct listener topics_listener = {.event = on_event, .wire = on_wire, .logged = on_logged};

static bool lacks_state(const struct connection *connection)
{
    return has_topic(&connection->subscription, TOPIC_STATE) && !connection->engine->stopping &&
           !connection->socket.gone &&
           feed_has_news(connection->engine, &connection->subscription.cursor);
}

/* How long until the next sweep may go on. */
static int64_t pause_ms(const struct connection *connection)
{
    const struct subscription *subscription = &connection->subscription;
    const uint64_t allowed_ms = clock_steady_ms() + BURST_MS;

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
    const uint64_t now_ms = clock_steady_ms();

    if (!lacks_state(connection) || subscription->state_end >= socket->sent + SESSION_ROOM ||
        (!is_urgent && pause_ms(connection) > 0)) {
        return;
    }

    if (subscription->cursor.target == 0 && !is_urgent) {
        subscription->paced_until_ms =
            (subscription->paced_until_ms > now_ms ? subscription->paced_until_ms : now_ms) +
            FRAME_MS;
    }
    feed_sweep(connection->engine, &subscription->cursor, &socket->out,
               socket->out.length + SESSION_ROOM);
    subscription->state_end = socket->sent + socket->out.length;
}

void topics_deliver(struct connection *connection, bool is_urgent)
{
    for (enum topic topic = 0; topic < TOPIC_COUNT && session_has_room(&connection->session);
         topic++) {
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
    const struct subscription *subscription = &connection_of(request)->subscription;

    topics_deliver(connection_of(request), subscription->cursor.seen == 0);
    if (lacks_state(connection_of(request)) && subscription->cursor.seen == 0) {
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
    struct connection *connection = connection_of(request);
    struct subscription *subscription = &connection->subscription;
    const bool had_log = has_topic(subscription, TOPIC_LOG);
    uint32_t topics;

    if (!read_topics(json_object_get(message, "topics"), &topics)) {
        request_refuse(request, ERROR_WRONG,
                       "\"topics\" must be an array of state, events, log or wire");
        return;
    }

    subscription->topics = topics;
    connection->session.holds_endings = has_topic(subscription, TOPIC_STATE);
    driver_processes_set_tracing(request->engine, topics_are_wanted(request->engine, TOPIC_WIRE));
    if (!has_topic(subscription, TOPIC_STATE)) {
        subscription->cursor = (struct feed_cursor){0};
    }

    topics_deliver(connection, true);
    if (has_topic(subscription, TOPIC_LOG) && !had_log) {
        audit_write_latest(request->engine->audit, &connection->socket.out);
    }

    request_start_task(request, (struct request_task){on_cancel, await_copy, request});
    await_copy(request);
}
