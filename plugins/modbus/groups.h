/* The kinds of point that a unit can have, and the settings that say which it has. */
#ifndef MODBUS_GROUPS_H
#define MODBUS_GROUPS_H

#include "value.h"

#include <boardop/field.h>

/* Modbus's four tables, its two tables of registers seen as pairs, and holding registers that stand
 * for relays. */
enum modbus_group_id {
    MODBUS_COILS,
    MODBUS_INPUTS,
    MODBUS_HOLDING,
    MODBUS_ANALOG,
    MODBUS_HOLDING_UINT32,
    MODBUS_HOLDING_INT32,
    MODBUS_HOLDING_FLOAT,
    MODBUS_ANALOG_UINT32,
    MODBUS_ANALOG_INT32,
    MODBUS_ANALOG_FLOAT,
    MODBUS_RELAY_REGISTERS,
    MODBUS_GROUP_COUNT,
};

#define MODBUS_GROUP_CHOICES                                                                       \
    "coils|inputs|holding|analog|holding-uint32|holding-int32|holding-float|analog-uint32|"        \
    "analog-int32|analog-float"

enum modbus_setting {
    MODBUS_SETTING_COILS,
    MODBUS_SETTING_INPUTS,
    MODBUS_SETTING_HOLDING,
    MODBUS_SETTING_ANALOG,
    MODBUS_SETTING_UNIT,
    MODBUS_SETTING_FIRST_COIL,
    MODBUS_SETTING_FIRST_INPUT,
    MODBUS_SETTING_SIGNED,
    MODBUS_SETTING_FRAMING,
    MODBUS_SETTING_WRITES,
    MODBUS_SETTING_HOLDING_UINT32,
    MODBUS_SETTING_HOLDING_INT32,
    MODBUS_SETTING_HOLDING_FLOAT,
    MODBUS_SETTING_ANALOG_UINT32,
    MODBUS_SETTING_ANALOG_INT32,
    MODBUS_SETTING_ANALOG_FLOAT,
    MODBUS_SETTING_WORD_ORDER,
    MODBUS_SETTING_RELAY_REGISTERS,
    MODBUS_SETTING_REVERSED_BYTES,
    MODBUS_SETTING_MAX_REGISTERS,
    MODBUS_SETTING_COUNT,
};

/* One of the specification's four tables. */
struct modbus_table {
    const char *noun; /* its word for one entry */
    uint8_t read;
    uint8_t write_one; /* 0 for one that cannot be written */
    uint8_t write_many;
    uint16_t read_limit; /* entries in one frame */
    uint16_t write_limit;
};

struct modbus_group {
    const char *name;
    enum modbus_setting setting;
    uint32_t kind; /* enum bop_kind */
    enum modbus_type type;
    const struct modbus_table *table;
};

extern const bop_field MODBUS_SETTINGS[MODBUS_SETTING_COUNT];
extern const struct modbus_group MODBUS_GROUPS[MODBUS_GROUP_COUNT];

/* How many coils or registers one of its points takes. */
static inline uint32_t modbus_group_width(uint32_t group)
{
    return modbus_width_of(MODBUS_GROUPS[group].type);
}

#endif
