#include "console/views/live_panels.h"

#include "base/clock.h"
#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/views/cues.h"
#include "model/value.h"

enum {
    MAX_NAME_WIDTH = 12,
    NUMBER_WIDTH = 5,
    MAX_LABEL_WIDTH = 30,
    MAX_BAR_WIDTH = 40,
    STATE_WIDTH = 22, /* of " 1:00:05 left  PAUSED " */
    FRAME_MS = 50,
    FADER_WIDTH = 26,
    FADER_NAME_WIDTH = 11,
    SHARE_OF_PANEL = 4, /* further lists take at most a quarter of the lines */
};

static int name_width(const struct desk_summary *desk)
{
    int width = (int)sizeof "next" - 1;

    for (size_t i = 0; i < desk->cue_list_count; i++) {
        width = box_clamp((int)text_width(desk->cue_lists[i].name), width, MAX_NAME_WIDTH);
    }
    return width;
}

static void draw_cue_name(struct pen *pen, const struct cue_summary *cue, enum style style)
{
    pen_print(pen, STYLE_KEY, "%*s ", NUMBER_WIDTH, number_format(cue->number).text);
    pen_field(pen, style, text_or_empty(cue->label),
              box_clamp(pen_room(pen) / 3, 0, MAX_LABEL_WIDTH));
    pen_space(pen, 1);
}

static void draw_time_left(struct pen *pen, const struct cue_list_summary *list)
{
    const double progress = desk_cue_progress(list, clock_wall_ms());
    const int64_t left_ms = (int64_t)((1 - progress) * (double)list->duration_ms);
    struct pen bar = pen_take(pen, box_clamp(pen_room(pen) - STATE_WIDTH, 0, MAX_BAR_WIDTH));

    pen_bar(&bar, progress < 1 ? STYLE_PENDING : STYLE_GOOD, progress);
    if (progress < 1) {
        pen_print(pen, STYLE_TITLE, " %s left ", number_format_countdown(left_ms).text);
    } else {
        pen_text(pen, STYLE_MUTED, " complete ");
    }

    if (list->paused_ms != 0) {
        pen_text(pen, STYLE_NOTICE, " PAUSED ");
    } else if (progress < 1) {
        canvas_expire_in(pen->canvas, FRAME_MS);
    }
}

static void draw_running(struct pen pen, const struct cue_list_summary *list, int width,
                         bool is_chosen)
{
    pen_space(&pen, 1);
    pen_field(&pen, is_chosen ? STYLE_TITLE : STYLE_MUTED, list->name, width + 1);
    if (list->current < 0) {
        pen_text(&pen, STYLE_MUTED, "no cue is running");
        return;
    }

    pen_glyph(&pen, STYLE_ON, GLYPH_PLAYING);
    draw_cue_name(&pen, &list->cues[list->current], is_chosen ? STYLE_TITLE : STYLE_TEXT);
    if (list->interrupted) {
        pen_text(&pen, STYLE_NOTICE, " INTERRUPTED ");
        pen_text(&pen, STYLE_WARNING, " Go finishes it");
    } else {
        draw_time_left(&pen, list);
    }
}

static void draw_next(struct pen pen, const struct cue_list_summary *list, int width)
{
    const struct cue_summary *next = cues_next(list);
    struct buffer times = {0};

    pen_space(&pen, 1);
    pen_field(&pen, STYLE_MUTED, "next", width + 1);
    if (next == NULL) {
        pen_text(&pen, STYLE_MUTED, "none: this is the last cue");
        return;
    }

    pen_space(&pen, 1);
    draw_cue_name(&pen, next, STYLE_TEXT);
    cues_print_times(&times, next);
    pen_text(&pen, STYLE_MUTED, buffer_text(&times));
    buffer_free(&times);
}

int live_panels_draw_cues(const struct console *console, struct area area,
                          const struct cue_list_summary *chosen)
{
    const struct desk_summary *desk = &console->site->desk;
    const int width = name_width(desk);
    int line = 0;

    if (chosen == NULL || console->engine_link.state != ENGINE_LINK_LIVE) {
        return 0;
    }

    draw_running(pen_at(console->canvas, area, line++), chosen, width, true);
    draw_next(pen_at(console->canvas, area, line++), chosen, width);
    for (size_t i = 0; i < desk->cue_list_count && line < area.height / SHARE_OF_PANEL; i++) {
        if (&desk->cue_lists[i] != chosen) {
            draw_running(pen_at(console->canvas, area, line++), &desk->cue_lists[i], width, false);
        }
    }
    return box_clamp(line, 0, area.height);
}

static void draw_fader(struct pen pen, const struct overlay_summary *submaster, bool is_chosen)
{
    struct pen mark = pen_take(&pen, 1);

    if (is_chosen) {
        pen_glyph(&mark, STYLE_KEY, GLYPH_MARK);
    }
    pen_field(&pen, is_chosen ? STYLE_SELECTED : STYLE_TEXT, submaster->name, FADER_NAME_WIDTH);
    pen_print(&pen, submaster->level > 0 ? STYLE_TITLE : STYLE_OFF, "%3u%% ",
              value_percent_of_level(submaster->level));
    pen_take_last(&pen, 1);
    pen_bar(&pen, STYLE_GOOD, (double)submaster->level / VALUE_FULL);
}

static void draw_submasters_heading(const struct console *console, struct pen pen, bool has_any,
                                    const char *effects)
{
    const struct keymap *keymap = &console->preferences.keymap;
    struct buffer hints = {0};

    pen_take_last(&pen, 1);
    pen_text(&pen, STYLE_TITLE, " Submasters ");
    if (has_any) {
        keymap_hint(&hints, keymap, ACTION_NEXT_SUB, "next");
        keymap_hint(&hints, keymap, ACTION_SUB_DOWN, "down");
        keymap_hint(&hints, keymap, ACTION_SUB_UP, "up");
    }
    keymap_hint(&hints, keymap, ACTION_SUBMASTERS, "save");
    keymap_hint(&hints, keymap, ACTION_EFFECTS, "effects");
    if (console->engine_link.may_operate) {
        box_hints(&pen, buffer_text(&hints));
    }
    if (effects[0] != '\0') {
        pen_print(&pen, STYLE_READING, " running: %s ", effects);
    }
    pen_rule(&pen, STYLE_RULE);
    buffer_free(&hints);
}

int live_panels_draw_submasters(const struct console *console, struct area area,
                                const struct overlay_summary *chosen)
{
    const struct desk_summary *desk = &console->site->desk;
    const int columns = box_clamp(area.width / FADER_WIDTH, 1, area.width);
    struct buffer effects = {0};
    int count = 0;
    int chosen_line = 0;

    if (area.height <= 0 || console->engine_link.state != ENGINE_LINK_LIVE) {
        return 0;
    }

    for (size_t i = 0; i < desk->overlay_count; i++) {
        const struct overlay_summary *at = &desk->overlays[i];

        chosen_line = at == chosen ? count / columns : chosen_line;
        count += at->kind == OVERLAY_SUBMASTER;
        if (at->kind == OVERLAY_EFFECT) {
            buffer_separate(&effects, ", ");
            buffer_append_text(&effects, at->name);
        }
    }

    const int total = (count + columns - 1) / columns;
    const int height = box_clamp(total, 0, area.height > 1 ? 1 + area.height / SHARE_OF_PANEL : 0);
    const int first = box_scroll_to(0, chosen_line, height, total);
    const struct area faders = {area.x, area.y + 1, area.width, height};
    int position = 0;

    draw_submasters_heading(console, pen_at(console->canvas, area, 0), count > 0,
                            buffer_text(&effects));
    for (size_t i = 0; i < desk->overlay_count; i++) {
        if (desk->overlays[i].kind == OVERLAY_SUBMASTER) {
            struct pen line = pen_at(console->canvas, faders, position / columns - first);

            pen_take(&line, position++ % columns * FADER_WIDTH);
            draw_fader(pen_take(&line, FADER_WIDTH), &desk->overlays[i],
                       &desk->overlays[i] == chosen);
        }
    }
    box_scrollbar(console->canvas, faders, first, total);
    buffer_free(&effects);
    return height + 1;
}
