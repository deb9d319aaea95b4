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
#include "language/words.h"
#include "model/json.h"

#include <stdarg.h>
#include <stdlib.h>

enum {
    MAX_ERRANDS = 4096,
    MAX_DATA = 16 * 1024 * 1024,
    ANSWER_WAIT_MS = 40,
    FILE_MODE = 0644,
};

static void drop(struct errands *errands, struct errand *errand)
{
    struct errand **link = &errands->newest;

    while (*link != errand) {
        link = &(*link)->next;
    }
    *link = errand->next;
    errands->count--;

    free(errand->line);
    free(errand->title);
    free(errand->data_name);
    free(errand->output);
    free(errand->message);
    table_free(&errand->rows);
    buffer_free(&errand->data);
    free(errand);
}

void errands_free(struct errands *errands)
{
    while (errands->newest != NULL) {
        drop(errands, errands->newest);
    }
}

static bool can_send(struct console *console)
{
    if (console->uplink.state == UPLINK_LOST) {
        notice_show(console, STYLE_ERROR, "Not sent: there is no engine.");
        return false;
    }
    if (keyboard_is_late(console)) {
        notice_show(console, STYLE_ERROR,
                    "Not sent: the console was held up, and the key may be an old one.");
        return false;
    }
    if (console->errands.count == MAX_ERRANDS) {
        notice_show(console, STYLE_ERROR,
                    "Not sent: the engine has not answered earlier commands.");
        return false;
    }
    return true;
}

static void dispatch(struct console *console, struct errand *errand, bool yes)
{
    errand->id = client_run(console->uplink.client, errand->line, yes);
    if (text_starts(errand->line, "keypad ")) {
        console->errands.last_keypad = errand->id;
    }
    frames_hold(console, ANSWER_WAIT_MS);
}

/* Takes the line over. NULL when nothing can be sent. */
static struct errand *start(struct console *console, char *line, const char *title)
{
    if (!can_send(console)) {
        free(line);
        return NULL;
    }

    struct errand *errand = memory_allocate(1, sizeof *errand);
    errand->line = line;
    dispatch(console, errand, false);

    errand->title = text_copy(title);
    errand->next = console->errands.newest;
    console->errands.newest = errand;
    console->errands.count++;
    return errand;
}

void errands_press(struct console *console, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_print_list(&text, format, arguments);
    va_end(arguments);

    char *line = buffer_release(&text);
    start(console, line, line);
}

void errands_order(struct console *console, const char *verb, const char *points, const char *value)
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

void errands_end_looks(struct console *console)
{
    if (console->uplink.client != NULL) {
        client_send(console->uplink.client,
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
    struct errand *errand = NULL;
    struct error error;

    if (data_words_compose(&line, words, &error)) {
        errand = start(console, buffer_release(&line), typed);
    } else {
        notice_fail(console, &error);
    }

    if (errand != NULL) {
        errand->typed = true;
        errand->data_name = name_of_data(console->site, errand->line);
        errand->output = text_copy(output);
    }
    buffer_free(&line);
    free(output);
}

void errands_run(struct console *console, const char *line)
{
    struct strings words = {0};

    if (words_split(line, &words, NULL) && words.count > 0 &&
        text_equal_ignoring_case(words.items[0], "do")) {
        run_action(console, &words, line);
    } else {
        struct errand *errand = start(console, text_copy(line), line);

        if (errand != NULL) {
            errand->typed = true;
        }
    }
    strings_free(&words);
}

void errands_confirm(struct console *console, struct errand *errand)
{
    if (can_send(console)) {
        errand->ended = false;
        errand->asks = false;
        errand->shown = false;
        dispatch(console, errand, true);
    }
}

void errands_cancel(struct console *console, struct errand *errand)
{
    if (!errand->ended) {
        errand->cancelled = true;
        client_send(console->uplink.client,
                    json_pack("{s:s, s:I}", "op", "cancel", "request", (json_int_t)errand->id));
    }
}

static bool has_news(const struct errand *errand)
{
    return errand->result_count > 0 || (errand->total > 0 && !errand->ended);
}

struct errand *errands_running(const struct errands *errands, bool slow_only)
{
    for (struct errand *errand = errands->newest; errand != NULL; errand = errand->next) {
        if (!errand->ended && (!slow_only || has_news(errand))) {
            return errand;
        }
    }
    return NULL;
}

void errands_release(struct console *console, struct errand *errand)
{
    if (errand->ended) {
        drop(&console->errands, errand);
    } else {
        errand->backstage = errand->shown;
        errand->shown = false;
    }
}

void errands_present(struct console *console)
{
    struct errand *oldest = NULL;

    if (console->mode != NULL) {
        return;
    }

    for (struct errand *errand = console->errands.newest; errand != NULL; errand = errand->next) {
        const bool under_way = errand->total > 0 || errand->result_count > 1 ||
                               (errand->result_count > 0 && !text_starts(errand->line, "do "));

        if (errand->ended || (under_way && errand->typed && !errand->backstage)) {
            oldest = errand;
        }
    }

    if (oldest != NULL) {
        oldest->shown = true;
        (oldest->asks ? confirm_open : report_open)(console, oldest);
    }
}

void errands_save(struct console *console, const struct errand *errand, const char *path)
{
    struct error error;

    if (errand->data.length == 0) {
        notice_show(console, STYLE_ERROR, "Nothing saved: the action gave no data.");
    } else if (file_replace(path, &errand->data, FILE_MODE, FILE_FORGET_PREVIOUS, &error)) {
        notice_show(console, STYLE_GOOD, "Saved %zu bytes to %s", errand->data.length, path);
    } else {
        notice_fail(console, &error);
    }
}

static struct errand *find(const struct errands *errands, const json_t *message)
{
    const int64_t id = json_get_integer(message, "id");
    struct errand *errand = errands->newest;

    while (errand != NULL && (errand->ended || errand->id != id)) {
        errand = errand->next;
    }
    return errand;
}

static struct strings read_cells(const json_t *array)
{
    struct strings cells = {0};

    for (size_t i = 0; i < json_array_size(array); i++) {
        strings_add(&cells, text_or_empty(json_string_value(json_array_get(array, i))));
    }
    return cells;
}

void errands_on_row(struct console *console, const json_t *message)
{
    struct errand *errand = find(&console->errands, message);
    const json_t *heads = json_object_get(message, "heads");

    if (errand == NULL) {
        return;
    }

    if (errand->result_count++ == 0 && json_array_size(heads) > 0) {
        table_add(&errand->rows, read_cells(heads))->style = STYLE_KEY;
    }
    table_add(&errand->rows, read_cells(json_object_get(message, "cells")));

    if (errand->data_name != NULL && errand->data.length < MAX_DATA) {
        const char *hex = json_get_text(json_object_get(message, "data"), errand->data_name);

        number_parse_hex(text_or_empty(hex), &errand->data);
    }
}

void errands_on_progress(struct console *console, const json_t *message)
{
    struct errand *errand = find(&console->errands, message);

    if (errand != NULL) {
        errand->done = json_get_u32(message, "done");
        errand->total = json_get_u32(message, "total");
    }
}

static void end(struct console *console, struct errand *errand, const struct verdict *verdict)
{
    errand->ended = true;
    errand->failed = verdict->status != ERROR_NONE;
    errand->asks = verdict->asks;
    text_replace(&errand->message, verdict->message);
    outcome_turn_single_result(errand);

    /* Results are not put up again once they have been dismissed and stopped. */
    const bool waits = errand->asks || (errand->result_count > 0 && errand->typed &&
                                        !(errand->backstage && errand->cancelled));
    if (!waits && !errand->shown) {
        outcome_tell(console, errand, verdict);
    }
    if (errand->output != NULL && !errand->failed && !errand->cancelled) {
        errands_save(console, errand, errand->output);
    }
    if (!waits && !errand->shown) {
        drop(&console->errands, errand);
    }
}

void errands_on_done(struct console *console, const json_t *message)
{
    struct errand *errand = find(&console->errands, message);
    const struct verdict verdict = protocol_read_done(message);

    if (errand == NULL) {
        return;
    }

    /* The engine's word on the selection is final, since its next keypad line acts on that. */
    if (errand->id == console->errands.last_keypad && console->picks.keypad.address != NULL) {
        picks_keep(&console->picks.keypad, console->site, json_get_text(message, "selected"));
    }
    if (errand == console->errands.newest) {
        frames_release(console);
    }
    end(console, errand, &verdict);
}

void errands_abandon(struct console *console)
{
    const struct verdict verdict = {
        .outcome = OUTCOME_TIMED_OUT,
        .status = ERROR_NO_ENGINE,
        .message = "The engine went away before it answered: the command may or may not have run.",
    };

    for (struct errand *errand = console->errands.newest, *next; errand != NULL; errand = next) {
        next = errand->next;
        if (!errand->ended) {
            end(console, errand, &verdict);
        }
    }
}
