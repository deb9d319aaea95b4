/* The console: live grids of a site's points, under keyboard control. */
#ifndef CONSOLE_CONSOLE_H
#define CONSOLE_CONSOLE_H

#include "base/buffer.h"
#include "base/error.h"
#include "base/strings.h"
#include "model/site.h"

#include <stdbool.h>
#include <stddef.h>

/* A prompt command that the caller adds to the grammar's, such as the demo's `unplug`. */
struct console_command {
    const char *name;
    const char *usage; /* what follows the name: "BUTTON [SECONDS]" */
    const char *help;  /* one short sentence */

    /* `words` starts with the name. What it appends to `reply` is shown to the operator. */
    bool (*run)(void *context, const struct site *site, const struct strings *words,
                struct buffer *reply, struct error *error);

    /* Adds what the last of `words`, which may be "", could become. The console drops the
     * candidates that do not start with it. May be NULL. */
    void (*complete)(void *context, const struct site *site, const struct strings *words,
                     struct strings *candidates);
};

struct console_options {
    const char *socket_path;
    const char *socket_name; /* the same, as another program is to be given it */
    const char *start_point; /* an address to put the cursor on, or NULL */
    const char *theme;       /* a name or a file; NULL for the user's choice */
    const char *greeting;    /* shown until the first key; may be NULL */
    bool read_only;

    const struct console_command *commands;
    size_t command_count;
    void *context; /* handed to the commands */
};

/* Runs on the terminal of standard input and output until the operator leaves, the terminal goes
 * or a signal ends it, and then always returns. The result is an exit status; the reason for any
 * but 0 has been printed on standard error. The engine must be listening already. */
int console_run(const struct console_options *options);

#endif
