#include "cli/describe.h"

#include "base/text.h"
#include "driver/loader.h"
#include "model/json.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    LOAD_LIMIT_SECONDS = 10
};

/* In the child: writes the catalog, or else the reason as a string. */
__attribute__((noreturn)) static void report(const char *name, int descriptor)
{
    struct error error = {0};

    signal(SIGALRM, SIG_DFL);
    alarm(LOAD_LIMIT_SECONDS);

    const struct plugin *plugin = loader_open(name, &error);

    json_dumpfd(plugin != NULL ? catalog_to_json(plugin->info) : json_text(error.message),
                descriptor, JSON_COMPACT | JSON_ENCODE_ANY);
    _exit(EXIT_SUCCESS);
}

static struct plugin_info *read_child_report(const char *name, pid_t child, int descriptor,
                                             struct error *error)
{
    FILE *stream = fdopen(descriptor, "r");
    json_t *answer = json_loadf(stream, JSON_DECODE_ANY, NULL);
    struct plugin_info *info = json_is_object(answer) ? catalog_from_json(answer) : NULL;
    int status = 0;

    fclose(stream);
    waitpid(child, &status, 0);

    if (json_is_string(answer)) {
        error_write(error, ERROR_WRONG, "%s", json_string_value(answer));
    } else if (info == NULL) {
        error_write(error, ERROR_WRONG, "the plugin %s %s while it was being loaded", name,
                    WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM ? "hung" : "crashed");
    }

    json_decref(answer);
    return info;
}

struct plugin_info *describe_plugin(const char *name, struct error *error)
{
    int ends[2] = {-1, -1};
    const pid_t child = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;

    if (child == 0) {
        report(name, ends[1]);
    }
    if (child < 0) {
        error_write(error, ERROR_FAILED, "cannot start a process: %s", strerror(errno));
        close(ends[0]);
    }

    close(ends[1]);
    return child < 0 ? NULL : read_child_report(name, child, ends[0], error);
}
