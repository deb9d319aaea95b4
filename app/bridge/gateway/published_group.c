#include "gateway/published_group.h"

#include "base/memory.h"
#include "gateway/filter.h"

void track_open(struct track *track, struct group *group, uint8_t *marks)
{
    *track = (struct track){
        .group = group,
        .marks = marks,
        .points = memory_allocate(group->count, sizeof *track->points),
    };

    track_touch(track, 0, group->count);
    track_advance(track);
}

void track_close(struct track *track)
{
    free(track->marks);
    free(track->points);
    *track = (struct track){0};
}

bool track_publishes(const struct track *track, uint32_t index)
{
    return track->group != NULL && (track->marks[index] & FILTER_PUBLISHED) != 0;
}

bool track_is_continuous(const struct track *track)
{
    const uint32_t kind = track->group->shape.kind;

    return kind == BOP_KIND_LEVEL || kind == BOP_KIND_SENSOR || kind == BOP_KIND_NUMBER;
}

void track_touch(struct track *track, uint32_t first, uint32_t count)
{
    const struct span old = track->touched;
    uint32_t end = first + count;

    if (old.count > 0) {
        first = old.first < first ? old.first : first;
        end = old.first + old.count > end ? old.first + old.count : end;
    }
    track->touched = (struct span){track->group, first, end - first};
}

static bool is_live(uint8_t known)
{
    return known == POINT_CONFIRMED || known == POINT_ASSUMED;
}

/* The engine tells of a device's loss before it tells of each stale point. */
static uint8_t known_of(const struct track *track, uint32_t index)
{
    const uint8_t known = track->group->points[index].known;

    if (!track_publishes(track, index)) {
        return POINT_UNKNOWN;
    }
    return is_live(known) && track->group->device->state != DEVICE_ONLINE ? POINT_STALE : known;
}

struct span track_advance(struct track *track)
{
    const struct span span = track->touched;

    for (uint32_t index = span.first; index < span.first + span.count; index++) {
        struct shown *shown = &track->points[index];
        const uint8_t known = known_of(track, index);
        const double value = is_live(known) ? track->group->points[index].value : 0;

        *shown = (struct shown){
            .value = value,
            .known = known,
            .is_changed = known != shown->known || value != shown->value,
            .is_news = is_live(shown->known),
        };
    }

    track->touched.count = 0;
    return span;
}
