#include "console/modes/prompt.h"

#include "base/text.h"
#include "console/chrome/footer.h"
#include "console/context.h"
#include "console/modes/history.h"
#include "console/modes/keypad.h"
#include "console/modes/own_commands.h"
#include "console/modes/preview.h"
#include "console/site/file_arguments.h"
#include "language/complete.h"
#include "language/masked_line.h"
#include "language/words.h"

#include <stdlib.h>
#include <string.h>

enum {
    NOT_CYCLING = -1
};

struct prompt {
    struct mode mode;
    struct editor editor;
    bool refused; /* Enter was pressed on a wrong line */

    struct completion completion; /* of the line up to the caret */
    int cycle;                    /* the candidate that Tab has put in */

    size_t recalled; /* the position in the history; its count for the line being typed */
    char *draft;     /* that line, which the recalled ones must start with */

    struct buffer effect;
    struct error fault;
};

/* Adds the last word of each own command's name that `words` could become. */
static void complete_own_names(struct prompt *prompt, const struct strings *words)
{
    const struct console_command *command = NULL;
    char *start = words_join(words, 0);

    for (size_t i = 0; (command = own_command_at(prompt->mode.console, i)) != NULL; i++) {
        const char *space = strchr(command->name, ' ');

        if (text_starts(command->name, start) && words->count == (space != NULL ? 2U : 1U)) {
            strings_add(&prompt->completion.candidates, space != NULL ? space + 1 : command->name);
        }
    }
    free(start);
}

static void find_candidates(struct prompt *prompt)
{
    char *line = text_copy_part(editor_text(&prompt->editor), prompt->editor.caret);
    const size_t start = words_last_start(line);
    struct strings words = {0};

    words_split(line, &words, NULL);
    if (line[start] == '\0') {
        strings_add(&words, "");
    }

    completion_free(&prompt->completion);
    prompt->completion = (struct completion){.start = start};
    prompt->cycle = NOT_CYCLING;

    const struct console_command *own = own_command_find(prompt->mode.console, &words);
    if (own != NULL && words.count > (strchr(own->name, ' ') != NULL ? 2U : 1U)) {
        own_command_complete(prompt->mode.console, own, &words, &prompt->completion.candidates);
    } else if (file_arguments_are_profiles(&words) && line[start] != '-') {
        file_arguments_complete(words.items[words.count - 1], "json|qxf",
                                &prompt->completion.candidates);
    } else {
        complete_line(prompt->mode.console->site, line, &prompt->completion);
    }
    complete_own_names(prompt, &words);

    strings_free(&words);
    free(line);
}

static void put_candidate(struct prompt *prompt, const char *candidate, bool whole)
{
    struct buffer word = {0};

    words_append(&word, candidate);
    if (whole && candidate[0] != '\0' && strchr("./=", candidate[strlen(candidate) - 1]) == NULL) {
        buffer_append_byte(&word, ' ');
    }
    editor_replace(&prompt->editor, prompt->completion.start, buffer_text(&word));
    buffer_free(&word);
}

/* The caller frees it. */
static char *common_start(const struct strings *candidates)
{
    const char *first = candidates->items[0];
    size_t length = strcspn(first, " ");

    for (size_t i = 1; i < candidates->count; i++) {
        while (strncmp(first, candidates->items[i], length) != 0 ||
               (first[length] & 0xC0) == 0x80) {
            length--;
        }
    }
    return text_copy_part(first, length);
}

/* The first Tab inserts the candidates' common prefix. Further Tabs cycle through them. */
static void complete(struct prompt *prompt, int step)
{
    const struct strings *candidates = &prompt->completion.candidates;
    const int count = (int)candidates->count;

    if (count == 0) {
        return;
    }

    char *common = common_start(candidates);
    const size_t typed = prompt->editor.caret - prompt->completion.start;

    if (count == 1 || (prompt->cycle == NOT_CYCLING && strlen(common) > typed)) {
        put_candidate(prompt, count == 1 ? candidates->items[0] : common, count == 1);
        find_candidates(prompt);
    } else {
        prompt->cycle = prompt->cycle == NOT_CYCLING && step < 0
                            ? count - 1
                            : (prompt->cycle + step + count) % count;
        put_candidate(prompt, candidates->items[prompt->cycle], false);
    }
    free(common);
}

static void recall(struct prompt *prompt, bool older)
{
    const struct strings *history = &prompt->mode.console->history;
    size_t position = prompt->recalled;

    if (position == history->count) {
        free(prompt->draft);
        prompt->draft = text_copy(editor_text(&prompt->editor));
    }

    do {
        if (position == (older ? 0 : history->count)) {
            return;
        }
        position = older ? position - 1 : position + 1;
    } while (position < history->count && !text_starts(history->items[position], prompt->draft));

    prompt->recalled = position;
    editor_set(&prompt->editor,
               position < history->count ? history->items[position] : prompt->draft);
    find_candidates(prompt);
}

/* A line with @FILE or --output cannot be checked yet, since files are opened only when it runs. */
static bool names_files(const struct strings *words)
{
    for (size_t i = 1; i < words->count && text_equal_ignoring_case(words->items[0], "do"); i++) {
        if (strchr(words->items[i], '@') != NULL || text_equal(words->items[i], "--output")) {
            return true;
        }
    }
    return false;
}

static void prepare(struct mode *mode)
{
    struct prompt *prompt = (struct prompt *)mode;
    struct strings words = {0};

    prompt->fault.code = ERROR_NONE;
    buffer_truncate(&prompt->effect, 0);
    words_split(editor_text(&prompt->editor), &words, NULL);

    const struct console_command *own = own_command_find(prompt->mode.console, &words);
    if (own != NULL) {
        buffer_print(&prompt->effect, "%s%s%s: %s", own->name, own->usage[0] != '\0' ? " " : "",
                     own->usage, own->help);
    } else if (names_files(&words)) {
        buffer_append_text(&prompt->effect, "an action with a file on this machine");
    } else if (words.count > 0) {
        char *line = keypad_mode_expand(mode->console, editor_text(&prompt->editor));

        preview_line(mode->console, line, &prompt->effect, &prompt->fault);
        free(line);
    }
    strings_free(&words);
}

static void run_line(struct console *console, const char *typed)
{
    char *line = keypad_mode_expand(console, typed);

    sent_lines_send_typed(console, line);
    keypad_mode_note_selection(console, line);
    if (text_equal_ignoring_case(line, "release")) {
        picks_forget_looks(&console->picks);
    }
    free(line);
}

/* The history is kept in a file. */
static void remember(struct console *console, const char *line)
{
    char *masked = masked_line(console->site, line);

    history_add(&console->history, masked);
    free(masked);
}

static bool submit(struct prompt *prompt)
{
    struct console *console = prompt->mode.console;
    char *copy = text_copy(editor_text(&prompt->editor));
    const char *line = text_trim(copy);
    struct strings words = {0};

    prepare(&prompt->mode);
    words_split(line, &words, NULL);
    prompt->refused = prompt->fault.code == ERROR_WRONG;

    if (!prompt->refused && words.count > 0) {
        const struct console_command *own = own_command_find(prompt->mode.console, &words);

        if (own != NULL) {
            own_command_run(console, own, &words);
        } else {
            run_line(console, line);
        }
        remember(console, line);
    }

    strings_free(&words);
    free(copy);
    return prompt->refused;
}

static bool on_key(struct mode *mode, const struct key *key)
{
    struct prompt *prompt = (struct prompt *)mode;

    prompt->refused = false;
    if (key->code == KEYCODE_ENTER) {
        return submit(prompt);
    }
    if (mode_is_escape(key) ||
        (key->code == KEYCODE_BACKSPACE && prompt->editor.line.length == 0)) {
        return false;
    }

    if (key->code == KEYCODE_TAB || key->code == (MODIFIER_SHIFT | KEYCODE_TAB)) {
        complete(prompt, key->code == KEYCODE_TAB ? 1 : -1);
    } else if (key->code == KEYCODE_UP || key->code == KEYCODE_DOWN) {
        recall(prompt, key->code == KEYCODE_UP);
    } else if (editor_key(&prompt->editor, key)) {
        prompt->recalled = mode->console->history.count;
        find_candidates(prompt);
    }
    return true;
}

static void draw_candidates(const struct prompt *prompt, struct pen pen)
{
    const struct strings *candidates = &prompt->completion.candidates;
    struct pen rule = pen;
    int first = prompt->cycle > 0 ? prompt->cycle : 0;

    pen_rule(&rule, STYLE_RULE);
    pen_take(&pen, 1);
    for (int room = pen_room(&pen) / 2; first > 0 && room > 0; first--) {
        room -= (int)text_width(candidates->items[first - 1]) + 2;
    }
    for (int i = first; i < (int)candidates->count && pen_room(&pen) > 0; i++) {
        pen_print(&pen, i == prompt->cycle ? STYLE_CURSOR : STYLE_MUTED, " %s ",
                  candidates->items[i]);
    }
}

/* While a word is half typed, what is expected there helps more than the error. */
static void draw_preview_or_error(const struct prompt *prompt, const struct regions *regions)
{
    const struct completion *completion = &prompt->completion;
    const bool unfinished =
        completion->candidates.count > 0 || completion->start == prompt->editor.caret;
    const char *text = buffer_text(&prompt->effect);
    enum style style = STYLE_GOOD;

    if (prompt->editor.line.length == 0) {
        text = "Type a command; help lists them.";
        style = STYLE_MUTED;
    } else if (prompt->fault.code != ERROR_NONE && (prompt->refused || !unfinished)) {
        text = prompt->fault.message;
        style = prompt->refused ? STYLE_ERROR : STYLE_MUTED;
    } else if (prompt->fault.code != ERROR_NONE) {
        text = text_or_empty(completion->hint);
        style = STYLE_MUTED;
    }
    footer_draw_message(prompt->mode.console->canvas, regions, FOOTER_DETAIL, style, text);
}

static void draw(struct mode *mode, const struct regions *regions)
{
    const struct prompt *prompt = (struct prompt *)mode;

    draw_candidates(prompt, pen_at(mode->console->canvas, regions->footer, FOOTER_STATUS));
    draw_preview_or_error(prompt, regions);
    mode_draw_entry(mode, regions, ":", &prompt->editor, "Tab complete|Up history|Esc back");
}

static void clear(struct mode *mode)
{
    struct prompt *prompt = (struct prompt *)mode;

    editor_free(&prompt->editor);
    completion_free(&prompt->completion);
    buffer_free(&prompt->effect);
    free(prompt->draft);
}

void prompt_open(struct console *console, const char *text)
{
    static const struct mode_type type = {on_key, prepare, draw, clear};
    struct prompt *prompt = mode_open(sizeof *prompt, &type, console);

    prompt->recalled = console->history.count;
    editor_set(&prompt->editor, text);
    find_candidates(prompt);
}
