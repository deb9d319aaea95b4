#include "console/modes/colour_picker.h"

#include "base/text.h"
#include "console/context.h"
#include "console/modes/mode.h"
#include "console/modes/palettes.h"
#include "console/views/lamp.h"
#include "language/words.h"
#include "model/colour.h"

#include <stdlib.h>

/* The chart has hues across and paler tints downwards. Its last row is whites. */
enum {
    HUES = 12,
    TINTS = 4,
    ROWS = TINTS + 1,
    SWATCH_WIDTH = 6,
    LINES_BELOW = 3,
};

static const char *const whites[HUES] = {"2000K", "2400K", "2700K", "3000K", "3200K", "3600K",
                                         "4000K", "4500K", "5000K", "5600K", "white", "9000K"};

struct colour_picker {
    struct mode mode;
    char *channels;
    char *cue; /* that is edited blind, or NULL */
    bool is_cue_only;
    int column;
    int row;
    struct editor typed; /* when it is not empty, it counts in place of the chart */
    struct area chart;
};

/* As the `chan` command takes it. The caller frees it. */
static char *name_at(int column, int row)
{
    if (row == TINTS) {
        return text_copy(whites[column]);
    }

    struct colour colour = colour_of_hue((double)column / HUES);

    colour.red += (uint16_t)((UINT16_MAX - colour.red) * row / TINTS);
    colour.green += (uint16_t)((UINT16_MAX - colour.green) * row / TINTS);
    colour.blue += (uint16_t)((UINT16_MAX - colour.blue) * row / TINTS);
    return text_format("#%06x", colour_to_hex(colour));
}

static uint32_t rgb_at(int column, int row)
{
    char *name = name_at(column, row);
    struct colour colour = {0};

    colour_parse(name, &colour, NULL);
    free(name);
    return colour_to_hex(colour);
}

static char *chosen_name(const struct colour_picker *picker)
{
    return picker->typed.line.length > 0 ? text_copy(editor_text(&picker->typed))
                                         : name_at(picker->column, picker->row);
}

/* False, and nothing is sent, while what is typed is no colour. */
static bool send_colour(const struct colour_picker *picker)
{
    char *name = chosen_name(picker);
    struct colour colour;
    const bool is_colour = colour_parse(name, &colour, NULL);

    if (is_colour && picker->cue != NULL) {
        struct buffer line = {0};

        buffer_append_text(&line, "cue set");
        words_append(&line, picker->cue);
        buffer_print(&line, " chan %s colour %s%s", picker->channels, name,
                     picker->is_cue_only ? " --cue-only" : "");
        sent_lines_send_typed(picker->mode.console, line.data);
        buffer_free(&line);
    } else if (is_colour) {
        sent_lines_send(picker->mode.console, "chan %s colour %s", picker->channels, name);
    }
    free(name);
    return is_colour;
}

static void choose(struct colour_picker *picker, int column, int row)
{
    picker->column = (column + HUES) % HUES;
    picker->row = box_clamp(row, 0, ROWS - 1);
    editor_set(&picker->typed, "");
}

static bool on_key(struct mode *mode, const struct key *key)
{
    struct colour_picker *picker = (struct colour_picker *)mode;
    const int across = (key->code == KEYCODE_RIGHT) - (key->code == KEYCODE_LEFT);
    const int down = (key->code == KEYCODE_DOWN) - (key->code == KEYCODE_UP);

    if (key->code == KEYCODE_ENTER) {
        return !send_colour(picker);
    }

    if (picker->cue != NULL && (key->code == ' ' || key->code == KEYCODE_TAB)) {
        return true;
    }

    if (key->code == ' ') {
        send_colour(picker);
    } else if (key->code == KEYCODE_TAB && send_colour(picker)) {
        palettes_keep_colour(mode->console, picker->channels);
    } else if (across != 0 || down != 0) {
        choose(picker, picker->column + across, picker->row + down);
    } else if (key->code == KEYCODE_CLICK && area_has(picker->chart, key->x, key->y)) {
        choose(picker, (key->x - picker->chart.x) / (picker->chart.width / HUES),
               key->y - picker->chart.y);
    } else {
        editor_key(&picker->typed, key);
    }
    return !mode_is_escape(key);
}

static void draw_chart(const struct colour_picker *picker, struct canvas *canvas)
{
    for (int row = 0; row < ROWS; row++) {
        struct pen line = pen_at(canvas, picker->chart, row);

        for (int column = 0; column < HUES; column++) {
            const bool is_chosen =
                picker->typed.line.length == 0 && column == picker->column && row == picker->row;
            struct pen swatch = pen_take(&line, picker->chart.width / HUES);
            struct pen before = pen_take(&swatch, 1);
            struct pen after = pen_take_last(&swatch, 1);

            pen_text(&before, STYLE_CURSOR, is_chosen ? "[" : "");
            lamp_draw_colour(&swatch, rgb_at(column, row), 1);
            pen_text(&after, STYLE_CURSOR, is_chosen ? "]" : "");
        }
    }
}

static void draw(struct mode *mode, const struct regions *regions)
{
    struct colour_picker *picker = (struct colour_picker *)mode;
    struct canvas *canvas = mode->console->canvas;
    char *title = picker->cue != NULL ? text_format("Colour of chan %s in cue %s, blind",
                                                    picker->channels, picker->cue)
                                      : text_format("Colour of chan %s", picker->channels);
    char *name = chosen_name(picker);
    const struct area inside =
        box_draw(canvas, mode_box_area(regions), HUES * SWATCH_WIDTH, ROWS + LINES_BELOW, title,
                 picker->cue != NULL ? "Enter store|Esc back"
                                     : "Enter set|Space try|Tab set, keep as palette|Esc back");
    struct pen pen = pen_at(canvas, inside, inside.height - 2);
    struct colour colour;

    picker->chart = (struct area){inside.x, inside.y, inside.width / HUES * HUES,
                                  box_clamp(inside.height - 2, 0, ROWS)};
    draw_chart(picker, canvas);

    pen_text(&pen, STYLE_MUTED, " Arrows, or type amber, #ff8000 or 3200K: ");
    editor_draw(&picker->typed, &pen, STYLE_TITLE);

    pen = pen_at(canvas, inside, inside.height - 1);
    pen_space(&pen, 1);
    if (colour_parse(name, &colour, NULL)) {
        struct pen sample = pen_take(&pen, SWATCH_WIDTH + SWATCH_WIDTH - 2);

        lamp_draw_colour(&sample, colour_to_hex(colour), 1);
        pen_print(&pen, STYLE_TITLE, "  %s", name);
    } else {
        pen_print(&pen, STYLE_WARNING, "\"%s\" is no colour", name);
    }
    free(name);
    free(title);
}

static void clear(struct mode *mode)
{
    struct colour_picker *picker = (struct colour_picker *)mode;

    free(picker->channels);
    free(picker->cue);
    editor_free(&picker->typed);
}

static struct colour_picker *open_picker(struct console *console, const char *channels)
{
    static const struct mode_type type = {on_key, NULL, draw, clear};
    struct colour_picker *picker = mode_open(sizeof *picker, &type, console);

    picker->channels = text_copy(channels);
    return picker;
}

void colour_picker_open_blind(struct console *console, const char *channels, const char *cue,
                              bool is_cue_only)
{
    struct colour_picker *picker = open_picker(console, channels);

    picker->cue = text_copy(cue);
    picker->is_cue_only = is_cue_only;
}

void colour_picker_open(struct console *console, const char *channels, uint32_t rgb)
{
    struct colour_picker *picker = open_picker(console, channels);

    for (int place = 0; place < HUES * ROWS; place++) {
        if (lamp_colour_distance(rgb, rgb_at(place % HUES, place / HUES)) <
            lamp_colour_distance(rgb, rgb_at(picker->column, picker->row))) {
            choose(picker, place % HUES, place / HUES);
        }
    }
}
