#include "usitt/looks.h"

#include "base/memory.h"
#include "model/channel.h"
#include "model/device.h"
#include "model/value.h"

#include <math.h>

enum {
    NOT_HELD = -1
};

struct look_wire {
    uint32_t index;
    uint32_t channel;
    uint8_t proportion;
};

uint32_t looks_dimmer_of(const struct group *group, uint32_t index)
{
    if (channel_is_group(group)) {
        return group->shape.id == ATTRIBUTE_INTENSITY ? group_number_of(group, index).row : 0;
    }
    if (!group_has_rows(group)) {
        return index < USITT_MAX_CHANNEL ? index + 1 : 0;
    }

    const uint32_t row = group_row_of(group, index);
    const uint32_t slot = index - group->row_starts[row];

    return slot < USITT_UNIVERSE && row < USITT_MAX_CHANNEL / USITT_UNIVERSE
               ? row * USITT_UNIVERSE + slot + 1
               : 0;
}

bool looks_find_dimmer(const struct group *group, uint32_t dimmer, uint32_t *index)
{
    const uint32_t row = (dimmer - 1) / USITT_UNIVERSE;

    if (channel_is_group(group)) {
        return group_index_of(group, (struct point_number){dimmer, 1}, index);
    }
    if (!group_has_rows(group)) {
        return group_index_of(group, (struct point_number){0, dimmer}, index);
    }
    return row < group->shape.row_count &&
           group_index_of(group,
                          (struct point_number){group->shape.rows[row].number,
                                                (dimmer - 1) % USITT_UNIVERSE + 1},
                          index);
}

void look_open_channels(struct look *look, const uint32_t *channels, size_t count,
                        struct group *group)
{
    *look = (struct look){.group = group};
    look->levels = memory_allocate(USITT_MAX_CHANNEL + 1, sizeof *look->levels);
    look->is_wired = memory_allocate(USITT_MAX_CHANNEL + 1, sizeof *look->is_wired);

    for (size_t i = 0; i < count; i++) {
        *ARRAY_APPEND(look->wires, look->wire_count) =
            (struct look_wire){channels[i] - 1, channels[i], VALUE_FULL};
        look->is_wired[channels[i]] = true;
    }
}

void look_open(struct look *look, const struct usitt_file *file, struct group *group)
{
    struct usitt_patch *by_dimmer = memory_allocate(USITT_MAX_CHANNEL + 1, sizeof *by_dimmer);

    look_open_channels(look, NULL, 0, group);
    for (size_t i = 0; i < file->patch_count; i++) {
        by_dimmer[file->patch[i].dimmer] = file->patch[i];
    }

    for (uint32_t index = 0; index < group->count; index++) {
        const uint32_t dimmer = looks_dimmer_of(group, index);
        struct usitt_patch patch = by_dimmer[dimmer];

        if (patch.dimmer == 0 && file->starts_one_to_one) {
            patch = (struct usitt_patch){dimmer, dimmer, VALUE_FULL};
        }
        if (patch.channel != 0) {
            *ARRAY_APPEND(look->wires, look->wire_count) =
                (struct look_wire){index, patch.channel, patch.proportion};
            look->is_wired[patch.channel] = true;
        }
    }
    free(by_dimmer);
}

void look_close(struct look *look)
{
    free(look->wires);
    free(look->levels);
    free(look->is_wired);
}

void look_clear(struct look *look, bool keeps_channels)
{
    for (size_t i = 0; i < look->wire_count; i++) {
        int16_t *level = &look->levels[look->wires[i].channel];

        *level = keeps_channels && *level != NOT_HELD ? 0 : NOT_HELD;
    }
}

void look_add(struct look *look, const struct usitt_record *record, struct omissions *omissions)
{
    for (size_t i = 0; i < record->level_count; i++) {
        const struct usitt_level level = record->levels[i];

        look->levels[level.channel] = level.level;
        if (omissions != NULL && !look->is_wired[level.channel]) {
            omissions_add(omissions, record->line,
                          "left out channel %u, which has no dimmer on %s.%s", level.channel,
                          look->group->device->name, look->group->shape.name);
        }
    }
}

void look_to_assignments(const struct look *look, struct assignments *assignments)
{
    for (size_t i = 0; i < look->wire_count; i++) {
        const struct look_wire wire = look->wires[i];

        if (look->levels[wire.channel] == NOT_HELD) {
            continue;
        }

        const double value =
            round((double)look->levels[wire.channel] * wire.proportion / VALUE_FULL);
        struct assignment *last =
            assignments->count > 0 ? &assignments->items[assignments->count - 1] : NULL;

        if (last != NULL && last->value == value && span_end(last->span) == wire.index &&
            wire.index < group_row_end(look->group, last->span.first)) {
            last->span.count++;
        } else {
            *ARRAY_APPEND(assignments->items, assignments->count) =
                (struct assignment){{look->group, wire.index, 1}, value};
        }
    }
}

void look_check_patch(const struct look *look, const struct usitt_file *file,
                      struct omissions *omissions)
{
    for (size_t i = 0; i < file->patch_count; i++) {
        const struct usitt_patch patch = file->patch[i];
        uint32_t index = 0;

        if (patch.channel != 0 && !looks_find_dimmer(look->group, patch.dimmer, &index)) {
            omissions_add(
                omissions, 0, "left out dimmer %u of channel %u, which %s.%s does not have",
                patch.dimmer, patch.channel, look->group->device->name, look->group->shape.name);
        }
    }
}
