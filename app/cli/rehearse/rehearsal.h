/* An engine on a copy of a site file and of its state, in a folder that goes when this process
 * does. It connects only the devices that have been given simulators, and has no bridge or
 * notifier. */
#ifndef CLI_REHEARSE_REHEARSAL_H
#define CLI_REHEARSE_REHEARSAL_H

#include "cli/demo/simulators.h"
#include "cli/site_place.h"
#include "model/setup.h"

/* Start it zeroed, but for the first three members. */
struct rehearsal {
    const char *socket;
    bool has_simulators;    /* otherwise no device is connected at all */
    struct settings models; /* what real devices have said they are, by name; it is taken over */

    struct demo_simulators simulators;
    struct strings unsimulated; /* the devices whose plugins have no simulator */

    /* Private. */
    struct cleanup cleanup;
    bool has_cleanup;
};

/* Returns when the engine answers. Whether it succeeds or not, end it with rehearsal_finish. */
bool rehearsal_start(struct rehearsal *rehearsal, const char *site_path, const char *state,
                     struct error *error);
void rehearsal_finish(struct rehearsal *rehearsal);

/* The state folder of the site, whose file is read for that. The caller frees it. */
char *rehearsal_find_state(const struct site_place *place);

#endif
