#include "console/modes/text_input.h"

#include "base/text.h"
#include "console/context.h"
#include "console/modes/mode.h"
#include "console/views/grid.h"

#include <stdlib.h>

enum {
    MIN_PLACE_WIDTH = 14
};

struct asking {
    struct mode mode;
    char *lead;
    char *subject;
    bool in_place;
    void (*take)(struct console *console, const char *subject, const char *text);
    struct editor editor;
};

static bool on_key(struct mode *mode, const struct key *key)
{
    struct asking *asking = (struct asking *)mode;

    if (key->code == KEYCODE_ENTER) {
        char *text = text_copy(editor_text(&asking->editor));

        asking->take(mode->console, asking->subject, text_trim(text));
        free(text);
        return false;
    }

    editor_key(&asking->editor, key);
    return !mode_is_escape(key);
}

static void draw_in_place(const struct asking *asking, const struct regions *regions)
{
    struct console *console = asking->mode.console;
    struct area place = grid_label_area(tabs_current(console));
    const int needed = (int)text_width(editor_text(&asking->editor)) + 2;

    place.width =
        box_clamp(box_clamp(needed, place.width, needed), MIN_PLACE_WIDTH, regions->body.width);
    place.x = box_clamp(place.x, 0, regions->body.width - place.width);

    struct pen pen = pen_at(console->canvas, place, 0);
    editor_draw(&asking->editor, &pen, STYLE_PREVIEW);

    pen = pen_at(console->canvas, regions->footer, FOOTER_ENTRY);
    pen_print(&pen, STYLE_TITLE, " %s", asking->lead);
    box_hints(&pen, "Enter keep|Esc back|Ctrl-U empty it");
}

static void draw(struct mode *mode, const struct regions *regions)
{
    const struct asking *asking = (struct asking *)mode;

    if (asking->in_place) {
        draw_in_place(asking, regions);
    } else {
        mode_draw_entry(mode, regions, asking->lead, &asking->editor, "Enter go on|Esc back");
    }
}

static void clear(struct mode *mode)
{
    struct asking *asking = (struct asking *)mode;

    free(asking->lead);
    free(asking->subject);
    editor_free(&asking->editor);
}

void question_open(struct console *console, const struct question *question)
{
    static const struct mode_type type = {on_key, NULL, draw, clear};
    struct asking *asking = mode_open(sizeof *asking, &type, console);

    asking->lead = text_format("%s: ", question->lead);
    asking->subject = text_copy(text_or_empty(question->subject));
    asking->in_place = question->in_place;
    asking->take = question->take;
    editor_set(&asking->editor, text_or_empty(question->text));
}
