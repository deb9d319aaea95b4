#include "console/views/cues.h"

#include "base/clock.h"
#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/keys/cue_keys.h"
#include "model/value.h"

#include <math.h>
#include <stdlib.h>

enum {
    NUMBER_WIDTH = 6,
    TIMES_WIDTH = 33,
    MIN_BAR_WIDTH = 8,
    MASTER_WIDTH = 24,
    MAX_LABEL_WIDTH = 30,
    MAX_BAR_WIDTH = 40,
    HEAD_LINES = 2,
    LINES_AHEAD = 2, /* that are kept in view below the cursor */
    FRAME_MS = 50,
};

struct cues_view {
    struct view view;
    int cursor;    /* a line */
    char *subject; /* the cue or scene under it, which it keeps when lines move */
    bool follows;  /* it is on the list's current cue, and moves with that */
    int first;
    struct area list;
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

static void draw_list_heading(struct pen *pen, const struct cue_list_summary *list)
{
    const struct cue_summary *next = cues_next(list);

    pen_print(pen, STYLE_TITLE, " %s", list->name);
    if (list->interrupted || list->paused_ms != 0) {
        pen_space(pen, 2);
        pen_text(pen, STYLE_NOTICE, list->interrupted ? " INTERRUPTED " : " PAUSED ");
    }
    if (next != NULL) {
        pen_print(pen, STYLE_MUTED, "  next: %s %s", number_format(next->number).text,
                  text_or_empty(next->label));
    } else {
        pen_text(pen, STYLE_MUTED, "  at its last cue");
    }
    view_draw_rule(pen, "cue list");
}

static void draw_cue(struct pen *pen, const struct cue_list_summary *list,
                     const struct cue_summary *cue)
{
    const bool current = cue - list->cues == list->current;
    const double progress = desk_cue_progress(list, clock_wall_ms());
    struct pen mark = pen_take(pen, 2);
    struct buffer times = {0};

    if (current) {
        pen_space(&mark, 1);
        pen_glyph(&mark, STYLE_ON, GLYPH_PLAYING);
    }
    pen_print(pen, current ? STYLE_ON : STYLE_KEY, "%*s ", NUMBER_WIDTH - 1,
              number_format(cue->number).text);
    pen_field(pen, current ? STYLE_TITLE : STYLE_TEXT, text_or_empty(cue->label),
              box_clamp(pen_room(pen) / 4, 0, MAX_LABEL_WIDTH));
    pen_space(pen, 1);

    cues_print_times(&times, cue);
    pen_field(pen, STYLE_MUTED, buffer_text(&times),
              current ? box_clamp((int)times.length + 1, TIMES_WIDTH, pen_room(pen) - MIN_BAR_WIDTH)
                      : pen_room(pen));
    buffer_free(&times);
    if (!current) {
        return;
    }
    if (list->interrupted) {
        pen_text(pen, STYLE_WARNING, "did not finish");
        return;
    }

    struct pen bar =
        pen_take(pen, box_clamp(pen_room(pen) - (int)sizeof " 100%", 0, MAX_BAR_WIDTH));
    pen_bar(&bar, progress < 1 ? STYLE_PENDING : STYLE_GOOD, progress);
    pen_print(pen, STYLE_TEXT, " %3.0f%%", floor(progress * 100));
    if (progress < 1 && list->paused_ms == 0) {
        canvas_expire_in(pen->canvas, FRAME_MS);
    }
}

static void draw_line(struct pen pen, struct cue_target target)
{
    struct pen ground = pen;

    pen_clear(&ground, STYLE_TEXT);
    if (target.cue != NULL) {
        draw_cue(&pen, target.list, target.cue);
    } else if (target.list != NULL) {
        draw_list_heading(&pen, target.list);
    } else if (target.scene != NULL) {
        pen_print(&pen, STYLE_TEXT, "   %s", target.scene);
    } else {
        pen_text(&pen, STYLE_TITLE, " Scenes");
        view_draw_rule(&pen, "");
    }
}

static void draw(struct view *view, struct area area)
{
    struct cues_view *cues = (struct cues_view *)view;
    const struct console *console = view->console;
    const int count = count_lines(&console->site->desk);

    if (console->engine_link.state == ENGINE_LINK_LOST) {
        view_draw_empty(console->canvas, area, "No engine", "The desk runs in the engine.");
        return;
    }

    draw_master(console, pen_at(console->canvas, area, 0));
    cues->list = (struct area){area.x, area.y + HEAD_LINES, area.width, area.height - HEAD_LINES};
    if (count == 0) {
        view_draw_empty(console->canvas, cues->list, "No scenes or cues yet",
                        "Set some levels, then type :scene save NAME or :cue save 1.");
        return;
    }

    sync_cursor(cues);
    cues->first = box_scroll_to(cues->cursor == 1 ? 0 : cues->first, cues->cursor + LINES_AHEAD,
                                cues->list.height, count);
    cues->first = box_scroll_to(cues->first, cues->cursor, cues->list.height, count);
    for (int line = cues->first; line < count && line - cues->first < cues->list.height; line++) {
        struct pen pen = pen_at(console->canvas, cues->list, line - cues->first);

        pen.cover = line == cues->cursor ? STYLE_CURSOR : STYLE_TEXT;
        pen_take_last(&pen, 1);
        draw_line(pen, target_at(&console->site->desk, line));
    }
    box_scrollbar(console->canvas, cues->list, cues->first, count);
}

static void describe(struct view *view, struct pen *pen)
{
    struct cues_view *cues = (struct cues_view *)view;
    const struct cue_target target = sync_cursor(cues);

    pen_text(pen, STYLE_KEY, is_heading(target) ? "" : cues->subject);
    if (target.cue != NULL) {
        pen_print(pen, STYLE_TITLE, "  %s", text_or_empty(target.cue->label));
        pen_print(pen, STYLE_TEXT, "  %zu points, up %g s, down %g s, delay %g s",
                  target.cue->point_count, target.cue->up, target.cue->down, target.cue->delay);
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
