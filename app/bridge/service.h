/* The running bridge: the gateway between the engine's socket and the broker, on one loop. */
#ifndef BRIDGE_SERVICE_H
#define BRIDGE_SERVICE_H

#include "api/client.h"
#include "control.h"

/* Runs until the engine has gone or has dismissed it, and then takes leave of the broker. */
void service_run(const json_t *settings, struct control *control, struct client *engine);

#endif
