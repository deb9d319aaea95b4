#include "author/truth.h"

#include "base/text.h"
#include "model/address.h"

#include <math.h>
#include <stdio.h>

struct point_name {
    char text[2 * TEXT_MAX_NAME];
};

/* "relay.3" */
static struct point_name name_of(const struct group *group, uint32_t index)
{
    struct point_name name;

    snprintf(name.text, sizeof name.text, "%s.%.24s", group->shape.name,
             address_number_of(group, index).text);
    return name;
}

/* NAN when the simulator does not know the point by that name. */
static double inspect(struct bench *bench, const struct group *group, uint32_t index)
{
    double value = 0;

    return sim_core_inspect(bench->simulator, name_of(group, index).text, &value, NULL) ? value
                                                                                        : NAN;
}

struct truth truth_before_write(struct bench *bench, const struct group *group)
{
    struct truth truth = {.group_id = group->shape.id};

    /* A device may limit a number or move on from a choice, so only these kinds are compared. */
    if (bench->simulator != NULL && bench_line_is_sound(bench) &&
        (group->shape.kind == BOP_KIND_SWITCH || group->shape.kind == BOP_KIND_LEVEL)) {
        truth.count = group->count < TRUTH_POINTS ? group->count : TRUTH_POINTS;
        truth.first = group->count - truth.count;
    }

    for (uint32_t i = 0; i < truth.count; i++) {
        truth.values[i] = inspect(bench, group, truth.first + i);
    }
    return truth;
}

static bool is_tied_to_itself(const struct group *group)
{
    for (uint32_t i = 0; i < group->shape.tie_count; i++) {
        if (group->shape.ties[i].other_group == group->shape.id) {
            return true;
        }
    }
    return false;
}

void truth_check_write(struct bench *bench, const struct truth *before, uint32_t first_named)
{
    const struct group *group = bench->node->groups[before->group_id];

    /* The plugin may have declared its points anew meanwhile. */
    if (group == NULL || group->count != before->first + before->count) {
        return;
    }

    for (uint32_t index = before->first; index < group->count; index++) {
        const struct point *point = &group->points[index];
        const double now = inspect(bench, group, index);

        if (index >= first_named && point->known == POINT_CONFIRMED &&
            islessgreater(now, point->value)) {
            bench_fail(bench,
                       "it shows %s as %g, confirmed, but its simulator has %g; a write that sends "
                       "only some of its changes must say so with bop_take",
                       name_of(group, index).text, point->value, now);
        }
        if (index < first_named && islessgreater(now, before->values[index - before->first]) &&
            !is_tied_to_itself(group)) {
            bench_fail(bench,
                       "a write to %s also changed %s; write only the points that are named, or "
                       "declare `ties` if the device couples them",
                       name_of(group, first_named).text, name_of(group, index).text);
        }
    }
}
