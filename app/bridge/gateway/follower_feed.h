/* Serves followers: other sites that show this device through the remote plugin. They read it
 * whole, and then get its changes on the feed topic.
 *
 * Feed messages are numbered, so that a follower notices a missed one. They are sent only for 30 s
 * after a follower's last request. plugins/remote/README.md has the format. */
#ifndef GATEWAY_FOLLOWER_FEED_H
#define GATEWAY_FOLLOWER_FEED_H

#include "gateway/device_topics.h"
#include "gateway/topics.h"

/* The shapes of the published groups. */
json_t *follower_feed_shapes(const struct device_topics *topics);

void follower_feed_send_head(struct device_topics *topics);
void follower_feed_send_absent(struct device_topics *topics);
void follower_feed_send_changes(struct device_topics *topics,
                                const struct published_group *published, struct span span);
void follower_feed_send_values(struct device_topics *topics,
                               const struct published_group *published, struct span span);
void follower_feed_send_details(struct device_topics *topics,
                                const struct published_group *published, struct span span);
void follower_feed_send_event(struct device_topics *topics, struct span point, const char *event);

void follower_feed_answer_read(struct gateway *gateway, const struct topic_parts *target,
                               const json_t *request);

/* Adds the id, clock, layout and sequence, sends the reply to the follower, and releases it. */
void follower_feed_reply(struct gateway *gateway, const struct topic_parts *target, int64_t id,
                         json_t *reply);

#endif
