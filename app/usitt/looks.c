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
    struct span point;
    uint32_t channel;
    uint8_t proportion;
    uint32_t next; /* the channel's next wire, counted from 1; or 0 */
};

struct look_channel {
    uint32_t first_wire; /* counted from 1; 0 for none */
    uint32_t last_wire;
    int16_t level;
    int16_t tracked; /* the level that need not be assigned */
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

static void add_wire(struct look *look, struct span point, uint32_t number, uint8_t proportion)
{
    struct look_channel *channel = &look->channels[number];

    *ARRAY_APPEND(look->wires, look->wire_count) = (struct look_wire){point, number, proportion, 0};
    if (channel->first_wire == 0) {
        channel->first_wire = (uint32_t)look->wire_count;
    } else {
        look->wires[channel->last_wire - 1].next = (uint32_t)look->wire_count;
    }
    channel->last_wire = (uint32_t)look->wire_count;
}

void look_wire_channels(struct look *look, const uint32_t *channels, size_t count,
                        struct group *group)
{
    for (size_t i = 0; i < count; i++) {
        add_wire(look, (struct span){group, channels[i] - 1, 1}, channels[i], VALUE_FULL);
    }
}

static bool is_missing(const struct usitt_patch *patch, const struct group *group)
{
    uint32_t index = 0;

    return patch->channel != 0 && !looks_find_dimmer(group, patch->dimmer, &index);
}

/* In runs, since a universe that the site lacks would otherwise crowd out all other omissions. */
static void omit_missing_dimmers(const struct usitt_patch *by_dimmer, const struct group *group,
                                 struct omissions *omissions)
{
    for (uint32_t first = 1, end = 1; first <= USITT_MAX_CHANNEL; first = ++end) {
        while (end <= USITT_MAX_CHANNEL && is_missing(&by_dimmer[end], group)) {
            end++;
        }

        if (end == first + 1) {
            omissions_add(omissions, 0,
                          "left out dimmer %u of channel %u, which %s.%s does not have", first,
                          by_dimmer[first].channel, group->device->name, group->shape.name);
        } else if (end > first) {
            omissions_add(omissions, 0, "left out dimmers %u to %u, which %s.%s does not have",
                          first, end - 1, group->device->name, group->shape.name);
        }
    }
}

void look_open(struct look *look, const struct usitt_file *file, struct group *group,
               bool has_fixtures, struct omissions *omissions)
{
    struct usitt_patch *by_dimmer = memory_allocate(USITT_MAX_CHANNEL + 1, sizeof *by_dimmer);

    *look = (struct look){.group = group};
    look->channels = memory_allocate(USITT_MAX_CHANNEL + 1, sizeof *look->channels);

    for (size_t i = 0; i < file->patch_count; i++) {
        struct usitt_patch patch = file->patch[i];

        if (has_fixtures && usitt_file_find(file, USITT_FIXTURE, patch.channel) != NULL) {
            patch.channel = 0;
        }
        by_dimmer[patch.dimmer] = patch;
    }
    omit_missing_dimmers(by_dimmer, group, omissions);

    for (uint32_t index = 0; index < group->count; index++) {
        const uint32_t dimmer = looks_dimmer_of(group, index);
        struct usitt_patch patch = by_dimmer[dimmer];

        if (patch.dimmer == 0 && file->starts_one_to_one && !has_fixtures) {
            patch = (struct usitt_patch){dimmer, dimmer, VALUE_FULL};
        }
        if (patch.channel != 0) {
            add_wire(look, (struct span){group, index, 1}, patch.channel, patch.proportion);
        }
    }
    free(by_dimmer);
}

void look_close(struct look *look)
{
    free(look->wires);
    free(look->channels);
}

static struct look_channel *channel_of(const struct look *look, size_t wire)
{
    return &look->channels[look->wires[wire].channel];
}

void look_clear(struct look *look)
{
    for (size_t i = 0; i < look->wire_count; i++) {
        channel_of(look, i)->level = NOT_HELD;
        channel_of(look, i)->tracked = NOT_HELD;
    }
}

void look_take_out(struct look *look)
{
    for (size_t i = 0; i < look->wire_count; i++) {
        if (channel_of(look, i)->level != NOT_HELD) {
            channel_of(look, i)->level = 0;
        }
    }
}

static void omit_channels_without_dimmers(const struct look *look,
                                          const struct usitt_record *record,
                                          struct omissions *omissions)
{
    const struct group *group = look->group;

    for (size_t i = 0; i < record->level_count;) {
        const uint32_t first = record->levels[i].channel;
        uint32_t count = 0;

        while (i + count < record->level_count &&
               record->levels[i + count].channel == first + count &&
               look->channels[first + count].first_wire == 0) {
            count++;
        }

        if (count == 1) {
            omissions_add(omissions, record->line,
                          "left out channel %u, which has no dimmer on %s.%s", first,
                          group->device->name, group->shape.name);
        } else if (count > 1) {
            omissions_add(omissions, record->line,
                          "left out channels %u to %u, which have no dimmers on %s.%s", first,
                          first + count - 1, group->device->name, group->shape.name);
        }
        i += count > 0 ? count : 1;
    }
}

void look_add(struct look *look, const struct usitt_record *record, struct omissions *omissions)
{
    for (size_t i = 0; i < record->level_count; i++) {
        look->channels[record->levels[i].channel].level = record->levels[i].level;
    }
    if (omissions != NULL) {
        omit_channels_without_dimmers(look, record, omissions);
    }
}

void look_take_cue(struct look *look, const struct usitt_record *cue, struct omissions *omissions)
{
    for (size_t i = 0; i < look->wire_count; i++) {
        struct look_channel *channel = channel_of(look, i);

        channel->tracked = (int16_t)(cue->mark != NULL ? channel->level : NOT_HELD);
    }

    look_take_out(look);
    for (size_t i = 0; i < cue->move_count; i++) {
        look->channels[cue->moves[i].channel].level = 0;
        look->channels[cue->moves[i].channel].tracked = NOT_HELD;
    }
    look_add(look, cue, omissions);
}

void look_to_assignments(const struct look *look, struct assignments *assignments)
{
    for (size_t i = 0; i < look->wire_count; i++) {
        const struct span point = look->wires[i].point;
        const struct look_channel *channel = channel_of(look, i);

        if (channel->level == NOT_HELD || channel->level == channel->tracked) {
            continue;
        }

        const double value = round((double)channel->level * look->wires[i].proportion / VALUE_FULL);
        struct assignment *last =
            assignments->count > 0 ? &assignments->items[assignments->count - 1] : NULL;

        if (last != NULL && last->value == value && last->span.group == point.group &&
            span_end(last->span) == point.first &&
            point.first < group_row_end(point.group, last->span.first)) {
            last->span.count++;
        } else {
            *ARRAY_APPEND(assignments->items, assignments->count) =
                (struct assignment){point, value};
        }
    }
}

void look_select(const struct look *look, const struct usitt_record *record,
                 struct selection *points)
{
    for (size_t i = 0; i < record->level_count; i++) {
        for (uint32_t wire = look->channels[record->levels[i].channel].first_wire; wire != 0;
             wire = look->wires[wire - 1].next) {
            selection_add(points, look->wires[wire - 1].point);
        }
    }
}
