/* The topics of one site, and the payloads of its values. */
#ifndef GATEWAY_TOPICS_H
#define GATEWAY_TOPICS_H

#include "base/text.h"
#include "model/group.h"
#include "model/value.h"

#define TOPICS_ONLINE "online"
#define TOPICS_OFFLINE "offline"

struct topic {
    char text[512];
};

/* "boardop/SITE/", and then the formatted rest. */
__attribute__((format(printf, 2, 3))) struct topic topics_below(const char *site,
                                                                const char *format, ...);

struct topic topics_status(const char *site);
struct topic topics_availability(const char *site, const char *device);

/* `suffix` is "", "/set", "/brightness", "/event", "/override" or "/override/set". */
struct topic topics_point(const char *site, const struct group *group, uint32_t index,
                          const char *suffix);

/* "ON", "128", "21.5", "opening"; and "stale" or "unknown" in place of any value. */
struct value_text topics_payload(const bop_group *shape, enum point_state state, double value);

enum topic_kind {
    TOPIC_OTHER,
    TOPIC_STATUS,
    TOPIC_SCENE,
    TOPIC_AVAILABILITY,
    TOPIC_VALUE,
    TOPIC_SET,
    TOPIC_OVERRIDE,
    TOPIC_READ,
    TOPIC_WRITE,
};

/* Each part is "" where the kind has none. */
struct topic_parts {
    enum topic_kind kind;
    char device[TEXT_MAX_NAME + 1];
    char group[TEXT_MAX_NAME + 1];
    char follower[TEXT_MAX_NAME + 1];
    struct point_number number;
    bool has_row;
};

struct topic_parts topics_split(const char *site, const char *topic);

#endif
