#include "engine/commands/overlays.h"

#include "base/memory.h"
#include "base/number.h"
#include "engine/commands/handlers.h"
#include "engine/commands/scenes.h"
#include "engine/output/channels.h"
#include "engine/output/effects.h"
#include "engine/output/mixer.h"
#include "engine/output/wanted.h"
#include "engine/output/write.h"
#include "engine/show/show_store.h"
#include "engine/show/submasters.h"
#include "model/json.h"

#include <string.h>

#define USUAL_PERIOD_SECONDS 2.0

enum {
    MAX_EFFECTS = 100 /* that are started by hand or by rules */
};

/* Refuses the request unless all are levels, and none has any of these flags. */
static bool require_plain_levels(struct request *request, const struct selection *points,
                                 enum point_flag flags)
{
    for (struct walk at = {0}; selection_next(points, &at);) {
        const char *obstacle = !group_is_level_output(at.group) ? "is not a level that can be set"
                               : !point_has(at.point, flags)    ? NULL
                               : point_has(at.point, POINT_INTERLOCKED)
                                   ? "is interlocked"
                                   : "needs confirmation for each change";

        if (obstacle != NULL) {
            request_refuse(request, ERROR_WRONG, "%s %s; leave it out",
                           address_of(at.group, at.index).text, obstacle);
            return false;
        }
    }
    return true;
}

/* --- Submasters --- */

/* NULL, with the request refused, when there is no show to use or no such submaster. */
static struct scene *require_submaster(const struct show *show, struct request *request,
                                       const char *name)
{
    struct scene *submaster = show != NULL ? show_find_submaster(show, name) : NULL;

    if (show != NULL && submaster == NULL) {
        request_refuse(request, ERROR_WRONG,
                       "there is no submaster \"%s\"; \"sub list\" shows them", name);
    }
    return submaster;
}

static void select_if_free(struct span point, struct selection *points)
{
    if (!point_has(&point.group->points[point.first], POINT_LOCKED | POINT_INTERLOCKED)) {
        selection_add(points, point);
    }
}

/* A fixture that is lit comes whole, with its colour and position. */
static void select_lit(const struct engine *engine, struct selection *points)
{
    struct selection levels = {0};

    records_select_groups(engine, group_is_level_output, &levels);
    channels_remove_addresses(engine, &levels);
    for (struct walk at = {0}; selection_next(&levels, &at);) {
        if (!point_has(at.point, POINT_INTENSITY) || wanted_level(at.group, at.index) == 0) {
            continue;
        }
        if (!point_has(at.point, POINT_ATTRIBUTE)) {
            select_if_free((struct span){at.group, at.index, 1}, points);
            continue;
        }

        const struct channel *channel = channels_part(engine, at.group, at.index)->channel;

        for (size_t i = 0; i < channel->plan.mode->part_count; i++) {
            select_if_free(channel->parts[i].point, points);
        }
    }
    selection_free(&levels);
}

static void store_submaster(struct request *request, const struct command *command,
                            struct show *show, const struct selection *points)
{
    struct strings effects = {0};
    size_t count = 0;
    struct stored_values *values =
        stored_capture(show_pool(show), NULL, request->engine, points, &count);

    effects_capture(request->engine, &command->points, NULL, &effects);
    if (count == 0 && effects.count == 0) {
        request_refuse(request, ERROR_FAILED,
                       "there is nothing to store; bring some lamps up first");
        stored_release(values);
        return;
    }
    if (count < selection_count(points) && effects.count == 0) {
        request_remark(request, "stored %zu points; %zu have no known value", count,
                       selection_count(points) - count);
    }

    struct scene *submaster = show_put_submaster(show, command->name);

    stored_release(submaster->values);
    strings_free(&submaster->effects);
    submaster->values = values;
    submaster->effects = effects;
    show_store_save(request);
}

void verb_sub_save(struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(request);
    struct selection lit = {0};

    if (show == NULL || !require_plain_levels(request, &command->points, POINT_INTERLOCKED) ||
        (show_find_submaster(show, command->name) != NULL &&
         !request_confirm(request, "This replaces the submaster \"%s\". Go ahead?",
                          command->name))) {
        return;
    }

    if (command->points.span_count == 0) {
        select_lit(request->engine, &lit);
    }
    store_submaster(request, command, show,
                    command->points.span_count > 0 ? &command->points : &lit);
    selection_free(&lit);
}

void verb_sub_set(struct request *request, const struct command *command)
{
    if (require_submaster(show_of(request->engine), request, command->name) == NULL) {
        return;
    }
    if (request->only_switches_off && command->number > 0) {
        request_refuse(request, ERROR_FAILED, "it is too late to raise %s", command->name);
        return;
    }
    submasters_move(request, command->name, (uint8_t)command->number,
                    handler_seconds(command, OPTION_FADE, 0));
}

void verb_sub_delete(struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(request);
    struct scene *submaster = require_submaster(show, request, command->name);

    if (submaster != NULL &&
        (submasters_level(request->engine, command->name) == 0 ||
         request_confirm(request, "The submaster \"%s\" is up, and will go out. Go ahead?",
                         command->name))) {
        show_remove_submaster(show, submaster);
        show_store_save(request);
    }
}

void verb_sub_show(struct request *request, const struct command *command)
{
    const struct scene *submaster =
        require_submaster(show_of(request->engine), request, command->name);

    if (submaster != NULL) {
        scenes_list_values(request, submaster->values);
        overlays_list_effects(request, &submaster->effects);
    }
}

void verb_sub_list(struct request *request, const struct command *command)
{
    static const bop_group level_shape = {.kind = BOP_KIND_LEVEL};
    const struct show *show = show_of(request->engine);

    (void)command;
    for (size_t i = 0; i < show->submaster_count; i++) {
        const struct scene *submaster = &show->submasters[i];
        const uint8_t level = submasters_level(request->engine, submaster->name);
        const struct value_text level_text = value_describe(&level_shape, NULL, level);
        const size_t count = submaster->values->point_count;
        char *size = text_format("%zu point%s%s", count, count == 1 ? "" : "s",
                                 submaster->effects.count > 0 ? ", with effects" : "");
        const char *const cells[] = {submaster->name, level_text.text, size};

        request_row(request,
                    json_pack("{s:s, s:i, s:I, s:I}", "submaster", submaster->name, "level", level,
                              "point_count", (json_int_t)count, "effect_count",
                              (json_int_t)submaster->effects.count),
                    cells, ARRAY_COUNT(cells));
        free(size);
    }
}

/* --- Effects --- */

static void list_effect(struct request *request, const struct effect_plan *plan, const char *list)
{
    const struct choice pattern = choices_at(PATTERN_NAMES, plan->pattern);
    char *words = text_format("%s: %s every %s s", plan->name, pattern.text,
                              number_format(plan->period).text);
    const char *const cells[] = {plan->address, words, list};

    request_row(request,
                json_pack("{s:s, s:s, s:o, s:s, s:s*}", "effect", plan->name, "pattern",
                          pattern.text, "period", json_quantity(plan->period), "points",
                          plan->address, "list", list),
                cells, ARRAY_COUNT(cells));
    free(words);
}

void overlays_list_effects(struct request *request, const struct strings *definitions)
{
    for (size_t i = 0; i < definitions->count; i++) {
        struct effect_plan plan;

        if (effect_parse(definitions->items[i], &plan, NULL)) {
            list_effect(request, &plan, NULL);
        }
    }
}

static bool may_start(struct request *request, const struct command *command)
{
    if (strchr(command->name, ' ') != NULL) {
        request_refuse(request, ERROR_WRONG, "an effect's name is one word");
    } else if (request->only_switches_off) {
        request_refuse(request, ERROR_FAILED, "it is too late to start %s", command->name);
    } else if (command->number == PATTERN_RAINBOW &&
               !rainbow_can_run(request->engine->site, &command->points)) {
        request_refuse(request, ERROR_WRONG,
                       "a rainbow needs channels that mix colours, as in chan.intensity.1-8");
    } else if (request->engine->effects.count >= MAX_EFFECTS) {
        request_refuse(request, ERROR_FAILED, "%d effects are running; stop one first",
                       MAX_EFFECTS);
    } else {
        return require_plain_levels(request, &command->points, POINT_INTERLOCKED | POINT_ASKS);
    }
    return false;
}

void verb_effect_start(struct request *request, const struct command *command)
{
    char *address = address_of_selection(&command->points);
    char *definition = text_format(
        "%s %s %s %s", command->name, choices_at(PATTERN_NAMES, (uint32_t)command->number).text,
        number_format(handler_seconds(command, OPTION_PERIOD, USUAL_PERIOD_SECONDS)).text, address);
    struct assignments full = {0};
    struct effect_plan plan;
    struct error error;

    assignments_add_all(&full, &command->points, VALUE_FULL);
    if (may_start(request, command) && guard_write(request, &full, 0)) {
        if (effect_parse(definition, &plan, &error)) {
            effects_start(request, definition, NULL, handler_seconds(command, OPTION_FADE, 0));
        } else {
            request_fail(request, &error);
        }
    }
    assignments_free(&full);
    free(definition);
    free(address);
}

void verb_effect_stop(struct request *request, const struct command *command)
{
    struct effect *effect = effects_find(request->engine, command->name);

    if (effect == NULL) {
        request_refuse(request, ERROR_FAILED,
                       "no effect \"%s\" is running; one on a submaster goes out with that",
                       command->name);
    } else {
        overlay_move(&effect->overlay, request, 0, handler_seconds(command, OPTION_FADE, 0));
    }
}

void verb_effect_list(struct request *request, const struct command *command)
{
    (void)command;
    for (const struct effect *effect = list_first(&request->engine->effects); effect != NULL;
         effect = list_next(&effect->in_engine)) {
        if (effect->overlay.target > 0) {
            list_effect(request, &effect->plan, effect->list);
        }
    }
}
