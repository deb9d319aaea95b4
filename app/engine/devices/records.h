/* Records: what the engine keeps about each device and group beyond what clients see. */
#ifndef ENGINE_DEVICES_RECORDS_H
#define ENGINE_DEVICES_RECORDS_H

#include "engine/core/engine.h"
#include "model/selection.h"
#include "model/setup.h"

enum admission {
    ADMISSION_WAITING, /* for its driver's answer */
    ADMISSION_ACCEPTED,
    ADMISSION_REJECTED,
    ADMISSION_NO_DRIVER,
};

/* A device's `owner_data`. */
struct device_record {
    struct device *device;
    uint32_t number; /* in messages; never used again */
    struct settings settings;
    bool restores;
    bool awaits_restore; /* it is online, and its outputs have yet to be restored */
    bool in_site;        /* false while it is only part of a site file that is being tried */

    struct driver_process *driver; /* NULL for the device of the variables */
    struct list_link in_driver;
    enum admission admission;
    char *rejected_key;
    char *rejection;

    struct palettes *palettes; /* of the channels; see show/palettes.h */

    struct list orders;
    uint32_t last_order;
    bool has_timed_out; /* a command has, since it last came online */
    bool is_heard_late; /* its latest report had to wait for an engine that was held up */

    /* Readings that have contradicted it, since its last alarm for that. */
    unsigned contradiction_count;
    uint64_t last_contradiction_ms;

    /* For the feed: when any part last changed, and when these did. */
    uint64_t stamp;
    uint64_t arrival_stamp;
    uint64_t health_stamp;
    uint64_t layout_stamp;
};

/* A group's `owner_data`. Each array has an item for each point, or is NULL while none is needed.
 * It is made anew whenever the group is declared. */
struct group_record {
    uint32_t layout; /* the driver's number for it */
    uint64_t edition;

    uint32_t *order_counts; /* commands on their way */
    char **device_labels;
    struct scaling *scalings;
    struct last_value_row **last_value_rows; /* one for each row; see last_values.h */
    struct group_tracks *tracks;             /* while any of its points fades */
    struct level_settings *level_settings;   /* parks and the like; see mixer.h */
    struct group_cells *cells;               /* while an overlay covers any of its points */
    uint32_t *debounce_ms;
    uint32_t *first_watchers;      /* see automation/watchers.h */
    struct cause **causes;         /* see causes.h */
    struct group_history *history; /* one block; see history/recorder.h */

    /* A change from the device is put down to an action while one is under way, and to the point's
     * last author while a fade is. */
    unsigned actions;
    uint16_t action_author;
    uint64_t last_step_ms;
    uint64_t last_report_ms; /* of a group with ties, for telling echoes; see automation/kind.c */

    /* For the feed: one stamp for the group, and one for each block of points. */
    uint64_t stamp;
    uint64_t *value_stamps;
    uint64_t *detail_stamps;
};

/* A span that can be kept: it is found again only while its group has not been declared anew. */
struct stable_span {
    uint32_t device;
    uint32_t group;
    uint64_t edition;
    uint32_t first;
    uint32_t count;
};

struct records *records_new(void);

/* Also frees what it keeps about the devices that are still in the site. */
void records_free(struct records *records);

struct device_record *device_record_of(const struct device *device);
struct group_record *group_record_of(const struct group *group);

/* NULL for a number that is not, or is no longer, in use. */
struct device_record *records_find(const struct engine *engine, uint32_t number);

/* A number that changes whenever a selection of the site may have gone stale, or incomplete. */
uint64_t records_edition(const struct engine *engine);

/* Adds every group of the site that `is_wanted` accepts, or all for NULL. */
void records_select_groups(const struct engine *engine,
                           bool (*is_wanted)(const struct group *group), struct selection *points);

struct stable_span stable_span_of(struct span span);
bool stable_span_find(const struct engine *engine, struct stable_span kept, struct span *span);

/* Has the plugin create a device, which stays outside the site until it is installed. */
struct device_record *records_offer(struct engine *engine, const char *name, const char *plugin,
                                    const struct settings *settings);

/* The same for a device with no driver, which is always online. */
struct device_record *records_offer_own(struct engine *engine, const char *name);

/* Adds an offered device to the site and connects it. Apply the policy and give the notice
 * `configured` before the loop turns. */
void records_install(struct engine *engine, struct device_record *record);

/* Has its driver connect it, if it is both installed and accepted. */
void records_connect(const struct engine *engine, const struct device_record *record);

/* Ends its commands, closes its link, takes it out of the site and frees it. */
void records_remove(struct engine *engine, struct device_record *record);

/* Adds, reshapes or removes a group, by a sound shape. */
void records_declare(struct engine *engine, struct device_record *record, const bop_group *shape,
                     uint32_t layout);

#endif
