#include "engine/commands/scenes.h"

#include "base/memory.h"
#include "base/suggest.h"
#include "engine/show/recall.h"
#include "engine/show/show_store.h"
#include "model/json.h"

static bool check_name(const struct show *show, const char *name, struct error *error)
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

bool scenes_check_line(const struct show *show, const char *line, struct error *error)
{
    struct command command;
    const bool recalls =
        command_parse(NULL, line, NULL, &command, NULL) && command.verb == VERB_SCENE_RECALL;
    const bool is_sound = !recalls || check_name(show, command.name, error);

    command_free(&command);
    return is_sound;
}

/* NULL, with the request refused, when there is no show to use or no such scene. */
static struct scene *require_scene(const struct show *show, struct request *request,
                                   const char *name)
{
    struct error error;

    if (show == NULL) {
        return NULL;
    }
    if (!check_name(show, name, &error)) {
        request_fail(request, &error);
        return NULL;
    }
    return show_find_scene(show, name);
}

void scenes_save(struct desk *desk, struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(desk->show_store, request);
    struct stored_values values = {0};

    if (show == NULL ||
        (show_find_scene(show, command->name) != NULL &&
         !request_confirm(request, "This replaces the scene \"%s\". Go ahead?", command->name))) {
        return;
    }
    if (!recall_capture(desk, request, &command->points, 0, &values)) {
        stored_free(&values);
        return;
    }

    struct scene *scene = show_put_scene(show, command->name);

    stored_free(&scene->values);
    scene->values = values;
    show_store_save(desk->show_store, request);
}

void scenes_update(struct desk *desk, struct request *request, const struct command *command)
{
    struct scene *scene =
        require_scene(show_store_edit(desk->show_store, request), request, command->name);
    struct selection own = {0};

    if (scene == NULL) {
        return;
    }

    stored_select(&scene->values, desk->engine->site, &own);

    const struct selection *points = command->given > 1 ? &command->points : &own;

    if (points->span_count == 0) {
        request_refuse(request, ERROR_FAILED, "the site has none of this scene's points now");
    } else if (recall_capture(desk, request, points, 0, &scene->values)) {
        show_store_save(desk->show_store, request);
    }
    selection_free(&own);
}

void scenes_recall(struct desk *desk, struct request *request, const struct command *command)
{
    const struct scene *scene =
        require_scene(show_store_show(desk->show_store), request, command->name);
    const double seconds = desk_fade_time(command, 0);
    struct value_map plan = {0};
    struct stored_values unfit = {0};

    if (scene != NULL) {
        stored_to_plan(&scene->values, desk->engine->site, &plan, &unfit);
        recall_apply(desk, request, &plan, &unfit,
                     (struct fade_times){.up = seconds, .down = seconds});
    }

    stored_free(&unfit);
    value_map_free(&plan);
}

void scenes_rename(struct desk *desk, struct request *request, const struct command *command)
{
    const struct show *show = show_store_edit(desk->show_store, request);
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
    show_store_save(desk->show_store, request);
}

void scenes_delete(struct desk *desk, struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(desk->show_store, request);
    struct scene *scene = require_scene(show, request, command->name);

    if (scene != NULL) {
        show_remove_scene(show, scene);
        show_store_save(desk->show_store, request);
    }
}

void scenes_show(struct desk *desk, struct request *request, const struct command *command)
{
    const struct scene *scene =
        require_scene(show_store_show(desk->show_store), request, command->name);

    for (size_t i = 0; scene != NULL && i < scene->values.count; i++) {
        const struct stored_value *entry = &scene->values.items[i];
        const char *const cells[] = {entry->address, entry->value};

        request_row(request,
                    json_pack("{s:s, s:s}", "points", entry->address, "value", entry->value), cells,
                    ARRAY_COUNT(cells));
    }
}

void scenes_list(struct desk *desk, struct request *request, const struct command *command)
{
    const struct show *show = show_store_show(desk->show_store);

    (void)command;
    for (size_t i = 0; i < show->scene_count; i++) {
        const struct scene *scene = &show->scenes[i];
        const size_t count = stored_count_points(&scene->values);
        char *size = text_format("%zu point%s", count, count == 1 ? "" : "s");
        const char *const cells[] = {scene->name, size};

        request_row(request,
                    json_pack("{s:s, s:I}", "scene", scene->name, "point_count", (json_int_t)count),
                    cells, ARRAY_COUNT(cells));
        free(size);
    }
}
