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
    struct errand *errand;
    bool naming; /* the file for its data is being typed */
    struct editor path;
};

static bool can_save(const struct errand *errand)
{
    return errand->ended && !errand->failed && errand->data.length > 0;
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
        errands_save(console, report->errand, path);
    }
    report->naming = key->code != KEYCODE_ENTER && !mode_is_escape(key);
    editor_key(&report->path, key);
}

static bool on_key(struct mode *mode, const struct key *key)
{
    struct report *report = (struct report *)mode;
    struct errand *errand = report->errand;

    if (report->naming) {
        take_name_key(report, key);
    } else if (key->code == 's' && can_save(errand)) {
        report->naming = true;
    } else if (keymap_action(&mode->console->preferences.keymap, key->code, SCOPE_ANY) ==
               ACTION_PROMPT) {
        prompt_open(mode->console, "");
    } else if (mode_is_escape(key) || key->code == 'q') {
        errands_cancel(mode->console, errand);
        return false;
    } else {
        reader_scroll(mode->console, &errand->rows, key);
        return key->code != KEYCODE_ENTER;
    }
    return true;
}

static const char *status_of(const struct errand *errand)
{
    if (!errand->ended) {
        return "running";
    }
    if (errand->message != NULL) {
        return errand->message;
    }
    if (errand->failed) {
        return "failed";
    }
    if (errand->result_count > TABLE_MAX_ROWS) {
        return "These are only the last rows; a shell shows them all.";
    }
    return errand->result_count == 0 ? "done" : "";
}

static void draw_status(const struct console *console, struct area area,
                        const struct errand *errand)
{
    struct canvas *canvas = console->canvas;

    if (!errand->ended && console->uplink.state == UPLINK_LOST) {
        box_wrap(canvas, area, STYLE_ERROR, "no engine: this is not live");
        return;
    }
    if (errand->ended || errand->total == 0) {
        box_wrap(canvas, area,
                 !errand->ended   ? STYLE_PENDING
                 : errand->failed ? STYLE_ERROR
                                  : STYLE_GOOD,
                 status_of(errand));
        return;
    }

    struct pen pen = pen_at(canvas, area, 0);
    struct pen bar = pen_take(&pen, area.width * 2 / 3);

    pen_bar(&bar, STYLE_PENDING, (double)errand->done / errand->total);
    pen_print(&pen, STYLE_TEXT, " %u of %u", errand->done, errand->total);
}

static const char *hints_for(const struct errand *errand, bool scrolls)
{
    if (!errand->ended) {
        return "Esc cancel|Enter let it run and go back";
    }
    if (can_save(errand)) {
        return "s save the data to a file|Esc close";
    }
    return scrolls ? "Up/Down scroll|Space page|Esc close" : "Esc close";
}

static void draw(struct mode *mode, const struct regions *regions)
{
    struct report *report = (struct report *)mode;
    struct errand *errand = report->errand;
    struct canvas *canvas = mode->console->canvas;
    const struct area area = mode_box_area(regions);
    const int width = box_width(area, box_clamp(table_width(&errand->rows), MIN_WIDTH, area.width));
    const int status_height = box_wrap_height(width, status_of(errand));
    const int height = table_height(&errand->rows, width) + status_height;
    struct area inside = box_draw(canvas, area, width, height, errand->title,
                                  hints_for(errand, height + 2 > area.height));

    inside.height = box_clamp(inside.height - status_height, 0, inside.height);
    table_draw(&errand->rows, canvas, inside);
    draw_status(mode->console,
                (struct area){inside.x, inside.y + inside.height, inside.width, status_height},
                errand);

    if (report->naming) {
        mode_draw_entry(mode, regions, "Save to: ", &report->path, "Enter save|Esc back");
    }
}

static void clear(struct mode *mode)
{
    struct report *report = (struct report *)mode;

    editor_free(&report->path);
    errands_release(mode->console, report->errand);
}

void report_open(struct console *console, struct errand *errand)
{
    static const struct mode_type type = {on_key, NULL, draw, clear};
    struct report *report = mode_open(sizeof *report, &type, console);

    report->errand = errand;
    errand->rows.follows = text_starts(errand->line, "watch");
}
