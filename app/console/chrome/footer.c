#include "console/chrome/footer.h"

#include "base/text.h"
#include "console/context.h"
#include "console/views/grid.h"

enum {
    ROOMY_WIDTH = 110, /* a narrower line keeps its room for the view's own keys */
    MAX_MESSAGE_LINES = 5,
    PROGRESS_WIDTH = 16,
};

void footer_draw_message(struct canvas *canvas, const struct regions *regions, int line,
                         enum style style, const char *text)
{
    const struct area footer = regions->footer;
    const int most = box_clamp(regions->body.height - 2, 1, MAX_MESSAGE_LINES);
    const int height = box_clamp(box_wrap_height(footer.width - 2, text), 1, most);
    const struct area area = {footer.x, footer.y + line + 1 - height, footer.width, height};

    for (int i = 0; i < height; i++) {
        struct pen pen = pen_at(canvas, area, i);

        pen_clear(&pen, STYLE_TEXT);
    }
    box_wrap(canvas, (struct area){area.x + 1, area.y, area.width - 2, height}, style, text);

    /* A horizontal line always separates the message from the view. */
    if (height > 1) {
        struct pen pen = pen_at(canvas, regions->screen, area.y - 1);

        pen_rule(&pen, STYLE_RULE);
    } else if (line <= FOOTER_STATUS) {
        struct pen pen = pen_at(canvas, area, 0);

        pen_take(&pen, (int)text_width(text) + 2);
        pen_rule(&pen, STYLE_RULE);
    }
}

static void draw_running(const struct sent_line *sent_line, struct pen *pen)
{
    pen_space(pen, 1);
    pen_field(pen, STYLE_PENDING, sent_line->title,
              box_clamp((int)text_width(sent_line->title), 0, pen_room(pen) / 2));
    if (sent_line->total > 0) {
        pen_space(pen, 1);
        struct pen bar = pen_take(pen, PROGRESS_WIDTH);
        pen_bar(&bar, STYLE_PENDING, (double)sent_line->done / sent_line->total);
    }
    pen_space(pen, 1);
}

/* Shows marks, ranges and highlights, since they make a key act on more than the cursor's point. */
static void draw_picks(struct console *console, struct pen *pen, struct buffer *hints)
{
    const struct picks *picks = &console->picks;
    const struct keymap *keymap = &console->preferences.keymap;
    const struct point_ref here = grid_cursor(tabs_current(console));
    const bool on_keypad = selection_has(&picks->keypad.selection, here.group, here.index);
    const bool looks = picks_has_looks(picks);
    struct selection picked = {0};

    grid_picked(tabs_current(console), &picked);
    for (enum look_kind look = 0; look < LOOK_COUNT; look++) {
        if (picks->looks[look] != NULL) {
            pen_print(pen, STYLE_NOTICE, " %s ", picks_look_name(look));
            pen_space(pen, 1);
        }
    }

    if (picked.span_count > 0) {
        pen_print(pen, STYLE_SELECTED, " keys act on %zu selected ", selection_count(&picked));
    } else if (on_keypad) {
        pen_print(pen, STYLE_SELECTED, " keypad: %zu selected ",
                  selection_count(&picks->keypad.selection));
    }

    const size_t unseen =
        grid_count_unseen(tabs_current(console),
                          picked.span_count == 0 && on_keypad ? &picks->keypad.selection : &picked);

    if (unseen > 0) {
        pen_print(pen, STYLE_NOTICE, " %zu of them hidden ", unseen);
    }
    if (looks || picked.span_count > 0 || on_keypad) {
        keymap_hint(hints, keymap, ACTION_BACK, looks ? "restores" : "clears");
    }
    selection_free(&picked);
}

/* Returns false when it drew only a horizontal line. */
static bool draw_status(struct console *console, struct pen pen)
{
    const struct sent_line *running = sent_lines_newest_running(&console->sent_lines, true);
    struct buffer hints = {0};
    struct pen rule = pen;

    pen_rule(&rule, STYLE_RULE);
    pen_take(&pen, 1);

    const int start = pen.x;
    draw_picks(console, &pen, &hints);
    if (running != NULL && !running->shown) {
        draw_running(running, &pen);
        keymap_hint(&hints, &console->preferences.keymap, ACTION_CANCEL, "cancels");
    }

    box_hints(&pen, buffer_text(&hints));
    buffer_free(&hints);
    return pen.x > start;
}

/* The hints for the prompt, help and quit stay at the right, however narrow the screen is. */
static void draw_hints(struct console *console, struct pen pen)
{
    const struct keymap *keymap = &console->preferences.keymap;
    struct view *view = tabs_current(console);
    struct buffer hints = {0};

    if (pen_room(&pen) >= ROOMY_WIDTH) {
        keymap_hint(&hints, keymap, ACTION_FIND_ANYTHING, "find anything");
    }
    keymap_hint(&hints, keymap, ACTION_PROMPT, "command");
    keymap_hint(&hints, keymap, ACTION_HELP, "help");
    keymap_hint(&hints, keymap, ACTION_QUIT, "leave");

    struct pen end = pen_take_last(&pen, box_hints_width(buffer_text(&hints)));
    box_hints(&end, buffer_text(&hints));

    buffer_truncate(&hints, 0);
    view->type->hint(view, &hints);
    box_hints(&pen, buffer_text(&hints));
    buffer_free(&hints);
}

void footer_draw(struct console *console, const struct regions *regions)
{
    struct view *view = tabs_current(console);
    struct pen detail = pen_at(console->canvas, regions->footer, FOOTER_DETAIL);
    const char *bye_message =
        console->engine_link.state == ENGINE_LINK_LOST ? console->engine_link.bye_message : NULL;
    const bool taken =
        draw_status(console, pen_at(console->canvas, regions->footer, FOOTER_STATUS));
    const int line = taken ? FOOTER_STATUS - 1 : FOOTER_STATUS;

    if (console->notice != NULL) {
        footer_draw_message(console->canvas, regions, line, console->notice_style, console->notice);
    } else if (bye_message != NULL) {
        footer_draw_message(console->canvas, regions, line, STYLE_ERROR, bye_message);
    }

    pen_space(&detail, 1);
    pen_take_last(&detail, 1);
    view->type->describe(view, &detail);

    if (console->mode == NULL) {
        draw_hints(console, pen_at(console->canvas, regions->footer, FOOTER_ENTRY));
    }
}
