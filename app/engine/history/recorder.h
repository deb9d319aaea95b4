/* The recorder: decides which of the values that devices report are history, and adds those to a
 * batch. Private to this folder.
 *
 * Switching is recorded as it comes, a reading when it has left its dead band, and a level when it
 * has come to rest. */
#ifndef ENGINE_HISTORY_RECORDER_H
#define ENGINE_HISTORY_RECORDER_H

#include "engine/devices/records.h"
#include "engine/history/batch.h"

enum {
    RECORDER_REST_MS = 1000 /* for which a level must stand still */
};

/* Start it zeroed, but for `engine`. */
struct recorder {
    struct engine *engine;
    struct history_batch batch; /* for its owner to take */
    bool has_switching;         /* the batch has more than readings */
    bool has_moving_levels;     /* recorder_settle has work to do */

    /* Private: what was recorded of the points whose groups are being declared anew. */
    struct set_aside *aside;
    size_t aside_count;
};

/* Records what has changed among these points. */
void recorder_take(struct recorder *recorder, struct span span);

/* Records the levels that have come to rest. With `is_final`, that needs no waiting. */
void recorder_settle(struct recorder *recorder, bool is_final);

/* Call it before a device's groups change or go, and recorder_join afterwards. */
void recorder_leave(struct recorder *recorder, const struct device *device);

/* Applies the site file's settings to a device, and records its points as they are. */
void recorder_join(struct recorder *recorder, const struct device *device);

/* Starts a gap for each point that has left and not joined again. */
void recorder_end_left(struct recorder *recorder);

/* Forgets all that was recorded, so that each value is new when its device joins. */
void recorder_forget(struct recorder *recorder);

bool recorder_covers(const struct group *group, uint32_t index);

/* Whether the group's values are measurements, which nobody causes. */
bool recorder_is_reading(const struct group *group);

#endif
