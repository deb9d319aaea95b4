#include "engine/commands/levels.h"

#include "engine/output/fader.h"
#include "engine/output/guard.h"
#include "engine/output/mixer.h"
#include "engine/output/saved_levels.h"
#include "engine/output/skipped.h"
#include "engine/output/write.h"
#include "model/json.h"
#include "model/value.h"

#define USUAL_RAMP_SECONDS 5.0

static const bop_group level_shape = {.kind = BOP_KIND_LEVEL};

static bool require_levels(struct request *request, const struct selection *points)
{
    for (size_t i = 0; i < points->span_count; i++) {
        const struct group *group = points->spans[i].group;

        if (!mixer_is_level_output(group)) {
            request_refuse(request, ERROR_WRONG, "%s.%s is not a level that can be set",
                           group->device->name, group->shape.name);
            return false;
        }
    }
    return true;
}

static void assign_all(struct assignments *assignments, const struct selection *points,
                       double value)
{
    for (size_t i = 0; i < points->span_count; i++) {
        assignments_add(assignments, points->spans[i], value);
    }
}

/* --- Ramps --- */

/* As a wall dimmer does: up from nothing, down from full, and otherwise the other way. */
static bool turns_up(const struct point *point)
{
    double level = 0;

    point_intent(point, &level);
    return level == 0 || (level < VALUE_FULL && !point->ramped_up);
}

/* Other fades go on: the release that stops a ramp also follows a tap that has started a fade. */
static void plan_stop(const struct desk *desk, const struct selection *points,
                      struct assignments *assignments)
{
    for (struct walk at = {0}; selection_next(points, &at);) {
        struct fade_place place;

        if (fader_find(desk->fader, at.group, at.index, &place) && place.is_ramp) {
            assignments_add(assignments, (struct span){at.group, at.index, 1}, place.level);
        }
    }
}

void levels_ramp(struct desk *desk, struct request *request, const struct command *command)
{
    const enum direction direction = (enum direction)command->number;
    const struct span first = command->points.spans[0];
    struct point *leader = &first.group->points[first.first];
    const bool up = direction == DIRECTION_UP || (direction == DIRECTION_TURN && turns_up(leader));
    const double seconds =
        direction == DIRECTION_STOP ? 0 : desk_fade_time(command, USUAL_RAMP_SECONDS);
    struct assignments assignments = {0};

    if (!require_levels(request, &command->points)) {
        return;
    }

    if (direction == DIRECTION_STOP) {
        plan_stop(desk, &command->points, &assignments);
    } else {
        assign_all(&assignments, &command->points, up ? VALUE_FULL : 0);
    }

    if (assignments.count > 0 && guard_write(request, &assignments)) {
        leader->ramped_up = direction == DIRECTION_STOP ? leader->ramped_up : up;
        write_record(request, &assignments);
        fader_write(desk->fader, request, &assignments,
                    (struct fade_times){seconds, seconds, .is_ramp = true});
    }
    assignments_free(&assignments);
}

/* --- Masters --- */

/* Adds the levels that have any of these flags. */
static void select_with(const struct desk *desk, unsigned flags, struct selection *points)
{
    struct selection levels = {0};

    mixer_select_all(desk->mixer, &levels);
    for (struct walk at = {0}; selection_next(&levels, &at);) {
        if ((at.point->flags & flags) != 0) {
            selection_append(points, (struct span){at.group, at.index, 1});
        }
    }
    selection_free(&levels);
}

static void audit_change(struct request *request, json_t *old_value, json_t *new_value)
{
    request->old_values = old_value;
    request->new_values = new_value;
}

static void show_master(const struct mixer *mixer, struct request *request)
{
    const struct value_text level = value_describe(&level_shape, NULL, mixer->master);
    const char *const cells[] = {"master", level.text, mixer->blackout ? "blackout" : NULL};

    request_row(request,
                json_pack("{s:i, s:b}", "master", mixer->master, "blackout", mixer->blackout),
                cells, 3);
}

void levels_master(struct desk *desk, struct request *request, const struct command *command)
{
    struct selection intensities = {0};

    if (command->given == 0) {
        show_master(desk->mixer, request);
        return;
    }

    select_with(desk, POINT_INTENSITY, &intensities);
    if (mixer_confirm(request, &intensities)) {
        audit_change(request, json_integer(desk->mixer->master), json_quantity(command->number));
        fader_move_master(desk->fader, request, (uint8_t)command->number,
                          desk_fade_time(command, 0));
    }
    selection_free(&intensities);
}

void levels_blackout(struct desk *desk, struct request *request, const struct command *command)
{
    struct mixer *mixer = desk->mixer;
    const bool on = command->number < 0 ? !mixer->blackout : command->number > 0;
    struct selection intensities = {0};

    /* A reload may have taken a level that is blacked out from among the intensities. */
    select_with(desk, POINT_INTENSITY | POINT_SHAPED, &intensities);
    if (mixer_confirm(request, &intensities)) {
        audit_change(request, json_boolean(mixer->blackout), json_boolean(on));
        mixer->blackout = on;
        mixer_refresh(mixer, request, &intensities);
    }
    selection_free(&intensities);
}

/* --- Parks --- */

/* Each point at the given level, or else at what is going out. */
static bool plan_parks(struct request *request, const struct command *command,
                       struct assignments *parks)
{
    for (struct walk at = {0}; selection_next(&command->points, &at);) {
        const bool is_silent = group_has(at.group, BOP_GROUP_WRITE_ONLY);
        const bool commanded = point_has(at.point, POINT_COMMANDED);
        const double present = commanded ? at.point->target : at.point->value;

        if (!guard_online(request, at.group->device)) {
            return false;
        }
        if (command->given == 1 && !commanded && !point_is_live(at.point) && !is_silent) {
            request_refuse(request, ERROR_FAILED,
                           "the level of %s is not known; name one to park at",
                           address_of(at.group, at.index).text);
            return false;
        }
        assignments_add(parks, (struct span){at.group, at.index, 1},
                        command->given == 1 ? present : command->number);
    }
    return true;
}

static void pin(const struct assignment *park)
{
    for (uint32_t i = 0; i < park->span.count; i++) {
        struct point *point = &park->span.group->points[park->span.first + i];

        point_set_flag(point, POINT_PARKED, true);
        point->parked_at = (uint8_t)park->value;
    }
}

void levels_park(struct desk *desk, struct request *request, const struct command *command)
{
    struct assignments parks = {0};

    if (require_levels(request, &command->points) && plan_parks(request, command, &parks) &&
        guard_write(request, &parks)) {
        for (size_t i = 0; i < parks.count; i++) {
            pin(&parks.items[i]);
        }
        write_describe(request, &parks);
        mixer_refresh(desk->mixer, request, &command->points);
    }
    assignments_free(&parks);
}

/* A point that the guards keep as it is stays parked, so that the command can be given again. */
static void lift_parks(struct desk *desk, struct request *request, const struct selection *parked)
{
    struct assignments wanted = {0};
    struct assignments allowed = {0};
    struct selection lifted = {0};
    struct skipped skipped = {0};

    for (struct walk at = {0}; selection_next(parked, &at);) {
        assignments_add(&wanted, (struct span){at.group, at.index, 1}, at.point->behind);
    }
    skipped_sift(&skipped, request, &wanted, &allowed);

    for (size_t i = 0; i < allowed.count; i++) {
        selection_append(&lifted, allowed.items[i].span);
    }
    for (struct walk at = {0}; selection_next(&lifted, &at);) {
        point_set_flag(at.point, POINT_PARKED, false);
    }
    mixer_refresh(desk->mixer, request, &lifted);
    skipped_tell(&skipped, request);

    selection_free(&lifted);
    assignments_free(&allowed);
    assignments_free(&wanted);
}

void levels_unpark(struct desk *desk, struct request *request, const struct command *command)
{
    struct selection parked = {0};

    if (command->given == 0) {
        select_with(desk, POINT_PARKED, &parked);
    }
    for (struct walk at = {0}; selection_next(&command->points, &at);) {
        if (point_has(at.point, POINT_PARKED)) {
            selection_append(&parked, (struct span){at.group, at.index, 1});
        }
    }

    if (mixer_confirm(request, &parked)) {
        if (command->given == 0) {
            resume_forget_parks(desk->resume);
        }
        if (parked.span_count == 0) {
            request_remark(request, "nothing was parked");
        }
        request_name_points(request, &parked);
        lift_parks(desk, request, &parked);
    }
    selection_free(&parked);
}
