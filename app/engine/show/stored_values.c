#include "engine/show/stored_values.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "engine/output/pulse.h"
#include "model/address.h"
#include "model/value.h"

#include <string.h>

static void add_entry(struct stored_values *stored, const char *address, const char *value)
{
    *ARRAY_APPEND(stored->items, stored->count) =
        (struct stored_value){text_copy(address), text_copy(value)};
}

/* Entry by entry within a row, so that a row added to a device never widens a stored range. */
static void add_assignment(struct stored_values *stored, const struct assignment *assignment)
{
    const struct group *group = assignment->span.group;
    const struct value_text value = value_format(&group->shape, assignment->value);
    const uint32_t end = assignment->span.first + assignment->span.count;
    struct buffer address = {0};

    for (struct span part = assignment->span; part.first < end; part.first += part.count) {
        const uint32_t row_end = group_row_end(group, part.first);

        part.count = (row_end < end ? row_end : end) - part.first;
        buffer_truncate(&address, 0);
        address_print_span(&address, part);
        add_entry(stored, buffer_text(&address), value.text);
    }
    buffer_free(&address);
}

void stored_add_assignments(struct stored_values *stored, const struct assignments *assignments)
{
    for (size_t i = 0; i < assignments->count; i++) {
        add_assignment(stored, &assignments->items[i]);
    }
}

void stored_free(struct stored_values *stored)
{
    for (size_t i = 0; i < stored->count; i++) {
        free(stored->items[i].address);
        free(stored->items[i].value);
    }

    free(stored->items);
    *stored = (struct stored_values){0};
}

static bool plan_entry(const struct stored_value *entry, const struct site *site,
                       struct value_map *plan)
{
    struct selection points = {0};
    bool fits = address_resolve_present(site, entry->address, &points);

    for (size_t i = 0; i < points.span_count; i++) {
        const struct group *group = points.spans[i].group;
        double value = 0;

        if (group_has(group, BOP_GROUP_WRITABLE) &&
            value_parse(&group->shape, entry->value, &value, NULL)) {
            value_map_put(plan, points.spans[i], value);
        } else {
            fits = false;
        }
    }

    selection_free(&points);
    return fits;
}

void stored_to_plan(const struct stored_values *stored, const struct site *site,
                    struct value_map *plan, struct stored_values *unfit)
{
    for (size_t i = 0; i < stored->count; i++) {
        const struct stored_value *entry = &stored->items[i];

        if (!plan_entry(entry, site, plan) && unfit != NULL) {
            add_entry(unfit, entry->address, entry->value);
        }
    }
}

size_t stored_capture(struct stored_values *stored, const struct engine *engine,
                      const struct selection *points)
{
    struct stored_values next = {0};
    struct value_map plan = {0};
    struct assignments assignments = {0};
    size_t captured = 0;

    /* What does not fit stays in front, where the entries behind it win. */
    stored_to_plan(stored, engine->site, &plan, &next);

    for (struct walk at = {0}; selection_next(points, &at);) {
        double value = 0;

        if (at.point->known != POINT_STALE && point_intent(at.point, &value)) {
            value_map_put(&plan, (struct span){at.group, at.index, 1},
                          pulse_is_timed(engine, at.group, at.index) ? 0 : value);
            captured++;
        }
    }

    value_map_to_assignments(&plan, &assignments);
    stored_add_assignments(&next, &assignments);
    stored_free(stored);
    *stored = next;

    assignments_free(&assignments);
    value_map_free(&plan);
    return captured;
}

void stored_select(const struct stored_values *stored, const struct site *site,
                   struct selection *points)
{
    struct value_map plan = {0};
    struct assignments assignments = {0};

    stored_to_plan(stored, site, &plan, NULL);
    value_map_to_assignments(&plan, &assignments);
    for (size_t i = 0; i < assignments.count; i++) {
        selection_append(points, assignments.items[i].span);
    }

    assignments_free(&assignments);
    value_map_free(&plan);
}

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

size_t stored_count_points(const struct stored_values *stored)
{
    size_t count = 0;

    for (size_t i = 0; i < stored->count; i++) {
        for (const char *mark = strrchr(stored->items[i].address, '.'); mark != NULL;
             mark = strchr(mark + 1, ',')) {
            count += count_range(mark + 1);
        }
    }
    return count;
}

bool stored_is_entry(const struct ini_entry *entry)
{
    return strchr(entry->key, '.') != NULL;
}

void stored_read(struct stored_values *stored, const struct ini_section *section)
{
    for (size_t i = 0; i < section->entry_count; i++) {
        if (stored_is_entry(&section->entries[i])) {
            add_entry(stored, section->entries[i].key, section->entries[i].value);
        }
    }
}

void stored_write(struct buffer *out, const struct stored_values *stored)
{
    for (size_t i = 0; i < stored->count; i++) {
        ini_write_entry(out, stored->items[i].address, stored->items[i].value);
    }
}
