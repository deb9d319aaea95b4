/* One Modbus unit: its settings, and which coil or register each of its points stands for. */
#ifndef MODBUS_UNIT_H
#define MODBUS_UNIT_H

#include "coil_order.h"
#include "groups.h"

#include <boardop/calls.h>

enum modbus_writes {
    MODBUS_WRITES_AUTO,
    MODBUS_WRITES_SINGLE,
    MODBUS_WRITES_MULTIPLE,
};

/* What polls have learnt of the read that starts at a point. */
struct modbus_read {
    uint16_t limit;    /* of values, where the unit has refused more; otherwise 0 */
    uint16_t refusals; /* polls in a row */
    uint32_t timeouts; /* in a row */
    uint64_t retry_ms; /* before which it is left out, for its time-outs */
};

/* The entries of a table that are points. Numbers count from 1. */
struct modbus_points {
    uint32_t count;
    uint32_t first;            /* of bits, which follow one another */
    uint32_t *numbers;         /* of registers: the first of each point, rising */
    struct modbus_read *reads; /* one for each point */
    bool is_reversed;          /* of bits: the last byte comes first */
};

struct modbus_unit {
    uint8_t id;
    bool is_rtu;
    bool is_signed;
    bool is_low_first;
    enum modbus_writes writes;
    uint16_t max_registers;
    uint16_t transaction;
    struct modbus_points points[MODBUS_GROUP_COUNT];
    struct coil_order coil_order;

    struct modbus_read *awaited_read; /* a poll's, whose reply has not come; or NULL */
    uint32_t functions_asked;         /* since the greeting; one bit for each code */
    uint32_t functions_answered;      /* ever */
};

void modbus_create(bop_device *device);
void modbus_destroy(bop_device *device);

/* The number of the coil or first register behind a point. */
uint32_t modbus_number_of(const bop_device *device, uint32_t group, uint32_t index);

struct modbus_format modbus_format_of(const bop_device *device, uint32_t group);

/* How many of the group's values one request may carry, given the protocol's limit of entries. */
uint32_t modbus_values_in_frame(const bop_device *device, uint32_t group, uint32_t entry_limit);

#endif
