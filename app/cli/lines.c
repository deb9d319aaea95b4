#include "cli/lines.h"

#include "base/memory.h"
#include "base/text.h"
#include "cli/data_files.h"
#include "cli/rows.h"
#include "cli/session.h"
#include "console/site/file_arguments.h"
#include "language/verbs.h"
#include "language/words.h"

#include <ctype.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

enum {
    MAX_ANSWER = 64
};

enum line_source {
    FROM_ARGUMENTS,
    FROM_SCRIPT,
};

/* A line that is being run, and where its results go. */
struct line {
    const struct verb *verb;
    struct buffer text;
    struct rows rows;
    bool has_results;
    struct data_output output;
};

static void take_row(void *context, const json_t *message)
{
    struct line *line = context;

    line->has_results = true;
    if (line->output.path != NULL) {
        data_output_take(&line->output, message);
    } else {
        rows_add_message(&line->rows, message);
    }
}

static void flush_rows(void *context)
{
    rows_flush(&((struct line *)context)->rows);
}

static struct session_result send_line(struct session *session, struct line *line, bool yes)
{
    const bool endless = line->verb->is_endless;
    const struct session_callbacks callbacks = {
        .row = take_row,
        .idle = endless ? flush_rows : NULL,
        .context = line,
        .endless = endless,
    };

    if (line->verb->stops_engine) {
        return session_stop(session, buffer_text(&line->text), yes);
    }
    return session_run(session, buffer_text(&line->text), yes, &callbacks);
}

/* Sends the line, and again with "yes" when the engine asks and the operator agrees. */
static struct error send_and_confirm(struct session *session, struct line *line, bool yes)
{
    struct session_result result = send_line(session, line, yes);

    if (result.asks && session_ask(&result.error)) {
        result = send_line(session, line, true);
    }
    return result.error;
}

/* Words that start with no verb are still sent: they may be a short form, such as "cue go", and
 * otherwise the engine explains the mistake. */
static const struct verb *verb_of(const struct strings *words)
{
    static const struct verb plain;
    size_t used;
    const enum verb_id id = verb_find(words->items, words->count, &used);

    return id != VERB_COUNT ? verb_by_id(id) : &plain;
}

static bool compose(struct line *line, const struct strings *words, struct error *error)
{
    if (words->count == 0) {
        return error_set(error, ERROR_WRONG, "the line has no command");
    }

    line->verb = verb_of(words);
    if (line->verb->takes_files || file_arguments_are_profiles(words)) {
        return file_arguments_expand(&line->text, words, error);
    }

    for (size_t i = 0; i < words->count; i++) {
        words_append(&line->text, words->items[i]);
    }
    return true;
}

/* An empty list prints nothing for a program, but a sentence for a person at a terminal. */
static void explain_empty_result(const struct line *line)
{
    const char *answer = line->verb->empty_answer;

    if (answer != NULL && !line->has_results && !line->rows.as_json && isatty(STDOUT_FILENO)) {
        puts(answer);
    }
}

static bool execute(struct session *session, struct line *line, bool yes, struct error *error)
{
    if (line->output.path != NULL &&
        !data_output_prepare(&line->output, session, buffer_text(&line->text), error)) {
        return false;
    }

    *error = send_and_confirm(session, line, yes);
    rows_flush(&line->rows);
    if (error->code != ERROR_NONE) {
        return false;
    }

    if (error->message[0] != '\0') {
        fprintf(line->rows.as_json || line->output.path != NULL ? stderr : stdout, "%s\n",
                error->message);
        fflush(stdout);
    } else {
        explain_empty_result(line);
    }
    return line->output.path == NULL ||
           data_files_write(line->output.path, &line->output.bytes, error);
}

/* A highlight ends with its session, so a lone command keeps the session open until Enter. */
static bool hold_session(const struct session *session, struct error *error)
{
    struct pollfd sources[] = {
        {.fd = STDIN_FILENO, .events = POLLIN},
        {.fd = client_descriptor(session->client), .events = POLLRDHUP},
    };
    char answer[MAX_ANSWER];

    if (!isatty(STDIN_FILENO) || !isatty(STDERR_FILENO)) {
        fputs("boardop: that ended with this command; to hold it, follow it with wait in a script "
              "for `boardop run -`\n",
              stderr);
        return true;
    }

    fputs("Holding the levels. Enter lets them go. ", stderr);
    if (poll(sources, ARRAY_COUNT(sources), -1) > 0 && sources[1].revents != 0) {
        fputc('\n', stderr);
        return error_set(error, ERROR_NO_ENGINE, "the engine has gone, and holds nothing now");
    }
    if (fgets(answer, sizeof answer, stdin) == NULL) {
        fputc('\n', stderr);
    }
    return true;
}

static bool run_words(struct session *session, const struct invocation *invocation,
                      enum line_source source, struct error *error)
{
    struct line line = {
        .rows.as_json = invocation_has(invocation, FLAG_JSON),
        .output.path = invocation->flags[FLAG_OUTPUT],
    };
    bool done = compose(&line, &invocation->words, error) &&
                execute(session, &line, invocation_has(invocation, FLAG_YES), error);

    if (done && source == FROM_ARGUMENTS && line.verb->lasts_for_session) {
        done = hold_session(session, error);
    }

    buffer_free(&line.text);
    data_output_free(&line.output);
    return done;
}

/* The line's own flags add to those of the command line. */
static bool run_text(struct session *session, const struct invocation *outer, const char *text,
                     enum line_source source, struct error *error)
{
    struct invocation inner = {0};
    struct strings words = {0};

    memcpy(inner.flags, outer->flags, sizeof inner.flags);

    const bool done = words_split(text, &words, error) &&
                      invocation_parse_line(&inner, &words, error) &&
                      run_words(session, &inner, source, error);

    invocation_free(&inner);
    strings_free(&words);
    return done;
}

static bool is_outside_quotes(const char *line, const char *place)
{
    char *before = text_copy_part(line, (size_t)(place - line));
    struct strings words = {0};
    const bool closed = words_split(before, &words, NULL);

    strings_free(&words);
    free(before);
    return closed;
}

/* After a command only a "#" that stands alone starts a comment, so "Fan #2" needs no quotes. */
static char *without_comment(char *line)
{
    for (char *mark = strchr(line, '#'); mark != NULL; mark = strchr(mark + 1, '#')) {
        if (mark == line || (isblank((unsigned char)mark[-1]) &&
                             (mark[1] == '\0' || isblank((unsigned char)mark[1])) &&
                             is_outside_quotes(line, mark))) {
            *mark = '\0';
            break;
        }
    }
    return line;
}

/* Each line runs as it arrives, so that another program can feed a pipe at its own pace. */
static bool run_script(struct session *session, const struct invocation *invocation,
                       struct error *error)
{
    char *text = NULL;
    size_t capacity = 0;
    bool done = true;
    ssize_t length;

    for (unsigned number = 1;
         done && !session->is_over && (length = getline(&text, &capacity, stdin)) >= 0; number++) {
        const bool is_text = strlen(text) == (size_t)length;
        const bool is_marked = strncmp(text, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0;
        const char *line =
            without_comment(text_trim(is_marked ? text + strlen(BYTE_ORDER_MARK) : text));

        if (!is_text) {
            done = error_set(error, ERROR_WRONG, "this is not UTF-8 text");
        } else if (line[0] != '\0') {
            done = run_text(session, invocation, line, FROM_SCRIPT, error);
        }
        if (!done) {
            error_prefix(error, "line %u: ", number);
        }
    }

    free(text);
    return done;
}

static bool run_as_words(struct session *session, const struct invocation *invocation,
                         struct error *error)
{
    return run_words(session, invocation, FROM_ARGUMENTS, error);
}

/* `boardop run` takes several words, one whole line, or "-" for a script. */
static bool run_as_given(struct session *session, const struct invocation *invocation,
                         struct error *error)
{
    const char *first = invocation_word(invocation, 0);

    if (invocation->words.count > 1) {
        return run_as_words(session, invocation, error);
    }
    if (text_equal(first, "-")) {
        return run_script(session, invocation, error);
    }
    return run_text(session, invocation, first, FROM_ARGUMENTS, error);
}

int lines_run_words(const struct invocation *invocation)
{
    return session_perform(invocation, run_as_words);
}

int lines_run(const struct invocation *invocation)
{
    return session_perform(invocation, run_as_given);
}
