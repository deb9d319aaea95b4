/* Tracks: which fade each point is in, and how far it has come. It sends nothing and reads no
 * clock. Private to fader.c and frames.c. A zeroed set is at rest. */
#ifndef ENGINE_OUTPUT_TRACKS_H
#define ENGINE_OUTPUT_TRACKS_H

#include "engine/core/request.h"
#include "engine/output/motion.h"

/* The points that one command moves in one time. It lasts while any of them is still its own. */
struct fade {
    struct motion motion;
    const void *owner;
    bool is_ramp;
    char *user;
    char *source;
    size_t members;

    /* For the frame under way. */
    double share;
    bool steps;
};

struct track {
    struct fade *fade; /* NULL at rest */
    uint8_t from;
    uint8_t to;
    uint8_t level;
};

/* The tracks of one group, one for each point. */
struct sheet {
    struct group *group;
    struct track *tracks;
    bop_change *steps; /* room for a frame */
    size_t moving;
    bool has_room; /* for the frame under way: its driver has taken the last one */
};

struct tracks {
    struct fade **fades; /* the latest last */
    size_t fade_count;
    struct sheet *sheets;
    size_t sheet_count;

    struct track master;
    uint64_t master_saved_us;
};

/* Only when it is at rest. */
void tracks_free(struct tracks *tracks);

/* NULL when nothing of the group moves. Adding or dropping a sheet makes the others stale. */
struct sheet *tracks_find_sheet(const struct tracks *tracks, const struct group *group);
struct sheet *tracks_add_sheet(struct tracks *tracks, struct group *group);

/* A fade on behalf of the request's author, with no points yet. */
struct fade *tracks_add_fade(struct tracks *tracks, const struct request *request,
                             struct motion motion);

/* The point, or the master, must be at rest. */
void tracks_start_point(struct sheet *sheet, uint32_t index, struct fade *fade, uint8_t from,
                        uint8_t to);
void tracks_start_master(struct tracks *tracks, struct fade *fade, uint8_t from, uint8_t to);

/* These pass over what is at rest already. */
void tracks_stop_point(struct sheet *sheet, uint32_t index);
void tracks_stop_master(struct tracks *tracks);

/* Frees the sheets and fades in which nothing moves any more. */
void tracks_drop_idle(struct tracks *tracks);

/* The soonest end of a fade that is not paused, or UINT64_MAX. */
uint64_t tracks_next_end_us(const struct tracks *tracks);

#endif
