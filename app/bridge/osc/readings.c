#include "osc/readings.h"

#include "language/verbs.h"
#include "model/address.h"
#include "model/channel.h"
#include "model/value.h"

#include <stdlib.h>

/* A fader stands at the level that was asked for, whatever the master makes of it. */
static bool read_point(const struct group *group, const struct point *point, double *value)
{
    const uint32_t kind = group->shape.kind;

    *value = point_has(point, POINT_SHAPED) ? point->behind : point->value;
    if (kind == BOP_KIND_LEVEL) {
        *value /= VALUE_FULL;
    }
    return (kind == BOP_KIND_LEVEL || kind == BOP_KIND_SWITCH || kind == BOP_KIND_CONTACT) &&
           point_is_live(point) && !point_has(point, POINT_COMMANDED);
}

/* Of several points it gives the highest. */
static bool read_points(const struct site *site, const char *address, double *highest)
{
    struct selection points = {0};
    bool is_known = address_resolve(site, address, &points, NULL);

    *highest = 0;
    for (struct walk at = {0}; is_known && selection_next(&points, &at);) {
        double value = 0;

        is_known = read_point(at.group, at.point, &value);
        *highest = value > *highest ? value : *highest;
    }

    selection_free(&points);
    return is_known;
}

/* Only of "chan N @ LEVEL". */
static bool read_channel(const struct site *site, const struct strings *words, double *value)
{
    if (words->count < 4 || !text_equal(words->items[2], "@")) {
        return false;
    }

    char *address = text_format(CHANNEL_DEVICE ".intensity.%s", words->items[1]);
    const bool is_known = read_points(site, address, value);

    free(address);
    return is_known;
}

static bool read_submaster(const struct desk_summary *desk, const char *name, double *value)
{
    for (size_t i = 0; i < desk->overlay_count; i++) {
        const struct overlay_summary *overlay = &desk->overlays[i];

        if (overlay->kind == OVERLAY_SUBMASTER && text_equal_ignoring_case(overlay->name, name)) {
            *value = (double)overlay->level / VALUE_FULL;
            return true;
        }
    }
    return false;
}

bool osc_reading_of(const struct site *site, const struct strings *words, double *value)
{
    size_t used = 0;
    const enum verb_id verb = verb_find(words->items, words->count, &used);
    const char *target = used < words->count ? words->items[used] : "";

    switch (verb) {
    case VERB_MASTER:
        *value = (double)site->desk.master / VALUE_FULL;
        return true;
    case VERB_BLACKOUT:
        *value = site->desk.blackout ? 1 : 0;
        return true;
    case VERB_SUB_SET:
        return read_submaster(&site->desk, target, value);
    case VERB_CHAN:
        return read_channel(site, words, value);
    case VERB_SET:
        return read_points(site, target, value);
    default:
        return false;
    }
}
