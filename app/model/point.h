/* A point: its value, how well that is known, and what is said about it. */
#ifndef MODEL_POINT_H
#define MODEL_POINT_H

#include <stdbool.h>
#include <stdint.h>

enum point_state {
    POINT_UNKNOWN,   /* never heard */
    POINT_CONFIRMED, /* the device reported or acknowledged this value */
    POINT_ASSUMED,   /* it was sent, and the protocol cannot confirm it */
    POINT_STALE,     /* the last value of a device that no longer answers */
    POINT_PENDING,   /* a command is on its way; only point_state() gives this */
    POINT_STATE_COUNT,
};

enum point_flag {
    POINT_COMMANDED = 1 << 0,   /* a command for `target` is on its way */
    POINT_LOCKED = 1 << 1,      /* the details give the reason */
    POINT_ASKS = 1 << 2,        /* commands need confirmation */
    POINT_INTERLOCKED = 1 << 3, /* it belongs to an interlock group */
    POINT_IN_ALARM = 1 << 4,
    POINT_INTENSITY = 1 << 5, /* a level to which the grand master and blackout apply */
    POINT_PARKED = 1 << 6,
    POINT_SHAPED = 1 << 7, /* a master, park or highlight stands between `behind` and the output */
    POINT_OVERRIDDEN = 1 << 8, /* the details say by whom */

    /* What a level comes from, when not from a hand, scene or rule. The first is about its base;
     * one of the others is set while that layer decides it. */
    POINT_FROM_CUE = 1 << 9,
    POINT_FROM_SUBMASTER = 1 << 10,
    POINT_FROM_EFFECT = 1 << 11,
    POINT_FROM_DESK = 1 << 12,
    POINT_FROM_OVERLAY = POINT_FROM_SUBMASTER | POINT_FROM_EFFECT | POINT_FROM_DESK,

    /* Clients are sent the flags above. */
    POINT_PUBLIC_FLAGS = (1 << 13) - 1,

    POINT_FADING = 1 << 13,    /* it is on its way to `wanted` */
    POINT_ATTRIBUTE = 1 << 14, /* it belongs to a channel, and `wanted` may have a fraction */
    POINT_RENDERED = 1 << 15,  /* its base comes from a channel, and has been through the master */
};

/* What few points have. Each text is owned, clean, and NULL when absent. */
struct point_details {
    char *text; /* the value of a text point; see value_of_text */
    char *label;
    char *note;
    char *lock_reason;
    char *unit;     /* in place of the group's */
    double minimum; /* of a scaled sensor or number, in place of the group's, unless equal */
    double maximum;
    double step;              /* of a scaled number; 0 for any other point */
    bool keeps_to_steps;      /* in the engine alone: it has no values between its steps */
    int64_t timer_ends_ms;    /* on the wall clock; 0 when no timer runs */
    uint64_t timer_steady_ms; /* in the engine alone: the same on the steady clock */

    /* With POINT_OVERRIDDEN. */
    char *override_by;
    int64_t override_ends_ms; /* on the wall clock; 0 when it has no end */
    double override_value;    /* in the engine alone */
};

struct point {
    double value;                  /* meaningless while the state is unknown */
    double target;                 /* with POINT_COMMANDED */
    int64_t since_ms;              /* wall time of the last change; if stale, of the last answer */
    struct point_details *details; /* NULL until point_details() is called */
    uint16_t author;               /* of the last change, for site_author(); 0 for the device */
    uint16_t flags;                /* enum point_flag */
    uint8_t known;                 /* enum point_state, leaving aside a pending command */
    uint8_t behind;                /* with POINT_SHAPED: the level that was asked for */

    /* In the engine alone: what an output should be, before any master or park, and who said so. */
    uint16_t wanted_by;
    double wanted;
};

enum point_state point_state(const struct point *point);
const char *point_state_name(enum point_state state);

/* POINT_UNKNOWN for any other text. */
enum point_state point_state_named(const char *name);

/* Whether its value is a present one: confirmed or assumed, and neither stale nor unknown. */
static inline bool point_is_live(const struct point *point)
{
    return point->known == POINT_CONFIRMED || point->known == POINT_ASSUMED;
}

static inline bool point_has(const struct point *point, enum point_flag flag)
{
    return (point->flags & flag) != 0;
}

static inline void point_set_flag(struct point *point, enum point_flag flag, bool set)
{
    point->flags = (uint16_t)(set ? point->flags | flag : point->flags & ~flag);
}

/* The value from which a step, toggle or fade goes on: what was last asked for, or else what is
 * known. False when there is neither. */
bool point_intent(const struct point *point, double *value);

/* "cue", "submaster", "effect" or "merge"; NULL for a level that comes from none of them. */
const char *point_source_name(const struct point *point);

/* The details, to be changed; made on first use. */
struct point_details *point_details(struct point *point);

/* The details, to be read; never NULL. */
const struct point_details *point_read_details(const struct point *point);

/* NULL when it has none. */
const char *point_label(const struct point *point);

void point_free_details(struct point *point);

#endif
