#include "engine/output/overlays.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/core/desk_file.h"
#include "engine/devices/device_stamps.h"
#include "engine/output/fader.h"
#include "engine/output/mixer.h"
#include "model/channel.h"

#include <string.h>

#define OVERLAY_EACH(overlay, engine)                                                              \
    for (struct overlay * (overlay) = list_first(&(engine)->overlays); (overlay) != NULL;          \
         (overlay) = list_next(&(overlay)->in_engine))

static bool is_up(const struct overlay *overlay)
{
    return overlay->level > 0 || overlay->is_fading;
}

static bool is_moving(const struct overlay *overlay)
{
    return overlay->is_fading ||
           (overlay->level > 0 && overlay->draw != NULL && overlay->part_count > 0);
}

/* --- The cells --- */

static struct group_cells *cells_of(struct engine *engine, struct group *group)
{
    struct group_record *record = group_record_of(group);

    if (record->cells == NULL) {
        record->cells =
            memory_allocate(1, sizeof *record->cells + group->count * sizeof(struct overlay_cell));
        record->cells->group = group;
        list_add(&engine->overlaid_groups, &record->cells->in_engine, record->cells);
    }
    return record->cells;
}

static uint16_t cross(uint16_t from, uint16_t to, uint16_t share)
{
    return (uint16_t)(((uint32_t)from * (uint32_t)(MIX_FULL - share) + (uint32_t)to * share +
                       MIX_FULL / 2) /
                      MIX_FULL);
}

static bool crosses_over(const struct overlay *overlay, const struct overlay_part *part)
{
    return overlay->blend == BLEND_REPLACE ||
           (overlay->blend == BLEND_USUAL &&
            !point_has(&part->group->points[part->index], POINT_INTENSITY));
}

/* A wheel or a reset is never faded through: it is the overlay's as soon as that is up at all. */
static uint16_t level_for(const struct overlay *overlay, const struct overlay_part *part)
{
    const struct point *point = &part->group->points[part->index];

    if (overlay->level == 0 || overlay->level == MIX_FULL ||
        (point->flags & (POINT_ATTRIBUTE | POINT_INTENSITY)) ==
            (POINT_ATTRIBUTE | POINT_INTENSITY)) {
        return overlay->level;
    }

    const bool snaps = point_has(point, POINT_ATTRIBUTE)
                           ? attribute_info(part->group->shape.id)->snaps
                           : mixer_slot_use(part->group, part->index) >= SLOT_SNAPS;

    return snaps ? MIX_FULL : overlay->level;
}

static inline void lay_part(const struct overlay *overlay, const struct overlay_part *part,
                            struct overlay_cell *cell)
{
    static const uint16_t flags[] = {
        [OVERLAY_SUBMASTER] = POINT_FROM_SUBMASTER,
        [OVERLAY_EFFECT] = POINT_FROM_EFFECT,
        [OVERLAY_MERGE] = POINT_FROM_DESK,
    };
    const uint16_t flag = flags[overlay->kind];
    const uint16_t share = level_for(overlay, part);

    if (crosses_over(overlay, part)) {
        *cell = (struct overlay_cell){
            .share = cross(cell->share, MIX_FULL, share),
            .instead = cross(cell->instead, part->value, share),
            .highest = cross(cell->highest, part->value, share),
            .from = flag,
            .highest_from = flag,
        };
        return;
    }

    const uint16_t level = mix_scale(part->value, share);

    if (level >= cell->highest) {
        cell->highest = level;
        cell->highest_from = flag;
    }

    /* A lamp shows the effect as its source between flashes too. */
    if (overlay->kind == OVERLAY_EFFECT) {
        cell->from = flag;
    }
}

static void lay(const struct overlay *overlay)
{
    const bool moves = is_moving(overlay);
    struct group_cells *cells = NULL;

    for (size_t i = 0; i < overlay->part_count; i++) {
        const struct overlay_part *part = &overlay->parts[i];

        if (cells == NULL || cells->group != part->group) {
            cells = cells_of(overlay->engine, part->group);
            cells->is_used = true;
            cells->is_moving |= moves;
        }
        if (!part->is_unset) {
            lay_part(overlay, part, &cells->items[part->index]);
        }
    }
}

static void drop_unused_cells(struct engine *engine)
{
    struct group_cells *next = list_first(&engine->overlaid_groups);

    for (struct group_cells *cells = next; cells != NULL; cells = next) {
        next = list_next(&cells->in_engine);
        if (!cells->is_used) {
            group_record_of(cells->group)->cells = NULL;
            list_remove(&engine->overlaid_groups, &cells->in_engine);
            free(cells);
        }
    }
}

static void compose(struct engine *engine)
{
    for (struct group_cells *cells = list_first(&engine->overlaid_groups); cells != NULL;
         cells = list_next(&cells->in_engine)) {
        memset(cells->items, 0, cells->group->count * sizeof cells->items[0]);
        cells->is_used = false;
        cells->is_moving = false;
    }

    for (enum overlay_kind kind = OVERLAY_SUBMASTER; kind <= OVERLAY_MERGE; kind++) {
        OVERLAY_EACH (overlay, engine) {
            if (overlay->kind == kind && is_up(overlay)) {
                lay(overlay);
            }
        }
    }
    drop_unused_cells(engine);
}

static void add_share(struct overlay_shares *shares, const struct overlay *overlay,
                      struct span point, struct layers *layers)
{
    for (size_t i = 0; i < overlay->part_count; i++) {
        const struct overlay_part *part = &overlay->parts[i];

        if (part->group != point.group || part->index != point.first || part->is_unset) {
            continue;
        }

        const uint16_t before = mix_overlaid(layers);
        const bool crosses = crosses_over(overlay, part);

        lay_part(overlay, part, &layers->overlay);
        shares->decider = crosses || mix_overlaid(layers) != before ? overlay : shares->decider;
        *ARRAY_APPEND(shares->items, shares->count) = (struct overlay_share){
            overlay, crosses ? part->value : mix_scale(part->value, overlay->level)};
        return;
    }
}

struct overlay_shares overlays_explain(const struct engine *engine, struct span point,
                                       uint16_t base)
{
    struct overlay_shares shares = {0};
    struct layers layers = {.base = base};

    for (enum overlay_kind kind = OVERLAY_SUBMASTER; kind <= OVERLAY_MERGE; kind++) {
        OVERLAY_EACH (overlay, engine) {
            if (overlay->kind == kind && is_up(overlay)) {
                add_share(&shares, overlay, point, &layers);
            }
        }
    }
    return shares;
}

/* --- One overlay --- */

static void publish(struct engine *engine)
{
    struct desk_summary *summary = &engine->site->desk;

    desk_summary_clear_overlays(summary);
    OVERLAY_EACH (overlay, engine) {
        if (overlay->name != NULL) {
            *ARRAY_APPEND(summary->overlays, summary->overlay_count) =
                (struct overlay_summary){overlay->kind, text_copy(overlay->name), overlay->target};
        }
    }
    stamp_part(engine, STAMP_DESK);
}

static void drop_parts(struct overlay *overlay)
{
    free(overlay->parts);
    overlay->parts = NULL;
    overlay->part_count = 0;
}

static void draw(struct overlay *overlay, uint64_t now_us)
{
    if (overlay->draw != NULL) {
        overlay->draw(overlay, now_us);
    }
}

static void find_parts(struct overlay *overlay)
{
    drop_parts(overlay);
    overlay->find_parts(overlay);
    draw(overlay, clock_steady_us());
}

/* Frees the selection. */
static void flush(struct request *request, struct selection *points)
{
    compose(request->engine);
    publish(request->engine);
    mixer_flush(request, points, FLUSH_LAYERS);
    fader_wake(request->engine);
    selection_free(points);
}

bool overlay_add_part(struct overlay *overlay, struct group *group, uint32_t index, uint16_t value)
{
    if (!group_is_level_output(group) || point_has(&group->points[index], POINT_INTERLOCKED)) {
        return false;
    }

    *ARRAY_APPEND(overlay->parts, overlay->part_count) =
        (struct overlay_part){.group = group, .index = index, .value = value};
    return true;
}

void overlay_select(const struct overlay *overlay, struct selection *points)
{
    struct span run = {0};

    for (size_t i = 0; i < overlay->part_count; i++) {
        const struct overlay_part *part = &overlay->parts[i];

        if (run.count > 0 && (run.group != part->group || span_end(run) != part->index)) {
            selection_add(points, run);
            run.count = 0;
        }
        run = run.count > 0 ? (struct span){run.group, run.first, run.count + 1}
                            : (struct span){part->group, part->index, 1};
    }
    if (run.count > 0) {
        selection_add(points, run);
    }
}

void overlay_add(struct engine *engine, struct overlay *overlay, uint8_t level)
{
    overlay->engine = engine;
    overlay->target = level;
    overlay->level = mix_widen(level);
    list_add(&engine->overlays, &overlay->in_engine, overlay);
    find_parts(overlay);
    publish(engine);
}

void overlay_remove(struct overlay *overlay, struct request *request)
{
    struct selection points = {0};

    if (request != NULL && is_up(overlay)) {
        overlay_select(overlay, &points);
    }
    list_remove(&overlay->engine->overlays, &overlay->in_engine);
    drop_parts(overlay);

    if (request != NULL) {
        flush(request, &points);
    } else {
        compose(overlay->engine);
        publish(overlay->engine);
    }
}

void overlay_renew(struct overlay *overlay, struct request *request)
{
    struct selection points = {0};

    if (!is_up(overlay)) {
        find_parts(overlay);
        return;
    }

    overlay_select(overlay, &points);
    find_parts(overlay);
    overlay_select(overlay, &points);
    flush(request, &points);
}

void overlay_move(struct overlay *overlay, struct request *request, uint8_t level, double seconds)
{
    const uint64_t now_us = clock_steady_us();
    struct selection points = {0};

    overlay->target = level;
    overlay->from = overlay->level;
    overlay->motion = motion_of(now_us, seconds);
    overlay->is_fading = seconds > 0 && overlay->level != mix_widen(level);
    if (overlay->is_fading) {
        request_judge(request, &(struct verdict){.outcome = OUTCOME_SENT});
    } else {
        overlay->level = mix_widen(level);
    }

    draw(overlay, now_us);
    overlay_select(overlay, &points);
    flush(request, &points);
    if (!is_up(overlay) && overlay->gone_out != NULL) {
        overlay->gone_out(overlay);
    }
}

/* --- Frames --- */

bool overlays_are_moving(const struct group *group)
{
    const struct group_cells *cells = group_record_of(group)->cells;

    return cells != NULL && cells->is_moving;
}

uint64_t overlays_next_end_us(const struct engine *engine)
{
    uint64_t soonest_us = UINT64_MAX;

    OVERLAY_EACH (overlay, engine) {
        const uint64_t end_us =
            overlay->is_fading ? motion_end_us(&overlay->motion) : UINT64_MAX - 1;

        if (is_moving(overlay) && !engine->stopping && end_us < soonest_us) {
            soonest_us = end_us;
        }
    }
    return soonest_us;
}

void overlays_step(struct engine *engine, uint64_t now_us)
{
    bool has_moved = false;

    OVERLAY_EACH (overlay, engine) {
        if (overlay->is_fading) {
            overlay->level = motion_level(overlay->from, mix_widen(overlay->target),
                                          motion_share(&overlay->motion, now_us));
        }
        if (is_moving(overlay)) {
            draw(overlay, now_us);
            has_moved = true;
        }
    }
    if (has_moved) {
        compose(engine);
    }
}

void overlays_end_fades(struct engine *engine, uint64_t now_us)
{
    struct overlay *overlay = list_first(&engine->overlays);

    /* The end of one can remove others, so each search starts afresh. */
    while (overlay != NULL) {
        if (overlay->is_fading && motion_is_over(&overlay->motion, now_us)) {
            struct request *request =
                request_new_internal(engine, NULL, "desk", "the end of a fade");

            overlay_move(overlay, request, overlay->target, 0);
            request_release(request);
            overlay = list_first(&engine->overlays);
        } else {
            overlay = list_next(&overlay->in_engine);
        }
    }
}

/* --- Notices --- */

static void on_layout_changing(struct engine *engine, const struct device *device)
{
    OVERLAY_EACH (overlay, engine) {
        size_t kept = 0;

        for (size_t i = 0; i < overlay->part_count; i++) {
            if (overlay->parts[i].group->device != device) {
                overlay->parts[kept++] = overlay->parts[i];
            }
        }
        overlay->part_count = kept;
    }
    compose(engine);
}

/* Frees the selection. */
static void flush_unasked(struct engine *engine, struct selection *points)
{
    if (points->span_count > 0) {
        struct request *request = request_new_internal(engine, NULL, "desk", "a change of devices");

        flush(request, points);
        request_release(request);
    }
}

/* Points that are no longer covered get their own levels back. */
static void on_configured(struct engine *engine)
{
    struct selection covered = {0};
    struct selection freed = {0};

    OVERLAY_EACH (overlay, engine) {
        if (is_up(overlay)) {
            overlay_select(overlay, &covered);
        }
        find_parts(overlay);
    }
    compose(engine);
    fader_wake(engine);

    for (struct walk at = {0}; selection_next(&covered, &at);) {
        if (overlays_cell(at.group, at.index).highest_from == 0) {
            selection_append(&freed, (struct span){at.group, at.index, 1});
        }
    }
    flush_unasked(engine, &freed);
    selection_free(&covered);
}

static void on_layout_changed(struct engine *engine, const struct device *device)
{
    (void)device;
    on_configured(engine);
}

/* An overlay may have moved or gone out while the device, or the engine, was away. */
static void on_device_state(struct engine *engine, struct device *device)
{
    struct selection points = {0};

    OVERLAY_EACH (overlay, engine) {
        for (size_t i = 0; device->state == DEVICE_ONLINE && i < overlay->part_count; i++) {
            const struct overlay_part *part = &overlay->parts[i];
            const unsigned flags = part->group->points[part->index].flags;

            if (part->group->device == device &&
                (flags & (POINT_SHAPED | POINT_LOCKED)) == POINT_SHAPED) {
                selection_add(&points, (struct span){part->group, part->index, 1});
            }
        }
    }
    flush_unasked(engine, &points);
}

const struct listener overlays_listener = {
    .configured = on_configured,
    .layout_changing = on_layout_changing,
    .layout_changed = on_layout_changed,
    .device_state = on_device_state,
};
