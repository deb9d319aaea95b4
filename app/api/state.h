/* The messages that keep a client's copy of the site in step with the engine's.
 *
 * Each gives the present state of one part, never a difference, so a slow client can skip any
 * number of changes. A full copy is: plugins, devices, then for each device its health and groups,
 * with the values and details of each group, then site and desk. */
#ifndef API_STATE_H
#define API_STATE_H

#include "base/buffer.h"
#include "model/selection.h"
#include "model/site.h"

/* Each of these appends whole lines. */

void state_write_plugin(struct buffer *out, const struct plugin_info *plugin);

/* Which devices there are, in order. A copy keeps those that it has, and drops the others. */
void state_write_devices(struct buffer *out, const struct site *site);

void state_write_health(struct buffer *out, const struct device *device);

/* The shapes of all its groups. A copy keeps the points that remain. */
void state_write_groups(struct buffer *out, const struct device *device);

/* Each point's value, state, flags, time and author. */
void state_write_values(struct buffer *out, const struct site *site, struct span span);

/* Labels, notes, locks, units and timers. Points that never had any are left out. */
void state_write_details(struct buffer *out, struct span span);

/* Its name, time zone, operators, named groups, pages and alarms. */
void state_write_site(struct buffer *out, const struct site *site);

void state_write_desk(struct buffer *out, const struct desk_summary *desk);

/* One cue as it stands in that message. */
json_t *state_cue_to_json(const struct cue_summary *cue);

enum state_part {
    STATE_NOTHING, /* the message is not about state, or makes no sense */
    STATE_LAYOUT,  /* plugins, devices or groups: selections and pointers are now invalid */
    STATE_HEALTH,
    STATE_VALUES,
    STATE_DETAILS,
    STATE_SITE,
    STATE_DESK,
};

struct state_change {
    enum state_part part;
    struct device *device; /* for health, and for the layout of one device's groups */
    struct span span;      /* for values and details */
};

/* Applies one message to a copy, and says what it touched. */
struct state_change state_apply(struct site *site, const json_t *message);

/* Moves every wall-clock time of a copy by as much as the clock has been set, so that ages and
 * countdowns stay true. */
void state_shift_times(struct site *site, int64_t shift_ms);

#endif
