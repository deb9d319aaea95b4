/* When the sun rises and sets. */
#ifndef LANGUAGE_SUN_H
#define LANGUAGE_SUN_H

#include <stdbool.h>
#include <stdint.h>

/* In degrees, north and east. */
struct place {
    double latitude;
    double longitude;
    bool is_known;
};

/* Dawn and dusk are civil: the sun's centre is 6 degrees below the horizon. */
enum sun_event {
    SUN_DAWN,
    SUN_RISE,
    SUN_SET,
    SUN_DUSK,
};

enum sun_course {
    SUN_CROSSES,
    SUN_STAYS_UP,   /* the time is then the solar midnight at that end of the day */
    SUN_STAYS_DOWN, /* the time is then solar noon */
};

/* The event's time, to the second, in the solar day whose noon is nearest to `noon_ms`. */
enum sun_course sun_time(const struct place *place, enum sun_event event, int64_t noon_ms,
                         int64_t *wall_ms);

#endif
