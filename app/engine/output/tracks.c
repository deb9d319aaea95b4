#include "engine/output/tracks.h"

#include "base/memory.h"
#include "engine/devices/records.h"

void tracks_free(struct tracks *tracks)
{
    free(tracks->groups);
    free(tracks->fades);
}

struct track *tracks_find(const struct group *group, uint32_t index)
{
    return point_has(&group->points[index], POINT_FADING)
               ? &group_record_of(group)->tracks->items[index]
               : NULL;
}

struct fade *tracks_add_fade(struct tracks *tracks, const struct request *request,
                             struct motion motion)
{
    struct fade *fade = memory_allocate(1, sizeof *fade);

    fade->motion = motion;
    fade->user = text_copy(request->user);
    fade->source = text_copy(request->source);
    *ARRAY_APPEND(tracks->fades, tracks->fade_count) = fade;
    return fade;
}

static void start(struct track *track, struct fade *fade, uint16_t from, uint16_t to)
{
    *track = (struct track){.fade = fade, .from = from, .to = to, .level = from};
    fade->point_count++;
}

struct track *tracks_start_point(struct tracks *tracks, struct span point, struct fade *fade,
                                 uint16_t from, uint16_t to)
{
    struct group_record *record = group_record_of(point.group);

    if (record->tracks == NULL) {
        record->tracks =
            memory_allocate(1, sizeof *record->tracks + point.group->count * sizeof(struct track));
        record->tracks->group = point.group;
        *ARRAY_APPEND(tracks->groups, tracks->group_count) = record->tracks;
    }

    start(&record->tracks->items[point.first], fade, from, to);
    record->tracks->moving++;
    point_set_flag(&point.group->points[point.first], POINT_FADING, true);
    return &record->tracks->items[point.first];
}

void tracks_start_master(struct tracks *tracks, struct fade *fade, uint16_t from, uint16_t to)
{
    start(&tracks->master, fade, from, to);
}

static void stop(struct track *track)
{
    if (track->fade != NULL) {
        track->fade->point_count--;
        track->fade = NULL;
    }
}

void tracks_stop_point(struct group *group, uint32_t index)
{
    struct track *track = tracks_find(group, index);

    if (track != NULL) {
        stop(track);
        group_record_of(group)->tracks->moving--;
        point_set_flag(&group->points[index], POINT_FADING, false);
    }
}

void tracks_stop_master(struct tracks *tracks)
{
    stop(&tracks->master);
}

void tracks_drop_idle(struct tracks *tracks)
{
    for (size_t i = tracks->group_count; i-- > 0;) {
        if (tracks->groups[i]->moving == 0) {
            group_record_of(tracks->groups[i]->group)->tracks = NULL;
            free(tracks->groups[i]);
            ARRAY_REMOVE(tracks->groups, tracks->group_count, i);
        }
    }

    for (size_t i = tracks->fade_count; i-- > 0;) {
        struct fade *fade = tracks->fades[i];

        if (fade->point_count == 0) {
            ARRAY_REMOVE(tracks->fades, tracks->fade_count, i);
            free(fade->user);
            free(fade->source);
            free(fade);
        }
    }
}

uint64_t tracks_next_end_us(const struct tracks *tracks)
{
    uint64_t soonest_us = UINT64_MAX;

    for (size_t i = 0; i < tracks->fade_count; i++) {
        const struct motion *motion = &tracks->fades[i]->motion;

        if (motion->paused_us == 0 && motion_end_us(motion) < soonest_us) {
            soonest_us = motion_end_us(motion);
        }
    }
    return soonest_us;
}
