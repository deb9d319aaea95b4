#include "engine/show/recall.h"

#include "engine/devices/records.h"
#include "engine/output/ties.h"
#include "engine/output/write.h"

static bool is_usual_output(const struct group *group)
{
    const uint32_t kind = group->shape.kind;

    return group_has(group, BOP_GROUP_WRITABLE) &&
           (kind == BOP_KIND_SWITCH || kind == BOP_KIND_LEVEL || kind == BOP_KIND_INDICATOR);
}

static void select_usual(const struct engine *engine, enum point_flag flag,
                         struct selection *points)
{
    struct selection outputs = {0};

    /* A cue holds the patched fixtures whole, and nothing else. */
    if (flag == POINT_INTENSITY && engine->channels->count > 0) {
        flag = POINT_ATTRIBUTE;
    }

    records_select_groups(engine, is_usual_output, &outputs);
    channels_remove_addresses(engine, &outputs);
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

struct stored_values *recall_capture(struct request *request, struct show *show,
                                     const struct stored_values *before,
                                     const struct selection *named, enum point_flag flag)
{
    struct selection points = {0};

    if (named->span_count > 0) {
        select_outputs(named, &points);
    } else {
        select_usual(request->engine, flag, &points);
    }

    const size_t wanted = selection_count(&points);
    size_t stored = 0;
    struct stored_values *values =
        stored_capture(show_pool(show), before, request->engine, &points, &stored);

    selection_free(&points);
    if (wanted == 0) {
        request_refuse(request, ERROR_WRONG, "there is no output to store; name some points");
    } else if (stored == 0) {
        request_refuse(request, ERROR_FAILED, "none of those points has a known value to store");
    } else if (stored < wanted) {
        request_remark(request, "stored %zu points; %zu have no known value", stored,
                       wanted - stored);
    }

    if (stored == 0) {
        stored_release(values);
        return NULL;
    }
    return values;
}

struct stored_values *recall_update(struct request *request, struct show *show,
                                    const struct stored_values *before,
                                    const struct selection *named)
{
    struct selection own = {0};
    struct stored_values *values = NULL;

    stored_select(before, request->engine->site, &own);
    if (named->span_count > 0 || own.span_count > 0) {
        values = recall_capture(request, show, before, named->span_count > 0 ? named : &own, 0);
    } else {
        request_refuse(request, ERROR_FAILED, "the site has none of its points now");
    }
    selection_free(&own);
    return values;
}

bool recall_apply(struct request *request, const struct value_map *map,
                  const struct stored_unfit *unfit, struct fade_times times)
{
    struct assignments values = {0};

    value_map_to_assignments(map, &values);

    const bool is_done = output_write(request, &(struct write){.values = &values,
                                                               .fade = times,
                                                               .is_partial = true,
                                                               .absent = unfit->absent});

    if (is_done && unfit->wrong_value.code != ERROR_NONE) {
        request_refuse(request, ERROR_FAILED, "show.ini has %s (\"boardop check\" gives its line)",
                       unfit->wrong_value.message);
    }
    assignments_free(&values);
    return is_done;
}
