/* A view fills the middle of the screen. Each kind is one table of operations. */
#ifndef CONSOLE_VIEWS_VIEW_H
#define CONSOLE_VIEWS_VIEW_H

#include "console/keys/keymap.h"
#include "console/terminal/canvas.h"

struct console;
struct view;

struct view_type {
    enum scope scope;

    void (*draw)(struct view *view, struct area area);

    /* The detail line, about what is under the cursor. */
    void (*describe)(struct view *view, struct pen *pen);

    /* Appends the most useful keys, with keymap_hint. */
    void (*hint)(struct view *view, struct buffer *hints);

    /* False leaves the action to the console. */
    bool (*act)(struct view *view, enum action action);

    /* Puts the cursor on what was last drawn there. True when it was there already. */
    bool (*click)(struct view *view, int x, int y);

    /* Frees what the view holds besides itself and its name. May be NULL. */
    void (*clear)(struct view *view);
};

/* The first member of each kind's own struct. */
struct view {
    const struct view_type *type;
    struct console *console;
    char *name;
    bool is_grid; /* it starts with a struct grid */
};

/* A zeroed struct of `size` bytes that starts with a view. */
void *view_new(size_t size, const struct view_type *type, struct console *console,
               const char *name);
void view_free(struct view *view);

/* How many lines a moving action goes, with `page` lines in view; 0 for any other action. */
int view_distance(enum action action, int page);

/* Says in the middle of an empty view why it is so, and what would fill it. */
void view_draw_empty(struct canvas *canvas, struct area area, const char *title,
                     const char *advice);

/* Finishes a section's heading with a rule, and a caption at its end unless that is "". */
void view_draw_rule(struct pen *pen, const char *caption);

#endif
