/* The devices of the engine's fuzz targets. Whatever its plugin, each has relay.1-16, input.1-8,
 * dmx.1/1-2/32, button.1/1-2/32, led.1/1-2/32 and temp.1-2. */
#ifndef TESTS_FUZZ_SUPPORT_BOX_H
#define TESTS_FUZZ_SUPPORT_BOX_H

#include "fixture/fixture.h"

/* A fixture with such devices, and no engine yet. */
struct fixture *box_new(void);

/* One that runs a site of the devices "rack" and "net", a rule, a follow and some guards. */
struct fixture *box_start(void);

extern const bop_plugin box_plugin;

#endif
