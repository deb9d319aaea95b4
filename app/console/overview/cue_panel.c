/* The panel of each list's running and next cue, and of the submasters that are up. */
#include "base/clock.h"
#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/overview/panel.h"
#include "console/views/cues.h"
#include "model/value.h"

enum {
    LINES_OF_A_LIST = 2,
    MAX_BAR_WIDTH = 16,
    FRAME_MS = 200,
    OVERLAY_NAME_WIDTH = 12,
};

static bool is_up(const struct overlay_summary *overlay)
{
    return overlay->level > 0;
}

static void measure(struct panel *panel)
{
    const struct desk_summary *desk = &panel->console->site->desk;
    int running = 0;
    int up = 0;

    for (size_t i = 0; i < desk->cue_list_count; i++) {
        running += desk->cue_lists[i].current >= 0;
    }
    for (size_t i = 0; i < desk->overlay_count; i++) {
        up += is_up(&desk->overlays[i]);
    }

    panel->needs[NEED_LEAST] = running > 0;
    panel->needs[NEED_USUAL] = LINES_OF_A_LIST * (running > 0 ? running : desk->cue_list_count > 0);
    panel->needs[NEED_MOST] = LINES_OF_A_LIST * (int)desk->cue_list_count + up;
}

static void draw_cue(struct pen *pen, const struct cue_summary *cue, enum style style)
{
    pen_print(pen, STYLE_KEY, " %s ", number_format(cue->number).text);
    pen_text(pen, style, text_or_empty(cue->label));
}

/* At the end of the line. */
static void draw_progress(struct pen *pen, const struct cue_list_summary *list)
{
    const double progress = desk_cue_progress(list, clock_wall_ms());
    const char *halt = list->interrupted ? " INTERRUPTED " : list->paused_ms != 0 ? " PAUSED " : "";

    if (halt[0] != '\0') {
        struct pen end = pen_take_last(pen, (int)text_width(halt));

        pen_text(&end, STYLE_NOTICE, halt);
    } else if (progress < 1) {
        const struct number_text left =
            number_format_countdown((int64_t)((1 - progress) * (double)list->duration_ms));
        struct pen end = pen_take_last(pen, (int)text_width(left.text) + 1);
        struct pen bar = pen_take_last(pen, box_clamp(pen_room(pen) / 3, 0, MAX_BAR_WIDTH));

        pen_bar(&bar, STYLE_PENDING, progress);
        pen_print(&end, STYLE_TITLE, " %s", left.text);
        canvas_expire_in(pen->canvas, FRAME_MS);
    }
}

/* At the end of the line. */
static void draw_follow_on(struct pen *pen, const struct cue_list_summary *list)
{
    const int64_t left_ms = desk_follow_left_ms(list, clock_wall_ms());

    if (left_ms >= 0 && list->paused_ms == 0) {
        const struct number_text left = number_format_countdown(left_ms);
        struct pen end = pen_take_last(pen, (int)(text_width(left.text) + text_width(" in ")));

        pen_print(&end, STYLE_PENDING, " in %s", left.text);
        canvas_expire_in(pen->canvas, FRAME_MS);
    }
}

static void draw_list(const struct panel *panel, const struct cue_list_summary *list, int line)
{
    const struct cue_summary *next = cues_next(list);
    struct pen first = pen_at(panel->console->canvas, panel->inside, line);
    struct pen second = pen_at(panel->console->canvas, panel->inside, line + 1);

    pen_print(&first, STYLE_MUTED, "%s ", list->name);
    if (list->current >= 0) {
        draw_progress(&first, list);
        pen_glyph(&first, STYLE_ON, GLYPH_PLAYING);
        draw_cue(&first, &list->cues[list->current], STYLE_TITLE);
    } else {
        pen_text(&first, STYLE_MUTED, "has not started");
    }

    draw_follow_on(&second, list);
    pen_print(&second, STYLE_MUTED, "%-*s", (int)text_width(list->name) + 2,
              next != NULL ? "next" : "no next cue");
    if (next != NULL) {
        draw_cue(&second, next, STYLE_TEXT);
    }
}

static void draw_overlay(struct pen pen, const struct overlay_summary *overlay)
{
    static const char *const kinds[] = {
        [OVERLAY_SUBMASTER] = "sub", [OVERLAY_EFFECT] = "fx", [OVERLAY_MERGE] = "ext"};

    pen_print(&pen, STYLE_MUTED, "%-5s", kinds[overlay->kind]);
    pen_field(&pen, STYLE_TEXT, overlay->name, OVERLAY_NAME_WIDTH);
    if (overlay->kind == OVERLAY_SUBMASTER) {
        pen_print(&pen, STYLE_TITLE, " %3u%% ", value_percent_of_level(overlay->level));
        pen_bar(&pen, STYLE_GOOD, (double)overlay->level / VALUE_FULL);
    }
}

/* Returns the line after them. */
static int draw_lists(const struct panel *panel, int line, bool running)
{
    const struct desk_summary *desk = &panel->console->site->desk;

    for (size_t i = 0; i < desk->cue_list_count; i++) {
        if ((desk->cue_lists[i].current >= 0) == running) {
            draw_list(panel, &desk->cue_lists[i], line);
            line += LINES_OF_A_LIST;
        }
    }
    return line;
}

/* Running lists come first, in case not all fit. */
static void draw(struct panel *panel)
{
    const struct desk_summary *desk = &panel->console->site->desk;
    int line = draw_lists(panel, draw_lists(panel, 0, true), false);

    for (size_t i = 0; i < desk->overlay_count; i++) {
        if (is_up(&desk->overlays[i])) {
            draw_overlay(pen_at(panel->console->canvas, panel->inside, line++), &desk->overlays[i]);
        }
    }
}

const struct panel_type cue_panel = {
    .title = "Cues", .action = ACTION_VIEW_CUES, .measure = measure, .draw = draw};
