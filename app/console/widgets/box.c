#include "console/widgets/box.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

enum box_part {
    TOP_LEFT,
    TOP_RIGHT,
    BOTTOM_LEFT,
    BOTTOM_RIGHT,
    TOP,
    SIDE,
};

enum {
    MIN_VISIBLE_COLUMNS =
        3, /* columns beside a box, in which the view would show only stray letters */
};

int box_clamp(int value, int least, int most)
{
    const int capped = value < most ? value : most;

    return capped > least ? capped : least;
}

int box_width(struct area screen, int width)
{
    return box_clamp(width, 0, screen.width - 2 * BOX_MARGIN);
}

void box_frame_line(struct pen pen, enum style style, enum box_line line)
{
    static const enum box_part ends[][2] = {[BOX_TOP] = {TOP_LEFT, TOP_RIGHT},
                                            [BOX_MIDDLE] = {SIDE, SIDE},
                                            [BOX_BOTTOM] = {BOTTOM_LEFT, BOTTOM_RIGHT}};

    pen_part(&pen, style, GLYPH_BOX, (int)ends[line][0]);
    pen_space(&pen, line == BOX_MIDDLE ? pen_room(&pen) - 1 : 0);
    while (pen_room(&pen) > 1) {
        pen_part(&pen, style, GLYPH_BOX, TOP);
    }
    pen_part(&pen, style, GLYPH_BOX, (int)ends[line][1]);
}

void box_frame(struct canvas *canvas, struct area area, enum style style)
{
    for (int line = 1; line < area.height - 1; line++) {
        box_frame_line(pen_at(canvas, area, line), style, BOX_MIDDLE);
    }
    box_frame_line(pen_at(canvas, area, 0), style, BOX_TOP);
    box_frame_line(pen_at(canvas, area, area.height - 1), style, BOX_BOTTOM);
}

struct area box_draw(struct canvas *canvas, struct area screen, int width, int height,
                     const char *title, const char *hints)
{
    struct area frame = {.width = box_width(screen, width) + 2 * BOX_MARGIN,
                         .height = box_clamp(height + 2, 0, screen.height)};

    frame.x = screen.x + (screen.width - frame.width) / 2;
    frame.y = screen.y + (screen.height - frame.height) / 2;

    for (int line = 0; frame.x - screen.x <= MIN_VISIBLE_COLUMNS && line < frame.height; line++) {
        struct pen pen = pen_at(canvas, screen, frame.y - screen.y + line);

        pen_clear(&pen, STYLE_TEXT);
    }
    box_frame(canvas, frame, STYLE_KEY);

    const struct area edges = {frame.x + BOX_MARGIN, frame.y, frame.width - 2 * BOX_MARGIN,
                               frame.height};
    struct pen top = pen_at(canvas, edges, 0);
    struct pen bottom = pen_at(canvas, edges, edges.height - 1);

    pen_print(&top, STYLE_TITLE, " %s ", title);
    box_hints(&bottom, hints);
    return (struct area){edges.x, edges.y + 1, edges.width, edges.height - 2};
}

void box_hints(struct pen *pen, const char *hints)
{
    char *copy = text_copy(hints);
    char *rest = copy;

    for (char *use = strsep(&rest, "|"); use != NULL; use = strsep(&rest, "|")) {
        if (use[0] == '\0' || (int)text_width(use) + 2 > pen_room(pen)) {
            continue;
        }

        const char *key = strsep(&use, " ");
        pen_print(pen, STYLE_KEY, " %s", key);
        pen_print(pen, STYLE_MUTED, " %s ", text_or_empty(use));
    }
    free(copy);
}

int box_hints_width(const char *hints)
{
    int width = 0;

    for (const char *at = hints; *at != '\0'; at += *at == '|') {
        const size_t length = strcspn(at, "|");

        width += (int)length + 2;
        at += length;
    }
    return width;
}

/* How many bytes go on the next line. */
static size_t break_line(const char *text, int width)
{
    const size_t fit = text_fit(text, (size_t)width);
    size_t end = fit;

    if (strcspn(text, "\n") <= fit) {
        return strcspn(text, "\n");
    }
    while (end > 0 && text[end] != ' ') {
        end--;
    }
    if (end > 0) {
        return end;
    }
    return fit > 0 ? fit : strlen(text);
}

int box_wrap_from(struct canvas *canvas, struct area area, int line, enum style style,
                  const char *text)
{
    for (; *text != '\0' && area.width > 0; line++) {
        const size_t length = break_line(text, area.width);

        if (line >= 0 && line < area.height) {
            struct pen pen = pen_at(canvas, area, line);
            char *part = text_copy_part(text, length);

            pen_text(&pen, style, part);
            free(part);
        }
        text += length;
        text += strspn(text, " \n");
    }
    return line;
}

int box_wrap(struct canvas *canvas, struct area area, enum style style, const char *text)
{
    return box_wrap_from(canvas, area, 0, style, text);
}

int box_wrap_height(int width, const char *text)
{
    return box_wrap(NULL, (struct area){.width = width}, STYLE_TEXT, text);
}

void box_scrollbar(struct canvas *canvas, struct area area, int first, int total)
{
    if (total <= area.height || area.height <= 0) {
        return;
    }

    const int length = box_clamp(area.height * area.height / total, 1, area.height);
    const int start = (int)((int64_t)(area.height - length) * first / (total - area.height));
    const struct area column = {area.x + area.width - 1, area.y, 1, area.height};

    for (int line = start; line < start + length; line++) {
        struct pen pen = pen_at(canvas, column, line);

        pen_glyph(&pen, STYLE_MUTED, GLYPH_THUMB);
    }
}

int box_scroll_to(int first, int line, int height, int total)
{
    return box_clamp(box_clamp(first, line - height + 1, line), 0, total - height);
}
