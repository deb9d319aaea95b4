/* One device's retained discovery config for Home Assistant: publishing, updating and removing it.
 */
#ifndef GATEWAY_DISCOVERY_H
#define GATEWAY_DISCOVERY_H

#include <jansson.h>
#include <stdbool.h>

struct gateway;

struct discovery {
    struct gateway *gateway;
    char *id;
    char *topic;
    char *config;      /* as it was last announced, or NULL */
    json_t *platforms; /* of each component that Home Assistant may have, by its key */
};

/* `device` is NULL for the site itself. */
void discovery_open(struct discovery *discovery, struct gateway *gateway, const char *device);
void discovery_close(struct discovery *discovery);

/* Remembers the components of a config that was already on the broker, so that those which no
 * longer exist can be removed. */
void discovery_read_retained(struct discovery *discovery, const char *payload, size_t length);

/* Builds a config from the device's description and its components, and takes both over. */
json_t *discovery_config(const struct discovery *discovery, json_t *description,
                         json_t *components);

/* Publishes the config if it has changed, and releases it. NULL removes the device. Nothing is
 * queued while the broker is away, so call it again after connecting. */
void discovery_announce(struct discovery *discovery, json_t *config);

/* Publishes the same config again. */
void discovery_republish(struct discovery *discovery);

/* Removes a device that is no longer in the site file. */
void discovery_erase(struct gateway *gateway, const char *device);

#endif
