/* The patched fixtures as the engine runs them; model/channel.h says how others see them.
 *
 * Their attributes are mixed like any levels, but at 16 bits. render.h then makes bytes of them. */
#ifndef ENGINE_OUTPUT_CHANNELS_H
#define ENGINE_OUTPUT_CHANNELS_H

#include "engine/core/notices.h"
#include "engine/core/request.h"
#include "engine/devices/records.h"
#include "profile/profile.h"

struct channel_plan {
    uint32_t number;
    struct profile *profile;
    const struct profile_mode *mode;
    char *address; /* of its first slot */
};

/* In rising order of number. */
struct channel_plans {
    struct channel_plan *items;
    size_t count;
};

/* One point of a channel. */
struct channel_part {
    struct channel *channel;
    const struct profile_part *profile;
    struct span point;
    uint16_t level; /* as it was last mixed */
    uint8_t shown;  /* what clients are to see; see channel_readings.h */
    bool is_named;  /* by the flush under way */
};

struct channel {
    struct channel_plan plan;   /* it owns the address, and shares the profile */
    struct channel_part *parts; /* as in its mode */
    uint32_t attributes;        /* a bit for each that it has, for colour_to_levels */
    struct span slots;          /* with no group while the site lacks them */
    int16_t *sent;              /* the last byte for each slot, or -1 */
    char *rendered;             /* while it has no slots: their note; see channel_addresses.h */
    bool is_awake;              /* it has had its first command */
    bool is_covered;            /* its points show the source of an overlay on its slots */
    bool is_due;                /* it must be rendered */
};

struct channels {
    struct channel *items; /* in rising order of number */
    size_t count;
    struct channel_part **parts[ATTRIBUTE_COUNT]; /* by the index of their point */
    struct settings kept; /* levels from desk.ini, or from before the patch changed */
    struct buffer left;   /* the note of addresses that have yet to be put out */
    uint64_t edition;     /* it changes with the patch */

    /* For render.c. */
    struct timer *timer;
    struct delivery **deliveries;
    size_t delivery_count;
};

extern const struct listener channels_listener;

/* For a site file that is being tried: the device that is in the site, or a new one. */
struct device_record *channels_keep_or_offer(struct engine *engine,
                                             const struct channel_plans *plans);

/* Puts a patch in force, on behalf of a request or of none. A fixture with another profile or
 * address than before starts afresh. What it had rendered is put out, and nothing else is sent.
 * Pointers to channels and their parts go stale, unless nothing has changed. */
void channels_install(struct engine *engine, const struct channel_plans *plans,
                      struct request *request);

/* Asks first, if this patch would put out a point that needs confirmation. */
bool channels_confirm(struct request *request, const struct channel_plans *plans);

/* The slots that a plan needs. Fails when they are not outputs in one row of the site. */
bool channels_locate(const struct site *site, const struct channel_plan *plan, struct span *slots,
                     struct error *error);

/* Takes the addresses of all channels out of a selection, for which the channels stand. */
void channels_remove_addresses(const struct engine *engine, struct selection *points);

/* NULL when it is not patched. */
struct channel *channels_find(const struct engine *engine, uint32_t number);

/* For a point with POINT_ATTRIBUTE. */
static inline struct channel_part *channels_part(const struct engine *engine,
                                                 const struct group *group, uint32_t index)
{
    return engine->channels->parts[group->shape.id][index];
}

/* Whether it takes its values at once: a wheel, a mode, or whatever is patched to a switch. */
bool channels_part_snaps(const struct channel_part *part);

/* Whether a level of `named` decides what goes out for `part`, of the same channel. */
static inline bool channels_part_moves(const struct channel_part *named,
                                       const struct channel_part *part)
{
    return part == named || (named == named->channel->parts && part->profile->is_dimmed);
}

#endif
