/* A mode is a prompt, menu or form that takes the keys in place of the view. Only one is open at a
 * time. It stores addresses and names, never pointers into the site. */
#ifndef CONSOLE_MODES_MODE_H
#define CONSOLE_MODES_MODE_H

#include "console/widgets/box.h"
#include "console/widgets/editor.h"

#include <jansson.h>

struct console;
struct mode;
struct mode_query;

enum footer_line {
    FOOTER_STATUS,
    FOOTER_DETAIL,
    FOOTER_ENTRY,
};

/* The parts of the screen. */
struct regions {
    struct area screen;
    struct area body;
    struct area footer;
};

struct mode_type {
    /* False closes the mode. So does opening another. */
    bool (*key)(struct mode *mode, const struct key *key);

    /* Before the view is drawn, to fill the console's preview. May be NULL. */
    void (*prepare)(struct mode *mode);

    /* After all else is drawn. */
    void (*draw)(struct mode *mode, const struct regions *regions);

    /* Frees what the mode holds besides itself. */
    void (*clear)(struct mode *mode);
};

/* The first member of each kind's own struct. */
struct mode {
    const struct mode_type *type;
    struct console *console;
    bool is_question; /* one key answers it, and that key's repeat must not answer the next */
    struct mode_query *queries;
};

/* Opens a zeroed struct of `size` bytes that starts with a mode. */
void *mode_open(size_t size, const struct mode_type *type, struct console *console);
void mode_close(struct console *console);

void mode_key(struct console *console, const struct key *key);

/* `rows` holds the data of each row of the answer. */
typedef void mode_query_callback(struct mode *mode, const char *subject, const json_t *rows);

/* Sends a line that only reads, and gives its answer to the mode if that is still open. */
void mode_query(struct mode *mode, const char *line, mode_query_callback *take,
                const char *subject);

/* Esc and Ctrl-C leave every mode. */
bool mode_is_escape(const struct key *key);

/* Draws a line that is being typed, at the bottom of the screen. `hints` is as for box_hints. */
void mode_draw_entry(const struct mode *mode, const struct regions *regions, const char *lead,
                     const struct editor *editor, const char *hints);

/* Where a box goes: over the view, or over all of a low screen. */
struct area mode_box_area(const struct regions *regions);

#endif
