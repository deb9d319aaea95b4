#include "engine/core/run.h"

#include "engine/core/audit.h"
#include "engine/core/notices.h"

#include <stdio.h>

static bool has_right(struct request *request, const struct command *command)
{
    const enum right right = command_right(command);
    char purpose[2 * TEXT_MAX_NAME];

    if (request->right >= right) {
        return true;
    }

    snprintf(purpose, sizeof purpose, "run \"%s\"",
             command->action != NULL ? command->action->name : verb_by_id(command->verb)->name);
    return request_require(request, right, purpose);
}

static void run_command(struct request *request, const struct command *command)
{
    request->yes = request->yes || command_has(command, OPTION_YES);
    request->audited = command_right(command) >= RIGHT_OPERATE;

    if (!has_right(request, command)) {
        request->audited = audit_admits_refusal(request->engine);
    } else {
        NOTIFY(command, request->engine, request, command);
        request->engine->handlers[command->verb](request, command);
    }

    if (request->audited && request->points == NULL) {
        request_name_points(request, &command->points);
    }
}

void run_request(struct request *request)
{
    const char *selected = request->session != NULL ? request->session->selected : NULL;
    struct command command;
    struct error error;

    if (request->engine->stopping) {
        request_refuse(request, ERROR_NO_ENGINE, "the engine is stopping");
        return;
    }
    /* Before parsing, since its messages tell what the site has. */
    if (!request_require(request, RIGHT_VIEW, "use this site")) {
        request->audited = audit_admits_refusal(request->engine);
        return;
    }

    if (command_parse(request->engine->site, request->line, selected, &command, &error)) {
        run_command(request, &command);
    } else {
        request->audited = request->right >= RIGHT_OPERATE && command.verb < VERB_COUNT &&
                           verb_by_id(command.verb)->right >= RIGHT_OPERATE;
        request_fail(request, &error);
    }
    command_free(&command);
}

void run_line(struct engine *engine, const struct origin *origin, const char *line,
              request_ended *ended, void *subject)
{
    struct request *request = request_new(engine, origin, line);

    request->ended = ended;
    request->ended_subject = subject;
    run_request(request);
    request_release(request);
}
