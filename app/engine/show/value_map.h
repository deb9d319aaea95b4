/* A value map: one value for each of some points, gathered in any order. A later value for a point
 * replaces an earlier one. A zeroed map is empty, and it goes stale like a selection. */
#ifndef ENGINE_SHOW_VALUE_MAP_H
#define ENGINE_SHOW_VALUE_MAP_H

#include "model/selection.h"

struct value_map_group {
    struct group *group;
    double *values; /* NAN where it has none */
};

struct value_map {
    struct value_map_group *groups;
    size_t group_count;
};

/* NAN takes the points out. */
void value_map_put(struct value_map *map, struct span span, double value);

/* Does nothing when the point has a value already. */
void value_map_fill(struct value_map *map, struct group *group, uint32_t index, double value);

/* NAN when it has none. */
double value_map_get(const struct value_map *map, const struct group *group, uint32_t index);

/* Adds the values, in rising order within each group. */
void value_map_to_assignments(const struct value_map *map, struct assignments *assignments);

/* Adds the points that it has values for. */
void value_map_select(const struct value_map *map, struct selection *points);

void value_map_free(struct value_map *map);

#endif
