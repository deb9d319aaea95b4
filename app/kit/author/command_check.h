/* The checks that run a plugin: every write and action, on one quality of line. */
#ifndef AUTHOR_COMMAND_CHECK_H
#define AUTHOR_COMMAND_CHECK_H

#include "author/simulation.h"

/* Runs a simulation that has only its `line` and `last_call` set, and closes it. What was found is
 * then in its `fault`, `warning` and counts. */
void command_check_run(struct simulation *simulation, const struct plugin *plugin,
                       const struct settings *given);

#endif
