/* Recent history that the site copy does not keep: sensor readings and button presses. */
#ifndef CONSOLE_SITE_ACTIVITY_H
#define CONSOLE_SITE_ACTIVITY_H

#include "base/map.h"
#include "model/address.h"

enum {
    ACTIVITY_TREND_LENGTH = 24,
    ACTIVITY_MAX_PRESSES = 16,
};

/* The latest different readings, the oldest first. */
struct trend {
    float readings[ACTIVITY_TREND_LENGTH];
    uint8_t count;
};

struct press {
    struct address_text point;
    uint64_t until_ms;
};

/* A zeroed record is empty. */
struct activity {
    struct map trends_by_group;
    struct group_trends *trends;
    struct press presses[ACTIVITY_MAX_PRESSES];
    size_t next_press;
};

void activity_free(struct activity *activity);

/* Call when values have changed. */
void activity_sample(struct activity *activity, struct span span);

/* NULL when it has no readings. */
const struct trend *activity_trend(const struct activity *activity, const struct group *group,
                                   uint32_t index);

void activity_press(struct activity *activity, const char *point);

/* How much longer to show a button as pressed, so that a short press can be seen; 0 for not at
 * all. */
int64_t activity_press_left_ms(const struct activity *activity, const struct group *group,
                               uint32_t index);

#endif
