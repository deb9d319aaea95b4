/* Modbus frames: a protocol data unit, inside a TCP header or between an RTU address and CRC. */
#ifndef MODBUS_PROTOCOL_H
#define MODBUS_PROTOCOL_H

#include <boardop/bytes.h>

enum {
    MODBUS_MAX_DATA = 253, /* the function and what follows it */
    MODBUS_MAX_FRAME = 260,
    MODBUS_MAX_NUMBER = 65536,  /* numbers count from 1, and addresses on the wire from 0 */
    MODBUS_MAX_REGISTERS = 125, /* in one read */
    MODBUS_COIL_ON = 0xFF00,
};

enum modbus_function {
    MODBUS_READ_COILS = 0x01,
    MODBUS_READ_INPUTS = 0x02,
    MODBUS_READ_HOLDING = 0x03,
    MODBUS_READ_ANALOG = 0x04,
    MODBUS_WRITE_COIL = 0x05,
    MODBUS_WRITE_REGISTER = 0x06,
    MODBUS_WRITE_COILS = 0x0F,
    MODBUS_WRITE_REGISTERS = 0x10,
};

enum modbus_exception {
    MODBUS_ILLEGAL_FUNCTION = 0x01,
    MODBUS_ILLEGAL_ADDRESS = 0x02,
    MODBUS_ILLEGAL_VALUE = 0x03,
    MODBUS_DEVICE_FAILURE = 0x04,
    MODBUS_ACKNOWLEDGE = 0x05,
    MODBUS_BUSY = 0x06,
    MODBUS_NEGATIVE_ACKNOWLEDGE = 0x07,
    MODBUS_MEMORY_PARITY = 0x08,
    MODBUS_GATEWAY_NO_PATH = 0x0A,
    MODBUS_GATEWAY_NO_REPLY = 0x0B,
};

struct modbus_request {
    uint16_t transaction; /* TCP only */
    uint8_t unit;
    uint8_t function;
    uint16_t address;
    uint16_t operand; /* a quantity, or the value of a single write */
};

struct modbus_reply {
    uint32_t length; /* of the whole frame */
    uint16_t transaction;
    uint8_t unit;
    uint8_t function; /* without the exception bit */
    bool is_exception;
    uint8_t exception;
    bop_bytes data; /* a read's values, or a write's address and operand; inside the frame */
};

enum modbus_scan {
    MODBUS_SCAN_SHORT,
    MODBUS_SCAN_JUNK,
    MODBUS_SCAN_FRAME,
};

/* `values` are the packed values of a multiple write, and otherwise empty. */
void modbus_encode(bop_writer *frame, bool is_rtu, const struct modbus_request *request,
                   bop_bytes values);

/* Looks for a reply at the very front of the bytes. */
enum modbus_scan modbus_decode(bop_bytes bytes, bool is_rtu, struct modbus_reply *reply);

/* Whether a read's request, given back by a line that echoes, has the shape of its own reply. */
bool modbus_read_resembles_reply(uint8_t function, uint16_t address, uint32_t quantity);

/* True when the reply has the unit, transaction, function and shape that the request calls for. */
bool modbus_answers(const struct modbus_reply *reply, const struct modbus_request *request);

/* The specification's name for an exception. */
const char *modbus_exception_name(uint8_t exception);

#endif
