/* The verbs that write, list and run cues. */
#include "api/state.h"
#include "base/memory.h"
#include "base/number.h"
#include "engine/commands/handlers.h"
#include "engine/show/playback.h"
#include "engine/show/recall.h"
#include "engine/show/show_store.h"
#include "model/json.h"

#include <string.h>

#define USUAL_CUE_SECONDS 3.0

enum {
    MAX_LABEL = 200
};

static const char *list_name(const struct show *show, const char *typed)
{
    if (typed != NULL) {
        return typed;
    }
    return show->list_count == 1 ? show->lists[0].name : SHOW_USUAL_LIST;
}

/* NULL, with the request refused, for what is not there. A NULL name means the only list, or else
 * the usual one. */
static struct cue_list *require_list(const struct show *show, struct request *request,
                                     const char *name)
{
    struct cue_list *list = show != NULL ? show_find_list(show, list_name(show, name)) : NULL;

    if (show != NULL && show->list_count == 0) {
        request_refuse(request, ERROR_WRONG,
                       "there are no cues yet; store one with \"cue save 1\"");
    } else if (show != NULL && list == NULL) {
        request_refuse(request, ERROR_WRONG, "there is no cue list \"%s\"; \"cue list\" shows them",
                       list_name(show, name));
    }
    return list;
}

static struct cue *require_cue(const struct cue_list *list, struct request *request, double number)
{
    struct cue *cue = show_find_cue(list, number);

    if (list != NULL && cue == NULL) {
        request_refuse(request, ERROR_WRONG, "there is no cue %s/%s; \"cue list\" shows them",
                       list->name, number_format(number).text);
    }
    return cue;
}

/* A down time that was the same as the up time stays so. */
static void apply_options(struct cue_summary *facts, const struct command *command)
{
    const bool even = facts->down == facts->up;

    facts->up =
        handler_seconds(command, OPTION_UP, handler_seconds(command, OPTION_FADE, facts->up));
    facts->down =
        handler_seconds(command, OPTION_DOWN,
                        handler_seconds(command, OPTION_FADE, even ? facts->up : facts->down));
    facts->delay = handler_seconds(command, OPTION_DELAY, facts->delay);
    facts->follow = handler_seconds(command, OPTION_FOLLOW, facts->follow);
    if (command_has(command, OPTION_LABEL)) {
        text_replace(&facts->label, command->label);
    }
}

static struct show *edit(struct request *request, const struct command *command)
{
    if (strlen(text_or_empty(command->label)) > MAX_LABEL) {
        request_refuse(request, ERROR_WRONG, "a cue's label can have %d bytes at most", MAX_LABEL);
        return NULL;
    }
    return show_store_edit(request);
}

void verb_cue_save(struct request *request, const struct command *command)
{
    struct show *show = edit(request, command);

    if (show == NULL) {
        return;
    }

    const char *name = list_name(show, command->name);
    const bool exists = show_find_cue(show_find_list(show, name), command->number) != NULL;

    if (exists && !request_confirm(request, "This replaces the values of cue %s/%s. Go ahead?",
                                   name, number_format(command->number).text)) {
        return;
    }

    struct stored_values *values =
        recall_capture(request, show, NULL, &command->points, POINT_INTENSITY);

    if (values == NULL) {
        return;
    }

    struct cue *cue = show_put_cue(show, name, command->number);

    if (!exists) {
        cue->facts.up = USUAL_CUE_SECONDS;
        cue->facts.down = USUAL_CUE_SECONDS;
    }
    stored_release(cue->values);
    cue->values = values;
    cue->facts.point_count = values->point_count;
    apply_options(&cue->facts, command);
    show_store_save(request);
}

void verb_cue_update(struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(request);
    struct cue *cue =
        require_cue(require_list(show, request, command->name), request, command->number);
    struct stored_values *values =
        cue != NULL ? recall_update(request, show, cue->values, &command->points) : NULL;

    if (values != NULL) {
        stored_release(cue->values);
        cue->values = values;
        cue->facts.point_count = values->point_count;
        show_store_save(request);
    }
}

void verb_cue_edit(struct request *request, const struct command *command)
{
    const struct cue_list *list = require_list(edit(request, command), request, command->name);
    struct cue *cue = require_cue(list, request, command->number);

    if (cue != NULL) {
        apply_options(&cue->facts, command);
        show_store_save(request);
    }
}

void verb_cue_delete(struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(request);
    struct cue_list *list = require_list(show, request, command->name);
    struct cue *cue = require_cue(list, request, command->number);

    if (cue == NULL) {
        return;
    }

    /* The list goes with its last cue, and another of its name must not start in the middle. */
    if (list->count == 1) {
        playback_rewind(request->engine, list->name);
    }
    show_remove_cue(show, list, cue);
    show_store_save(request);
}

static void list_cue(struct request *request, const struct cue_list_summary *list, size_t position)
{
    const struct cue_summary *cue = &list->cues[position];
    const bool is_current = (int)position == list->current;
    char *name = text_format("%s/%s", list->name, number_format(cue->number).text);
    json_t *data = state_cue_to_json(cue);
    struct buffer times = {0};

    buffer_print(&times, "up %s, down %s", number_format(cue->up).text,
                 number_format(cue->down).text);
    if (cue->delay > 0) {
        buffer_print(&times, ", delay %s", number_format(cue->delay).text);
    }
    if (cue->follow >= 0) {
        buffer_print(&times, ", follow %s", number_format(cue->follow).text);
    }

    const char *const cells[] = {name, cue->label, buffer_text(&times),
                                 !is_current         ? NULL
                                 : list->interrupted ? "interrupted"
                                                     : "current"};

    json_put(data, "list", json_text(list->name));
    json_put(data, "current", json_boolean(is_current));
    json_put(data, "interrupted", json_mark(is_current && list->interrupted));
    request_row(request, data, cells, ARRAY_COUNT(cells));

    buffer_free(&times);
    free(name);
}

void verb_cue_list(struct request *request, const struct command *command)
{
    const struct desk_summary *summary = &request->engine->site->desk;

    if (command->name != NULL &&
        require_list(show_of(request->engine), request, command->name) == NULL) {
        return;
    }

    for (size_t i = 0; i < summary->cue_list_count; i++) {
        const struct cue_list_summary *list = &summary->cue_lists[i];
        const bool wanted =
            command->name == NULL || text_equal_ignoring_case(list->name, command->name);

        for (size_t position = 0; wanted && position < list->cue_count; position++) {
            list_cue(request, list, position);
        }
    }
}

/* --- Playback --- */

static const struct cue_list *list_of(struct request *request, const struct command *command)
{
    return require_list(show_of(request->engine), request, command->name);
}

void verb_go(struct request *request, const struct command *command)
{
    const struct cue_list *list = list_of(request, command);

    if (list != NULL) {
        playback_go(request, list, handler_seconds(command, OPTION_FADE, -1));
    }
}

void verb_back(struct request *request, const struct command *command)
{
    const struct cue_list *list = list_of(request, command);

    if (list != NULL) {
        playback_back(request, list, handler_seconds(command, OPTION_FADE, -1));
    }
}

void verb_goto(struct request *request, const struct command *command)
{
    const struct cue_list *list = list_of(request, command);
    const struct cue *cue = require_cue(list, request, command->number);

    if (cue != NULL) {
        playback_goto(request, list, cue, handler_seconds(command, OPTION_FADE, -1));
    }
}

void verb_pause(struct request *request, const struct command *command)
{
    const struct cue_list *list = list_of(request, command);

    if (list != NULL) {
        playback_pause(request, list);
    }
}
