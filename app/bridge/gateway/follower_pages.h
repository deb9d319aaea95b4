/* A group's points as JSON for followers, in pages that each fit one frame of the remote plugin. */
#ifndef GATEWAY_FOLLOWER_PAGES_H
#define GATEWAY_FOLLOWER_PAGES_H

#include "gateway/published_group.h"

#include <jansson.h>

enum page_content {
    PAGE_CHANGES, /* the values that have just changed */
    PAGE_VALUES,
    PAGE_ALL, /* values, labels, notes and timers */
};

/* Takes as many points as fit from the front of `rest`, and at least one. */
json_t *follower_pages_take(const struct published_group *published, struct span *rest,
                            enum page_content content);

/* The group as a follower should declare it. */
json_t *follower_pages_shape(const struct published_group *published);

#endif
