/* Finding and laying out the points of a large site. */
#include "base/text.h"
#include "console/site/search.h"
#include "harness/sandbox.h"
#include "model/address.h"
#include "support/check.h"

enum {
    DEVICES = 1000,
    RELAYS = 100,
};

static void release_site(void *site)
{
    site_free(site);
}

static void label(struct site *site, const char *address, const char *text)
{
    struct span point;

    CHECK(address_resolve_one(site, address, &point, NULL));
    text_replace(&point_details(&point.group->points[point.first])->label, text);
}

static struct site *large_site(void)
{
    static const bop_row universes[] = {{0, 512}, {7, 512}};
    const bop_group relays = {
        .size = sizeof relays, .kind = BOP_KIND_SWITCH, .name = "relay", .count = RELAYS};
    const bop_group levels = {.size = sizeof levels,
                              .id = 1,
                              .kind = BOP_KIND_LEVEL,
                              .name = "dmx",
                              .row_count = 2,
                              .rows = universes};
    struct site *site = site_new();

    check_defer(release_site, site);
    for (int i = 1; i <= DEVICES; i++) {
        struct device *device = device_new(sandbox_text("rack%d", i), "plugin");

        device_declare(device, &relays);
        site_add_device(site, device);
    }
    device_declare(site->devices[0], &levels);
    return site;
}

static const char *found(const struct site *site, const char *text, size_t position)
{
    struct search search;

    search_run(&search, site, text);
    return position < search.count
               ? sandbox_text(
                     "%s",
                     address_of(search.hits[position].group, search.hits[position].index).text)
               : "";
}

TEST(whole_labels_come_first_then_starts_then_the_rest)
{
    struct site *site = large_site();

    label(site, "rack1.relay.1", "Back DÖR");
    label(site, "rack500.relay.2", "Dör two");
    label(site, "rack1000.relay.100", "dör");

    CHECK_TEXT(found(site, "DÖr", 0), "rack1000.relay.100");
    CHECK_TEXT(found(site, "DÖr", 1), "rack500.relay.2");
    CHECK_TEXT(found(site, "DÖr", 2), "rack1.relay.1");
    CHECK_TEXT(found(site, "DÖr", 3), "");
}

TEST(an_address_is_found_by_any_part_of_it)
{
    struct site *site = large_site();

    CHECK_TEXT(found(site, "rack999.relay.10", 0), "rack999.relay.10");
    CHECK_TEXT(found(site, "rack999.relay.10", 1), "rack999.relay.100");
    CHECK_TEXT(found(site, "rack77 5", 0), "rack77.relay.5");
    CHECK_TEXT(found(site, "RACK1000", 0), "rack1000.relay.1");
    CHECK_TEXT(found(site, "dmx.7/300", 0), "rack1.dmx.7/300");
    CHECK_TEXT(found(site, "0/12", 0), "rack1.dmx.0/12");
    CHECK_TEXT(found(site, "rack1001", 0), "");
}

TEST(every_cell_is_found_where_it_is_drawn_at_any_width)
{
    static const int widths[] = {29, 79, 159};
    struct site *site = large_site();

    label(site, "rack1.dmx.0/3", "A label that is longer than any cell");
    label(site, "rack2.relay.5", "Porch");

    for (size_t i = 0; i < 2 * sizeof widths / sizeof widths[0]; i++) {
        const struct layout_request request = {
            .kind = i % 2 ? LAYOUT_LEVELS : LAYOUT_RELAYS, .width = widths[i / 2], .height = 19};
        struct layout layout = {0};
        size_t cells = 0;
        size_t astray = 0;

        layout_build(&layout, site, &request);
        for (struct cell_position position = {0}; position.section < layout.section_count;
             position.section++) {
            for (position.item = 0; position.item < layout.sections[position.section].count;
                 position.item++, cells++) {
                const struct area cell = layout_cell_area(&layout, position);

                astray +=
                    cell_position_compare(layout_cell_at(&layout, cell.y, cell.x), position) != 0;
                astray += cell.x + cell.width >= request.width;
            }
        }
        layout_free(&layout);

        CHECK_NUMBER(cells, i % 2 ? 1024 : DEVICES * RELAYS);
        CHECK_NUMBER(astray, 0);
    }
}

static void release_layout(void *layout)
{
    layout_free(layout);
}

TEST(a_label_changes_the_columns_of_no_group)
{
    static const int widths[] = {80, 120, 160, 200};
    static const int level_columns[] = {8, 8, 16, 16};
    static struct layout layout;
    struct site *site = large_site();

    check_defer(release_layout, &layout);
    label(site, "rack1.dmx.0/500", "Haze machine");
    label(site, "rack1.relay.99", "Porch");

    for (size_t i = 0; i < sizeof widths / sizeof widths[0]; i++) {
        struct layout_request request = {.kind = LAYOUT_LEVELS, .width = widths[i]};

        layout_build(&layout, site, &request);
        CHECK_NUMBER(layout.section_count, 2);
        CHECK_NUMBER(layout.sections[0].columns, level_columns[i]);
        CHECK_NUMBER(layout.sections[1].columns, level_columns[i]);

        request.kind = LAYOUT_RELAYS;
        layout_build(&layout, site, &request);
        CHECK_NUMBER(layout.sections[0].columns, layout.sections[1].columns);
        CHECK_NUMBER(layout.sections[0].columns % 8, 0);
    }
}

TEST(a_group_with_labels_comes_before_those_with_none)
{
    static struct layout layout;
    struct site *site = large_site();

    check_defer(release_layout, &layout);
    label(site, "rack700.relay.1", "Porch");
    layout_build(&layout, site, &(struct layout_request){.kind = LAYOUT_RELAYS, .width = 80});
    CHECK_TEXT(layout.sections[0].span.group->device->name, "rack700");
    CHECK_TEXT(layout.sections[1].span.group->device->name, "rack1");
}

/* Whether each cell lies inside its frame, and is found at its own corners. */
static bool cells_are_in_place(const struct layout *layout, int width)
{
    for (struct cell_position at = {0}; at.section < layout->section_count; at.section++) {
        const struct grid_section *section = &layout->sections[at.section];

        for (at.item = 0; at.item < (section->is_folded ? 1 : section->count); at.item++) {
            const struct area cell = layout_cell_area(layout, at);
            const int right = cell.x + cell.width - 1;
            const int bottom = cell.y + cell.height - 1;

            if (!area_has(section->frame, cell.x, cell.y) ||
                !area_has(section->frame, right, bottom) || right >= width ||
                bottom >= layout->line_count ||
                cell_position_compare(layout_cell_at(layout, cell.y, cell.x), at) != 0 ||
                cell_position_compare(layout_cell_at(layout, bottom, right), at) != 0) {
                return false;
            }
        }
    }
    return true;
}

TEST(small_sections_share_shelves_at_any_size_folded_or_not)
{
    static const uint32_t counts[] = {16, 3, 8, 1, 24, 40, 6};
    static struct layout layout;
    struct site *site = site_new();
    struct selection folded = {0};
    struct selection hidden = {0};
    size_t astray = 0;

    check_defer(release_site, site);
    check_defer(release_layout, &layout);
    for (uint32_t i = 0; i < sizeof counts / sizeof counts[0]; i++) {
        struct device *device = device_new(sandbox_text("rack%u", i), "plugin");

        for (uint32_t kind = BOP_KIND_SWITCH; kind < GROUP_KIND_END; kind++) {
            const bop_group shape = {.size = sizeof shape,
                                     .id = kind,
                                     .kind = kind,
                                     .name = group_kind_name(kind),
                                     .count = counts[i]};
            struct group *group = device_declare(device, &shape);

            selection_add(i % 3 == 1 ? &folded : &hidden, (struct span){group, 0, 1});
        }
        site_add_device(site, device);
    }
    label(site, "rack0.switch.2", "A label that is longer than any cell");

    for (int size = 0; size < 200; size++) {
        const struct layout_request request = {.kind = (enum layout_kind)(size % 5),
                                               .width = 30 + size,
                                               .height = 4 + size * 7 % 120,
                                               .usual_height = 4 + size * 7 % 120,
                                               .dense = size % 7 == 0,
                                               .folded = size % 2 ? &folded : NULL,
                                               .hidden = size % 3 ? NULL : &hidden};

        layout_build(&layout, site, &request);
        astray += !cells_are_in_place(&layout, request.width);
    }
    selection_free(&folded);
    selection_free(&hidden);
    CHECK_NUMBER(astray, 0);

    layout_build(&layout, site, &(struct layout_request){.kind = LAYOUT_RELAYS, .width = 80});
    CHECK_NUMBER(layout.sections[1].frame.y, layout.sections[2].frame.y);
    CHECK_NUMBER(layout.sections[2].frame.x, 40);
}
