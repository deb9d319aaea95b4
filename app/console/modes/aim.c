#include "console/modes/aim.h"

#include "base/memory.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/mode.h"
#include "console/modes/palettes.h"
#include "console/notice.h"
#include "console/views/symbols.h"
#include "model/address.h"
#include "model/channel.h"
#include "model/value.h"

#include <math.h>
#include <stdlib.h>

enum axis {
    AXIS_PAN,
    AXIS_TILT,
    AXIS_COUNT,
};

enum {
    WIDTH = 64,
    MAP_WIDTH = 33,
    MAP_HEIGHT = 7,
    USUAL_STEP = 1,
};

static const char *const steps[] = {"0.1%", "1%", "5%"};

struct aim {
    struct mode mode;
    char *channels;
    char *addresses[AXIS_COUNT]; /* "" when no channel has that axis */
    size_t step;
};

static void move(const struct aim *aim, enum axis axis, bool forward)
{
    if (aim->addresses[axis][0] != '\0') {
        sent_lines_send(aim->mode.console, "step %s %c%s", aim->addresses[axis],
                        forward ? '+' : '-', steps[aim->step]);
    }
}

static bool on_key(struct mode *mode, const struct key *key)
{
    struct aim *aim = (struct aim *)mode;
    const enum action action =
        keymap_action(&mode->console->preferences.keymap, key->code, SCOPE_POINTS);

    if (action == ACTION_LEFT || action == ACTION_RIGHT) {
        move(aim, AXIS_PAN, action == ACTION_RIGHT);
    } else if (action == ACTION_UP || action == ACTION_DOWN) {
        move(aim, AXIS_TILT, action == ACTION_UP);
    } else if (action == ACTION_STEP_UP) {
        aim->step += aim->step + 1 < ARRAY_COUNT(steps);
    } else if (action == ACTION_STEP_DOWN) {
        aim->step -= aim->step > 0;
    } else if (key->code == KEYCODE_TAB) {
        palettes_keep_position(mode->console, aim->channels);
    }
    return key->code != KEYCODE_ENTER && !mode_is_escape(key) && action != ACTION_QUIT;
}

/* That of the first head. NULL when it has none, or it is unknown. */
static const struct point *point_of(const struct aim *aim, enum axis axis)
{
    struct selection points = {0};
    struct walk first = {0};

    address_resolve_present(aim->mode.console->site, aim->addresses[axis], &points);

    const bool is_known = selection_next(&points, &first) && first.point->known != POINT_UNKNOWN;

    selection_free(&points);
    return is_known ? first.point : NULL;
}

static int place_of(const struct point *point, int size)
{
    return point != NULL ? (int)lround(point->value * (size - 1) / VALUE_FULL) : size / 2;
}

static void draw_map(struct canvas *canvas, struct area map, const struct point *pan,
                     const struct point *tilt)
{
    for (int line = 0; line < map.height; line++) {
        struct pen pen = pen_at(canvas, map, map.height - 1 - line);

        for (int column = 0; column < map.width; column++) {
            if ((pan != NULL || tilt != NULL) && column == place_of(pan, map.width) &&
                line == place_of(tilt, map.height)) {
                pen_glyph(&pen, STYLE_ON, GLYPH_ON);
            } else if (column % 2 == 0) {
                pen_glyph(&pen, STYLE_RULE, GLYPH_DOT);
            } else {
                pen_space(&pen, 1);
            }
        }
    }
}

static void draw_axis(struct pen pen, const char *name, const struct point *point, const char *keys)
{
    pen_print(&pen, STYLE_TEXT, "%-5s", name);
    if (point != NULL) {
        pen_print(&pen, symbol_style(point, STYLE_TITLE), "%3u%%",
                  value_percent_of_level(point->value));
        symbol_draw_state(&pen, point);
    } else {
        pen_space(&pen, 3);
        pen_glyph(&pen, STYLE_MUTED, GLYPH_UNKNOWN);
        pen_space(&pen, 1);
    }
    pen_print(&pen, STYLE_MUTED, " %s", keys);
}

static void draw(struct mode *mode, const struct regions *regions)
{
    const struct aim *aim = (struct aim *)mode;
    struct canvas *canvas = mode->console->canvas;
    const struct point *pan = point_of(aim, AXIS_PAN);
    const struct point *tilt = point_of(aim, AXIS_TILT);
    char *title = text_format("Aim chan %s", aim->channels);
    struct area words = box_draw(canvas, mode_box_area(regions), WIDTH, MAP_HEIGHT, title,
                                 "Arrows move|Tab keep as palette|Enter done");
    struct area map = words;

    map.width = words.width < WIDTH ? 0 : MAP_WIDTH;
    words.x += map.width + 2;
    words.width -= map.width + 2;
    draw_map(canvas, map, pan, tilt);
    draw_axis(pen_at(canvas, words, 0), "pan", pan, "Left, Right");
    draw_axis(pen_at(canvas, words, 1), "tilt", tilt, "Down, Up");

    struct pen pen = pen_at(canvas, words, 2);
    pen_print(&pen, STYLE_TEXT, "step %4s  ", steps[aim->step]);
    pen_text(&pen, STYLE_MUTED, "- finer, + coarser");
    free(title);
}

static void clear(struct mode *mode)
{
    struct aim *aim = (struct aim *)mode;

    free(aim->channels);
    free(aim->addresses[AXIS_PAN]);
    free(aim->addresses[AXIS_TILT]);
}

static char *address_of_axis(const struct site *site, const struct selection *intensities,
                             enum attribute attribute)
{
    struct selection points = {0};
    struct buffer address = {0};

    for (struct walk at = {0}; selection_next(intensities, &at);) {
        const struct span span =
            channel_points(site, group_number_of(at.group, at.index).row, attribute);

        if (span.count > 0) {
            selection_add(&points, span);
        }
    }
    address_print(&address, &points);
    selection_free(&points);
    return buffer_release(&address);
}

void aim_open(struct console *console, const char *channels, const struct selection *intensities)
{
    static const struct mode_type type = {on_key, NULL, draw, clear};
    struct aim *aim = mode_open(sizeof *aim, &type, console);

    aim->channels = text_copy(channels);
    aim->addresses[AXIS_PAN] = address_of_axis(console->site, intensities, ATTRIBUTE_PAN);
    aim->addresses[AXIS_TILT] = address_of_axis(console->site, intensities, ATTRIBUTE_TILT);
    aim->step = USUAL_STEP;

    if (aim->addresses[AXIS_PAN][0] == '\0' && aim->addresses[AXIS_TILT][0] == '\0') {
        notice_show(console, STYLE_WARNING, "chan %s has no pan or tilt.", channels);
        mode_close(console);
    }
}
