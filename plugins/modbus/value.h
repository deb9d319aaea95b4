/* What one point is on the wire: a bit, a register, or a pair of registers. */
#ifndef MODBUS_VALUE_H
#define MODBUS_VALUE_H

#include <boardop/bytes.h>

enum modbus_type {
    MODBUS_BIT,
    MODBUS_WORD,
    MODBUS_RELAY_WORD, /* a register that reads 0 or 1, and is written with a command */
    MODBUS_UINT32,
    MODBUS_INT32,
    MODBUS_FLOAT,
};

struct modbus_format {
    enum modbus_type type;
    bool is_reversed;  /* for bits: the last byte comes first */
    bool is_signed;    /* for a word */
    bool is_low_first; /* for a pair */
};

struct modbus_range {
    double minimum;
    double maximum;
};

/* How many coils or registers one value takes. */
uint32_t modbus_width_of(enum modbus_type type);

struct modbus_range modbus_range_of(struct modbus_format format);

/* The value at `position` in the data of a read's reply. It is not finite where the unit has none.
 */
double modbus_value_at(struct modbus_format format, bop_bytes data, uint32_t position);

/* Writes the registers of a value that is no bit. */
void modbus_write_value(bop_writer *data, struct modbus_format format, double value);

/* What a read gives after this value has been written. */
double modbus_value_stored(struct modbus_format format, double value);

#endif
