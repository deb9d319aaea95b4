#include "engine/show/value_map.h"

#include "base/memory.h"

#include <math.h>

/* From the end, since values tend to come group by group. */
static double *values_of(const struct value_map *plan, const struct group *group)
{
    for (size_t i = plan->group_count; i-- > 0;) {
        if (plan->groups[i].group == group) {
            return plan->groups[i].values;
        }
    }
    return NULL;
}

static double *add_group(struct value_map *plan, struct group *group)
{
    double *values = memory_allocate(group->count, sizeof *values);

    for (uint32_t i = 0; i < group->count; i++) {
        values[i] = NAN;
    }

    *ARRAY_APPEND(plan->groups, plan->group_count) = (struct value_map_group){group, values};
    return values;
}

void value_map_put(struct value_map *plan, struct span span, double value)
{
    double *values = values_of(plan, span.group);

    if (values == NULL) {
        values = add_group(plan, span.group);
    }
    for (uint32_t i = 0; i < span.count; i++) {
        values[span.first + i] = value;
    }
}

void value_map_to_assignments(const struct value_map *plan, struct assignments *assignments)
{
    for (size_t g = 0; g < plan->group_count; g++) {
        const struct value_map_group *part = &plan->groups[g];

        for (uint32_t i = 0; i < part->group->count; i++) {
            if (!isnan(part->values[i])) {
                assignments_add(assignments, (struct span){part->group, i, 1}, part->values[i]);
            }
        }
    }
}

void value_map_free(struct value_map *plan)
{
    for (size_t i = 0; i < plan->group_count; i++) {
        free(plan->groups[i].values);
    }

    free(plan->groups);
    *plan = (struct value_map){0};
}
