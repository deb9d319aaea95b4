#include "author/replay/link.h"

#include "base/memory.h"
#include "base/text.h"
#include "driver/core/orders.h"
#include "driver/recording/export.h"
#include "driver/recording/orders_text.h"
#include "driver/recording/recorder.h"
#include "driver/recording/recording.h"
#include "model/field.h"

#include <string.h>

enum {
    START_MS = 1000000, /* not 0, which a plugin may take for "never" */
    MAX_SILENT_STEPS = 20000,
    MAX_UNTAKEN = 1024, /* frames; a plugin that has sent so many has parted from the capture */
};

static struct replay_link *link_of(struct host *host)
{
    return CONTAINER_OF(host, struct replay_link, host);
}

static uint64_t read_clock(struct host *host)
{
    return link_of(host)->now_ms;
}

static void hear(struct host *host, const struct message *message)
{
    struct replay_link *link = link_of(host);

    if (message->type == MESSAGE_DONE) {
        link->waiting_commands--;
    } else if (message->type == MESSAGE_REJECTED) {
        error_write(&link->fault, ERROR_WRONG, "%s", message->rejection.reason);
    } else if (message->type == MESSAGE_FAILED && link->fault.code == ERROR_NONE) {
        error_write(&link->fault, ERROR_FAILED, "the plugin has a fault: %s", message->reason);
    }
}

static void observe(struct hosted_device *device, const struct observation *observation)
{
    struct replay_link *link = link_of(device->host);
    const struct message_wire *wire = observation->wire;

    isolation_note_call(link->last_call, device, observation);
    if (link->takes_one_turn && observation->what == OBSERVED_CALL &&
        text_equal(observation->text, "step")) {
        link->takes_one_turn = false;
        link->bus.is_held = true;
    }
    if (observation->what == OBSERVED_FRAME && wire->is_outgoing && !wire->is_junk &&
        link->sent.event_count < MAX_UNTAKEN) {
        struct capture_event *frame = capture_add(&link->sent, 0, CAPTURE_OUT, wire->meaning);

        frame->role = recording_role_of(device, observation);
        frame->is_text = wire->is_text;
        buffer_append(&frame->bytes, wire->bytes.data, wire->bytes.length);
    }
}

/* The link opens when the capture says so. */
static void open_link(struct bus *bus)
{
    (void)bus;
}

static void close_link(struct bus *bus, enum bus_parting parting)
{
    (void)parting;
    capture_free(&link_of(bus->host)->sent);
}

/* Frames are taken from the observer, which also knows what they are for. */
static uint32_t transmit(struct bus *bus, struct hosted_device *device, bop_bytes bytes)
{
    (void)device;
    return bus->kind == BOP_LINK_SERIAL ? (uint32_t)(bus_line_time_us(bus, bytes.length) / 1000)
                                        : 0;
}

static void wake_at(struct bus *bus, uint64_t due_ms)
{
    link_of(bus->host)->wake_ms = due_ms;
}

static const char *link_text(bop_device *device)
{
    return hosted_device_of(device)->link;
}

/* A capture comes from a stranger, so it must name no file or variable of this machine. A secret
 * that was kept in one is given as its mask, which is what the capture's frames have for it. */
static void choose_settings(struct settings *settings, const struct plugin *plugin,
                            const struct capture *capture)
{
    for (size_t i = 0; i < capture->settings.count; i++) {
        const struct setting *setting = &capture->settings.items[i];
        const char *suffix = export_source_suffix(setting->key);
        char *key =
            text_copy_part(setting->key, strlen(setting->key) - strlen(text_or_empty(suffix)));

        if (suffix == NULL) {
            settings_add(settings, key, setting->value, 0);
        } else if (field_find(plugin->table.settings, key) >= 0) {
            settings_add(settings, key, FIELD_MASK, 0);
        }
        free(key);
    }
}

bool replay_link_open(struct replay_link *link, const struct plugin *plugin,
                      const struct capture *capture, struct last_call *last_call,
                      struct error *error)
{
    static const struct bus_carrier CARRIER = {
        .open = open_link, .close = close_link, .transmit = transmit, .wake_at = wake_at};
    static const bop_transport_host TRANSPORT = {.size = sizeof TRANSPORT, .link = link_text};
    struct message add = {.type = MESSAGE_ADD, .add = {.name = capture->device}};

    link->now_ms = START_MS;
    link->last_call = last_call;
    link->host = (struct host){.plugin = plugin,
                               .read_clock = read_clock,
                               .tell = hear,
                               .observe = observe,
                               .transport = &TRANSPORT,
                               .is_strict = true};

    choose_settings(&add.add.settings, plugin, capture);
    link->device = hosted_device_new(&link->host, &add);
    settings_free(&add.add.settings);
    if (link->device == NULL) {
        return error_set(error, ERROR_WRONG, "%s", link->fault.message);
    }

    link->bus = (struct bus){.host = &link->host,
                             .carrier = &CARRIER,
                             .kind = link->device->setup.link.kind,
                             .receiver = "192.0.2.1"};
    bus_join(&link->bus, link->device);
    return true;
}

void replay_link_close(struct replay_link *link)
{
    if (link->device != NULL) {
        bus_leave(&link->bus, link->device, BUS_ABRUPTLY);
        hosted_device_free(link->device);
    }
    bus_clear(&link->bus);
    capture_free(&link->sent);
}

void replay_link_connect(struct replay_link *link)
{
    bus_lost(&link->bus, "the link was lost");
    bus_opened(&link->bus);
}

void replay_link_pass_time(struct replay_link *link, uint64_t until_ms)
{
    while (link->wake_ms < until_ms - REPLAY_LATENESS_MS && link->now_ms < until_ms) {
        link->now_ms = host_later(link->wake_ms, link->now_ms + 1);
        bus_run(&link->bus);
    }
    link->now_ms = host_later(link->now_ms, until_ms);
    host_tick(&link->host);
}

static void accept_next_connection(struct replay_link *link)
{
    if (link->bus.connection.is_paused && link->bus.state == BUS_OPENING) {
        bus_opened(&link->bus);
    }
}

void replay_link_reopen(struct replay_link *link)
{
    bus_run(&link->bus);
    if (link->bus.connection.is_paused) {
        bus_opened(&link->bus);
    }
}

/* The poll, probe or task of this role that has waited longest, or NULL. */
static struct job *find_routine_job(const struct replay_link *link, enum capture_role role)
{
    struct job *best = NULL;
    struct job *job = NULL;

    TAILQ_FOREACH (job, &link->device->routine_jobs.queue, neighbours) {
        const bool is_wanted = recording_role_of_job(job) == role && job->ready_ms <= link->now_ms;

        if (is_wanted && (best == NULL || job->ready_ms < best->ready_ms)) {
            best = job;
        }
    }
    return best;
}

/* Gives one turn, to a routine job of this role if there is one. False when no job could have it.
 */
static bool take_turn(struct replay_link *link, enum capture_role role)
{
    struct turns *turns = &link->bus.turns;
    const bool is_selected =
        hosted_device_plugin(link->device)->select == NULL || turns->selected == link->device;
    struct job *favourite = turns->holder == NULL && is_selected && health_is_online(link->device)
                                ? find_routine_job(link, role)
                                : NULL;

    if (favourite != NULL) {
        turns->holder = favourite;
    }

    link->takes_one_turn = true;
    link->bus.is_held = false;
    bus_run(&link->bus);
    accept_next_connection(link);

    const bool was_taken = !link->takes_one_turn;

    if (!was_taken && favourite != NULL && turns->holder == favourite) {
        turns->holder = NULL;
    }
    link->takes_one_turn = false;
    link->bus.is_held = true;
    return was_taken;
}

bool replay_link_await_frame(struct replay_link *link, enum capture_role role, uint64_t until_ms)
{
    bool may_prompt = role == CAPTURE_POLL || role == CAPTURE_PROBE;

    link->bus.is_held = true;
    for (int steps = 0; link->sent.event_count == 0 && steps < MAX_SILENT_STEPS; steps++) {
        if (may_prompt) {
            may_prompt =
                !recorder_query_now(link->device, role == CAPTURE_POLL ? JOB_POLL : JOB_PROBE);
        }

        bus_run(&link->bus);
        if (link->sent.event_count > 0 || take_turn(link, role)) {
            continue;
        }
        if (link->wake_ms > until_ms || link->now_ms >= until_ms) {
            break;
        }
        link->now_ms = host_later(link->wake_ms, link->now_ms + 1);
        host_tick(&link->host);
    }
    return link->sent.event_count > 0;
}

void replay_link_drop_frame(struct replay_link *link)
{
    struct capture *sent = &link->sent;

    buffer_free(&sent->events[0].bytes);
    free(sent->events[0].text);
    ARRAY_REMOVE(sent->events, sent->event_count, 0);
}

void replay_link_abandon_frame(struct replay_link *link)
{
    struct job *job = exchange_awaiting(&link->bus);

    replay_link_drop_frame(link);
    if (job != NULL && link->sent.event_count == 0 && job->kind != JOB_LOGIN) {
        exchange_clear(&link->bus.exchange);
        job_end(job, MESSAGE_SENT, NULL);
    }
}

bool replay_link_command(struct replay_link *link, const struct capture_event *event,
                         struct error *error)
{
    if (event->kind == CAPTURE_CANCEL) {
        orders_take(link->device,
                    &(struct message){.type = MESSAGE_CANCEL, .command = link->latest_action});
        return true;
    }

    struct message order = {.type = event->kind == CAPTURE_SET ? MESSAGE_WRITE : MESSAGE_ACTION,
                            .command = ++link->command_count};
    const bool is_read = orders_text_parse(event->text, link->device, &order, error);

    if (is_read) {
        link->latest_action = order.type == MESSAGE_ACTION ? order.command : link->latest_action;
        link->waiting_commands++;
        orders_take(link->device, &order);
    }
    orders_text_free(&order);
    return is_read;
}
