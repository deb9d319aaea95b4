#include "console/modes/action_menu.h"

#include "base/text.h"
#include "console/context.h"
#include "console/keys/dispatch.h"
#include "console/modes/chooser.h"
#include "console/modes/mode.h"
#include "console/modes/prompt.h"
#include "console/notice.h"
#include "console/widgets/form.h"
#include "language/words.h"
#include "model/catalog.h"

#include <stdlib.h>
#include <string.h>

#define PULSE_SECONDS "1"

struct filling {
    struct mode mode;
    char *call;
    char *about;
    struct form *form;
    struct strings names;
};

static void submit(const struct filling *filling)
{
    struct buffer line = {0};
    bool by_name = false;

    /* Arguments go in order, as people type them, until one is left out. */
    buffer_print(&line, "do %s", filling->call);
    for (size_t i = 0; i < filling->names.count; i++) {
        const char *text = form_text(filling->form, i);

        by_name |= text[0] == '\0' || strchr(text, '=') != NULL || text[0] == '-';
        if (text[0] != '\0') {
            char *word =
                by_name ? text_format("%s=%s", filling->names.items[i], text) : text_copy(text);

            words_append(&line, word);
            free(word);
        }
    }

    errands_run(filling->mode.console, buffer_text(&line));
    buffer_free(&line);
}

static bool on_key(struct mode *mode, const struct key *key)
{
    struct filling *filling = (struct filling *)mode;
    const enum widget_result result = form_key(filling->form, key);

    if (result == WIDGET_ACCEPTED) {
        submit(filling);
    }
    return result == WIDGET_OPEN;
}

static void draw(struct mode *mode, const struct regions *regions)
{
    struct filling *filling = (struct filling *)mode;

    form_draw(filling->form, mode->console->canvas, mode_box_area(regions), filling->call,
              filling->about, "run");
}

static void clear(struct mode *mode)
{
    struct filling *filling = (struct filling *)mode;

    free(filling->call);
    free(filling->about);
    form_free(filling->form);
    strings_free(&filling->names);
}

static void open_form(struct console *console, const char *call, const bop_action *action)
{
    static const struct mode_type type = {on_key, NULL, draw, clear};
    struct filling *filling = mode_open(sizeof *filling, &type, console);

    filling->call = text_copy(call);
    filling->about = text_copy(action->help);
    filling->form = form_new(action->arguments);
    for (uint32_t i = 0; i < action->arguments.count; i++) {
        strings_add(&filling->names, action->arguments.items[i].name);
    }

    if (text_equal(action->name, "pulse")) {
        form_propose(filling->form, 0, PULSE_SECONDS);
    }
}

/* The group of the first point, or NULL for a device's name and for what does not exist. */
static const struct group *group_of(const struct site *site, const char *target)
{
    struct selection points = {0};

    if (site_find_device(site, target) == NULL) {
        address_resolve_present(site, target, &points);
    }

    const struct group *group = points.span_count > 0 ? points.spans[0].group : NULL;
    selection_free(&points);
    return group;
}

void actions_start(struct console *console, const char *call)
{
    const char *name = strrchr(call, ' ') + 1;
    char *target = text_copy_part(call, (size_t)(name - 1 - call));
    const struct group *group = group_of(console->site, target);
    const struct device *device =
        group != NULL ? group->device : site_find_device(console->site, target);
    const bop_action *action = device != NULL && device->plugin != NULL
                                   ? catalog_find_action(device->plugin, group, name)
                                   : NULL;

    if (action == NULL) {
        notice_show(console, STYLE_WARNING, "%s has no action \"%s\".", target, name);
    } else if (action->arguments.count > 0) {
        open_form(console, call, action);
    } else {
        char *line = text_format("do %s", call);

        errands_run(console, line);
        free(line);
    }
    free(target);
}

static void add_declared(struct chooser *chooser, const struct device *device,
                         const struct group *group, const char *target)
{
    for (uint32_t i = 0; device->plugin != NULL && i < device->plugin->declared.actions.count;
         i++) {
        const bop_action *action = &device->plugin->declared.actions.items[i];
        const bool risky = (action->flags & BOP_ACTION_RISKY) != 0;

        if (catalog_offers(device->plugin, action, group) &&
            (group == NULL || !text_equal(action->name, "pulse"))) {
            char *call = text_format("%s %s", target, action->name);
            char *help = text_format("%s%s", risky ? "(risky) " : "", text_or_empty(action->help));

            chooser_add(chooser, action->name, help, actions_start, call)->style =
                risky ? STYLE_WARNING : STYLE_TEXT;
            free(call);
            free(help);
        }
    }
}

static void press(struct console *console, const char *name)
{
    dispatch_action(console, keymap_find(name));
}

/* What a key does too is listed with that key, so that the menu teaches it. */
static void add_key(struct console *console, struct chooser *chooser, const char *name,
                    enum action action)
{
    const struct action_info *info = keymap_info(action);
    struct buffer keys = {0};

    keymap_print(&keys, &console->preferences.keymap, action);
    char *help =
        text_format(keys.length > 0 ? "%s. Key: %s" : "%s.%s", info->help, buffer_text(&keys));

    chooser_add(chooser, name, help, press, info->name)->style = STYLE_KEY;
    free(help);
    buffer_free(&keys);
}

static void add_lock(struct chooser *chooser, const char *address, bool locked)
{
    char *line = text_format(locked ? "unlock %s" : "lock %s ", address);

    if (locked) {
        chooser_add(chooser, "unlock", "Take commands again.", errands_run, line)->style =
            STYLE_KEY;
    } else {
        chooser_add(chooser, "lock", "Refuse all commands, giving a reason.", prompt_open, line)
            ->style = STYLE_KEY;
    }
    free(line);
}

void actions_open_for_points(struct console *console, const char *address)
{
    struct selection points = {0};
    struct walk first = {0};

    address_resolve_present(console->site, address, &points);
    if (!selection_next(&points, &first)) {
        return;
    }

    struct chooser *chooser = chooser_open(console, address);
    const struct device *device = first.group->device;
    const bool writable = group_has(first.group, BOP_GROUP_WRITABLE);

    if (writable) {
        add_key(console, chooser, "set", ACTION_EDIT);
    }
    if (device->plugin != NULL &&
        catalog_find_action(device->plugin, first.group, "pulse") != NULL) {
        add_key(console, chooser, "pulse", ACTION_PULSE);
    }
    add_declared(chooser, device, first.group, address);
    if (writable && first.group->shape.kind == BOP_KIND_LEVEL) {
        add_key(console, chooser, point_has(first.point, POINT_PARKED) ? "unpark" : "park",
                ACTION_PARK);
    }
    if (writable) {
        add_lock(chooser, address, point_has(first.point, POINT_LOCKED));
    }
    add_key(console, chooser, "rename", ACTION_RENAME);
    add_key(console, chooser, "inspect", ACTION_INSPECT);
    chooser_add(chooser, "device", "The actions of the whole device.", actions_open_for_device,
                device->name)
        ->style = STYLE_KEY;
    selection_free(&points);
}

static void show_points(struct console *console, const char *name)
{
    struct error error;

    if (!tabs_go_to_address(console, name, &error)) {
        notice_fail(console, &error);
    }
}

void actions_open_for_device(struct console *console, const char *name)
{
    const struct device *device = site_find_device(console->site, name);

    if (device != NULL) {
        struct chooser *chooser = chooser_open(console, name);

        chooser_add(chooser, "show", "Go to its points.", show_points, name)->style = STYLE_KEY;
        add_declared(chooser, device, NULL, name);
    }
}
