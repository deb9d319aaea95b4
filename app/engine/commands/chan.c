/* `chan`, and the verbs of palettes. */
#include "language/chan.h"
#include "base/memory.h"
#include "base/number.h"
#include "engine/commands/handlers.h"
#include "engine/core/desk_file.h"
#include "engine/output/mix.h"
#include "engine/output/wanted.h"
#include "engine/output/write.h"
#include "engine/show/channel_settings.h"
#include "engine/show/palettes.h"
#include "engine/show/show_store.h"
#include "model/json.h"

#include <math.h>

/* In the order of enum attribute_family. */
#define FAMILY_NAMES "intensity|colour|position|beam"

static json_t *choices_to_json(const struct profile_part *part)
{
    json_t *names = part->choice_count > 0 ? json_array() : NULL;

    for (size_t i = 0; i < part->choice_count; i++) {
        json_array_append_new(names, json_text(part->choices[i].name));
    }
    return names;
}

static void list_part(struct request *request, const struct channel_part *part)
{
    const struct profile_part *profile = part->profile;
    const struct span point = part->point;
    const struct point *state = &point.group->points[point.first];
    const uint16_t level = wanted_level(point.group, point.first);
    const double percent = round(level * 10000.0 / MIX_FULL) / 100;
    const double physical =
        round((profile->least + (profile->most - profile->least) * level / MIX_FULL) * 10) / 10;
    const bool is_kelvin = profile->attribute == ATTRIBUTE_KELVIN;
    const struct profile_choice *choice = channel_settings_choice(profile, level);
    const char *palette = palettes_source_of(point, state->wanted);
    const struct address_text address = address_of(point.group, point.first);
    json_t *data = json_pack("{s:i, s:s, s:s, s:s}", "channel", (int)part->channel->plan.number,
                             "attribute", point.group->shape.name, "point", address.text, "state",
                             point_state_name(point_state(state)));
    struct buffer value = {0};

    buffer_print(&value, "%s%%", number_format(percent).text);
    json_put(data, "percent", json_quantity(percent));
    if (profile->least != profile->most) {
        buffer_print(&value, " (%s%s)", number_format(physical).text, is_kelvin ? "K" : "°");
        json_put(data, is_kelvin ? "kelvin" : "degrees", json_quantity(physical));
    }
    if (choice != NULL) {
        buffer_print(&value, " (%s)", choice->name);
        json_put(data, "choice", json_text(choice->name));
    }
    if (palette != NULL) {
        buffer_print(&value, ", " PALETTE_PREFIX "%s", palette);
        json_put(data, "palette", json_text(palette));
    }
    json_put(data, "name", profile->name != NULL ? json_text(profile->name) : NULL);
    json_put(data, "choices", choices_to_json(profile));

    const char *const cells[] = {address.text, value.data, point_state_name(point_state(state)),
                                 profile->name};

    request_row(request, data, cells, ARRAY_COUNT(cells));
    buffer_free(&value);
}

static void list_channels(struct request *request, const struct selection *intensities)
{
    for (struct walk at = {0}; selection_next(intensities, &at);) {
        const struct channel *channel = channels_part(request->engine, at.group, at.index)->channel;

        for (size_t i = 0; i < channel->plan.mode->part_count; i++) {
            list_part(request, &channel->parts[i]);
        }
    }
}

void verb_chan(struct request *request, const struct command *command)
{
    const double seconds = command->seconds[OPTION_FADE];
    struct value_map map = {0};
    struct assignments values = {0};
    struct error error;

    request->selected = address_of_selection(&command->points);
    if (request->session != NULL) {
        text_replace(&request->session->selected, request->selected);
    }
    for (size_t i = 0; i < command->assignments.count; i++) {
        value_map_put(&map, command->assignments.items[i].span,
                      command->assignments.items[i].value);
    }

    if (command_right(command) == RIGHT_VIEW) {
        list_channels(request, &command->points);
    } else if (channel_settings_resolve(request->engine, &command->points, &command->arguments,
                                        &map, &error)) {
        value_map_to_assignments(&map, &values);
        output_write(request,
                     &(struct write){.values = &values, .fade = {.up = seconds, .down = seconds}});
    } else {
        request_fail(request, &error);
    }
    assignments_free(&values);
    value_map_free(&map);
}

/* --- Palettes --- */

static bool select_family(const struct request *request, const struct strings *words,
                          struct selection *points, struct error *error)
{
    const int family = text_equal_ignoring_case(words->items[0], "color")
                           ? FAMILY_COLOUR
                           : choices_find(FAMILY_NAMES, words->items[0]);
    const struct engine *engine = request->engine;
    struct command channels = {0};

    if (family <= FAMILY_INTENSITY) {
        return error_set(error, ERROR_WRONG, "a palette holds colour, position or beam, not \"%s\"",
                         words->items[0]);
    }

    const bool is_read =
        chan_parse(engine->site, &(struct strings){words->items + 1, words->count - 1},
                   request->session != NULL ? request->session->selected : NULL, &channels,
                   error) &&
        (channels.assignments.count + channels.arguments.count == 0 ||
         error_set(error, ERROR_WRONG, "name only the channels; set them first with chan"));

    for (struct walk at = {0}; is_read && selection_next(&channels.points, &at);) {
        const struct channel *channel = channels_part(engine, at.group, at.index)->channel;

        for (size_t i = 0; i < channel->plan.mode->part_count; i++) {
            if ((int)attribute_info(channel->parts[i].profile->attribute)->family == family) {
                selection_append(points, channel->parts[i].point);
            }
        }
    }
    command_free(&channels);
    return is_read &&
           (points->span_count > 0 ||
            error_set(error, ERROR_WRONG, "none of those channels has a %s", words->items[0]));
}

/* So that a cue which is saved next follows the palette too. */
static void refer_to_palette(struct engine *engine, const struct selection *points,
                             const char *name)
{
    for (struct walk at = {0}; selection_next(points, &at);) {
        double value = 0;

        if (palettes_look_up(at.group, at.index, name, &value)) {
            at.point->wanted = value;
        }
    }
    desk_file_save(engine, NULL);
}

void verb_palette_save(struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(request);
    struct selection points = {0};
    struct error error;

    if (show != NULL && !select_family(request, &command->arguments, &points, &error)) {
        request_fail(request, &error);
    } else if (show != NULL) {
        const struct palette *before = patch_find_palette(&show->patch, command->name);
        struct assignments values = {0};

        for (struct walk at = {0}; selection_next(&points, &at);) {
            assignments_add(&values, (struct span){at.group, at.index, 1},
                            value_round_fine(at.point->wanted));
        }
        patch_put_palette(&show->patch, command->name,
                          stored_merge(show_pool(show), before != NULL ? before->values : NULL,
                                       request->engine->site, &values));
        assignments_free(&values);
        show_store_save(request);
        refer_to_palette(request->engine, &points, command->name);
    }
    selection_free(&points);
}

/* Whatever holds stored values is written to the file, so that is where to look. */
static bool is_in_use(const struct show *show, const char *name)
{
    struct buffer file = {0};
    char *reference = text_format("= " PALETTE_PREFIX "%s\n", name);

    show_render(&file, show);

    const bool is_used = text_contains(buffer_text(&file), reference);

    free(reference);
    buffer_free(&file);
    return is_used;
}

void verb_palette_delete(struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(request);
    struct palette *palette = show != NULL ? patch_find_palette(&show->patch, command->name) : NULL;

    if (show != NULL && palette == NULL) {
        request_refuse(request, ERROR_WRONG,
                       "there is no palette \"%s\"; \"palette list\" shows them", command->name);
    } else if (palette != NULL && is_in_use(show, palette->name)) {
        request_refuse(request, ERROR_FAILED,
                       "scenes or cues still refer to palette %s; update those first",
                       palette->name);
    } else if (palette != NULL) {
        patch_remove_palette(&show->patch, palette);
        show_store_save(request);
    }
}

static void list_palette(struct request *request, const struct palette *palette)
{
    struct selection points = {0};
    struct selection channels = {0};
    struct choice family = {""};

    stored_select(palette->values, request->engine->site, &points);
    for (struct walk at = {0}; selection_next(&points, &at);) {
        if (point_has(at.point, POINT_ATTRIBUTE)) {
            family = choices_at(FAMILY_NAMES, attribute_info(at.group->shape.id)->family);
            selection_add(
                &channels,
                channels_part(request->engine, at.group, at.index)->channel->parts->point);
        }
    }

    const size_t count = selection_count(&channels);
    char *size = text_format("%zu channel%s", count, count == 1 ? "" : "s");
    const char *const cells[] = {palette->name, family.text, size};

    request_row(request,
                json_pack("{s:s, s:s, s:I}", "palette", palette->name, "kind", family.text,
                          "channel_count", (json_int_t)count),
                cells, ARRAY_COUNT(cells));
    free(size);
    selection_free(&channels);
    selection_free(&points);
}

void verb_palette_list(struct request *request, const struct command *command)
{
    const struct patch *patch = &show_of(request->engine)->patch;

    (void)command;
    for (size_t i = 0; i < patch->palette_count; i++) {
        list_palette(request, &patch->palettes[i]);
    }
}
