#include "layout.h"

#include <stdlib.h>

enum {
    ADDRESSES = 65536,
    LAST_UNIT = 255,
};

#define WHOLE(key, words, least, most, usual)                                                      \
    {                                                                                              \
        .name = (key), .help = (words), .type = BOP_TYPE_INTEGER, .minimum = (least),              \
        .maximum = (most), .preset = (usual)                                                       \
    }

#define LIST(key, words, most, usual)                                                              \
    {                                                                                              \
        .name = (key), .help = (words), .type = BOP_TYPE_NUMBERS, .minimum = 1, .maximum = (most), \
        .preset = (usual)                                                                          \
    }

#define PAIRS(key)                                                                                 \
    {                                                                                              \
        .name = (key), .help = "Its pairs of registers of this type.", .type = BOP_TYPE_NUMBERS,   \
        .flags = BOP_FIELD_OPTIONAL, .minimum = 1, .maximum = ADDRESSES                            \
    }

const bop_field LAYOUT_SETTINGS[LAYOUT_SETTING_COUNT] = {
    WHOLE("coils", "How many coils each unit has.", 0, ADDRESSES, "8"),
    WHOLE("inputs", "How many discrete inputs it has.", 0, ADDRESSES, "8"),
    LIST("holding", "Its holding registers.", ADDRESSES, "1-4"),
    LIST("analog", "Its input registers.", ADDRESSES, "1-4"),
    PAIRS("holding_uint32"),
    PAIRS("holding_int32"),
    PAIRS("holding_float"),
    PAIRS("analog_uint32"),
    PAIRS("analog_int32"),
    PAIRS("analog_float"),
    {.name = "relay_registers",
     .help = "Holding registers that switch relays, in place of coils.",
     .type = BOP_TYPE_NUMBERS,
     .flags = BOP_FIELD_OPTIONAL,
     .minimum = 1,
     .maximum = ADDRESSES},
    [LAYOUT_UNIT] = LIST("unit", "The address of each unit.", LAST_UNIT, "1"),
    [LAYOUT_FIRST_COIL] = WHOLE("first_coil", "The first coil's number.", 1, ADDRESSES, "1"),
    [LAYOUT_FIRST_INPUT] = WHOLE("first_input", "The first input's number.", 1, ADDRESSES, "1"),
    [LAYOUT_SIGNED] = {.name = "signed",
                       .help = "Show registers as -32768 to 32767.",
                       .type = BOP_TYPE_BOOLEAN,
                       .preset = "no"},
    [LAYOUT_WORD_ORDER] = {.name = "word_order",
                           .help = "Which half of a pair comes first.",
                           .type = BOP_TYPE_CHOICE,
                           .choices = "high-first|low-first",
                           .preset = "high-first"},
    [LAYOUT_FRAMING] = {.name = "framing",
                        .help = "auto follows the link.",
                        .type = BOP_TYPE_CHOICE,
                        .choices = "auto|tcp|rtu",
                        .preset = "auto"},
    [LAYOUT_WRITES] = {.name = "writes",
                       .help = "Know only single or only multiple writes.",
                       .type = BOP_TYPE_CHOICE,
                       .choices = "auto|single|multiple",
                       .preset = "auto"},
    [LAYOUT_REVERSED_BYTES] = {.name = "reversed_bytes",
                               .help = "The bits whose bytes it sends last first.",
                               .type = BOP_TYPE_CHOICE,
                               .choices = "none|coils|inputs|both",
                               .preset = "none"},
    [LAYOUT_MAX_REGISTERS] = WHOLE("max_registers", "Refuse requests for more.", 1, 125, "125"),
    [LAYOUT_WHOLE_READS] = {.name = "whole_reads",
                            .help = "Ignore a read of fewer than all its coils or inputs.",
                            .type = BOP_TYPE_BOOLEAN,
                            .preset = "no"},
    [LAYOUT_BUSY_EVERY] =
        WHOLE("busy_every", "Answer busy to one request in so many; 0 for never.", 0, 1000, "0"),
};

const struct layout_group LAYOUT_GROUPS[LAYOUT_GROUP_COUNT] = {
    {"relay", SERVER_COILS, LAYOUT_BIT},
    {"input", SERVER_INPUTS, LAYOUT_BIT},
    {"holding", SERVER_HOLDING, LAYOUT_REGISTER},
    {"analog", SERVER_ANALOG, LAYOUT_REGISTER},
    {"holding-uint32", SERVER_HOLDING, LAYOUT_UNSIGNED_PAIR},
    {"holding-int32", SERVER_HOLDING, LAYOUT_SIGNED_PAIR},
    {"holding-float", SERVER_HOLDING, LAYOUT_FLOAT_PAIR},
    {"analog-uint32", SERVER_ANALOG, LAYOUT_UNSIGNED_PAIR},
    {"analog-int32", SERVER_ANALOG, LAYOUT_SIGNED_PAIR},
    {"analog-float", SERVER_ANALOG, LAYOUT_FLOAT_PAIR},
    {"relay", SERVER_HOLDING, LAYOUT_RELAY_REGISTER},
};

uint32_t layout_setting(const bop_sim *sim, uint32_t setting)
{
    return (uint32_t)sim->settings[setting].number;
}

bool layout_next(const bop_sim *sim, struct layout_walk *walk)
{
    const struct layout_group *group = &LAYOUT_GROUPS[walk->group];
    const bop_value *list = &sim->settings[walk->group];

    walk->number++;
    if (group->content == LAYOUT_BIT) {
        const uint32_t first =
            group->table == SERVER_COILS ? LAYOUT_FIRST_COIL : LAYOUT_FIRST_INPUT;

        walk->address = (layout_setting(sim, first) - 1) + (walk->number - 1);
        return walk->number <= layout_setting(sim, walk->group);
    }
    if (walk->position == list->length) {
        return false;
    }

    const uint32_t listed = list->numbers[walk->position++];

    if (group->content > LAYOUT_REGISTER && walk->position < list->length &&
        list->numbers[walk->position] == listed + 1) {
        walk->position++;
    }
    walk->address = listed - 1;
    return true;
}

enum use {
    UNUSED,
    USED,
    ENDS_PAIR,
    RELAY,
};

/* Notes what the group makes of each address. False when it would pass the last. */
static bool mark_group(const bop_sim *sim, uint32_t group, uint8_t uses[ADDRESSES])
{
    const uint32_t extra = LAYOUT_GROUPS[group].content > LAYOUT_REGISTER ? 1 : 0;

    for (struct layout_walk at = {.group = group}; layout_next(sim, &at);) {
        if (at.address + extra >= ADDRESSES) {
            return false;
        }

        uses[at.address] = LAYOUT_GROUPS[group].content == LAYOUT_RELAY_REGISTER ? RELAY : USED;
        if (extra > 0) {
            uses[at.address + extra] = ENDS_PAIR;
        }
    }
    return true;
}

/* Pairs come later among the groups, so they win over the registers that a unit has by default. */
const char *layout_fill_table(const bop_sim *sim, enum server_table_id id,
                              struct server_table *table)
{
    uint8_t uses[ADDRESSES] = {UNUSED};
    size_t count = 0;

    for (uint32_t group = 0; group < LAYOUT_GROUP_COUNT; group++) {
        if (LAYOUT_GROUPS[group].table == id && !mark_group(sim, group, uses)) {
            return "its coils, inputs or registers would pass number 65536";
        }
    }
    for (uint32_t address = 0; address < ADDRESSES; address++) {
        count += uses[address] != UNUSED;
    }

    table->cells = calloc(count + 1, sizeof *table->cells);
    if (table->cells == NULL) {
        return "there is not enough memory";
    }

    for (uint32_t address = 0; table->count < count; address++) {
        if (uses[address] != UNUSED) {
            table->cells[table->count++] =
                (struct server_cell){.address = (uint16_t)address,
                                     .ends_pair = uses[address] == ENDS_PAIR,
                                     .is_relay = uses[address] == RELAY};
        }
    }
    return NULL;
}
