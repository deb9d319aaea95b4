#include "cli/report.h"

#include "base/text.h"
#include "cli/data_files.h"
#include "cli/locate.h"
#include "cli/rehearse/rehearsal.h"
#include "cli/socket_path.h"
#include "model/json.h"

#include <stdlib.h>
#include <unistd.h>

static void take_line(void *text, const json_t *message)
{
    buffer_print(text, "%s\n",
                 text_or_empty(json_get_text(json_object_get(message, "data"), "line")));
}

static bool print_report(struct session *session, const struct invocation *invocation,
                         struct error *error)
{
    struct buffer text = {0};
    const struct session_callbacks callbacks = {.row = take_line, .context = &text};

    *error = session_request(session, json_pack("{s:s}", "op", "report"), &callbacks).error;

    const bool printed =
        error->code == ERROR_NONE && data_files_write(invocation->flags[FLAG_OUTPUT], &text, error);

    buffer_free(&text);
    return printed;
}

static bool print_from_copy(const struct invocation *invocation, const struct site_place *place,
                            struct error *error)
{
    char *name = text_format("report-%d", (int)getpid());
    char *socket = locate_private(name, error);
    char *state = rehearsal_find_state(place);
    struct rehearsal rehearsal = {.socket = socket};
    struct session session;
    bool printed = socket != NULL && rehearsal_start(&rehearsal, place->file, state, error) &&
                   session_open(&session, socket_path_connect(socket, error), error);

    if (printed) {
        printed = print_report(&session, invocation, error);
        session_close(&session);
    }

    rehearsal_finish(&rehearsal);
    free(state);
    free(socket);
    free(name);
    return printed;
}

int report_command(const struct invocation *invocation)
{
    struct site_place place;
    struct error error = {0};
    int status = ERROR_NONE;

    if (!site_place_find(&place, invocation, &error)) {
        status = invocation_fail(&error);
    } else if (place.has_engine) {
        status = session_perform(invocation, print_report);
    } else {
        status = print_from_copy(invocation, &place, &error) ? ERROR_NONE : invocation_fail(&error);
    }

    site_place_free(&place);
    return status;
}
