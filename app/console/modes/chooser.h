/* A menu whose items each call a function with a text. */
#ifndef CONSOLE_MODES_CHOOSER_H
#define CONSOLE_MODES_CHOOSER_H

#include "console/widgets/menu.h"

struct console;
struct chooser; /* it starts with a struct mode */

typedef void chooser_callback(struct console *console, const char *argument);

struct chooser *chooser_open(struct console *console, const char *title);

/* Copies the texts. `help` may be NULL. */
struct menu_item *chooser_add(struct chooser *chooser, const char *name, const char *help,
                              chooser_callback *take, const char *argument);

/* Puts the cursor on the item that was added last. */
void chooser_select_last(struct chooser *chooser);

#endif
