#include "cli/log.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/time_zone.h"
#include "cli/rows.h"
#include "cli/session.h"
#include "language/moment.h"
#include "model/json.h"

enum {
    LAST_WHEN_FOLLOWING = 10
};

/* The request's members are named like the flags. */
static void put(json_t *request, enum flag_id flag, json_t *value)
{
    json_object_set_new(request, flag_by_id(flag)->name + sizeof "--" - 1, value);
}

static bool put_time(json_t *request, const struct invocation *invocation, enum flag_id flag,
                     struct error *error)
{
    int64_t wall_ms;

    if (!invocation_has(invocation, flag)) {
        return true;
    }
    if (!moment_parse_option(flag_by_id(flag)->name, invocation->flags[flag], &wall_ms, error)) {
        return false;
    }

    put(request, flag, json_integer(wall_ms));
    return true;
}

static bool put_last(json_t *request, const struct invocation *invocation, struct error *error)
{
    int64_t count = LAST_WHEN_FOLLOWING;

    if (invocation_has(invocation, FLAG_LAST)) {
        if (!number_parse_integer(invocation->flags[FLAG_LAST], &count) || count < 1) {
            return error_set(error, ERROR_WRONG, "--last takes a whole number from 1");
        }
    } else if (!invocation_has(invocation, FLAG_FOLLOW) || invocation_has(invocation, FLAG_SINCE)) {
        return true;
    }

    put(request, FLAG_LAST, json_integer(count));
    return true;
}

static bool put_filters(json_t *request, const struct invocation *invocation, struct error *error)
{
    static const enum flag_id texts[] = {FLAG_USER, FLAG_SOURCE, FLAG_POINT, FLAG_KIND, FLAG_TEXT};
    const char *kind = invocation->flags[FLAG_KIND];

    if (kind != NULL && choices_find(FLAG_LOG_KINDS, kind) < 0) {
        struct buffer kinds = {0};

        choices_print(&kinds, FLAG_LOG_KINDS);
        error_write(error, ERROR_WRONG, "--kind takes %s", buffer_text(&kinds));
        buffer_free(&kinds);
        return false;
    }

    for (size_t i = 0; i < ARRAY_COUNT(texts); i++) {
        if (invocation_has(invocation, texts[i])) {
            put(request, texts[i], json_text(invocation->flags[texts[i]]));
        }
    }
    return put_time(request, invocation, FLAG_SINCE, error) &&
           put_time(request, invocation, FLAG_UNTIL, error) && put_last(request, invocation, error);
}

static bool print_log(struct session *session, const struct invocation *invocation,
                      struct error *error)
{
    const bool follows = invocation_has(invocation, FLAG_FOLLOW);
    struct rows rows = {.as_json = invocation_has(invocation, FLAG_JSON)};
    const struct session_callbacks callbacks = {
        .row = rows_add_message,
        .idle = follows ? rows_flush : NULL,
        .context = &rows,
        .endless = follows,
    };
    json_t *request = json_pack("{s:s, s:b}", "op", "log", "follow", follows);

    time_zone_try(json_get_text(session->greeting, "timezone"));
    if (!put_filters(request, invocation, error)) {
        json_decref(request);
        return false;
    }

    *error = session_request(session, request, &callbacks).error;
    rows_flush(&rows);
    return error->code == ERROR_NONE;
}

int log_run(const struct invocation *invocation)
{
    return session_perform(invocation, print_log);
}
