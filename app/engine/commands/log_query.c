#include "engine/commands/log_query.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/commands/log_filter.h"
#include "engine/core/audit_entry.h"
#include "engine/core/audit_file.h"
#include "model/json.h"

#include <math.h>
#include <unistd.h>

#define LATEST_MS 2e14 /* within a year of four digits */

enum {
    LINES_PER_TURN = 32,
    MAX_BACKLOG = 512 * 1024, /* of new lines, for a follower that is behind */
};

struct query {
    struct request *request;
    json_t *filters;
    struct audit_reader reader;
    int64_t to_go_back; /* entries, to find where the last few start */

    int64_t since_ms; /* 0 for none */
    bool is_skipping; /* over the entries before that */
    bool follows;
    struct list_link in_followers;
    struct buffer backlog;
    uint64_t lost;
};

static void end_query(void *subject)
{
    struct query *query = subject;
    struct request *request = query->request;

    list_remove(&request->engine->log_queries, &query->in_followers);
    audit_reader_close(&query->reader);
    json_decref(query->filters);
    buffer_free(&query->backlog);
    free(query);
    request_end_task(request);
}

/* The entry on the line if the query wants it, or NULL. */
static json_t *sift(const struct query *query, const struct buffer *line)
{
    if (query->since_ms > 0 && audit_line_is_older(line, query->since_ms)) {
        return NULL;
    }

    json_t *entry = json_loadb(buffer_text(line), line->length, 0, NULL);

    if (json_is_object(entry) &&
        log_filter_passes(query->request->engine->site, query->filters, entry)) {
        return entry;
    }
    json_decref(entry);
    return NULL;
}

static void send_entry(struct request *request, json_t *entry)
{
    const struct clock_text time =
        clock_format_local(audit_entry_time_ms(entry), "%Y-%m-%d %H:%M:%S");
    char *text = audit_entry_describe(entry);
    const char *const cells[] = {time.text, json_get_text(entry, "kind"), text};

    request_row(request, entry, cells, ARRAY_COUNT(cells));
    free(text);
}

static void go_back(struct query *query, struct buffer *line)
{
    if (!audit_reader_previous(&query->reader, line)) {
        query->to_go_back = 0;
        return;
    }

    json_t *entry = sift(query, line);

    query->to_go_back -= entry != NULL ? 1 : 0;
    json_decref(entry);
}

/* False when there is nothing more to read for now. */
static bool go_on(struct query *query, struct buffer *line)
{
    if (audit_reader_next(&query->reader, line)) {
        json_t *entry = sift(query, line);

        if (entry != NULL) {
            send_entry(query->request, entry);
        }
        return true;
    }

    audit_reader_close(&query->reader);
    query->reader.unwritten = query->backlog;
    query->backlog = (struct buffer){0};

    if (query->lost > 0 && query->reader.unwritten.length == 0) {
        request_send(query->request, json_pack("{s:s, s:s, s:I}", "type", "lost", "topic", "log",
                                               "count", (json_int_t)query->lost));
        query->lost = 0;
    }
    return query->reader.unwritten.length > 0;
}

/* A few lines in each turn of the loop, so that searching a long log delays no command. */
static void resume(void *subject)
{
    struct query *query = subject;
    struct buffer line = {0};
    bool has_more = true;

    if (query->is_skipping) {
        query->is_skipping = audit_reader_skip_older(
            &query->reader, query->request->engine->log_index, query->since_ms);
    }
    if (query->is_skipping) {
        request_yield(query->request);
        return;
    }

    for (unsigned i = 0; i < LINES_PER_TURN && has_more; i++) {
        buffer_truncate(&line, 0);
        if (query->to_go_back > 0) {
            go_back(query, &line);
        } else {
            has_more = go_on(query, &line);
        }
    }
    buffer_free(&line);

    if (has_more) {
        request_yield(query->request);
    } else if (!query->follows) {
        end_query(query);
    }
}

void log_query_start(struct request *request, const json_t *message)
{
    struct audit *audit = request->engine->audit;
    struct error error;

    if (!request_admit_task(request, resume)) {
        return;
    }
    if (!log_filter_check(request->engine->site, message, &error)) {
        request_fail(request, &error);
        return;
    }

    struct query *query = memory_allocate(1, sizeof *query);

    query->request = request;
    query->filters = json_deep_copy(message);
    query->follows = json_get_boolean(message, "follow");
    audit_file_read(audit_file_of(audit), &query->reader);

    if (json_object_get(message, "last") != NULL) {
        query->to_go_back = json_get_integer(message, "last");
        audit_reader_go_to_end(&query->reader);
    }

    query->since_ms = (int64_t)fmin(fmax(json_get_number(message, "since"), 0), LATEST_MS);
    query->is_skipping = query->since_ms > 0 && json_object_get(message, "last") == NULL;
    if (request->engine->log_index == NULL) {
        request->engine->log_index = memory_allocate(1, sizeof *request->engine->log_index);
    }
    if (query->follows) {
        list_add(&request->engine->log_queries, &query->in_followers, query);
    }

    request_start_task(request, (struct request_task){end_query, resume, query});
    request_yield(request);
}

static void on_logged(struct engine *engine, json_t *entry, const struct buffer *line)
{
    (void)entry;
    for (struct query *query = list_first(&engine->log_queries); query != NULL;
         query = list_next(&query->in_followers)) {
        if (query->backlog.length < MAX_BACKLOG) {
            buffer_append(&query->backlog, line->data, line->length);
        } else {
            query->lost++;
        }
        request_yield(query->request);
    }
}

static void on_close(struct engine *engine)
{
    if (engine->log_index != NULL) {
        audit_index_free(engine->log_index);
        free(engine->log_index);
    }
}

const struct listener log_query_listener = {.close = on_close, .logged = on_logged};
