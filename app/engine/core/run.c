#include "engine/core/run.h"

#include "engine/clients/connection.h"
#include "engine/commands/actions.h"
#include "engine/commands/control.h"
#include "engine/commands/labels.h"
#include "engine/commands/queries.h"
#include "engine/commands/watch.h"
#include "engine/core/audit.h"
#include "engine/desk/desk.h"
#include "engine/output/undo.h"
#include "engine/output/write.h"

#include <stdio.h>

typedef void handler(struct request *request, const struct command *command);

static void run_write(struct request *request, const struct command *command)
{
    if (command->assignments.count > 0) {
        write_points(request, &command->assignments, command->seconds[OPTION_FADE]);
    }
}

static void run_keypad(struct request *request, const struct command *command)
{
    struct buffer address = {0};

    address_print(&address, &command->points);
    request->selected = buffer_release(&address);
    if (request->connection != NULL) {
        text_replace(&request->connection->selected, request->selected);
    }

    request->audited = command->assignments.count > 0;
    run_write(request, command);
}

/* The verbs that are not here are the desk's. */
static handler *const handlers[VERB_COUNT] = {
    [VERB_STATUS] = queries_status, [VERB_GET] = queries_get,
    [VERB_WATCH] = watch_run,       [VERB_SET] = run_write,
    [VERB_TOGGLE] = run_write,      [VERB_STEP] = run_write,
    [VERB_KEYPAD] = run_keypad,     [VERB_DO] = actions_run,
    [VERB_UNDO] = undo_run,         [VERB_REDO] = undo_run,
    [VERB_WAIT] = control_wait,     [VERB_LABEL] = labelling_run,
    [VERB_LOCK] = control_lock,     [VERB_UNLOCK] = control_unlock,
    [VERB_ALARMS] = queries_alarms, [VERB_ACKNOWLEDGE] = control_acknowledge,
    [VERB_RELOAD] = control_reload, [VERB_STOP] = control_stop,
    [VERB_HELP] = queries_help,
};

/* The verbs that change outputs in ways which `undo` cannot reverse. */
static const bool is_final[VERB_COUNT] = {
    [VERB_DO] = true,   [VERB_MASTER] = true, [VERB_BLACKOUT] = true,
    [VERB_PARK] = true, [VERB_UNPARK] = true,
};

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

static void start_command(struct request *request, const struct command *command)
{
    if (is_final[command->verb] && command_right(command) >= RIGHT_OPERATE) {
        request->undoable = false;
        undo_bar(request);
    }

    if (handlers[command->verb] != NULL) {
        handlers[command->verb](request, command);
    } else {
        desk_run(request->engine->desk, request, command);
    }
}

static void run_command(struct request *request, const struct command *command)
{
    request->yes = request->yes || command_has(command, OPTION_YES);
    request->audited = command_right(command) >= RIGHT_OPERATE;

    if (!has_right(request, command)) {
        request->audited = audit_admits_refusal(request->engine);
    } else {
        start_command(request, command);
    }

    if (request->audited && request->points == NULL) {
        request_name_points(request, &command->points);
    }
}

void run_request(struct request *request)
{
    const char *selected = request->connection != NULL ? request->connection->selected : NULL;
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
