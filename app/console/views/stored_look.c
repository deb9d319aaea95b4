#include "console/views/stored_look.h"

#include "base/memory.h"
#include "base/text.h"
#include "model/address.h"
#include "model/channel.h"
#include "model/json.h"
#include "model/value.h"

#include <math.h>
#include <string.h>

#define PALETTE_PREFIX "palette "

enum {
    BYTE_BITS = 8
};

void stored_look_free(struct stored_look *look)
{
    free(look->points);
    json_decref(look->rows);
    *look = (struct stored_look){0};
}

int stored_look_compare(struct point_ref left, struct point_ref right)
{
    if (left.group == right.group) {
        return (left.index > right.index) - (left.index < right.index);
    }
    if (channel_is_group(left.group) != channel_is_group(right.group)) {
        return channel_is_group(left.group) ? -1 : 1;
    }
    if (left.group->device != right.group->device) {
        return strcmp(left.group->device->name, right.group->device->name);
    }
    return left.group->shape.id > right.group->shape.id ? 1 : -1;
}

static int shift_of(int colour)
{
    return (STORED_COLOURS - 1 - colour) * BYTE_BITS;
}

uint32_t stored_look_rgb(const struct stored_point *point)
{
    const double most = fmax(fmax(point->light[0], point->light[1]), point->light[2]);
    uint32_t rgb = 0;

    for (int colour = 0; most > 0 && colour < STORED_COLOURS; colour++) {
        rgb |= (uint32_t)round(point->light[colour] / most * UINT8_MAX) << shift_of(colour);
    }
    return rgb;
}

static void take_attribute(struct stored_point *point, const struct group *group, const char *value)
{
    const struct attribute_info *info = attribute_info(group->shape.id);
    const char *palette =
        text_starts(value, PALETTE_PREFIX) ? value + strlen(PALETTE_PREFIX) : NULL;
    double level = 0;

    if (info->family == FAMILY_POSITION) {
        point->has_position = true;
        point->position_palette = palette;
    } else if (info->family == FAMILY_COLOUR && palette != NULL) {
        point->colour_palette = palette;
    } else if (info->tint != 0 && value_parse(&group->shape, value, &level, NULL)) {
        point->has_colour = true;
        for (int colour = 0; colour < STORED_COLOURS; colour++) {
            point->light[colour] += level * (uint8_t)(info->tint >> shift_of(colour));
        }
    }
}

/* `by_channel` has a place for each intensity. */
static void take_row(struct stored_look *look, const struct site *site, const json_t *row,
                     struct stored_point *by_channel)
{
    const char *value = text_or_empty(json_get_text(row, "value"));
    const bool is_own = !json_get_boolean(row, "tracked");
    struct selection points = {0};

    if (json_get_text(row, "effect") != NULL) {
        look->effect = look->effect != NULL ? look->effect : json_get_text(row, "effect");
        return;
    }

    address_resolve_present(site, text_or_empty(json_get_text(row, "points")), &points);
    for (struct walk at = {0}; selection_next(&points, &at);) {
        if (!channel_is_group(at.group)) {
            *ARRAY_APPEND(look->points, look->count) = (struct stored_point){
                .place = {at.group, at.index}, .value = value, .is_own = is_own};
            continue;
        }

        const struct point_number number = group_number_of(at.group, at.index);
        const struct span lamp = channel_points(site, number.row, ATTRIBUTE_INTENSITY);

        if (lamp.count == 0) {
            continue;
        }

        struct stored_point *point = &by_channel[lamp.first];

        point->place = (struct point_ref){lamp.group, lamp.first};
        if (at.group == lamp.group) {
            point->value = value;
            point->is_own = is_own;
        } else if (number.number == 1) {
            point->owns_attributes |= is_own;
            take_attribute(point, at.group, value);
        }
    }
    selection_free(&points);
}

static int compare_points(const void *left, const void *right)
{
    return stored_look_compare(((const struct stored_point *)left)->place,
                               ((const struct stored_point *)right)->place);
}

void stored_look_read(struct stored_look *look, const struct site *site, json_t *rows,
                      uint64_t shape_version)
{
    if (look->rows == rows && look->shape_version == shape_version) {
        return;
    }

    const struct group *intensities = channel_points(site, 1, ATTRIBUTE_INTENSITY).group;
    const size_t channels = intensities != NULL ? intensities->count : 0;
    struct stored_point *by_channel = memory_allocate(channels, sizeof *by_channel);

    stored_look_free(look);
    look->rows = json_incref(rows);
    look->shape_version = shape_version;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        take_row(look, site, json_array_get(rows, i), by_channel);
    }

    for (size_t i = 0; i < channels; i++) {
        if (by_channel[i].place.group != NULL) {
            *ARRAY_APPEND(look->points, look->count) = by_channel[i];
        }
    }
    if (look->count > 0) {
        qsort(look->points, look->count, sizeof *look->points, compare_points);
    }
    free(by_channel);
}
