#include "model/channel.h"

#include "base/text.h"

_Static_assert(ATTRIBUTE_COUNT <= BOP_MAX_GROUPS, "each attribute is a group");

static const struct attribute_info attributes[ATTRIBUTE_COUNT] = {
    [ATTRIBUTE_INTENSITY] = {"intensity", FAMILY_INTENSITY, 0, false},
    [ATTRIBUTE_CELL] = {"cell", FAMILY_BEAM, 0, false},
    [ATTRIBUTE_RED] = {"red", FAMILY_COLOUR, 0xFF0000, false},
    [ATTRIBUTE_GREEN] = {"green", FAMILY_COLOUR, 0x00FF00, false},
    [ATTRIBUTE_BLUE] = {"blue", FAMILY_COLOUR, 0x0000FF, false},
    [ATTRIBUTE_WHITE] = {"white", FAMILY_COLOUR, 0xFFFFFF, false},
    [ATTRIBUTE_WARM] = {"warm", FAMILY_COLOUR, 0xFFA757, false},
    [ATTRIBUTE_COOL] = {"cool", FAMILY_COLOUR, 0xFFFEFA, false},
    [ATTRIBUTE_AMBER] = {"amber", FAMILY_COLOUR, 0xFFBF00, false},
    [ATTRIBUTE_LIME] = {"lime", FAMILY_COLOUR, 0xBFFF00, false},
    [ATTRIBUTE_CYAN] = {"cyan", FAMILY_COLOUR, 0x00FFFF, false},
    [ATTRIBUTE_MAGENTA] = {"magenta", FAMILY_COLOUR, 0xFF00FF, false},
    [ATTRIBUTE_YELLOW] = {"yellow", FAMILY_COLOUR, 0xFFFF00, false},
    [ATTRIBUTE_INDIGO] = {"indigo", FAMILY_COLOUR, 0x4B00FF, false},
    [ATTRIBUTE_UV] = {"uv", FAMILY_COLOUR, 0x400080, false},
    [ATTRIBUTE_HUE] = {"hue", FAMILY_COLOUR, 0, false},
    [ATTRIBUTE_SATURATION] = {"saturation", FAMILY_COLOUR, 0, false},
    [ATTRIBUTE_KELVIN] = {"kelvin", FAMILY_COLOUR, 0, false},
    [ATTRIBUTE_WHEEL] = {"wheel", FAMILY_COLOUR, 0, true},
    [ATTRIBUTE_PAN] = {"pan", FAMILY_POSITION, 0, false},
    [ATTRIBUTE_TILT] = {"tilt", FAMILY_POSITION, 0, false},
    [ATTRIBUTE_ZOOM] = {"zoom", FAMILY_BEAM, 0, false},
    [ATTRIBUTE_FOCUS] = {"focus", FAMILY_BEAM, 0, false},
    [ATTRIBUTE_IRIS] = {"iris", FAMILY_BEAM, 0, false},
    [ATTRIBUTE_FROST] = {"frost", FAMILY_BEAM, 0, false},
    [ATTRIBUTE_GOBO] = {"gobo", FAMILY_BEAM, 0, true},
    [ATTRIBUTE_PRISM] = {"prism", FAMILY_BEAM, 0, true},
    [ATTRIBUTE_SHUTTER] = {"shutter", FAMILY_BEAM, 0, true},
    [ATTRIBUTE_OTHER] = {"other", FAMILY_BEAM, 0, true},
};

const struct attribute_info *attribute_info(enum attribute attribute)
{
    return &attributes[attribute];
}

enum attribute attribute_named(const char *name)
{
    enum attribute attribute = 0;

    while (attribute < ATTRIBUTE_COUNT &&
           !text_equal_ignoring_case(attributes[attribute].name, name)) {
        attribute++;
    }
    return attribute;
}

struct device *channel_device(const struct site *site)
{
    struct device *device = site_find_device(site, CHANNEL_DEVICE);

    return device != NULL && text_equal(device->plugin_name, SITE_NO_PLUGIN) ? device : NULL;
}

/* No variable is a level. */
bool channel_is_group(const struct group *group)
{
    return group->shape.kind == BOP_KIND_LEVEL && group->shape.step > 0 &&
           text_equal(group->device->plugin_name, SITE_NO_PLUGIN);
}

struct span channel_points(const struct site *site, uint32_t channel, enum attribute attribute)
{
    const struct device *device = channel_device(site);
    struct span points = {device != NULL ? device_group_by_id(device, attribute) : NULL, 0, 0};

    if (points.group != NULL &&
        group_index_of(points.group, (struct point_number){channel, 1}, &points.first)) {
        points.count = group_row_end(points.group, points.first) - points.first;
    }
    return points;
}
