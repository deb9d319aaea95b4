#include "console/views/view.h"

#include "base/memory.h"
#include "base/text.h"
#include "console/widgets/box.h"

#include <stdlib.h>

enum {
    FAR = 1 << 28, /* beyond any list, and safe to add to a position */
    ADVICE_WIDTH = 64,
};

void *view_new(size_t size, const struct view_type *type, struct console *console, const char *name)
{
    struct view *view = memory_allocate(1, size);

    *view = (struct view){.type = type, .console = console, .name = text_copy(name)};
    return view;
}

void view_free(struct view *view)
{
    if (view->type->clear != NULL) {
        view->type->clear(view);
    }
    free(view->name);
    free(view);
}

int view_distance(enum action action, int page)
{
    const int leap = page > 2 ? page - 1 : 1;

    switch (action) {
    case ACTION_UP:
        return -1;
    case ACTION_DOWN:
        return 1;
    case ACTION_PAGE_UP:
        return -leap;
    case ACTION_PAGE_DOWN:
        return leap;
    case ACTION_FIRST:
        return -FAR;
    case ACTION_LAST:
        return FAR;
    default:
        return 0;
    }
}

void view_draw_empty(struct canvas *canvas, struct area area, const char *title, const char *advice)
{
    const int width = box_width(area, ADVICE_WIDTH);
    const int top = area.height / 4;
    const struct area middle = {area.x + (area.width - width) / 2, area.y + top, width,
                                area.height - top};
    struct pen pen = pen_at(canvas, middle, 0);

    pen_text(&pen, STYLE_TITLE, title);
    box_wrap_from(canvas, middle, 2, STYLE_MUTED, advice);
}

void view_draw_rule(struct pen *pen, const char *caption)
{
    const int width = (int)text_width(caption);

    pen_space(pen, 1);
    if (width > 0 && pen_room(pen) > width + 2) {
        struct pen end = pen_take_last(pen, width + 1);

        pen_print(&end, STYLE_MUTED, " %s", caption);
    }
    pen_rule(pen, STYLE_RULE);
}
