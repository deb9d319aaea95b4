/* What every bridge does first: wait for its settings, and connect to the engine. */
#ifndef BRIDGE_CONTROL_STARTUP_H
#define BRIDGE_CONTROL_STARTUP_H

#include "api/client.h"
#include "control/control.h"

/* Runs until the bridge is stopped, and then closes the control socket and the loop. */
typedef void startup_service(uv_loop_t *loop, const json_t *settings, struct control *control,
                             struct client *engine);

/* Returns the exit status. `section` is the bridge's in the site file. */
int startup_run(const char *section, startup_service *run);

#endif
