/* Further sites on one broker, beside the harness's own. Reach one with boardop("-S NAME ..."). */
#ifndef TESTS_PEERS_CAMPUS_H
#define TESTS_PEERS_CAMPUS_H

#include "broker.h"

/* Sections for a site file. [mqtt] takes commands, and more keys may follow either. */
const char *campus_mqtt(const struct broker *broker, const char *site);
const char *campus_remote(const struct broker *broker, const char *name, const char *site,
                          const char *device);
const char *campus_rack(const struct simulator *rack, unsigned relays);

/* Writes NAME.ini, and serves it. */
HARNESS_FORMAT(2) void campus_write(const char *name, const char *format, ...);
struct process *campus_serve(const char *name);

/* Starts site1 to siteN, each with a simulated rack of relays, and the harness's site following
 * them all as rack1 to rackN. Returns once every one is online there. */
void campus_start(const struct broker *broker, unsigned sites, unsigned relays);

/* Sends the harness's site a line, and later waits for its outcome, such as "timed-out". */
struct peer *campus_begin(const char *line);
const char *campus_outcome(struct peer *client);

/* Lets the time pass for which a command may be on its way. */
void campus_outwait_commands(void);

#endif
