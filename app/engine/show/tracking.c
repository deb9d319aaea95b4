#include "engine/show/tracking.h"

#include <math.h>

/* The points whose change still tracks into later cues, with their values before and after the
 * edit. */
struct changes {
    struct selection points;
    struct value_map before;
    struct value_map after;
};

void tracking_build_up(const struct cue_list *list, size_t count, const struct site *site,
                       struct value_map *map, uint64_t mark)
{
    /* Backwards, so that the latest value of each point counts. */
    for (size_t i = count; i-- > 0;) {
        stored_fill_map(list->cues[i].values, site, map, mark, false);
    }
}

/* A lamp or a switch that no cue has named yet is out. Nothing is known of any other point. */
static void find_changes(struct changes *changes)
{
    struct selection all = {0};

    value_map_select(&changes->after, &all);
    for (struct walk at = {0}; selection_next(&all, &at);) {
        if (point_has(at.point, POINT_INTENSITY) || at.group->shape.kind == BOP_KIND_SWITCH) {
            value_map_fill(&changes->before, at.group, at.index, 0);
        }
        if (value_map_get(&changes->before, at.group, at.index) !=
            value_map_get(&changes->after, at.group, at.index)) {
            selection_append(&changes->points, (struct span){at.group, at.index, 1});
        }
    }
    selection_free(&all);
}

static void plan_tracking(struct changes *changes, const struct value_map *held,
                          struct assignments *values)
{
    struct selection running = {0};

    for (struct walk at = {0}; selection_next(&changes->points, &at);) {
        const struct span point = {at.group, at.index, 1};
        const double value = value_map_get(held, at.group, at.index);
        const bool repeats = value == value_map_get(&changes->before, at.group, at.index);

        if (repeats) {
            assignments_add(values, point, value_map_get(&changes->after, at.group, at.index));
        }
        if (repeats || isnan(value)) {
            selection_append(&running, point);
        }
    }

    selection_free(&changes->points);
    changes->points = running;
}

static void plan_return(struct changes *changes, const struct value_map *held,
                        struct assignments *values)
{
    for (struct walk at = {0}; selection_next(&changes->points, &at);) {
        const double before = value_map_get(&changes->before, at.group, at.index);

        if (!isnan(before) && isnan(value_map_get(held, at.group, at.index))) {
            assignments_add(values, (struct span){at.group, at.index, 1}, before);
        }
    }

    selection_free(&changes->points);
}

size_t tracking_store(struct show *show, const struct site *site, struct cue_list *list,
                      struct cue *cue, struct stored_values *values, bool is_cue_only)
{
    const size_t next = (size_t)(cue - list->cues) + 1;
    struct changes changes = {0};
    size_t rewritten = 0;

    tracking_build_up(list, next, site, &changes.before, text_pool_new_mark(show_pool(show)));
    stored_to_map(values, site, &changes.after, NULL);
    find_changes(&changes);
    show_fill_cue(cue, values);

    for (size_t i = next; i < list->count && changes.points.span_count > 0; i++) {
        struct cue *later = &list->cues[i];
        struct value_map held = {0};
        struct assignments planned = {0};

        stored_to_map(later->values, site, &held, NULL);
        if (is_cue_only) {
            plan_return(&changes, &held, &planned);
        } else {
            plan_tracking(&changes, &held, &planned);
        }
        if (planned.count > 0) {
            show_fill_cue(later, stored_merge(show_pool(show), later->values, site, &planned));
            rewritten++;
        }
        assignments_free(&planned);
        value_map_free(&held);
    }

    selection_free(&changes.points);
    value_map_free(&changes.before);
    value_map_free(&changes.after);
    return rewritten;
}
