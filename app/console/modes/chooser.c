#include "console/modes/chooser.h"

#include "base/memory.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/mode.h"

#include <stdlib.h>

struct item_callback {
    chooser_callback *take;
    char *argument;
};

struct chooser {
    struct mode mode;
    char *title;
    struct menu menu;
    struct item_callback *callbacks; /* one for each item */
    size_t count;
};

static bool on_key(struct mode *mode, const struct key *key)
{
    struct chooser *chooser = (struct chooser *)mode;
    const enum widget_result result = menu_key(&chooser->menu, key);

    if (result == WIDGET_ACCEPTED) {
        const struct item_callback *chosen = &chooser->callbacks[chooser->menu.chosen];

        chosen->take(mode->console, chosen->argument);
    }
    return result == WIDGET_OPEN;
}

static void draw(struct mode *mode, const struct regions *regions)
{
    struct chooser *chooser = (struct chooser *)mode;

    menu_draw(&chooser->menu, mode->console->canvas, mode_box_area(regions), chooser->title);
}

static void clear(struct mode *mode)
{
    struct chooser *chooser = (struct chooser *)mode;

    for (size_t i = 0; i < chooser->count; i++) {
        free(chooser->callbacks[i].argument);
    }
    free(chooser->callbacks);
    free(chooser->title);
    menu_free(&chooser->menu);
}

struct chooser *chooser_open(struct console *console, const char *title)
{
    static const struct mode_type type = {on_key, NULL, draw, clear};
    struct chooser *chooser = mode_open(sizeof *chooser, &type, console);

    chooser->title = text_copy(title);
    return chooser;
}

struct menu_item *chooser_add(struct chooser *chooser, const char *name, const char *help,
                              chooser_callback *take, const char *argument)
{
    *ARRAY_APPEND(chooser->callbacks, chooser->count) =
        (struct item_callback){take, text_copy(argument)};
    return menu_add(&chooser->menu, name, help);
}

void chooser_select_last(struct chooser *chooser)
{
    chooser->menu.chosen = chooser->count - 1;
}
