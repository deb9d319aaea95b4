#include "sim/replies.h"

#include "base/memory.h"
#include "sim/random.h"

enum {
    MAX_BACKLOG = 4096
};

/* Long enough for the controller to read each piece by itself. */
#define SPLIT_GAP_US (2 * SIM_MILLISECOND)

/* WILL suppress go-ahead, WILL echo, DONT echo, DO binary. */
static const uint8_t telnet_negotiation[] = {0xFF, 0xFB, 0x03, 0xFF, 0xFB, 0x01,
                                             0xFF, 0xFE, 0x01, 0xFF, 0xFD, 0x00};

/* What a receiver that runs too fast makes of any byte: runs of equal bits. */
static const uint8_t wrong_baud_bytes[] = {0x80, 0x86, 0x98, 0x9E, 0xE0, 0xE6, 0xF8};

static bop_bytes bytes_of(const struct buffer *buffer)
{
    return (bop_bytes){(const uint8_t *)buffer_text(buffer), (uint32_t)buffer->length};
}

static uint64_t start_time(struct sim_unit *unit)
{
    const struct sim_fault *merge = &unit->faults.of[SIM_FAULT_MERGE];
    const uint64_t work_us = sim_unit_has(unit, SIM_FAULT_OVERRUN) ? SIM_WORK_US : 0;
    const uint64_t ready_us =
        unit->now_us - unit->lateness_us + work_us + unit->faults.of[SIM_FAULT_DELAY].amount;

    if (!merge->on) {
        return ready_us;
    }
    if (unit->merge_until_us <= ready_us) {
        unit->merge_until_us = ready_us + merge->amount;
    }
    return unit->merge_until_us;
}

static void enqueue(struct sim_unit *unit, bop_bytes bytes)
{
    const struct sim_fault *split = &unit->faults.of[SIM_FAULT_SPLIT];
    struct sim_pace pace = sim_unit_pace(unit);

    if (bytes.length == 0 || !unit->connected) {
        return;
    }
    if (split->on) {
        pace.piece_length = split->amount < bytes.length ? (uint32_t)split->amount : bytes.length;
        pace.gap_us = SPLIT_GAP_US;
    }
    if (!sim_lane_add(&unit->replies, bytes, start_time(unit), pace)) {
        unit->counts.dropped++;
    }
}

static void enqueue_garbled(struct sim_unit *unit, uint32_t length)
{
    uint8_t *noise = memory_allocate(length, 1);

    for (uint32_t i = 0; i < length; i++) {
        noise[i] = wrong_baud_bytes[sim_random(&unit->random_state, BOP_COUNT(wrong_baud_bytes))];
    }

    enqueue(unit, (bop_bytes){noise, length});
    free(noise);
}

void sim_replies_add(struct sim_unit *unit, bop_bytes frame)
{
    struct sim_fault *faults = unit->faults.of;

    if (!unit->connected) {
        if (faults[SIM_FAULT_BACKLOG].on && unit->backlog.length + frame.length <= MAX_BACKLOG) {
            buffer_append(&unit->backlog, frame.data, frame.length);
        }
        return;
    }

    unit->counts.frames_out++;
    if (faults[SIM_FAULT_MUTE].on ||
        sim_fault_strikes(&faults[SIM_FAULT_DROP_REPLIES], &unit->random_state)) {
        unit->counts.dropped++;
        return;
    }

    enqueue(unit, bytes_of(&faults[SIM_FAULT_JUNK].bytes));
    if (sim_fault_strikes(&faults[SIM_FAULT_GARBLE], &unit->random_state)) {
        enqueue_garbled(unit, frame.length);
    } else {
        enqueue(unit, frame);
    }
}

void sim_replies_insert(struct sim_unit *unit, const struct buffer *bytes)
{
    enqueue(unit, bytes_of(bytes));
}

void sim_replies_echo(struct sim_unit *unit, bop_bytes request)
{
    if (sim_unit_has(unit, SIM_FAULT_ECHO)) {
        enqueue(unit, request);
    }
}

void sim_replies_send_greeting(struct sim_unit *unit)
{
    if (sim_unit_has(unit, SIM_FAULT_TELNET)) {
        enqueue(unit, (bop_bytes){telnet_negotiation, sizeof telnet_negotiation});
    }

    sim_replies_insert(unit, &unit->faults.of[SIM_FAULT_BANNER].bytes);
    sim_replies_insert(unit, &unit->faults.of[SIM_FAULT_OLD_BYTES].bytes);
    sim_replies_insert(unit, &unit->backlog);
    buffer_free(&unit->backlog);
}

static void write_out(struct sim_unit *unit, const struct buffer *bytes)
{
    unit->counts.bytes_out += bytes->length;
    unit->options.write(unit->options.owner, bytes_of(bytes));
}

void sim_replies_send_busy(struct sim_unit *unit)
{
    write_out(unit, &unit->faults.of[SIM_FAULT_BUSY].bytes);
}

uint64_t sim_replies_due_us(const struct sim_unit *unit)
{
    return sim_unit_has(unit, SIM_FAULT_HOLD_REPLIES) ? SIM_NEVER : sim_lane_due_us(&unit->replies);
}

void sim_replies_deliver(struct sim_unit *unit)
{
    struct buffer bytes = {0};

    while (sim_replies_due_us(unit) <= unit->now_us) {
        struct sim_piece *piece = sim_lane_take(&unit->replies, unit->now_us);

        buffer_append(&bytes, piece->data, piece->length);
        free(piece);

        if (!sim_unit_has(unit, SIM_FAULT_MERGE) || sim_replies_due_us(unit) > unit->now_us) {
            write_out(unit, &bytes);
            buffer_truncate(&bytes, 0);
        }
    }

    buffer_free(&bytes);
}
