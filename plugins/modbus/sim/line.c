#include "line.h"

enum {
    LONGEST_FRAME = 260,
    EVERY_UNIT = 0,
    THE_GATEWAY_ITSELF = 255,
    TARGET_FAILED_TO_RESPOND = 0x0B,

    CRC_LENGTH = 2,
    SHORTEST_RTU = 4,
    PLAIN_RTU = 8,     /* functions 1 to 6 */
    BYTE_COUNT_AT = 6, /* in functions 15 and 16 */
};

struct server *server_line_find(const struct server_line *line, uint32_t id)
{
    for (uint32_t i = 0; i < line->count; i++) {
        if (line->servers[i].id == id) {
            return &line->servers[i];
        }
    }
    return NULL;
}

/* Over a whole frame, its own CRC included, this gives 0. */
static uint32_t crc_of(const uint8_t *data, uint32_t length)
{
    uint32_t shifter = 0xFFFF;

    for (uint32_t bit = 0; bit < length * 8; bit++) {
        const bool carries = ((shifter ^ (uint32_t)data[bit / 8] >> (bit % 8)) & 1) != 0;

        shifter = shifter >> 1 ^ (carries ? 0xA001 : 0);
    }
    return shifter;
}

/* 0 when only the pause after it can tell. */
static uint32_t rtu_length(bop_bytes bytes)
{
    const uint8_t function = bytes.length > 1 ? bytes.data[1] : 0;

    if (function >= 0x01 && function <= 0x06) {
        return PLAIN_RTU;
    }
    if ((function == 0x0F || function == 0x10) && bytes.length > BYTE_COUNT_AT) {
        return BYTE_COUNT_AT + 1U + bytes.data[BYTE_COUNT_AT] + CRC_LENGTH;
    }
    return 0;
}

static void answer_rtu(bop_sim *sim, uint8_t id, bop_bytes request)
{
    const struct server_line *line = sim->state;

    for (uint32_t i = 0; i < line->count; i++) {
        uint8_t storage[LONGEST_FRAME];
        bop_writer frame = bop_writer_of(storage, sizeof storage);

        if (id != EVERY_UNIT && id != line->servers[i].id) {
            continue;
        }

        bop_write_u8(&frame, id);
        if (server_answer(&line->servers[i], request, &frame) && id != EVERY_UNIT) {
            bop_write_u16_le(&frame, crc_of(frame.data, frame.length));
            sim->send(sim, bop_written(&frame));
        }
    }
}

static uint32_t receive_rtu(bop_sim *sim, bop_bytes bytes, bool ended)
{
    uint32_t length = rtu_length(bytes);

    if (length == 0 || length > bytes.length) {
        if (!ended) {
            return 0;
        }
        length = bytes.length;
    }
    if (length < SHORTEST_RTU || crc_of(bytes.data, length) != 0) {
        return 1;
    }

    answer_rtu(sim, bytes.data[0], bop_bytes_of(bytes.data + 1, length - 1 - CRC_LENGTH));
    return length;
}

static void answer_tcp(bop_sim *sim, uint16_t transaction, bop_reader *body)
{
    const struct server_line *line = sim->state;
    const uint8_t id = bop_read_u8(body);
    const bool is_direct = id == EVERY_UNIT || id == THE_GATEWAY_ITSELF;
    struct server *server = is_direct ? line->servers : server_line_find(line, id);
    uint8_t response_storage[LONGEST_FRAME];
    uint8_t frame_storage[LONGEST_FRAME];
    bop_writer response = bop_writer_of(response_storage, sizeof response_storage);
    bop_writer frame = bop_writer_of(frame_storage, sizeof frame_storage);

    if (server == NULL) {
        server_write_exception(&response, bop_read_u8(body), TARGET_FAILED_TO_RESPOND);
    } else if (!server_answer(server, body->rest, &response)) {
        return;
    }

    bop_write_u16_be(&frame, transaction);
    bop_write_u16_be(&frame, 0);
    bop_write_u16_be(&frame, 1 + response.length);
    bop_write_u8(&frame, id);
    bop_write_bytes(&frame, response.data, response.length);
    sim->send(sim, bop_written(&frame));
}

static uint32_t receive_tcp(bop_sim *sim, bop_bytes bytes)
{
    bop_reader reader = bop_reader_of(bytes);
    const uint16_t transaction = bop_read_u16_be(&reader);
    const uint16_t protocol = bop_read_u16_be(&reader);
    const uint16_t length = bop_read_u16_be(&reader);

    if (reader.overrun) {
        return 0;
    }
    if (protocol != 0 || length < 2 || length > LONGEST_FRAME) {
        return 1;
    }

    bop_reader body = bop_reader_of(bop_read_bytes(&reader, length));

    if (reader.overrun) {
        return 0;
    }

    answer_tcp(sim, transaction, &body);
    return bytes.length - reader.rest.length;
}

uint32_t server_line_receive(bop_sim *sim, bop_bytes bytes, uint32_t ended)
{
    const struct server_line *line = sim->state;

    return line->is_rtu ? receive_rtu(sim, bytes, ended != 0) : receive_tcp(sim, bytes);
}
