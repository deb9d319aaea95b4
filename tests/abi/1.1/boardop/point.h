/* Points: the numbered relays, inputs, channels and LEDs of a device, and their values.
 *
 * A plugin declares points in groups. It names a point by its group's `id` and by an index, which
 * counts from 0 through all rows. Operators count from 1; the host converts.
 */
#ifndef BOARDOP_POINT_H
#define BOARDOP_POINT_H

#include <boardop/types.h>

#define BOP_MAX_GROUPS 32     /* on one device */
#define BOP_MAX_POINTS 262144 /* on one device */
#define BOP_MAX_TIES 256      /* of one group */
#define BOP_MAX_TEXT 255      /* 1.1: bytes in the value of a text point */

/* Every value but text is a double. The kind says which are valid, and how they are drawn. */
enum bop_kind {
    BOP_KIND_SWITCH = 1,    /* an output: 0 or 1 */
    BOP_KIND_CONTACT = 2,   /* an input: 0 or 1 */
    BOP_KIND_LEVEL = 3,     /* 0 to 255 */
    BOP_KIND_SENSOR = 4,    /* any finite reading */
    BOP_KIND_BUTTON = 5,    /* 1 while down */
    BOP_KIND_INDICATOR = 6, /* bop_led_value() */
    BOP_KIND_SHUTTER = 7,   /* enum bop_shutter */
    BOP_KIND_CHOICE = 8,    /* a position in `choices`, from 0 */
    BOP_KIND_NUMBER = 9,    /* `minimum` to `maximum` */
    BOP_KIND_TEXT = 10,     /* 1.1: read-only, with no number; see the host's `publish_text` */
};

enum bop_group_flag {
    /* Operators may set these points, and the plugin's `write` is called for them. */
    BOP_GROUP_WRITABLE = 1 << 0,
    /* The device cannot report them, so the host writes the last commanded values on connecting. */
    BOP_GROUP_WRITE_ONLY = 1 << 1,
    /* They dim lamps, so the grand master and blackout apply. Not for valves or masters. */
    BOP_GROUP_INTENSITY = 1 << 2,
};

/* One row of a group with two-level numbers, such as a station or a universe. */
typedef struct bop_row {
    uint32_t number; /* before the slash, as operators type it */
    uint32_t count;  /* points in the row, numbered from 1 after the slash */
} bop_row;

/* Changing any of `count` points from `first` may also change any of the other points, on the same
 * device, as moving a shutter switches its relays. The guards on those then hold the command back
 * too. A tie works one way and leads no further. Points that do not exist are passed over. */
typedef struct bop_tie {
    uint32_t first;
    uint32_t count;
    uint32_t other_group; /* its id */
    uint32_t other_first;
    uint32_t other_count;
} bop_tie;

typedef struct bop_group {
    uint32_t size;
    uint32_t id;    /* the plugin's own choice, below BOP_MAX_GROUPS */
    uint32_t kind;  /* enum bop_kind */
    uint32_t flags; /* enum bop_group_flag */

    const char *name; /* lower-case letters, digits and hyphens: "relay" */

    uint32_t count;      /* of points with plain numbers; 0 when there are rows */
    uint32_t row_count;  /* 0 for plain numbers */
    const bop_row *rows; /* in rising order of number */

    /* Numbers: the range that may be written. Sensors: the ends of the bar, both 0 for none. */
    double minimum;
    double maximum;
    double step; /* numbers: what one key press adds; 0 means 1 */

    const char *unit;    /* of a sensor or number, such as "V"; may be NULL */
    const char *choices; /* of a choice, between bars: "off|auto|forced-on" */

    /* Groups that give the same title here are drawn together, one panel to a number. */
    const char *panel;

    /* What else a write to these points, or an action that changes them, may change. */
    uint32_t tie_count;
    const bop_tie *ties;
} bop_group;

/* One point and the value that it should take. */
typedef struct bop_change {
    uint32_t index;
    double value;
} bop_change;

/* How a plugin came by the values that it publishes. */
enum bop_evidence {
    BOP_REPORTED = 1, /* the device said so; a change may fire a rule */
    BOP_RESTATED = 2, /* the device said so, as old news that must fire no rule */
    BOP_ASSUMED = 3,  /* it was sent, and the protocol cannot confirm it */
    BOP_LAPSED = 4,   /* no values: this part no longer answers, so its points are stale */
    BOP_UNKNOWN = 5,  /* no values: there is no reading, as from a broken sensor */
};

enum bop_event {
    BOP_EVENT_PRESSED = 1,
    BOP_EVENT_HELD = 2,
    BOP_EVENT_RELEASED = 3,
    BOP_EVENT_PRESUMED_RELEASED = 4, /* the release was never heard, but the hold is over */
};

enum bop_shutter {
    BOP_SHUTTER_STOPPED = 0,
    BOP_SHUTTER_OPENING = 1,
    BOP_SHUTTER_CLOSING = 2,
};

#endif
