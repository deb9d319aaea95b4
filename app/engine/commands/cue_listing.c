/* The verbs `cue show` and `cue list`. */
#include "api/state.h"
#include "base/memory.h"
#include "base/number.h"
#include "engine/commands/cues.h"
#include "engine/commands/handlers.h"
#include "engine/commands/overlays.h"
#include "engine/show/show_store.h"
#include "engine/show/tracking.h"
#include "model/address.h"
#include "model/json.h"
#include "model/value.h"

#include <math.h>

/* The show stores levels raw, and people set them in percent. Empty for any other value. */
static struct value_text describe_level(const struct site *site, const struct stored_value *entry)
{
    struct selection points = {0};
    struct value_text words = {0};
    double level = 0;

    if (address_resolve_present(site, entry->address->text, &points) && points.span_count > 0 &&
        points.spans[0].group->shape.kind == BOP_KIND_LEVEL &&
        number_parse_real(entry->value->text, &level)) {
        words = value_describe(&points.spans[0].group->shape, "", level);
    }

    selection_free(&points);
    return words;
}

static void show_values(struct request *request, const struct stored_values *values,
                        bool is_tracked)
{
    for (size_t i = 0; i < values->count; i++) {
        const struct stored_value *entry = &values->items[i];
        const struct value_text level = describe_level(request->engine->site, entry);
        const char *const cells[] = {entry->address->text,
                                     level.text[0] != '\0' ? level.text : entry->value->text,
                                     is_tracked ? "tracked" : NULL};

        request_row(request,
                    json_pack("{s:s, s:s, s:b}", "points", cells[0], "value", entry->value->text,
                              "tracked", is_tracked),
                    cells, ARRAY_COUNT(cells));
    }
}

static void show_tracked(struct request *request, const struct cue_list *list,
                         const struct cue *cue)
{
    const struct site *site = request->engine->site;
    struct value_map map = {0};
    struct selection own = {0};
    struct assignments values = {0};

    tracking_build_up(list, (size_t)(cue - list->cues), site, &map,
                      text_pool_new_mark(show_of(request->engine)->pool));
    stored_select(cue->values, site, &own);
    for (size_t i = 0; i < own.span_count; i++) {
        value_map_put(&map, own.spans[i], NAN);
    }
    value_map_to_assignments(&map, &values);

    struct text_pool *pool = text_pool_new();
    struct stored_values *tracked = stored_merge(pool, NULL, site, &values);

    show_values(request, tracked, true);
    stored_release(tracked);
    text_pool_release(pool);
    assignments_free(&values);
    selection_free(&own);
    value_map_free(&map);
}

void verb_cue_show(struct request *request, const struct command *command)
{
    const struct cue_list *list =
        cues_require_list(show_of(request->engine), request, command->name);
    const struct cue *cue = cues_require_cue(list, request, command->number);

    if (cue != NULL) {
        show_values(request, cue->values, false);
        overlays_list_effects(request, &cue->effects);
        show_tracked(request, list, cue);
    }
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
    if (cue->link > 0) {
        buffer_print(&times, ", link %s", number_format(cue->link).text);
    }
    if (cue->link > 0 && cue->loop > 0) {
        buffer_print(&times, ", loop %u", cue->loop);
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
        cues_require_list(show_of(request->engine), request, command->name) == NULL) {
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
