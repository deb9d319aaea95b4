/* The `when` of a rule, and one term of a condition (see condition.h).
 *
 *     POINTS pressed | held | held repeat | released | tapped     (only `when`)
 *     POINTS on | off
 *     POINTS above | below NUMBER [hysteresis NUMBER]
 *     POINTS is [not] VALUE
 *     DEVICE online | offline
 *     TIME [DAYS]                                                 (only `when`)
 *     PERIOD starts | ends                                        (only `when`)
 *     every DURATION [PERIOD]                                     (only `when`)
 *     PERIOD                                                      (only a term; see period.h)
 */
#ifndef LANGUAGE_TRIGGER_H
#define LANGUAGE_TRIGGER_H

#include "language/period.h"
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

    struct period period;
    enum period_edge edge;
    int64_t every_ms; /* counted from each start of the period; 0 without `every` */
};

/* Reads the form alone. Release the trigger whether or not that succeeds. */
bool trigger_parse(const char *text, enum trigger_use use, const struct almanac *almanac,
                   struct trigger *trigger, struct error *error);
void trigger_free(struct trigger *trigger);

bool trigger_is_event(const struct trigger *trigger);
bool trigger_is_about_points(const struct trigger *trigger);

/* Checks its subject against the site, and adds its points. Fails as address_resolve does. */
bool trigger_resolve(const struct trigger *trigger, const struct site *site,
                     struct selection *points, struct error *error);

/* Whether a value meets it. One that met a threshold goes on doing so within the hysteresis. */
bool trigger_is_met(const struct trigger *trigger, const bop_group *shape, double value,
                    bool was_met);

/* When a TRIGGER_TIME next comes, after the window's start and no later than its end; or
 * PERIOD_NEVER. */
int64_t trigger_next_time(const struct trigger *trigger, const struct almanac *almanac,
                          struct interval window);

#endif
