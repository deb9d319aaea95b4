/* One group as the broker has been told it, which a rate limit keeps a little behind the engine. */
#ifndef GATEWAY_PUBLISHED_GROUP_H
#define GATEWAY_PUBLISHED_GROUP_H

#include "model/selection.h"

struct shown {
    double value;
    uint8_t known;   /* enum point_state */
    bool is_changed; /* by the latest track_advance */
    bool is_news;    /* it was live before that change, so a rule may fire */
};

/* A zeroed track stands for a group of which nothing is published. */
struct track {
    struct group *group;
    uint8_t *marks; /* enum filter_mark, for each point */
    struct shown *points;

    struct span touched;     /* takes in all that may differ from the group */
    uint64_t quiet_until_ms; /* by the rate limit */
};

/* Takes the marks over, and starts level with the group. */
void track_open(struct track *track, struct group *group, uint8_t *marks);
void track_close(struct track *track);

bool track_publishes(const struct track *track, uint32_t index);

/* Whether its values can change many times a second. */
bool track_is_continuous(const struct track *track);

void track_touch(struct track *track, uint32_t first, uint32_t count);

/* Catches up with the group. Returns a span with every change, within which `is_changed` holds. */
struct span track_advance(struct track *track);

#endif
