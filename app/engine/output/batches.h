/* Assignments as drivers take them: a batch for each group, with its points in rising order. */
#ifndef ENGINE_OUTPUT_BATCHES_H
#define ENGINE_OUTPUT_BATCHES_H

#include "model/selection.h"

struct batch {
    struct group *group;
    bop_change *changes;
    size_t count;
};

/* In the order in which their groups first appear. It goes stale like a selection. */
struct batches {
    struct batch *items;
    size_t count;
};

struct batches batches_of_assignments(const struct assignments *assignments);
struct batches batches_of_selection(const struct selection *selection, double value);
void batches_free(struct batches *batches);

#endif
