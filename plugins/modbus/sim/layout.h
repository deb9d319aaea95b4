/* The simulator's settings: which cells a unit has, and how they make up points. */
#ifndef MODBUS_SIM_LAYOUT_H
#define MODBUS_SIM_LAYOUT_H

#include "server.h"

#include <boardop/simulator.h>

enum layout_setting {
    /* Each of the first eleven gives the points of the group at that place in LAYOUT_GROUPS. */
    LAYOUT_COILS = 0,
    LAYOUT_RELAY_REGISTERS = 10,
    LAYOUT_GROUP_COUNT = 11,
    LAYOUT_UNIT = LAYOUT_GROUP_COUNT,
    LAYOUT_FIRST_COIL,
    LAYOUT_FIRST_INPUT,
    LAYOUT_SIGNED,
    LAYOUT_WORD_ORDER,
    LAYOUT_FRAMING,
    LAYOUT_WRITES,
    LAYOUT_REVERSED_BYTES,
    LAYOUT_MAX_REGISTERS,
    LAYOUT_WHOLE_READS,
    LAYOUT_BUSY_EVERY,
    LAYOUT_SETTING_COUNT,
};

enum layout_content {
    LAYOUT_BIT,
    LAYOUT_RELAY_REGISTER,
    LAYOUT_REGISTER,
    LAYOUT_UNSIGNED_PAIR,
    LAYOUT_SIGNED_PAIR,
    LAYOUT_FLOAT_PAIR,
};

struct layout_group {
    const char *name;
    enum server_table_id table;
    enum layout_content content;
};

extern const bop_field LAYOUT_SETTINGS[LAYOUT_SETTING_COUNT];
extern const struct layout_group LAYOUT_GROUPS[LAYOUT_GROUP_COUNT];

uint32_t layout_setting(const bop_sim *sim, uint32_t setting);

/* Visits a group's points:  for (struct layout_walk at = {group}; layout_next(sim, &at);) */
struct layout_walk {
    uint32_t group;
    uint32_t number;   /* of the point, from 1 */
    uint32_t address;  /* of its first cell */
    uint32_t position; /* private */
};

bool layout_next(const bop_sim *sim, struct layout_walk *walk);

/* Gives a table the cells of all its groups. Returns NULL, or what is wrong. */
const char *layout_fill_table(const bop_sim *sim, enum server_table_id id,
                              struct server_table *table);

#endif
