#include "model/point.h"

#include "base/memory.h"
#include "base/text.h"

#include <math.h>

enum point_state point_state(const struct point *point)
{
    return point_has(point, POINT_COMMANDED) ? POINT_PENDING : (enum point_state)point->known;
}

const char *point_state_name(enum point_state state)
{
    static const char *const names[POINT_STATE_COUNT] = {
        [POINT_UNKNOWN] = "unknown", [POINT_CONFIRMED] = "confirmed", [POINT_ASSUMED] = "assumed",
        [POINT_STALE] = "stale",     [POINT_PENDING] = "pending",
    };

    return names[state];
}

enum point_state point_state_named(const char *name)
{
    for (enum point_state state = 0; state < POINT_STATE_COUNT; state++) {
        if (text_equal(point_state_name(state), name)) {
            return state;
        }
    }
    return POINT_UNKNOWN;
}

bool point_intent(const struct point *point, double *value)
{
    if ((point->flags & (POINT_ATTRIBUTE | POINT_FADING)) == POINT_ATTRIBUTE) {
        *value = round(point->wanted);
    } else if (point_has(point, POINT_SHAPED)) {
        *value = point->behind;
    } else if (point_has(point, POINT_COMMANDED)) {
        *value = point->target;
    } else if (point->known != POINT_UNKNOWN) {
        *value = point->value;
    } else {
        return false;
    }
    return true;
}

struct point_details *point_details(struct point *point)
{
    if (point->details == NULL) {
        point->details = memory_allocate(1, sizeof *point->details);
    }
    return point->details;
}

const struct point_details *point_read_details(const struct point *point)
{
    static const struct point_details none;

    return point->details != NULL ? point->details : &none;
}

const char *point_label(const struct point *point)
{
    return point_read_details(point)->label;
}

void point_free_details(struct point *point)
{
    if (point->details == NULL) {
        return;
    }

    free(point->details->text);
    free(point->details->label);
    free(point->details->note);
    free(point->details->lock_reason);
    free(point->details->unit);
    free(point->details->override_by);
    free(point->details);
    point->details = NULL;
}

const char *point_source_name(const struct point *point)
{
    if (point_has(point, POINT_PARKED | POINT_OVERRIDDEN)) {
        return NULL;
    }
    return point_has(point, POINT_FROM_DESK)        ? "merge"
           : point_has(point, POINT_FROM_EFFECT)    ? "effect"
           : point_has(point, POINT_FROM_SUBMASTER) ? "submaster"
           : point_has(point, POINT_FROM_CUE)       ? "cue"
                                                    : NULL;
}
