/* The fader: moves levels, and the master, over time.
 *
 * Steps go out on a 44 Hz grid and nobody waits for them, so a slow link simply carries fewer. The
 * final value goes out at the fade's own end, as a command whose failure is logged. */
#ifndef ENGINE_OUTPUT_FADER_H
#define ENGINE_OUTPUT_FADER_H

#include "engine/desk/parts.h"

struct fader *fader_new(struct desk *desk);

/* Ends every fade where it is, and has that saved. */
void fader_halt(struct fader *fader);
void fader_free(struct fader *fader);

/* How a write reaches its values. */
struct fade_times {
    double up; /* seconds for a rising level */
    double down;
    bool is_ramp;      /* the times are for the whole range, and a shorter way takes less */
    const void *owner; /* for fader_pause; may be NULL */
};

/* Takes each point over from any fade that it is in, and sends it its value or starts it moving. */
void fader_write(struct fader *fader, struct request *request,
                 const struct assignments *assignments, struct fade_times times);

/* Moves the master, at once for 0 seconds. */
void fader_move_master(struct fader *fader, struct request *request, uint8_t level, double seconds);

void fader_pause(struct fader *fader, const void *owner, bool paused);

/* Ends the fades of a device, or of all for NULL, where they are and with nothing sent. */
void fader_drop_device(struct fader *fader, const struct device *device);
void fader_drop_points(struct fader *fader, struct span span);

/* Where a point stands in its fade. */
struct fade_place {
    uint8_t level;
    uint8_t goal;
    bool is_ramp;
};

/* False when it is not fading. */
bool fader_find(const struct fader *fader, const struct group *group, uint32_t index,
                struct fade_place *place);

#endif
