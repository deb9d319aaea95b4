#include "engine/output/mixer.h"

#include "base/memory.h"
#include "engine/clients/feed.h"
#include "engine/devices/values.h"
#include "engine/output/fader.h"
#include "engine/output/saved_levels.h"
#include "engine/output/skipped.h"
#include "engine/output/ties.h"
#include "engine/output/write.h"
#include "model/address.h"
#include "model/value.h"

struct mixer *mixer_new(struct desk *desk)
{
    struct mixer *mixer = memory_allocate(1, sizeof *mixer);

    mixer->desk = desk;
    mixer->master = VALUE_FULL;
    return mixer;
}

void mixer_free(struct mixer *mixer)
{
    for (size_t i = 0; i < mixer->look_count; i++) {
        free(mixer->looks[i].address);
        selection_free(&mixer->looks[i].points);
    }

    free(mixer->looks);
    free(mixer);
}

bool mixer_is_level_output(const struct group *group)
{
    return group->shape.kind == BOP_KIND_LEVEL && group_has(group, BOP_GROUP_WRITABLE);
}

void mixer_select_all(const struct mixer *mixer, struct selection *points)
{
    desk_select_groups(mixer->desk, mixer_is_level_output, points);
}

/* The look that decides an intensity, or NULL. One that holds it up wins over a remainder dim. */
static const struct look *look_on(const struct mixer *mixer, const struct group *group,
                                  uint32_t index)
{
    const struct look *dimming = NULL;

    for (size_t i = mixer->look_count; i-- > 0;) {
        const struct look *look = &mixer->looks[i];
        const bool named = selection_has(&look->points, group, index);

        if (named && look->kind != LOOK_REMAINDER) {
            return look;
        }
        if (!named && look->kind == LOOK_REMAINDER) {
            dimming = look;
        }
    }
    return dimming;
}

static bool covers(const struct mixer *mixer, const struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];

    return point_has(point, POINT_PARKED) ||
           (point_has(point, POINT_INTENSITY) && (mixer->blackout || mixer->master < VALUE_FULL ||
                                                  look_on(mixer, group, index) != NULL));
}

uint8_t mixer_output(const struct mixer *mixer, const struct group *group, uint32_t index,
                     uint8_t level)
{
    const struct point *point = &group->points[index];

    if (point_has(point, POINT_PARKED)) {
        return point->parked_at;
    }
    if (!point_has(point, POINT_INTENSITY)) {
        return level;
    }
    if (mixer->blackout) {
        return 0;
    }

    const struct look *look = look_on(mixer, group, index);
    const unsigned wanted = look != NULL ? look->level : level;

    return (uint8_t)((wanted * mixer->master + VALUE_FULL / 2) / VALUE_FULL);
}

uint8_t mixer_ask(const struct mixer *mixer, struct group *group, uint32_t index, uint8_t level)
{
    struct point *point = &group->points[index];
    const bool shaped = covers(mixer, group, index);

    point_set_flag(point, POINT_SHAPED, shaped);
    point->behind = level;
    return shaped ? mixer_output(mixer, group, index, level) : level;
}

/* The level behind a point. One that was never set or heard has none, unless a park or a look
 * names it: a master alone must not start a silent universe. */
static bool level_behind(const struct mixer *mixer, const struct walk *at, uint8_t *level)
{
    const struct look *look = look_on(mixer, at->group, at->index);
    struct fade_place place;
    double value = 0;

    if (fader_find(mixer->desk->fader, at->group, at->index, &place)) {
        *level = place.level;
        return true;
    }

    const bool known = point_intent(at->point, &value);
    const bool named =
        point_has(at->point, POINT_PARKED) || (look != NULL && look->kind != LOOK_REMAINDER);

    *level = (uint8_t)value;
    return known || named;
}

static bool is_going_out(const struct point *point, uint8_t output)
{
    if (point_has(point, POINT_COMMANDED)) {
        return point->target == output;
    }
    return point_is_live(point) && point->value == output;
}

static bool is_within_reach(const struct walk *at)
{
    return at->group->device->state == DEVICE_ONLINE && !point_has(at->point, POINT_LOCKED);
}

/* A point stays shaped until its own level is back, so that a failed write loses nothing. One that
 * cannot be written does not become shaped: it will have nothing to be given back. */
static void reshape(const struct mixer *mixer, const struct walk *at, bool send_anyway,
                    struct assignments *outputs)
{
    const bool covered = covers(mixer, at->group, at->index);
    uint8_t level = 0;

    if ((!covered && !point_has(at->point, POINT_SHAPED)) || !level_behind(mixer, at, &level)) {
        return;
    }

    const uint8_t output = mixer_output(mixer, at->group, at->index, level);
    const bool settled = is_going_out(at->point, output);

    if (is_within_reach(at) || point_has(at->point, POINT_SHAPED)) {
        at->point->behind = level;
        point_set_flag(at->point, POINT_SHAPED, covered || !settled);
    }
    if (!settled || send_anyway) {
        assignments_add(outputs, (struct span){at->group, at->index, 1}, output);
    }
}

static void put_down_to(const struct assignments *assignments, uint16_t author)
{
    for (size_t a = 0; a < assignments->count; a++) {
        const struct span span = assignments->items[a].span;

        for (uint32_t i = span.first; i < span_end(span); i++) {
            span.group->points[i].author = author;
        }
    }
}

/* Locks and offline devices hold here too. Confirmation was asked for beforehand, or is not
 * needed, as when a look ends. */
static void send_outputs(struct engine *engine, struct request *request,
                         const struct assignments *outputs)
{
    const struct request confirmed = {.engine = engine, .yes = true};
    struct skipped skipped = {0};
    struct assignments allowed = {0};

    skipped_sift(&skipped, &confirmed, outputs, &allowed);
    if (request != NULL) {
        put_down_to(&allowed, request_author(request));
    }
    write_send_all(engine, &allowed, request);

    if (request != NULL) {
        skipped_tell(&skipped, request);
    }
    skipped_free(&skipped);
    assignments_free(&allowed);
}

void mixer_refresh(struct mixer *mixer, struct request *request, const struct selection *points)
{
    struct desk *desk = mixer->desk;
    struct assignments outputs = {0};

    for (struct walk at = {0}; selection_next(points, &at);) {
        /* Steps of a fade may still be on their way, and then the values in hand prove nothing. */
        const bool send_anyway = request != NULL && values_are_fading(desk->engine, at.group);

        reshape(mixer, &at, send_anyway, &outputs);
    }
    for (size_t i = 0; i < points->span_count; i++) {
        feed_touch_values(desk->engine, points->spans[i]);
    }

    send_outputs(desk->engine, request, &outputs);
    assignments_free(&outputs);

    if (request != NULL) {
        resume_save(desk->resume, request);
    }
    desk_publish(desk);
}

void mixer_set_master(struct mixer *mixer, struct request *request, uint8_t level)
{
    struct selection points = {0};

    mixer->master = level;
    mixer_select_all(mixer, &points);
    mixer_refresh(mixer, request, &points);
    selection_free(&points);
}

bool mixer_confirm(struct request *request, const struct selection *points)
{
    struct reached found;

    for (size_t i = 0; i < points->span_count; i++) {
        if (ties_find(points->spans[i], POINT_ASKS, &found)) {
            return request_confirm(request,
                                   "This may change %s, which asks for confirmation. Go ahead?",
                                   address_of(found.point.group, found.point.first).text);
        }
    }
    return true;
}

/* Someone has set the level at the device itself, which is then the newest wish. */
static bool is_overruled(const struct mixer *mixer, const struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];

    return !point_has(point, POINT_COMMANDED) && !point_has(point, POINT_PARKED) &&
           look_on(mixer, group, index) == NULL &&
           point->value != mixer_output(mixer, group, index, point->behind);
}

static bool loses_shape(const struct mixer *mixer, const struct group *group, uint32_t index,
                        bool may_overrule)
{
    const struct point *point = &group->points[index];

    /* Its stream has been stopped on purpose, and a master must not start it again. */
    if (point->known == POINT_UNKNOWN) {
        return group_has(group, BOP_GROUP_WRITE_ONLY) && !point_has(point, POINT_PARKED);
    }

    const bool is_back = point->value == point->behind && !covers(mixer, group, index);

    return point_is_live(point) && (is_back || (may_overrule && is_overruled(mixer, group, index)));
}

void mixer_hear(struct mixer *mixer, struct span span, bool is_news)
{
    if (span.group->shape.kind != BOP_KIND_LEVEL) {
        return;
    }

    const bool may_overrule = is_news && !values_are_fading(mixer->desk->engine, span.group);
    bool changed = false;

    for (uint32_t i = span.first; i < span_end(span); i++) {
        struct point *point = &span.group->points[i];

        if (point_has(point, POINT_SHAPED) && loses_shape(mixer, span.group, i, may_overrule)) {
            point_set_flag(point, POINT_SHAPED, false);
            changed = true;
        }
    }

    if (changed) {
        feed_touch_values(mixer->desk->engine, span);
        resume_save(mixer->desk->resume, NULL);
    }
}
