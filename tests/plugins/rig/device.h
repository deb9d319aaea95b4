/* A device on the fake host, for the tests of plugins and of the driver alike. */
#ifndef TESTS_PLUGINS_RIG_DEVICE_H
#define TESTS_PLUGINS_RIG_DEVICE_H

#include "support/check.h"

#include <boardop/testing.h>

/* Not yet connected. It is freed when the test ends. */
bop_fake *rig_new(const bop_plugin *plugin, const char *settings);

#endif
