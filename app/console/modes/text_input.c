#include "console/modes/text_input.h"

#include "base/text.h"
#include "console/context.h"
#include "console/modes/mode.h"
#include "console/views/grid.h"

#include <stdlib.h>

enum {
    MIN_PLACE_WIDTH = 14
};

struct text_input {
    struct mode mode;
    char *lead;
    char *subject;
    bool in_place;
    void (*take)(struct console *console, const char *subject, const char *text);
    struct editor editor;
};

static bool on_key(struct mode *mode, const struct key *key)
{
    struct text_input *input = (struct text_input *)mode;

    if (key->code == KEYCODE_ENTER) {
        char *text = text_copy(editor_text(&input->editor));

        input->take(mode->console, input->subject, text_trim(text));
        free(text);
        return false;
    }

    editor_key(&input->editor, key);
    return !mode_is_escape(key);
}

static void draw_in_place(const struct text_input *input, const struct regions *regions)
{
    struct console *console = input->mode.console;
    struct area place = grid_label_area(tabs_current(console));
    const int needed = (int)text_width(editor_text(&input->editor)) + 2;

    place.width =
        box_clamp(box_clamp(needed, place.width, needed), MIN_PLACE_WIDTH, regions->body.width);
    place.x = box_clamp(place.x, 0, regions->body.width - place.width);

    struct pen pen = pen_at(console->canvas, place, 0);
    editor_draw(&input->editor, &pen, STYLE_PREVIEW);

    pen = pen_at(console->canvas, regions->footer, FOOTER_ENTRY);
    pen_print(&pen, STYLE_TITLE, " %s", input->lead);
    box_hints(&pen, "Enter keep|Esc back|Ctrl-U empty it");
}

static void draw(struct mode *mode, const struct regions *regions)
{
    const struct text_input *input = (struct text_input *)mode;

    if (input->in_place) {
        draw_in_place(input, regions);
    } else {
        mode_draw_entry(mode, regions, input->lead, &input->editor, "Enter go on|Esc back");
    }
}

static void clear(struct mode *mode)
{
    struct text_input *input = (struct text_input *)mode;

    free(input->lead);
    free(input->subject);
    editor_free(&input->editor);
}

void text_input_open(struct console *console, const struct text_input_options *options)
{
    static const struct mode_type type = {on_key, NULL, draw, clear};
    struct text_input *input = mode_open(sizeof *input, &type, console);

    input->lead = text_format("%s: ", options->lead);
    input->subject = text_copy(text_or_empty(options->subject));
    input->in_place = options->in_place;
    input->take = options->take;
    editor_set(&input->editor, text_or_empty(options->text));
}
