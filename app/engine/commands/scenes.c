#include "engine/commands/scenes.h"

#include "base/memory.h"
#include "base/suggest.h"
#include "engine/commands/handlers.h"
#include "engine/output/channel_decode.h"
#include "engine/output/merges.h"
#include "engine/show/recall.h"
#include "engine/show/show_store.h"
#include "language/binding.h"

bool scenes_check_name(const struct show *show, const char *name, struct error *error)
{
    struct suggestion suggestion = {.typed = name};

    if (show_find_scene(show, name) != NULL) {
        return true;
    }

    for (size_t i = 0; i < show->scene_count; i++) {
        suggest_consider(&suggestion, show->scenes[i].name);
    }

    error_write(error, ERROR_WRONG, "there is no scene \"%s\"", name);
    if (!suggest_tell(&suggestion, error)) {
        error_append(error, "; \"scene list\" shows them");
    }
    return false;
}

static bool check_line(const struct show *show, const char *line, struct error *error)
{
    struct command command;
    const bool recalls =
        command_parse(NULL, line, NULL, &command, NULL) && command.verb == VERB_SCENE_RECALL;
    const bool is_sound = !recalls || scenes_check_name(show, command.name, error);

    command_free(&command);
    return is_sound;
}

void scenes_warn_of_missing(const struct show *show, const struct site_file *file,
                            struct strings *warnings)
{
    for (size_t r = 0; r < file->rule_count; r++) {
        for (size_t i = 0; i < file->rules[r].commands.count; i++) {
            const struct site_text *line = &file->rules[r].commands.items[i];
            struct error error;

            if (!check_line(show, line->text, &error)) {
                site_file_blame(file, line->line, &error);
                strings_add(warnings, error.message);
            }
        }
    }

    for (size_t i = 0; i < file->buttons.bindings.count; i++) {
        const struct label_entry *line = &file->buttons.bindings.items[i];
        struct binding binding;
        struct error error;

        if (binding_parse(line->label, &binding, NULL) && binding.kind == BINDING_SCENE &&
            !scenes_check_name(show, binding.subject, &error)) {
            site_file_blame(file, line->line, &error);
            strings_add(warnings, error.message);
        }
        binding_free(&binding);
    }
}

/* NULL, with the request refused, when there is no show to use or no such scene. */
static struct scene *require_scene(const struct show *show, struct request *request,
                                   const char *name)
{
    struct error error;

    if (show == NULL) {
        return NULL;
    }
    if (!scenes_check_name(show, name, &error)) {
        request_fail(request, &error);
        return NULL;
    }
    return show_find_scene(show, name);
}

/* Does nothing for NULL values. */
static void store(struct request *request, struct show *show, const char *name,
                  struct stored_values *values)
{
    if (values != NULL) {
        struct scene *scene = show_put_scene(show, name);

        stored_release(scene->values);
        scene->values = values;
        show_store_save(request);
    }
}

/* NULL, with the request refused, when no desk is heard. */
static struct stored_values *capture_input(struct request *request, struct show *show,
                                           const struct selection *named)
{
    struct assignments heard = {0};
    struct assignments values = {0};
    struct stored_values *stored = NULL;

    merges_capture(request->engine, named, &heard);
    channel_decode_values(request->engine, &heard, &values);
    assignments_free(&heard);
    if (values.count > 0) {
        stored = stored_merge(show_pool(show), NULL, request->engine->site, &values);
    } else {
        request_refuse(request, ERROR_FAILED, "no [merge] hears another desk%s now",
                       named->span_count > 0 ? " for those points" : "");
    }
    assignments_free(&values);
    return stored;
}

void verb_scene_save(struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(request);

    if (show != NULL &&
        (show_find_scene(show, command->name) == NULL ||
         request_confirm(request, "This replaces the scene \"%s\". Go ahead?", command->name))) {
        store(request, show, command->name,
              command_has(command, OPTION_FROM_INPUT)
                  ? capture_input(request, show, &command->points)
                  : recall_capture(request, show, NULL, &command->points, 0));
    }
}

void verb_scene_update(struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(request);
    const struct scene *scene = require_scene(show, request, command->name);

    if (scene != NULL) {
        store(request, show, command->name,
              recall_update(request, show, scene->values, &command->points));
    }
}

void verb_scene_recall(struct request *request, const struct command *command)
{
    const struct scene *scene = require_scene(show_of(request->engine), request, command->name);
    const double seconds = handler_seconds(command, OPTION_FADE, 0);
    struct value_map map = {0};
    struct stored_unfit unfit = {0};

    if (scene != NULL) {
        stored_to_map(scene->values, request->engine->site, &map, &unfit);
        recall_apply(request, &map, &unfit, (struct fade_times){.up = seconds, .down = seconds});
    }

    strings_free(&unfit.absent);
    value_map_free(&map);
}

void verb_scene_rename(struct request *request, const struct command *command)
{
    const struct show *show = show_store_edit(request);
    struct scene *scene = require_scene(show, request, command->name);

    if (scene == NULL) {
        return;
    }

    const struct scene *namesake = show_find_scene(show, command->text);

    if (namesake != NULL && namesake != scene) {
        request_refuse(request, ERROR_WRONG, "there is a scene \"%s\" already; delete it first",
                       namesake->name);
        return;
    }

    text_replace(&scene->name, command->text);
    show_store_save(request);
}

void verb_scene_delete(struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(request);
    struct scene *scene = require_scene(show, request, command->name);

    if (scene != NULL) {
        show_remove_scene(show, scene);
        show_store_save(request);
    }
}

void scenes_list_values(struct request *request, const struct stored_values *values)
{
    for (size_t i = 0; i < values->count; i++) {
        const struct stored_value *entry = &values->items[i];
        const char *const cells[] = {entry->address->text, entry->value->text};

        request_row(
            request,
            json_pack("{s:s, s:s}", "points", entry->address->text, "value", entry->value->text),
            cells, ARRAY_COUNT(cells));
    }
}

void verb_scene_show(struct request *request, const struct command *command)
{
    const struct scene *scene = require_scene(show_of(request->engine), request, command->name);

    if (scene != NULL) {
        scenes_list_values(request, scene->values);
    }
}

void verb_scene_list(struct request *request, const struct command *command)
{
    const struct show *show = show_of(request->engine);

    (void)command;
    for (size_t i = 0; i < show->scene_count; i++) {
        const struct scene *scene = &show->scenes[i];
        const size_t count = scene->values->point_count;
        char *size = text_format("%zu point%s", count, count == 1 ? "" : "s");
        const char *const cells[] = {scene->name, size};

        request_row(request,
                    json_pack("{s:s, s:I}", "scene", scene->name, "point_count", (json_int_t)count),
                    cells, ARRAY_COUNT(cells));
        free(size);
    }
}
