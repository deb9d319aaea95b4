#include "console/keys/channel_keys.h"

#include "console/context.h"
#include "console/modes/aim.h"
#include "console/modes/colour_picker.h"
#include "console/modes/fixture_search.h"
#include "console/modes/palettes.h"
#include "console/notice.h"
#include "console/views/cell_size.h"
#include "console/views/grid.h"
#include "console/views/lamp.h"
#include "model/address.h"
#include "model/channel.h"

enum {
    WHITE = 0xFFFFFF
};

bool channel_keys_print(struct buffer *out, const struct selection *points)
{
    for (size_t i = 0; i < points->span_count; i++) {
        const struct span span = points->spans[i];

        if (!cell_is_channel(span.group)) {
            return false;
        }
        buffer_separate(out, " + ");
        buffer_print(out, "%u", group_number_of(span.group, span.first).row);
        if (span.count > 1) {
            buffer_print(out, " thru %u", group_number_of(span.group, span_end(span) - 1).row);
        }
    }
    return points->span_count > 0;
}

static void act_on_channels(struct view *view, enum action action)
{
    struct console *console = view->console;
    struct selection points = {0};
    struct buffer address = {0};
    struct buffer channels = {0};
    const struct point_ref first = grid_print_targets(view, &address);
    uint32_t rgb = WHITE;

    address_resolve_present(console->site, buffer_text(&address), &points);
    if (!channel_keys_print(&channels, &points)) {
        notice_show(console, STYLE_WARNING, "That works on patched channels alone.");
    } else if (action == ACTION_COLOUR) {
        lamp_colour(console->site, first, &rgb);
        colour_picker_open(console, buffer_text(&channels), rgb);
    } else if (action == ACTION_AIM) {
        aim_open(console, buffer_text(&channels), &points);
    } else {
        palettes_open(console, buffer_text(&channels));
    }

    buffer_free(&channels);
    buffer_free(&address);
    selection_free(&points);
}

bool channel_keys_act(struct view *view, enum action action)
{
    if (action == ACTION_PATCH) {
        fixture_search_open(view->console);
        return true;
    }
    if (action != ACTION_COLOUR && action != ACTION_AIM && action != ACTION_PALETTE) {
        return false;
    }

    if (grid_cursor(view).group != NULL && grid_check_cursor(view)) {
        act_on_channels(view, action);
    }
    return true;
}

static bool has_family(const struct site *site, struct point_ref place,
                       enum attribute_family family)
{
    for (enum attribute attribute = 0; cell_is_channel(place.group) && attribute < ATTRIBUTE_COUNT;
         attribute++) {
        if (attribute_info(attribute)->family == family &&
            channel_points(site, group_number_of(place.group, place.index).row, attribute).count >
                0) {
            return true;
        }
    }
    return false;
}

bool channel_keys_have(const struct site *site, const struct selection *points,
                       enum attribute_family family)
{
    for (struct walk at = {0}; selection_next(points, &at);) {
        if (has_family(site, (struct point_ref){at.group, at.index}, family)) {
            return true;
        }
    }
    return false;
}

void channel_keys_hint(struct view *view, struct buffer *hints)
{
    const struct keymap *keymap = &view->console->preferences.keymap;
    const bool has_colour = has_family(view->console->site, grid_cursor(view), FAMILY_COLOUR);
    const bool has_position = has_family(view->console->site, grid_cursor(view), FAMILY_POSITION);

    if (has_position) {
        keymap_hint(hints, keymap, ACTION_AIM, "aim");
    }
    if (has_colour) {
        keymap_hint(hints, keymap, ACTION_COLOUR, "colour");
    }
    keymap_hint(hints, keymap, has_colour || has_position ? ACTION_PALETTE : ACTION_PATCH,
                has_colour || has_position ? "palettes" : "patch");
}
