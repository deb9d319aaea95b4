/* Holds what boardop shows and does against each simulator's true state, by the rules in
 * docs/safety.md. A breach fails the specimen, and names the rule.
 *
 * A stage shows it the truth before any message that could follow from that truth. */
#ifndef TESTS_FAULTS_REFEREE_H
#define TESTS_FAULTS_REFEREE_H

#include "model/site.h"
#include "specimen.h"

/* The simulator has run. Any output that changed must have been asked to. */
void referee_see_truth(struct specimen *specimen);

/* The test itself has changed the device. */
void referee_accept_truth(struct specimen *specimen);

/* Its points or health may have changed. */
void referee_see_shown(struct specimen *specimen);

void referee_see_command(struct command *command);
void referee_see_end(struct stage *stage, int64_t number, enum outcome outcome, const char *text);

/* The engine was replaced, so its open commands may or may not have been carried out. */
void referee_see_restart(struct stage *stage);

/* Whether every load that only a pulse can have switched on is off, or named by one of the site's
 * alarms. With no site, alarms do not count. */
bool referee_finds_pulses_ended(const struct specimen *specimen, const struct site *site);

void referee_see_log(struct specimen *specimen, const char *line);

#endif
