/* An engine inside the fuzz target, with one client. It starts no process and syncs no file.
 *
 * Whatever its plugin, each device is online with relay.1-16, input.1-8, dmx.1/1-2/32,
 * button.1/1-2/32, led.1/1-2/32 and temp.1-2. Each line that the client is sent must be JSON. */
#ifndef TESTS_FUZZ_SUPPORT_STAGE_H
#define TESTS_FUZZ_SUPPORT_STAGE_H

#include "config/site_file.h"
#include "engine/devices/records.h"

/* Takes the file over. NULL when the engine refuses it. It lasts until the end of the input. */
struct engine *stage_open(struct site_file *file);

/* The same with a site of the devices "rack" and "net", a rule, a follow and some guards. */
struct engine *stage_open_sample(void);

/* Sends the engine a line from the client. */
void stage_say(struct engine *engine, const void *line, size_t length);

/* Runs a few turns of the loop, and reads what the client was sent. */
void stage_turn(struct engine *engine);

/* Has each device confirm the commands that it was given. */
void stage_confirm(struct engine *engine);

/* The plugin that the sample's devices name. */
extern const bop_plugin stage_plugin;

#endif
