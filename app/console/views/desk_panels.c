#include "console/views/desk_panels.h"

#include "base/clock.h"
#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "model/value.h"

enum {
    STATE_WIDTH = 15, /* of " next in 10:05 " */
    LEAST_BAR_WIDTH = 4,
    FRAME_MS = 50,
    LEAST_FADER_WIDTH = 25,
    FADER_NAME_WIDTH = 11,
};

struct area desk_panels_frame(struct canvas *canvas, struct area area, const char *title,
                              const char *caption, const char *hints)
{
    const struct area edges = {area.x + 1, area.y, area.width - 2, area.height};
    const struct area titles = {area.x + BOX_MARGIN, area.y, area.width - BOX_MARGIN - 1,
                                area.height};
    struct pen top = pen_at(canvas, titles, 0);
    struct pen bottom = pen_at(canvas, titles, titles.height - 1);
    const int caption_width = (int)text_width(caption) + 2;

    box_frame(canvas, area, STYLE_RULE);
    pen_print(&top, STYLE_TITLE, " %s ", title);
    pen_take_last(&top, 1);
    if (caption[0] != '\0' && caption_width < pen_room(&top)) {
        struct pen end = pen_take_last(&top, caption_width);

        pen_print(&end, STYLE_MUTED, " %s ", caption);
    }
    box_hints(&bottom, hints);
    return (struct area){edges.x, edges.y + 1, edges.width, edges.height - DESK_PANELS_FRAME};
}

void desk_panels_draw_progress(struct pen pen, const struct cue_list_summary *list)
{
    const int64_t now_ms = clock_wall_ms();
    const double progress = desk_cue_progress(list, now_ms);
    const int64_t follow_ms = desk_follow_left_ms(list, now_ms);
    const bool is_waiting = progress >= 1 && follow_ms >= 0;
    const int pause_width = list->paused_ms != 0 ? (int)text_width(" PAUSED ") : 0;
    const int bar_width = pen_room(&pen) - STATE_WIDTH - pause_width;

    if (list->interrupted) {
        pen_text(&pen, STYLE_NOTICE, " INTERRUPTED ");
        pen_text(&pen, STYLE_WARNING, " Go finishes it");
        return;
    }

    if (bar_width >= LEAST_BAR_WIDTH) {
        struct pen bar = pen_take(&pen, bar_width);

        pen_bar(&bar, progress < 1 ? STYLE_PENDING : STYLE_GOOD, progress);
    }
    if (progress < 1) {
        const int64_t left_ms = (int64_t)((1 - progress) * (double)list->duration_ms);

        pen_print(&pen, STYLE_TITLE, " %s left ", number_format_countdown(left_ms).text);
    } else if (is_waiting) {
        pen_print(&pen, STYLE_WARNING, " next in %s ", number_format_countdown(follow_ms).text);
    } else {
        pen_text(&pen, STYLE_MUTED, " complete ");
    }

    if (list->paused_ms != 0) {
        pen_text(&pen, STYLE_NOTICE, " PAUSED ");
    } else if (progress < 1 || follow_ms > 0) {
        canvas_expire_in(pen.canvas, FRAME_MS);
    }
}

/* --- Faders --- */

static int count_kind(const struct desk_summary *desk, enum overlay_kind kind)
{
    int count = 0;

    for (size_t i = 0; i < desk->overlay_count; i++) {
        count += desk->overlays[i].kind == kind;
    }
    return count;
}

int desk_panels_count_faders(const struct desk_summary *desk)
{
    return count_kind(desk, OVERLAY_SUBMASTER) + 1;
}

static void draw_fader(struct pen pen, const char *name, uint8_t level, enum style bar_style,
                       bool is_chosen)
{
    struct pen mark = pen_take(&pen, 1);

    if (is_chosen) {
        pen_glyph(&mark, STYLE_KEY, GLYPH_MARK);
    }
    pen_field(&pen, is_chosen ? STYLE_SELECTED : STYLE_TEXT, name, FADER_NAME_WIDTH);
    pen_print(&pen, level > 0 ? STYLE_TITLE : STYLE_OFF, "%3u%% ", value_percent_of_level(level));
    pen_take_last(&pen, 1);
    pen_bar(&pen, bar_style, (double)level / VALUE_FULL);
}

static void draw_effects(const struct console *console, struct area area)
{
    const struct desk_summary *desk = &console->site->desk;
    struct pen pen = pen_at(console->canvas, area, 0);
    struct buffer names = {0};

    for (size_t i = 0; i < desk->overlay_count; i++) {
        if (desk->overlays[i].kind == OVERLAY_EFFECT) {
            buffer_separate(&names, ", ");
            buffer_append_text(&names, desk->overlays[i].name);
        }
    }
    pen_print(&pen, STYLE_READING, " running: %s", buffer_text(&names));
    buffer_free(&names);
}

void desk_panels_draw_faders(const struct console *console, struct area area,
                             const struct overlay_summary *chosen, bool has_master,
                             const char *hints)
{
    const struct desk_summary *desk = &console->site->desk;
    struct area inside = desk_panels_frame(console->canvas, area, "Submasters", "", hints);
    const int count = count_kind(desk, OVERLAY_SUBMASTER);
    int position = 0;
    int chosen_position = 0;

    if (inside.height > 1 && count_kind(desk, OVERLAY_EFFECT) > 0) {
        inside.height--;
        draw_effects(console, (struct area){inside.x, inside.y + inside.height, inside.width, 1});
    }
    if (inside.height <= 0) {
        return;
    }

    const int most_columns = box_clamp(inside.width / LEAST_FADER_WIDTH, 1, inside.width);
    const int columns = box_clamp((count + inside.height - 1) / inside.height, 1, most_columns);
    const int lines = (count + columns - 1) / columns;

    for (const struct overlay_summary *at = desk->overlays; chosen != NULL && at < chosen; at++) {
        chosen_position += at->kind == OVERLAY_SUBMASTER;
    }

    const int first = box_scroll_to(0, chosen_position / columns, inside.height, lines);

    for (size_t i = 0; i < desk->overlay_count; i++) {
        const struct overlay_summary *overlay = &desk->overlays[i];

        if (overlay->kind == OVERLAY_SUBMASTER) {
            struct pen line = pen_at(console->canvas, inside, position / columns - first);

            pen_take(&line, position++ % columns * (inside.width / columns));
            draw_fader(pen_take(&line, inside.width / columns), overlay->name, overlay->level,
                       STYLE_GOOD, overlay == chosen);
        }
    }

    if (count == 0) {
        struct pen pen = pen_at(console->canvas, inside, 0);

        pen_text(&pen, STYLE_MUTED, " none yet");
    }
    if (has_master && inside.height > (lines > 0 ? lines : 1)) {
        draw_fader(pen_at(console->canvas, inside, inside.height - 1), "Master", desk->master,
                   desk->blackout ? STYLE_OFF : STYLE_LEVEL, false);
    }
    box_scrollbar(console->canvas, inside, first, lines);
}
