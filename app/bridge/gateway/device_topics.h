/* One device on the broker: its retained topics, kept in step with the copy of the site. */
#ifndef GATEWAY_DEVICE_TOPICS_H
#define GATEWAY_DEVICE_TOPICS_H

#include "gateway/filter.h"
#include "gateway/published_group.h"

struct post {
    struct gateway *gateway;
    char *name;
    struct device *device; /* whose `owner_data` is the post */

    /* The tracks point at groups that may be gone. Nothing but post_review may use them. */
    bool is_outdated;
    uint64_t review_ms; /* when a label may have changed what is published */
    uint64_t flush_ms;

    struct track tracks[BOP_MAX_GROUPS]; /* by group id */
    json_t *held;                        /* the retained payloads, by topic */
    struct listing listing;

    /* For followers. */
    json_t *shapes; /* of the published groups */
    int64_t layout; /* changes whenever those or the published points do */
    int64_t sequence;
    uint64_t followed_until_ms;
};

struct post *post_new(struct gateway *gateway, struct device *device);
void post_free(struct post *post);

/* The post of the device with exactly this name, or NULL. */
struct post *post_find(const struct gateway *gateway, const char *name);

/* Whether the device has points, and the filter leaves none of them. */
bool post_is_hidden(const struct post *post);

/* Works out afresh what is published, and clears what no longer is. */
void post_review(struct post *post, const struct filter *filter);
void post_review_soon(struct post *post);

void post_hear_values(struct post *post, struct span span);
void post_hear_details(struct post *post, struct span span);
void post_hear_health(struct post *post);
void post_hear_event(struct post *post, struct span point, const json_t *message);

/* Publishes the changes that the rate limit lets through now. */
void post_flush(struct post *post);

/* Publishes those of one group, whatever the rate. */
void post_flush_track(struct post *post, struct track *track);

/* Publishes every topic again. */
void post_repeat(struct post *post);

/* Its last words. Neither needs the device to exist. */
void post_lapse(struct post *post);
void post_withdraw(struct post *post);

#endif
