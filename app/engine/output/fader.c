#include "engine/output/fader.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/core/desk_file.h"
#include "engine/devices/records.h"
#include "engine/output/channels.h"
#include "engine/output/frames.h"
#include "engine/output/mix.h"
#include "engine/output/mixer.h"
#include "engine/output/overlays.h"
#include "engine/output/ties.h"
#include "engine/output/wanted.h"
#include "loop/timer.h"

#include <unistd.h>

enum {
    SAVE_GAP_US = 1000000
};

struct fader {
    struct engine *engine;
    struct tracks tracks;
    struct timer *timer;
    uint64_t origin_us; /* of the grid of frames; 0 at rest */
    uint64_t next_frame_us;
    uint64_t saved_us; /* when the levels behind a master were last saved */
};

/* Sets the timer for the next frame, or for the end of a fade if that comes first. */
static void schedule(struct fader *fader)
{
    tracks_drop_idle(&fader->tracks);

    const uint64_t now_us = clock_steady_us();
    const uint64_t fades_end_us = tracks_next_end_us(&fader->tracks);
    const uint64_t overlays_end_us = overlays_next_end_us(fader->engine);
    const uint64_t end_us = fades_end_us < overlays_end_us ? fades_end_us : overlays_end_us;

    if (end_us == UINT64_MAX) {
        fader->origin_us = 0;
        timer_stop(fader->timer);
        return;
    }
    if (fader->origin_us == 0) {
        fader->origin_us = now_us;
        fader->next_frame_us = motion_next_frame(now_us, now_us);
    }
    timer_start_at(fader->timer, end_us < fader->next_frame_us ? end_us : fader->next_frame_us);
}

void fader_wake(struct engine *engine)
{
    schedule(engine->fader);
}

static void on_timer(void *subject)
{
    struct fader *fader = subject;
    const uint64_t now_us = clock_steady_us();

    if (now_us >= fader->next_frame_us) {
        frames_step(fader->engine, &fader->tracks, fader->next_frame_us, now_us);
        fader->next_frame_us = motion_next_frame(fader->origin_us, now_us);
    }
    frames_end_fades(fader->engine, &fader->tracks, now_us);
    overlays_end_fades(fader->engine, now_us);

    /* No device knows the levels behind a master, so a crash would lose how far they had come. */
    if (fader->engine->mixer->has_unsaved_levels && now_us - fader->saved_us >= SAVE_GAP_US) {
        fader->saved_us = now_us;
        desk_file_save(fader->engine, NULL);
    }
    schedule(fader);
}

/* --- Starting --- */

/* One call of fader_start. */
struct launch {
    struct request *request;
    struct fade_times times;
    uint64_t now_us;
    size_t first_fade; /* those from here on are its own */
};

/* The fade for this way, which others of the same time share; or NULL when it takes none. */
static struct fade *fade_for(const struct launch *launch, uint8_t from, uint8_t to)
{
    const struct fade_times *times = &launch->times;
    const int distance = times->is_ramp ? abs(to - from) : VALUE_FULL;
    const double seconds = (to < from ? times->down : times->up) * distance / VALUE_FULL;
    struct engine *engine = launch->request->engine;
    struct tracks *tracks = &engine->fader->tracks;

    if (seconds <= 0 || engine->stopping) {
        return NULL;
    }

    const struct motion motion = motion_of(launch->now_us, seconds);

    for (size_t i = launch->first_fade; i < tracks->fade_count; i++) {
        if (tracks->fades[i]->motion.duration_us == motion.duration_us) {
            return tracks->fades[i];
        }
    }

    struct fade *fade = tracks_add_fade(tracks, launch->request, motion);

    fade->owner = times->owner;
    fade->is_ramp = times->is_ramp;
    return fade;
}

/* Only an intensity has a time of its own for going down. */
static struct fade *fade_for_attribute(const struct launch *launch, struct span point,
                                       uint16_t from, uint16_t to)
{
    struct launch either_way = *launch;

    if (channels_part_snaps(channels_part(launch->request->engine, point.group, point.first))) {
        return NULL;
    }
    if (point.group->shape.id != ATTRIBUTE_INTENSITY) {
        either_way.times.down = launch->times.up;
    }
    return fade_for(&either_way, mix_round(from), mix_round(to));
}

static void start_levels(const struct launch *launch, struct span span, uint16_t to,
                         struct selection *at_once)
{
    struct engine *engine = launch->request->engine;

    for (uint32_t index = span.first; index < span_end(span); index++) {
        const struct span point = {span.group, index, 1};
        const uint16_t from = wanted_level(span.group, index);
        struct fade *fade = point_has(&span.group->points[index], POINT_ATTRIBUTE)
                                ? fade_for_attribute(launch, point, from, to)
                            : mixer_slot_use(span.group, index) >= SLOT_SNAPS
                                ? NULL
                                : fade_for(launch, mix_round(from), mix_round(to));

        tracks_stop_point(span.group, index);
        if (fade == NULL) {
            selection_append(at_once, point);
        } else {
            struct track *track = tracks_start_point(&engine->fader->tracks, point, fade, from, to);

            track->sent = mixer_mix(engine, span.group, index);
        }
    }
}

void fader_start(struct request *request, const struct assignments *values, struct fade_times times,
                 struct selection *at_once)
{
    struct fader *fader = request->engine->fader;
    const struct launch launch = {request, times, clock_steady_us(), fader->tracks.fade_count};

    for (size_t i = 0; i < values->count; i++) {
        const struct assignment *value = &values->items[i];

        if (value->span.group->shape.kind == BOP_KIND_LEVEL) {
            start_levels(&launch, value->span, mix_of_value(value->value), at_once);
        } else {
            selection_append(at_once, value->span);
        }
    }

    if (fader->tracks.fade_count > launch.first_fade) {
        request_judge(request, &(struct verdict){.outcome = OUTCOME_SENT});
    }
    if (fader->tracks.fade_count > 0) {
        schedule(fader);
    }
}

void fader_move_master(struct request *request, uint8_t level, double seconds)
{
    struct fader *fader = request->engine->fader;
    struct tracks *tracks = &fader->tracks;

    tracks_stop_master(tracks);
    if (seconds > 0) {
        struct fade *fade = tracks_add_fade(tracks, request, motion_of(clock_steady_us(), seconds));

        tracks_start_master(tracks, fade, mix_widen(request->engine->mixer->master),
                            mix_widen(level));
        request_judge(request, &(struct verdict){.outcome = OUTCOME_SENT});
    } else {
        mixer_set_master(request, level);
    }
    schedule(fader);
}

/* --- Fades under way --- */

bool fader_is_ramping(const struct group *group, uint32_t index)
{
    const struct track *track = tracks_find(group, index);

    return track != NULL && track->fade->is_ramp;
}

void fader_pause(struct engine *engine, const void *owner, bool paused)
{
    const struct tracks *tracks = &engine->fader->tracks;
    const uint64_t now_us = clock_steady_us();

    for (size_t i = 0; i < tracks->fade_count; i++) {
        if (tracks->fades[i]->owner == owner) {
            (paused ? motion_pause : motion_resume)(&tracks->fades[i]->motion, now_us);
        }
    }
    schedule(engine->fader);
}

bool fader_lift(struct span point, struct lifted_track *lifted)
{
    const struct track *track = tracks_find(point.group, point.first);

    if (track == NULL) {
        return false;
    }

    *lifted = (struct lifted_track){*track, point.group->points[point.first].wanted};
    track->fade->point_count++;
    tracks_stop_point(point.group, point.first);
    return true;
}

void fader_put_back(struct engine *engine, const struct span *point,
                    const struct lifted_track *lifted)
{
    const struct track *track = &lifted->track;

    if (point != NULL) {
        *tracks_start_point(&engine->fader->tracks, *point, track->fade, track->from, track->to) =
            *track;
        point->group->points[point->first].wanted = lifted->wanted;
    }
    track->fade->point_count--;
}

/* With `only_locked`, those that a lock holds, on themselves or through a tie. */
static void drop_points(struct span span, bool only_locked)
{
    for (uint32_t index = span.first; index < span_end(span); index++) {
        const struct span point = {span.group, index, 1};
        const struct track *track = tracks_find(span.group, index);

        if (track != NULL && (!only_locked || ties_find(point, POINT_LOCKED, NULL))) {
            struct point *halted = &span.group->points[index];

            halted->wanted = point_has(halted, POINT_ATTRIBUTE) ? mix_fine_value(track->level)
                                                                : mix_round(track->level);
            tracks_stop_point(span.group, index);
            wanted_follow_device(point);
        }
    }
}

void fader_drop(struct engine *engine, struct span span)
{
    if (group_record_of(span.group)->tracks != NULL) {
        drop_points(span, false);
        schedule(engine->fader);
    }
}

/* Those of one device, or of all for NULL. */
static void drop_device(struct fader *fader, const struct device *device, bool only_locked)
{
    for (size_t i = 0; i < fader->tracks.group_count; i++) {
        struct group *group = fader->tracks.groups[i]->group;

        if (device == NULL || group->device == device) {
            drop_points((struct span){group, 0, group->count}, only_locked);
        }
    }
    schedule(fader);
}

static void on_device_state(struct engine *engine, struct device *device)
{
    if (device->state != DEVICE_ONLINE) {
        drop_device(engine->fader, device, false);
    }
}

static void on_layout_changing(struct engine *engine, const struct device *device)
{
    drop_device(engine->fader, device, false);
}

static void on_policy_applied(struct engine *engine, const struct device *device)
{
    drop_device(engine->fader, device, true);
}

static void on_open(struct engine *engine)
{
    engine->fader = memory_allocate(1, sizeof *engine->fader);
    engine->fader->engine = engine;
    engine->fader->timer = timer_new(engine->loop, on_timer, engine->fader);
}

static void on_stopping(struct engine *engine)
{
    if (engine->fader->tracks.fade_count > 0) {
        desk_file_save(engine, NULL);
    }
    tracks_stop_master(&engine->fader->tracks);
    drop_device(engine->fader, NULL, false);
}

static void on_close(struct engine *engine)
{
    timer_free(engine->fader->timer);
    tracks_free(&engine->fader->tracks);
    free(engine->fader);
}

const struct listener fader_listener = {
    .open = on_open,
    .stopping = on_stopping,
    .close = on_close,
    .device_state = on_device_state,
    .layout_changing = on_layout_changing,
    .policy_applied = on_policy_applied,
};