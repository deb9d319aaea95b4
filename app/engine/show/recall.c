#include "engine/show/recall.h"

#include "engine/output/guard.h"
#include "engine/output/skipped.h"
#include "engine/output/ties.h"
#include "engine/output/write.h"

static bool is_usual_output(const struct group *group)
{
    const uint32_t kind = group->shape.kind;

    return group_has(group, BOP_GROUP_WRITABLE) &&
           (kind == BOP_KIND_SWITCH || kind == BOP_KIND_LEVEL || kind == BOP_KIND_INDICATOR);
}

static void select_usual(const struct desk *desk, enum point_flag flag, struct selection *points)
{
    struct selection outputs = {0};

    desk_select_groups(desk, is_usual_output, &outputs);
    for (struct walk at = {0}; selection_next(&outputs, &at);) {
        const struct span point = {at.group, at.index, 1};

        if (!ties_find(point, POINT_LOCKED, NULL) && (flag == 0 || point_has(at.point, flag))) {
            selection_append(points, point);
        }
    }
    selection_free(&outputs);
}

/* A shutter's value is a movement, and no state to come back to. */
static void select_outputs(const struct selection *named, struct selection *points)
{
    for (size_t i = 0; i < named->span_count; i++) {
        const struct group *group = named->spans[i].group;

        if (group_has(group, BOP_GROUP_WRITABLE) && group->shape.kind != BOP_KIND_SHUTTER) {
            selection_append(points, named->spans[i]);
        }
    }
}

bool recall_capture(struct desk *desk, struct request *request, const struct selection *named,
                    enum point_flag flag, struct stored_values *values)
{
    struct selection points = {0};

    if (named->span_count > 0) {
        select_outputs(named, &points);
    } else {
        select_usual(desk, flag, &points);
    }

    const size_t wanted = selection_count(&points);
    const size_t stored = stored_capture(values, desk->engine, &points);

    selection_free(&points);
    if (wanted == 0) {
        request_refuse(request, ERROR_WRONG, "there is no output to store; name some points");
    } else if (stored == 0) {
        request_refuse(request, ERROR_FAILED, "none of those points has a known value to store");
    } else if (stored < wanted) {
        request_remark(request, "stored %zu points; %zu have no known value", stored,
                       wanted - stored);
    }
    return stored > 0;
}

bool recall_apply(struct desk *desk, struct request *request, const struct value_map *plan,
                  const struct stored_values *unfit, struct fade_times times)
{
    struct assignments wanted = {0};
    struct assignments allowed = {0};
    struct skipped skipped = {0};

    value_map_to_assignments(plan, &wanted);
    skipped_sift(&skipped, request, &wanted, &allowed);
    for (size_t i = 0; i < unfit->count; i++) {
        skipped_add_absent(&skipped, unfit->items[i].address);
    }

    const bool confirmed = allowed.count == 0 || guard_write(request, &allowed);

    if (confirmed && allowed.count > 0) {
        write_record(request, &allowed);
        fader_write(desk->fader, request, &allowed, times);
    }
    if (confirmed) {
        skipped_tell(&skipped, request);
    }

    skipped_free(&skipped);
    assignments_free(&allowed);
    assignments_free(&wanted);
    return confirmed;
}
