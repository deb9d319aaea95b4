/* The verbs that store and edit cues. */
#include "engine/commands/cues.h"
#include "base/memory.h"
#include "base/number.h"
#include "engine/commands/handlers.h"
#include "engine/output/effects.h"
#include "engine/show/channel_settings.h"
#include "engine/show/playback.h"
#include "engine/show/recall.h"
#include "engine/show/show_store.h"
#include "engine/show/tracking.h"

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

struct cue_list *cues_require_list(const struct show *show, struct request *request,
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

struct cue *cues_require_cue(const struct cue_list *list, struct request *request, double number)
{
    struct cue *cue = show_find_cue(list, number);

    if (list != NULL && cue == NULL) {
        request_refuse(request, ERROR_WRONG, "there is no cue %s/%s; \"cue list\" shows them",
                       list->name, number_format(number).text);
    }
    return cue;
}

/* A down time that was the same as the up time stays so. */
static void apply_options(struct cue_summary *facts, const struct command *command,
                          const struct cue_summary *link)
{
    const bool even = facts->down == facts->up;

    facts->up =
        handler_seconds(command, OPTION_UP, handler_seconds(command, OPTION_FADE, facts->up));
    facts->down =
        handler_seconds(command, OPTION_DOWN,
                        handler_seconds(command, OPTION_FADE, even ? facts->up : facts->down));
    facts->delay = handler_seconds(command, OPTION_DELAY, facts->delay);
    facts->follow = handler_seconds(command, OPTION_FOLLOW, facts->follow);
    facts->link = link->link;
    facts->loop = link->loop;
    if (command_has(command, OPTION_LABEL)) {
        text_replace(&facts->label, command->label);
    }
}

/* `facts` starts as the cue's own. A link may name a cue that has yet to be stored. */
static bool read_link(const struct command *command, const char *list, struct cue_summary *facts,
                      struct error *error)
{
    char *named = NULL;
    bool is_sound = true;

    if (text_equal_ignoring_case(command->link, "none")) {
        facts->link = 0;
        facts->loop = 0;
    } else if (command->link != NULL) {
        is_sound = command_parse_cue(command->link, &named, &facts->link, error) &&
                   (named == NULL || text_equal_ignoring_case(named, list) ||
                    error_set(error, ERROR_WRONG, "a link stays within its own list, %s", list));
    }
    free(named);

    if (!is_sound || command->loop == NULL) {
        return is_sound;
    }
    return facts->link > 0 ? command_parse_loop(command->loop, &facts->loop, error)
                           : error_set(error, ERROR_WRONG, "--loop needs a --link to go back to");
}

/* As show_store_edit, once the options are known to be sound. `link` gets the cue's new link. */
static struct show *begin_edit(struct request *request, const struct command *command,
                               struct cue_summary *link)
{
    if (strlen(text_or_empty(command->label)) > MAX_LABEL) {
        request_refuse(request, ERROR_WRONG, "a cue's label can have %d bytes at most", MAX_LABEL);
        return NULL;
    }

    struct show *show = show_store_edit(request);

    if (show == NULL) {
        return NULL;
    }

    const char *list = list_name(show, command->name);
    const struct cue *cue = show_find_cue(show_find_list(show, list), command->number);
    struct error error;

    *link = cue != NULL ? cue->facts : (struct cue_summary){0};
    if (!read_link(command, list, link, &error)) {
        request_fail(request, &error);
        return NULL;
    }
    return show;
}

static void capture_effects(struct engine *engine, const struct command *command,
                            const struct show *show, struct cue *cue)
{
    strings_free(&cue->effects);
    effects_capture(engine, &command->points, list_name(show, command->name), &cue->effects);
}

void verb_cue_save(struct request *request, const struct command *command)
{
    struct cue_summary link;
    struct show *show = begin_edit(request, command, &link);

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
    show_fill_cue(cue, values);
    capture_effects(request->engine, command, show, cue);
    apply_options(&cue->facts, command, &link);
    show_store_save(request);
}

static void store_change(struct request *request, const struct command *command, struct show *show,
                         struct cue *cue, struct stored_values *values)
{
    const bool is_cue_only = command_has(command, OPTION_CUE_ONLY);
    struct cue_list *list = show_find_list(show, list_name(show, command->name));
    const size_t later =
        tracking_store(show, request->engine->site, list, cue, values, is_cue_only);

    if (later > 0 && is_cue_only) {
        request_remark(request, "cue %s now puts the old values back",
                       number_format(cue[1].facts.number).text);
    } else if (later > 0) {
        request_remark(request, "it tracks into %zu later cue%s", later, later == 1 ? "" : "s");
    }
    show_store_save(request);
}

void verb_cue_update(struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(request);
    struct cue *cue =
        cues_require_cue(cues_require_list(show, request, command->name), request, command->number);
    struct stored_values *values =
        cue != NULL ? recall_update(request, show, cue->values, &command->points) : NULL;

    if (values != NULL && command->points.span_count == 0) {
        capture_effects(request->engine, command, show, cue);
    }
    if (values != NULL) {
        store_change(request, command, show, cue, values);
    }
}

/* A step would count from the stage, and not from the cue. */
static bool check_no_steps(const struct strings *settings, struct error *error)
{
    for (size_t i = 1; i < settings->count; i += 2) {
        if (settings->items[i][0] == '+' || settings->items[i][0] == '-') {
            return error_set(error, ERROR_WRONG, "a cue takes a value for %s, and not a step",
                             settings->items[i - 1]);
        }
    }
    return true;
}

void verb_cue_set(struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(request);
    struct cue *cue =
        cues_require_cue(cues_require_list(show, request, command->name), request, command->number);

    if (cue == NULL) {
        return;
    }
    for (size_t i = 0; i < command->points.span_count; i++) {
        if (command->points.spans[i].group->shape.kind == BOP_KIND_SHUTTER) {
            request_refuse(request, ERROR_WRONG, "a cue cannot hold a shutter's movement");
            return;
        }
    }

    struct value_map map = {0};
    struct assignments values = {0};
    struct error error;

    for (size_t i = 0; i < command->assignments.count; i++) {
        value_map_put(&map, command->assignments.items[i].span,
                      command->assignments.items[i].value);
    }
    if (command->arguments.count == 0 ||
        (check_no_steps(&command->arguments, &error) &&
         channel_settings_resolve(request->engine, &command->points, &command->arguments, &map,
                                  &error))) {
        value_map_to_assignments(&map, &values);
        store_change(request, command, show, cue,
                     stored_merge(show_pool(show), cue->values, request->engine->site, &values));
    } else {
        request_fail(request, &error);
    }
    assignments_free(&values);
    value_map_free(&map);
}

void verb_cue_edit(struct request *request, const struct command *command)
{
    struct cue_summary link;
    const struct cue_list *list =
        cues_require_list(begin_edit(request, command, &link), request, command->name);
    struct cue *cue = cues_require_cue(list, request, command->number);

    if (cue != NULL) {
        apply_options(&cue->facts, command, &link);
        show_store_save(request);
    }
}

/* The list goes with its last cue, and another of its name must not start in the middle. */
static void remove_cue(struct engine *engine, struct show *show, struct cue_list *list,
                       struct cue *cue)
{
    if (list->count == 1) {
        playback_rewind(engine, list->name);
    }
    show_remove_cue(show, list, cue);
}

/* The show, with the command's first cue copied to its second; or NULL, with the request refused.
 * `*from` gets the list of the first, and `*is_within` whether the second is in it too. */
static struct show *copy_cue(struct request *request, const struct command *command,
                             struct cue_list **from, bool *is_within)
{
    struct show *show = show_store_edit(request);
    const struct cue_list *list = cues_require_list(show, request, command->name);
    const struct cue *cue = cues_require_cue(list, request, command->number);

    if (cue == NULL) {
        return NULL;
    }

    const char *from_name = list->name;
    const char *name = command->text != NULL ? command->text : from_name;
    const struct cue *replaced = show_find_cue(show_find_list(show, name), command->new_number);

    if (replaced == cue) {
        request_refuse(request, ERROR_WRONG, "those are the same cue");
        return NULL;
    }
    if (replaced != NULL && !request_confirm(request, "This replaces cue %s/%s. Go ahead?", name,
                                             number_format(command->new_number).text)) {
        return NULL;
    }

    struct cue *copy = show_put_cue_copy(show, name, command->new_number, cue);

    *from = show_find_list(show, from_name);
    *is_within = text_equal_ignoring_case(name, from_name);
    if (!*is_within && copy->facts.link > 0) {
        copy->facts.link = 0;
        request_remark(request, "its link is left out, since a link stays within its list");
    }
    return show;
}

void verb_cue_copy(struct request *request, const struct command *command)
{
    struct cue_list *list = NULL;
    bool is_within = false;

    if (copy_cue(request, command, &list, &is_within) != NULL) {
        show_store_save(request);
    }
}

void verb_cue_move(struct request *request, const struct command *command)
{
    struct cue_list *list = NULL;
    bool is_within = false;
    struct show *show = copy_cue(request, command, &list, &is_within);

    if (show == NULL) {
        return;
    }

    struct cue *old = show_find_cue(list, command->number);

    for (size_t i = 0; is_within && i < list->count; i++) {
        if (list->cues[i].facts.link == old->facts.number) {
            list->cues[i].facts.link = command->new_number;
        }
    }
    if (is_within) {
        playback_renumber(request->engine, list->name, old->facts.number, command->new_number);
    }
    remove_cue(request->engine, show, list, old);
    show_store_save(request);
}

void verb_cue_delete(struct request *request, const struct command *command)
{
    struct show *show = show_store_edit(request);
    struct cue_list *list = cues_require_list(show, request, command->name);
    struct cue *cue = cues_require_cue(list, request, command->number);

    if (cue != NULL) {
        remove_cue(request->engine, show, list, cue);
        show_store_save(request);
    }
}
