/* The MQTT bridge, as the engine sees it: a child that runs while the site file has [mqtt].
 *
 * The bridge is an ordinary client on the engine's socket. On its descriptor 3 it only gets
 * `settings`, `ping` and `withdraw`, and says `pong`, `connected`, `trouble`, `filter` and
 * `warning`: each the type of a JSON object on a line. Its trouble is the alarm "mqtt". The text of
 * `filter` is the alarm "mqtt:filter", which one without text clears. */
#ifndef ENGINE_BRIDGE_H
#define ENGINE_BRIDGE_H

#include "config/site_file.h"
#include "engine/core/engine.h"

/* Starts nothing yet. */
struct bridge *bridge_open(struct engine *engine, const char *socket_path);

/* Puts a checked section in force. A bridge whose settings are the same runs on. Does nothing
 * for NULL. */
void bridge_configure(struct bridge *bridge, const struct site_mqtt *mqtt);

/* Accepts NULL. */
void bridge_close(struct bridge *bridge);

#endif
