#include "engine/output/tracks.h"

#include "base/memory.h"
#include "base/text.h"

void tracks_free(struct tracks *tracks)
{
    free(tracks->sheets);
    free(tracks->fades);
}

struct sheet *tracks_find_sheet(const struct tracks *tracks, const struct group *group)
{
    for (size_t i = 0; i < tracks->sheet_count; i++) {
        if (tracks->sheets[i].group == group) {
            return &tracks->sheets[i];
        }
    }
    return NULL;
}

struct sheet *tracks_add_sheet(struct tracks *tracks, struct group *group)
{
    struct sheet *sheet = ARRAY_APPEND(tracks->sheets, tracks->sheet_count);

    sheet->group = group;
    sheet->tracks = memory_allocate(group->count, sizeof *sheet->tracks);
    sheet->steps = memory_allocate(group->count, sizeof *sheet->steps);
    return sheet;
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

static void start(struct track *track, struct fade *fade, uint8_t from, uint8_t to)
{
    *track = (struct track){.fade = fade, .from = from, .to = to, .level = from};
    fade->members++;
}

void tracks_start_point(struct sheet *sheet, uint32_t index, struct fade *fade, uint8_t from,
                        uint8_t to)
{
    start(&sheet->tracks[index], fade, from, to);
    sheet->moving++;
}

void tracks_start_master(struct tracks *tracks, struct fade *fade, uint8_t from, uint8_t to)
{
    start(&tracks->master, fade, from, to);
    tracks->master_saved_us = 0;
}

/* False when it was at rest already. */
static bool stop(struct track *track)
{
    if (track->fade == NULL) {
        return false;
    }

    track->fade->members--;
    track->fade = NULL;
    return true;
}

void tracks_stop_point(struct sheet *sheet, uint32_t index)
{
    if (stop(&sheet->tracks[index])) {
        sheet->moving--;
    }
}

void tracks_stop_master(struct tracks *tracks)
{
    stop(&tracks->master);
}

void tracks_drop_idle(struct tracks *tracks)
{
    for (size_t i = tracks->sheet_count; i-- > 0;) {
        if (tracks->sheets[i].moving == 0) {
            free(tracks->sheets[i].tracks);
            free(tracks->sheets[i].steps);
            ARRAY_REMOVE(tracks->sheets, tracks->sheet_count, i);
        }
    }

    for (size_t i = tracks->fade_count; i-- > 0;) {
        struct fade *fade = tracks->fades[i];

        if (fade->members == 0) {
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
