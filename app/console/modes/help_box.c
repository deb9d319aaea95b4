#include "console/modes/help_box.h"

#include "base/memory.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/own_commands.h"
#include "console/modes/text_box.h"

#include <stdlib.h>

static void add_heading(struct table *table, const char *heading)
{
    if (table->row_count > 0) {
        table_add_text(table, STYLE_TEXT, "");
    }
    table_add_text(table, STYLE_TITLE, heading);
}

/* Adds the part of the key table that starts at this action. */
static void add_keys(struct table *table, const struct keymap *keymap, enum action first)
{
    add_heading(table, keymap_info(first)->heading);

    for (enum action action = first; action < ACTION_COUNT; action++) {
        const struct action_info *info = keymap_info(action);
        struct buffer keys = {0};

        if (action != first && info->heading != NULL) {
            break;
        }

        keymap_print(&keys, keymap, action);
        table_add_pair(table, keys.length > 0 ? buffer_text(&keys) : "(no key)", info->help);
        buffer_free(&keys);
    }
}

static void add_symbols(struct table *table)
{
    static const struct {
        enum glyph glyph;
        enum style style;
        const char *meaning;
    } symbols[] = {
        {GLYPH_ON, STYLE_ON, "On, as the device itself has confirmed"},
        {GLYPH_OFF, STYLE_OFF, "Off, as the device itself has confirmed"},
        {GLYPH_PENDING, STYLE_PENDING, "Pending: a command is on its way"},
        {GLYPH_ASSUMED_ON, STYLE_ON, "Assumed on: it was sent, and cannot be confirmed"},
        {GLYPH_ASSUMED_OFF, STYLE_OFF, "Assumed off"},
        {GLYPH_ASSUMED, STYLE_MUTED, "An assumed level or LED"},
        {GLYPH_STALE, STYLE_STALE, "Stale: the last value of a device that no longer answers"},
        {GLYPH_UNKNOWN, STYLE_MUTED, "Unknown: never heard"},
        {GLYPH_ALARM, STYLE_ERROR, "In alarm"},
        {GLYPH_PRESSED, STYLE_WARNING, "The button is down"},
        {GLYPH_MARK, STYLE_KEY, "Selected"},
    };

    add_heading(table, "Symbols");
    for (size_t i = 0; i < ARRAY_COUNT(symbols); i++) {
        struct table_row *row = table_add_pair(table, "", symbols[i].meaning);

        row->glyph = (int)symbols[i].glyph;
        row->first_style = symbols[i].style;
    }
    table_add_pair(table, "cue sub fx", "In Live: the level is from a cue, submaster or effect");
    table_add_pair(table, "ext man", "From another desk; from a key, command, scene or rule");
    table_add_pair(table, "L P O T",
                   "In a narrow cell: locked, parked, overridden, or a timer runs");
}

static void add_keypad(struct table *table)
{
    static const char *const examples[][2] = {
        {"1/10*50", "1 thru 10 @ 50: channels 1 to 10 at 50%. Type either form."},
        {"2/8-5+12**", "2 thru 8 - 5 + 12 @ full"},
        {"*+10", "@ +10: the selection up by 10%"},
        {"*.", "@ out: the selection at 0"},
        {"7*50*3", "7 @ 50 time 3: a fade over 3 seconds"},
        {"1/10*10/90", "1 thru 10 @ 10 thru 90: a spread"},
    };

    add_heading(table, "Keypad lines");
    for (size_t i = 0; i < ARRAY_COUNT(examples); i++) {
        table_add_pair(table, examples[i][0], examples[i][1]);
    }
}

static void add_commands(struct table *table, const struct console *console)
{
    const struct console_command *command = NULL;

    add_heading(table, "At the prompt");
    table_add_pair(table, "help", "List the commands, which also work in the shell and in rules.");
    for (size_t i = 0; (command = own_command_at(console, i)) != NULL; i++) {
        char *help = text_format("%s%s%s", command->usage, command->usage[0] != '\0' ? ": " : "",
                                 command->help);

        table_add_pair(table, command->name, help);
        free(help);
    }
}

enum key_section {
    KEYS_OF_THIS_VIEW,
    KEYS_OF_ANY_VIEW,
    KEYS_OF_OTHER_VIEWS,
};

static void add_parts(struct table *table, const struct console *console, enum key_section wanted)
{
    const enum scope scope = tabs_current(console)->type->scope;

    for (enum action action = ACTION_UP; action < ACTION_COUNT; action++) {
        const struct action_info *info = keymap_info(action);
        const enum key_section of_one =
            (info->scope & scope) != 0 ? KEYS_OF_THIS_VIEW : KEYS_OF_OTHER_VIEWS;

        if (info->heading == NULL ||
            (info->scope == SCOPE_ANY ? KEYS_OF_ANY_VIEW : of_one) != wanted) {
            continue;
        }

        add_keys(table, &console->preferences.keymap, action);
        if (action == ACTION_TOGGLE) {
            add_symbols(table);
        } else if (action == ACTION_KEYPAD) {
            add_keypad(table);
        }
    }
}

void help_box_open(struct console *console)
{
    struct table *table = text_box_open(console, "Keys and symbols");

    add_parts(table, console, KEYS_OF_THIS_VIEW);
    add_parts(table, console, KEYS_OF_ANY_VIEW);
    add_parts(table, console, KEYS_OF_OTHER_VIEWS);
    add_commands(table, console);
}
