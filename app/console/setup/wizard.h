/* The first run, and `boardop add`: choosing a device, testing its link, and adding it to the site
 * file. It needs no engine. */
#ifndef CONSOLE_SETUP_WIZARD_H
#define CONSOLE_SETUP_WIZARD_H

#include "base/strings.h"
#include "model/device.h"
#include "model/setup.h"

/* Callbacks that test a device's link. The caller supplies them, since the console cannot load
 * plugins. */
struct wizard_tester {
    /* Has the plugin check the settings, and connects nothing. On failure it returns NULL, and
     * gives in `*key` the name of the setting at fault, to be freed, or NULL. */
    void *(*open)(const char *name, const struct settings *settings, char **key,
                  struct error *error);

    void (*connect)(void *test);

    /* The device as it is known by now. It does not block. */
    const struct device *(*poll)(void *test);

    /* What else the test has found by now, in sentences. */
    const struct strings *(*findings)(void *test);

    void (*close)(void *test);
};

struct wizard_options {
    const char *site_path;   /* it need not exist */
    const char *theme;       /* may be NULL */
    const char *system_root; /* put in front of /dev and /sys; "" outside tests */
    bool offers_demo;        /* it starts by offering the demo too */

    struct plugin_info *const *plugins;
    size_t plugin_count;
    const struct wizard_tester *tester;
};

enum wizard_choice {
    WIZARD_LEAVE,
    WIZARD_DEMO,
    WIZARD_CONSOLE,
};

struct wizard_outcome {
    enum wizard_choice choice;
    size_t added; /* devices */
};

/* Takes the terminal over, and gives it back. It fails only before that, as on a wrong file. */
bool wizard_run(const struct wizard_options *options, struct wizard_outcome *outcome,
                struct error *error);

#endif
