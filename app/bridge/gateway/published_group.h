/* One group's values as last published. The rate limit keeps them a little behind the engine's. */
#ifndef GATEWAY_PUBLISHED_GROUP_H
#define GATEWAY_PUBLISHED_GROUP_H

#include "gateway/resting_level.h"
#include "model/selection.h"

struct published_point {
    double value;
    uint8_t known;            /* enum point_state */
    bool is_changed;          /* by the latest published_group_update */
    bool is_news;             /* it was live before that change, so a rule may fire */
    bool is_entity;           /* in Home Assistant */
    bool is_light;            /* such an entity, which has a brightness topic too */
    bool has_override_entity; /* so its override topic is there even while it has no override */
};

/* Zeroed, it stands for a group of which nothing is published. */
struct published_group {
    struct group *group;
    uint8_t *marks; /* enum filter_mark, for each point */
    struct published_point *points;
    struct resting_level *resting; /* for each point; NULL until the group has a light */

    struct span dirty;        /* covers every point that may differ from the engine's */
    uint64_t next_publish_ms; /* by the rate limit */
};

/* Takes ownership of the marks, and starts with the group's present values. */
void published_group_open(struct published_group *published, struct group *group, uint8_t *marks);
void published_group_close(struct published_group *published);

bool published_group_includes(const struct published_group *published, uint32_t index);

/* Whether its values can change many times a second. */
bool published_group_is_continuous(const struct published_group *published);

void published_group_mark_dirty(struct published_group *published, uint32_t first, uint32_t count);

/* Follows the resting levels of these points, which have new values in the engine. */
void published_group_note_levels(struct published_group *published, struct span span,
                                 uint64_t now_ms);

/* Copies the dirty points from the group. Returns their span, within which `is_changed` is valid.
 */
struct span published_group_update(struct published_group *published);

#endif
