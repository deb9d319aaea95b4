#include "cli/health.h"

#include "base/text.h"
#include "cli/locate.h"
#include "cli/rows.h"
#include "cli/session.h"
#include "model/json.h"
#include "model/site.h"

#include <stdio.h>

enum {
    MAX_FAULTS_NAMED = 3
};

struct health {
    json_int_t devices;
    json_int_t online;
    json_int_t alarms; /* whose cause is still there, acknowledged or not */
    json_int_t unacknowledged;
    size_t fault_count;
    struct buffer faults;
};

static void add_fault(struct health *health, const char *text, const char *more)
{
    if (health->fault_count++ < MAX_FAULTS_NAMED) {
        buffer_print(&health->faults, "; %s%s", text_or_empty(text), more);
    }
}

/* A device that is offline is named by its alarm. */
static void take_device(void *context, const json_t *message)
{
    struct health *health = context;
    const json_t *device = json_object_get(message, "data");
    const enum device_state state = device_state_named(json_get_text(device, "state"));

    if (text_equal(json_get_text(device, "plugin"), SITE_NO_PLUGIN)) {
        return;
    }

    health->devices++;
    health->online += state == DEVICE_ONLINE;
    if (state == DEVICE_CONNECTING) {
        add_fault(health, json_get_text(device, "device"), " is connecting");
    }
}

static void take_alarm(void *context, const json_t *message)
{
    struct health *health = context;
    const json_t *alarm = json_object_get(message, "data");

    health->unacknowledged += !json_get_boolean(alarm, "acknowledged");
    if (json_get_boolean(alarm, "active")) {
        health->alarms++;
        add_fault(health, json_get_text(alarm, "text"), "");
    }
}

static bool ask_engine(struct health *health, const struct invocation *invocation,
                       struct error *error)
{
    const struct session_callbacks alarms = {.row = take_alarm, .context = health};
    const struct session_callbacks devices = {.row = take_device, .context = health};
    struct session session;

    if (!session_open(&session, locate_engine(invocation, NULL, error), error)) {
        return false;
    }

    *error = session_run(&session, "alarms", false, &alarms).error;
    if (error->code == ERROR_NONE) {
        *error = session_run(&session, "status", false, &devices).error;
    }
    session_close(&session);
    return error->code == ERROR_NONE;
}

static void print_summary(struct buffer *line, const struct health *health)
{
    buffer_print(line, "%lld of %lld devices online, %lld alarm%s%s", health->online,
                 health->devices, health->alarms, health->alarms == 1 ? "" : "s",
                 buffer_text(&health->faults));
    if (health->fault_count > MAX_FAULTS_NAMED) {
        buffer_print(line, "; and %zu more", health->fault_count - MAX_FAULTS_NAMED);
    }
}

int health_command(const struct invocation *invocation)
{
    struct health health = {0};
    struct error error = {0};
    struct buffer line = {0};
    const bool has_answered = ask_engine(&health, invocation, &error);
    const bool is_well = has_answered && health.online == health.devices && health.alarms == 0;

    buffer_print(&line, "%s: %s", is_well ? "OK" : "NOT OK", has_answered ? "" : error.message);
    if (has_answered) {
        print_summary(&line, &health);
    }

    if (invocation_has(invocation, FLAG_JSON)) {
        json_t *object = json_pack("{s:b, s:b, s:I, s:I, s:I, s:I, s:o}", "ok", is_well, "engine",
                                   has_answered, "devices", health.devices, "online", health.online,
                                   "alarms", health.alarms, "unacknowledged", health.unacknowledged,
                                   "text", json_text(buffer_text(&line)));

        rows_print_json(object);
        json_decref(object);
    } else {
        puts(buffer_text(&line));
    }

    buffer_free(&health.faults);
    buffer_free(&line);
    return is_well ? ERROR_NONE : ERROR_FAILED;
}
