/* Overlays: the one layer of the mix that submasters, effects and other desks share.
 *
 * Each gives values to some points, and has a level of its own that can fade. Intensities merge
 * with the base highest first. Any other level crosses over from the base as the overlay comes up.
 */
#ifndef ENGINE_OUTPUT_OVERLAYS_H
#define ENGINE_OUTPUT_OVERLAYS_H

#include "engine/core/notices.h"
#include "engine/core/request.h"
#include "engine/devices/records.h"
#include "engine/output/mix.h"
#include "engine/output/motion.h"

enum overlay_blend {
    BLEND_USUAL,
    BLEND_HIGHEST, /* every level merges as an intensity does */
    BLEND_REPLACE, /* every level crosses over, from all other overlays too */
};

struct overlay_part {
    struct group *group;
    uint32_t index;
    uint16_t value;
    bool is_unset; /* it has no value yet, and covers nothing */
};

/* Its owner fills in `name`, `find_parts` and `kind`, and may fill in the others before `parts`. */
struct overlay {
    const char *name; /* NULL keeps it out of the desk summary */

    /* Adds its parts with overlay_add_part, as the site is now. */
    void (*find_parts)(struct overlay *self);

    /* Gives its parts new values, for each frame. */
    void (*draw)(struct overlay *self, uint64_t now_us);

    /* It has come to rest at 0. It may remove itself. */
    void (*gone_out)(struct overlay *self);

    enum overlay_kind kind;
    enum overlay_blend blend;

    struct overlay_part *parts;
    size_t part_count;
    struct engine *engine;
    struct list_link in_engine;
    struct motion motion;
    uint16_t from;
    uint16_t level;
    uint8_t target;
    bool is_fading;
};

/* A cell for each point of one group. The group's record points at it. */
struct group_cells {
    struct group *group;
    struct list_link in_engine;
    bool is_used;
    bool is_moving; /* in the frame under way */
    struct overlay_cell items[];
};

extern const struct listener overlays_listener;

/* Sends nothing. A level above 0 is for an overlay that was up when the last engine ended. */
void overlay_add(struct engine *engine, struct overlay *overlay, uint8_t level);

/* Gives its points back, on behalf of the request. With NULL, as the engine closes, it only frees.
 */
void overlay_remove(struct overlay *overlay, struct request *request);

/* False for a point that cannot be overlaid: one that is no level, or is interlocked. */
bool overlay_add_part(struct overlay *overlay, struct group *group, uint32_t index, uint16_t value);

/* What it holds has changed: finds its parts anew, and sends the difference. */
void overlay_renew(struct overlay *overlay, struct request *request);

/* Takes it to a level, at once for 0 seconds. The request fails for what a lock or an offline
 * device keeps as it is. `gone_out` may be called before it returns. */
void overlay_move(struct overlay *overlay, struct request *request, uint8_t level, double seconds);

void overlay_select(const struct overlay *overlay, struct selection *points);

/* What the overlays that are up make of one point, in the order in which they are laid. */
struct overlay_shares {
    struct overlay_share {
        const struct overlay *overlay;
        uint16_t value; /* what it merges in, or crosses over to */
    } * items;          /* the caller frees them */
    size_t count;
    const struct overlay *decider; /* the last that had a say; NULL when the base comes through */
};

struct overlay_shares overlays_explain(const struct engine *engine, struct span point,
                                       uint16_t base);

/* --- For the mixer and the fader --- */

static inline struct overlay_cell overlays_cell(const struct group *group, uint32_t index)
{
    const struct group_cells *cells = group_record_of(group)->cells;

    return cells != NULL ? cells->items[index] : (struct overlay_cell){0};
}

bool overlays_are_moving(const struct group *group);

/* The soonest end of a fade; one less than UINT64_MAX while only drawing needs frames; or else
 * UINT64_MAX. */
uint64_t overlays_next_end_us(const struct engine *engine);

/* Moves and draws them for a frame. */
void overlays_step(struct engine *engine, uint64_t now_us);

/* Sends the final values of each whose fade is over. */
void overlays_end_fades(struct engine *engine, uint64_t now_us);

#endif
