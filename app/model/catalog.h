/* What a plugin says about itself, copied out of the shared object so that it can travel to
 * processes that never load it. All text is owned and clean. */
#ifndef MODEL_CATALOG_H
#define MODEL_CATALOG_H

#include "base/error.h"

#include <boardop/plugin.h>
#include <jansson.h>

struct plugin_info {
    /* The descriptor in this version's layout. Its callbacks and each action's `step` are NULL,
     * and its actions end with the host's own, in the order of enum host_action. */
    bop_plugin declared;

    /* Of a plugin with its own transport; otherwise NULL and 0. */
    char *schemes;
    char *link_form;
    uint16_t own_port;
    bool is_local; /* its links name no host */

    bool simulated; /* it has a simulator */
};

/* The actions that every plugin is given. */
enum host_action {
    HOST_ACTION_RAW,   /* on a device: raw BYTES, or TEXT for a text protocol */
    HOST_ACTION_PULSE, /* on any switch: pulse SECONDS */
    HOST_ACTION_COUNT,
};

/* Copies a descriptor whose tables are in this version's layout, asking it for its extensions. */
struct plugin_info *catalog_copy(const bop_plugin *plugin);
void catalog_free(struct plugin_info *info);

json_t *catalog_to_json(const struct plugin_info *info);

/* NULL when the object is not one from catalog_to_json. */
struct plugin_info *catalog_from_json(const json_t *object);

const bop_action *catalog_host_action(const struct plugin_info *info, enum host_action which);

struct group;

/* Whether the action is offered on the points of this group, or on the device for NULL. Where a
 * plugin has a `pulse` of its own, only the host's is offered: it takes any time. */
bool catalog_offers(const struct plugin_info *info, const bop_action *action,
                    const struct group *group);

/* The offered action of this name, or NULL. */
const bop_action *catalog_find_action(const struct plugin_info *info, const struct group *group,
                                      const char *name);

/* The plugin's own `pulse` on this group, or NULL. */
const bop_action *catalog_device_pulse(const struct plugin_info *info, const struct group *group);

#endif
