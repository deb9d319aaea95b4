/* Joins the parts of the engine: opens them, lists who listens to notices, and stops them. */
#ifndef ENGINE_PARTS_H
#define ENGINE_PARTS_H

#include "engine/core/engine.h"

/* Makes the parts that need no files. It takes the path over. */
void engine_open(struct engine *engine, uv_loop_t *loop, char *site_path);

/* Opens the parts that use the state folder, once `state_path` is set. To check a site file,
 * show_store_open is enough. */
bool engine_open_state(struct engine *engine, struct error *error);

/* Switches off what the engine is pulsing, and then stops the loop. */
void engine_stop(struct engine *engine);

/* Ends every request and driver, saves what is left, and runs the loop until it is empty. */
void engine_close(struct engine *engine);

#endif
