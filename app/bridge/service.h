/* The running bridge: the gateway between the engine's socket and the broker, on one loop. */
#ifndef BRIDGE_SERVICE_H
#define BRIDGE_SERVICE_H

#include "api/client.h"
#include "control/control.h"

/* Runs until the engine has gone or has stopped the bridge. It then sends its last messages to the
 * broker, and closes the control socket and the loop. */
void service_run(uv_loop_t *loop, const json_t *settings, struct control *control,
                 struct client *engine);

#endif
