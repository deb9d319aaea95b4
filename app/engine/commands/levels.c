/* The verbs that act on levels as they stand: ramps, masters, parks and looks. */
#include "engine/commands/handlers.h"
#include "engine/devices/records.h"
#include "engine/output/looks.h"
#include "engine/output/mix.h"
#include "engine/output/render.h"
#include "engine/output/saved_levels.h"
#include "engine/output/skipped.h"
#include "engine/output/wanted.h"
#include "engine/output/write.h"
#include "model/json.h"

#define USUAL_RAMP_SECONDS 5.0

static const bop_group level_shape = {.kind = BOP_KIND_LEVEL};

static bool require_levels(struct request *request, const struct selection *points)
{
    for (size_t i = 0; i < points->span_count; i++) {
        const struct group *group = points->spans[i].group;

        if (!group_is_level_output(group)) {
            request_refuse(request, ERROR_WRONG, "%s.%s is not a level that can be set",
                           group->device->name, group->shape.name);
            return false;
        }
    }
    return true;
}

/* --- Ramps --- */

/* As a wall dimmer does: up from nothing, down from full, and otherwise the other way. */
static bool turns_up(struct span point)
{
    const uint8_t level = mix_round(wanted_level(point.group, point.first));

    return level == 0 ||
           (level < VALUE_FULL && !mixer_settings_of(point.group, point.first)->ramped_up);
}

/* Other fades go on: the release that stops a ramp also follows a tap that has started a fade. */
static void plan_stop(const struct selection *points, struct assignments *assignments)
{
    for (struct walk at = {0}; selection_next(points, &at);) {
        if (fader_is_ramping(at.group, at.index)) {
            assignments_add(assignments, (struct span){at.group, at.index, 1},
                            mix_round(wanted_level(at.group, at.index)));
        }
    }
}

void verb_ramp(struct request *request, const struct command *command)
{
    const enum direction direction = (enum direction)command->number;
    const struct span leader = command->points.spans[0];
    struct assignments values = {0};

    if (!require_levels(request, &command->points)) {
        return;
    }

    const bool stops = direction == DIRECTION_STOP;
    const bool up = direction == DIRECTION_UP || (direction == DIRECTION_TURN && turns_up(leader));
    const double seconds = stops ? 0 : handler_seconds(command, OPTION_FADE, USUAL_RAMP_SECONDS);
    const struct write write = {.values = &values, .fade = {seconds, seconds, .is_ramp = true}};

    if (stops) {
        plan_stop(&command->points, &values);
    } else {
        assignments_add_all(&values, &command->points, up ? VALUE_FULL : 0);
    }
    if (output_write(request, &write) && !stops) {
        mixer_settings_of(leader.group, leader.first)->ramped_up = up;
    }
    assignments_free(&values);
}

/* --- Masters --- */

/* Adds the levels that have any of these flags. */
static void select_with(const struct engine *engine, unsigned flags, struct selection *points)
{
    struct selection levels = {0};

    records_select_groups(engine, group_is_level_output, &levels);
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

void verb_master(struct request *request, const struct command *command)
{
    struct selection intensities = {0};

    if (command->given == 0) {
        show_master(request->engine->mixer, request);
        return;
    }

    select_with(request->engine, POINT_INTENSITY, &intensities);
    if (guard_confirm(request, &intensities)) {
        audit_change(request, json_integer(request->engine->mixer->master),
                     json_quantity(command->number));
        fader_move_master(request, (uint8_t)command->number,
                          handler_seconds(command, OPTION_FADE, 0));
    }
    selection_free(&intensities);
}

void verb_blackout(struct request *request, const struct command *command)
{
    struct mixer *mixer = request->engine->mixer;
    const bool on = command->number < 0 ? !mixer->blackout : command->number > 0;
    struct selection intensities = {0};

    /* A reload may have taken a level that is blacked out from among the intensities. */
    select_with(request->engine, POINT_INTENSITY | POINT_SHAPED, &intensities);
    if (guard_confirm(request, &intensities)) {
        audit_change(request, json_boolean(mixer->blackout), json_boolean(on));
        mixer->blackout = on;
        mixer_flush(request, &intensities, FLUSH_LAYERS);
    }
    selection_free(&intensities);
}

/* --- Parks --- */

/* Clients see an attribute rounded. */
static double finely(const struct engine *engine, const struct walk *at, double shown)
{
    if (!point_has(at->point, POINT_ATTRIBUTE)) {
        return shown;
    }

    const uint16_t level = channels_part(engine, at->group, at->index)->level;

    return mix_round(level) == shown ? mix_fine_value(level) : shown;
}

/* Each point at the given level, or else at what is going out. */
static bool plan_parks(struct request *request, const struct command *command,
                       struct assignments *parks)
{
    for (struct walk at = {0}; selection_next(&command->points, &at);) {
        const bool is_silent = group_has(at.group, BOP_GROUP_WRITE_ONLY);
        const bool commanded = point_has(at.point, POINT_COMMANDED);
        const double present =
            finely(request->engine, &at, commanded ? at.point->target : at.point->value);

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
    for (uint32_t index = park->span.first; index < span_end(park->span); index++) {
        point_set_flag(&park->span.group->points[index], POINT_PARKED, true);
        mixer_settings_of(park->span.group, index)->park = mix_of_value(park->value);
    }
}

void verb_park(struct request *request, const struct command *command)
{
    struct assignments parks = {0};

    if (require_levels(request, &command->points) && plan_parks(request, command, &parks) &&
        guard_write(request, &parks, 0)) {
        for (size_t i = 0; i < parks.count; i++) {
            pin(&parks.items[i]);
        }
        output_describe(request, &parks);
        mixer_flush(request, &command->points, FLUSH_LAYERS);
    }
    assignments_free(&parks);
}

/* A point that the guards keep as it is stays parked, so that the command can be given again. */
static void lift_parks(struct request *request, const struct selection *parked)
{
    struct assignments wanted = {0};
    struct assignments allowed = {0};
    struct selection lifted = {0};
    struct skipped skipped = {0};

    for (struct walk at = {0}; selection_next(parked, &at);) {
        assignments_add(&wanted, (struct span){at.group, at.index, 1}, at.point->behind);
    }
    skipped_sift(&skipped, request->engine, WAIVE_CONFIRMATION, &wanted, &allowed);

    assignments_select(&allowed, &lifted);
    for (struct walk at = {0}; selection_next(&lifted, &at);) {
        point_set_flag(at.point, POINT_PARKED, false);
    }
    mixer_flush(request, &lifted, FLUSH_LAYERS);
    skipped_tell(&skipped, request);

    selection_free(&lifted);
    assignments_free(&allowed);
    assignments_free(&wanted);
}

void verb_unpark(struct request *request, const struct command *command)
{
    struct selection parked = {0};

    if (command->given == 0) {
        select_with(request->engine, POINT_PARKED, &parked);
    }
    for (struct walk at = {0}; selection_next(&command->points, &at);) {
        if (point_has(at.point, POINT_PARKED)) {
            selection_append(&parked, (struct span){at.group, at.index, 1});
        }
    }

    if (guard_confirm(request, &parked)) {
        if (command->given == 0) {
            saved_levels_forget_parks(request->engine);
        }
        if (parked.span_count == 0) {
            request_remark(request, "nothing was parked");
        }
        request_name_points(request, &parked);
        lift_parks(request, &parked);
    }
    selection_free(&parked);
}

/* --- Released streams --- */

void verb_resume(struct request *request, const struct command *command)
{
    struct assignments values = {0};

    render_prepare_resume(request->engine);
    for (struct walk at = {0}; selection_next(&command->points, &at);) {
        if (mixer_is_released(at.group, at.index)) {
            assignments_add(&values, (struct span){at.group, at.index, 1},
                            mixer_settings_of(at.group, at.index)->released);
        }
    }

    if (values.count == 0) {
        request_refuse(request, ERROR_FAILED, "none of those levels has been released");
    } else {
        output_write(request,
                     &(struct write){.values = &values, .is_partial = true, .is_repeat = true});
    }
    assignments_free(&values);
}

/* --- Looks --- */

void verb_highlight(struct request *request, const struct command *command)
{
    looks_start(request, &command->points, LOOK_HIGHLIGHT, VALUE_FULL);
}

void verb_channel_check(struct request *request, const struct command *command)
{
    looks_start(request, &command->points, LOOK_CHECK,
                (uint8_t)(command->given == 2 ? command->number : VALUE_FULL));
}

void verb_remainder_dim(struct request *request, const struct command *command)
{
    looks_start(request, &command->points, LOOK_REMAINDER, 0);
}

void verb_release(struct request *request, const struct command *command)
{
    (void)command;
    looks_release(request);
}
