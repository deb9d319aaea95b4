#include "console/views/cues.h"

#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/keys/cue_keys.h"
#include "console/views/cue_sheet.h"
#include "console/views/desk_panels.h"
#include "model/value.h"

#include <stdlib.h>

enum {
    NUMBER_WIDTH = 6,
    TIME_WIDTH = 6,
    FOLLOW_WIDTH = 7,
    LINK_WIDTH = 10,
    TIMES_WIDTH = 3 * TIME_WIDTH + FOLLOW_WIDTH + LINK_WIDTH,
    LEAST_PROGRESS_WIDTH = 15,
    MASTER_WIDTH = 24,
    LEAST_LABEL_WIDTH = 10,
    USUAL_LABEL_WIDTH = 20,
    MAX_LABEL_WIDTH = 30,
    LINES_AHEAD = 2,       /* that are kept in view below the cursor */
    LEAST_LIST_LINES = 14, /* that the list keeps, before the sheet gets any */
    FADERS_FROM = 118,     /* columns, from which the faders stand beside the list */
};

struct cues_view {
    struct view view;
    int cursor;    /* a line */
    char *subject; /* the cue or scene under it, which it keeps when lines move */
    bool follows;  /* it is on the list's current cue, and moves with that */
    int first;
    struct area list;
    struct cue_sheet sheet;
};

static int count_lines(const struct desk_summary *desk)
{
    size_t count = desk->scenes.count > 0 ? desk->scenes.count + 1 : 0;

    for (size_t i = 0; i < desk->cue_list_count; i++) {
        count += desk->cue_lists[i].cue_count + 1;
    }
    return (int)count;
}

/* A heading has neither cue nor scene. */
static struct cue_target target_at(const struct desk_summary *desk, int line)
{
    size_t rest = (size_t)line;

    for (size_t i = 0; i < desk->cue_list_count; i++) {
        const struct cue_list_summary *list = &desk->cue_lists[i];

        if (rest <= list->cue_count) {
            return (struct cue_target){.list = list,
                                       .cue = rest > 0 ? &list->cues[rest - 1] : NULL};
        }
        rest -= list->cue_count + 1;
    }
    return (struct cue_target){
        .scene = rest > 0 && rest <= desk->scenes.count ? desk->scenes.items[rest - 1] : NULL};
}

static bool is_heading(struct cue_target target)
{
    return target.cue == NULL && target.scene == NULL;
}

/* "cue main/2.5" or "scene Night", which the caller frees. NULL for a heading. */
static char *name_of(struct cue_target target)
{
    if (target.cue != NULL) {
        return text_format("cue %s/%s", target.list->name, number_format(target.cue->number).text);
    }
    return target.scene != NULL ? text_format("scene %s", target.scene) : NULL;
}

static bool is_subject(const struct cues_view *cues, int line)
{
    char *name = name_of(target_at(&cues->view.console->site->desk, line));
    const bool same = text_equal(name, cues->subject);

    free(name);
    return same;
}

/* How many lines a cue is from the one last started, or from the first until one has. */
static int lines_to_current(struct cue_target target)
{
    return (target.list->current > 0 ? target.list->current : 0) -
           (int)(target.cue - target.list->cues);
}

/* Steps over a heading. */
static struct cue_target put_cursor(struct cues_view *cues, int line, bool upwards)
{
    const struct desk_summary *desk = &cues->view.console->site->desk;

    cues->cursor = box_clamp(line, 1, count_lines(desk) - 1);
    if (is_heading(target_at(desk, cues->cursor)) && cues->cursor + 1 < count_lines(desk)) {
        cues->cursor += upwards ? -1 : 1;
    }

    const struct cue_target target = target_at(desk, cues->cursor);
    if (!is_heading(target)) {
        free(cues->subject);
        cues->subject = name_of(target);
        cues->follows = target.cue != NULL && lines_to_current(target) == 0;
    }
    return target;
}

/* Brings the cursor up to date with the desk, and returns what it is on. */
static struct cue_target sync_cursor(struct cues_view *cues)
{
    const struct desk_summary *desk = &cues->view.console->site->desk;

    for (int line = 0;
         cues->subject != NULL && line < count_lines(desk) && !is_subject(cues, cues->cursor);
         line++) {
        cues->cursor = is_subject(cues, line) ? line : cues->cursor;
    }

    const struct cue_target target = target_at(desk, cues->cursor);
    const bool follows = cues->follows && target.cue != NULL;

    return put_cursor(cues, cues->cursor + (follows ? lines_to_current(target) : 0), false);
}

static void draw_master(const struct console *console, struct pen pen)
{
    const struct desk_summary *desk = &console->site->desk;
    const struct keymap *keymap = &console->preferences.keymap;
    struct buffer hints = {0};

    pen_text(&pen, STYLE_TITLE, " Master ");
    struct pen bar = pen_take(&pen, MASTER_WIDTH);
    pen_bar(&bar, desk->blackout ? STYLE_OFF : STYLE_LEVEL, (double)desk->master / VALUE_FULL);
    pen_print(&pen, STYLE_TITLE, " %3u%%  ", value_percent_of_level(desk->master));

    keymap_hint(&hints, keymap, ACTION_MASTER_DOWN, "down");
    keymap_hint(&hints, keymap, ACTION_MASTER_UP, "up");
    keymap_hint(&hints, keymap, ACTION_BLACKOUT, desk->blackout ? "end the blackout" : "blackout");
    box_hints(&pen, buffer_text(&hints));
    buffer_free(&hints);
}

const struct cue_summary *cues_next(const struct cue_list_summary *list)
{
    const size_t next = list->jumps ? list->next : (size_t)list->current + 1;

    return next < list->cue_count ? &list->cues[next] : NULL;
}

void cues_print_times(struct buffer *out, const struct cue_summary *cue)
{
    if (cue->up == cue->down) {
        buffer_print(out, "fade %g", cue->up);
    } else {
        buffer_print(out, "up %g  down %g", cue->up, cue->down);
    }

    if (cue->delay > 0) {
        buffer_print(out, "  delay %g", cue->delay);
    }
    if (cue->follow >= 0) {
        buffer_print(out, "  follow %g", cue->follow);
    }
    if (cue->link > 0) {
        buffer_print(out, "  link %s", number_format(cue->link).text);
    }
    if (cue->link > 0 && cue->loop > 0) {
        buffer_print(out, " x%u", cue->loop);
    }
}

static int label_width(const struct pen *pen)
{
    const int room = pen_room(pen) - 2 - NUMBER_WIDTH - TIMES_WIDTH - LEAST_PROGRESS_WIDTH;
    const int surplus = room > USUAL_LABEL_WIDTH ? room - USUAL_LABEL_WIDTH : 0;

    /* The bar of the running cue gets most of what is to spare. */
    return box_clamp(room - surplus + surplus / 4, LEAST_LABEL_WIDTH, MAX_LABEL_WIDTH);
}

static void draw_list_heading(struct pen pen, const struct cue_list_summary *list)
{
    const struct cue_summary *next = cues_next(list);
    struct pen name = pen_take(&pen, 2 + NUMBER_WIDTH + label_width(&pen));

    pen_print(&name, STYLE_TITLE, " %s", list->name);
    pen_print(&pen, STYLE_MUTED, "%*s%*s%*s%*s%-*s", TIME_WIDTH, "Up", TIME_WIDTH, "Down",
              TIME_WIDTH, "Delay", FOLLOW_WIDTH, "Follow", LINK_WIDTH, "  Link");
    if (next != NULL) {
        pen_print(&name, STYLE_MUTED, "  next: %s %s", number_format(next->number).text,
                  text_or_empty(next->label));
    } else {
        pen_text(&name, STYLE_MUTED, "  at its last cue");
    }
}

static void draw_time(struct pen *pen, int width, double seconds, bool is_used)
{
    pen_print(pen, STYLE_TEXT, " %*s", width - 1, is_used ? number_format(seconds).text : "");
}

static void draw_times(struct pen *pen, const struct cue_summary *cue)
{
    struct buffer link = {0};

    draw_time(pen, TIME_WIDTH, cue->up, true);
    draw_time(pen, TIME_WIDTH, cue->down, true);
    draw_time(pen, TIME_WIDTH, cue->delay, cue->delay > 0);
    draw_time(pen, FOLLOW_WIDTH, cue->follow, cue->follow >= 0);
    if (cue->link > 0) {
        buffer_print(&link, "  to %s", number_format(cue->link).text);
    }
    if (cue->link > 0 && cue->loop > 0) {
        buffer_print(&link, " x%u", cue->loop);
    }
    pen_field(pen, STYLE_TEXT, buffer_text(&link),
              link.length > LINK_WIDTH ? (int)link.length : LINK_WIDTH);
    buffer_free(&link);
}

static void draw_cue(struct pen pen, const struct cue_list_summary *list,
                     const struct cue_summary *cue)
{
    const bool is_current = cue - list->cues == list->current;
    const int width = label_width(&pen);
    struct pen mark = pen_take(&pen, 2);

    if (is_current) {
        pen_space(&mark, 1);
        pen_glyph(&mark, STYLE_ON, GLYPH_PLAYING);
    }
    pen_print(&pen, is_current ? STYLE_ON : STYLE_KEY, "%*s ", NUMBER_WIDTH - 1,
              number_format(cue->number).text);
    pen_field(&pen, is_current ? STYLE_TITLE : STYLE_TEXT, text_or_empty(cue->label), width);

    /* On a narrow screen, its state matters more than its times. */
    if (!is_current ||
        pen_room(&pen) >=
            TIMES_WIDTH + LEAST_PROGRESS_WIDTH +
                (list->paused_ms != 0 || list->interrupted ? LEAST_PROGRESS_WIDTH : 0)) {
        draw_times(&pen, cue);
    }
    if (is_current) {
        desk_panels_draw_progress(pen, list);
    }
}

static void draw_line(struct pen pen, struct cue_target target)
{
    struct pen ground = pen;

    pen_clear(&ground, STYLE_TEXT);
    if (target.cue != NULL) {
        draw_cue(pen, target.list, target.cue);
    } else if (target.list != NULL) {
        draw_list_heading(pen, target.list);
    } else if (target.scene != NULL) {
        pen_print(&pen, STYLE_TEXT, "   %s", target.scene);
    } else {
        pen_text(&pen, STYLE_TITLE, " Scenes");
        view_draw_rule(&pen, "");
    }
}

static void draw_list(struct cues_view *cues, struct area area, int count)
{
    const struct console *console = cues->view.console;

    cues->list = desk_panels_frame(console->canvas, area, "Cues and scenes", "seconds", "");
    cues->first = box_scroll_to(cues->cursor == 1 ? 0 : cues->first, cues->cursor + LINES_AHEAD,
                                cues->list.height, count);
    cues->first = box_scroll_to(cues->first, cues->cursor, cues->list.height, count);
    for (int line = cues->first; line < count && line - cues->first < cues->list.height; line++) {
        struct pen pen = pen_at(console->canvas, cues->list, line - cues->first);

        pen.cover = line == cues->cursor ? STYLE_CURSOR : STYLE_TEXT;
        pen_take_last(&pen, count > cues->list.height);
        draw_line(pen, target_at(&console->site->desk, line));
    }
    box_scrollbar(console->canvas, cues->list, cues->first, count);
}

static void draw(struct view *view, struct area area)
{
    struct cues_view *cues = (struct cues_view *)view;
    struct console *console = view->console;
    const struct desk_summary *desk = &console->site->desk;
    const int count = count_lines(desk);
    struct area list = {area.x, area.y + 1, area.width, area.height - 1};

    if (console->engine_link.state == ENGINE_LINK_LOST) {
        view_draw_empty(console->canvas, area, "No engine", "The desk runs in the engine.");
        return;
    }

    draw_master(console, pen_at(console->canvas, area, 0));
    if (count == 0) {
        cues->list = (struct area){0};
        view_draw_empty(console->canvas, list, "No scenes or cues yet",
                        "Set some levels, then type :scene save NAME or :cue save 1.");
        return;
    }

    const struct cue_target target = sync_cursor(cues);
    const int half = list.height / 2 > LEAST_LIST_LINES ? list.height / 2 : LEAST_LIST_LINES;
    const int kept = box_clamp(count + DESK_PANELS_FRAME, 0, half);

    if (list.height - kept >= CUE_SHEET_LEAST_LINES && !is_heading(target)) {
        cue_sheet_draw(&cues->sheet, console,
                       (struct area){list.x, list.y + kept, list.width, list.height - kept},
                       target);
        list.height = kept;
    }
    if (list.width >= FADERS_FROM && desk_panels_count_faders(desk) > 1) {
        const int width = list.width / 4;

        list.width -= width;
        desk_panels_draw_faders(console,
                                (struct area){list.x + list.width, list.y, width, list.height},
                                NULL, false, "");
    }
    draw_list(cues, list, count);
}

static void describe(struct view *view, struct pen *pen)
{
    struct cues_view *cues = (struct cues_view *)view;
    const struct cue_target target = sync_cursor(cues);

    pen_text(pen, STYLE_KEY, is_heading(target) ? "" : cues->subject);
    if (target.cue != NULL) {
        pen_print(pen, STYLE_TITLE, "  %s", text_or_empty(target.cue->label));
        pen_print(pen, STYLE_TEXT, "  %zu point%s, up %g s, down %g s, delay %g s",
                  target.cue->point_count, target.cue->point_count == 1 ? "" : "s", target.cue->up,
                  target.cue->down, target.cue->delay);
        if (target.cue->follow >= 0) {
            pen_print(pen, STYLE_TEXT, ", follow %g s", target.cue->follow);
        }
    }
}

static void hint(struct view *view, struct buffer *hints)
{
    cue_keys_hint(view->console, sync_cursor((struct cues_view *)view), hints);
}

static void move_to_section(struct cues_view *cues, int step)
{
    const struct desk_summary *desk = &cues->view.console->site->desk;

    for (int line = cues->cursor + (step > 0 ? 1 : -2); line >= 0 && line < count_lines(desk);
         line += step) {
        if (is_heading(target_at(desk, line))) {
            put_cursor(cues, line + 1, false);
            return;
        }
    }
}

static bool act(struct view *view, enum action action)
{
    struct cues_view *cues = (struct cues_view *)view;
    const int distance = view_distance(action, cues->list.height);
    const struct cue_target target = sync_cursor(cues);

    if (action == ACTION_NEXT_SECTION || action == ACTION_PREVIOUS_SECTION) {
        move_to_section(cues, action == ACTION_NEXT_SECTION ? 1 : -1);
        return true;
    }
    if (distance == 0) {
        return cue_keys_act(view->console, target, action);
    }

    put_cursor(cues, cues->cursor + distance, distance < 0);
    return true;
}

static bool click(struct view *view, int x, int y)
{
    struct cues_view *cues = (struct cues_view *)view;
    const int line = cues->first + y - cues->list.y;
    const bool again = line == cues->cursor;

    if (!area_has(cues->list, x, y) || is_heading(target_at(&view->console->site->desk, line))) {
        return false;
    }

    put_cursor(cues, line, false);
    return again;
}

static void clear(struct view *view)
{
    free(((struct cues_view *)view)->subject);
    cue_sheet_free(&((struct cues_view *)view)->sheet);
}

bool cues_view_go_to(struct view *view, const char *kind, const char *name)
{
    struct cues_view *cues = (struct cues_view *)view;
    char *subject = text_format("%s %s", kind, name);

    text_replace(&cues->subject, subject);
    cues->follows = false;
    sync_cursor(cues);

    const bool is_there = text_equal(cues->subject, subject) && is_subject(cues, cues->cursor);

    free(subject);
    return is_there;
}

struct view *cues_view_new(struct console *console)
{
    static const struct view_type type = {SCOPE_CUES, draw, describe, hint, act, click, clear};
    struct cues_view *cues = view_new(sizeof *cues, &type, console, "Cues");

    cues->cursor = 1;
    cues->follows = true;
    return &cues->view;
}
