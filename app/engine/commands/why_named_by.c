#include "engine/commands/why.h"

#include "base/number.h"
#include "engine/automation/buttons.h"
#include "engine/automation/row.h"
#include "engine/devices/policy.h"
#include "engine/show/show_store.h"
#include "model/address.h"
#include "model/json.h"

enum {
    MAX_OF_A_KIND = 10,          /* scenes, or cues of one list */
    MAX_SEARCHED_VALUES = 50000, /* the search of the show is on the loop */
};

struct search {
    const struct site *site;
    struct span at;
    json_t *items;
    size_t searched; /* stored values */
};

/* Takes the text over. */
static json_t *add(struct search *search, const char *kind, const char *name, char *text)
{
    json_t *item = json_pack("{s:s, s:o, s:o}", "kind", kind, "name", json_text(name), "text",
                             json_text(text));

    json_array_append_new(search->items, item);
    free(text);
    return item;
}

/* Of a line that pairs buttons with loads, only one button changes the point. NULL for any other.
 */
static char *describe_pair(const struct automation *automation, struct span point)
{
    for (struct button_pair pair = {0}; buttons_next_pair(automation, &pair);) {
        if (pair.load.group == point.group && pair.load.first == point.first) {
            return text_format("button %s changes it, in %s = %s%s",
                               address_of(pair.button.group, pair.button.first).text,
                               automation->name, automation->summary,
                               automation->enabled ? "" : " (disabled)");
        }
    }
    return NULL;
}

static void add_automation(struct search *search, const struct automation *automation)
{
    static const char *const uses[] = {
        [AUTOMATION_WATCHES] = "watches it",
        [AUTOMATION_CHANGES] = "changes it",
        [AUTOMATION_WATCHES | AUTOMATION_CHANGES] = "watches and changes it",
    };
    const unsigned bits = automation->kind->names(automation, search->at);

    if (bits == 0) {
        return;
    }

    json_t *row = automation_row(automation);
    char *text = describe_pair(automation, search->at);

    if (text == NULL) {
        text = text_format("%s %s: %s (%s)", automation->source, uses[bits], automation->summary,
                           json_get_text(row, "state"));
    }

    json_t *item = add(search, automation->kind->name, automation->name, text);

    json_put(item, "watches", json_boolean(bits & AUTOMATION_WATCHES));
    json_put(item, "changes", json_boolean(bits & AUTOMATION_CHANGES));
    json_put(item, "state", json_incref(json_object_get(row, "state")));
    json_put(item, "line", json_incref(json_object_get(row, "line")));
    json_decref(row);
}

/* Frees the selection. */
static bool is_among(const struct search *search, struct selection *points)
{
    const bool has_it = selection_has(points, search->at.group, search->at.first);

    selection_free(points);
    return has_it;
}

static void add_if_in_address(struct search *search, const char *kind, const char *name,
                              const char *address)
{
    struct selection points = {0};

    address_resolve_present(search->site, address, &points);
    if (is_among(search, &points)) {
        add(search, kind, name, text_format("%s %s", kind, name));
    }
}

static void add_named(struct search *search, const char *kind, const struct named_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        add_if_in_address(search, kind, list->items[i].name, list->items[i].address);
    }
}

/* `*count` is how many of its kind have been added. */
static void add_if_stored(struct search *search, const char *kind, const char *name,
                          const struct stored_values *values, size_t *count)
{
    struct selection points = {0};

    if (*count > MAX_OF_A_KIND || search->searched > MAX_SEARCHED_VALUES) {
        return;
    }

    search->searched += values->count;
    stored_select(values, search->site, &points);
    if (is_among(search, &points)) {
        add(search, kind, name,
            text_format("%s %s%s", kind, name,
                        ++*count > MAX_OF_A_KIND ? ", and perhaps later ones" : ""));
    }
}

static void add_show(struct search *search, const struct show *show)
{
    size_t count = 0;

    for (size_t i = 0; i < show->scene_count; i++) {
        add_if_stored(search, "scene", show->scenes[i].name, show->scenes[i].values, &count);
    }
    for (const struct cue_list *list = show->lists; list < show->lists + show->list_count; list++) {
        count = 0;
        for (size_t i = 0; i < list->count; i++) {
            char *name =
                text_format("%s/%s", list->name, number_format(list->cues[i].facts.number).text);

            add_if_stored(search, "cue", name, list->cues[i].values, &count);
            free(name);
        }
    }

    if (search->searched > MAX_SEARCHED_VALUES) {
        add(search, "show", "", text_copy("perhaps more: the show is too large to search in full"));
    }
}

json_t *why_named_by(const struct engine *engine, struct span point)
{
    const struct policy *policy = engine->policy;
    struct search search = {engine->site, point, json_array(), 0};

    for (size_t i = 0; i < engine->automations->count; i++) {
        add_automation(&search, engine->automations->items[i]);
    }
    for (size_t i = 0; i < policy->interlocks.count; i++) {
        add_if_in_address(&search, "interlock", policy->file->interlocks.items[i].heading.name,
                          policy->interlocks.items[i]);
    }
    add_named(&search, "group", &engine->site->groups);
    add_named(&search, "page", &engine->site->pages);
    if (group_has(point.group, BOP_GROUP_WRITABLE)) {
        add_show(&search, show_of(engine));
    }
    return search.items;
}

json_t *why_notes(const struct engine *engine, struct span point)
{
    const struct mentions *mentions = policy_mentions(engine->policy, point.group->device);
    const struct search search = {engine->site, point, json_array(), 0};

    for (size_t i = 0; mentions != NULL && i < mentions->count; i++) {
        const struct mention *mention = &mentions->items[i];
        const char *note = mention->kind == MENTION_POINTS
                               ? engine->policy->file->points[mention->position].note.text
                               : NULL;
        struct selection points = {0};

        if (note == NULL) {
            continue;
        }

        address_resolve_present(engine->site, mention->term, &points);
        if (is_among(&search, &points)) {
            json_array_append_new(search.items, json_pack("{s:o}", "text", json_text(note)));
        }
    }
    return search.items;
}
