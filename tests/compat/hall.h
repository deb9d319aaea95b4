/* The simulated site on which a release's transcripts and stored state are tried. */
#ifndef TESTS_COMPAT_HALL_H
#define TESTS_COMPAT_HALL_H

#include "config/site_file.h"
#include "harness/harness.h"

#define HALL_STATE "kept"

struct hall {
    struct simulator *rack;
    struct simulator *walls;
    struct simulator *net; /* since 1.1 */
    struct process *engine;
};

/* Copies the folder of a release, such as "1.0", into the sandbox under that name. */
void hall_copy_release(const char *release);

/* Reads a site file in the sandbox, which must be sound. It lasts until the test ends. */
const struct site_file *hall_read_site(const char *name);

/* Starts the simulators and an engine for release 1.0, on whatever is in HALL_STATE. */
struct hall hall_start(void);

/* The same for a later release, whose copied folder has the site as hall.ini. */
struct hall hall_start_release(const char *release);

#endif
