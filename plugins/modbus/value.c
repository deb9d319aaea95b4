#include "value.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
    WORD_BITS = 16,
    MAX_FLOAT_TEXT = 32,
    COMMAND_ON = 0x0100,
    COMMAND_OFF = 0x0200,
};

_Static_assert(sizeof(float) == sizeof(uint32_t), "a float must be IEEE 754 single precision");

uint32_t modbus_width_of(enum modbus_type type)
{
    return type < MODBUS_UINT32 ? 1 : 2;
}

struct modbus_range modbus_range_of(struct modbus_format format)
{
    static const struct modbus_range RANGES[] = {
        [MODBUS_BIT] = {0, 1},
        [MODBUS_WORD] = {0, UINT16_MAX},
        [MODBUS_RELAY_WORD] = {0, 1},
        [MODBUS_UINT32] = {0, UINT32_MAX},
        [MODBUS_INT32] = {INT32_MIN, INT32_MAX},
        [MODBUS_FLOAT] = {-FLT_MAX, FLT_MAX},
    };

    if (format.type == MODBUS_WORD && format.is_signed) {
        return (struct modbus_range){INT16_MIN, INT16_MAX};
    }
    return RANGES[format.type];
}

/* The float with as few digits as tell it from its neighbours: 230.1, and not 230.1000061. */
static double shortest_decimal(float number)
{
    char text[MAX_FLOAT_TEXT];

    for (int digits = FLT_DIG; isfinite(number) && digits <= FLT_DECIMAL_DIG; digits++) {
        (void)snprintf(text, sizeof text, "%.*g", digits, (double)number);
        if (strtof(text, NULL) == number) {
            return strtod(text, NULL);
        }
    }
    return number;
}

static uint32_t order_words(struct modbus_format format, uint32_t bits)
{
    return format.is_low_first ? bits << WORD_BITS | bits >> WORD_BITS : bits;
}

static double read_pair(bop_reader *reader, struct modbus_format format)
{
    const uint32_t bits = order_words(format, bop_read_u32_be(reader));
    float number = 0;

    if (format.type != MODBUS_FLOAT) {
        return format.type == MODBUS_INT32 && bits > INT32_MAX ? bits - (UINT32_MAX + 1.0) : bits;
    }

    memcpy(&number, &bits, sizeof number);
    return shortest_decimal(number);
}

double modbus_value_at(struct modbus_format format, bop_bytes data, uint32_t position)
{
    bop_reader reader = bop_reader_of(data);

    if (format.type == MODBUS_BIT) {
        bop_read_bytes(&reader, format.is_reversed ? data.length - 1 - position / 8 : position / 8);
        return bop_read_u8(&reader) >> (position % 8) & 1;
    }

    bop_read_bytes(&reader, sizeof(uint16_t) * position * modbus_width_of(format.type));
    if (modbus_width_of(format.type) > 1) {
        return read_pair(&reader, format);
    }

    const int32_t word = bop_read_u16_be(&reader);

    if (format.type == MODBUS_RELAY_WORD) {
        return word <= 1 ? (double)word : NAN;
    }
    return format.is_signed && word > INT16_MAX ? word - (UINT16_MAX + 1) : word;
}

/* A negative whole number goes out in two's complement. */
void modbus_write_value(bop_writer *data, struct modbus_format format, double value)
{
    uint32_t bits = 0;

    if (format.type == MODBUS_FLOAT) {
        const float number = (float)value;

        memcpy(&bits, &number, sizeof bits);
    } else if (format.type == MODBUS_RELAY_WORD) {
        bits = value != 0 ? COMMAND_ON : COMMAND_OFF;
    } else {
        bits = (uint32_t)(int64_t)value;
    }

    if (modbus_width_of(format.type) == 1) {
        bop_write_u16_be(data, bits);
    } else {
        bop_write_u32_be(data, order_words(format, bits));
    }
}

double modbus_value_stored(struct modbus_format format, double value)
{
    return format.type == MODBUS_FLOAT ? shortest_decimal((float)value) : value;
}
