/* Namespaces of a test's own, with no way out. The test is back in its first ones when it ends. */
#ifndef TESTS_FAULTS_NAMESPACES_H
#define TESTS_FAULTS_NAMESPACES_H

#include <stdbool.h>

#define NAMESPACES_MISSING "it needs ip, nsenter and the right to make namespaces"

/* Moves the test, and all that it then starts, to an empty network. False where it may not. */
bool namespaces_leave_network(void);

/* A path by which programs can enter the test's present network, even after it has left. */
const char *namespaces_keep_network(void);

#endif
