#include "engine/show/submasters.h"

#include "base/memory.h"
#include "base/number.h"
#include "engine/core/desk_file.h"
#include "engine/output/effects.h"
#include "engine/output/guard.h"
#include "engine/show/show_store.h"

#include <math.h>

#define SECTION "submasters"

struct submaster {
    struct overlay overlay;
    struct list_link in_engine;
    char *name;
    struct stored_values *values; /* only to tell when the show has others; see follow_show */
    struct effect **effects;
    size_t effect_count;
};

static struct submaster *find(const struct engine *engine, const char *name)
{
    struct submaster *submaster = list_first(&engine->submasters);

    while (submaster != NULL && !text_equal_ignoring_case(submaster->name, name)) {
        submaster = list_next(&submaster->in_engine);
    }
    return submaster;
}

static void find_parts(struct overlay *self)
{
    const struct scene *stored = show_find_submaster(show_of(self->engine), self->name);
    struct value_map map = {0};
    struct selection points = {0};

    if (stored != NULL) {
        stored_to_map(stored->values, self->engine->site, &map, NULL);
    }
    value_map_select(&map, &points);
    for (struct walk at = {0}; selection_next(&points, &at);) {
        const double value = value_map_get(&map, at.group, at.index);

        if (at.group->shape.kind == BOP_KIND_LEVEL &&
            (value > 0 || !point_has(at.point, POINT_INTENSITY))) {
            overlay_add_part(self, at.group, at.index, (uint16_t)lround(value * MIX_PER_STEP));
        }
    }
    selection_free(&points);
    value_map_free(&map);
}

static void add_effects(struct submaster *submaster, const struct scene *stored, uint8_t level)
{
    for (size_t i = 0; i < stored->effects.count; i++) {
        *ARRAY_APPEND(submaster->effects, submaster->effect_count) =
            effect_new(submaster->overlay.engine, stored->effects.items[i], level);
    }
}

static void drop_effects(struct submaster *submaster, struct request *request)
{
    while (submaster->effect_count > 0) {
        effect_free(submaster->effects[--submaster->effect_count], request);
    }
}

static void add(struct engine *engine, const struct scene *stored, uint8_t level)
{
    struct submaster *submaster = memory_allocate(1, sizeof *submaster);

    submaster->name = text_copy(stored->name);
    submaster->values = stored_share(stored->values);
    submaster->overlay = (struct overlay){
        .name = submaster->name, .kind = OVERLAY_SUBMASTER, .find_parts = find_parts};
    list_add(&engine->submasters, &submaster->in_engine, submaster);
    overlay_add(engine, &submaster->overlay, level);
    add_effects(submaster, stored, level);
}

static void drop(struct submaster *submaster, struct request *request)
{
    list_remove(&submaster->overlay.engine->submasters, &submaster->in_engine);
    drop_effects(submaster, request);
    overlay_remove(&submaster->overlay, request);
    stored_release(submaster->values);
    free((void *)submaster->effects);
    free(submaster->name);
    free(submaster);
}

static void move_effects(struct submaster *submaster, struct request *request, double seconds)
{
    for (size_t i = 0; i < submaster->effect_count; i++) {
        overlay_move(&submaster->effects[i]->overlay, request, submaster->overlay.target, seconds);
    }
}

static void renew(struct submaster *submaster, const struct scene *stored, struct request *request)
{
    stored_release(submaster->values);
    submaster->values = stored_share(stored->values);
    overlay_renew(&submaster->overlay, request);

    drop_effects(submaster, request);
    add_effects(submaster, stored, 0);
    if (submaster->overlay.target > 0) {
        move_effects(submaster, request, 0);
    }
}

void submasters_move(struct request *request, const char *name, uint8_t level, double seconds)
{
    struct submaster *submaster = find(request->engine, name);
    struct selection points = {0};

    overlay_select(&submaster->overlay, &points);
    request_name_points(request, &points);
    if (guard_confirm(request, &points)) {
        request->old_values = json_integer(submaster->overlay.target);
        request->new_values = json_integer(level);
        overlay_move(&submaster->overlay, request, level, seconds);
        move_effects(submaster, request, seconds);
    }
    selection_free(&points);
}

uint8_t submasters_level(const struct engine *engine, const char *name)
{
    return find(engine, name)->overlay.target;
}

/* Every edit of a submaster gives it a new list of values, so comparing pointers finds the
 * edits. */
static void follow_show(struct engine *engine)
{
    const struct show *show = show_of(engine);
    struct submaster *next = list_first(&engine->submasters);

    for (struct submaster *submaster = next; submaster != NULL; submaster = next) {
        const struct scene *stored = show_find_submaster(show, submaster->name);

        next = list_next(&submaster->in_engine);
        if (stored != NULL && stored->values == submaster->values) {
            continue;
        }

        struct request *request =
            request_new_internal(engine, NULL, "desk", "an edit of a submaster");

        if (stored == NULL) {
            drop(submaster, request);
        } else {
            renew(submaster, stored, request);
        }
        request_release(request);
    }

    for (size_t i = 0; i < show->submaster_count; i++) {
        if (find(engine, show->submasters[i].name) == NULL) {
            add(engine, &show->submasters[i], 0);
        }
    }
}

static void on_saving_desk(struct engine *engine, struct buffer *content)
{
    if (engine->submasters.count > 0) {
        ini_write_section(content, SECTION, NULL);
    }
    for (const struct submaster *submaster = list_first(&engine->submasters); submaster != NULL;
         submaster = list_next(&submaster->in_engine)) {
        ini_write_entry(content, submaster->name, number_format(submaster->overlay.target).text);
    }
}

static void on_open(struct engine *engine)
{
    const struct show *show = show_of(engine);
    const struct ini_section *section = desk_file_section(engine, SECTION);

    for (size_t i = 0; i < show->submaster_count; i++) {
        double level = 0;

        for (size_t e = 0; e < section->entry_count; e++) {
            if (text_equal_ignoring_case(section->entries[e].key, show->submasters[i].name)) {
                value_parse_level(section->entries[e].value, &level, NULL);
            }
        }
        add(engine, &show->submasters[i], (uint8_t)level);
    }
}

static void on_close(struct engine *engine)
{
    while (engine->submasters.count > 0) {
        drop(list_first(&engine->submasters), NULL);
    }
}

const struct listener submasters_listener = {
    .open = on_open,
    .close = on_close,
    .saving_desk = on_saving_desk,
    .show_changed = follow_show,
};
