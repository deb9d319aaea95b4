/* The demo's own prompt commands, which press buttons and unplug cables on the simulators. */
#ifndef CLI_DEMO_PROMPT_H
#define CLI_DEMO_PROMPT_H

#include "cli/demo/simulators.h"
#include "console/console.h"

/* Options for a console that has them. It borrows the simulators. */
struct console_options demo_prompt_options(struct demo_simulators *simulators);

#endif
