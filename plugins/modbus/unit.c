#include "unit.h"

#include "protocol.h"

#include <stdlib.h>

#define FLOAT_STEP 0.1

enum {
    USUAL_COILS = 8,
    BROADCAST = 0,
    LOW_FIRST = 1, /* among the choices of `word_order` */
};

/* The choices of `reversed_bytes` are sums of these. */
enum {
    REVERSED_COILS = 1,
    REVERSED_INPUTS = 2,
};

enum framing {
    FRAMING_AUTO,
    FRAMING_TCP,
    FRAMING_RTU,
};

uint32_t modbus_number_of(const bop_device *device, uint32_t group, uint32_t index)
{
    const struct modbus_unit *unit = device->state;
    const struct modbus_points *points = &unit->points[group];

    return points->numbers != NULL ? points->numbers[index] : points->first + index;
}

struct modbus_format modbus_format_of(const bop_device *device, uint32_t group)
{
    const struct modbus_unit *unit = device->state;

    return (struct modbus_format){.type = MODBUS_GROUPS[group].type,
                                  .is_reversed = unit->points[group].is_reversed,
                                  .is_signed = unit->is_signed,
                                  .is_low_first = unit->is_low_first};
}

uint32_t modbus_values_in_frame(const bop_device *device, uint32_t group, uint32_t entry_limit)
{
    const struct modbus_unit *unit = device->state;
    const bool is_limited =
        MODBUS_GROUPS[group].type != MODBUS_BIT && unit->max_registers < entry_limit;
    const uint32_t count =
        (is_limited ? unit->max_registers : entry_limit) / modbus_group_width(group);

    return count > 0 ? count : 1;
}

static uint32_t setting_of(const bop_device *device, uint32_t setting)
{
    return (uint32_t)device->settings[setting].number;
}

static const char *key_of(uint32_t group)
{
    return MODBUS_SETTINGS[MODBUS_GROUPS[group].setting].name;
}

static struct modbus_points counted(const bop_device *device, uint32_t count, uint32_t first,
                                    uint32_t reversal)
{
    return (struct modbus_points){
        .count = setting_of(device, count),
        .first = setting_of(device, first),
        .is_reversed = (setting_of(device, MODBUS_SETTING_REVERSED_BYTES) & reversal) != 0};
}

/* A pair's second register may be in the list or not, so "1-4" and "1, 3" are the same two. */
static bool list_registers(bop_device *device, uint32_t group)
{
    struct modbus_unit *unit = device->state;
    struct modbus_points *points = &unit->points[group];
    const bop_value *list = &device->settings[MODBUS_GROUPS[group].setting];
    uint32_t next_free = 0;

    points->numbers = calloc(list->length + 1, sizeof *points->numbers);
    if (points->numbers == NULL) {
        bop_reject(device, key_of(group), "there is not enough memory for so many");
        return false;
    }

    for (uint32_t i = 0; i < list->length; i++) {
        if (list->numbers[i] >= next_free) {
            points->numbers[points->count++] = list->numbers[i];
            next_free = list->numbers[i] + modbus_group_width(group);
        }
    }

    if (next_free > MODBUS_MAX_NUMBER + 1) {
        bop_reject(device, key_of(group), "a pair cannot start at the last register, %d",
                   MODBUS_MAX_NUMBER);
        return false;
    }
    return true;
}

static bool has_points(const struct modbus_unit *unit)
{
    for (uint32_t group = 0; group < MODBUS_GROUP_COUNT; group++) {
        if (unit->points[group].count > 0) {
            return true;
        }
    }
    return false;
}

static bool read_settings(bop_device *device)
{
    struct modbus_unit *unit = device->state;
    const uint32_t framing = setting_of(device, MODBUS_SETTING_FRAMING);

    unit->id = (uint8_t)setting_of(device, MODBUS_SETTING_UNIT);
    unit->is_rtu =
        framing == FRAMING_RTU || (framing == FRAMING_AUTO && device->link == BOP_LINK_SERIAL);
    unit->is_signed = setting_of(device, MODBUS_SETTING_SIGNED) != 0;
    unit->is_low_first = setting_of(device, MODBUS_SETTING_WORD_ORDER) == LOW_FIRST;
    unit->writes = (enum modbus_writes)setting_of(device, MODBUS_SETTING_WRITES);
    unit->max_registers = (uint16_t)setting_of(device, MODBUS_SETTING_MAX_REGISTERS);

    unit->points[MODBUS_COILS] =
        counted(device, MODBUS_SETTING_COILS, MODBUS_SETTING_FIRST_COIL, REVERSED_COILS);
    unit->points[MODBUS_INPUTS] =
        counted(device, MODBUS_SETTING_INPUTS, MODBUS_SETTING_FIRST_INPUT, REVERSED_INPUTS);
    for (uint32_t group = MODBUS_HOLDING; group < MODBUS_GROUP_COUNT; group++) {
        if (!list_registers(device, group)) {
            return false;
        }
    }

    if (!has_points(unit) && device->settings[MODBUS_SETTING_COILS].given == 0) {
        unit->points[MODBUS_COILS].count = USUAL_COILS;
    }
    return true;
}

/* The first register that points of both tables take, or 0. */
static uint32_t shared_register(const struct modbus_unit *unit, uint32_t left, uint32_t right)
{
    uint32_t left_index = 0;
    uint32_t right_index = 0;

    while (left_index < unit->points[left].count && right_index < unit->points[right].count) {
        const uint32_t left_first = unit->points[left].numbers[left_index];
        const uint32_t right_first = unit->points[right].numbers[right_index];

        if (left_first + modbus_group_width(left) <= right_first) {
            left_index++;
        } else if (right_first + modbus_group_width(right) <= left_first) {
            right_index++;
        } else {
            return left_first > right_first ? left_first : right_first;
        }
    }
    return 0;
}

/* A write to one point would change another, past its guards. */
static bool check_overlaps(bop_device *device)
{
    for (uint32_t group = MODBUS_HOLDING; group < MODBUS_GROUP_COUNT; group++) {
        for (uint32_t other = MODBUS_HOLDING; other < group; other++) {
            const bool is_same_table = MODBUS_GROUPS[group].table == MODBUS_GROUPS[other].table;
            const uint32_t shared =
                is_same_table ? shared_register(device->state, group, other) : 0;

            if (shared != 0) {
                bop_reject(device, key_of(group),
                           "register %u is in %s too; a pair takes two, and each can have one type",
                           shared, key_of(other));
                return false;
            }
        }
    }
    return true;
}

static bool check_settings(bop_device *device)
{
    const struct modbus_unit *unit = device->state;

    if (unit->is_rtu && unit->id == BROADCAST) {
        bop_reject(device, "unit", "on RTU, 0 would switch every unit of the line; give its own");
        return false;
    }
    if (unit->points[MODBUS_COILS].count > 0 && unit->points[MODBUS_RELAY_REGISTERS].count > 0) {
        bop_reject(device, "coils", "its relays are either coils or relay_registers; keep one");
        return false;
    }
    if (!has_points(unit)) {
        bop_reject(device, "coils", "there are no points; give coils, inputs, holding or analog");
        return false;
    }

    for (uint32_t group = MODBUS_COILS; group <= MODBUS_INPUTS; group++) {
        const struct modbus_points *points = &unit->points[group];

        if (points->first + points->count - 1 > MODBUS_MAX_NUMBER) {
            bop_reject(device, key_of(group), "%u from %u would pass the last, %d", points->count,
                       points->first, MODBUS_MAX_NUMBER);
            return false;
        }
    }
    return check_overlaps(device);
}

/* Points count from 1 with no gaps, so one that differs from its register is named after it. */
static void label_registers(bop_device *device, uint32_t group)
{
    const struct modbus_unit *unit = device->state;

    for (uint32_t index = 0; index < unit->points[group].count; index++) {
        const uint32_t number = modbus_number_of(device, group, index);
        char label[BOP_MAX_MESSAGE];

        if (modbus_group_width(group) > 1) {
            (void)snprintf(label, sizeof label, "Registers %u-%u", number, number + 1);
            bop_label(device, group, index, label);
        } else if (number != index + 1) {
            (void)snprintf(label, sizeof label, "Register %u", number);
            bop_label(device, group, index, label);
        }
    }
}

/* With single writes, a pair would hold half of each value for a moment. */
static bool is_writable(const struct modbus_unit *unit, uint32_t group)
{
    return MODBUS_GROUPS[group].table->write_one != 0 &&
           (modbus_group_width(group) == 1 || unit->writes != MODBUS_WRITES_SINGLE);
}

static void declare(bop_device *device, uint32_t id)
{
    const struct modbus_unit *unit = device->state;
    const struct modbus_group *description = &MODBUS_GROUPS[id];
    bop_group group = {.id = id,
                       .kind = description->kind,
                       .flags = is_writable(unit, id) ? BOP_GROUP_WRITABLE : 0,
                       .name = description->name,
                       .count = unit->points[id].count};

    if (group.kind == BOP_KIND_NUMBER) {
        const struct modbus_range range = modbus_range_of(modbus_format_of(device, id));

        group.minimum = range.minimum;
        group.maximum = range.maximum;
        group.step = description->type == MODBUS_FLOAT ? FLOAT_STEP : 0;
    }

    bop_declare(device, group);
    if (group.kind == BOP_KIND_NUMBER || group.kind == BOP_KIND_SENSOR) {
        label_registers(device, id);
    }
}

static bool allocate_records(bop_device *device)
{
    struct modbus_unit *unit = device->state;
    bool has_memory = coil_order_allocate(&unit->coil_order, unit->points[MODBUS_COILS].count);

    for (uint32_t group = 0; group < MODBUS_GROUP_COUNT; group++) {
        struct modbus_points *points = &unit->points[group];

        points->reads = calloc(points->count + 1, sizeof *points->reads);
        has_memory &= points->reads != NULL;
    }

    if (!has_memory) {
        bop_reject(device, "coils", "there is not enough memory for so many points");
    }
    return has_memory;
}

void modbus_create(bop_device *device)
{
    const struct modbus_unit *unit = device->state;
    char model[BOP_MAX_MESSAGE];

    if (!read_settings(device) || !check_settings(device) || !allocate_records(device)) {
        return;
    }

    for (uint32_t group = 0; group < MODBUS_GROUP_COUNT; group++) {
        if (unit->points[group].count > 0) {
            declare(device, group);
        }
    }

    (void)snprintf(model, sizeof model, "%s unit %u", unit->is_rtu ? "RTU" : "TCP", unit->id);
    bop_describe(device, model, NULL);
}

void modbus_destroy(bop_device *device)
{
    const struct modbus_unit *unit = device->state;

    for (uint32_t group = 0; group < MODBUS_GROUP_COUNT; group++) {
        free(unit->points[group].numbers);
        free(unit->points[group].reads);
    }
    free(unit->coil_order.coils);
}
