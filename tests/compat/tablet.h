/* An OSC client on loopback. Its messages are laid out as in OSC 1.0, with at most one argument. */
#ifndef TESTS_COMPAT_TABLET_H
#define TESTS_COMPAT_TABLET_H

#include <stdbool.h>

/* Talks to the port in the variable OSC_PORT, until the test ends. */
struct tablet *tablet_open(void);

/* The argument is sent as a float if it is a number, and otherwise as text. NULL is none. */
void tablet_send(const struct tablet *tablet, const char *address, const char *argument);

/* Waits for this message, and passes over all others. */
bool tablet_hears(const struct tablet *tablet, const char *address, const char *argument);

#endif
