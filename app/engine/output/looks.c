#include "engine/output/looks.h"

#include "base/memory.h"
#include "engine/devices/records.h"
#include "engine/output/guard.h"
#include "model/address.h"

/* Adds the points whose output the look may decide. */
static void add_covered(const struct engine *engine, const struct look *look,
                        struct selection *covered)
{
    struct selection all = {0};

    if (look->kind == LOOK_REMAINDER) {
        records_select_groups(engine, group_is_level_output, &all);
    }
    selection_add_all(covered, look->kind == LOOK_REMAINDER ? &all : &look->points);
    selection_free(&all);
}

/* Removes the looks of one session, or of all for NULL, whose kind has its bit in `kinds`. False
 * when there was none. */
static bool remove_looks(struct engine *engine, const struct session *holder, unsigned kinds,
                         struct selection *covered)
{
    struct mixer *mixer = engine->mixer;
    const size_t before = mixer->look_count;

    for (size_t i = mixer->look_count; i-- > 0;) {
        struct look *look = &mixer->looks[i];

        if ((holder == NULL || look->holder == holder) && (kinds >> look->kind & 1) != 0) {
            add_covered(engine, look, covered);
            free(look->address);
            selection_free(&look->points);
            ARRAY_REMOVE(mixer->looks, mixer->look_count, i);
        }
    }
    return mixer->look_count < before;
}

/* Looks are for lamps: a pan or a valve must not fly to full. */
static bool keep_intensities(struct request *request, const struct selection *named,
                             struct selection *kept)
{
    for (struct walk at = {0}; selection_next(named, &at);) {
        if (group_is_level_output(at.group) && point_has(at.point, POINT_INTENSITY)) {
            selection_append(kept, (struct span){at.group, at.index, 1});
        }
    }

    if (kept->span_count == 0) {
        request_refuse(request, ERROR_WRONG, "this works on intensity levels, and none is named");
    }
    return kept->span_count > 0;
}

static bool may_start(struct request *request, const struct look *look)
{
    struct selection covered = {0};
    struct assignments held = {0};

    if (request->session == NULL) {
        request_refuse(request, ERROR_WRONG, "only an operator can hold a look; use park");
        return false;
    }

    add_covered(request->engine, look, &covered);
    assignments_add_all(&held, &covered, look->level);

    const bool allowed = look->kind == LOOK_REMAINDER ? guard_confirm(request, &covered)
                                                      : guard_write(request, &held, 0);

    assignments_free(&held);
    selection_free(&covered);
    return allowed;
}

void looks_start(struct request *request, const struct selection *named, enum look_kind kind,
                 uint8_t level)
{
    struct engine *engine = request->engine;
    struct look look = {.holder = request->session, .kind = kind, .level = level};
    struct selection covered = {0};

    if (!keep_intensities(request, named, &look.points) || !may_start(request, &look)) {
        selection_free(&look.points);
        return;
    }

    remove_looks(engine, look.holder, 1U << kind, &covered);
    look.address = address_of_selection(&look.points);
    *ARRAY_APPEND(engine->mixer->looks, engine->mixer->look_count) = look;

    add_covered(engine, &look, &covered);
    mixer_flush(request, &covered, FLUSH_LAYERS);
    selection_free(&covered);
}

void looks_release(struct request *request)
{
    struct selection covered = {0};

    if (request->session != NULL &&
        remove_looks(request->engine, request->session, ~0U, &covered)) {
        mixer_flush(request, &covered, FLUSH_LAYERS);
    }
    selection_free(&covered);
}

static void end_looks(struct engine *engine, struct session *holder)
{
    struct selection covered = {0};

    if (remove_looks(engine, holder, ~0U, &covered)) {
        struct request *request = request_new_internal(engine, NULL, "desk", "release");

        request->audited = true;
        mixer_flush(request, &covered, FLUSH_LAYERS);
        request_release(request);
    }
    selection_free(&covered);
}

static void on_stopping(struct engine *engine)
{
    end_looks(engine, NULL);
}

static void on_layout_changing(struct engine *engine, const struct device *device)
{
    for (size_t i = 0; i < engine->mixer->look_count; i++) {
        for (size_t g = 0; g < device->group_count; g++) {
            struct group *group = device->groups[g];

            selection_remove(&engine->mixer->looks[i].points,
                             (struct span){group, 0, group->count});
        }
    }
}

static void find_points(struct engine *engine)
{
    for (size_t i = 0; i < engine->mixer->look_count; i++) {
        struct look *look = &engine->mixer->looks[i];

        selection_free(&look->points);
        address_resolve_present(engine->site, look->address, &look->points);
    }
}

static void on_layout_changed(struct engine *engine, const struct device *device)
{
    (void)device;
    find_points(engine);
}

const struct listener looks_listener = {
    .configured = find_points,
    .stopping = on_stopping,
    .layout_changing = on_layout_changing,
    .layout_changed = on_layout_changed,
    .operator_left = end_looks,
};