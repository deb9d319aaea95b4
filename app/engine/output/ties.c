#include "engine/output/ties.h"

#include "model/device.h"

/* The part of a span that lies within `count` points from `first`. */
static struct span overlap(struct span span, uint32_t first, uint32_t count)
{
    const uint64_t span_end = (uint64_t)span.first + span.count;
    const uint64_t range_end = (uint64_t)first + count;
    const uint64_t end = span_end < range_end ? span_end : range_end;

    span.first = span.first > first ? span.first : first;
    span.count = end > span.first ? (uint32_t)(end - span.first) : 0;
    return span;
}

bool ties_find_named(struct span span, enum point_flag flag, struct reached *found)
{
    for (uint32_t index = span.first; index < span.first + span.count; index++) {
        if (!point_has(&span.group->points[index], flag)) {
            continue;
        }

        if (found != NULL) {
            found->point = (struct span){span.group, index, 1};
            found->through = found->point;
        }
        return true;
    }
    return false;
}

static struct span others_of(const struct device *device, const bop_tie *tie)
{
    struct group *group = device_group_by_id(device, tie->other_group);

    return overlap((struct span){group, 0, group != NULL ? group->count : 0}, tie->other_first,
                   tie->other_count);
}

bool ties_find_tied(struct span span, enum point_flag flag, struct reached *found)
{
    for (uint32_t i = 0; i < span.group->shape.tie_count; i++) {
        const bop_tie *tie = &span.group->shape.ties[i];
        const struct span named = overlap(span, tie->first, tie->count);

        if (named.count == 0 || !ties_find_named(others_of(span.group->device, tie), flag, found)) {
            continue;
        }

        if (found != NULL) {
            found->through = (struct span){span.group, named.first, 1};
        }
        return true;
    }
    return false;
}

bool ties_find(struct span span, enum point_flag flag, struct reached *found)
{
    return ties_find_named(span, flag, found) || ties_find_tied(span, flag, found);
}

void ties_add_tied(struct span span, struct selection *tied)
{
    for (uint32_t i = 0; i < span.group->shape.tie_count; i++) {
        const bop_tie *tie = &span.group->shape.ties[i];

        if (overlap(span, tie->first, tie->count).count > 0) {
            selection_add(tied, others_of(span.group->device, tie));
        }
    }
}
