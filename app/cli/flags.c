#include "cli/flags.h"

#include "base/text.h"

#include <string.h>

static const struct flag flags[FLAG_COUNT] = {
    [FLAG_CONFIG] = {"--config", "-c", "FILE", "Use this site file, and its engine."},
    [FLAG_SOCKET] = {"--socket", "-S", "SOCKET",
                     "Use this socket: a path, or a name such as demo."},
    [FLAG_HELP] = {"--help", "-h", NULL, "Describe the program, or one command."},
    [FLAG_VERSION] = {"--version", "-V", NULL, "Print the version."},
    [FLAG_JSON] = {"--json", NULL, NULL, "Print one JSON object a line."},
    [FLAG_YES] = {"--yes", "-y", NULL, "Go ahead without asking."},
    [FLAG_OUTPUT] = {"--output", "-o", "FILE",
                     "Write the data to this file; - is standard output."},
    [FLAG_READ_ONLY] = {"--read-only", NULL, NULL, "Only look, and change nothing."},
    [FLAG_THEME] = {"--theme", NULL, "NAME", "Use this theme: a name or a file."},
    [FLAG_SINCE] = {"--since", NULL, "TIME",
                    "Start at this time: 15m, 2h, 3d, 21:30, today, yesterday or 2026-03-01."},
    [FLAG_UNTIL] = {"--until", NULL, "TIME", "End at this time."},
    [FLAG_USER] = {"--user", NULL, "NAME", "Only this user's commands."},
    [FLAG_SOURCE] = {"--source", NULL, "NAME", "Only from this source, such as console or shell."},
    [FLAG_POINT] = {"--point", NULL, "POINTS", "Only what concerns these points."},
    [FLAG_KIND] = {"--kind", NULL, "KIND", "Only command, link, alarm, rule, event or notice."},
    [FLAG_TEXT] = {"--text", NULL, "TEXT", "Only entries that contain this."},
    [FLAG_LAST] = {"--last", "-n", "COUNT", "Only the newest entries."},
    [FLAG_FOLLOW] = {"--follow", "-f", NULL, "Keep printing new entries."},
    [FLAG_TRY] = {"--try", NULL, "POINT", "Switch this one output, and put it back."},
    [FLAG_LINE] = {"--line", NULL, "NUMBER", "Open the editor at this line."},
    [FLAG_RESUME] = {"--resume", NULL, NULL, "Restore last values, overrides and parks too."},
    [FLAG_REHEARSED] = {"--rehearsed", NULL, "DEVICES", NULL},
    [FLAG_TO] = {"--to", NULL, "DEVICE.GROUP", "The levels that the file's dimmers stand for."},
    [FLAG_FROM] = {"--from", NULL, "DEVICE.GROUP",
                   "Export this group, and not that of the first cue."},
    [FLAG_READY] = {"--ready", NULL, NULL, NULL},
    [FLAG_ONLY] = {"--only", NULL, "DEVICE", NULL},
};

const struct flag *flag_by_id(enum flag_id id)
{
    return &flags[id];
}

static bool is_word_for(const char *word, const struct flag *flag)
{
    const size_t length = strcspn(word, "=");

    return text_equal(word, flag->letter) ||
           (length == strlen(flag->name) && strncmp(word, flag->name, length) == 0);
}

enum flag_id flag_find(const char *word, uint32_t set)
{
    for (enum flag_id id = 0; id < FLAG_COUNT; id++) {
        if ((set & FLAG(id)) != 0 && is_word_for(word, &flags[id])) {
            return id;
        }
    }
    return FLAG_COUNT;
}

void flag_print_usage(struct buffer *out, const struct flag *flag)
{
    if (flag->letter != NULL) {
        buffer_print(out, "%s, ", flag->letter);
    }
    buffer_append_text(out, flag->name);
    if (flag->value != NULL) {
        buffer_print(out, " %s", flag->value);
    }
}
