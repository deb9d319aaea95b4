#include "console/keys/undo_keys.h"

#include "base/choices.h"
#include "base/text.h"
#include "console/context.h"
#include "language/command.h"

#define SHOW_EDITS                                                                                 \
    "cue save|cue update|cue set|cue edit|cue copy|cue move|cue delete|scene save|scene update|"   \
    "scene rename|scene delete|group save|group delete|sub save|sub delete|palette save|"          \
    "palette delete|patch|unpatch|fixture import"

void undo_keys_note_edit(struct console *console)
{
    struct undo_keys *keys = &console->undo_keys;

    *keys = (struct undo_keys){.edits = keys->edits - keys->undone + 1};
}

void undo_keys_note(struct console *console, const char *line)
{
    struct undo_keys *keys = &console->undo_keys;
    struct command command = {0};
    const bool parses =
        command_parse(console->site, line, console->picks.keypad.address, &command, NULL);

    if (parses && command.verb == VERB_SHOW_UNDO) {
        keys->undone += keys->undone < keys->edits;
    } else if (parses && command.verb == VERB_SHOW_REDO) {
        keys->undone -= keys->undone > 0;
    } else if (parses && choices_find(SHOW_EDITS, verb_by_id(command.verb)->name) >= 0) {
        undo_keys_note_edit(console);
    } else if (!parses || command_right(&command) != RIGHT_VIEW) {
        *keys = (struct undo_keys){0};
    }
    command_free(&command);
}

void undo_keys_undo(struct console *console)
{
    const struct undo_keys *keys = &console->undo_keys;

    sent_lines_send(console, keys->edits > keys->undone ? "show undo" : "undo");
}

void undo_keys_redo(struct console *console)
{
    sent_lines_send(console, console->undo_keys.undone > 0 ? "show redo" : "redo");
}
