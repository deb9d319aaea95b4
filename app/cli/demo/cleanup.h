/* A temporary folder and a process group that are removed when this process ends, even by kill -9.
 * A small child process waits for that end, kills the group and deletes the folder. */
#ifndef CLI_DEMO_CLEANUP_H
#define CLI_DEMO_CLEANUP_H

#include "cli/launch.h"

struct cleanup {
    char *folder;
    struct launch launch; /* makes a child one of the group */
    int parent_pipe;      /* private */
};

bool cleanup_start(struct cleanup *cleanup, struct error *error);

/* Returns when the processes and the folder are gone. */
void cleanup_finish(struct cleanup *cleanup);

#endif
