#include "gateway/published_group.h"

#include "base/memory.h"
#include "gateway/filter.h"

void published_group_open(struct published_group *published, struct group *group, uint8_t *marks)
{
    *published = (struct published_group){
        .group = group,
        .marks = marks,
        .points = memory_allocate(group->count, sizeof *published->points),
    };

    published_group_mark_dirty(published, 0, group->count);
    published_group_update(published);
}

void published_group_close(struct published_group *published)
{
    free(published->marks);
    free(published->points);
    free(published->resting);
    *published = (struct published_group){0};
}

bool published_group_includes(const struct published_group *published, uint32_t index)
{
    return published->group != NULL && (published->marks[index] & FILTER_PUBLISHED) != 0;
}

bool published_group_is_continuous(const struct published_group *published)
{
    const uint32_t kind = published->group->shape.kind;

    return kind == BOP_KIND_LEVEL || kind == BOP_KIND_SENSOR || kind == BOP_KIND_NUMBER;
}

void published_group_mark_dirty(struct published_group *published, uint32_t first, uint32_t count)
{
    const struct span old = published->dirty;
    uint32_t end = first + count;

    if (old.count > 0) {
        first = old.first < first ? old.first : first;
        end = old.first + old.count > end ? old.first + old.count : end;
    }
    published->dirty = (struct span){published->group, first, end - first};
}

void published_group_note_levels(struct published_group *published, struct span span,
                                 uint64_t now_ms)
{
    if (published->resting == NULL) {
        return;
    }

    for (uint32_t index = span.first; index < span.first + span.count; index++) {
        const struct point *point = &published->group->points[index];

        /* The level behind a master, since that is what a command sets. */
        const double level = point_has(point, POINT_SHAPED) ? point->behind : point->value;

        if (point_is_live(point)) {
            resting_level_update(&published->resting[index], (uint8_t)level, now_ms);
        }
    }
}

static bool is_live(uint8_t known)
{
    return known == POINT_CONFIRMED || known == POINT_ASSUMED;
}

/* The engine reports a device offline before it reports each of its points stale. */
static uint8_t known_of(const struct published_group *published, uint32_t index)
{
    const uint8_t known = published->group->points[index].known;

    if (!published_group_includes(published, index)) {
        return POINT_UNKNOWN;
    }
    return is_live(known) && published->group->device->state != DEVICE_ONLINE ? POINT_STALE : known;
}

struct span published_group_update(struct published_group *published)
{
    const struct span span = published->dirty;

    for (uint32_t index = span.first; index < span.first + span.count; index++) {
        struct published_point *point = &published->points[index];
        const uint8_t known = known_of(published, index);
        const double value = is_live(known) ? published->group->points[index].value : 0;

        point->is_changed = known != point->known || value != point->value;
        point->is_news = is_live(point->known);
        point->value = value;
        point->known = known;
    }

    published->dirty.count = 0;
    return span;
}
