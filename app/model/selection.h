/* Some points, in order and each once. A zeroed selection is empty.
 *
 * A selection points into its site, and goes stale when a group is declared again or a device is
 * removed. To keep points for longer, keep their address. */
#ifndef MODEL_SELECTION_H
#define MODEL_SELECTION_H

#include "model/group.h"

/* Neighbouring points of one group. */
struct span {
    struct group *group;
    uint32_t first;
    uint32_t count;
};

/* The index just past its last point. */
static inline uint32_t span_end(struct span span)
{
    return span.first + span.count;
}

/* The points that two spans share; none when its count is 0. */
struct span span_overlap(struct span left, struct span right);

struct span_set {
    void *root;
};

struct selection {
    struct span *spans;
    size_t span_count;

    /* Private. It holds the points of every span but the last, which may still grow. */
    struct span_set settled;
};

void selection_free(struct selection *selection);

/* Adds those of the points that it does not have yet. Like selection_has, it takes logarithmic
 * time. */
void selection_add(struct selection *selection, struct span span);
void selection_add_all(struct selection *selection, const struct selection *more);

/* Each call rebuilds the selection, so remove many spans in one. */
void selection_remove(struct selection *selection, struct span span);
void selection_remove_all(struct selection *selection, const struct selection *fewer);

/* Adds points that the caller knows to be new, without the cost of looking. */
void selection_append(struct selection *selection, struct span span);

bool selection_has(const struct selection *selection, const struct group *group, uint32_t index);
size_t selection_count(const struct selection *selection);

/* Visits each point:  for (struct walk at = {0}; selection_next(selection, &at);) { ... } */
struct walk {
    struct group *group;
    uint32_t index;
    struct point *point;
    size_t span; /* private */
    uint32_t offset;
};

bool selection_next(const struct selection *selection, struct walk *walk);

/* A value for each of some points. A zeroed list is empty, and it goes stale like a selection. */
struct assignment {
    struct span span;
    double value;
};

struct assignments {
    struct assignment *items;
    size_t count;
};

/* The caller sees to it that no point is added twice. */
void assignments_add(struct assignments *assignments, struct span span, double value);
void assignments_add_all(struct assignments *assignments, const struct selection *points,
                         double value);
void assignments_select(const struct assignments *assignments, struct selection *points);
void assignments_free(struct assignments *assignments);

#endif
