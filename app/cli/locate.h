/* Finding the site file and the engine's socket. docs/commands.md states the rules. */
#ifndef CLI_LOCATE_H
#define CLI_LOCATE_H

#include "api/client.h"
#include "cli/invocation.h"

/* The caller frees each text that these return. */

/* -c FILE, else the user's file, else the system's. When neither exists it is the user's. */
char *locate_site_file(const struct invocation *invocation);

/* Where an engine for this command line listens: at -S SOCKET, or else under `name` in the user's
 * private folder, or for NULL where the site file's engine belongs. It makes the folder. */
char *locate_new_socket(const struct invocation *invocation, const char *name, struct error *error);

/* The state folder of a site file that names none, and need not exist yet. For the system's site
 * file that is the service's, unless this user has run it and the service has not. */
char *locate_usual_state(const char *site_file);

/* A file in the user's private folder, which it makes. */
char *locate_private(const char *name, struct error *error);

/* "STEM-1a2b3c4d", which is the same whenever `identity` is. */
char *locate_name(const char *stem, const char *identity);

/* Connects to the running engine that the command line means, and gives its socket in `*socket`
 * if that is not NULL. */
struct client *locate_engine(const struct invocation *invocation, char **socket,
                             struct error *error);

/* Adds the name of each socket in the two socket folders at which an engine listens. */
void locate_running(struct strings *names);

#endif
