#include "sim/requests.h"

#include "base/memory.h"
#include "sim/replies.h"

#include <ctype.h>
#include <string.h>

enum {
    TELNET_WILL = 251,
    TELNET_COMMAND = 255,
    TELNET_OPTION_LENGTH = 3,
    MAX_RECEIVED_TEXT = 32 * 1024,
};

#define FRAME_SEPARATOR " | "

static bool is_text(const struct sim_unit *unit)
{
    return (unit->options.plugin->table.flags & BOP_PLUGIN_TEXT) != 0;
}

/* A serial server that negotiates Telnet does not pass the answers on to the device. */
static bop_bytes skip_telnet_answers(bop_bytes bytes)
{
    while (bytes.length >= TELNET_OPTION_LENGTH && bytes.data[0] == TELNET_COMMAND &&
           bytes.data[1] >= TELNET_WILL) {
        bytes.data += TELNET_OPTION_LENGTH;
        bytes.length -= TELNET_OPTION_LENGTH;
    }
    return bytes;
}

void sim_requests_add(struct sim_unit *unit, bop_bytes bytes)
{
    unit->counts.bytes_in += bytes.length;
    unit->last_request_us = unit->now_us;

    sim_replies_echo(unit, bytes);
    if (sim_unit_has(unit, SIM_FAULT_TELNET) && is_text(unit)) {
        bytes = skip_telnet_answers(bytes);
    }

    if (sim_unit_has(unit, SIM_FAULT_MUTE) ||
        sim_fault_strikes(&unit->faults.of[SIM_FAULT_DROP_REQUESTS], &unit->random_state) ||
        !sim_lane_add(&unit->requests, bytes, unit->now_us, sim_unit_pace(unit))) {
        unit->counts.dropped++;
    }
}

uint64_t sim_requests_due_us(const struct sim_unit *unit)
{
    if (sim_unit_has(unit, SIM_FAULT_HOLD_REQUESTS)) {
        return SIM_NEVER;
    }

    return sim_earlier(sim_lane_due_us(&unit->requests),
                       unit->unread.first != NULL ? unit->busy_until_us : SIM_NEVER);
}

static bool is_busy(const struct sim_unit *unit)
{
    return unit->now_us < unit->busy_until_us;
}

/* A device that is free reads the bytes at once. Else they wait in its buffer, if they fit. */
static void offer(struct sim_unit *unit, bop_bytes bytes)
{
    const uint64_t room = unit->faults.of[SIM_FAULT_OVERRUN].amount;

    if (!is_busy(unit)) {
        sim_core_receive(unit->core, bytes);
    } else if ((room > 0 && unit->unread.length + bytes.length > room) ||
               !sim_lane_add(&unit->unread, bytes, 0, (struct sim_pace){0})) {
        unit->counts.overrun += bytes.length;
    }
}

static void offer_piece(struct sim_unit *unit, const struct sim_piece *piece)
{
    if (!sim_unit_has(unit, SIM_FAULT_OVERRUN) || unit->options.link == BOP_LINK_UDP) {
        offer(unit, (bop_bytes){piece->data, piece->length});
        return;
    }

    for (uint32_t i = 0; i < piece->length; i++) {
        offer(unit, (bop_bytes){&piece->data[i], 1});
    }
}

static void deliver_until(struct sim_unit *unit, uint64_t until_us)
{
    if (sim_unit_has(unit, SIM_FAULT_HOLD_REQUESTS)) {
        return;
    }

    while (!is_busy(unit) && unit->unread.first != NULL) {
        struct sim_piece *piece = sim_lane_take(&unit->unread, SIM_NEVER);

        sim_core_receive(unit->core, (bop_bytes){piece->data, piece->length});
        free(piece);
    }

    for (struct sim_piece *piece; (piece = sim_lane_take(&unit->requests, until_us)) != NULL;) {
        /* This process wakes a little late, which must not slow the simulated line. */
        const bool is_paced = unit->options.baud > 0 && piece->due_us < unit->now_us;

        unit->lateness_us = is_paced ? unit->now_us - piece->due_us : 0;
        offer_piece(unit, piece);
        free(piece);
    }
    unit->lateness_us = 0;
}

void sim_requests_deliver(struct sim_unit *unit)
{
    deliver_until(unit, unit->now_us);
}

void sim_requests_flush(struct sim_unit *unit)
{
    deliver_until(unit, SIM_NEVER);
}

static void append_escaped(struct buffer *out, bop_bytes text)
{
    for (uint32_t i = 0; i < text.length; i++) {
        const uint8_t byte = text.data[i];

        if (byte == '\r' || byte == '\n') {
            buffer_append_text(out, byte == '\r' ? "\\r" : "\\n");
        } else if (!isascii(byte) || !isprint(byte) || byte == '|' || byte == '\\') {
            buffer_print(out, "\\x%02X", byte);
        } else {
            buffer_append_byte(out, (char)byte);
        }
    }
}

static void forget_older_half(struct buffer *received)
{
    const char *separator = strstr(received->data + received->length / 2, FRAME_SEPARATOR);

    buffer_consume(received, separator != NULL
                                 ? (size_t)(separator - received->data) + strlen(FRAME_SEPARATOR)
                                 : received->length);
}

void sim_requests_record(struct sim_unit *unit, bop_bytes command)
{
    unit->counts.frames_in++;
    if (sim_unit_has(unit, SIM_FAULT_OVERRUN)) {
        unit->busy_until_us = unit->now_us + SIM_WORK_US;
    }

    if (unit->received.length > MAX_RECEIVED_TEXT) {
        forget_older_half(&unit->received);
    }

    buffer_separate(&unit->received, FRAME_SEPARATOR);
    if (is_text(unit)) {
        append_escaped(&unit->received, command);
    } else {
        buffer_append_hex(&unit->received, command.data, command.length, " ");
    }
}
