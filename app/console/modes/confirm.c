#include "console/modes/confirm.h"

#include "base/text.h"
#include "console/context.h"
#include "console/modes/mode.h"
#include "console/modes/preview.h"
#include "console/notice.h"

enum {
    WIDTH = 64
};

struct confirm {
    struct mode mode;
    struct sent_line *sent_line;
    struct buffer effect;
};

/* Only "y" agrees: a repeating Enter or Space must not. */
static bool on_key(struct mode *mode, const struct key *key)
{
    struct confirm *confirm = (struct confirm *)mode;

    if (key->code == 'y' || key->code == 'Y') {
        sent_lines_confirm(mode->console, confirm->sent_line);
        return false;
    }
    if (key->code == 'n' || key->code == 'N' || key->code == 'q' || mode_is_escape(key)) {
        notice_show(mode->console, STYLE_MUTED, "Nothing was done.");
        return false;
    }
    return true;
}

/* "toggle" does not say which way, so a key's line is spelled out as things stand now. */
static void prepare(struct mode *mode)
{
    struct confirm *confirm = (struct confirm *)mode;
    const struct sent_line *sent_line = confirm->sent_line;

    buffer_truncate(&confirm->effect, 0);
    if (sent_line->typed || !preview_line(mode->console, sent_line->line, &confirm->effect, NULL)) {
        buffer_append_text(&confirm->effect, sent_line->title);
    }
}

static void draw(struct mode *mode, const struct regions *regions)
{
    const struct confirm *confirm = (struct confirm *)mode;
    const char *question = text_or_empty(confirm->sent_line->message);
    const struct area area = mode_box_area(regions);
    const int height = box_wrap_height(box_width(area, WIDTH), question) + 2;
    const struct area inside =
        box_draw(mode->console->canvas, area, WIDTH, height, "Are you sure?", "y do it|n leave it");
    struct pen pen = pen_at(mode->console->canvas, inside, 0);

    pen_text(&pen, STYLE_TITLE, buffer_text(&confirm->effect));
    box_wrap_from(mode->console->canvas, inside, 2, STYLE_WARNING, question);
}

static void clear(struct mode *mode)
{
    struct confirm *confirm = (struct confirm *)mode;

    buffer_free(&confirm->effect);
    sent_lines_release(mode->console, confirm->sent_line);
}

void confirm_open(struct console *console, struct sent_line *sent_line)
{
    static const struct mode_type type = {on_key, prepare, draw, clear};
    struct confirm *confirm = mode_open(sizeof *confirm, &type, console);

    confirm->mode.is_question = true;
    confirm->sent_line = sent_line;
}
