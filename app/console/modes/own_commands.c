#include "console/modes/own_commands.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/keys/dispatch.h"
#include "console/modes/show_transfer.h"
#include "console/notice.h"
#include "language/words.h"

#include <stdlib.h>
#include <string.h>

static bool run_theme(void *console, const struct site *site, const struct strings *words,
                      struct buffer *reply, struct error *error)
{
    (void)site;
    (void)reply;
    if (words->count != 2) {
        return error_set(error, ERROR_WRONG, "name one theme; Tab lists them");
    }

    dispatch_theme(console, words->items[1]);
    return true;
}

static void complete_theme(void *console, const struct site *site, const struct strings *words,
                           struct strings *candidates)
{
    (void)console;
    (void)site;
    (void)words;
    theme_list(candidates);
}

static bool run_view(void *context, const struct site *site, const struct strings *words,
                     struct buffer *reply, struct error *error)
{
    struct console *console = context;
    char *name = words_join(words, 1);
    const size_t position = tabs_find(&console->tabs, name);

    (void)site;
    (void)reply;
    free(name);

    if (position == console->tabs.count) {
        return error_set(error, ERROR_WRONG, "name a view or a page; Tab lists them");
    }
    tabs_show(console, position);
    return true;
}

static void complete_view(void *context, const struct site *site, const struct strings *words,
                          struct strings *candidates)
{
    const struct console *console = context;

    (void)site;
    (void)words;
    for (size_t i = 0; i < console->tabs.count; i++) {
        strings_add(candidates, console->tabs.views[i]->name);
    }
}

static bool run_mouse(void *context, const struct site *site, const struct strings *words,
                      struct buffer *reply, struct error *error)
{
    struct console *console = context;
    bool on = false;

    (void)site;
    if (words->count != 2 || !number_parse_boolean(words->items[1], &on)) {
        return error_set(error, ERROR_WRONG, "mouse takes on or off");
    }

    terminal_set_mouse(console->terminal, on);
    buffer_append_text(
        reply, on ? "A click moves the cursor, and a second opens the actions. Only keys switch."
                  : "The mouse is the terminal's again.");
    return true;
}

static void complete_mouse(void *console, const struct site *site, const struct strings *words,
                           struct strings *candidates)
{
    (void)console;
    (void)site;
    (void)words;
    strings_add(candidates, "on");
    strings_add(candidates, "off");
}

static bool run_quit(void *console, const struct site *site, const struct strings *words,
                     struct buffer *reply, struct error *error)
{
    (void)site;
    (void)words;
    (void)reply;
    (void)error;
    dispatch_action(console, ACTION_QUIT);
    return true;
}

static const struct console_command built_in[] = {
    {"view", "NAME", "Show a view or a page.", run_view, complete_view},
    {"theme", "NAME", "Switch to a theme.", run_theme, complete_theme},
    {"mouse", "on|off", "Use the mouse, or leave it to the terminal.", run_mouse, complete_mouse},
    {"show import", "[FILE --to DEVICE.GROUP]", "Load another desk's USITT ASCII show.",
     show_transfer_run, show_transfer_complete},
    {"show export", "[FILE]", "Write the show as USITT ASCII.", show_transfer_run,
     show_transfer_complete},
    {"quit", "", "Leave the console; outputs stay as they are.", run_quit, NULL},
};

const struct console_command *own_command_at(const struct console *console, size_t position)
{
    const size_t added = console->options->command_count;

    if (position < added) {
        return &console->options->commands[position];
    }
    return position - added < ARRAY_COUNT(built_in) ? &built_in[position - added] : NULL;
}

const struct console_command *own_command_find(const struct console *console,
                                               const struct strings *words)
{
    const char *first = words->count > 0 ? words->items[0] : "";
    const char *one = text_equal(first, "q") ? "quit" : first;
    char *two = text_format("%s %s", first, words->count > 1 ? words->items[1] : "");
    const struct console_command *command = NULL;

    for (size_t i = 0; (command = own_command_at(console, i)) != NULL; i++) {
        if (text_equal_ignoring_case(command->name,
                                     strchr(command->name, ' ') != NULL ? two : one)) {
            break;
        }
    }
    free(two);
    return command;
}

static void *context_of(struct console *console, const struct console_command *command)
{
    for (size_t i = 0; i < ARRAY_COUNT(built_in); i++) {
        if (command == &built_in[i]) {
            return console;
        }
    }
    return console->options->context;
}

void own_command_run(struct console *console, const struct console_command *command,
                     const struct strings *words)
{
    struct buffer reply = {0};
    struct error error;

    if (!command->run(context_of(console, command), console->site, words, &reply, &error)) {
        notice_fail(console, &error);
    } else if (reply.length > 0) {
        notice_show(console, STYLE_GOOD, "%s", buffer_text(&reply));
    }
    buffer_free(&reply);
}

void own_command_complete(struct console *console, const struct console_command *command,
                          const struct strings *words, struct strings *candidates)
{
    struct strings all = {0};

    if (command->complete != NULL) {
        command->complete(context_of(console, command), console->site, words, &all);
    }
    for (size_t i = 0; i < all.count; i++) {
        if (text_starts(all.items[i], words->items[words->count - 1])) {
            strings_add(candidates, all.items[i]);
        }
    }
    strings_free(&all);
}
