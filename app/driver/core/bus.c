#include "driver/core/bus.h"

#include "base/memory.h"
#include "base/text.h"
#include "driver/core/late_orders.h"
#include "driver/core/observer.h"

enum {
    FIRST_RETRY_MS = 250,
    LONGEST_RETRY_MS = 5000,
    STABLE_MS = 10000,   /* a link that has lasted so long starts its back-off afresh */
    OLD_BYTES_MS = 250,  /* what a server has stored up arrives within this */
    REBUFF_MS = 1000,    /* a server that is busy says so and closes within this */
    PATIENCE_MS = 10000, /* with a link on which nothing is heard */
    PATIENCE_WITH_LOADS_MS = 30000,

    /* A plugin that always has more to send must not keep the other links waiting. */
    MAX_TURNS_AT_ONCE = 256,
};

bool bus_is_up(const struct bus *bus)
{
    return bus != NULL && bus->state == BUS_OPEN && bus->failure == NULL;
}

bool bus_has_session(const struct bus *bus)
{
    return bus_is_up(bus) || (bus != NULL && bus->connection.is_paused && bus->failure == NULL);
}

static uint64_t earliest_greeting_ms(const struct bus *bus)
{
    uint64_t earliest_ms = HOST_NEVER;

    for (size_t i = 0; i < bus->device_count && earliest_ms > 0; i++) {
        earliest_ms = host_earlier(earliest_ms, bus->devices[i]->health.earliest_greeting_ms);
    }
    return earliest_ms;
}

bool bus_is_given_up(const struct bus *bus)
{
    return earliest_greeting_ms(bus) == HOST_NEVER;
}

/* When the link is next opened. There is no use in that before some device may be greeted. */
static uint64_t opening_ms(const struct bus *bus)
{
    return bus->state == BUS_CLOSED ? host_later(bus->retry_ms, earliest_greeting_ms(bus))
                                    : HOST_NEVER;
}

bool bus_has_device_online(const struct bus *bus)
{
    for (size_t i = 0; i < bus->device_count; i++) {
        if (health_is_online(bus->devices[i])) {
            return true;
        }
    }
    return false;
}

bool bus_is_tcp(const struct bus *bus)
{
    return bus->kind == BOP_LINK_TCP || bus->kind == BOP_LINK_LISTEN;
}

bool bus_carries_datagrams(const struct bus *bus)
{
    return !bus_is_tcp(bus) && bus->kind != BOP_LINK_SERIAL;
}

struct serial_rate bus_serial_rate(const struct bus *bus)
{
    const struct setup *setup = &bus->devices[0]->setup;

    return bus->serial_rate.baud > 0 ? bus->serial_rate
                                     : (struct serial_rate){setup->baud, setup->format};
}

uint64_t bus_line_time_us(const struct bus *bus, uint32_t characters)
{
    const struct serial_rate rate = bus_serial_rate(bus);
    const struct link_format format = rate.format;
    const uint64_t bits = 1U + format.data_bits + (format.parity != 'N') + format.stop_bits;

    return characters * bits * 1000000 / rate.baud;
}

bool bus_may_hold_old_bytes(const struct bus *bus)
{
    return bus != NULL && bus_is_tcp(bus) && bus->host->now_ms - bus->opened_ms < OLD_BYTES_MS;
}

void bus_forget_job(const struct job *job)
{
    exchange_forget(job);
    turns_forget(job);
    connection_forget(job);
}

void bus_forget_selection(const struct hosted_device *device)
{
    if (device->bus->turns.selected == device) {
        device->bus->turns.selected = NULL;
    }
}

static void drop_device(struct hosted_device *device, const char *reason)
{
    observer_tell(device, &(struct observation){OBSERVED_CLOSED, .text = reason});
    if (device->health.presence != PRESENCE_UNLINKED &&
        hosted_device_plugin(device)->drop != NULL) {
        observer_tell_call(device, "drop", NULL);
        hosted_device_plugin(device)->drop(&device->public);
    }
    health_link_down(device, reason);
    device->late_reply = (struct late_reply){0};
}

void bus_close_connection(struct bus *bus, enum bus_parting parting)
{
    if (bus->state != BUS_CLOSED) {
        bus->state = BUS_CLOSED;
        bus->carrier->close(bus, parting);
    }

    text_replace(&bus->failure, NULL);
    bus->is_blocked = false;
    bus->is_refused = false;
    bus->delivery = (struct delivery){0};
    connection_clear(&bus->connection);

    input_discard(&bus->input);
}

static void close_link(struct bus *bus, enum bus_parting parting)
{
    bus_close_connection(bus, parting);
    input_clear(&bus->input);
    bus->serial_rate = (struct serial_rate){0};
    bus->turns = (struct turns){0};
    bus->silence = (struct silence){0};
    exchange_clear(&bus->exchange);
}

static void schedule_retry(struct bus *bus, bool was_stable)
{
    struct host *host = bus->host;

    if (was_stable) {
        bus->failures = 0;
    }

    const uint32_t delay_ms = host_back_off(host, FIRST_RETRY_MS, LONGEST_RETRY_MS, bus->failures);

    bus->failures++;
    bus->retry_ms = host->now_ms + host_later(delay_ms, host->plugin->table.reconnect_ms);
}

static void go_down(struct bus *bus)
{
    const bool was_open = bus->state == BUS_OPEN || bus->connection.is_paused;
    const uint64_t lasted_ms = was_open ? bus->host->now_ms - bus->opened_ms : 0;
    struct error reason;

    input_end(bus);

    const char *words = junk_words(&bus->input.junk);

    bus->was_rebuffed = was_open && lasted_ms < REBUFF_MS && words[0] != '\0';
    error_write(&reason, ERROR_FAILED, "%s", bus->failure);
    connection_explain_failure(bus, &reason);
    if (bus->was_rebuffed) {
        error_write(&reason, ERROR_FAILED, "the other end said \"%s\" and closed the connection",
                    words);
    }

    for (size_t i = 0; i < bus->device_count; i++) {
        drop_device(bus->devices[i], reason.message);
    }
    close_link(bus, BUS_ABRUPTLY);
    schedule_retry(bus, lasted_ms >= STABLE_MS);
}

void bus_doubt_link(struct bus *bus)
{
    const bool drops_loads = (bus->host->plugin->table.flags & BOP_PLUGIN_DROPS_LOADS) != 0;
    const uint64_t quiet_ms = bus->host->now_ms - host_later(bus->opened_ms, bus->input.frame_ms);

    /* Opening a serial port again would change nothing, and resets some devices. */
    if (bus->kind == BOP_LINK_SERIAL ||
        quiet_ms < (drops_loads ? PATIENCE_WITH_LOADS_MS : PATIENCE_MS)) {
        return;
    }

    for (size_t i = 0; i < bus->device_count; i++) {
        if (bus->devices[i]->health.offline_reason == NULL) {
            return;
        }
    }
    text_replace(&bus->failure, bus->devices[0]->health.offline_reason);
}

/* Does all that is due, up to one turn. False when there is nothing more to do. */
static bool step(struct bus *bus)
{
    host_tick(bus->host);
    connection_tend(bus);
    if (bus->failure != NULL) {
        connection_excuse_failure(bus);
    }
    if (bus->failure != NULL) {
        if (delivery_delays_drop(bus)) {
            return false;
        }
        go_down(bus);
    }
    if (opening_ms(bus) <= bus->host->now_ms) {
        bus->state = BUS_OPENING;
        bus->carrier->open(bus);
    }

    input_tend(bus);
    exchange_tend(bus);
    silence_tend(bus);
    for (size_t i = 0; i < bus->device_count; i++) {
        hosted_device_tend(bus->devices[i]);
    }
    return bus->failure != NULL || turns_take(bus);
}

static uint64_t due_ms(const struct bus *bus)
{
    if (bus->failure != NULL) {
        return bus->host->now_ms + DELIVERY_CHECK_MS;
    }

    uint64_t due = host_earlier(opening_ms(bus), connection_due_ms(bus));

    due = host_earlier(due, host_earlier(input_due_ms(bus), exchange_due_ms(bus)));
    due = host_earlier(due, silence_due_ms(bus));
    for (size_t i = 0; i < bus->device_count; i++) {
        due = host_earlier(due, hosted_device_due_ms(bus->devices[i]));
    }
    return due;
}

void bus_run(struct bus *bus)
{
    bool has_more = true;

    if (bus->is_running || bus->device_count == 0) {
        return;
    }

    bus->is_running = true;
    host_tick(bus->host);
    late_orders_drop_waiting(bus);
    for (int i = 0; i < MAX_TURNS_AT_ONCE && has_more; i++) {
        has_more = step(bus);
    }
    bus->is_running = false;

    host_flush(bus->host);
    bus->wake_ms = host_later(has_more ? 0 : due_ms(bus), bus->host->now_ms + 1);
    bus->carrier->wake_at(bus, bus->wake_ms);
}

void bus_join(struct bus *bus, struct hosted_device *device)
{
    const char *trouble = bus->device_count > 0 ? bus->devices[0]->health.offline_reason : NULL;

    host_tick(bus->host);
    *ARRAY_APPEND(bus->devices, bus->device_count) = device;
    device->bus = bus;
    health_begin(device);

    if (bus->state == BUS_OPEN || bus->connection.is_paused) {
        observer_tell(device, &(struct observation){.what = OBSERVED_OPENED});
        health_link_up(device, 0);
    } else if (trouble != NULL && !bus->devices[0]->health.was_refused) {
        health_link_down(device, trouble);
    }
    bus_run(bus);
}

void bus_leave(struct bus *bus, struct hosted_device *device, enum bus_parting parting)
{
    static const char REASON[] = "the link was closed";
    size_t position = 0;

    host_tick(bus->host);
    if (parting == BUS_ABRUPTLY) {
        text_replace(&bus->failure, REASON);
    }

    bus->is_running = true;
    drop_device(device, REASON);
    host_flush(bus->host);
    if (bus->device_count == 1) {
        close_link(bus, parting);
        bus->retry_ms = 0;
        bus->carrier->wake_at(bus, HOST_NEVER);
    }
    bus->is_running = false;

    while (bus->devices[position] != device) {
        position++;
    }
    ARRAY_REMOVE(bus->devices, bus->device_count, position);
    device->bus = NULL;
    bus->turns.latest = bus->exchange.job != NULL ? bus->exchange.job->device : NULL;
    bus_run(bus);
}

void bus_clear(struct bus *bus)
{
    free(bus->devices);
    free(bus->failure);
}

void bus_opened(struct bus *bus)
{
    /* Where an open link is all the proof there is, it must outlast another rebuff. */
    const bop_plugin *plugin = &bus->host->plugin->table;
    const bool has_query = plugin->greet != NULL || plugin->probe != NULL || plugin->poll != NULL;
    const uint32_t delay_ms = bus->was_rebuffed && !has_query ? REBUFF_MS : 0;

    host_tick(bus->host);
    bus->state = BUS_OPEN;

    if (connection_opened(bus)) {
        observer_tell_bus(bus, OBSERVED_REOPENED);
        exchange_resume(bus);
    } else {
        bus->opened_ms = bus->host->now_ms;
        for (size_t i = 0; i < bus->device_count; i++) {
            observer_tell(bus->devices[i], &(struct observation){.what = OBSERVED_OPENED});
            health_link_up(bus->devices[i], delay_ms);
        }
    }
    bus_run(bus);
}

void bus_lost(struct bus *bus, const char *reason)
{
    if (bus->failure == NULL && (bus->state != BUS_CLOSED || bus->connection.is_paused)) {
        text_replace(&bus->failure, reason);
        bus_run(bus);
    }
}

void bus_hung_up(struct bus *bus, enum connection_end end, const char *reason)
{
    if (bus_is_up(bus)) {
        bus->connection.end = end;
    }
    bus_lost(bus, reason);
}

void bus_receive(struct bus *bus, bop_bytes bytes, const char *sender)
{
    if (!bus_is_up(bus)) {
        return;
    }

    host_tick(bus->host);
    bus->is_refused = false;

    bus->is_running = true;
    input_add(bus, bytes, sender);
    bus->is_running = false;
    bus_run(bus);
}

void bus_block(struct bus *bus, bool is_blocked)
{
    bus->is_blocked = is_blocked;
    if (!is_blocked) {
        bus_run(bus);
    }
}
