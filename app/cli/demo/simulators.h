/* The demo's simulators: one `boardop sim` for each [simulator DEVICE] section of a file. */
#ifndef CLI_DEMO_SIMULATORS_H
#define CLI_DEMO_SIMULATORS_H

#include "cli/demo/cleanup.h"

struct demo_simulator {
    char *device;
    char *link;  /* for the site file */
    int control; /* a socket to its standard input and output */
};

/* A zeroed list is empty. */
struct demo_simulators {
    struct demo_simulator *items;
    size_t count;
};

/* Returns when all are ready. Whether it succeeds or not, release them with demo_simulators_free;
 * cleanup_finish ends their processes. */
bool demo_simulators_start(struct demo_simulators *simulators, const char *path,
                           const struct cleanup *cleanup, struct error *error);
void demo_simulators_free(struct demo_simulators *simulators);

/* Sends a control line, such as "unplug", to the simulator of a device. */
bool demo_simulators_tell(const struct demo_simulators *simulators, const char *device,
                          const char *line, struct error *error);

#endif
