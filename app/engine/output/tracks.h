/* Tracks: which fade each level is in, and how far it has come. This sends nothing and reads no
 * clock. A zeroed set is at rest. */
#ifndef ENGINE_OUTPUT_TRACKS_H
#define ENGINE_OUTPUT_TRACKS_H

#include "engine/core/request.h"
#include "engine/output/motion.h"

/* The points that one command moves in one time. It lasts while any of them is still in it. */
struct fade {
    struct motion motion;
    const void *owner;
    bool is_ramp;
    char *user;
    char *source;
    size_t point_count;

    /* For the frame under way. */
    double share;
    bool steps;
};

/* Levels are in the 16 bits of mix.h. */
struct track {
    struct fade *fade; /* NULL at rest */
    uint16_t from;
    uint16_t to;
    uint16_t level;
    uint8_t sent; /* its last output */
};

/* A track for each point of one group. The group's record points at it. */
struct group_tracks {
    struct group *group;
    size_t moving;
    struct track items[];
};

struct tracks {
    struct fade **fades; /* the latest last */
    size_t fade_count;
    struct group_tracks **groups;
    size_t group_count;
    struct track master;
};

/* Only when it is at rest. */
void tracks_free(struct tracks *tracks);

/* NULL unless the point is fading. */
struct track *tracks_find(const struct group *group, uint32_t index);

/* A fade on behalf of the request's author, with no points yet. */
struct fade *tracks_add_fade(struct tracks *tracks, const struct request *request,
                             struct motion motion);

/* The point, or the master, must be at rest. */
struct track *tracks_start_point(struct tracks *tracks, struct span point, struct fade *fade,
                                 uint16_t from, uint16_t to);
void tracks_start_master(struct tracks *tracks, struct fade *fade, uint16_t from, uint16_t to);

/* These pass over what is at rest already. */
void tracks_stop_point(struct group *group, uint32_t index);
void tracks_stop_master(struct tracks *tracks);

/* Frees the fades, and the tracks of groups, in which nothing moves any more. */
void tracks_drop_idle(struct tracks *tracks);

/* The soonest end of a fade that is not paused, or UINT64_MAX. */
uint64_t tracks_next_end_us(const struct tracks *tracks);

#endif
