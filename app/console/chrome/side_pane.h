/* The pane beside a grid, with all that is known of the point under the cursor. */
#ifndef CONSOLE_CHROME_SIDE_PANE_H
#define CONSOLE_CHROME_SIDE_PANE_H

#include "console/terminal/canvas.h"
#include "model/address.h"

struct console;

/* A zeroed pane is open on a wide terminal, and closed on any other. */
struct side_pane {
    bool is_toggled[2]; /* by its key: on a narrow terminal, and on a wide one */
    bool is_wide;

    struct address_text address; /* of the point that the queries are about */
    uint64_t arrived_ms;         /* when the cursor came to that point */
    uint64_t asked_ms;
    int64_t until_ms; /* the end of its day of history */
};

void side_pane_toggle(struct console *console);

/* Takes the pane's place out of the body. It is empty while the pane is closed. */
struct area side_pane_take_area(struct console *console, struct area *body);

void side_pane_draw(struct console *console, struct area area);

#endif
