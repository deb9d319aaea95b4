/* The sun's position comes from its mean orbit with the leading corrections, which is good to a
 * hundredth of a degree in this century. Times in here are days since noon UTC of 1 January 2000.
 */
#include "language/sun.h"

#include <math.h>

#define DEGREE (M_PI / 180)
#define SECONDS_A_DAY 86400.0
#define EPOCH_SECONDS 946728000.0

/* Of the sun's centre. At sunrise its edge shows, lifted by refraction. */
#define RISING_ALTITUDE (-0.833 * DEGREE)
#define TWILIGHT_ALTITUDE (-6.0 * DEGREE)

/* Each pass takes the sun's position at the time that the pass before found. */
enum {
    PASSES = 3
};

struct position {
    double declination;
    double lateness; /* of the true sun behind the mean sun, in days: the equation of time */
};

static struct position position_at(double time)
{
    const double mean_longitude = (280.46646 + 0.98564736 * time) * DEGREE;
    const double anomaly = (357.52911 + 0.98560028 * time) * DEGREE;
    const double centre = (1.9146 * sin(anomaly) + 0.02 * sin(2 * anomaly)) * DEGREE;
    const double aberration = 0.0057 * DEGREE;
    const double longitude = mean_longitude + centre - aberration;
    const double tilt = (23.43929 - 3.56e-7 * time) * DEGREE;
    const double ascension = atan2(cos(tilt) * sin(longitude), cos(longitude));

    return (struct position){
        .declination = asin(sin(tilt) * sin(longitude)),
        .lateness = remainder(ascension - mean_longitude + aberration, 2 * M_PI) / (2 * M_PI),
    };
}

enum sun_course sun_time(const struct place *place, enum sun_event event, int64_t noon_ms,
                         int64_t *wall_ms)
{
    const double altitude =
        event == SUN_RISE || event == SUN_SET ? RISING_ALTITUDE : TWILIGHT_ALTITUDE;
    const double side = event < SUN_SET ? -1 : 1;
    const double latitude = place->latitude * DEGREE;
    const double turns_east = place->longitude / 360;
    const double near = ((double)noon_ms / 1000 - EPOCH_SECONDS) / SECONDS_A_DAY;
    const double mean_noon = round(near + turns_east) - turns_east;
    double time = mean_noon + side / 4;
    double cosine = 0; /* of the sun's angle from noon; beyond 1 or -1 it never gets there */

    for (int pass = 0; pass < PASSES; pass++) {
        const struct position sun = position_at(time);

        cosine = (sin(altitude) - sin(latitude) * sin(sun.declination)) /
                 (cos(latitude) * cos(sun.declination));
        time = mean_noon + sun.lateness + side * acos(fmax(-1, fmin(cosine, 1))) / (2 * M_PI);
    }

    *wall_ms = llround(time * SECONDS_A_DAY + EPOCH_SECONDS) * 1000;
    return cosine < -1 ? SUN_STAYS_UP : cosine > 1 ? SUN_STAYS_DOWN : SUN_CROSSES;
}
