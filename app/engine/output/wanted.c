#include "engine/output/wanted.h"

#include "engine/output/mix.h"
#include "engine/output/tracks.h"

bool wanted_is_known(const struct point *point)
{
    return point->known != POINT_UNKNOWN ||
           point_has(point, POINT_FADING | POINT_OVERRIDDEN | POINT_SHAPED | POINT_COMMANDED);
}

bool wanted_value(const struct group *group, uint32_t index, double *value)
{
    const struct point *point = &group->points[index];
    const struct track *track = tracks_find(group, index);

    /* Until its first command, an attribute is wanted at its home. */
    if (point_has(point, POINT_ATTRIBUTE)) {
        *value = track != NULL ? mix_fine_value(track->level) : point->wanted;
        return true;
    }

    *value = track != NULL ? mix_round(track->level) : wanted_is_known(point) ? point->wanted : 0;
    return wanted_is_known(point);
}

uint16_t wanted_level(const struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];

    if (point_has(point, POINT_FADING)) {
        return tracks_find(group, index)->level;
    }
    return wanted_is_known(point) || point_has(point, POINT_ATTRIBUTE) ? mix_of_value(point->wanted)
                                                                       : 0;
}

void wanted_follow_device(struct span span)
{
    for (uint32_t index = span.first; index < span_end(span); index++) {
        struct point *point = &span.group->points[index];

        if (point_has(point, POINT_FADING | POINT_OVERRIDDEN | POINT_SHAPED | POINT_ATTRIBUTE)) {
            continue;
        }

        const double value = point_has(point, POINT_COMMANDED) ? point->target : point->value;

        if (point->wanted != value) {
            point->wanted = value;
            point->wanted_by = point->author;
            point_set_flag(point, POINT_FROM_CUE,
                           point_has(point, POINT_FROM_CUE) && point->author != 0);
        }
    }
}