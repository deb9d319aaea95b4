/* A device: its health and its groups of points. */
#ifndef MODEL_DEVICE_H
#define MODEL_DEVICE_H

#include "model/group.h"

enum device_state {
    DEVICE_CONNECTING,
    DEVICE_ONLINE,
    DEVICE_OFFLINE,
    DEVICE_STATE_COUNT,
};

struct plugin_info;

/* Each text is owned and clean. All but `name` and `plugin_name` may be NULL. */
struct device {
    char *name;
    char *plugin_name;
    const struct plugin_info *plugin; /* the site's; NULL while the plugin has not loaded */
    char *link;
    char *model;
    char *detail;
    enum device_state state;
    int64_t since_ms; /* wall time at which it entered that state */
    bool declared;    /* it has been online, so a point that it lacks does not exist */
    uint64_t junk_bytes;

    struct group **groups; /* in order of id; each stays where it is until it is removed */
    size_t group_count;

    void *owner_data; /* for the site's owner to use */
};

struct device *device_new(const char *name, const char *plugin_name);
void device_free(struct device *device);

const char *device_state_name(enum device_state state);

/* DEVICE_OFFLINE for any other text. */
enum device_state device_state_named(const char *name);

/* NULL when there is none. */
struct group *device_find_group(const struct device *device, const char *name);
struct group *device_group_by_id(const struct device *device, uint32_t id);

/* group_check_shape, and that the shape fits beside the device's other groups. */
bool device_check_shape(const struct device *device, const bop_group *shape, struct error *error);

/* Adds or reshapes the group with the id of this valid shape, and returns it. A shape with no
 * points frees the group, and gives NULL. */
struct group *device_declare(struct device *device, const bop_group *shape);

#endif
