/* A site: all that is known of it. The engine holds the original, and each console a copy. */
#ifndef MODEL_SITE_H
#define MODEL_SITE_H

#include "base/map.h"
#include "model/catalog.h"
#include "model/desk.h"
#include "model/device.h"

/* A name for some points, which are kept as an address so that they outlive their devices. */
struct named_points {
    char *name;
    char *address;
};

struct named_list {
    struct named_points *items;
    size_t count;
};

/* Something that stays in every console's header until it is acknowledged. */
struct alarm {
    char *subject; /* a point's address, a device's name, or a part of the engine: "audit" */
    char *text;
    int64_t since_ms;
    bool active; /* its cause is still there */
    bool acknowledged;
};

/* A site's variables are the groups of one device, which no plugin runs. */
#define SITE_VARIABLES_DEVICE "variable"
#define SITE_NO_PLUGIN "(built in)"
#define SITE_MAX_VARIABLES 1000

struct site {
    char *name;
    char *time_zone; /* NULL for the machine's */

    struct device **devices; /* in the order of the site file */
    size_t device_count;
    struct map devices_by_name;

    struct plugin_info **plugins;
    size_t plugin_count;

    struct named_list groups; /* can stand for an address */
    struct named_list pages;  /* of favourite points */

    struct alarm *alarms;
    size_t alarm_count;

    struct strings operators; /* the user of each open console */
    struct strings authors;
    struct desk_summary desk;

    /* NULL unless site_index_labels was called. */
    struct label_finder *label_finder;
};

struct site *site_new(void);
void site_free(struct site *site);

/* The site takes the device over, and links it with its plugin. The name must be new. */
void site_add_device(struct site *site, struct device *device);

/* Takes the device out of the site without freeing it. */
void site_detach_device(struct site *site, struct device *device);

/* Ignores letter case. NULL when there is none. */
struct device *site_find_device(const struct site *site, const char *name);

/* Whether it is the device of the variables or of the channels, which is no hardware. */
bool device_is_built_in(const struct device *device);

/* That device, and the group of the variable with this name. NULL when there is none. */
struct device *site_variables(const struct site *site);
struct group *site_find_variable(const struct site *site, const char *name);

/* The site takes the plugin over, frees any other of that name, and links it with its devices. */
void site_put_plugin(struct site *site, struct plugin_info *plugin);
const struct plugin_info *site_find_plugin(const struct site *site, const char *name);

/* Visits each labelled point:  for (struct label_walk at = {0}; site_next_label(site, &at);) */
struct label_walk {
    const char *label;
    struct group *group;
    uint32_t index;

    /* Private. */
    size_t device_position;
    size_t group_position;
    uint32_t next_index;
};

bool site_next_label(const struct site *site, struct label_walk *walk);

/* Makes finding a point by its label cheap, however many there are. From then on, call it again
 * after every change to a label, a group or the devices. */
void site_index_labels(struct site *site);

/* The number for a point's `author` that stands for this text: "alice", "rule night". */
uint16_t site_author_number(struct site *site, const char *author);

/* NULL for the device itself. */
const char *site_author(const struct site *site, uint16_t number);

void site_clear_alarms(struct site *site);

/* Adds or replaces, ignoring letter case. */
void named_list_put(struct named_list *list, const char *name, const char *address);
void named_list_put_all(struct named_list *list, const struct named_list *more);

const struct named_points *named_list_find(const struct named_list *list, const char *name);

/* False when it was not there. */
bool named_list_remove(struct named_list *list, const char *name);

void named_list_free(struct named_list *list);

#endif
