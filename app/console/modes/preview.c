#include "console/modes/preview.h"

#include "console/context.h"
#include "language/command.h"

bool preview_line(struct console *console, const char *line, struct buffer *words,
                  struct error *error)
{
    struct command command = {0};
    const bool is_valid =
        command_parse(console->site, line, console->picks.keypad.address, &command, error);

    selection_free(&console->picks.preview);
    if (is_valid) {
        command_preview(words, &command);
        selection_add_all(&console->picks.preview, &command.points);
    }
    command_free(&command);
    return is_valid;
}
