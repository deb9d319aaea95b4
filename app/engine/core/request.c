#include "engine/core/request.h"

#include "base/memory.h"
#include "engine/core/audit.h"
#include "engine/core/clock_jumps.h"
#include "language/masked_line.h"
#include "model/address.h"
#include "model/json.h"

#include <stdarg.h>
#include <string.h>

enum {
    MAX_MESSAGE = 1024,
    MAX_LOGGED_LINE = 1024,
    MAX_LOGGED_LABELS = 32,
    MAX_LIKE_TASKS = 8,
};

struct request *request_new(struct engine *engine, const struct origin *origin, const char *line)
{
    struct request *request = memory_allocate(1, sizeof *request);

    clock_jumps_follow(engine);

    request->engine = engine;
    request->user = text_copy(origin->user);
    request->source = text_copy(origin->source);
    request->right = origin->right;
    request->yes = origin->yes;
    request->line = text_copy(line);
    request->cause = text_copy(engine->cause);
    request->holds = 1;

    list_add(&engine->requests, &request->in_engine, request);
    return request;
}

static void log_failure(void *subject, const struct verdict *verdict)
{
    const struct request *request = subject;

    if (!request->audited && verdict->status != ERROR_NONE && !verdict->superseded) {
        char *line = masked_line(request->engine->site, request->line);

        audit_note(request->engine, AUDIT_NOTICE, BOP_LOG_WARNING, "%s: %s", line,
                   text_or_empty(verdict->message));
        free(line);
    }
}

struct request *request_new_internal(struct engine *engine, const char *user, const char *source,
                                     const char *line)
{
    const struct origin origin = {.user = user, .source = source, .right = RIGHT_OPERATE};
    struct request *request = request_new(engine, &origin, line);

    request->ended = log_failure;
    request->ended_subject = request;
    return request;
}

static enum bop_severity severity_of(const struct verdict *verdict)
{
    const bool is_mishap = verdict->status != ERROR_NONE && !verdict->asks && !verdict->superseded;

    return is_mishap ? BOP_LOG_WARNING : BOP_LOG_INFO;
}

static void log_end(const struct request *request)
{
    const struct verdict *verdict = &request->verdict;
    json_t *members = json_object();
    char *masked = masked_line(request->engine->site, request->line);
    char line[MAX_LOGGED_LINE];

    text_store(line, sizeof line, masked);
    free(masked);

    json_put(members, "user", json_text(request->user));
    json_put(members, "source", json_text(request->source));
    json_put(members, "sender", json_text(request->sender));
    json_put(members, "fader", json_text(request->fader));
    json_put(members, "command", json_text(line));
    json_put(members, "device", json_text(request->device));
    json_put(members, "points", json_text(request->points));
    json_put(members, "labels", json_incref(request->labels));
    json_put(members, "old", json_incref(request->old_values));
    json_put(members, "new", json_incref(request->new_values));
    json_put(members, "outcome", json_text(choices_at(OUTCOME_NAMES, verdict->outcome).text));
    json_put(members, "message", json_text(verdict->message));

    audit_add(request->engine, AUDIT_COMMAND, severity_of(verdict), members);
}

static void free_request(struct request *request)
{
    free(request->user);
    free(request->source);
    free(request->line);
    free(request->cause);
    free(request->selected);
    free(request->sender);
    free(request->fader);
    free(request->device);
    free(request->points);
    json_decref(request->labels);
    json_decref(request->old_values);
    json_decref(request->new_values);
    buffer_free(&request->message);
    free(request);
}

static void end(struct request *request)
{
    list_remove(&request->engine->requests, &request->in_engine);
    request->verdict.message = request->message.length > 0 ? buffer_text(&request->message) : NULL;

    if (request->session != NULL) {
        json_t *done = protocol_done(request->id, &request->verdict);

        json_put(done, "selected", json_text(request->selected));
        list_remove(&request->session->requests, &request->in_session);
        session_send_done(request->session, done);
    }
    if (request->audited) {
        log_end(request);
    }
    if (request->ended != NULL) {
        request->ended(request->ended_subject, &request->verdict);
    }
    free_request(request);
}

void request_hold(struct request *request)
{
    request->holds++;
}

void request_release(struct request *request)
{
    if (--request->holds == 0) {
        end(request);
    }
}

/* A time-out is the worst, since it alone leaves open what has happened. */
static int badness(const struct verdict *verdict)
{
    return 2 * (int)verdict->outcome - (verdict->superseded ? 1 : 0);
}

static void add_message(struct request *request, const char *text)
{
    if (text != NULL && request->message.length < MAX_MESSAGE &&
        strstr(buffer_text(&request->message), text) == NULL) {
        buffer_separate(&request->message, "; ");
        buffer_append_text(&request->message, text);
    }
}

void request_judge(struct request *request, const struct verdict *verdict)
{
    if (badness(verdict) > badness(&request->verdict)) {
        request->verdict = *verdict;
    }
    add_message(request, verdict->message);
}

void request_fail(struct request *request, const struct error *error)
{
    request_refuse(request, error->code, "%s", error->message);
}

__attribute__((format(printf, 3, 0))) static void
judge_in_words(struct request *request, struct verdict verdict, const char *format, va_list words)
{
    struct buffer message = {0};

    buffer_print_list(&message, format, words);
    verdict.message = buffer_text(&message);
    request_judge(request, &verdict);
    buffer_free(&message);
}

void request_refuse(struct request *request, enum error_code status, const char *format, ...)
{
    va_list words;

    va_start(words, format);
    judge_in_words(request, (struct verdict){.outcome = OUTCOME_REFUSED, .status = status}, format,
                   words);
    va_end(words);
}

bool request_confirm(struct request *request, const char *format, ...)
{
    const struct verdict question = {
        .outcome = OUTCOME_REFUSED, .status = ERROR_FAILED, .asks = true};
    va_list words;

    if (request->yes) {
        return true;
    }

    va_start(words, format);
    judge_in_words(request, question, format, words);
    va_end(words);
    return false;
}

bool request_require(struct request *request, enum right right, const char *purpose)
{
    if (request->right >= right) {
        return true;
    }

    if (request->session != NULL && request->session->granted >= right) {
        request_refuse(request, ERROR_FAILED, "this session %s, so it may not %s",
                       request->right == RIGHT_OPERATE ? "has given up administering"
                                                       : "is read-only",
                       purpose);
    } else if (request->session != NULL) {
        request_refuse(request, ERROR_FAILED,
                       "user %s may not %s: that takes the right \"%s\", which [access] in the "
                       "site file gives",
                       request->user, purpose, choices_at(RIGHT_NAMES, right).text);
    } else {
        request_refuse(request, ERROR_FAILED, "%s may not %s", request->source, purpose);
    }
    return false;
}

void request_remark(struct request *request, const char *format, ...)
{
    va_list words;

    va_start(words, format);
    judge_in_words(request, (struct verdict){0}, format, words);
    va_end(words);
}

bool request_has_failed(const struct request *request)
{
    return request->verdict.status != ERROR_NONE;
}

void request_row(struct request *request, json_t *data, const char *const *cells, size_t count)
{
    json_t *texts = json_array();

    for (size_t i = 0; i < count; i++) {
        json_array_append_new(texts, json_text(text_or_empty(cells[i])));
    }
    request_send(request, json_pack("{s:s, s:I, s:o*, s:o}", "type", "row", "id",
                                    (json_int_t)request->id, "data", data, "cells", texts));
}

void request_send(struct request *request, json_t *message)
{
    if (request->session == NULL) {
        json_decref(message);
        return;
    }

    json_put(message, "id", json_integer(request->id));
    session_send(request->session, message);
}

bool request_has_room(struct request *request)
{
    if (request->session == NULL || session_has_room(request->session)) {
        return true;
    }

    request_yield(request);
    return false;
}

bool request_admit_task(struct request *request, void (*resume)(void *subject))
{
    size_t count = 0;

    if (request->session == NULL) {
        request_refuse(request, ERROR_WRONG, "only a console or a script can run that");
        return false;
    }

    for (const struct request *other = list_first(&request->session->requests); other != NULL;
         other = list_next(&other->in_session)) {
        count += other->task.resume == resume;
    }
    if (count >= MAX_LIKE_TASKS) {
        request_refuse(request, ERROR_FAILED,
                       "this connection has %d such requests running; cancel one first",
                       MAX_LIKE_TASKS);
    }
    return count < MAX_LIKE_TASKS;
}

void request_start_task(struct request *request, struct request_task task)
{
    request_hold(request);
    request->task = task;
}

void request_end_task(struct request *request)
{
    request->task = (struct request_task){0};
    request->waiting = false;
    request_release(request);
}

void request_yield(struct request *request)
{
    request->waiting = request->task.resume != NULL;
}

void request_cancel_task(struct request *request)
{
    if (request->task.cancel != NULL) {
        request->task.cancel(request->task.subject);
    }
}

/* NULL when none of the points has one. */
static json_t *labels_of(const struct selection *points)
{
    json_t *labels = NULL;

    for (struct walk at = {0};
         json_array_size(labels) < MAX_LOGGED_LABELS && selection_next(points, &at);) {
        if (at.point->details != NULL && at.point->details->label != NULL) {
            labels = labels != NULL ? labels : json_array();
            json_array_append_new(labels, json_text(at.point->details->label));
        }
    }
    return labels;
}

void request_name_points(struct request *request, const struct selection *points)
{
    free(request->points);
    request->points = points->span_count > 0 ? address_of_selection(points) : NULL;
    json_decref(request->labels);
    request->labels = labels_of(points);
}

static bool is_by_hand(const char *source)
{
    return text_equal(source, "console") || text_equal(source, "shell") ||
           text_equal(source, "socket");
}

uint16_t request_author(const struct request *request)
{
    struct site *site = request->engine->site;

    if (request->user == NULL) {
        return site_author_number(site, request->source);
    }
    if (is_by_hand(request->source)) {
        return site_author_number(site, request->user);
    }

    char *author = text_format("%s (%s)", request->source, request->user);
    const uint16_t number = site_author_number(site, author);

    free(author);
    return number;
}
