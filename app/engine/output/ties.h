/* The reach of a command: the points that it names, and those that a plugin has tied to them. */
#ifndef ENGINE_OUTPUT_TIES_H
#define ENGINE_OUTPUT_TIES_H

#include "model/selection.h"

/* A point with some flag, and the named point through which a command reaches it. */
struct reached {
    struct span point;
    struct span through;
};

/* Each finds the first point with the flag: among these, among those tied to them, or in both.
 * `found` may be NULL. */
bool ties_find_named(struct span span, enum point_flag flag, struct reached *found);
bool ties_find_tied(struct span span, enum point_flag flag, struct reached *found);
bool ties_find(struct span span, enum point_flag flag, struct reached *found);

/* Adds the points that are tied to these. */
void ties_add_tied(struct span span, struct selection *tied);

#endif
