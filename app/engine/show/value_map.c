#include "engine/show/value_map.h"

#include "base/memory.h"

#include <math.h>

/* From the end, since values tend to come group by group. */
static double *values_of(const struct value_map *map, const struct group *group)
{
    for (size_t i = map->group_count; i-- > 0;) {
        if (map->groups[i].group == group) {
            return map->groups[i].values;
        }
    }
    return NULL;
}

static double *add_group(struct value_map *map, struct group *group)
{
    double *values = memory_allocate(group->count, sizeof *values);

    for (uint32_t i = 0; i < group->count; i++) {
        values[i] = NAN;
    }

    *ARRAY_APPEND(map->groups, map->group_count) = (struct value_map_group){group, values};
    return values;
}

void value_map_put(struct value_map *map, struct span span, double value)
{
    double *values = values_of(map, span.group);

    if (values == NULL) {
        values = add_group(map, span.group);
    }
    for (uint32_t i = 0; i < span.count; i++) {
        values[span.first + i] = value;
    }
}

double value_map_get(const struct value_map *map, const struct group *group, uint32_t index)
{
    const double *values = values_of(map, group);

    return values != NULL ? values[index] : NAN;
}

void value_map_fill(struct value_map *map, struct group *group, uint32_t index, double value)
{
    if (isnan(value_map_get(map, group, index))) {
        value_map_put(map, (struct span){group, index, 1}, value);
    }
}

void value_map_select(const struct value_map *map, struct selection *points)
{
    struct assignments assignments = {0};

    value_map_to_assignments(map, &assignments);
    assignments_select(&assignments, points);
    assignments_free(&assignments);
}

void value_map_to_assignments(const struct value_map *map, struct assignments *assignments)
{
    for (size_t g = 0; g < map->group_count; g++) {
        const struct value_map_group *part = &map->groups[g];

        for (uint32_t i = 0; i < part->group->count; i++) {
            if (!isnan(part->values[i])) {
                assignments_add(assignments, (struct span){part->group, i, 1}, part->values[i]);
            }
        }
    }
}

void value_map_free(struct value_map *map)
{
    for (size_t i = 0; i < map->group_count; i++) {
        free(map->groups[i].values);
    }

    free(map->groups);
    *map = (struct value_map){0};
}
