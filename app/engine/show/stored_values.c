#include "engine/show/stored_values.h"

#include "base/memory.h"
#include "base/number.h"
#include "engine/output/owed.h"
#include "engine/output/wanted.h"
#include "engine/show/palettes.h"
#include "model/address.h"
#include "model/channel.h"
#include "model/value.h"

#include <string.h>

/* Of one item in a list of numbers: "7", "1-8" or "2/1-8". */
static size_t count_range(const char *item)
{
    const char *slash = memchr(item, '/', strcspn(item, ",-"));
    const char *at = slash != NULL ? slash + 1 : item;
    uint32_t first = 0;
    uint32_t last = 0;

    if (!number_scan(&at, &first) || *at++ != '-' || !number_scan(&at, &last) || *at == '/') {
        return 1;
    }
    return last > first ? (size_t)last - first + 1 : 1;
}

static void add_entry(struct stored_values *stored, struct stored_value entry)
{
    *ARRAY_APPEND(stored->items, stored->count) = entry;
    for (const char *mark = strrchr(entry.address->text, '.'); mark != NULL;
         mark = strchr(mark + 1, ',')) {
        stored->point_count += count_range(mark + 1);
    }
}

static void add_texts(struct stored_values *stored, struct text_pool *pool, const char *address,
                      const char *value)
{
    add_entry(stored,
              (struct stored_value){text_pool_add(pool, address), text_pool_add(pool, value)});
}

struct stored_values *stored_share(struct stored_values *stored)
{
    if (stored != NULL) {
        stored->references++;
    }
    return stored;
}

void stored_release(struct stored_values *stored)
{
    if (stored != NULL && --stored->references == 0) {
        free(stored->items);
        free(stored);
    }
}

/* --- To the site --- */

static bool parse_for(const struct group *group, uint32_t index, const struct stored_value *entry,
                      double *value)
{
    const char *palette = palettes_name_in(entry->value->text);

    if (palette != NULL && channel_is_group(group)) {
        return palettes_look_up(group, index, palette, value);
    }
    return group_has(group, BOP_GROUP_WRITABLE) &&
           value_parse_point(group, index, entry->value->text, value, NULL);
}

/* Each number may have a scale of its own, and each attribute its own value in a palette. */
static bool put_span(struct value_map *map, struct span span, const struct stored_value *entry)
{
    const uint32_t each =
        span.group->shape.kind == BOP_KIND_NUMBER || palettes_name_in(entry->value->text) != NULL
            ? 1
            : span.count;
    bool fits = true;

    for (uint32_t index = span.first; index < span_end(span); index += each) {
        double value = 0;

        if (parse_for(span.group, index, entry, &value)) {
            value_map_put(map, (struct span){span.group, index, each}, value);
        } else {
            fits = false;
        }
    }
    return fits;
}

/* False when its points exist, and cannot take its value. `*are_levels` says that all are levels.
 */
static bool check_entry(const struct stored_value *entry, const struct site *site, bool *are_levels,
                        struct error *error)
{
    struct selection points = {0};
    bool fits = true;

    address_resolve_present(site, entry->address->text, &points);
    *are_levels = points.span_count > 0;
    for (size_t i = 0; fits && i < points.span_count; i++) {
        const struct group *group = points.spans[i].group;
        double value = 0;

        *are_levels &= group->shape.kind == BOP_KIND_LEVEL;
        fits = !group_has(group, BOP_GROUP_WRITABLE) ||
               (channel_is_group(group) && palettes_name_in(entry->value->text) != NULL) ||
               value_parse_point(group, points.spans[i].first, entry->value->text, &value, error);
    }
    selection_free(&points);

    if (!fits) {
        error_prefix(error, "%s = %s: ", entry->address->text, entry->value->text);
    }
    return fits;
}

const struct stored_value *stored_find_wrong(const struct stored_values *stored,
                                             const struct site *site, uint64_t mark,
                                             struct error *error)
{
    for (size_t i = 0; i < stored->count; i++) {
        const struct stored_value *entry = &stored->items[i];
        bool are_levels = false;
        double level = 0;

        if (entry->address->mark == mark && value_parse_level(entry->value->text, &level, NULL)) {
            continue;
        }
        if (!check_entry(entry, site, &are_levels, error)) {
            return entry;
        }
        entry->address->mark = are_levels ? mark : entry->address->mark;
    }
    return NULL;
}

/* False when it does not fit the site as a whole. */
static bool put_entry(const struct stored_value *entry, const struct site *site,
                      struct value_map *map)
{
    struct selection points = {0};
    bool fits = address_resolve_present(site, entry->address->text, &points);

    for (size_t i = 0; i < points.span_count; i++) {
        fits &= put_span(map, points.spans[i], entry);
    }
    selection_free(&points);
    return fits;
}

void stored_to_map(const struct stored_values *stored, const struct site *site,
                   struct value_map *map, struct stored_unfit *unfit)
{
    for (size_t i = 0; i < stored->count; i++) {
        bool are_levels = false;

        if (!put_entry(&stored->items[i], site, map) && unfit != NULL &&
            check_entry(&stored->items[i], site, &are_levels, &unfit->wrong_value)) {
            strings_add(&unfit->absent, stored->items[i].address->text);
        }
    }
}

/* False when another value for the same address might fill more. */
static bool fill_entry(const struct stored_value *entry, const struct site *site,
                       struct value_map *map, bool takes_out)
{
    struct selection points = {0};
    bool is_filled = true;

    address_resolve_present(site, entry->address->text, &points);
    for (struct walk at = {0}; selection_next(&points, &at);) {
        double value = 0;

        if (!parse_for(at.group, at.index, entry, &value)) {
            is_filled = false;
        } else if (!takes_out || point_has(at.point, POINT_INTENSITY)) {
            value_map_fill(map, at.group, at.index, takes_out ? 0 : value);
        } else if (at.group->shape.kind == BOP_KIND_SWITCH && channel_device(site) != NULL) {
            is_filled &= value > 0;
            if (value > 0) {
                value_map_fill(map, at.group, at.index, 0);
            }
        }
    }
    selection_free(&points);
    return is_filled;
}

void stored_fill_map(const struct stored_values *stored, const struct site *site,
                     struct value_map *map, uint64_t mark, bool takes_out)
{
    for (size_t i = stored->count; i-- > 0;) {
        const struct stored_value *entry = &stored->items[i];

        if (entry->address->mark != mark && fill_entry(entry, site, map, takes_out)) {
            entry->address->mark = mark;
        }
    }
}

void stored_select(const struct stored_values *stored, const struct site *site,
                   struct selection *points)
{
    struct value_map map = {0};

    stored_to_map(stored, site, &map, NULL);
    value_map_select(&map, points);
    value_map_free(&map);
}

/* --- From the site --- */

/* Whole channels stand by their numbers alone, so that they fit a fixture with other pixels. A
 * range has no gap, so that a channel which is patched later never falls into it. */
static struct span print_part(struct buffer *address, struct span rest)
{
    const struct group *group = rest.group;
    const struct point_number first = group_number_of(group, rest.first);
    uint32_t last_row = first.row;
    uint32_t end = group_row_end(group, rest.first);

    if (!channel_is_group(group) || first.number != 1 || end > span_end(rest)) {
        rest.count = (end < span_end(rest) ? end : span_end(rest)) - rest.first;
        address_print_span(address, rest);
        return rest;
    }

    for (; end < span_end(rest) && group_row_end(group, end) <= span_end(rest) &&
           group_number_of(group, end).row == last_row + 1;
         last_row++) {
        end = group_row_end(group, end);
    }
    buffer_print(address, "%s.%s.%u", group->device->name, group->shape.name, first.row);
    if (last_row > first.row) {
        buffer_print(address, "-%u", last_row);
    }
    return (struct span){rest.group, rest.first, end - rest.first};
}

/* Entry by entry within a row, so that a row added to a device never widens a stored range. */
static void add_assignment(struct stored_values *stored, struct text_pool *pool,
                           const struct assignment *assignment)
{
    const struct group *group = assignment->span.group;
    const struct value_text value = value_format(&group->shape, assignment->value);
    const char *palette = palettes_source_of(assignment->span, assignment->value);
    char *reference = palette != NULL ? text_format(PALETTE_PREFIX "%s", palette) : NULL;
    const uint32_t end = assignment->span.first + assignment->span.count;
    struct buffer address = {0};

    for (struct span part = assignment->span; part.first < end; part.first += part.count) {
        buffer_truncate(&address, 0);
        part = print_part(&address, (struct span){part.group, part.first, end - part.first});
        add_texts(stored, pool, buffer_text(&address), reference != NULL ? reference : value.text);
    }
    free(reference);
    buffer_free(&address);
}

struct stored_values *stored_merge(struct text_pool *pool, const struct stored_values *before,
                                   const struct site *site, const struct assignments *values)
{
    struct stored_values *stored = stored_share(memory_allocate(1, sizeof *stored));
    struct value_map map = {0};
    struct assignments assignments = {0};

    /* Entries that do not fit the site are kept. They come first, so that the new ones overrule
     * them. */
    for (size_t i = 0; before != NULL && i < before->count; i++) {
        if (!put_entry(&before->items[i], site, &map)) {
            add_entry(stored, before->items[i]);
        }
    }
    for (size_t i = 0; i < values->count; i++) {
        value_map_put(&map, values->items[i].span, values->items[i].value);
    }

    value_map_to_assignments(&map, &assignments);
    for (size_t i = 0; i < assignments.count; i++) {
        add_assignment(stored, pool, &assignments.items[i]);
    }
    assignments_free(&assignments);
    value_map_free(&map);
    return stored;
}

struct stored_values *stored_capture(struct text_pool *pool, const struct stored_values *before,
                                     const struct engine *engine, const struct selection *points,
                                     size_t *captured)
{
    struct assignments values = {0};

    *captured = 0;
    for (struct walk at = {0}; selection_next(points, &at);) {
        double value = 0;

        if ((at.point->known != POINT_STALE || point_has(at.point, POINT_ATTRIBUTE)) &&
            wanted_value(at.group, at.index, &value)) {
            assignments_add(&values, (struct span){at.group, at.index, 1},
                            owed_is_timed(engine, at.group, at.index) ? 0 : value);
            ++*captured;
        }
    }

    struct stored_values *stored = stored_merge(pool, before, engine->site, &values);

    assignments_free(&values);
    return stored;
}

/* --- In a file --- */

bool stored_is_entry(const struct ini_entry *entry)
{
    return strchr(entry->key, '.') != NULL;
}

struct stored_values *stored_read(struct text_pool *pool, const struct ini_section *section)
{
    struct stored_values *stored = stored_share(memory_allocate(1, sizeof *stored));

    for (size_t i = 0; i < section->entry_count; i++) {
        if (stored_is_entry(&section->entries[i])) {
            add_texts(stored, pool, section->entries[i].key, section->entries[i].value);
        }
    }
    return stored;
}

void stored_write(struct buffer *out, const struct stored_values *stored)
{
    for (size_t i = 0; i < stored->count; i++) {
        const struct stored_value *entry = &stored->items[i];

        if (entry->address->is_plain && entry->value->is_plain) {
            buffer_append_text(out, entry->address->text);
            buffer_append_text(out, " = ");
            buffer_append_text(out, entry->value->text);
            buffer_append_byte(out, '\n');
        } else {
            ini_write_entry(out, entry->address->text, entry->value->text);
        }
    }
}