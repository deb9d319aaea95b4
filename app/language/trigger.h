/* The `when` of a rule, and one term of a condition (see condition.h).
 *
 *     POINTS pressed | held | held repeat | released | tapped     (only `when`)
 *     POINTS on | off
 *     POINTS above | below NUMBER [hysteresis NUMBER]
 *     POINTS is [not] VALUE
 *     DEVICE online | offline
 *     HH:MM [DAYS]                                                (only `when`)
 *     HH:MM-HH:MM [DAYS]  or  DAYS                                (only a term)
 */
#ifndef LANGUAGE_TRIGGER_H
#define LANGUAGE_TRIGGER_H

#include "model/address.h"

enum trigger_kind {
    TRIGGER_PRESSED,
    TRIGGER_HELD,    /* once in a hold */
    TRIGGER_HOLDING, /* each time that the device repeats it */
    TRIGGER_RELEASED,
    TRIGGER_TAPPED, /* released without having been held */
    TRIGGER_ON,
    TRIGGER_OFF,
    TRIGGER_ABOVE,
    TRIGGER_BELOW,
    TRIGGER_IS,
    TRIGGER_IS_NOT,
    TRIGGER_ONLINE,
    TRIGGER_OFFLINE,
    TRIGGER_TIME,
    TRIGGER_PERIOD,
};

enum trigger_use {
    TRIGGER_AS_WHEN,
    TRIGGER_AS_IF,
};

struct trigger {
    enum trigger_kind kind;
    char *text;
    char *subject; /* an address or a device's name; NULL for a time */
    char *value;   /* of `is` */
    double threshold;
    double hysteresis;

    uint16_t from; /* minutes since midnight */
    uint16_t until;
    uint8_t days; /* a bit for each, Monday lowest */
};

/* Reads the form alone. Release the trigger whether or not that succeeds. */
bool trigger_parse(const char *text, enum trigger_use use, struct trigger *trigger,
                   struct error *error);
void trigger_free(struct trigger *trigger);

bool trigger_is_event(const struct trigger *trigger);
bool trigger_is_about_points(const struct trigger *trigger);

/* Checks its subject against the site, and adds its points. Fails as address_resolve does. */
bool trigger_resolve(const struct trigger *trigger, const struct site *site,
                     struct selection *points, struct error *error);

/* Whether a value meets it. One that met a threshold goes on doing so within the hysteresis. */
bool trigger_is_met(const struct trigger *trigger, const bop_group *shape, double value,
                    bool was_met);

/* Whether a time or period takes in this minute of local time, counted from 1970. */
bool trigger_covers(const struct trigger *trigger, int64_t local_minute);

#endif
