#include "cli/demo/demo.h"

#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "cli/demo/past.h"
#include "cli/demo/prompt.h"
#include "cli/locate.h"
#include "cli/open_console.h"
#include "cli/socket_path.h"

#include <stdlib.h>
#include <string.h>

#define DATA_FOLDER "demo/"
#define SIMULATORS_FILE "simulators.ini"
#define SITE_FILE "site.ini"
#define SHOW_FILE "show.ini"
#define PAST_FILE "history.ini"

enum {
    MAX_DATA_FILE = 1024 * 1024,
    FILE_MODE = 0600,
};

/* The simulator whose "{DEVICE}" starts the text, or NULL. */
static const struct demo_simulator *named_at(const struct demo_simulators *simulators,
                                             const char *text)
{
    for (size_t i = 0; i < simulators->count && text[0] == '{'; i++) {
        const char *device = simulators->items[i].device;

        if (text_starts(text + 1, device) && text[1 + strlen(device)] == '}') {
            return &simulators->items[i];
        }
    }
    return NULL;
}

static void fill_in_links(struct buffer *out, const char *text,
                          const struct demo_simulators *simulators)
{
    while (*text != '\0') {
        const struct demo_simulator *simulator = named_at(simulators, text);

        if (simulator != NULL) {
            buffer_append_text(out, simulator->link);
            text += strlen(simulator->device) + strlen("{}");
        } else {
            buffer_append_byte(out, *text++);
        }
    }
}

/* Copies a data file into the demo's folder, which is also its engine's state folder. */
static bool copy_data(const char *data_name, const char *folder,
                      const struct demo_simulators *simulators, struct error *error)
{
    char *source = paths_data(data_name);
    char *target = text_format("%s/%s", folder, basename(data_name));
    struct buffer original = {0};
    struct buffer copy = {0};
    bool copied = file_read(source, MAX_DATA_FILE, &original, error);

    if (copied) {
        fill_in_links(&copy, buffer_text(&original), simulators);
        copied = file_replace(target, &copy, FILE_MODE, FILE_FORGET_PREVIOUS, error);
    }

    buffer_free(&original);
    buffer_free(&copy);
    free(source);
    free(target);
    return copied;
}

static bool write_site_files(const struct cleanup *cleanup, struct demo_simulators *simulators,
                             const char *socket, struct error *error)
{
    char *simulators_file = paths_data(DATA_FOLDER SIMULATORS_FILE);
    char *past_file = paths_data(DATA_FOLDER PAST_FILE);
    char *site_file = text_format("%s/" SITE_FILE, cleanup->folder);
    const bool built = demo_simulators_start(simulators, simulators_file, cleanup, error) &&
                       copy_data(DATA_FOLDER SITE_FILE, cleanup->folder, simulators, error) &&
                       copy_data(DATA_FOLDER SHOW_FILE, cleanup->folder, simulators, error) &&
                       demo_past_write(past_file, cleanup->folder, error) &&
                       launch_engine(cleanup->launch, site_file, socket, error);

    free(simulators_file);
    free(past_file);
    free(site_file);
    return built;
}

static int run_demo(const struct invocation *invocation, const char *socket)
{
    struct demo_simulators simulators = {0};
    struct error error = {0};
    struct cleanup cleanup;

    if (!cleanup_start(&cleanup, &error)) {
        return invocation_fail(&error);
    }

    const int status = write_site_files(&cleanup, &simulators, socket, &error)
                           ? open_console_at(invocation, socket, demo_prompt_options(&simulators))
                           : invocation_fail(&error);

    cleanup_finish(&cleanup);
    demo_simulators_free(&simulators);
    return status;
}

int demo_run(const struct invocation *invocation)
{
    struct error error = {0};
    char *socket = open_console_check_terminal(&error)
                       ? locate_new_socket(invocation, DEMO_SOCKET, &error)
                       : NULL;

    if (socket != NULL && socket_path_is_live(socket)) {
        const char *given = invocation->flags[FLAG_SOCKET];

        error_write(&error, ERROR_FAILED,
                    "an engine is already running there: join it with `boardop -S %s`, or start "
                    "another demo with `boardop -S NAME demo`",
                    given != NULL ? given : DEMO_SOCKET);
    }

    const int status =
        error.code == ERROR_NONE ? run_demo(invocation, socket) : invocation_fail(&error);

    free(socket);
    return status;
}
