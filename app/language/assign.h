/* Works out each point's new value for `set`, `toggle` and `step`. Each fails with ERROR_WRONG when
 * a point cannot take the command, and with ERROR_FAILED when the command needs a present value
 * that is unknown. */
#ifndef LANGUAGE_ASSIGN_H
#define LANGUAGE_ASSIGN_H

#include "language/command.h"

/* Fails, in the words that every command uses, for a group that can only be read. */
bool assign_check_writable(const struct group *group, struct error *error);

bool assign_value(struct command *command, const char *text, struct error *error);
bool assign_toggle(struct command *command, struct error *error);

/* "+1" is in the point's own unit: a raw level, a degree or the next choice. "-5%" is a share of
 * its range. */
bool assign_step(struct command *command, const char *amount, struct error *error);

#endif
