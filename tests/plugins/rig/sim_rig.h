/* A simulator by itself, with the test as its controller. Bytes are written as on the fake host:
 * as they are for a text protocol, and otherwise as hex pairs. */
#ifndef TESTS_PLUGINS_RIG_SIM_RIG_H
#define TESTS_PLUGINS_RIG_SIM_RIG_H

#include <boardop/plugin.h>

struct sim_rig;

/* Powers it on, on a stream, until the test ends. `settings` is "key=value" with ';' between. */
struct sim_rig *sim_rig_new(const bop_plugin *plugin, const char *settings);

/* Each of these returns all that the device sent meanwhile, valid until the next call. */
const char *sim_rig_connect(struct sim_rig *rig);
const char *sim_rig_ask(struct sim_rig *rig, const char *wire);
const char *sim_rig_advance(struct sim_rig *rig, uint32_t milliseconds);
const char *sim_rig_disturb(struct sim_rig *rig, const char *point, double value);
const char *sim_rig_stir(struct sim_rig *rig, uint32_t seconds);

void sim_rig_disconnect(struct sim_rig *rig);
double sim_rig_inspect(struct sim_rig *rig, const char *point);

#endif
