#include "sim/unit.h"

#include "base/memory.h"
#include "base/text.h"
#include "sim/replies.h"
#include "sim/requests.h"

enum {
    /* A paced stream arrives in pieces of about 10 ms, as it does through a USB adapter. */
    BAUD_PER_PIECE_BYTE = 1000
};

#define STIR_INTERVAL_US SIM_SECOND

static void on_frame(void *unit, bop_bytes frame)
{
    sim_replies_add(unit, frame);
}

static void on_command(void *owner, bop_bytes command)
{
    struct sim_unit *unit = owner;

    sim_requests_record(unit, command);
    if (sim_unit_has(unit, SIM_FAULT_ONE_REQUEST)) {
        sim_core_hang_up(unit->core);
    }
}

static struct sim_core *power_on(struct sim_unit *unit, struct error *error)
{
    const struct sim_core_options options = {
        .plugin = unit->options.plugin,
        .settings = unit->options.settings,
        .link = unit->options.link,
        .seed = unit->options.seed,
        .now_ms = unit->now_us / SIM_MILLISECOND,
        .owner = unit,
        .send = on_frame,
        .on_command = on_command,
    };

    return sim_core_new(&options, error);
}

struct sim_unit *sim_unit_new(const struct sim_unit_options *options, uint64_t now_us,
                              struct error *error)
{
    struct sim_unit *unit = memory_allocate(1, sizeof *unit);

    unit->options = *options;
    unit->now_us = now_us;
    unit->random_state = ~options->seed;
    unit->stir_us = options->lively ? now_us + STIR_INTERVAL_US : SIM_NEVER;
    unit->core = power_on(unit, error);

    if (unit->core == NULL) {
        sim_unit_free(unit);
        return NULL;
    }
    return unit;
}

static void clear_line(struct sim_unit *unit)
{
    sim_lane_clear(&unit->requests);
    sim_lane_clear(&unit->unread);
    sim_lane_clear(&unit->replies);
}

void sim_unit_free(struct sim_unit *unit)
{
    if (unit == NULL) {
        return;
    }

    for (size_t i = 0; i < unit->press_count; i++) {
        free(unit->presses[i].point);
    }
    free(unit->presses);

    sim_core_free(unit->core);
    sim_faults_clear(&unit->faults);
    clear_line(unit);
    buffer_free(&unit->received);
    buffer_free(&unit->backlog);
    free(unit);
}

/* With the `backlog` fault the device stays connected to its serial server, and goes on sending. */
static void match_connection(struct sim_unit *unit)
{
    if (unit->connected || sim_unit_has(unit, SIM_FAULT_BACKLOG)) {
        sim_core_connect(unit->core);
    } else {
        sim_core_disconnect(unit->core);
    }
}

bool sim_unit_has(const struct sim_unit *unit, enum sim_fault_name fault)
{
    return unit->faults.of[fault].on;
}

bool sim_unit_set_fault(struct sim_unit *unit, const char *name, const char *value,
                        struct error *error)
{
    if (!sim_faults_set(&unit->faults, name, value, unit->options.link, error)) {
        return false;
    }

    match_connection(unit);
    return true;
}

struct sim_pace sim_unit_pace(const struct sim_unit *unit)
{
    const uint32_t baud = unit->options.baud;
    const bool is_cut = baud > 0 && unit->options.link != BOP_LINK_UDP;

    return (struct sim_pace){
        .baud = baud,
        .piece_length = is_cut ? (baud + BAUD_PER_PIECE_BYTE - 1) / BAUD_PER_PIECE_BYTE : 0,
    };
}

uint64_t sim_unit_due_us(const struct sim_unit *unit)
{
    const uint64_t core_ms = sim_core_due_ms(unit->core);
    uint64_t due_us = core_ms == SIM_NEVER ? SIM_NEVER : core_ms * SIM_MILLISECOND;

    for (size_t i = 0; i < unit->press_count; i++) {
        due_us = sim_earlier(due_us, unit->presses[i].ends_us);
    }

    due_us = sim_earlier(due_us, unit->stir_us);
    due_us = sim_earlier(due_us, sim_requests_due_us(unit));
    return sim_earlier(due_us, sim_replies_due_us(unit));
}

static void end_presses(struct sim_unit *unit)
{
    for (size_t i = 0; i < unit->press_count;) {
        if (unit->presses[i].ends_us > unit->now_us) {
            i++;
            continue;
        }

        sim_core_disturb(unit->core, unit->presses[i].point, 0, NULL);
        free(unit->presses[i].point);
        ARRAY_REMOVE(unit->presses, unit->press_count, i);
    }
}

static void move_clock(struct sim_unit *unit, uint64_t now_us)
{
    unit->now_us = sim_later(unit->now_us, now_us);
    sim_core_advance(unit->core, unit->now_us / SIM_MILLISECOND);
}

/* Each step takes place at its own moment, so that a late wake-up does not slow the line. */
void sim_unit_advance(struct sim_unit *unit, uint64_t now_us)
{
    while (sim_unit_due_us(unit) <= now_us) {
        move_clock(unit, sim_unit_due_us(unit));

        if (unit->stir_us <= unit->now_us) {
            unit->stir_us = now_us + STIR_INTERVAL_US;
            sim_core_stir(unit->core);
        }

        end_presses(unit);
        sim_requests_deliver(unit);
        sim_replies_deliver(unit);
    }

    move_clock(unit, now_us);
}

bool sim_unit_connect(struct sim_unit *unit)
{
    unit->counts.connections++;

    if (sim_unit_has(unit, SIM_FAULT_BUSY)) {
        sim_replies_send_busy(unit);
        return false;
    }

    sim_core_disconnect(unit->core);
    unit->connected = true;
    unit->last_request_us = unit->now_us;
    sim_replies_send_greeting(unit);
    sim_core_connect(unit->core);
    return true;
}

void sim_unit_disconnect(struct sim_unit *unit)
{
    if (!unit->connected) {
        return;
    }

    sim_requests_flush(unit);
    clear_line(unit);
    unit->connected = false;
    match_connection(unit);
}

uint64_t sim_unit_idle_us(const struct sim_unit *unit)
{
    const struct sim_fault *idle = &unit->faults.of[SIM_FAULT_IDLE];

    if (unit->connected && sim_core_is_hanging_up(unit->core) && unit->replies.first == NULL) {
        return unit->now_us;
    }
    return unit->connected && idle->on ? unit->last_request_us + idle->amount : SIM_NEVER;
}

bool sim_unit_press(struct sim_unit *unit, const char *point, uint64_t duration_us,
                    struct error *error)
{
    /* A button that is still down is released first. */
    for (size_t i = 0; i < unit->press_count; i++) {
        if (text_equal_ignoring_case(unit->presses[i].point, point)) {
            unit->presses[i].ends_us = unit->now_us;
        }
    }
    end_presses(unit);

    if (!sim_core_disturb(unit->core, point, 1, error)) {
        return false;
    }

    *ARRAY_APPEND(unit->presses, unit->press_count) =
        (struct sim_press){text_copy(point), unit->now_us + duration_us};
    return true;
}

bool sim_unit_reboot(struct sim_unit *unit, struct error *error)
{
    struct sim_core *fresh = power_on(unit, error);

    if (fresh == NULL) {
        return false;
    }

    sim_core_free(unit->core);
    unit->core = fresh;
    clear_line(unit);
    match_connection(unit);
    return true;
}
