#include "engine/clients/operations.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/clients/connection.h"
#include "engine/commands/bindings.h"
#include "engine/commands/captures.h"
#include "engine/commands/labels.h"
#include "engine/commands/log_query.h"
#include "engine/commands/report.h"
#include "engine/commands/show_text.h"
#include "engine/commands/try_output.h"
#include "engine/core/audit.h"
#include "engine/core/run.h"
#include "engine/devices/orders.h"
#include "language/complete.h"
#include "model/json.h"

#include <ctype.h>

enum {
    MAX_REQUESTS = 256 /* that one client has running */
};

static void take_hello(struct request *request, const json_t *message)
{
    struct connection *connection = connection_of(request);
    const char *source = json_get_text(message, "source");

    /* There is no way back, so that a read-only session can be handed to someone else. */
    connection->read_only = connection->read_only || json_get_boolean(message, "read_only");
    connection->operate_only =
        connection->operate_only || json_get_boolean(message, "operate_only");

    if (json_get_integer(message, "protocol") > PROTOCOL_VERSION) {
        request_refuse(request, ERROR_WRONG,
                       "this engine speaks protocol %d; restart it after an "
                       "upgrade",
                       PROTOCOL_VERSION);
    } else if (source != NULL && !text_is_name(source)) {
        request_refuse(request, ERROR_WRONG, "\"source\" must be one word, such as \"script\"");
    } else if (source != NULL) {
        const bool was_console = text_equal(connection->source, "console");

        text_replace(&connection->source, source);
        if (was_console || text_equal(source, "console")) {
            connection_list_operators(request->engine);
        }
    }
}

static void take_run(struct request *request, const json_t *message)
{
    if (json_get_text(message, "line") == NULL) {
        request_refuse(request, ERROR_WRONG, "\"run\" needs a \"line\", such as \"status\"");
        return;
    }

    /* Entries with a sender are folded, which must not let an operator hide commands. */
    if (request->session->granted == RIGHT_ADMINISTER) {
        request->sender = text_clean_copy(json_get_text(message, "sender"));
        request->fader = text_clean_copy(json_get_text(message, "fader"));
    }

    if (json_object_get(message, "until") != NULL &&
        json_get_integer(message, "until") < clock_wall_ms()) {
        request->audited = request->right >= RIGHT_OPERATE || audit_admits_refusal(request->engine);
        request_refuse(request, ERROR_FAILED, "it came too late, and was not carried out");
        return;
    }

    request->undoable = true;
    run_request(request);
}

static void take_cancel(struct request *request, const json_t *message)
{
    const int64_t id = json_get_integer(message, "request");
    struct request *other = list_first(&request->session->requests);

    while (other != NULL && (other == request || other->id != id)) {
        other = list_next(&other->in_session);
    }

    if (other == NULL) {
        request_remark(request, "it had already ended");
    } else if (other->task.cancel != NULL) {
        request_cancel_task(other);
    } else if (!orders_cancel(other)) {
        request_remark(request, "it is on its way, and can no longer be cancelled");
    }
}

static void take_complete(struct request *request, const json_t *message)
{
    struct completion completion = {0};

    complete_line(request->engine->site, text_or_empty(json_get_text(message, "line")),
                  &completion);
    for (size_t i = 0; i < completion.candidates.count; i++) {
        const char *candidate = completion.candidates.items[i];

        request_row(request, json_pack("{s:o}", "candidate", json_text(candidate)), &candidate, 1);
    }
    completion_free(&completion);
}

static const struct operation {
    const char *name;
    void (*take)(struct request *request, const json_t *message);
    enum right right;
} operations[] = {
    {"run", take_run, RIGHT_NONE}, /* each command has a right of its own */
    {"hello", take_hello, RIGHT_NONE},
    {"subscribe", topics_subscribe, RIGHT_VIEW},
    {"cancel", take_cancel, RIGHT_VIEW},
    {"log", log_query_start, RIGHT_VIEW},
    {"labels", labels_take_request, RIGHT_VIEW},
    {"bindings", bindings_take_request, RIGHT_VIEW},
    {"show", show_text_take_request, RIGHT_VIEW},
    {"complete", take_complete, RIGHT_VIEW},
    {"capture", captures_take_request, RIGHT_VIEW},
    {"report", report_take_request, RIGHT_VIEW},
    {"try", try_output_take_request, RIGHT_VIEW},
};

static void dispatch(struct request *request, const json_t *message)
{
    const char *name = json_get_text(message, "op");
    const json_t *id = json_object_get(message, "id");

    if (id != NULL && !json_is_integer(id)) {
        request_refuse(request, ERROR_WRONG, "\"id\" must be an integer");
        return;
    }
    if (request->session->requests.count > MAX_REQUESTS && !text_equal(name, "cancel")) {
        request_refuse(request, ERROR_FAILED,
                       "this connection has %d requests running; wait until some are done",
                       MAX_REQUESTS);
        return;
    }

    for (size_t i = 0; i < ARRAY_COUNT(operations); i++) {
        if (text_equal(name, operations[i].name)) {
            if (request_require(request, operations[i].right, "use this site")) {
                operations[i].take(request, message);
            }
            return;
        }
    }
    request_refuse(request, ERROR_WRONG,
                   "\"op\" must be hello, run, subscribe, cancel, log, labels, bindings, show, "
                   "complete, capture or try");
}

static bool is_blank(const char *line, size_t length)
{
    while (length > 0 && isspace((unsigned char)line[length - 1])) {
        length--;
    }
    return length == 0;
}

void operations_take(struct connection *connection, const char *line, size_t length)
{
    if (is_blank(line, length)) {
        return;
    }

    json_error_t fault;
    json_t *message = json_loadb(line, length, 0, &fault);
    const struct origin origin = {connection->user, connection->source,
                                  connection_right(connection), json_get_boolean(message, "yes")};
    struct request *request =
        request_new(connection->engine, &origin, text_or_empty(json_get_text(message, "line")));

    request->session = &connection->session;
    request->id = json_get_integer(message, "id");
    list_add(&connection->session.requests, &request->in_session, request);

    if (connection->engine->stopping) {
        request_refuse(request, ERROR_NO_ENGINE, "the engine is stopping");
    } else if (!json_is_object(message)) {
        request_refuse(request, ERROR_WRONG, "a request is one JSON object on a line: %s",
                       message == NULL ? fault.text : "this is an array");
    } else {
        dispatch(request, message);
    }

    request_release(request);
    json_decref(message);
}
