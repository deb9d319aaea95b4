/* Runs the engine of one site until it is stopped. */
#ifndef ENGINE_SERVE_H
#define ENGINE_SERVE_H

#include <stdbool.h>

#define SERVE_READY "ready"
#define SERVE_REHEARSAL_STATE "state"

struct serve_options {
    const char *site_path;
    const char *socket_path;

    /* When above 2, it is sent one line and closed: SERVE_READY once the socket answers, or else
     * the error, which is then not printed. */
    int ready_descriptor;

    /* Loads the plugins and has them create their devices, but connects and stores nothing. Prints
     * a summary when all is well. */
    bool check_only;

    /* With `check_only`, unless NULL: the file to check in place of the one at `site_path`, and the
     * state folder if it names none. */
    const char *draft_path;
    const char *state_path;

    /* As in struct engine. The state folder is then SERVE_REHEARSAL_STATE beside the site file,
     * whatever that says. */
    const char *rehearsed;

    /* For `boardop verify`, unless NULL: connects this device alone, changes no output by itself,
     * and stops when it has had no client for a few seconds. */
    const char *only_device;
};

/* Returns the exit status: ERROR_WRONG for a wrong file, and ERROR_FAILED when the site or the
 * socket already has an engine. Errors and warnings go to standard error. */
int engine_serve(const struct serve_options *options);

#endif
