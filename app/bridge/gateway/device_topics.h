/* One device's retained topics, kept in step with the copy of the site. */
#ifndef GATEWAY_DEVICE_TOPICS_H
#define GATEWAY_DEVICE_TOPICS_H

#include "gateway/filter.h"
#include "gateway/published_group.h"

struct device_topics {
    struct gateway *gateway;
    char *name;
    struct device *device; /* whose `owner_data` points back here */

    /* The device has declared its points again, so `groups` dangles until device_topics_rebuild. */
    bool is_outdated;
    uint64_t rebuild_ms; /* a new label may change what the filters select */
    uint64_t flush_ms;

    struct published_group *groups; /* one for each id that a group of the device can have */
    uint32_t group_limit;
    json_t *retained; /* the retained payloads, by topic */
    struct discovery discovery;

    /* For followers. */
    json_t *shapes; /* of the published groups */
    int64_t layout; /* changes whenever those or the published points do */
    int64_t sequence;
    uint64_t followed_until_ms;
};

struct device_topics *device_topics_new(struct gateway *gateway, struct device *device);
void device_topics_free(struct device_topics *topics);

/* By the exact name of the device; NULL when there is none. */
struct device_topics *device_topics_find(const struct gateway *gateway, const char *name);

/* Whether the device has points, and the filter leaves none of them. */
bool device_topics_are_hidden(const struct device_topics *topics);

/* Applies the filter again, publishes what is new, and clears the topics that have gone. */
void device_topics_rebuild(struct device_topics *topics, const struct filter *filter);
void device_topics_rebuild_soon(struct device_topics *topics);

void device_topics_on_values(struct device_topics *topics, struct span span);
void device_topics_on_details(struct device_topics *topics, struct span span);
void device_topics_on_health(struct device_topics *topics);
void device_topics_on_event(struct device_topics *topics, struct span point, const json_t *message);

/* Publishes the changes that the rate limit lets through now. */
void device_topics_flush(struct device_topics *topics);

/* Publishes the changes of one group, ignoring the rate limit. */
void device_topics_flush_group(struct device_topics *topics, struct published_group *published);

/* Publishes every topic again. */
void device_topics_republish(struct device_topics *topics);

/* For when the bridge stops or the device is removed. Neither uses `device`. */
void device_topics_mark_stale(struct device_topics *topics);
void device_topics_clear(struct device_topics *topics);

#endif
