/* A list to choose from, which narrows as one types. It needs no engine. A zeroed menu is empty. */
#ifndef CONSOLE_WIDGETS_MENU_H
#define CONSOLE_WIDGETS_MENU_H

#include "console/widgets/box.h"
#include "console/widgets/editor.h"

struct menu_item {
    char *name;
    char *help;
    enum style style; /* of the name */
};

struct menu {
    struct menu_item *items;
    size_t count;
    size_t chosen; /* the position of the item under the cursor */

    struct editor filter;
    int first;         /* the first line in view */
    struct area shown; /* where the items were last drawn */
};

void menu_free(struct menu *menu);

/* Copies the texts. `help` may be NULL. */
struct menu_item *menu_add(struct menu *menu, const char *name, const char *help);

/* How many lines a key moves in a list that is typed into, with `page` lines in view. */
int menu_distance(uint32_t code, int page);

enum widget_result menu_key(struct menu *menu, const struct key *key);

/* As a box in the middle of `screen`. */
void menu_draw(struct menu *menu, struct canvas *canvas, struct area screen, const char *title);

#endif
