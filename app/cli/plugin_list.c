#include "cli/plugin_list.h"

#include "base/text.h"
#include "cli/describe.h"
#include "cli/page.h"
#include "cli/rows.h"
#include "driver/loader.h"
#include "model/field.h"
#include "model/json.h"
#include "model/setup.h"

#include <stdio.h>

/* Adds a full stop where the plugin's author left it out. */
static void add_sentence(struct buffer *out, const char *text)
{
    if (text != NULL && text[0] != '\0') {
        buffer_separate(out, " ");
        buffer_append_text(out, text);
        buffer_append_text(out, out->data[out->length - 1] == '.' ? "" : ".");
    }
}

static void print_settings(const char *title, bop_fields fields)
{
    if (fields.count > 0) {
        printf("\n%s:\n", title);
    }

    for (const bop_field *field = fields.items; field < fields.items + fields.count; field++) {
        struct buffer meaning = {0};

        add_sentence(&meaning, field->help);
        buffer_append_text(&meaning, " Takes ");
        field_print_range(&meaning, field);
        if (field->preset != NULL) {
            buffer_print(&meaning, "; default %s", field->preset);
        }
        buffer_append_text(&meaning, field_is_required(field) ? "; required." : ".");
        if (field_is_secret(field)) {
            buffer_print(&meaning, " It is secret, and can be given as %s_file or %s_env.",
                         field->name, field->name);
        }

        page_entry(field->name, buffer_text(&meaning));
        buffer_free(&meaning);
    }
}

static void print_action(const bop_action *action, const char *target)
{
    struct buffer usage = {0};
    struct buffer meaning = {0};

    buffer_print(&usage, "%s %s", target, action->name);
    field_print_usage(&usage, action->arguments);
    add_sentence(&meaning, action->help);
    add_sentence(&meaning, (action->flags & BOP_ACTION_RISKY) != 0 ? "Risky" : NULL);

    page_entry(buffer_text(&usage), buffer_text(&meaning));
    buffer_free(&usage);
    buffer_free(&meaning);
}

static void print_actions(const struct plugin_info *info)
{
    const bop_actions actions = info->declared.actions;
    const bop_action *pulse = catalog_host_action(info, HOST_ACTION_PULSE);

    puts("\nActions, for `boardop do` on the device or on points of a group:");
    for (const bop_action *action = actions.items; action < actions.items + actions.count;
         action++) {
        if (action == pulse) {
            print_action(action, "SWITCH");
        } else if (action->target == NULL) {
            print_action(action, "DEVICE");
        } else if (!text_equal(action->name, pulse->name)) {
            print_action(action, action->target);
        }
    }
}

static void print_plugin(const struct plugin_info *info)
{
    const bop_plugin *declared = &info->declared;
    struct buffer links = {0};

    printf("%s %s: %s\n", declared->name, text_or_empty(declared->version),
           text_or_empty(declared->vendor));
    page_indented(text_or_empty(declared->summary));

    setup_print_links(&links, info);
    puts("\nLinks:");
    page_indented(buffer_text(&links));
    buffer_free(&links);

    print_settings("Settings", declared->settings);
    print_settings("Settings of every device", setup_host_fields());
    print_actions(info);
}

static int show_one(const char *name, bool as_json)
{
    struct error error = {0};
    struct plugin_info *info = describe_plugin(name, &error);

    if (info == NULL) {
        return invocation_fail(&error);
    }

    if (as_json) {
        json_t *catalog = catalog_to_json(info);

        rows_print_json(catalog);
        json_decref(catalog);
    } else {
        print_plugin(info);
    }

    catalog_free(info);
    return ERROR_NONE;
}

static void add_row(struct rows *rows, const struct plugin_info *info)
{
    const bop_plugin *declared = &info->declared;
    json_t *row = json_pack(
        "{s:{s:s, s:s?, s:s?, s:s?, s:b}, s:[s, s?, s?]}", "data", "plugin", declared->name,
        "vendor", declared->vendor, "version", declared->version, "summary", declared->summary,
        "simulator", info->simulated, "cells", declared->name, declared->vendor, declared->summary);

    rows_add_message(rows, row);
    json_decref(row);
}

/* A plugin that will not load is named, and keeps none of the others from being listed. */
static int show_all(bool as_json)
{
    struct strings names = {0};
    struct rows rows = {.as_json = as_json};

    loader_list(&names);
    for (size_t i = 0; i < names.count; i++) {
        struct error error = {0};
        struct plugin_info *info = describe_plugin(names.items[i], &error);

        if (info == NULL) {
            invocation_fail(&error);
        } else {
            add_row(&rows, info);
            catalog_free(info);
        }
    }

    rows_flush(&rows);
    strings_free(&names);
    return ERROR_NONE;
}

int plugin_list_run(const struct invocation *invocation)
{
    const char *name = invocation_word(invocation, 0);
    const bool as_json = invocation_has(invocation, FLAG_JSON);

    return name != NULL ? show_one(name, as_json) : show_all(as_json);
}
