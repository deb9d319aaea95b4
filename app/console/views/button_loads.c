#include "console/views/button_loads.h"

#include "base/memory.h"
#include "base/text.h"
#include "language/binding.h"
#include "model/json.h"

#include <stdlib.h>

void button_loads_free(struct button_loads *loads)
{
    for (struct button_load *load; (load = list_first(&loads->all)) != NULL;) {
        list_remove(&loads->all, &load->link);
        selection_free(&load->points);
        free(load->name);
        free(load);
    }
    map_free(&loads->by_address);
    selection_free(&loads->named);
    json_decref(loads->rows);
    *loads = (struct button_loads){0};
}

const struct button_load *button_loads_find(const struct button_loads *loads,
                                            struct point_ref place, const struct group *buttons)
{
    const struct button_load *load =
        buttons != NULL ? map_get(&loads->by_address, address_of(buttons, place.index).text) : NULL;

    return load != NULL ? load
                        : map_get(&loads->by_address, address_of(place.group, place.index).text);
}

bool button_load_has_state(const struct button_load *load)
{
    return load->verdict != LOAD_BY_POINTS || load->points.span_count > 0;
}

bool button_load_is_scene(const struct button_load *load)
{
    return load->verdict != LOAD_BY_POINTS && load->verdict != LOAD_DISABLED;
}

/* One point goes by its label or address, and any other number by `name`. A button that has a load
 * already keeps it. */
static struct button_load *add_load(struct button_loads *loads, const struct walk *button,
                                    const json_t *row, const struct selection *points,
                                    const char *name)
{
    const struct address_text address = address_of(button->group, button->index);

    if (map_get(&loads->by_address, address.text) != NULL) {
        return NULL;
    }

    struct button_load *load = memory_allocate(1, sizeof *load);

    if (selection_count(points) == 1) {
        const struct span point = points->spans[0];
        const char *label = point_label(&point.group->points[point.first]);

        load->name = text_copy(label != NULL ? label : address_of(point.group, point.first).text);
    } else {
        load->name = text_required_copy(name);
    }
    load->verdict = json_get_boolean(row, "enabled") ? LOAD_BY_POINTS : LOAD_DISABLED;
    selection_add_all(&load->points, points);
    list_add(&loads->all, &load->link, load);
    map_put(&loads->by_address, address.text, load);
    return load;
}

static void resolve_all(const struct site *site, const json_t *row, const char *key,
                        struct selection *points)
{
    const json_t *addresses = json_object_get(row, key);

    for (size_t i = 0; i < json_array_size(addresses); i++) {
        address_resolve_present(
            site, text_or_empty(json_string_value(json_array_get(addresses, i))), points);
    }
}

static enum load_verdict verdict_on_scene(const json_t *row)
{
    const char *state = json_get_text(row, "state");

    return text_equal(state, "on")    ? LOAD_SCENE_ON
           : text_equal(state, "off") ? LOAD_SCENE_OFF
                                      : LOAD_SCENE_UNKNOWN;
}

/* The row is named by all the line's buttons, in the order in which they pair up with its loads.
 * Its sources leave out those that have been bound anew. */
static void read_binding(struct button_loads *loads, const struct site *site, const json_t *row,
                         const struct selection *sources)
{
    struct selection buttons = {0};
    struct binding binding = {0};
    struct loads found = {0};
    struct error error;
    size_t n = 0;

    address_resolve_present(site, text_or_empty(json_get_text(row, "rule")), &buttons);
    if (binding_parse(text_or_empty(json_get_text(row, "summary")), &binding, &error)) {
        binding_resolve(&binding, site, selection_count(&buttons), &found, &error);
    }

    const bool is_scene = binding.kind == BINDING_SCENE;
    char *name = text_format("%s%s", is_scene ? "scene " : "", text_or_empty(binding.subject));

    for (struct walk at = {0}; selection_next(&buttons, &at); n++) {
        const struct load *own = binding_load_of(&found, n);
        struct button_load *load =
            selection_has(sources, at.group, at.index)
                ? add_load(loads, &at, row, own != NULL ? &own->points : &(struct selection){0},
                           name)
                : NULL;

        if (load != NULL && is_scene && load->verdict != LOAD_DISABLED) {
            load->verdict = verdict_on_scene(row);
        }
    }

    free(name);
    binding_free_loads(&found);
    binding_free(&binding);
    selection_free(&buttons);
}

/* A rule or follow is the load of the buttons that it reads, and of the LEDs that it sets. */
static void read_rule(struct button_loads *loads, const json_t *row,
                      const struct selection *sources, const struct selection *targets)
{
    char *name = text_format("%s %s", text_or_empty(json_get_text(row, "kind")),
                             text_or_empty(json_get_text(row, "rule")));
    const bool shows_source =
        text_equal(json_get_text(row, "kind"), "follow") && selection_count(sources) == 1;

    for (struct walk at = {0}; selection_next(sources, &at);) {
        if (at.group->shape.kind == BOP_KIND_BUTTON) {
            add_load(loads, &at, row, targets, name);
        }
    }
    for (struct walk at = {0}; selection_next(targets, &at);) {
        if (at.group->shape.kind == BOP_KIND_INDICATOR) {
            add_load(loads, &at, row, shows_source ? sources : &(struct selection){0}, name);
        }
    }
    free(name);
}

static void read_rows(struct button_loads *loads, const struct site *site, bool bindings)
{
    for (size_t i = 0; i < json_array_size(loads->rows); i++) {
        const json_t *row = json_array_get(loads->rows, i);
        struct selection sources = {0};
        struct selection targets = {0};

        if (text_equal(json_get_text(row, "kind"), "button") != bindings) {
            continue;
        }

        resolve_all(site, row, "sources", &sources);
        resolve_all(site, row, "targets", &targets);
        if (bindings) {
            read_binding(loads, site, row, &sources);
        } else {
            read_rule(loads, row, &sources, &targets);
        }

        selection_add_all(&loads->named, &sources);
        selection_add_all(&loads->named, &targets);
        selection_free(&targets);
        selection_free(&sources);
    }
}

void button_loads_read(struct button_loads *loads, const struct site *site, json_t *rows)
{
    json_incref(rows);
    button_loads_free(loads);
    loads->rows = rows;

    /* Of a button that has both a binding and a rule, the binding is shown. */
    read_rows(loads, site, true);
    read_rows(loads, site, false);
}
