#include "console/modes/report.h"

#include "base/file.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/mode.h"
#include "console/modes/prompt.h"
#include "console/modes/text_box.h"
#include "console/notice.h"

enum {
    MIN_WIDTH = 52
};

struct report {
    struct mode mode;
    struct sent_line *sent_line;
    bool is_typing_path; /* the file for its data is being typed */
    struct editor path;
};

static bool can_save(const struct sent_line *sent_line)
{
    return sent_line->ended && !sent_line->failed && sent_line->data.length > 0;
}

static void take_name_key(struct report *report, const struct key *key)
{
    struct console *console = report->mode.console;
    const char *path = editor_text(&report->path);

    if (key->code == KEYCODE_ENTER && file_exists(path)) {
        notice_show(console, STYLE_ERROR, "Not saved: %s exists; choose another name.", path);
        return;
    }
    if (key->code == KEYCODE_ENTER && path[0] != '\0') {
        sent_lines_save_data(console, report->sent_line, path);
    }
    report->is_typing_path = key->code != KEYCODE_ENTER && !mode_is_escape(key);
    editor_key(&report->path, key);
}

static bool on_key(struct mode *mode, const struct key *key)
{
    struct report *report = (struct report *)mode;
    struct sent_line *sent_line = report->sent_line;

    if (report->is_typing_path) {
        take_name_key(report, key);
    } else if (key->code == 's' && can_save(sent_line)) {
        report->is_typing_path = true;
    } else if (keymap_action(&mode->console->preferences.keymap, key->code, SCOPE_ANY) ==
               ACTION_PROMPT) {
        prompt_open(mode->console, "");
    } else if (mode_is_escape(key) || key->code == 'q') {
        sent_lines_cancel(mode->console, sent_line);
        return false;
    } else {
        text_box_scroll(mode->console, &sent_line->rows, key);
        return key->code != KEYCODE_ENTER;
    }
    return true;
}

static const char *status_of(const struct sent_line *sent_line)
{
    if (!sent_line->ended) {
        return "running";
    }
    if (sent_line->message != NULL) {
        return sent_line->message;
    }
    if (sent_line->failed) {
        return "failed";
    }
    if (sent_line->result_count > TABLE_MAX_ROWS) {
        return "These are only the last rows; a shell shows them all.";
    }
    return sent_line->result_count == 0 ? "done" : "";
}

static void draw_status(const struct console *console, struct area area,
                        const struct sent_line *sent_line)
{
    struct canvas *canvas = console->canvas;

    if (!sent_line->ended && console->engine_link.state == ENGINE_LINK_LOST) {
        box_wrap(canvas, area, STYLE_ERROR, "no engine: this is not live");
        return;
    }
    if (sent_line->ended || sent_line->total == 0) {
        box_wrap(canvas, area,
                 !sent_line->ended   ? STYLE_PENDING
                 : sent_line->failed ? STYLE_ERROR
                                     : STYLE_GOOD,
                 status_of(sent_line));
        return;
    }

    struct pen pen = pen_at(canvas, area, 0);
    struct pen bar = pen_take(&pen, area.width * 2 / 3);

    pen_bar(&bar, STYLE_PENDING, (double)sent_line->done / sent_line->total);
    pen_print(&pen, STYLE_TEXT, " %u of %u", sent_line->done, sent_line->total);
}

static const char *hints_for(const struct sent_line *sent_line, bool scrolls)
{
    if (!sent_line->ended) {
        return "Esc cancel|Enter let it run and go back";
    }
    if (can_save(sent_line)) {
        return "s save the data to a file|Esc close";
    }
    return scrolls ? "Up/Down scroll|Space page|Esc close" : "Esc close";
}

static void draw(struct mode *mode, const struct regions *regions)
{
    struct report *report = (struct report *)mode;
    struct sent_line *sent_line = report->sent_line;
    struct canvas *canvas = mode->console->canvas;
    const struct area area = mode_box_area(regions);
    const int width =
        box_width(area, box_clamp(table_width(&sent_line->rows), MIN_WIDTH, area.width));
    const int status_height = box_wrap_height(width, status_of(sent_line));
    const int height = table_height(&sent_line->rows, width) + status_height;
    struct area inside = box_draw(canvas, area, width, height, sent_line->title,
                                  hints_for(sent_line, height + 2 > area.height));

    inside.height = box_clamp(inside.height - status_height, 0, inside.height);
    table_draw(&sent_line->rows, canvas, inside);
    draw_status(mode->console,
                (struct area){inside.x, inside.y + inside.height, inside.width, status_height},
                sent_line);

    if (report->is_typing_path) {
        mode_draw_entry(mode, regions, "Save to: ", &report->path, "Enter save|Esc back");
    }
}

static void clear(struct mode *mode)
{
    struct report *report = (struct report *)mode;

    editor_free(&report->path);
    sent_lines_release(mode->console, report->sent_line);
}

void report_open(struct console *console, struct sent_line *sent_line)
{
    static const struct mode_type type = {on_key, NULL, draw, clear};
    struct report *report = mode_open(sizeof *report, &type, console);

    report->sent_line = sent_line;
    sent_line->rows.follows = text_starts(sent_line->line, "watch");
}
