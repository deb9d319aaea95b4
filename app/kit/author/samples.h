/* Settings and arguments made up from a plugin's own declarations. */
#ifndef AUTHOR_SAMPLES_H
#define AUTHOR_SAMPLES_H

#include "base/strings.h"
#include "driver/plugin.h"
#include "model/setup.h"

/* Settings under which the plugin and its simulator agree: those given, then the simulator's
 * presets, then the plugin's. A given key is the simulator's alone when only it has that key, or
 * when it is written as sim.KEY. */
void samples_settings(const struct plugin *plugin, const struct settings *given,
                      struct settings *device, struct settings *simulator);

/* A valid word for each argument that is required. */
void samples_arguments(const bop_action *action, struct strings *words);

/* One of two valid values for a point. */
double samples_value(const bop_group *shape, bool is_high);

#endif
