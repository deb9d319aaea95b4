#include "engine/bridge.h"

#include "api/protocol.h"
#include "base/line_reader.h"
#include "base/memory.h"
#include "base/paths.h"
#include "base/text.h"
#include "engine/bridge_settings.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/core/child.h"
#include "model/json.h"

#define SUBJECT "mqtt"
#define FILTER_SUBJECT "mqtt:filter"

struct bridge {
    struct engine *engine;
    char *socket_path;

    json_t *settings; /* both NULL without [mqtt] */
    struct child *child;
    struct line_reader lines;
};

/* Releases the message. */
static void tell(struct bridge *bridge, json_t *message)
{
    struct buffered_socket *socket = child_socket(bridge->child);

    if (socket == NULL) {
        json_decref(message);
        return;
    }

    protocol_write(&socket->out, message);
    buffered_socket_flush(socket);
}

static void on_started(void *subject)
{
    struct bridge *bridge = subject;

    line_reader_free(&bridge->lines);
    alarms_clear(bridge->engine, FILTER_SUBJECT);
    tell(bridge, json_incref(bridge->settings));
}

static void hear(struct bridge *bridge, const json_t *message)
{
    struct engine *engine = bridge->engine;
    const char *broker = json_get_text(bridge->settings, "broker");
    const char *text = text_or_empty(json_get_text(message, "text"));

    if (protocol_is(message, "pong")) {
        child_answered(bridge->child);
    } else if (protocol_is(message, "connected")) {
        audit_note(engine, AUDIT_NOTICE, BOP_LOG_INFO, "mqtt: publishing to %s as %s", broker,
                   json_get_text(bridge->settings, "site"));
        alarms_clear(engine, SUBJECT);
    } else if (protocol_is(message, "trouble")) {
        alarms_raise(engine, SUBJECT, "the MQTT broker %s: %s", broker, text);
    } else if (protocol_is(message, "filter") && text[0] != '\0') {
        alarms_raise(engine, FILTER_SUBJECT, "%s", text);
    } else if (protocol_is(message, "filter")) {
        alarms_clear(engine, FILTER_SUBJECT);
    } else if (protocol_is(message, "warning") && audit_admits_refusal(engine)) {
        audit_note(engine, AUDIT_NOTICE, BOP_LOG_WARNING, "mqtt: %s", text);
    }
}

static bool on_readable(void *subject, struct buffered_socket *socket)
{
    struct bridge *bridge = subject;
    const bool has_read = buffered_socket_read(socket, line_reader_input(&bridge->lines));

    for (struct text_line line; line_reader_next(&bridge->lines, &line);) {
        json_t *message = json_loadb(line.text, line.length, 0, NULL);

        hear(bridge, message);
        json_decref(message);
    }
    return has_read;
}

static void ping(void *subject)
{
    tell(subject, json_pack("{s:s}", "type", "ping"));
}

static void on_ended(void *subject, const char *reason)
{
    struct bridge *bridge = subject;
    struct error error;

    /* A service manager signals every process at once. */
    if (bridge->engine->stopping) {
        return;
    }

    if (bridge_settings_find_program(&error)) {
        error_write(&error, ERROR_FAILED, "the MQTT bridge %s, and is started again", reason);
    }
    alarms_raise(bridge->engine, SUBJECT, "%s", error.message);
}

struct bridge *bridge_open(struct engine *engine, const char *socket_path)
{
    struct bridge *bridge = memory_allocate(1, sizeof *bridge);

    bridge->engine = engine;
    bridge->socket_path = text_copy(socket_path);
    return bridge;
}

static void start(struct bridge *bridge)
{
    static const struct child_events events = {on_started, on_readable, ping, on_ended};
    char *program = paths_helper(BRIDGE_PROGRAM);

    bridge->child = child_new(bridge->engine, (const char *[]){program, NULL}, &events, bridge);
    child_start(bridge->child);
    free(program);
}

static void stop(struct bridge *bridge)
{
    if (bridge->child != NULL) {
        child_free(bridge->child);
    }

    json_decref(bridge->settings);
    bridge->child = NULL;
    bridge->settings = NULL;
}

/* Whether the next bridge will find, and so take over or clear, all that this one has retained. */
static bool keeps_topics(const json_t *old, const json_t *new)
{
    static const char *const keys[] = {"host", "site", "discovery_prefix"};

    for (size_t i = 0; i < ARRAY_COUNT(keys); i++) {
        if (!text_equal(json_get_text(old, keys[i]), json_get_text(new, keys[i]))) {
            return false;
        }
    }
    return true;
}

void bridge_configure(struct bridge *bridge, const struct site_mqtt *mqtt)
{
    if (bridge == NULL) {
        return;
    }

    json_t *settings = mqtt->line > 0 ? bridge_settings_of(mqtt, bridge->socket_path) : NULL;

    if (json_equal(settings, bridge->settings)) {
        json_decref(settings);
        return;
    }

    if (bridge->child != NULL && !keeps_topics(bridge->settings, settings)) {
        tell(bridge, json_pack("{s:s}", "type", "withdraw"));
    }
    stop(bridge);

    bridge->settings = settings;
    if (settings != NULL) {
        start(bridge);
    } else {
        alarms_clear(bridge->engine, SUBJECT);
        alarms_clear(bridge->engine, FILTER_SUBJECT);
    }
}

void bridge_close(struct bridge *bridge)
{
    if (bridge != NULL) {
        stop(bridge);
        line_reader_free(&bridge->lines);
        free(bridge->socket_path);
        free(bridge);
    }
}
