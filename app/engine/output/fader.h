/* The fader: moves the base of levels, and the master, over time.
 *
 * Steps go out on a 44 Hz grid and nobody waits for them, so a slow link simply carries fewer. The
 * final value goes out at the fade's own end, as a command whose failure is logged. */
#ifndef ENGINE_OUTPUT_FADER_H
#define ENGINE_OUTPUT_FADER_H

#include "engine/core/notices.h"
#include "engine/core/request.h"
#include "engine/output/tracks.h"

extern const struct listener fader_listener;

/* How a write reaches its levels. Zeroed, that is at once. */
struct fade_times {
    double up; /* seconds for a rising level */
    double down;
    bool is_ramp;      /* the times are for the whole range, and a shorter way takes less */
    const void *owner; /* the player of a cue, for fader_pause; or NULL */
};

/* For write.c: takes each level among the values out of any fade, and starts it on its way from
 * where it is. Adds all other points, and the levels that take no time, to `at_once`. */
void fader_start(struct request *request, const struct assignments *values, struct fade_times times,
                 struct selection *at_once);

/* Moves the master, at once for 0 seconds. */
void fader_move_master(struct request *request, uint8_t level, double seconds);

/* An overlay has begun or ceased to move, so frames may be needed. */
void fader_wake(struct engine *engine);

void fader_pause(struct engine *engine, const void *owner, bool paused);

/* Ends the fades of these points where they are, with nothing sent. */
void fader_drop(struct engine *engine, struct span span);

/* A level's place in its fade, while its group is declared anew. */
struct lifted_track {
    struct track track;
    double wanted;
};

/* Takes a level out of its fade, which waits for it. False when it is in none. */
bool fader_lift(struct span point, struct lifted_track *lifted);

/* Each lifted level must be put back in the same turn of the loop: on a point, or on NULL when it
 * has gone. Call fader_wake after the last. */
void fader_put_back(struct engine *engine, const struct span *point,
                    const struct lifted_track *lifted);

bool fader_is_ramping(const struct group *group, uint32_t index);

#endif
