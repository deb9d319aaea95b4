/* One device in Home Assistant: its retained config, and the steps by which that changes. */
#ifndef GATEWAY_DISCOVERY_H
#define GATEWAY_DISCOVERY_H

#include <jansson.h>
#include <stdbool.h>

struct gateway;

struct listing {
    struct gateway *gateway;
    char *id;
    char *topic;
    char *config;      /* as it was last announced, or NULL */
    json_t *platforms; /* of each component that Home Assistant may have, by its key */
};

/* `device` is NULL for the site itself. */
void discovery_open(struct listing *listing, struct gateway *gateway, const char *device);
void discovery_close(struct listing *listing);

/* Takes note of a config that an earlier connection left on the broker. */
void discovery_recall(struct listing *listing, const char *payload, size_t length);

/* Publishes the config if it has changed, and releases it. NULL withdraws the device. It waits
 * for no broker: announce again after connecting. */
void discovery_announce(struct listing *listing, json_t *config);

/* Publishes the same config again. */
void discovery_repeat(struct listing *listing);

/* Withdraws a device of which nothing is known but its name. */
void discovery_erase(struct gateway *gateway, const char *device);

#endif
