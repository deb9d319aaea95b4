#include "cli/commands.h"

#include "base/memory.h"
#include "base/suggest.h"
#include "base/text.h"
#include "cli/add/add.h"
#include "cli/agenda.h"
#include "cli/backup/backup.h"
#include "cli/complete.h"
#include "cli/demo/demo.h"
#include "cli/edit/edit.h"
#include "cli/health.h"
#include "cli/help.h"
#include "cli/labels.h"
#include "cli/lines.h"
#include "cli/log.h"
#include "cli/open_console.h"
#include "cli/open_device.h"
#include "cli/plugin_list.h"
#include "cli/plugin_tools.h"
#include "cli/rehearse/rehearse.h"
#include "cli/replay.h"
#include "cli/report.h"
#include "cli/servers.h"
#include "cli/show_files.h"
#include "cli/verify/verify.h"
#include "language/verbs.h"

#include <string.h>

#define CONSOLE_FLAGS (FLAG(FLAG_READ_ONLY) | FLAG(FLAG_THEME))
#define LOG_FLAGS                                                                                  \
    (FLAG(FLAG_JSON) | FLAG(FLAG_SINCE) | FLAG(FLAG_UNTIL) | FLAG(FLAG_USER) | FLAG(FLAG_SOURCE) | \
     FLAG(FLAG_POINT) | FLAG(FLAG_KIND) | FLAG(FLAG_TEXT) | FLAG(FLAG_LAST) | FLAG(FLAG_FOLLOW))

static const struct subcommand listed[] = {
    {
        .name = "console",
        .usage = "[POINT]",
        .help = "Open the console; this is the default.",
        .more = "The first console starts the engine. Leaving the console leaves the engine "
                "running, with its links, fades and rules, until the command stop ends it.",
        .most = 1,
        .subject = SUBJECT_POINT,
        .flags = CONSOLE_FLAGS,
        .run = open_console_run,
    },
    {
        .name = "demo",
        .usage = "",
        .help = "Open the console on a simulated site.",
        .more = "Its prompt also takes press, unplug and replug. Other terminals reach it with "
                "-S demo. Leaving it ends all its processes and removes its files.",
        .flags = CONSOLE_FLAGS,
        .run = demo_run,
    },
    {
        .name = "add",
        .usage = "",
        .help = "Add a device to the site file, step by step.",
        .more = "It offers the serial ports that are present, asks for the plugin's settings and "
                "tests the link. The rest of the file stays as it is.",
        .flags = FLAG(FLAG_THEME),
        .run = add_run,
    },
    {
        .name = "open",
        .usage = "PLUGIN LINK [KEY=VALUE...]",
        .help = "Open the console on one device, with no site file.",
        .more = "The device is named after its plugin. Leaving ends the engine, unless closing the "
                "link could switch loads off: then it runs on, and the way to stop it is printed.",
        .least = 2,
        .most = COMMANDS_ANY_NUMBER,
        .subject = SUBJECT_PLUGIN,
        .flags = CONSOLE_FLAGS,
        .run = open_device_run,
    },
    {
        .name = "serve",
        .usage = "",
        .help = "Run the engine in the foreground.",
        .more = "SIGHUP reloads the site file. SIGTERM and SIGINT stop the engine.",
        .flags = FLAG(FLAG_READY) | FLAG(FLAG_ONLY) | FLAG(FLAG_REHEARSED),
        .run = servers_serve,
    },
    {
        .name = "check",
        .usage = "",
        .help = "Check the site file, without connecting to devices.",
        .run = servers_check,
    },
    {
        .name = "edit",
        .usage = "",
        .help = "Edit the site file, check it and reload.",
        .more = "It opens a draft in $VISUAL or $EDITOR, and shows what will change. A draft that "
                "is wrong, or that the engine refuses, never takes the file's place.",
        .flags = FLAG(FLAG_LINE) | FLAG(FLAG_YES),
        .run = edit_command,
    },
    {
        .name = "rehearse",
        .usage = "[FILE]",
        .help = "Open the console on your own site, simulated.",
        .more = "It runs the site file, or FILE in its place, on a copy of the site's state. No "
                "real link opens, and nothing is published or notified. Other terminals reach it "
                "with -S rehearsal.",
        .most = 1,
        .flags = CONSOLE_FLAGS,
        .run = rehearse_command,
    },
    {
        .name = "health",
        .usage = "",
        .help = "Say in one line whether all is well.",
        .more = "The exit status is 0 when the engine answers, every device is online and no alarm "
                "is active, and otherwise 1.",
        .flags = FLAG(FLAG_JSON),
        .run = health_command,
    },
    {
        .name = "backup",
        .usage = "FILE",
        .help = "Save the site and its state as a tar archive.",
        .more = "The engine may be running. Secrets are left out. A name that ends in .gz is "
                "compressed, and - is standard output.",
        .least = 1,
        .most = 1,
        .flags = FLAG(FLAG_YES),
        .run = backup_command,
    },
    {
        .name = "restore",
        .usage = "FILE",
        .help = "Restore a backup, on any machine or path.",
        .more = "It asks before it replaces anything. Without --resume, nothing in the backup's "
                "state switches a load on.",
        .least = 1,
        .most = 1,
        .flags = FLAG(FLAG_YES) | FLAG(FLAG_RESUME),
        .run = backup_restore_command,
    },
    {
        .name = "report",
        .usage = "",
        .help = "Print the site as Markdown, for a handover.",
        .flags = FLAG(FLAG_OUTPUT),
        .run = report_command,
    },
    {
        .name = "run",
        .usage = "LINE | -",
        .help = "Run a line, or a script from standard input.",
        .more = "A script has one command a line. A comment starts with #, which after a command "
                "needs a space on each side. It ends at the first command that fails, with that "
                "command's exit status.",
        .least = 1,
        .most = COMMANDS_ANY_NUMBER,
        .subject = SUBJECT_LINE,
        .flags = FLAGS_OF_LINES,
        .passes_options = true,
        .run = lines_run,
    },
    {
        .name = "log",
        .usage = "",
        .help = "Print the audit log.",
        .flags = LOG_FLAGS,
        .run = log_run,
    },
    {
        .name = "agenda",
        .usage = "[--from DATE] [--days N]",
        .help = "List what schedules and timed rules will do.",
        .more =
            "It lists a week from midnight today, unless told otherwise. It reads the site file "
            "and needs no engine. With -S it asks the engine, which leaves out what is "
            "disabled.",
        .most = COMMANDS_ANY_NUMBER,
        .flags = FLAG(FLAG_JSON),
        .passes_options = true,
        .run = agenda_command,
    },
    {
        .name = "labels import",
        .usage = "FILE",
        .help = "Store the labels of a CSV file, all or none.",
        .more = "The file has the columns Point and Label. An empty label removes the stored one.",
        .least = 1,
        .most = 1,
        .run = labels_import,
    },
    {
        .name = "labels export",
        .usage = "",
        .help = "Print the labels as CSV.",
        .flags = FLAG(FLAG_OUTPUT),
        .run = labels_export,
    },
    {
        .name = "bindings import",
        .usage = "FILE",
        .help = "Store the button bindings of a CSV file, all or none.",
        .more = "The file has the columns Button and Load. An empty load removes the stored one.",
        .least = 1,
        .most = 1,
        .run = labels_import,
    },
    {
        .name = "bindings export",
        .usage = "",
        .help = "Print each button and its load as CSV.",
        .flags = FLAG(FLAG_OUTPUT),
        .run = labels_export,
    },
    {
        .name = "show import",
        .usage = "FILE",
        .help = "Load another desk's USITT ASCII show, all or nothing.",
        .more = "It needs --to, lists what it leaves out, and asks before it replaces anything.",
        .least = 1,
        .most = 1,
        .flags = FLAG(FLAG_TO) | FLAG(FLAG_YES),
        .run = show_files_import,
    },
    {
        .name = "show export",
        .usage = "FILE",
        .help = "Write the show as USITT ASCII.",
        .least = 1,
        .most = 1,
        .flags = FLAG(FLAG_FROM),
        .run = show_files_export,
    },
    {
        .name = "verify",
        .usage = "DEVICE",
        .help = "Report how a device answers, and what to change.",
        .more = "It only reads, unless --try names an output. It needs no engine, and closes no "
                "link of one that runs. --output saves a capture, to send with a report.",
        .least = 1,
        .most = 1,
        .subject = SUBJECT_DEVICE,
        .flags = FLAG(FLAG_OUTPUT) | FLAG(FLAG_TRY) | FLAG(FLAG_YES),
        .run = verify_command,
    },
    {
        .name = "replay",
        .usage = "FILE",
        .help = "Run a capture through its plugin, with no device.",
        .more = "It prints the resulting points, and where the plugin now sends or reads something "
                "else. The exit status is then 1.",
        .least = 1,
        .most = 1,
        .flags = FLAG(FLAG_JSON),
        .run = replay_command,
    },
    {
        .name = "sim",
        .usage = "PLUGIN LINK [KEY=VALUE...]",
        .help = "Run a simulated device.",
        .more = "LINK may also be pty:PATH, and a port may be 0. It prints the link to use, and "
                "takes control lines such as unplug on standard input.",
        .least = 2,
        .most = COMMANDS_ANY_NUMBER,
        .subject = SUBJECT_PLUGIN,
        .run = servers_simulate,
    },
    {
        .name = "plugin list",
        .usage = "[PLUGIN]",
        .help = "List the plugins, or one's settings and actions.",
        .most = 1,
        .subject = SUBJECT_PLUGIN,
        .flags = FLAG(FLAG_JSON),
        .run = plugin_list_run,
    },
    {
        .name = "plugin new",
        .usage = "NAME",
        .help = "Write a working plugin into the folder NAME.",
        .more = "It comes with a simulator, a test, a README and a CMake file.",
        .least = 1,
        .most = 1,
        .run = plugin_tools_new,
    },
    {
        .name = "plugin check",
        .usage = "FILE [KEY=VALUE...]",
        .help = "Check that a plugin follows the ABI's rules.",
        .more = "It reads the plugin's declarations and symbols, then drives it against its own "
                "simulator with split input, junk, link loss and time-outs. It opens no link. "
                "The settings are for the device that it makes, and for its simulator.",
        .least = 1,
        .most = COMMANDS_ANY_NUMBER,
        .run = plugin_tools_check,
    },
    {
        .name = "help",
        .usage = "[COMMAND]",
        .help = "Describe the program, or one command.",
        .most = 2,
        .subject = SUBJECT_COMMAND,
        .run = help_run,
    },
};

static const struct subcommand unlisted[] = {
    {.name = "driver", .usage = "PLUGIN", .least = 1, .most = 1, .run = servers_drive},
    {.name = "complete", .usage = "-- LINE", .least = 1, .most = 1, .run = complete_run},
};

static const struct subcommand any_verb = {
    .name = "",
    .usage = "",
    .most = COMMANDS_ANY_NUMBER,
    .subject = SUBJECT_LINE,
    .flags = FLAGS_OF_LINES,
    .passes_options = true,
    .run = lines_run_words,
};

const struct subcommand *commands_at(size_t position)
{
    return position < ARRAY_COUNT(listed) ? &listed[position] : NULL;
}

uint32_t commands_flags(const struct subcommand *subcommand)
{
    return subcommand->flags | FLAGS_EVERYWHERE;
}

bool commands_name_starts(const char *name, const char *first)
{
    const size_t length = strcspn(name, " ");

    return strlen(first) == length && strncmp(name, first, length) == 0;
}

static const struct subcommand *search(const struct subcommand *table, size_t size,
                                       char *const *words, size_t count, size_t *used)
{
    for (const struct subcommand *entry = table; entry < table + size; entry++) {
        const char *space = strchr(entry->name, ' ');

        if (commands_name_starts(entry->name, words[0]) &&
            (space == NULL || (count > 1 && text_equal(space + 1, words[1])))) {
            *used = space == NULL ? 1 : 2;
            return entry;
        }
    }
    return NULL;
}

static void add_word_of(struct strings *words, const char *name, const char *first)
{
    const size_t length = strcspn(name, " ");
    char *word = NULL;

    if (first == NULL) {
        word = text_copy_part(name, length);
    } else if (name[length] == ' ' && commands_name_starts(name, first)) {
        word = text_copy(name + length + 1);
    }

    if (word != NULL && !strings_has(words, word)) {
        strings_add(words, word);
    }
    free(word);
}

void commands_add_words(struct strings *words, const char *first)
{
    for (size_t i = 0; i < ARRAY_COUNT(listed); i++) {
        add_word_of(words, listed[i].name, first);
    }
    for (enum verb_id id = 0; id < VERB_COUNT; id++) {
        add_word_of(words, verb_by_id(id)->name, first);
    }
}

static void explain_unknown(const char *word, struct error *error)
{
    struct strings words = {0};
    struct suggestion suggestion = {.typed = word};

    commands_add_words(&words, word);
    if (words.count > 0) {
        error_write(error, ERROR_WRONG, "\"%s\" must be followed by %s", word, words.items[0]);
        for (size_t i = 1; i < words.count; i++) {
            error_append(error, "%s%s", i + 1 < words.count ? ", " : " or ", words.items[i]);
        }
    } else {
        commands_add_words(&words, NULL);
        for (size_t i = 0; i < words.count; i++) {
            suggest_consider(&suggestion, words.items[i]);
        }

        error_write(error, ERROR_WRONG, "unknown command \"%s\"", word);
        if (!suggest_tell(&suggestion, error)) {
            error_append(error, "; boardop --help lists the commands");
        }
    }
    strings_free(&words);
}

/* As in "stage.dmx 1 thru 4 @ 50". No command has a dot in its name. */
static bool is_keypad_line(char *const *words, size_t count)
{
    return count > 1 && strchr(words[0], '.') != NULL;
}

/* "plugin" starts both a verb and subcommands, and an error should list them all. */
static bool is_for_engine(char *const *words, size_t count)
{
    size_t used = 0;

    for (size_t i = 0; i < ARRAY_COUNT(listed); i++) {
        if (commands_name_starts(listed[i].name, words[0])) {
            return verb_find(words, count, &used) != VERB_COUNT;
        }
    }
    return verb_is_first_word(words[0]);
}

const struct subcommand *commands_find(char *const *words, size_t count, size_t *used,
                                       struct error *error)
{
    *used = 0;
    if (count == 0) {
        return &listed[0];
    }

    const struct subcommand *found = search(listed, ARRAY_COUNT(listed), words, count, used);

    if (found == NULL) {
        found = search(unlisted, ARRAY_COUNT(unlisted), words, count, used);
    }
    if (found == NULL && (is_for_engine(words, count) || is_keypad_line(words, count))) {
        found = &any_verb;
    }
    if (found == NULL) {
        explain_unknown(words[0], error);
    }
    return found;
}
