#include "console/picks.h"

#include "base/text.h"
#include "console/context.h"
#include "console/notice.h"
#include "console/views/grid.h"
#include "model/address.h"

#include <stdlib.h>

const char *picks_look_name(enum look_kind look)
{
    static const char *const verbs[LOOK_COUNT] = {"highlight", "channel-check", "remainder-dim"};

    return verbs[look];
}

void picks_free(struct picks *picks)
{
    picks_save(&picks->marks, NULL, NULL);
    picks_save(&picks->keypad, NULL, NULL);
    selection_free(&picks->preview);
    picks_forget_looks(picks);
}

void picks_resolve_saved(struct saved_selection *kept, const struct site *site)
{
    selection_free(&kept->selection);
    if (kept->address != NULL) {
        address_resolve_present(site, kept->address, &kept->selection);
    }
}

void picks_save(struct saved_selection *kept, const struct site *site, const char *address)
{
    text_replace(&kept->address, address);
    picks_resolve_saved(kept, site);
}

void picks_keep(struct saved_selection *kept, struct selection *points)
{
    picks_save(kept, NULL, NULL);
    kept->address = points->span_count > 0 ? address_of_selection(points) : NULL;
    kept->selection = *points;
    *points = (struct selection){0};
}

void picks_resolve(struct picks *picks, const struct site *site)
{
    picks_resolve_saved(&picks->marks, site);
    picks_resolve_saved(&picks->keypad, site);
    selection_free(&picks->preview);
}

void picks_toggle_marks(struct picks *picks, const struct selection *points)
{
    struct selection *marks = &picks->marks.selection;
    const size_t before = selection_count(marks);
    struct buffer address = {0};

    selection_add_all(marks, points);
    if (selection_count(marks) == before) {
        selection_remove_all(marks, points);
    }

    address_print(&address, marks);
    text_replace(&picks->marks.address, buffer_text(&address));
    buffer_free(&address);
}

bool picks_has_looks(const struct picks *picks)
{
    bool any = false;

    for (enum look_kind look = 0; look < LOOK_COUNT; look++) {
        any |= picks->looks[look] != NULL;
    }
    return any;
}

bool picks_forget_looks(struct picks *picks)
{
    bool any = false;

    for (enum look_kind look = 0; look < LOOK_COUNT; look++) {
        any |= text_replace(&picks->looks[look], NULL);
    }
    return any;
}

/* NULL unless the cursor is on a level that can be set. */
static char *address_for(struct console *console, enum look_kind look)
{
    struct view *view = tabs_current(console);
    const struct point_ref here = grid_cursor(view);

    if (here.group == NULL || here.group->shape.kind != BOP_KIND_LEVEL ||
        !group_has(here.group, BOP_GROUP_WRITABLE)) {
        return NULL;
    }
    if (look == LOOK_CHANNEL_CHECK) {
        return text_copy(address_of(here.group, here.index).text);
    }

    struct buffer address = {0};
    grid_print_targets(view, &address);
    return buffer_release(&address);
}

static void send_look(struct console *console, enum look_kind look)
{
    sent_lines_send(console, "%s %s", picks_look_name(look), console->picks.looks[look]);
}

static void start_look(struct console *console, enum look_kind look)
{
    char **address = &console->picks.looks[look];

    *address = address_for(console, look);
    if (*address == NULL) {
        notice_show(console, STYLE_WARNING, "%s works on levels: see the DMX view",
                    picks_look_name(look));
        return;
    }

    /* A look that is refused for one point stays on, and moves with the cursor. With no engine or
     * no right to operate, it would be refused for every point. */
    send_look(console, look);
    if (console->engine_link.state != ENGINE_LINK_LIVE || !console->engine_link.may_operate) {
        text_replace(address, NULL);
    }
}

void picks_toggle_look(struct console *console, enum look_kind look)
{
    char **looks = console->picks.looks;

    if (looks[look] == NULL) {
        start_look(console, look);
        return;
    }

    /* `release` ends every look, so those that should stay on are sent again. */
    text_replace(&looks[look], NULL);
    sent_lines_end_looks(console);
    for (enum look_kind other = 0; other < LOOK_COUNT; other++) {
        if (looks[other] != NULL) {
            send_look(console, other);
        }
    }
}

void picks_move_looks(struct console *console)
{
    for (enum look_kind look = 0; look < LOOK_COUNT; look++) {
        char *address = console->picks.looks[look] != NULL ? address_for(console, look) : NULL;

        if (address != NULL && text_replace(&console->picks.looks[look], address)) {
            send_look(console, look);
        }
        free(address);
    }
}
