#include "groups.h"

#include "protocol.h"

#include <boardop/point.h>

#define REGISTERS                                                                                  \
    .type = BOP_TYPE_NUMBERS, .flags = BOP_FIELD_OPTIONAL, .minimum = 1,                           \
    .maximum = MODBUS_MAX_NUMBER

enum {
    MAX_UNIT = 255
};

const bop_field MODBUS_SETTINGS[MODBUS_SETTING_COUNT] = {
    [MODBUS_SETTING_COILS] =
        {.name = "coils",
         .help = "How many coils (relays) it has; 8 if no points are given at all.",
         .type = BOP_TYPE_INTEGER,
         .flags = BOP_FIELD_OPTIONAL,
         .maximum = MODBUS_MAX_NUMBER},
    [MODBUS_SETTING_INPUTS] = {.name = "inputs",
                               .help = "How many discrete inputs it has.",
                               .type = BOP_TYPE_INTEGER,
                               .maximum = MODBUS_MAX_NUMBER,
                               .preset = "0"},
    [MODBUS_SETTING_HOLDING] = {.name = "holding",
                                .help = "Its holding registers, counted from 1, as in 1-4, 108.",
                                REGISTERS},
    [MODBUS_SETTING_ANALOG] = {.name = "analog",
                               .help = "Its input registers, counted from 1, as in 1-4, 108.",
                               REGISTERS},
    [MODBUS_SETTING_UNIT] = {.name = "unit",
                             .help = "The unit's address on the line, or behind a gateway.",
                             .type = BOP_TYPE_INTEGER,
                             .maximum = MAX_UNIT,
                             .preset = "1"},
    [MODBUS_SETTING_FIRST_COIL] = {.name = "first_coil",
                                   .help = "The coil that is relay 1, counted from 1.",
                                   .type = BOP_TYPE_INTEGER,
                                   .minimum = 1,
                                   .maximum = MODBUS_MAX_NUMBER,
                                   .preset = "1"},
    [MODBUS_SETTING_FIRST_INPUT] = {.name = "first_input",
                                    .help = "The discrete input that is input 1, counted from 1.",
                                    .type = BOP_TYPE_INTEGER,
                                    .minimum = 1,
                                    .maximum = MODBUS_MAX_NUMBER,
                                    .preset = "1"},
    [MODBUS_SETTING_SIGNED] =
        {.name = "signed",
         .help = "Whether holding and analog hold -32768 to 32767, and not 0 to 65535.",
         .type = BOP_TYPE_BOOLEAN,
         .preset = "no"},
    [MODBUS_SETTING_FRAMING] =
        {.name = "framing",
         .help = "auto is RTU on a serial link, and otherwise TCP. A raw serial server needs rtu.",
         .type = BOP_TYPE_CHOICE,
         .choices = "auto|tcp|rtu",
         .preset = "auto"},
    [MODBUS_SETTING_WRITES] =
        {.name = "writes",
         .help = "single for a unit without functions 15 and 16; multiple for one without 5 and 6.",
         .type = BOP_TYPE_CHOICE,
         .choices = "auto|single|multiple",
         .preset = "auto"},
    [MODBUS_SETTING_HOLDING_UINT32] = {.name = "holding_uint32",
                                       .help =
                                           "Holding register pairs with unsigned 32-bit numbers.",
                                       REGISTERS},
    [MODBUS_SETTING_HOLDING_INT32] = {.name = "holding_int32",
                                      .help = "Holding register pairs with signed 32-bit numbers.",
                                      REGISTERS},
    [MODBUS_SETTING_HOLDING_FLOAT] = {.name = "holding_float",
                                      .help = "Holding register pairs with 32-bit floats.",
                                      REGISTERS},
    [MODBUS_SETTING_ANALOG_UINT32] = {.name = "analog_uint32",
                                      .help = "Input register pairs with unsigned 32-bit numbers.",
                                      REGISTERS},
    [MODBUS_SETTING_ANALOG_INT32] = {.name = "analog_int32",
                                     .help = "Input register pairs with signed 32-bit numbers.",
                                     REGISTERS},
    [MODBUS_SETTING_ANALOG_FLOAT] = {.name = "analog_float",
                                     .help = "Input register pairs with 32-bit floats.",
                                     REGISTERS},
    [MODBUS_SETTING_WORD_ORDER] = {.name = "word_order",
                                   .help = "Which half of a 32-bit value has the lower register.",
                                   .type = BOP_TYPE_CHOICE,
                                   .choices = "high-first|low-first",
                                   .preset = "high-first"},
    [MODBUS_SETTING_RELAY_REGISTERS] =
        {.name = "relay_registers",
         .help = "Holding registers that switch a relay on with 0x0100 and off with 0x0200.",
         REGISTERS},
    [MODBUS_SETTING_REVERSED_BYTES] =
        {.name = "reversed_bytes",
         .help = "For a unit with more than 8 coils or inputs that sends their last byte first.",
         .type = BOP_TYPE_CHOICE,
         .choices = "none|coils|inputs|both",
         .preset = "none"},
    [MODBUS_SETTING_MAX_REGISTERS] =
        {.name = "max_registers",
         .help = "The most registers in one request, for a unit that ignores longer ones.",
         .type = BOP_TYPE_INTEGER,
         .minimum = 1,
         .maximum = MODBUS_MAX_REGISTERS,
         .preset = "125"},
};

static const struct modbus_table COILS = {
    .noun = "coil",
    .read = MODBUS_READ_COILS,
    .write_one = MODBUS_WRITE_COIL,
    .write_many = MODBUS_WRITE_COILS,
    .read_limit = 2000,
    .write_limit = 1968,
};

static const struct modbus_table INPUTS = {
    .noun = "discrete input",
    .read = MODBUS_READ_INPUTS,
    .read_limit = 2000,
};

static const struct modbus_table HOLDING = {
    .noun = "holding register",
    .read = MODBUS_READ_HOLDING,
    .write_one = MODBUS_WRITE_REGISTER,
    .write_many = MODBUS_WRITE_REGISTERS,
    .read_limit = MODBUS_MAX_REGISTERS,
    .write_limit = 123,
};

static const struct modbus_table ANALOG = {
    .noun = "input register",
    .read = MODBUS_READ_ANALOG,
    .read_limit = MODBUS_MAX_REGISTERS,
};

const struct modbus_group MODBUS_GROUPS[MODBUS_GROUP_COUNT] = {
    [MODBUS_COILS] = {"relay", MODBUS_SETTING_COILS, BOP_KIND_SWITCH, MODBUS_BIT, &COILS},
    [MODBUS_INPUTS] = {"input", MODBUS_SETTING_INPUTS, BOP_KIND_CONTACT, MODBUS_BIT, &INPUTS},
    [MODBUS_HOLDING] = {"holding", MODBUS_SETTING_HOLDING, BOP_KIND_NUMBER, MODBUS_WORD, &HOLDING},
    [MODBUS_ANALOG] = {"analog", MODBUS_SETTING_ANALOG, BOP_KIND_SENSOR, MODBUS_WORD, &ANALOG},
    [MODBUS_HOLDING_UINT32] = {"holding-uint32", MODBUS_SETTING_HOLDING_UINT32, BOP_KIND_NUMBER,
                               MODBUS_UINT32, &HOLDING},
    [MODBUS_HOLDING_INT32] = {"holding-int32", MODBUS_SETTING_HOLDING_INT32, BOP_KIND_NUMBER,
                              MODBUS_INT32, &HOLDING},
    [MODBUS_HOLDING_FLOAT] = {"holding-float", MODBUS_SETTING_HOLDING_FLOAT, BOP_KIND_NUMBER,
                              MODBUS_FLOAT, &HOLDING},
    [MODBUS_ANALOG_UINT32] = {"analog-uint32", MODBUS_SETTING_ANALOG_UINT32, BOP_KIND_SENSOR,
                              MODBUS_UINT32, &ANALOG},
    [MODBUS_ANALOG_INT32] = {"analog-int32", MODBUS_SETTING_ANALOG_INT32, BOP_KIND_SENSOR,
                             MODBUS_INT32, &ANALOG},
    [MODBUS_ANALOG_FLOAT] = {"analog-float", MODBUS_SETTING_ANALOG_FLOAT, BOP_KIND_SENSOR,
                             MODBUS_FLOAT, &ANALOG},
    [MODBUS_RELAY_REGISTERS] = {"relay", MODBUS_SETTING_RELAY_REGISTERS, BOP_KIND_SWITCH,
                                MODBUS_RELAY_WORD, &HOLDING},
};
