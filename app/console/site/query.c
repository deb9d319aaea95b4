#include "console/site/query.h"

#include "api/protocol.h"
#include "base/clock.h"
#include "base/text.h"
#include "console/context.h"
#include "model/json.h"

#include <stdlib.h>

enum {
    LEAST_GAP_MS = 300,
    MINUTE_MS = 60000,
    MAX_ROWS = 20000,
};

bool query_is_awaited(const struct query *query)
{
    return query->arriving != NULL;
}

/* Returns the rows that have come, or NULL. */
static json_t *stop_awaiting(struct query *query)
{
    json_t *rows = query->arriving;

    if (rows != NULL) {
        LIST_REMOVE(query, link);
        query->arriving = NULL;
    }
    return rows;
}

void query_free(struct query *query)
{
    json_decref(query->rows);
    json_decref(stop_awaiting(query));
    free(query->refusal);
    free(query->line);
    *query = (struct query){0};
}

static bool ask(struct console *console, struct query *query)
{
    if (console->engine_link.state != ENGINE_LINK_LIVE) {
        return false;
    }

    query->id = client_send(console->engine_link.client,
                            json_pack("{s:s, s:s}", "op", "run", "line", query->line));
    query->arriving = json_array();
    LIST_INSERT_HEAD(&console->awaited_queries, query, link);
    query->asked_ms = clock_steady_ms();
    query->news_count = console->news_count;
    return true;
}

bool query_keep_fresh(struct console *console, struct query *query, const char *line)
{
    const int64_t age_ms = (int64_t)(clock_steady_ms() - query->asked_ms);
    const int64_t minute_ms = clock_wall_ms() % MINUTE_MS;

    if (!text_equal(query->line, line)) {
        query_free(query);
        query->line = text_copy(line);
    } else if (query->arriving != NULL) {
        return false;
    } else if (query->news_count == console->news_count && age_ms <= minute_ms + 1) {
        canvas_expire_in(console->canvas, MINUTE_MS - minute_ms + LEAST_GAP_MS);
        return false;
    } else if (age_ms < LEAST_GAP_MS) {
        canvas_expire_in(console->canvas, LEAST_GAP_MS - age_ms);
        return false;
    }
    return ask(console, query);
}

void query_ask_once(struct console *console, struct query *query, const char *line)
{
    if (query->arriving == NULL && text_replace(&query->line, line)) {
        ask(console, query);
    }
}

void query_follow_show(struct console *console, struct query *query, const char *line)
{
    const uint32_t edition = console->site->desk.show_edition;

    if (!text_equal(query->line, line)) {
        query_free(query);
        query->line = text_copy(line);
    } else if (query->arriving != NULL ||
               (query->news_count == edition && query->shape_version == console->shape_version)) {
        return;
    }

    if (ask(console, query)) {
        query->news_count = edition;
        query->shape_version = console->shape_version;
    }
}

static void take(struct query *query, const json_t *message)
{
    json_t *data = json_object_get(message, "data");

    if (protocol_is(message, "row") && data != NULL &&
        json_array_size(query->arriving) < MAX_ROWS) {
        json_array_append(query->arriving, data);
    } else if (protocol_is(message, "done")) {
        const struct verdict verdict = protocol_read_done(message);

        text_replace(&query->refusal, verdict.status != ERROR_NONE ? verdict.message : NULL);
        json_decref(query->rows);
        query->rows = stop_awaiting(query);
        if (query->on_answer != NULL) {
            query->on_answer(query);
        }
    }
}

bool queries_take(struct console *console, const json_t *message)
{
    struct query *query = LIST_FIRST(&console->awaited_queries);

    while (query != NULL && query->id != json_get_integer(message, "id")) {
        query = LIST_NEXT(query, link);
    }
    if (query == NULL) {
        return false;
    }

    take(query, message);
    return true;
}

void queries_free(struct console *console)
{
    while (!LIST_EMPTY(&console->awaited_queries)) {
        json_decref(stop_awaiting(LIST_FIRST(&console->awaited_queries)));
    }
    query_free(&console->rule_list);
    query_free(&console->agenda);
    query_free(&console->why);
    query_free(&console->day_history);
}
