#include "cli/rehearse/rehearse.h"

#include "base/text.h"
#include "cli/demo/prompt.h"
#include "cli/locate.h"
#include "cli/open_console.h"
#include "cli/rehearse/rehearsal.h"
#include "cli/session.h"
#include "cli/socket_path.h"
#include "model/json.h"

#include <stdlib.h>

static int open_console(const struct invocation *invocation, struct rehearsal *rehearsal)
{
    struct console_options options = demo_prompt_options(&rehearsal->simulators);
    const struct strings *unsimulated = &rehearsal->unsimulated;
    struct buffer greeting = {0};

    for (size_t i = 0; i < unsimulated->count; i++) {
        buffer_print(&greeting, "%s%s", i == 0 ? "With no simulator, so never connected: " : ", ",
                     unsimulated->items[i]);
    }
    options.greeting = unsimulated->count > 0
                           ? buffer_text(&greeting)
                           : "All simulated, on a copy. Try :press, :simulate, :unplug and :replug";

    const int status = open_console_at(invocation, rehearsal->socket, options);

    buffer_free(&greeting);
    return status;
}

static void take_model(void *models, const json_t *message)
{
    const json_t *device = json_object_get(message, "data");
    const char *name = json_get_text(device, "device");
    const char *model = json_get_text(device, "model");

    if (name != NULL && model != NULL) {
        settings_add(models, name, model, 0);
    }
}

/* With no engine running there are none. */
static void ask_for_models(const struct invocation *of_site, struct settings *models)
{
    const struct session_callbacks callbacks = {.row = take_model, .context = models};
    struct session session;
    struct error absence = {0};

    if (session_open(&session, locate_engine(of_site, NULL, &absence), &absence)) {
        session_run(&session, "status", false, &callbacks);
        session_close(&session);
    }
}

/* -S names the rehearsal's own socket, so it plays no part in finding the site. */
static int rehearse(const struct invocation *invocation, const char *socket)
{
    struct invocation of_site = *invocation;
    struct rehearsal rehearsal = {.socket = socket, .has_simulators = true};
    struct site_place place;
    struct error error = {0};

    of_site.flags[FLAG_SOCKET] = NULL;
    site_place_find(&place, &of_site, &error);
    ask_for_models(&of_site, &rehearsal.models);

    const char *draft = invocation_word(invocation, 0);
    char *state = rehearsal_find_state(&place);
    const int status =
        rehearsal_start(&rehearsal, draft != NULL ? draft : place.file, state, &error)
            ? open_console(invocation, &rehearsal)
            : invocation_fail(&error);

    rehearsal_finish(&rehearsal);
    free(state);
    site_place_free(&place);
    return status;
}

/* Commands for the real site must never arrive at a rehearsal, and be told that all went well. */
static bool check_socket(const struct invocation *invocation, const char *socket,
                         struct error *error)
{
    struct invocation of_site = *invocation;

    of_site.flags[FLAG_SOCKET] = NULL;

    char *real = locate_new_socket(&of_site, NULL, NULL);
    const bool is_taken = text_equal(real, socket) || socket_path_is_live(socket);

    free(real);
    return !is_taken || error_set(error, ERROR_FAILED,
                                  "the socket %s is taken; choose another with `boardop -S NAME "
                                  "rehearse`",
                                  socket);
}

int rehearse_command(const struct invocation *invocation)
{
    struct error error = {0};
    char *socket = open_console_check_terminal(&error)
                       ? locate_new_socket(invocation, REHEARSE_SOCKET, &error)
                       : NULL;
    const int status = socket != NULL && check_socket(invocation, socket, &error)
                           ? rehearse(invocation, socket)
                           : invocation_fail(&error);

    free(socket);
    return status;
}
