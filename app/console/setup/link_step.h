/* The step that asks how a device is connected. */
#ifndef CONSOLE_SETUP_LINK_STEP_H
#define CONSOLE_SETUP_LINK_STEP_H

#include "console/setup/wizard_screen.h"
#include "model/catalog.h"

/* The menu, and for each item the start of its link, such as "tcp://". Zeroed, it is empty. */
struct link_step {
    struct menu menu;
    struct strings starts;
};

/* Offers each kind of link that the plugin has, and each serial port that is present. */
void link_step_fill(struct link_step *step, const struct plugin_info *plugin,
                    const char *system_root);
void link_step_free(struct link_step *step);

/* The start of the chosen link, or NULL to go back. */
const char *link_step_run(struct link_step *step, struct wizard_screen *screen);

#endif
