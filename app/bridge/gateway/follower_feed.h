/* The followers of a device: other sites, which read it whole and then hear its changes.
 *
 * Messages on the feed are numbered, so that a follower notices when it has missed one, and they
 * are sent only while someone is asking. The remote plugin's README describes them. */
#ifndef GATEWAY_FOLLOWER_FEED_H
#define GATEWAY_FOLLOWER_FEED_H

#include "gateway/device_topics.h"
#include "gateway/topics.h"

/* The shapes of the published groups. */
json_t *feed_shapes(const struct post *post);

void feed_tell_head(struct post *post);
void feed_tell_absence(struct post *post);
void feed_tell_changes(struct post *post, const struct track *track, struct span span);
void feed_tell_values(struct post *post, const struct track *track, struct span span);
void feed_tell_details(struct post *post, const struct track *track, struct span span);
void feed_tell_event(struct post *post, struct span point, const char *event);

void feed_answer_read(struct gateway *gateway, const struct topic_parts *asked,
                      const json_t *request);

/* Adds what every reply has, sends it to the one who asked, and releases it. */
void feed_reply(struct gateway *gateway, const struct topic_parts *asked, int64_t id,
                json_t *reply);

#endif
