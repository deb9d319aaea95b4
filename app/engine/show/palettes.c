#include "engine/show/palettes.h"

#include "base/memory.h"
#include "engine/core/desk_file.h"
#include "engine/output/mix.h"
#include "engine/show/show_store.h"
#include "model/address.h"

#include <math.h>
#include <string.h>

#define SECTION "palettes"
#define REFERENCE_UNIT 1e-9

enum {
    MAX_REFERENCES = 99999
};

/* Its number is its position, from 1. It stays when its palette is deleted. */
struct resolved_palette {
    char *name;
    struct value_map values;
};

struct palettes {
    struct engine *engine;
    struct resolved_palette *items;
    size_t count;
    uint64_t edition; /* of the site, when the values were resolved; 0 when they are out of date */
    struct settings kept; /* from desk.ini: the palette that each attribute was at */
};

const char *palettes_name_in(const char *text)
{
    return strncmp(text, PALETTE_PREFIX, strlen(PALETTE_PREFIX)) == 0
               ? text + strlen(PALETTE_PREFIX)
               : NULL;
}

static struct resolved_palette *find(const struct palettes *palettes, const char *name)
{
    for (size_t i = 0; i < palettes->count; i++) {
        if (text_equal_ignoring_case(palettes->items[i].name, name)) {
            return &palettes->items[i];
        }
    }
    return NULL;
}

static void resolve(struct palettes *palettes)
{
    const struct engine *engine = palettes->engine;
    const struct patch *patch = &show_of(engine)->patch;

    palettes->edition = records_edition(engine);
    for (size_t i = 0; i < palettes->count; i++) {
        value_map_free(&palettes->items[i].values);
    }

    for (size_t i = 0; i < patch->palette_count && palettes->count < MAX_REFERENCES; i++) {
        struct value_map values = {0};

        stored_to_map(patch->palettes[i].values, engine->site, &values, NULL);

        struct resolved_palette *resolved = find(palettes, patch->palettes[i].name);

        if (resolved == NULL) {
            resolved = ARRAY_APPEND(palettes->items, palettes->count);
            resolved->name = text_copy(patch->palettes[i].name);
        }
        resolved->values = values;
    }
}

/* NULL unless the group is one of attributes. */
static const struct palettes *palettes_of(const struct group *group)
{
    struct palettes *palettes =
        channel_is_group(group) ? device_record_of(group->device)->palettes : NULL;

    if (palettes != NULL && palettes->edition != records_edition(palettes->engine)) {
        resolve(palettes);
    }
    return palettes;
}

/* NAN when the palette has none. */
static double value_in(const struct palettes *palettes, size_t position, const struct group *group,
                       uint32_t index)
{
    const struct value_map *map = &palettes->items[position].values;

    for (size_t i = 0; i < map->group_count; i++) {
        if (map->groups[i].group == group) {
            return value_round_fine(map->groups[i].values[index]) +
                   (double)(position + 1) * REFERENCE_UNIT;
        }
    }
    return NAN;
}

bool palettes_look_up(const struct group *group, uint32_t index, const char *name, double *value)
{
    const struct palettes *palettes = palettes_of(group);
    const struct resolved_palette *resolved = palettes != NULL ? find(palettes, name) : NULL;

    *value = resolved != NULL
                 ? value_in(palettes, (size_t)(resolved - palettes->items), group, index)
                 : NAN;
    return !isnan(*value);
}

const char *palettes_source_of(struct span points, double value)
{
    const double number = round((value - value_round_fine(value)) / REFERENCE_UNIT);
    const struct palettes *palettes = number >= 1 ? palettes_of(points.group) : NULL;

    if (palettes == NULL || number > (double)palettes->count) {
        return NULL;
    }

    for (uint32_t index = points.first; index < span_end(points); index++) {
        if (value_in(palettes, (size_t)number - 1, points.group, index) != value) {
            return NULL;
        }
    }
    return palettes->items[(size_t)number - 1].name;
}

/* --- Notices --- */

static void on_show_changed(struct engine *engine)
{
    const struct device *device = channel_device(engine->site);

    engine->palettes->edition = 0;
    if (device != NULL) {
        device_record_of(device)->palettes = engine->palettes;
    }
}

static void on_configured(struct engine *engine)
{
    struct settings *kept = &engine->palettes->kept;

    on_show_changed(engine);
    for (size_t i = 0; i < kept->count; i++) {
        struct span at;
        double value = 0;

        if (address_resolve_one(engine->site, kept->items[i].key, &at, NULL) &&
            palettes_look_up(at.group, at.first, kept->items[i].value, &value) &&
            value_round_fine(value) == at.group->points[at.first].wanted) {
            at.group->points[at.first].wanted = value;
        }
    }
    settings_free(kept);
}

static void on_saving_desk(struct engine *engine, struct buffer *content)
{
    struct selection attributes = {0};

    if (show_of(engine)->patch.palette_count > 0) {
        ini_write_section(content, SECTION, NULL);
        records_select_groups(engine, channel_is_group, &attributes);
    }
    for (struct walk at = {0}; selection_next(&attributes, &at);) {
        const char *name =
            palettes_source_of((struct span){at.group, at.index, 1}, at.point->wanted);

        if (name != NULL) {
            ini_write_entry(content, address_of(at.group, at.index).text, name);
        }
    }
    selection_free(&attributes);
}

static void on_open(struct engine *engine)
{
    engine->palettes = memory_allocate(1, sizeof *engine->palettes);
    engine->palettes->engine = engine;
    desk_file_read_entries(engine, SECTION, &engine->palettes->kept);
}

static void on_close(struct engine *engine)
{
    struct palettes *palettes = engine->palettes;

    for (size_t i = 0; i < palettes->count; i++) {
        free(palettes->items[i].name);
        value_map_free(&palettes->items[i].values);
    }
    settings_free(&palettes->kept);
    free(palettes->items);
    free(palettes);
}

const struct listener palettes_listener = {
    .open = on_open,
    .configured = on_configured,
    .close = on_close,
    .saving_desk = on_saving_desk,
    .show_changed = on_show_changed,
};
