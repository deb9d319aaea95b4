#include "console/modes/binder.h"

#include "base/clock.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/chooser.h"
#include "console/modes/mode.h"
#include "console/modes/prompt.h"
#include "console/notice.h"
#include "console/views/grid.h"
#include "language/binding.h"
#include "language/words.h"

#include <stdlib.h>

enum {
    MAX_OFFERS = 5000
};

struct binder {
    struct mode mode;
    int64_t since_ms; /* a contact that closed before this was not pressed for it */
};

/* A question about the line cannot be shown while a mode is open. */
static void bind_and_stop(struct console *console, const char *line)
{
    sent_lines_send_typed(console, line);
}

static void bind_and_go_on(struct console *console, const char *line)
{
    sent_lines_send_typed(console, line);
    binder_open(console);
}

static void offer(struct chooser *chooser, const char *button, const char *name, const char *load,
                  chooser_callback *take)
{
    struct buffer line = {0};

    buffer_print(&line, "bind %s", button);
    words_append(&line, load);
    chooser_add(chooser, name, text_equal(name, load) ? NULL : load, take, buffer_text(&line));
    buffer_free(&line);
}

static bool is_load(const struct group *group)
{
    const uint32_t kind = group->shape.kind;

    return group_has(group, BOP_GROUP_WRITABLE) &&
           (kind == BOP_KIND_SWITCH || kind == BOP_KIND_LEVEL || kind == BOP_KIND_SHUTTER);
}

static void offer_group(struct chooser *chooser, const char *button, const struct group *group,
                        bool labelled, size_t *count)
{
    for (uint32_t index = 0; is_load(group) && index < group->count && *count < MAX_OFFERS;
         index++) {
        const struct point *point = &group->points[index];

        if ((point_label(point) != NULL) == labelled) {
            const struct address_text address = address_of(group, index);

            offer(chooser, button, labelled ? point_label(point) : address.text, address.text,
                  point_has(point, POINT_ASKS) ? bind_and_stop : bind_and_go_on);
            (*count)++;
        }
    }
}

static void offer_points(struct chooser *chooser, const char *button, const struct site *site,
                         bool labelled)
{
    size_t count = 0;

    for (size_t d = 0; d < site->device_count; d++) {
        for (size_t g = 0; g < site->devices[d]->group_count; g++) {
            offer_group(chooser, button, site->devices[d]->groups[g], labelled, &count);
        }
    }
}

static void choose_load(struct console *console, const char *button)
{
    const struct site *site = console->site;
    char *title = text_format("What should %s work?", button);
    char *typed = text_format("bind %s ", button);
    char *unbind = text_format("unbind %s", button);
    struct chooser *chooser = chooser_open(console, title);

    notice_clear(console);
    offer_points(chooser, button, site, true);
    for (size_t i = 0; i < site->groups.count; i++) {
        offer(chooser, button, site->groups.items[i].name, site->groups.items[i].name,
              bind_and_go_on);
    }
    for (size_t i = 0; i < site->desk.scenes.count; i++) {
        char *name = text_format("scene %s", site->desk.scenes.items[i]);

        offer(chooser, button, name, name, bind_and_go_on);
        free(name);
    }
    offer_points(chooser, button, site, false);
    chooser_add(chooser, "other", "type it, as in: Stairs for 5m", prompt_open, typed);
    chooser_add(chooser, "nothing", "unbind it", bind_and_go_on, unbind);

    free(unbind);
    free(typed);
    free(title);
}

/* The button or contact under the cursor, or the button of an LED there; "" for none. */
static struct address_text button_at_cursor(struct console *console)
{
    const struct point_ref here = grid_cursor(tabs_current(console));
    const bool is_led = here.group != NULL && here.group->shape.kind == BOP_KIND_INDICATOR;

    if (here.group != NULL && binding_takes_buttons_of(here.group)) {
        return address_of(here.group, here.index);
    }
    for (size_t g = 0; is_led && g < here.group->device->group_count; g++) {
        const struct group *group = here.group->device->groups[g];
        uint32_t index = 0;

        if (group->shape.kind == BOP_KIND_BUTTON &&
            group_index_of(group, group_number_of(here.group, here.index), &index)) {
            return address_of(group, index);
        }
    }
    return (struct address_text){""};
}

static bool on_key(struct mode *mode, const struct key *key)
{
    const struct address_text button = button_at_cursor(mode->console);

    if (key->code == KEYCODE_ENTER && button.text[0] != '\0') {
        choose_load(mode->console, button.text);
        return false;
    }
    return !mode_is_escape(key);
}

static void draw(struct mode *mode, const struct regions *regions)
{
    const struct address_text button = button_at_cursor(mode->console);
    struct pen pen = pen_at(mode->console->canvas, regions->footer, FOOTER_ENTRY);
    char *hints = button.text[0] != '\0' ? text_format("Enter takes %s|Esc done", button.text)
                                         : text_copy("Esc done");

    pen_space(&pen, 1);
    pen_text(&pen, STYLE_NOTICE, " Press the button to bind ");
    box_hints(&pen, hints);
    free(hints);
}

static void clear(struct mode *mode)
{
    (void)mode;
}

static const struct mode_type binder_type = {on_key, NULL, draw, clear};

void binder_open(struct console *console)
{
    if (!console->engine_link.may_operate) {
        notice_show(console, STYLE_WARNING, "This console is read-only.");
        return;
    }

    struct binder *binder = mode_open(sizeof *binder, &binder_type, console);

    binder->since_ms = clock_wall_ms();
}

static bool is_waiting(const struct console *console)
{
    return console->mode != NULL && console->mode->type == &binder_type;
}

void binder_take_press(struct console *console, const char *address)
{
    if (is_waiting(console)) {
        choose_load(console, address);
    }
}

void binder_take_values(struct console *console, struct span span)
{
    for (uint32_t index = span.first; is_waiting(console) && index < span_end(span) &&
                                      span.group->shape.kind == BOP_KIND_CONTACT;
         index++) {
        const struct point *point = &span.group->points[index];

        if (point_is_live(point) && point->value != 0 &&
            point->since_ms > ((const struct binder *)console->mode)->since_ms) {
            choose_load(console, address_of(span.group, index).text);
        }
    }
}
