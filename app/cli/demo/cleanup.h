/* A temporary folder and a group of processes that end with this process, even after kill -9.
 *
 * A small process of its own waits for that, ends the group, and removes the folder. */
#ifndef CLI_DEMO_CLEANUP_H
#define CLI_DEMO_CLEANUP_H

#include "cli/launch.h"

struct keeper {
    char *folder;
    struct launch launch; /* makes a child one of the group */
    int leash;            /* private */
};

bool keeper_start(struct keeper *keeper, struct error *error);

/* Returns when the processes and the folder are gone. */
void keeper_finish(struct keeper *keeper);

#endif
