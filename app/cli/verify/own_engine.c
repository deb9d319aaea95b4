#include "cli/verify/own_engine.h"

#include "base/suggest.h"
#include "base/text.h"
#include "cli/describe.h"
#include "cli/launch.h"
#include "cli/locate.h"
#include "cli/socket_path.h"
#include "config/site_file.h"

#include <stdlib.h>
#include <unistd.h>

static const struct site_device *find_device(const struct site_file *file, const char *name,
                                             struct error *error)
{
    struct suggestion suggestion = {.typed = name};

    for (size_t i = 0; i < file->device_count; i++) {
        if (text_equal_ignoring_case(file->devices[i].heading.name, name)) {
            return &file->devices[i];
        }
        suggest_consider(&suggestion, file->devices[i].heading.name);
    }

    error_write(error, ERROR_WRONG, "%s has no device \"%s\"", file->path, name);
    suggest_tell(&suggestion, error);
    return NULL;
}

static bool may_close_link(const struct site_device *device, const struct invocation *invocation,
                           struct error *error)
{
    struct plugin_info *plugin = describe_plugin(device->plugin.text, error);

    if (plugin == NULL) {
        return false;
    }

    const bool drops_loads = (plugin->declared.flags & BOP_PLUGIN_DROPS_LOADS) != 0;

    catalog_free(plugin);
    if (!drops_loads || invocation_has(invocation, FLAG_YES)) {
        return true;
    }

    error_write(
        error, ERROR_FAILED,
        "No engine is running, so the link is closed afterwards, and %s may then switch its "
        "outputs off. Go ahead?",
        device->heading.name);
    return session_ask(error);
}

static struct client *start_engine(const char *site_path, const char *device, struct error *error)
{
    char *name = text_format("verify-%d", (int)getpid());
    char *socket = locate_private(name, error);
    const bool is_ready = socket != NULL && launch_engine((struct launch){.only_device = device},
                                                          site_path, socket, error);
    struct client *client = is_ready ? socket_path_connect(socket, error) : NULL;

    free(socket);
    free(name);
    return client;
}

static struct client *start_for_device(const struct invocation *invocation, struct error *error)
{
    char *site_path = locate_site_file(invocation);
    struct site_file *file = site_file_read(site_path, error);
    const struct site_device *device =
        file != NULL ? find_device(file, invocation_word(invocation, 0), error) : NULL;
    struct client *client = device != NULL && may_close_link(device, invocation, error)
                                ? start_engine(site_path, device->heading.name, error)
                                : NULL;

    site_file_free(file);
    free(site_path);
    return client;
}

bool own_engine_connect(struct session *session, const struct invocation *invocation, bool *is_own,
                        struct error *error)
{
    struct client *client = locate_engine(invocation, NULL, error);

    /* A socket could belong to any site, so -S alone names no file to start from. */
    *is_own =
        client == NULL && error->code == ERROR_NO_ENGINE && !invocation_has_only_socket(invocation);
    if (*is_own) {
        client = start_for_device(invocation, error);
    }
    return session_open(session, client, error);
}

void own_engine_disconnect(struct session *session, bool is_own)
{
    if (is_own) {
        session_stop(session, "stop", true);
    }
    session_close(session);
}
