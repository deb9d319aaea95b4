#include "console/modes/action_menu.h"

#include "base/text.h"
#include "console/context.h"
#include "console/keys/dispatch.h"
#include "console/modes/chooser.h"
#include "console/modes/form_box.h"
#include "console/modes/prompt.h"
#include "console/notice.h"
#include "language/words.h"
#include "model/catalog.h"
#include "model/channel.h"

#include <stdlib.h>
#include <string.h>

#define PULSE_SECONDS "1"

static bool submit(struct console *console, const char *call, struct form *form)
{
    const bop_fields fields = form_fields(form);
    struct buffer line = {0};
    bool by_name = false;

    /* Arguments go in order, as people type them, until one is left out. */
    buffer_print(&line, "do %s", call);
    for (size_t i = 0; i < fields.count; i++) {
        const char *text = form_text(form, i);

        by_name |= text[0] == '\0' || strchr(text, '=') != NULL || text[0] == '-';
        if (text[0] != '\0') {
            char *word =
                by_name ? text_format("%s=%s", fields.items[i].name, text) : text_copy(text);

            words_append(&line, word);
            free(word);
        }
    }

    sent_lines_send_typed(console, buffer_text(&line));
    buffer_free(&line);
    return true;
}

static void open_form(struct console *console, const char *call, const bop_action *action)
{
    struct form *form =
        form_box_open(console, &(struct form_box_options){.title = call,
                                                          .about = action->help,
                                                          .verb = "run",
                                                          .fields = action->arguments,
                                                          .subject = call,
                                                          .take = submit});

    if (text_equal(action->name, "pulse")) {
        form_propose(form, 0, PULSE_SECONDS);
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

void action_menu_start(struct console *console, const char *call)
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

        sent_lines_send_typed(console, line);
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

            chooser_add(chooser, action->name, help, action_menu_start, call)->style =
                risky ? STYLE_WARNING : STYLE_TEXT;
            free(call);
            free(help);
        }
    }
}

static void run_key_action(struct console *console, const char *name)
{
    dispatch_action(console, keymap_find(name));
}

/* An item that also has a key shows that key, so that the menu teaches it. */
static void add_key(struct console *console, struct chooser *chooser, const char *name,
                    enum action action)
{
    const struct action_info *info = keymap_info(action);
    struct buffer keys = {0};

    keymap_print(&keys, &console->preferences.keymap, action);
    char *help =
        text_format(keys.length > 0 ? "%s. Key: %s" : "%s.%s", info->help, buffer_text(&keys));

    chooser_add(chooser, name, help, run_key_action, info->name)->style = STYLE_KEY;
    free(help);
    buffer_free(&keys);
}

static void add_lock(struct chooser *chooser, const char *address, bool locked)
{
    char *line = text_format(locked ? "unlock %s" : "lock %s ", address);

    if (locked) {
        chooser_add(chooser, "unlock", "Take commands again.", sent_lines_send_typed, line)->style =
            STYLE_KEY;
    } else {
        chooser_add(chooser, "lock", "Refuse all commands, giving a reason.", prompt_open, line)
            ->style = STYLE_KEY;
    }
    free(line);
}

void action_menu_open_for_points(struct console *console, const char *address)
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
    if (channel_is_group(first.group) && tabs_current(console)->type->scope == SCOPE_LIVE) {
        add_key(console, chooser, "colour", ACTION_COLOUR);
        add_key(console, chooser, "aim", ACTION_AIM);
        add_key(console, chooser, "palette", ACTION_PALETTE);
    }
    if (tabs_current(console)->type->scope == SCOPE_LIVE) {
        add_key(console, chooser, "patch", ACTION_PATCH);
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
    chooser_add(chooser, "device", "The actions of the whole device.", action_menu_open_for_device,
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

void action_menu_open_for_device(struct console *console, const char *name)
{
    const struct device *device = site_find_device(console->site, name);

    if (device != NULL) {
        struct chooser *chooser = chooser_open(console, name);

        chooser_add(chooser, "show", "Go to its points.", show_points, name)->style = STYLE_KEY;
        add_declared(chooser, device, NULL, name);
    }
}
