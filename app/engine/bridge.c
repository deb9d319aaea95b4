#include "engine/bridge.h"

#include "api/protocol.h"
#include "base/line_reader.h"
#include "base/memory.h"
#include "base/paths.h"
#include "base/text.h"
#include "engine/bridge_kind.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/core/child.h"
#include "model/json.h"

#include <unistd.h>

static const struct bridge_kind *const kinds[] = {&mqtt_bridge_kind, &osc_bridge_kind};

struct bridge {
    const struct bridge_kind *kind;
    struct engine *engine;

    json_t *settings; /* both NULL without its section */
    struct child *child;
    struct line_reader lines;
};

struct bridges {
    char *socket_path;
    struct bridge items[ARRAY_COUNT(kinds)];
};

bool bridge_find_program(const struct bridge_kind *kind, struct error *error)
{
    char *program = paths_helper(kind->program);
    const bool is_there = access(program, X_OK) == 0;

    if (!is_there) {
        error_write(error, ERROR_WRONG,
                    "[%s] needs the bridge, and %s is missing; install %s, and build boardop again",
                    kind->section, program, kind->packages);
    }
    free(program);
    return is_there;
}

static void clear_second_alarm(const struct bridge *bridge)
{
    if (bridge->kind->second_subject != NULL) {
        alarms_clear(bridge->engine, bridge->kind->second_subject);
    }
}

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
    clear_second_alarm(bridge);
    tell(bridge, json_incref(bridge->settings));
}

static void hear(struct bridge *bridge, const json_t *message)
{
    if (protocol_is(message, "pong")) {
        child_answered(bridge->child);
    } else if (!protocol_is(message, "warning")) {
        bridge->kind->hear(bridge->engine, bridge->settings, message);
    } else if (audit_admits_refusal(bridge->engine)) {
        audit_note(bridge->engine, AUDIT_NOTICE, BOP_LOG_WARNING, "%s: %s", bridge->kind->section,
                   text_or_empty(json_get_text(message, "text")));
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

    if (bridge_find_program(bridge->kind, &error)) {
        error_write(&error, ERROR_FAILED, "the %s %s, and is started again", bridge->kind->title,
                    reason);
    }
    alarms_raise(bridge->engine, bridge->kind->section, "%s", error.message);
}

struct bridges *bridge_open(struct engine *engine, const char *socket_path)
{
    struct bridges *bridges = memory_allocate(1, sizeof *bridges);

    bridges->socket_path = text_copy(socket_path);
    for (size_t i = 0; i < ARRAY_COUNT(kinds); i++) {
        bridges->items[i] = (struct bridge){.kind = kinds[i], .engine = engine};
    }
    return bridges;
}

static void start(struct bridge *bridge)
{
    static const struct child_events events = {on_started, on_readable, ping, on_ended};
    char *program = paths_helper(bridge->kind->program);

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

/* Takes the settings over. */
static void configure(struct bridge *bridge, json_t *settings)
{
    const struct bridge_kind *kind = bridge->kind;

    if (settings == bridge->settings || json_equal(settings, bridge->settings)) {
        json_decref(settings);
        return;
    }

    if (bridge->child != NULL && kind->must_withdraw != NULL &&
        kind->must_withdraw(bridge->settings, settings)) {
        tell(bridge, json_pack("{s:s}", "type", "withdraw"));
    }
    stop(bridge);

    bridge->settings = settings;
    if (settings != NULL) {
        start(bridge);
    } else {
        alarms_clear(bridge->engine, kind->section);
        clear_second_alarm(bridge);
    }
}

void bridge_configure(struct bridges *bridges, const struct site_file *file)
{
    for (size_t i = 0; bridges != NULL && i < ARRAY_COUNT(kinds); i++) {
        configure(&bridges->items[i], kinds[i]->settings_of(file, bridges->socket_path));
    }
}

void bridge_close(struct bridges *bridges)
{
    if (bridges == NULL) {
        return;
    }

    for (size_t i = 0; i < ARRAY_COUNT(kinds); i++) {
        stop(&bridges->items[i]);
        line_reader_free(&bridges->items[i].lines);
    }
    free(bridges->socket_path);
    free(bridges);
}
