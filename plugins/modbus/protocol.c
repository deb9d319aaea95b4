#include "protocol.h"

enum {
    EXCEPTION_BIT = 0x80,
    PROTOCOL_MODBUS = 0,
    CRC_START = 0xFFFF,
    CRC_POLYNOMIAL = 0xA001,

    UNIT_LENGTH = 1,
    CRC_LENGTH = 2,
    HEAD_LENGTH = 2,   /* the function, and a byte count or an exception */
    FIELDS_LENGTH = 5, /* the function, an address and an operand */
};

static const char *const EXCEPTION_NAMES[] = {
    [MODBUS_ILLEGAL_FUNCTION] = "illegal function",
    [MODBUS_ILLEGAL_ADDRESS] = "illegal data address",
    [MODBUS_ILLEGAL_VALUE] = "illegal data value",
    [MODBUS_DEVICE_FAILURE] = "device failure",
    [MODBUS_ACKNOWLEDGE] = "accepted, but not yet done",
    [MODBUS_BUSY] = "device busy",
    [MODBUS_NEGATIVE_ACKNOWLEDGE] = "negative acknowledge",
    [MODBUS_MEMORY_PARITY] = "memory parity error",
    [MODBUS_GATEWAY_NO_PATH] = "gateway path unavailable",
    [MODBUS_GATEWAY_NO_REPLY] = "no reply behind the gateway",
};

const char *modbus_exception_name(uint8_t exception)
{
    const char *name = exception < BOP_COUNT(EXCEPTION_NAMES) ? EXCEPTION_NAMES[exception] : NULL;

    return name != NULL ? name : "the vendor's own error";
}

static uint16_t crc_of(bop_bytes bytes)
{
    uint32_t crc = CRC_START;

    for (uint32_t i = 0; i < bytes.length; i++) {
        crc ^= bytes.data[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = (crc & 1) != 0 ? crc >> 1 ^ CRC_POLYNOMIAL : crc >> 1;
        }
    }
    return (uint16_t)crc;
}

void modbus_encode(bop_writer *frame, bool is_rtu, const struct modbus_request *request,
                   bop_bytes values)
{
    const uint32_t counted_values = values.length > 0 ? 1 + values.length : 0;

    if (!is_rtu) {
        bop_write_u16_be(frame, request->transaction);
        bop_write_u16_be(frame, PROTOCOL_MODBUS);
        bop_write_u16_be(frame, UNIT_LENGTH + FIELDS_LENGTH + counted_values);
    }

    bop_write_u8(frame, request->unit);
    bop_write_u8(frame, request->function);
    bop_write_u16_be(frame, request->address);
    bop_write_u16_be(frame, request->operand);
    if (values.length > 0) {
        bop_write_u8(frame, values.length);
        bop_write_bytes(frame, values.data, values.length);
    }

    if (is_rtu) {
        bop_write_u16_le(frame, crc_of(bop_written(frame)));
    }
}

static bool is_read(uint8_t function)
{
    return function >= MODBUS_READ_COILS && function <= MODBUS_READ_ANALOG;
}

static bool is_write(uint8_t function)
{
    return function == MODBUS_WRITE_COIL || function == MODBUS_WRITE_REGISTER ||
           function == MODBUS_WRITE_COILS || function == MODBUS_WRITE_REGISTERS;
}

/* Reads from the unit to the end of the data. False for a function whose length is not known. */
static bool read_body(bop_reader *reader, struct modbus_reply *reply)
{
    reply->unit = bop_read_u8(reader);

    const uint8_t code = bop_read_u8(reader);

    reply->function = code & (EXCEPTION_BIT - 1);
    reply->is_exception = (code & EXCEPTION_BIT) != 0;

    if (reply->is_exception) {
        reply->exception = bop_read_u8(reader);
    } else if (is_read(code)) {
        reply->data = bop_read_bytes(reader, bop_read_u8(reader));
    } else if (is_write(code)) {
        reply->data = bop_read_bytes(reader, FIELDS_LENGTH - 1);
    } else {
        return false;
    }
    return true;
}

/* The pauses that part RTU frames do not survive a USB adapter or a serial server, so a frame's end
 * is found from its function, and proved by its CRC. */
static enum modbus_scan decode_rtu(bop_bytes bytes, struct modbus_reply *reply)
{
    bop_reader reader = bop_reader_of(bytes);

    if (!read_body(&reader, reply) && !reader.overrun) {
        return MODBUS_SCAN_JUNK;
    }

    const bop_bytes body = bop_bytes_of(bytes.data, bytes.length - reader.rest.length);
    const uint16_t crc = bop_read_u16_le(&reader);

    if (reader.overrun) {
        return MODBUS_SCAN_SHORT;
    }

    reply->length = body.length + CRC_LENGTH;
    return crc == crc_of(body) ? MODBUS_SCAN_FRAME : MODBUS_SCAN_JUNK;
}

static enum modbus_scan decode_tcp(bop_bytes bytes, struct modbus_reply *reply)
{
    bop_reader reader = bop_reader_of(bytes);

    reply->transaction = bop_read_u16_be(&reader);

    const uint16_t protocol = bop_read_u16_be(&reader);
    const uint16_t length = bop_read_u16_be(&reader);

    if (protocol != PROTOCOL_MODBUS || length > UNIT_LENGTH + MODBUS_MAX_DATA ||
        (length < UNIT_LENGTH + HEAD_LENGTH && !reader.overrun)) {
        return MODBUS_SCAN_JUNK;
    }

    bop_reader body = bop_reader_of(bop_read_bytes(&reader, length));

    if (reader.overrun) {
        return MODBUS_SCAN_SHORT;
    }

    /* There is no checksum, but the header and the function must agree on the length. */
    if (read_body(&body, reply) && (body.overrun || body.rest.length > 0)) {
        return MODBUS_SCAN_JUNK;
    }

    reply->length = bytes.length - reader.rest.length;
    return MODBUS_SCAN_FRAME;
}

enum modbus_scan modbus_decode(bop_bytes bytes, bool is_rtu, struct modbus_reply *reply)
{
    *reply = (struct modbus_reply){0};
    return is_rtu ? decode_rtu(bytes, reply) : decode_tcp(bytes, reply);
}

static uint32_t read_length(uint8_t function, uint32_t quantity)
{
    return function <= MODBUS_READ_INPUTS ? (quantity + 7) / 8 : quantity * 2;
}

/* The high byte of the address would pass for a byte count, and the three behind it for data. */
bool modbus_read_resembles_reply(uint8_t function, uint16_t address, uint32_t quantity)
{
    const uint32_t length = FIELDS_LENGTH - HEAD_LENGTH;

    return address >> 8 == length && read_length(function, quantity) == length;
}

bool modbus_answers(const struct modbus_reply *reply, const struct modbus_request *request)
{
    bop_reader fields = bop_reader_of(reply->data);

    if (reply->transaction != request->transaction || reply->unit != request->unit ||
        reply->function != request->function) {
        return false;
    }
    if (reply->is_exception) {
        return true;
    }
    if (is_write(reply->function)) {
        const uint16_t address = bop_read_u16_be(&fields);
        const uint16_t operand = bop_read_u16_be(&fields);

        /* Some boards acknowledge "on" with 0x0100 or 0x0001. */
        const bool is_on = reply->function == MODBUS_WRITE_COIL && operand != 0;

        return address == request->address &&
               (is_on ? MODBUS_COIL_ON : operand) == request->operand;
    }
    return reply->data.length == read_length(reply->function, request->operand);
}
