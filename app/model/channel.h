/* Channels: the patched fixtures, as the points of the built-in device "chan".
 *
 * The device exists only while something is patched. It has one group of levels for each attribute
 * that some fixture has, whose id is the enum attribute. A row is a channel, and holds one point,
 * or one for each pixel or wheel. Every channel has exactly one intensity.
 *
 *     chan.intensity.1-8     chan.pan.9     chan.red.12/3 (the third pixel)
 *
 * So addresses, guards, fades, undo, scenes and cues treat attributes as any other levels, and
 * store them as "chan.pan.9 = 63.751". Their values run from 0 to 255 like any level's, but the
 * engine keeps them to 16 bits, as fractions. A value may also be stored as "palette NAME".
 *
 * Clients see each attribute's mixed output, rounded to a whole number. Where its addresses
 * were set in another way, it is read back from them, and is unknown while they are. It is stale
 * while they lack what it has sent them. The rows of `fixture list`, `palette list`, a bare `patch`
 * and `chan 9` tell the rest. */
#ifndef MODEL_CHANNEL_H
#define MODEL_CHANNEL_H

#include "model/selection.h"
#include "model/site.h"

#define CHANNEL_DEVICE "chan"

enum {
    CHANNEL_MAX_NUMBER = 99999
};

enum attribute {
    ATTRIBUTE_INTENSITY,
    ATTRIBUTE_CELL, /* a further dimmer, for a part of the fixture */

    /* A fixture that mixes with cyan, magenta and yellow filters has these three instead. */
    ATTRIBUTE_RED,
    ATTRIBUTE_GREEN,
    ATTRIBUTE_BLUE,

    ATTRIBUTE_WHITE,
    ATTRIBUTE_WARM,
    ATTRIBUTE_COOL,
    ATTRIBUTE_AMBER,
    ATTRIBUTE_LIME,
    ATTRIBUTE_CYAN,
    ATTRIBUTE_MAGENTA,
    ATTRIBUTE_YELLOW,
    ATTRIBUTE_INDIGO,
    ATTRIBUTE_UV,
    ATTRIBUTE_HUE,
    ATTRIBUTE_SATURATION,
    ATTRIBUTE_KELVIN,
    ATTRIBUTE_WHEEL, /* of colours; its note is the slot's name and colour, as "Red #ff0000" */
    ATTRIBUTE_PAN,
    ATTRIBUTE_TILT,
    ATTRIBUTE_ZOOM,
    ATTRIBUTE_FOCUS,
    ATTRIBUTE_IRIS,
    ATTRIBUTE_FROST,
    ATTRIBUTE_GOBO,
    ATTRIBUTE_PRISM,
    ATTRIBUTE_SHUTTER,
    ATTRIBUTE_OTHER, /* speeds, macros, resets and all else, in the order of their slots */
    ATTRIBUTE_COUNT,
};

enum attribute_family {
    FAMILY_INTENSITY,
    FAMILY_COLOUR,
    FAMILY_POSITION,
    FAMILY_BEAM,
};

struct attribute_info {
    const char *name; /* of its group */
    enum attribute_family family;
    uint32_t tint; /* of an emitter, as 0xRRGGBB; 0 for any other attribute */
    bool snaps;    /* it never fades */
};

const struct attribute_info *attribute_info(enum attribute attribute);

/* ATTRIBUTE_COUNT for any other text. */
enum attribute attribute_named(const char *name);

/* NULL while nothing is patched. */
struct device *channel_device(const struct site *site);

/* Whether it is a group of that device. */
bool channel_is_group(const struct group *group);

/* A channel's points of one attribute. The count is 0 when it has none. */
struct span channel_points(const struct site *site, uint32_t channel, enum attribute attribute);

#endif
