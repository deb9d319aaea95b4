#include "console/site/sent_lines.h"

#include "api/protocol.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/confirm.h"
#include "console/modes/report.h"
#include "console/notice.h"
#include "console/site/file_arguments.h"
#include "console/site/outcome.h"
#include "language/command.h"
#include "language/masked_line.h"
#include "language/words.h"
#include "model/json.h"

#include <stdarg.h>
#include <stdlib.h>

enum {
    MAX_SENT_LINES = 4096,
    MAX_DATA = 16 * 1024 * 1024,
    ANSWER_WAIT_MS = 40,
    FILE_MODE = 0644,
};

static void drop(struct sent_lines *sent_lines, struct sent_line *sent_line)
{
    struct sent_line **link = &sent_lines->newest;

    while (*link != sent_line) {
        link = &(*link)->next;
    }
    *link = sent_line->next;
    sent_lines->count--;

    free(sent_line->line);
    free(sent_line->title);
    free(sent_line->data_name);
    free(sent_line->output);
    free(sent_line->message);
    free(sent_line->subject);
    json_decref(sent_line->answer);
    json_decref(sent_line->requests);
    table_free(&sent_line->rows);
    buffer_free(&sent_line->data);
    free(sent_line);
}

void sent_lines_free(struct sent_lines *sent_lines)
{
    while (sent_lines->newest != NULL) {
        drop(sent_lines, sent_lines->newest);
    }
}

static bool can_send(struct console *console)
{
    if (console->engine_link.state == ENGINE_LINK_LOST) {
        notice_show(console, STYLE_ERROR, "Not sent: there is no engine.");
        return false;
    }
    if (keyboard_is_late(console)) {
        notice_show(console, STYLE_ERROR,
                    "Not sent: the console was held up, and the key may be an old one.");
        return false;
    }
    if (console->sent_lines.count == MAX_SENT_LINES) {
        notice_show(console, STYLE_ERROR,
                    "Not sent: the engine has not answered earlier commands.");
        return false;
    }
    return true;
}

static void transmit_requests(struct console *console, struct sent_line *sent_line, bool yes)
{
    for (size_t i = 0; i < json_array_size(sent_line->requests); i++) {
        json_t *request = json_copy(json_array_get(sent_line->requests, i));

        json_put(request, "yes", json_mark(yes));
        sent_line->id = client_send(console->engine_link.client, request);
    }
}

static void transmit(struct console *console, struct sent_line *sent_line, bool yes)
{
    if (sent_line->requests != NULL) {
        transmit_requests(console, sent_line, yes);
        return;
    }

    sent_line->id = client_run(console->engine_link.client, sent_line->line, yes);
    if (text_starts(sent_line->line, "keypad ") || text_starts(sent_line->line, "chan ")) {
        console->sent_lines.last_keypad = sent_line->id;
    }
    redraw_hold(console, ANSWER_WAIT_MS);
}

static void keep(struct console *console, struct sent_line *sent_line, const char *title)
{
    sent_line->title = masked_line(console->site, title);
    sent_line->next = console->sent_lines.newest;
    console->sent_lines.newest = sent_line;
    console->sent_lines.count++;
}

/* Takes ownership of `line`. NULL when nothing can be sent. */
static struct sent_line *start(struct console *console, char *line, const char *title)
{
    if (!can_send(console)) {
        free(line);
        return NULL;
    }

    struct sent_line *sent_line = memory_allocate(1, sizeof *sent_line);
    sent_line->line = line;
    transmit(console, sent_line, false);
    keep(console, sent_line, title);
    return sent_line;
}

void sent_lines_send(struct console *console, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_print_list(&text, format, arguments);
    va_end(arguments);

    char *line = buffer_release(&text);
    start(console, line, line);
}

void sent_lines_send_words(struct console *console, const char *verb, const char *points,
                           const char *value)
{
    struct buffer text = {0};

    buffer_append_text(&text, verb);
    buffer_append_byte(&text, ' ');
    buffer_append_text(&text, points);
    if (value != NULL) {
        buffer_append_byte(&text, ' ');
        buffer_append_text(&text, value);
    }

    char *line = buffer_release(&text);
    start(console, line, line);
}

void sent_lines_end_looks(struct console *console)
{
    if (console->engine_link.client != NULL) {
        client_send(console->engine_link.client,
                    json_pack("{s:s, s:s}", "op", "run", "line", "release"));
    }
}

/* Takes "--output FILE" out of the words, and returns the file or NULL. */
static char *take_output(struct strings *words)
{
    for (size_t i = 0; i + 1 < words->count; i++) {
        if (text_equal(words->items[i], "--output")) {
            char *path = words->items[i + 1];

            free(words->items[i]);
            ARRAY_REMOVE(words->items, words->count, i);
            ARRAY_REMOVE(words->items, words->count, i);
            return path;
        }
    }
    return NULL;
}

static char *name_of_data(const struct site *site, const char *line)
{
    struct command command = {0};
    char *name = NULL;

    if (command_parse(site, line, NULL, &command, NULL) && command.action != NULL) {
        for (uint32_t i = 0; name == NULL && i < command.action->results.count; i++) {
            const bop_field *result = &command.action->results.items[i];

            name = result->type == BOP_TYPE_BYTES ? text_copy(result->name) : NULL;
        }
    }
    command_free(&command);
    return name;
}

static void run_action(struct console *console, struct strings *words, const char *typed)
{
    char *output = take_output(words);
    struct buffer line = {0};
    struct sent_line *sent_line = NULL;
    struct error error;

    if (file_arguments_expand(&line, words, &error)) {
        sent_line = start(console, buffer_release(&line), typed);
    } else {
        notice_fail(console, &error);
    }

    if (sent_line != NULL) {
        sent_line->typed = true;
        sent_line->data_name = name_of_data(console->site, sent_line->line);
        sent_line->output = text_copy(output);
    }
    buffer_free(&line);
    free(output);
}

void sent_lines_send_typed(struct console *console, const char *line)
{
    struct strings words = {0};

    if (words_split(line, &words, NULL) && words.count > 0 &&
        (text_equal_ignoring_case(words.items[0], "do") || file_arguments_are_profiles(&words))) {
        run_action(console, &words, line);
    } else {
        struct sent_line *sent_line = start(console, text_copy(line), line);

        if (sent_line != NULL) {
            sent_line->typed = true;
        }
    }
    strings_free(&words);
}

void sent_lines_send_requests(struct console *console, const struct line_requests *sending)
{
    if (!can_send(console)) {
        json_decref(sending->requests);
        return;
    }

    struct sent_line *sent_line = memory_allocate(1, sizeof *sent_line);

    sent_line->line = text_copy(sending->line);
    sent_line->requests = sending->requests;
    sent_line->then = sending->then;
    sent_line->subject = text_copy(sending->subject);
    sent_line->answer = json_array();
    transmit(console, sent_line, sending->is_agreed);
    keep(console, sent_line, sending->line);
}

void sent_lines_confirm(struct console *console, struct sent_line *sent_line)
{
    if (can_send(console)) {
        sent_line->ended = false;
        sent_line->asks = false;
        sent_line->shown = false;
        transmit(console, sent_line, true);
    }
}

void sent_lines_cancel(struct console *console, struct sent_line *sent_line)
{
    if (!sent_line->ended) {
        sent_line->cancelled = true;
        client_send(console->engine_link.client,
                    json_pack("{s:s, s:I}", "op", "cancel", "request", (json_int_t)sent_line->id));
    }
}

static bool has_output(const struct sent_line *sent_line)
{
    return sent_line->result_count > 0 || (sent_line->total > 0 && !sent_line->ended);
}

struct sent_line *sent_lines_newest_running(const struct sent_lines *sent_lines, bool slow_only)
{
    for (struct sent_line *sent_line = sent_lines->newest; sent_line != NULL;
         sent_line = sent_line->next) {
        if (!sent_line->ended && (!slow_only || has_output(sent_line))) {
            return sent_line;
        }
    }
    return NULL;
}

void sent_lines_release(struct console *console, struct sent_line *sent_line)
{
    if (sent_line->ended) {
        drop(&console->sent_lines, sent_line);
    } else {
        sent_line->in_background = sent_line->shown;
        sent_line->shown = false;
    }
}

void sent_lines_show_next(struct console *console)
{
    struct sent_line *oldest = NULL;

    if (console->mode != NULL) {
        return;
    }

    for (struct sent_line *sent_line = console->sent_lines.newest; sent_line != NULL;
         sent_line = sent_line->next) {
        const bool under_way =
            sent_line->total > 0 || sent_line->result_count > 1 ||
            (sent_line->result_count > 0 && !text_starts(sent_line->line, "do "));

        if (sent_line->ended || (under_way && sent_line->typed && !sent_line->in_background)) {
            oldest = sent_line;
        }
    }

    if (oldest != NULL) {
        oldest->shown = true;
        (oldest->asks ? confirm_open : report_open)(console, oldest);
    }
}

void sent_lines_save_data(struct console *console, const struct sent_line *sent_line,
                          const char *path)
{
    struct error error;

    if (sent_line->data.length == 0) {
        notice_show(console, STYLE_ERROR, "Nothing saved: the action gave no data.");
    } else if (file_replace(path, &sent_line->data, FILE_MODE, FILE_FORGET_PREVIOUS, &error)) {
        notice_show(console, STYLE_GOOD, "Saved %zu bytes to %s", sent_line->data.length, path);
    } else {
        notice_fail(console, &error);
    }
}

static struct sent_line *find(const struct sent_lines *sent_lines, const json_t *message)
{
    const int64_t id = json_get_integer(message, "id");
    struct sent_line *sent_line = sent_lines->newest;

    while (sent_line != NULL && (sent_line->ended || sent_line->id != id)) {
        sent_line = sent_line->next;
    }
    return sent_line;
}

static struct strings read_cells(const json_t *array)
{
    struct strings cells = {0};

    for (size_t i = 0; i < json_array_size(array); i++) {
        strings_add(&cells, text_or_empty(json_string_value(json_array_get(array, i))));
    }
    return cells;
}

void sent_lines_on_row(struct console *console, const json_t *message)
{
    struct sent_line *sent_line = find(&console->sent_lines, message);
    const json_t *heads = json_object_get(message, "heads");

    if (sent_line == NULL) {
        return;
    }

    if (sent_line->answer != NULL) {
        json_array_append(sent_line->answer, json_object_get(message, "data"));
        return;
    }

    if (sent_line->result_count++ == 0 && json_array_size(heads) > 0) {
        table_add(&sent_line->rows, read_cells(heads))->style = STYLE_KEY;
    }
    table_add(&sent_line->rows, read_cells(json_object_get(message, "cells")));

    if (sent_line->data_name != NULL && sent_line->data.length < MAX_DATA) {
        const char *hex = json_get_text(json_object_get(message, "data"), sent_line->data_name);

        number_parse_hex(text_or_empty(hex), &sent_line->data);
    }
}

void sent_lines_on_progress(struct console *console, const json_t *message)
{
    struct sent_line *sent_line = find(&console->sent_lines, message);

    if (sent_line != NULL) {
        sent_line->done = json_get_u32(message, "done");
        sent_line->total = json_get_u32(message, "total");
    }
}

static void end(struct console *console, struct sent_line *sent_line, const struct verdict *verdict)
{
    sent_line->ended = true;
    sent_line->failed = verdict->status != ERROR_NONE;
    sent_line->asks = verdict->asks;
    text_replace(&sent_line->message, verdict->message);
    outcome_reshape_single_result(sent_line);

    /* The results of a line that the operator has dismissed and cancelled are not shown again. */
    const bool waits = sent_line->asks || (sent_line->result_count > 0 && sent_line->typed &&
                                           !(sent_line->in_background && sent_line->cancelled));
    if (!waits && !sent_line->shown) {
        outcome_show(console, sent_line, verdict);
    }
    if (sent_line->output != NULL && !sent_line->failed && !sent_line->cancelled) {
        sent_lines_save_data(console, sent_line, sent_line->output);
    }
    if (!waits && !sent_line->shown) {
        drop(&console->sent_lines, sent_line);
    }
}

void sent_lines_on_done(struct console *console, const json_t *message)
{
    struct sent_line *sent_line = find(&console->sent_lines, message);
    const struct verdict verdict = protocol_read_done(message);

    if (sent_line == NULL) {
        return;
    }

    /* Adopt the engine's keypad selection, since that is what the next keypad line will act on. */
    if (sent_line->id == console->sent_lines.last_keypad && console->picks.keypad.address != NULL) {
        picks_save(&console->picks.keypad, console->site, json_get_text(message, "selected"));
    }
    if (sent_line == console->sent_lines.newest) {
        redraw_release(console);
    }
    if (verdict.status == ERROR_NONE && sent_line->then != NULL) {
        sent_line->then(console, sent_line);
    } else if (verdict.status == ERROR_NONE && (sent_line->typed || console->undo_keys.edits > 0)) {
        undo_keys_note(console, sent_line->line);
    }
    end(console, sent_line, &verdict);
}

void sent_lines_abandon(struct console *console)
{
    const struct verdict verdict = {
        .outcome = OUTCOME_TIMED_OUT,
        .status = ERROR_NO_ENGINE,
        .message = "The engine went away before it answered: the command may or may not have run.",
    };

    for (struct sent_line *sent_line = console->sent_lines.newest, *next; sent_line != NULL;
         sent_line = next) {
        next = sent_line->next;
        if (!sent_line->ended) {
            end(console, sent_line, &verdict);
        }
    }
}
