#include "engine/output/frames.h"

#include "engine/clients/feed.h"
#include "engine/devices/orders.h"
#include "engine/output/mixer.h"
#include "engine/output/saved_levels.h"
#include "engine/output/ties.h"
#include "engine/output/write.h"

enum {
    STREAM_LEAD_US = 4000, /* time for a frame of many universes to reach its driver */
    MASTER_SAVE_GAP_US = 1000000,
};

/* A point that has been locked since leaves its fade, and has none then. */
static const struct fade *fade_of(struct sheet *sheet, uint32_t index)
{
    struct group *group = sheet->group;

    /* This runs for each point in each frame, and few groups have ties. */
    if (sheet->tracks[index].fade != NULL &&
        (point_has(&group->points[index], POINT_LOCKED) ||
         (group->shape.tie_count > 0 &&
          ties_find_tied((struct span){group, index, 1}, POINT_LOCKED, NULL)))) {
        tracks_stop_point(sheet, index);
    }
    return sheet->tracks[index].fade;
}

/* Moves every point of a sheet, and sends those that go on as one step. */
static void step_sheet(struct desk *desk, struct sheet *sheet, uint64_t frame_us)
{
    struct group *group = sheet->group;
    size_t count = 0;
    bool hidden = false; /* a level behind has moved, and no device will say so */

    for (uint32_t i = 0; i < group->count; i++) {
        struct track *track = &sheet->tracks[i];

        if (fade_of(sheet, i) == NULL || !track->fade->steps || !sheet->has_room) {
            continue;
        }

        const uint8_t before = track->level;

        track->level = motion_level(track->from, track->to, track->fade->share);
        if (track->level == before) {
            continue;
        }

        const uint8_t output = mixer_ask(desk->mixer, group, i, track->level);
        const bool shaped = point_has(&group->points[i], POINT_SHAPED);

        hidden = hidden || shaped;
        if (!shaped || output != mixer_output(desk->mixer, group, i, before)) {
            sheet->steps[count++] = (bop_change){i, output};
        }
    }

    /* A stream is sent on the beat. A device that answers sets its own pace, and must not idle. */
    if (count > 0) {
        orders_step(desk->engine, group, sheet->steps, count,
                    group_has(group, BOP_GROUP_WRITE_ONLY) ? frame_us + STREAM_LEAD_US : 0);
    }
    if (hidden) {
        feed_touch_values(desk->engine, (struct span){group, 0, group->count});
    }
}

/* Sends the final values of one fade on one sheet. True when any of them is shaped. */
static bool end_on_sheet(struct desk *desk, struct sheet *sheet, const struct fade *fade,
                         struct request *request)
{
    size_t count = 0;
    bool shaped = false;

    for (uint32_t i = 0; i < sheet->group->count; i++) {
        if (fade_of(sheet, i) == fade) {
            sheet->steps[count++] =
                (bop_change){i, mixer_ask(desk->mixer, sheet->group, i, sheet->tracks[i].to)};
            shaped = shaped || point_has(&sheet->group->points[i], POINT_SHAPED);
            tracks_stop_point(sheet, i);
        }
    }

    write_send(desk->engine, sheet->group, sheet->steps, count, request);
    return shaped;
}

static void end_fade(struct desk *desk, struct tracks *tracks, const struct fade *fade)
{
    struct request *request = desk_request(desk, fade->user, fade->source, "the end of a fade");
    bool shaped = false;

    for (size_t i = 0; i < tracks->sheet_count; i++) {
        shaped = end_on_sheet(desk, &tracks->sheets[i], fade, request) || shaped;
    }

    if (tracks->master.fade == fade) {
        tracks_stop_master(tracks);
        mixer_set_master(desk->mixer, request, tracks->master.to);
    } else if (shaped) {
        resume_save(desk->resume, NULL);
    }
    request_release(request);
}

static bool takes_a_step(const struct group *group)
{
    return mixer_is_level_output(group) && write_has_room(group->device);
}

/* It is saved as it goes, since the levels behind it would otherwise be lost in a crash. */
static void step_master(struct desk *desk, struct tracks *tracks, const struct selection *points,
                        uint64_t now_us)
{
    const struct track *master = &tracks->master;
    struct mixer *mixer = desk->mixer;

    mixer->master = motion_level(master->from, master->to, master->fade->share);
    mixer_refresh(mixer, NULL, points);

    if (mixer->master != master->from && now_us - tracks->master_saved_us >= MASTER_SAVE_GAP_US) {
        tracks->master_saved_us = now_us;
        resume_save(desk->resume, NULL);
    }
}

void frames_step(struct desk *desk, struct tracks *tracks, uint64_t frame_us, uint64_t now_us)
{
    struct selection mastered = {0};

    for (size_t i = 0; i < tracks->fade_count; i++) {
        struct fade *fade = tracks->fades[i];

        fade->share = motion_share(&fade->motion, now_us);
        fade->steps = fade->motion.paused_us == 0 && !motion_is_nearly_over(&fade->motion, now_us);
    }

    const bool master_steps = tracks->master.fade != NULL && tracks->master.fade->steps;

    /* Asked before any is sent, so that one device's frame does not crowd out the next one's. */
    if (master_steps) {
        desk_select_groups(desk, takes_a_step, &mastered);
    }
    for (size_t i = 0; i < tracks->sheet_count; i++) {
        tracks->sheets[i].has_room = write_has_room(tracks->sheets[i].group->device);
    }
    for (size_t i = 0; i < tracks->sheet_count; i++) {
        step_sheet(desk, &tracks->sheets[i], frame_us);
    }
    if (master_steps) {
        step_master(desk, tracks, &mastered, now_us);
    }
    selection_free(&mastered);
}

void frames_end_fades(struct desk *desk, struct tracks *tracks, uint64_t now_us)
{
    for (size_t i = 0; i < tracks->fade_count; i++) {
        const struct fade *fade = tracks->fades[i];

        if (fade->members > 0 && motion_is_over(&fade->motion, now_us)) {
            end_fade(desk, tracks, fade);
        }
    }
}
