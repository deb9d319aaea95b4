#include "engine/output/frames.h"

#include "base/memory.h"
#include "engine/devices/device_stamps.h"
#include "engine/devices/driver_process.h"
#include "engine/devices/orders.h"
#include "engine/output/last_values.h"
#include "engine/output/mix.h"
#include "engine/output/mixer.h"
#include "engine/output/overlays.h"
#include "engine/output/render.h"

enum {
    STREAM_LEAD_US = 4000 /* time for a frame of many universes to reach its driver */
};

/* The levels of one group that go out in one frame. */
struct step {
    struct level_run *runs;
    size_t run_count;
    uint8_t *levels;
    uint32_t level_count;
};

static inline void add_level(struct step *step, uint32_t index, uint8_t level)
{
    struct level_run *run = step->run_count > 0 ? &step->runs[step->run_count - 1] : NULL;

    if (run == NULL || run->first + run->count != index) {
        run = ARRAY_APPEND(step->runs, step->run_count);
        run->first = index;
    }
    run->count++;
    step->levels[step->level_count++] = level;
}

/* With no layer in force this reads the tracks alone, which keeps a large fade out of the points.
 */
static void fill_step(struct engine *engine, struct group *group, bool has_master_moved,
                      struct step *step)
{
    struct group_tracks *tracks = group_record_of(group)->tracks;
    const bool has_layer_moved = has_master_moved || overlays_are_moving(group);
    const bool is_mixed = has_layer_moved || !mixer_is_idle(engine);
    const uint32_t count = group->count;

    for (uint32_t index = 0; index < count; index++) {
        struct track *track = tracks != NULL ? &tracks->items[index] : NULL;

        if (track == NULL || track->fade == NULL) {
            uint8_t remixed = 0;

            if (has_layer_moved && mixer_remix(engine, group, index, &remixed)) {
                add_level(step, index, remixed);
            }
            continue;
        }

        if (track->fade->steps) {
            track->level = motion_level(track->from, track->to, track->fade->share);
        }

        const uint8_t output = is_mixed ? mixer_mix(engine, group, index) : mix_round(track->level);

        if (output != track->sent) {
            track->sent = output;
            add_level(step, index, output);
        }
    }

    /* Levels behind a layer may have moved, and no device will say so. */
    if (is_mixed && (has_master_moved || tracks != NULL || step->level_count > 0)) {
        stamp_values(engine, (struct span){group, 0, count});
    }
}

static void send_step(struct engine *engine, struct group *group, struct step step,
                      uint64_t frame_us)
{
    /* A stream's levels are sent at the frame's time. A device that answers sets its own pace, and
     * must not be left idle. */
    const struct message_levels levels = {
        .run_count = (uint32_t)step.run_count,
        .runs = step.runs,
        .levels = step.levels,
        .due_us = group_has(group, BOP_GROUP_WRITE_ONLY) ? frame_us + STREAM_LEAD_US : 0,
    };

    if (step.run_count > 0) {
        orders_step(group, levels);
        last_values_remember_step(engine, group, &levels);
    }
    free(step.runs);
    free(step.levels);
}

void frames_send_levels(struct engine *engine, struct group *group, const int16_t *levels,
                        uint64_t frame_us)
{
    struct step step = {.levels = memory_resize(NULL, group->count, sizeof *step.levels)};

    for (uint32_t index = 0; index < group->count; index++) {
        if (levels[index] >= 0) {
            add_level(&step, index, (uint8_t)levels[index]);
        }
    }
    send_step(engine, group, step, frame_us);
}

static void step_attributes(struct engine *engine, struct group *group, bool has_master_moved)
{
    const bool has_layer_moved =
        overlays_are_moving(group) || (has_master_moved && group->shape.id == ATTRIBUTE_INTENSITY);

    for (uint32_t index = 0; index < group->count; index++) {
        struct track *track = tracks_find(group, index);

        if (track != NULL && track->fade->steps) {
            track->level = motion_level(track->from, track->to, track->fade->share);
        }
        if (track != NULL) {
            render_put(channels_part(engine, group, index),
                       mixer_mix_attribute(engine, group, index), true);
            engine->mixer->has_unsaved_levels = true;
        } else if (has_layer_moved) {
            mixer_remix_attribute(engine, group, index);
        }
    }
    if (!mixer_is_idle(engine)) {
        stamp_values(engine, (struct span){group, 0, group->count});
    }
}

static void step_group(struct engine *engine, struct group *group, bool has_master_moved,
                       uint64_t frame_us)
{
    if (point_has(group->points, POINT_ATTRIBUTE)) {
        step_attributes(engine, group, has_master_moved);
        return;
    }

    struct step step = {.levels = memory_resize(NULL, group->count, sizeof *step.levels)};

    fill_step(engine, group, has_master_moved, &step);
    send_step(engine, group, step, frame_us);
}

/* A driver that has yet to read the last frame skips this one. */
static bool takes_a_step(const struct group *group)
{
    return group_is_level_output(group) &&
           driver_process_backlog(device_record_of(group->device)) == 0;
}

void frames_step(struct engine *engine, struct tracks *tracks, uint64_t frame_us, uint64_t now_us)
{
    struct selection groups = {0};

    for (size_t i = 0; i < tracks->fade_count; i++) {
        struct fade *fade = tracks->fades[i];

        fade->share = motion_share(&fade->motion, now_us);
        fade->steps = fade->motion.paused_us == 0 && !motion_is_nearly_over(&fade->motion, now_us);
    }

    overlays_step(engine, now_us);

    const struct track *master = &tracks->master;
    const bool has_master_moved = master->fade != NULL && master->fade->steps;

    /* All are chosen before any is sent, so that one device's frame does not crowd out the next. */
    if (has_master_moved) {
        engine->mixer->master =
            mix_round(motion_level(master->from, master->to, master->fade->share));
        records_select_groups(engine, takes_a_step, &groups);
        mixer_publish(engine);
    }
    for (size_t i = 0; !has_master_moved && i < tracks->group_count; i++) {
        struct group *group = tracks->groups[i]->group;

        if (takes_a_step(group)) {
            selection_append(&groups, (struct span){group, 0, group->count});
        }
    }
    for (const struct group_cells *cells = list_first(&engine->overlaid_groups);
         !has_master_moved && cells != NULL; cells = list_next(&cells->in_engine)) {
        if (cells->is_moving && group_record_of(cells->group)->tracks == NULL &&
            takes_a_step(cells->group)) {
            selection_append(&groups, (struct span){cells->group, 0, cells->group->count});
        }
    }

    for (size_t i = 0; i < groups.span_count; i++) {
        step_group(engine, groups.spans[i].group, has_master_moved, frame_us);
    }
    render_step(engine, frame_us);
    selection_free(&groups);
}

static void end_fade(struct engine *engine, struct tracks *tracks, const struct fade *fade)
{
    struct request *request =
        request_new_internal(engine, fade->user, fade->source, "the end of a fade");
    struct selection points = {0};

    for (size_t i = 0; i < tracks->group_count; i++) {
        struct group_tracks *moving = tracks->groups[i];

        for (uint32_t index = 0; index < moving->group->count; index++) {
            if (moving->items[index].fade == fade) {
                tracks_stop_point(moving->group, index);
                selection_append(&points, (struct span){moving->group, index, 1});
            }
        }
    }
    mixer_flush(request, &points, FLUSH_BASE);
    selection_free(&points);

    if (tracks->master.fade == fade) {
        tracks_stop_master(tracks);
        mixer_set_master(request, mix_round(tracks->master.to));
    }
    request_release(request);
}

void frames_end_fades(struct engine *engine, struct tracks *tracks, uint64_t now_us)
{
    for (size_t i = 0; i < tracks->fade_count; i++) {
        const struct fade *fade = tracks->fades[i];

        if (fade->point_count > 0 && motion_is_over(&fade->motion, now_us)) {
            end_fade(engine, tracks, fade);
        }
    }
}