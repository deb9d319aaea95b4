#include "console/views/live_cues.h"

#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/views/cues.h"
#include "console/views/desk_panels.h"

#include <stdlib.h>

enum {
    LEAD_WIDTH = 5, /* of " next" */
    NUMBER_WIDTH = 5,
    MAX_LABEL_WIDTH = 30,
    LIST_NAME_WIDTH = 10,
    SHARE_OF_PAST = 4, /* cues that have played take at most a quarter of the spare lines */
};

int live_cues_count_lines(const struct desk_summary *desk, const struct cue_list_summary *chosen)
{
    return chosen != NULL ? (int)(chosen->cue_count + desk->cue_list_count) + 1 : 0;
}

static int longest_label(const struct cue_list_summary *list)
{
    int width = 0;

    for (size_t i = 0; i < list->cue_count; i++) {
        width =
            box_clamp((int)text_width(text_or_empty(list->cues[i].label)), width, MAX_LABEL_WIDTH);
    }
    return width;
}

static void draw_name(struct pen *pen, const struct cue_summary *cue, int width, enum style style)
{
    pen_print(pen, style == STYLE_MUTED ? style : STYLE_KEY, "%*s ", NUMBER_WIDTH,
              number_format(cue->number).text);
    pen_field(pen, style, text_or_empty(cue->label), box_clamp(width, 0, pen_room(pen) / 2));
    pen_space(pen, 2);
}

static void draw_cue(struct pen pen, const char *lead, const struct cue_summary *cue, int width,
                     enum style style)
{
    struct pen start = pen_take(&pen, LEAD_WIDTH);
    struct buffer times = {0};

    if (style == STYLE_TITLE) {
        pen_space(&start, LEAD_WIDTH - 1);
        pen_glyph(&start, STYLE_ON, GLYPH_PLAYING);
    }
    pen_text(&start, STYLE_MUTED, lead);
    draw_name(&pen, cue, width, style);
    cues_print_times(&times, cue);
    pen_text(&pen, STYLE_MUTED, buffer_text(&times));
    buffer_free(&times);
}

static void draw_running(struct canvas *canvas, struct area area, int line,
                         const struct cue_list_summary *list)
{
    struct pen pen = pen_at(canvas, area, line);
    struct pen below = pen_at(canvas, area, line + 1);

    if (list->current < 0) {
        pen_text(&pen, STYLE_MUTED, " no cue is running");
        return;
    }

    draw_cue(pen, "", &list->cues[list->current], longest_label(list), STYLE_TITLE);
    pen_space(&below, LEAD_WIDTH + NUMBER_WIDTH + 1);
    desk_panels_draw_progress(below, list);
}

static void draw_chosen(struct canvas *canvas, struct area area,
                        const struct cue_list_summary *list)
{
    const struct cue_summary *next = cues_next(list);
    const int to_come = next != NULL ? (int)(list->cues + list->cue_count - next) - 1 : 0;
    const int spare = area.height - LIVE_CUES_LEAST_LINES;
    const int room =
        spare - to_come > spare / SHARE_OF_PAST ? spare - to_come : spare / SHARE_OF_PAST;
    const int past = box_clamp(room, 0, list->current > 0 ? list->current : 0);
    const int width = longest_label(list);
    int line = 0;

    for (; line < past; line++) {
        draw_cue(pen_at(canvas, area, line), "", &list->cues[list->current - past + line], width,
                 STYLE_MUTED);
    }
    draw_running(canvas, area, line, list);
    line += LIVE_CUES_LEAST_LINES - 1;

    if (next == NULL) {
        struct pen pen = pen_at(canvas, area, line);

        pen_text(&pen, STYLE_MUTED, " next none: this is the last cue");
    }
    for (int i = 0; next != NULL && i <= to_come && line < area.height; i++) {
        draw_cue(pen_at(canvas, area, line++), i == 0 ? " next" : "", &next[i], width, STYLE_TEXT);
    }
}

static void draw_other(struct pen pen, const struct cue_list_summary *list)
{
    pen_space(&pen, 1);
    pen_field(&pen, STYLE_MUTED, list->name, LIST_NAME_WIDTH);
    if (list->current < 0) {
        pen_text(&pen, STYLE_MUTED, "no cue is running");
        return;
    }

    pen_glyph(&pen, STYLE_ON, GLYPH_PLAYING);
    draw_name(&pen, &list->cues[list->current], longest_label(list), STYLE_TEXT);
    desk_panels_draw_progress(pen, list);
}

static struct area draw_frame(const struct console *console, struct area area,
                              const struct cue_list_summary *chosen)
{
    const struct keymap *keymap = &console->preferences.keymap;
    struct buffer caption = {0};
    struct buffer hints = {0};
    char *title = text_format("Cues: %s", chosen->name);

    if (chosen->current >= 0) {
        buffer_print(&caption, "%d of %zu", chosen->current + 1, chosen->cue_count);
    }
    if (console->site->desk.cue_list_count > 1) {
        keymap_hint(&hints, keymap, ACTION_NEXT_LIST, "next list");
    }
    if (console->engine_link.may_operate && chosen->current >= 0) {
        keymap_hint(&hints, keymap, ACTION_UPDATE_CUE, "update");
    }

    const struct area inside =
        desk_panels_frame(console->canvas, area, title, buffer_text(&caption), buffer_text(&hints));

    free(title);
    buffer_free(&hints);
    buffer_free(&caption);
    return inside;
}

static void draw_none(const struct console *console, struct area area)
{
    const struct area inside = desk_panels_frame(console->canvas, area, "Cues", "", "");
    struct pen pen = pen_at(console->canvas, inside, 0);
    struct buffer hints = {0};

    pen_text(&pen, STYLE_MUTED, " none yet");
    if (console->engine_link.may_operate) {
        keymap_hint(&hints, &console->preferences.keymap, ACTION_SAVE_CUE,
                    "saves this look as a cue");
        pen = pen_at(console->canvas, inside, 1);
        box_hints(&pen, buffer_text(&hints));
        pen = pen_at(console->canvas, inside, 2);
        box_hints(&pen, ":show import loads another desk's");
    }
    buffer_free(&hints);
}

void live_cues_draw(const struct console *console, struct area area,
                    const struct cue_list_summary *chosen)
{
    const struct desk_summary *desk = &console->site->desk;

    if (chosen == NULL) {
        draw_none(console, area);
        return;
    }

    const struct area inside = draw_frame(console, area, chosen);
    const int spare = inside.height - LIVE_CUES_LEAST_LINES;
    struct area own = inside;

    own.height -= box_clamp((int)desk->cue_list_count - 1, 0, spare > 0 ? (spare + 1) / 2 : 0);
    draw_chosen(console->canvas, own, chosen);

    /* Running lists come first, in case not all fit. */
    for (int pass = 0, line = own.height; pass < 2; pass++) {
        for (size_t i = 0; i < desk->cue_list_count && line < inside.height; i++) {
            const struct cue_list_summary *list = &desk->cue_lists[i];

            if (list != chosen && (list->current >= 0) == (pass == 0)) {
                draw_other(pen_at(console->canvas, inside, line++), list);
            }
        }
    }
}
