#include "cli/complete.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/text.h"
#include "cli/commands.h"
#include "cli/locate.h"
#include "cli/session.h"
#include "config/site_file.h"
#include "console/terminal/theme.h"
#include "driver/loader.h"
#include "language/complete.h"
#include "language/words.h"
#include "model/json.h"

#include <stdio.h>
#include <string.h>

static void take_candidate(void *candidates, const json_t *message)
{
    const char *candidate = json_get_text(json_object_get(message, "data"), "candidate");

    strings_add(candidates, text_or_empty(candidate));
}

/* With no engine there are no points, but the grammar's own words can still be offered. */
static void complete_offline(struct strings *candidates, const char *line)
{
    struct site *site = site_new();
    struct completion completion = {0};

    complete_line(site, line, &completion);
    for (size_t i = 0; i < completion.candidates.count; i++) {
        strings_add(candidates, completion.candidates.items[i]);
    }

    completion_free(&completion);
    site_free(site);
}

static void complete_grammar(struct strings *candidates, const struct invocation *typed,
                             const char *verb, const char *last)
{
    const struct session_callbacks callbacks = {.row = take_candidate, .context = candidates};
    struct buffer line = {0};
    struct session session;

    buffer_append_text(&line, verb);
    for (size_t i = 0; i < typed->words.count; i++) {
        words_append(&line, typed->words.items[i]);
    }
    if (last[0] == '\0') {
        buffer_separate(&line, " ");
    } else {
        words_append(&line, last);
    }

    if (session_open(&session, locate_engine(typed, NULL, NULL), NULL)) {
        session_request(
            &session,
            json_pack("{s:s, s:o}", "op", "complete", "line", json_text(buffer_text(&line))),
            &callbacks);
        session_close(&session);
    } else {
        complete_offline(candidates, buffer_text(&line));
    }
    buffer_free(&line);
}

static void complete_value(struct strings *candidates, struct invocation *typed, enum flag_id flag,
                           const char *last)
{
    if (flag == FLAG_THEME) {
        theme_list(candidates);
    } else if (flag == FLAG_KIND) {
        for (size_t i = 0; i < choices_count(FLAG_LOG_KINDS); i++) {
            strings_add(candidates, choices_at(FLAG_LOG_KINDS, i).text);
        }
    } else if (flag == FLAG_POINT || flag == FLAG_TRY) {
        complete_grammar(candidates, typed, "get", last);
    } else if (flag == FLAG_SOCKET) {
        locate_running(candidates);
    }
}

/* From the site file, since no engine need run. */
static void add_devices(struct strings *candidates, const struct invocation *typed)
{
    char *path = locate_site_file(typed);
    struct site_file *file = site_file_read(path, &(struct error){0});

    for (size_t i = 0; file != NULL && i < file->device_count; i++) {
        strings_add(candidates, file->devices[i].heading.name);
    }
    site_file_free(file);
    free(path);
}

static void complete_word(struct strings *candidates, const struct invocation *typed,
                          const char *last)
{
    const enum completion_subject subject = typed->subcommand->subject;

    if (subject == SUBJECT_LINE) {
        complete_grammar(candidates, typed, "", last);
    } else if (subject == SUBJECT_COMMAND && typed->words.count < 2) {
        commands_add_words(candidates, invocation_word(typed, 0));
    } else if (subject == SUBJECT_POINT && typed->words.count == 0) {
        complete_grammar(candidates, typed, "get", last);
    } else if (subject == SUBJECT_DEVICE && typed->words.count == 0) {
        add_devices(candidates, typed);
    } else if (subject == SUBJECT_PLUGIN && typed->words.count == 0) {
        loader_list(candidates);
    }
}

static void add_flags(struct strings *candidates, uint32_t set)
{
    for (enum flag_id id = 0; id < FLAG_COUNT; id++) {
        if ((set & FLAG(id)) != 0 && flag_by_id(id)->help != NULL) {
            strings_add(candidates, flag_by_id(id)->name);
        }
    }
}

/* The flag whose value is being typed, or FLAG_COUNT. Parsing leaves that value empty. */
static enum flag_id open_flag(const struct invocation *typed)
{
    enum flag_id id = 0;

    while (id < FLAG_COUNT &&
           (flag_by_id(id)->value == NULL || !text_equal(typed->flags[id], ""))) {
        id++;
    }
    return id;
}

static void gather(struct strings *candidates, char *const *words, size_t count, const char *last)
{
    struct invocation typed = {0};

    invocation_parse(&typed, words, count, NULL);

    if (open_flag(&typed) != FLAG_COUNT) {
        complete_value(candidates, &typed, open_flag(&typed), last);
    } else if (typed.subcommand == NULL) {
        commands_add_words(candidates, text_or_empty(invocation_word(&typed, 0)));
    } else {
        if (typed.is_default) {
            commands_add_words(candidates, NULL);
        } else {
            complete_word(candidates, &typed, last);
        }
        if (last[0] == '-') {
            add_flags(candidates, commands_flags(typed.subcommand));
        }
    }
    invocation_free(&typed);
}

int complete_run(const struct invocation *invocation)
{
    const char *line = invocation_word(invocation, 0);
    struct strings words = {0};
    struct strings candidates = {0};

    words_split(line, &words, NULL);
    if (line[words_last_start(line)] == '\0') {
        strings_add(&words, "");
    }

    /* The first word is the program. */
    const char *last = words.items[words.count - 1];

    if (words.count >= 2) {
        gather(&candidates, words.items + 1, words.count - 2, last);
    }

    strings_sort(&candidates);
    for (size_t i = 0; i < candidates.count; i++) {
        const char *candidate = candidates.items[i];

        if (text_starts(candidate, last) && text_is_clean(candidate) &&
            (i == 0 || !text_equal(candidate, candidates.items[i - 1]))) {
            puts(candidate);
        }
    }

    strings_free(&words);
    strings_free(&candidates);
    return ERROR_NONE;
}
