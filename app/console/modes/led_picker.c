#include "console/modes/led_picker.h"

#include "base/choices.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/mode.h"
#include "console/views/symbols.h"
#include "model/value.h"

#include <boardop/led.h>
#include <stdlib.h>

enum led_column {
    COLUMN_COLOUR,
    COLUMN_BRIGHTNESS,
    COLUMN_PATTERN,
    COLUMN_COUNT,
};

enum {
    COLUMN_WIDTH = 18,
    LIST_HEIGHT = 8,
    FULL_QUARTERS = 4,
};

static const struct {
    const char *title;
    const char *words;
} columns[COLUMN_COUNT] = {
    {"Colour", VALUE_LED_COLOURS},
    {"Brightness", "100%|75%|50%|25%"},
    {"Flash", VALUE_LED_PATTERNS},
};

struct led_picker {
    struct mode mode;
    char *address;
    int chosen[COLUMN_COUNT];
    int column;
    struct area lists;
};

static double value_of(const int chosen[COLUMN_COUNT])
{
    return bop_led_value((bop_led){(uint32_t)chosen[COLUMN_COLOUR],
                                   FULL_QUARTERS - (uint32_t)chosen[COLUMN_BRIGHTNESS],
                                   (uint32_t)chosen[COLUMN_PATTERN]});
}

static struct value_text words_of(const struct led_picker *picker)
{
    return value_format(&(bop_group){.kind = BOP_KIND_INDICATOR}, value_of(picker->chosen));
}

static int column_width(const struct led_picker *picker)
{
    return picker->lists.width / COLUMN_COUNT;
}

static void choose(struct led_picker *picker, int column, int position)
{
    picker->column = box_clamp(column, 0, COLUMN_COUNT - 1);
    picker->chosen[picker->column] =
        box_clamp(position, 0, (int)choices_count(columns[picker->column].words) - 1);
}

static void choose_by_initial(struct led_picker *picker, uint32_t code)
{
    for (size_t i = 0; i < choices_count(VALUE_LED_COLOURS); i++) {
        if ((uint32_t)choices_at(VALUE_LED_COLOURS, i).text[0] == code) {
            picker->chosen[COLUMN_COLOUR] = (int)i;
        }
    }
}

static bool on_key(struct mode *mode, const struct key *key)
{
    struct led_picker *picker = (struct led_picker *)mode;
    const enum action action =
        keymap_action(&mode->console->preferences.keymap, key->code, SCOPE_OVERVIEW);

    if (key->code == KEYCODE_ENTER) {
        sent_lines_send(mode->console, "set %s %s", picker->address, words_of(picker).text);
        return false;
    }

    if (action == ACTION_UP || action == ACTION_DOWN) {
        choose(picker, picker->column, picker->chosen[picker->column] + view_distance(action, 1));
    } else if (action == ACTION_RIGHT || action == ACTION_NEXT_VIEW) {
        picker->column = (picker->column + 1) % COLUMN_COUNT;
    } else if (action == ACTION_LEFT || action == ACTION_PREVIOUS_VIEW) {
        picker->column = (picker->column + COLUMN_COUNT - 1) % COLUMN_COUNT;
    } else if (key->code == KEYCODE_CLICK && area_has(picker->lists, key->x, key->y)) {
        choose(picker, (key->x - picker->lists.x) / column_width(picker), key->y - picker->lists.y);
    } else {
        choose_by_initial(picker, key->code);
    }
    return !mode_is_escape(key) && action != ACTION_QUIT;
}

/* Beside each choice is a sample of the LED as it would look with that choice. */
static void draw_word(const struct led_picker *picker, struct pen *line, int column, int position)
{
    const struct choice word = choices_at(columns[column].words, (size_t)position);
    const bool chosen = picker->chosen[column] == position;
    int sample[COLUMN_COUNT] = {picker->chosen[COLUMN_COLOUR], 0, 0};
    struct pen pen = pen_take(line, column_width(picker));

    if (word.text[0] == '\0') {
        return;
    }

    sample[column] = position;
    symbol_draw_led(&pen, value_of(sample), true);
    pen_space(&pen, 1);
    pen_print(&pen,
              !chosen                    ? STYLE_TEXT
              : column == picker->column ? STYLE_CURSOR
                                         : STYLE_SELECTED,
              " %s ", word.text);
}

static void draw(struct mode *mode, const struct regions *regions)
{
    struct led_picker *picker = (struct led_picker *)mode;
    struct canvas *canvas = mode->console->canvas;
    const struct area inside =
        box_draw(canvas, mode_box_area(regions), COLUMN_COUNT * COLUMN_WIDTH, LIST_HEIGHT + 3,
                 picker->address, "Arrows choose|Enter set|Esc back");
    struct pen pen = pen_at(canvas, inside, 0);

    /* However small the box, its last line says what Enter would set. */
    picker->lists = (struct area){inside.x, inside.y + 1, inside.width,
                                  box_clamp(inside.height - 2, 0, LIST_HEIGHT)};
    for (int column = 0; column < COLUMN_COUNT; column++) {
        pen_field(&pen, STYLE_MUTED, columns[column].title, column_width(picker));
    }
    for (int position = 0; position < LIST_HEIGHT; position++) {
        pen = pen_at(canvas, picker->lists, position);
        for (int column = 0; column < COLUMN_COUNT; column++) {
            draw_word(picker, &pen, column, position);
        }
    }

    pen = pen_at(canvas, inside, inside.height - 1);
    symbol_draw_led(&pen, value_of(picker->chosen), true);
    pen_print(&pen, STYLE_TITLE, "  %s", words_of(picker).text);
}

static void clear(struct mode *mode)
{
    free(((struct led_picker *)mode)->address);
}

void led_picker_open(struct console *console, const char *address, double value)
{
    static const struct mode_type type = {on_key, NULL, draw, clear};
    struct led_picker *picker = mode_open(sizeof *picker, &type, console);
    const bop_led led = bop_led_of(value);

    picker->address = text_copy(address);
    picker->chosen[COLUMN_COLOUR] = (int)led.colour;
    picker->chosen[COLUMN_BRIGHTNESS] = FULL_QUARTERS - (int)led.quarters;
    picker->chosen[COLUMN_PATTERN] = (int)led.pattern;
}
