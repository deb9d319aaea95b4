#include "console/views/journal_view.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/chooser.h"
#include "console/modes/text_box.h"
#include "console/modes/text_input.h"
#include "console/notice.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    KIND_WIDTH = 8,
    MIN_DEVICE_WIDTH = 6,
    MAX_DEVICE_WIDTH = 14,
    MAX_BYTES_WIDTH = 49, /* 16 bytes, and the sign that there are more */
    FILE_MODE = 0644,
};

struct journal_view {
    struct view view;
    bool is_wire;
    struct journal *live;
    struct journal frozen; /* a copy, which is shown while paused */
    bool paused;

    char *device; /* the filters; NULL for none */
    char *text;

    const struct journal_line *shown[JOURNAL_CAPACITY]; /* good until the journal changes */
    int count;
    uint64_t cursor; /* the number of its line; 0 follows the newest */
    int first;
    struct area list;
};

static bool is_in_name(char character)
{
    return isalnum((unsigned char)character) || character == '-' || character == '_';
}

/* Matches whole names only: "rack" does not match "rack2". */
static bool mentions(const char *text, const char *name)
{
    for (const char *at = strstr(text, name); at != NULL; at = strstr(at + 1, name)) {
        if ((at == text || !is_in_name(at[-1])) && !is_in_name(at[strlen(name)])) {
            return true;
        }
    }
    return false;
}

static bool passes(const struct journal_view *lines, const struct journal_line *line)
{
    const bool of_device = lines->device == NULL || text_equal(line->device, lines->device) ||
                           (!lines->is_wire && mentions(line->text, lines->device));
    const bool has_text = lines->text == NULL || text_contains(line->text, lines->text) ||
                          text_contains(line->bytes, lines->text) ||
                          text_contains(text_or_empty(line->labels), lines->text) ||
                          text_equal_ignoring_case(line->kind, lines->text);

    return of_device && has_text && (!line->poll || lines->live->keeps_polls);
}

/* Lists the lines that pass, and returns the position of the cursor among them. */
static int apply_filters(struct journal_view *lines)
{
    const struct journal *journal = lines->paused ? &lines->frozen : lines->live;
    int position = 0;

    lines->count = 0;
    for (size_t i = 0; i < journal->count; i++) {
        const struct journal_line *line = journal_at(journal, i);

        if (passes(lines, line)) {
            position =
                lines->cursor == 0 || line->number <= lines->cursor ? lines->count : position;
            lines->shown[lines->count++] = line;
        }
    }
    return position;
}

static const struct journal_line *chosen_line(struct journal_view *lines)
{
    const int position = apply_filters(lines);

    return lines->count > 0 ? lines->shown[position] : NULL;
}

static void choose(struct journal_view *lines, int position)
{
    lines->cursor =
        position + 1 < lines->count ? lines->shown[position > 0 ? position : 0]->number : 0;
}

void journal_view_draw_entry(struct pen *pen, const struct journal_line *line)
{
    static const struct {
        const char *kind;
        enum style style;
    } kinds[] = {
        {"command", STYLE_KEY},  {"alarm", STYLE_ERROR}, {"rule", STYLE_LEVEL},
        {"link", STYLE_READING}, {"event", STYLE_GOOD},
    };
    enum style style = STYLE_MUTED;

    for (size_t i = 0; i < ARRAY_COUNT(kinds); i++) {
        style = text_equal(kinds[i].kind, line->kind) ? kinds[i].style : style;
    }

    pen_print(pen, STYLE_MUTED, " %s ", clock_format_local(line->time_ms, "%T").text);
    pen_field(pen, style, line->kind, KIND_WIDTH);
    pen_field(pen, line->style, line->text, pen_room(pen));
}

static void draw_frame(struct pen *pen, const struct journal_line *line, int device_width)
{
    const bool out = text_equal(line->kind, "out");

    pen_print(pen, STYLE_MUTED, " %s.%03d ", clock_format_local(line->time_ms, "%T").text,
              (int)(line->time_ms % 1000));
    pen_field(pen, STYLE_TITLE, line->device, device_width);
    pen_print(pen, out ? STYLE_LEVEL : STYLE_READING, " %-3s ", line->kind);
    pen_field(pen,
              line->poll ? STYLE_MUTED
              : out      ? STYLE_LEVEL
                         : STYLE_READING,
              line->bytes, box_clamp(pen_room(pen) / 2 - 1, 0, MAX_BYTES_WIDTH));
    pen_space(pen, 1);
    pen_field(pen, line->style, line->text, pen_room(pen));
}

static void draw_heading(const struct journal_view *lines, struct pen pen)
{
    pen_take_last(&pen, 1);
    pen_print(&pen, STYLE_TITLE, " %s", lines->device != NULL ? lines->device : "All devices");
    if (lines->is_wire) {
        pen_text(&pen, STYLE_MUTED, lines->live->keeps_polls ? "  with polls" : "  polls hidden");
    }
    if (lines->text != NULL) {
        pen_print(&pen, STYLE_WARNING, "  containing \"%s\"", lines->text);
    }
    if (lines->paused) {
        pen_space(&pen, 2);
        pen_text(&pen, STYLE_NOTICE, " PAUSED ");
    }

    char *caption = text_format("%d %s%s, newest last", lines->count,
                                lines->is_wire ? "frame" : "line", lines->count == 1 ? "" : "s");

    view_draw_rule(&pen, lines->count > 0 ? caption : "");
    free(caption);
}

static void draw_empty(const struct journal_view *lines, struct canvas *canvas)
{
    if (lines->device != NULL || lines->text != NULL) {
        view_draw_empty(canvas, lines->list, "No line passes the filter", "");
    } else {
        view_draw_empty(canvas, lines->list, "Nothing yet",
                        lines->is_wire ? "Frames appear here, also while you are in another view."
                                       : "Commands, link changes, alarms and rules appear here.");
    }
}

static void draw(struct view *view, struct area area)
{
    struct journal_view *lines = (struct journal_view *)view;
    struct canvas *canvas = view->console->canvas;
    const int cursor = apply_filters(lines);
    int device_width = MIN_DEVICE_WIDTH;

    draw_heading(lines, pen_at(canvas, area, 0));
    lines->list = (struct area){area.x, area.y + 1, area.width, area.height - 1};
    lines->first = box_scroll_to(lines->first, cursor, lines->list.height, lines->count);
    if (lines->count == 0) {
        draw_empty(lines, canvas);
    }

    for (int i = 0; i < lines->count; i++) {
        device_width =
            box_clamp((int)text_width(lines->shown[i]->device), device_width, MAX_DEVICE_WIDTH);
    }
    for (int i = lines->first; i < lines->count && i - lines->first < lines->list.height; i++) {
        struct pen pen = pen_at(canvas, lines->list, i - lines->first);

        pen.cover = i == cursor && lines->cursor != 0 ? STYLE_CURSOR : STYLE_TEXT;
        pen_take_last(&pen, 1);
        if (lines->is_wire) {
            draw_frame(&pen, lines->shown[i], device_width);
        } else {
            journal_view_draw_entry(&pen, lines->shown[i]);
        }
    }
    box_scrollbar(canvas, lines->list, lines->first, lines->count);
}

static void describe(struct view *view, struct pen *pen)
{
    struct journal_view *lines = (struct journal_view *)view;
    const struct journal_line *line = chosen_line(lines);

    if (line != NULL && lines->cursor != 0) {
        pen_text(pen, line->style, line->text[0] != '\0' ? line->text : line->bytes);
    } else if (!lines->paused) {
        pen_text(pen, STYLE_MUTED, "Following the newest line. Move up to look back.");
    }
}

static void hint(struct view *view, struct buffer *hints)
{
    const struct journal_view *lines = (struct journal_view *)view;
    const struct keymap *keymap = &view->console->preferences.keymap;

    if (lines->device != NULL || lines->text != NULL) {
        keymap_hint(hints, keymap, ACTION_BACK, "unfilter");
    }
    keymap_hint(hints, keymap, ACTION_FREEZE, lines->paused ? "go on" : "pause");
    keymap_hint(hints, keymap, ACTION_DEVICE, "device");
    if (lines->is_wire) {
        keymap_hint(hints, keymap, ACTION_POLLS, "polls");
    }
    keymap_hint(hints, keymap, ACTION_FIND, "filter");
    keymap_hint(hints, keymap, ACTION_SAVE_LINES, "save");
    keymap_hint(hints, keymap, ACTION_OPEN, "in full");
}

static void take_device(struct console *console, const char *name)
{
    text_replace(&((struct journal_view *)tabs_current(console))->device, name);
}

static void take_text(struct console *console, const char *subject, const char *text)
{
    (void)subject;
    text_replace(&((struct journal_view *)tabs_current(console))->text, text);
}

static void take_path(struct console *console, const char *subject, const char *path)
{
    struct journal_view *lines = (struct journal_view *)tabs_current(console);
    struct buffer content = {0};
    struct error error;

    (void)subject;
    if (lines->is_wire) {
        wire_capture_save(console, lines->device, path);
        return;
    }

    apply_filters(lines);
    for (int i = 0; i < lines->count; i++) {
        const struct journal_line *line = lines->shown[i];

        buffer_print(&content, "%s  %s  %s  %s\n", clock_format_iso(line->time_ms).text,
                     line->device, line->kind, line->text);
    }

    if (file_exists(path)) {
        notice_show(console, STYLE_ERROR, "Not saved: %s exists; choose another name.", path);
    } else if (file_replace(path, &content, FILE_MODE, FILE_FORGET_PREVIOUS, &error)) {
        notice_show(console, STYLE_GOOD, "Saved %d lines to %s", lines->count, path);
    } else {
        notice_fail(console, &error);
    }
    buffer_free(&content);
}

static void ask_device(struct console *console)
{
    struct chooser *chooser = chooser_open(console, "Show the lines of");

    chooser_add(chooser, "all devices", NULL, take_device, "");
    for (size_t i = 0; i < console->site->device_count; i++) {
        const struct device *device = console->site->devices[i];

        chooser_add(chooser, device->name, device->link, take_device, device->name);
    }
}

static void ask_path(const struct journal_view *lines)
{
    char *path = text_format("%s-%s.txt", lines->is_wire ? "wire" : "log",
                             clock_format_local(clock_wall_ms(), "%Y%m%d-%H%M%S").text);

    text_input_open(lines->view.console, &(struct text_input_options){
                                             .lead = "Save to", .text = path, .take = take_path});
    free(path);
}

static void open_line(struct journal_view *lines)
{
    const struct journal_line *line = chosen_line(lines);

    if (line != NULL) {
        struct table *table =
            text_box_open(lines->view.console, clock_format_local(line->time_ms, "%F %T").text);

        table_add_pair(table, "device", line->device);
        table_add_pair(table, lines->is_wire ? "direction" : "kind", line->kind);
        table_add_pair(table, lines->is_wire ? "meaning" : "text", line->text);
        table_add_pair(table, "bytes", line->bytes);
    }
}

static void toggle_pause(struct journal_view *lines)
{
    lines->paused = !lines->paused;
    journal_free(&lines->frozen);
    if (lines->paused) {
        journal_copy(&lines->frozen, lines->live);
    } else {
        lines->cursor = 0;
    }
}

static bool act(struct view *view, enum action action)
{
    struct journal_view *lines = (struct journal_view *)view;
    const int distance = view_distance(action, lines->list.height);

    switch (action) {
    case ACTION_FREEZE:
        toggle_pause(lines);
        return true;
    case ACTION_POLLS:
        lines->live->keeps_polls = !lines->live->keeps_polls;
        return true;
    case ACTION_DEVICE:
        ask_device(view->console);
        return true;
    case ACTION_FIND:
        text_input_open(view->console, &(struct text_input_options){.lead = "Show lines containing",
                                                                    .text = lines->text,
                                                                    .take = take_text});
        return true;
    case ACTION_SAVE_LINES:
        ask_path(lines);
        return true;
    case ACTION_OPEN:
        open_line(lines);
        return true;
    case ACTION_BACK:
        lines->cursor = 0;
        return text_replace(&lines->text, NULL) || text_replace(&lines->device, NULL);
    default:
        break;
    }

    if (distance != 0 && chosen_line(lines) != NULL) {
        choose(lines, box_clamp(apply_filters(lines) + distance, 0, lines->count));
    }
    return distance != 0;
}

static bool click(struct view *view, int x, int y)
{
    struct journal_view *lines = (struct journal_view *)view;
    const int before = apply_filters(lines);
    const int position = lines->first + y - lines->list.y;

    if (!area_has(lines->list, x, y) || position >= lines->count) {
        return false;
    }

    choose(lines, position);
    return position == before;
}

static void clear(struct view *view)
{
    struct journal_view *lines = (struct journal_view *)view;

    journal_free(&lines->frozen);
    free(lines->device);
    free(lines->text);
}

static struct view *new_view(struct console *console, const char *name, struct journal *journal)
{
    static const struct view_type type = {SCOPE_LINES, draw, describe, hint, act, click, clear};
    struct journal_view *lines = view_new(sizeof *lines, &type, console, name);

    lines->live = journal;
    lines->is_wire = journal == &console->wire;
    return &lines->view;
}

struct view *journal_view_new_log(struct console *console)
{
    return new_view(console, "Log", &console->log);
}

struct view *journal_view_new_wire(struct console *console)
{
    return new_view(console, "Wire", &console->wire);
}
