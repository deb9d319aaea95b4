#include "cli/servers.h"

#include "cli/launch.h"
#include "cli/locate.h"
#include "cli/socket_path.h"
#include "driver/driver.h"
#include "engine/serve.h"
#include "sim/sim.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int servers_serve(const struct invocation *invocation)
{
    struct error error = {0};
    char *socket = locate_new_socket(invocation, NULL, &error);

    if (socket == NULL) {
        return invocation_fail(&error);
    }

    char *file = locate_site_file(invocation);
    struct socket_path usable = socket_path_open(socket);
    const int status = engine_serve(&(struct serve_options){
        .site_path = file,
        .socket_path = usable.text,
        .rehearsed = invocation->flags[FLAG_REHEARSED],
        .only_device = invocation->flags[FLAG_ONLY],
        .ready_descriptor = invocation_has(invocation, FLAG_READY) ? LAUNCH_READY : -1,
    });

    socket_path_close(&usable);
    free(file);
    free(socket);
    return status;
}

int servers_check(const struct invocation *invocation)
{
    char *file = locate_site_file(invocation);
    const int status = engine_serve(&(struct serve_options){.site_path = file, .check_only = true});

    if (access(file, F_OK) != 0 && !invocation_has(invocation, FLAG_CONFIG)) {
        fputs("`boardop add` starts a site file, and -c FILE names one elsewhere.\n", stderr);
    }

    free(file);
    return status;
}

int servers_simulate(const struct invocation *invocation)
{
    const struct strings *words = &invocation->words;

    return sim_main(words->items[0], words->items[1], words->items + 2, words->count - 2);
}

int servers_drive(const struct invocation *invocation)
{
    return driver_main(invocation_word(invocation, 0));
}
