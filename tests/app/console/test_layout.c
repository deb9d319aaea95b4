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
