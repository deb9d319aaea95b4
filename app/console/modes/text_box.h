/* A box of text to read and scroll. */
#ifndef CONSOLE_MODES_TEXT_BOX_H
#define CONSOLE_MODES_TEXT_BOX_H

#include "console/terminal/key.h"
#include "console/widgets/table.h"

struct console;

/* Returns its table, for the caller to fill. */
struct table *text_box_open(struct console *console, const char *title);

typedef void text_box_fill(const struct console *console, struct table *table, const char *subject);

/* For a box that shows state. It is filled afresh for every frame, and its title is the subject. */
void text_box_open_live(struct console *console, const char *subject, text_box_fill *fill);

/* Scrolls by the console's moving keys. False for any other key. */
bool text_box_scroll(const struct console *console, struct table *table, const struct key *key);

#endif
