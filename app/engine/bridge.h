/* The bridges, as the engine sees them: a child for [mqtt] and one for [osc], each of which runs
 * while the site file has its section. An engine that does not open them has neither. */
#ifndef ENGINE_BRIDGE_H
#define ENGINE_BRIDGE_H

#include "config/site_file.h"
#include "engine/core/engine.h"

/* Starts nothing yet. */
struct bridges *bridge_open(struct engine *engine, const char *socket_path);

/* Puts a checked file in force. A bridge whose settings are the same runs on. Does nothing for
 * NULL. */
void bridge_configure(struct bridges *bridges, const struct site_file *file);

/* Accepts NULL. */
void bridge_close(struct bridges *bridges);

#endif
