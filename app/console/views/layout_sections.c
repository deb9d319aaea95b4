#include "console/views/layout_sections.h"

#include "base/memory.h"
#include "base/text.h"
#include "model/address.h"
#include "model/channel.h"

enum {
    MAX_PANELS = 256
};

/* The order of the sections. Plain numbers and texts are last, as devices have many that no site
 * uses. A group keeps its rows together, and no value moves it. */
enum rank {
    RANK_LABELLED,
    RANK_UNLABELLED,
    RANK_UNLABELLED_NUMBERS,
    RANK_COUNT,
};

static const enum layout_kind homes[] = {
    [BOP_KIND_SWITCH] = LAYOUT_RELAYS,  [BOP_KIND_CONTACT] = LAYOUT_INPUTS,
    [BOP_KIND_LEVEL] = LAYOUT_LEVELS,   [BOP_KIND_SENSOR] = LAYOUT_INPUTS,
    [BOP_KIND_BUTTON] = LAYOUT_BUTTONS, [BOP_KIND_INDICATOR] = LAYOUT_BUTTONS,
    [BOP_KIND_SHUTTER] = LAYOUT_OTHER,  [BOP_KIND_CHOICE] = LAYOUT_OTHER,
    [BOP_KIND_NUMBER] = LAYOUT_OTHER,   [BOP_KIND_TEXT] = LAYOUT_OTHER,
};

static bool has_same_numbers(const struct group *left, const struct group *right)
{
    if (left->count != right->count || left->shape.row_count != right->shape.row_count) {
        return false;
    }

    for (uint32_t i = 0; i < left->shape.row_count; i++) {
        if (left->shape.rows[i].number != right->shape.rows[i].number ||
            left->shape.rows[i].count != right->shape.rows[i].count) {
            return false;
        }
    }
    return true;
}

static struct group *first_with_same_numbers(const struct group *group, enum bop_kind kind)
{
    for (size_t i = 0; i < group->device->group_count; i++) {
        struct group *other = group->device->groups[i];

        if (other->shape.kind == kind && has_same_numbers(group, other)) {
            return other;
        }
    }
    return NULL;
}

struct group *layout_buttons_of(const struct group *leds)
{
    return leds->shape.kind == BOP_KIND_INDICATOR ? first_with_same_numbers(leds, BOP_KIND_BUTTON)
                                                  : NULL;
}

struct group *layout_leds_of(const struct group *buttons)
{
    struct group *leds = buttons->shape.kind == BOP_KIND_BUTTON
                             ? first_with_same_numbers(buttons, BOP_KIND_INDICATOR)
                             : NULL;

    return leds != NULL && layout_buttons_of(leds) == buttons ? leds : NULL;
}

static struct grid_section *add_section(struct layout *layout, struct span span, enum naming naming)
{
    struct grid_section *section = ARRAY_APPEND(layout->sections, layout->section_count);

    *section = (struct grid_section){.span = span,
                                     .count = naming == NAMING_NUMBER ? span.count : 0,
                                     .buttons = layout_buttons_of(span.group),
                                     .naming = naming};
    return section;
}

static void add_place(struct grid_section *section, struct group *group, uint32_t index)
{
    *ARRAY_APPEND(section->places, section->count) = (struct point_ref){group, index};
}

static void add_group(struct layout *layout, struct group *group)
{
    if (!group_has_rows(group) || channel_is_group(group)) {
        add_section(layout, (struct span){group, 0, group->count}, NAMING_NUMBER);
        return;
    }

    for (uint32_t i = 0; i < group->shape.row_count; i++) {
        const bop_row *row = &group->shape.rows[i];

        if (row->count > 0) {
            add_section(layout, (struct span){group, group->row_starts[i], row->count},
                        NAMING_NUMBER);
        }
    }
}

static bool is_in_panel(const struct group *group)
{
    return group->shape.panel != NULL && !group_has_rows(group) && group->count <= MAX_PANELS;
}

/* Adds all the panels with this group's title, if this is the first group that has the title. */
static void add_panels(struct layout *layout, const struct group *leader)
{
    const struct device *device = leader->device;

    for (uint32_t index = 0; index < MAX_PANELS; index++) {
        struct grid_section *section = NULL;

        for (size_t i = 0; i < device->group_count; i++) {
            struct group *group = device->groups[i];

            if (!is_in_panel(group) || !text_equal(group->shape.panel, leader->shape.panel)) {
                continue;
            }
            if (group->shape.id < leader->shape.id) {
                return;
            }
            if (index < group->count && section == NULL) {
                section = add_section(layout, (struct span){group, index, 1}, NAMING_GROUP);
            }
            if (index < group->count) {
                add_place(section, group, index);
            }
        }

        if (section == NULL) {
            return;
        }
    }
}

static bool has_intensities(const struct group *group)
{
    for (uint32_t index = 0; group->shape.kind == BOP_KIND_LEVEL && index < group->count; index++) {
        if (point_has(&group->points[index], POINT_INTENSITY)) {
            return true;
        }
    }
    return false;
}

static bool belongs_in(enum layout_kind kind, const struct group *group)
{
    if (channel_is_group(group)) {
        return kind == LAYOUT_LIVE && group->shape.id == ATTRIBUTE_INTENSITY;
    }
    if (kind == LAYOUT_LIVE) {
        return has_intensities(group);
    }
    return (homes[group->shape.kind] == kind && layout_leds_of(group) == NULL) ||
           (kind == LAYOUT_OTHER && is_in_panel(group));
}

static bool has_labels(const struct group *group)
{
    for (uint32_t index = 0; group != NULL && index < group->count; index++) {
        if (point_label(&group->points[index]) != NULL) {
            return true;
        }
    }
    return false;
}

static enum rank rank_of(const struct group *group)
{
    const bool is_plain =
        group->shape.kind == BOP_KIND_NUMBER || group->shape.kind == BOP_KIND_TEXT;

    if (has_labels(group) || has_labels(layout_buttons_of(group))) {
        return RANK_LABELLED;
    }
    return is_plain && !is_in_panel(group) ? RANK_UNLABELLED_NUMBERS : RANK_UNLABELLED;
}

static void add_device(struct layout *layout, const struct device *device, enum layout_kind kind,
                       enum rank rank)
{
    for (size_t i = 0; i < device->group_count; i++) {
        struct group *group = device->groups[i];

        if (!belongs_in(kind, group) || rank_of(group) != rank) {
            continue;
        }

        if (kind == LAYOUT_OTHER && is_in_panel(group)) {
            add_panels(layout, group);
        } else {
            add_group(layout, group);
        }
    }
}

/* Each variable is a group of its own. */
static void add_variables(struct layout *layout, const struct device *device, enum layout_kind kind)
{
    for (uint32_t point_kind = 0; point_kind < GROUP_KIND_END; point_kind++) {
        struct grid_section *section = NULL;

        for (size_t i = 0; i < device->group_count; i++) {
            struct group *group = device->groups[i];

            if (group->shape.kind != point_kind || !belongs_in(kind, group)) {
                continue;
            }
            if (section == NULL) {
                section = add_section(layout, (struct span){group, 0, 1}, NAMING_ADDRESS);
                section->is_variables = true;
            }
            add_place(section, group, 0);
        }
    }
}

/* Neighbours of one kind share a section. */
static void add_page(struct layout *layout, const struct site *site, const char *address)
{
    struct selection points = {0};
    struct grid_section *section = NULL;

    address_resolve_present(site, text_or_empty(address), &points);
    for (struct walk at = {0}; selection_next(&points, &at);) {
        if (section == NULL || section->span.group->shape.kind != at.group->shape.kind ||
            section->buttons != layout_buttons_of(at.group)) {
            section = add_section(layout, (struct span){at.group, at.index, 1}, NAMING_ADDRESS);
        }
        add_place(section, at.group, at.index);
    }
    selection_free(&points);
}

void layout_add_sections(struct layout *layout, const struct site *site,
                         const struct layout_request *request)
{
    const struct device *channels = request->kind == LAYOUT_LIVE ? channel_device(site) : NULL;
    const struct device *variables = site_variables(site);

    if (request->kind == LAYOUT_PAGE) {
        add_page(layout, site, request->page);
        return;
    }

    for (enum rank rank = 0; rank < RANK_COUNT; rank++) {
        for (size_t i = 0; i < site->device_count; i++) {
            const struct device *device = site->devices[i];

            if (device != variables && (channels == NULL || device == channels)) {
                add_device(layout, device, request->kind, rank);
            }
        }
        if (rank == RANK_LABELLED && variables != NULL) {
            add_variables(layout, variables, request->kind);
        }
    }
}

bool layout_has_points(const struct site *site, enum layout_kind kind)
{
    for (size_t i = 0; i < site->device_count; i++) {
        const struct device *device = site->devices[i];

        for (size_t position = 0; position < device->group_count; position++) {
            if (belongs_in(kind, device->groups[position])) {
                return true;
            }
        }
    }
    return false;
}
