#include "engine/output/fader.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/output/frames.h"
#include "engine/output/mixer.h"
#include "engine/output/saved_levels.h"
#include "engine/output/write.h"
#include "loop/timer.h"
#include "model/value.h"

struct fader {
    struct desk *desk;
    struct tracks tracks;

    struct timer *timer; /* NULL until the first fade */
    uint64_t origin_us;  /* of the grid of frames; 0 at rest */
    uint64_t next_frame_us;
};

/* One call of fader_write. */
struct launch {
    struct request *request;
    struct fade_times times;
    size_t first_fade; /* those from here on are its own */
    struct assignments at_once;
    bool is_shaped; /* a level behind a master or park has changed */
};

struct fader *fader_new(struct desk *desk)
{
    struct fader *fader = memory_allocate(1, sizeof *fader);

    fader->desk = desk;
    return fader;
}

void fader_free(struct fader *fader)
{
    tracks_free(&fader->tracks);
    free(fader);
}

/* --- The beat --- */

/* Sets the next beat: the next frame, or the end of a fade if that comes first. */
static void schedule(struct fader *fader)
{
    tracks_drop_idle(&fader->tracks);

    uint64_t wake_us = tracks_next_end_us(&fader->tracks);

    if (wake_us == UINT64_MAX) {
        fader->origin_us = 0;
    } else if (fader->origin_us == 0) {
        fader->origin_us = clock_steady_us();
        fader->next_frame_us = motion_next_frame(fader->origin_us, fader->origin_us);
    }

    if (fader->timer == NULL) {
        return;
    }
    if (wake_us == UINT64_MAX) {
        timer_stop(fader->timer);
        return;
    }

    /* Each delay is counted to a time on the grid, so its rounding does not add up. */
    const uint64_t now_us = clock_steady_us();

    wake_us = wake_us < fader->next_frame_us ? wake_us : fader->next_frame_us;
    timer_start(fader->timer, wake_us > now_us ? (wake_us - now_us + 999) / 1000 : 0);
}

static void beat(void *subject)
{
    struct fader *fader = subject;
    const uint64_t now_us = clock_steady_us();

    if (fader->origin_us != 0 && now_us >= fader->next_frame_us) {
        frames_step(fader->desk, &fader->tracks, fader->next_frame_us, now_us);
        fader->next_frame_us = motion_next_frame(fader->origin_us, now_us);
    }
    frames_end_fades(fader->desk, &fader->tracks, now_us);
    schedule(fader);
}

/* Once the engine is stopping, values go out at once. */
static bool can_fade(struct fader *fader)
{
    if (fader->timer == NULL && !fader->desk->halted) {
        fader->timer = timer_new(fader->desk->engine->loop, beat, fader);
    }
    return fader->timer != NULL;
}

/* --- Starting --- */

/* The fade for this way, which others of the same time share; or NULL when it takes none. */
static struct fade *fade_for(struct fader *fader, const struct launch *launch, uint8_t from,
                             uint8_t to)
{
    const struct fade_times *times = &launch->times;
    const int distance = times->is_ramp ? abs(to - from) : VALUE_FULL;
    const double seconds = (to < from ? times->down : times->up) * distance / VALUE_FULL;
    struct tracks *tracks = &fader->tracks;

    if (seconds <= 0 || !can_fade(fader)) {
        return NULL;
    }

    struct motion motion = motion_of(0, seconds);

    for (size_t i = launch->first_fade; i < tracks->fade_count; i++) {
        if (tracks->fades[i]->motion.duration_us == motion.duration_us) {
            return tracks->fades[i];
        }
    }

    motion.start_us = clock_steady_us();

    struct fade *fade = tracks_add_fade(tracks, launch->request, motion);

    fade->owner = times->owner;
    fade->is_ramp = times->is_ramp;
    return fade;
}

/* Takes a point out of any fade, and returns the level from which it goes on. */
static uint8_t take_over(struct sheet *sheet, const struct group *group, uint32_t index)
{
    double level = 0;

    if (sheet != NULL && sheet->tracks[index].fade != NULL) {
        tracks_stop_point(sheet, index);
        return sheet->tracks[index].level;
    }

    point_intent(&group->points[index], &level);
    return (uint8_t)level;
}

static void write_levels(struct fader *fader, struct launch *launch, struct span span, uint8_t to)
{
    struct group *group = span.group;
    struct sheet *sheet = tracks_find_sheet(&fader->tracks, group);

    for (uint32_t i = span.first; i < span_end(span); i++) {
        const bool was_shaped = point_has(&group->points[i], POINT_SHAPED);
        const uint8_t from = take_over(sheet, group, i);
        struct fade *fade = fade_for(fader, launch, from, to);

        if (fade == NULL) {
            assignments_add(&launch->at_once, (struct span){group, i, 1},
                            mixer_ask(fader->desk->mixer, group, i, to));
        } else {
            sheet = sheet != NULL ? sheet : tracks_add_sheet(&fader->tracks, group);
            tracks_start_point(sheet, i, fade, from, to);
        }
        launch->is_shaped |= was_shaped || point_has(&group->points[i], POINT_SHAPED);
    }
}

void fader_write(struct fader *fader, struct request *request,
                 const struct assignments *assignments, struct fade_times times)
{
    struct launch launch = {
        .request = request, .times = times, .first_fade = fader->tracks.fade_count};

    for (size_t i = 0; i < assignments->count; i++) {
        const struct assignment *assignment = &assignments->items[i];

        if (assignment->span.group->shape.kind == BOP_KIND_LEVEL) {
            write_levels(fader, &launch, assignment->span, (uint8_t)assignment->value);
        } else {
            assignments_add(&launch.at_once, assignment->span, assignment->value);
        }
    }

    write_send_all(fader->desk->engine, &launch.at_once, request);
    assignments_free(&launch.at_once);

    if (fader->tracks.fade_count > launch.first_fade) {
        request_judge(request, &(struct verdict){.outcome = OUTCOME_SENT});
    }
    if (launch.is_shaped) {
        resume_save(fader->desk->resume, request);
    }
    if (fader->tracks.fade_count > 0) {
        schedule(fader);
    }
}

void fader_move_master(struct fader *fader, struct request *request, uint8_t level, double seconds)
{
    struct mixer *mixer = fader->desk->mixer;
    struct tracks *tracks = &fader->tracks;

    tracks_stop_master(tracks);
    if (seconds > 0 && can_fade(fader)) {
        struct fade *fade = tracks_add_fade(tracks, request, motion_of(clock_steady_us(), seconds));

        tracks_start_master(tracks, fade, mixer->master, level);
        request_judge(request, &(struct verdict){.outcome = OUTCOME_SENT});
    } else {
        mixer_set_master(mixer, request, level);
    }
    schedule(fader);
}

/* --- Fades under way --- */

bool fader_find(const struct fader *fader, const struct group *group, uint32_t index,
                struct fade_place *place)
{
    const struct sheet *sheet = tracks_find_sheet(&fader->tracks, group);
    const struct track *track = sheet != NULL ? &sheet->tracks[index] : NULL;

    if (track == NULL || track->fade == NULL) {
        return false;
    }

    *place = (struct fade_place){track->level, track->to, track->fade->is_ramp};
    return true;
}

void fader_pause(struct fader *fader, const void *owner, bool paused)
{
    const uint64_t now_us = clock_steady_us();

    for (size_t i = 0; i < fader->tracks.fade_count; i++) {
        struct fade *fade = fader->tracks.fades[i];

        if (fade->owner == owner) {
            (paused ? motion_pause : motion_resume)(&fade->motion, now_us);
        }
    }
    schedule(fader);
}

static void stop_points(struct sheet *sheet, uint32_t first, uint32_t count)
{
    for (uint32_t i = first; i < first + count; i++) {
        tracks_stop_point(sheet, i);
    }
}

void fader_drop_points(struct fader *fader, struct span span)
{
    struct sheet *sheet = tracks_find_sheet(&fader->tracks, span.group);

    if (sheet != NULL) {
        stop_points(sheet, span.first, span.count);
        schedule(fader);
    }
}

void fader_drop_device(struct fader *fader, const struct device *device)
{
    for (size_t i = 0; i < fader->tracks.sheet_count; i++) {
        struct sheet *sheet = &fader->tracks.sheets[i];

        if (device == NULL || sheet->group->device == device) {
            stop_points(sheet, 0, sheet->group->count);
        }
    }
    schedule(fader);
}

void fader_halt(struct fader *fader)
{
    if (fader->tracks.fade_count > 0) {
        resume_save(fader->desk->resume, NULL);
    }

    tracks_stop_master(&fader->tracks);
    fader_drop_device(fader, NULL);
    timer_free(fader->timer);
    fader->timer = NULL;
}
