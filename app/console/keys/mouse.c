#include "console/keys/mouse.h"

#include "console/chrome/tab_row.h"
#include "console/context.h"
#include "console/keys/dispatch.h"
#include "console/notice.h"

static void click(struct console *console, const struct key *key)
{
    struct view *view = tabs_current(console);

    if (!tab_row_click(console, key->x, key->y) && view->type->click(view, key->x, key->y)) {
        dispatch_action(console, ACTION_OPEN);
    }
}

void mouse_act(struct console *console, const struct key *key)
{
    const bool upwards = key->code == KEYCODE_WHEEL_UP;

    if (key->code != KEYCODE_CLICK && key->code != KEYCODE_WHEEL_DOWN && !upwards) {
        return;
    }

    if (picks_has_looks(&console->picks)) {
        notice_show(console, STYLE_WARNING, "Levels follow the cursor now, so only keys move it.");
    } else if (key->code == KEYCODE_CLICK) {
        click(console, key);
    } else {
        for (int i = 0; i < MOUSE_WHEEL_LINES; i++) {
            dispatch_action(console, upwards ? ACTION_UP : ACTION_DOWN);
        }
    }
}
