/* A device that is being added: the form that its plugin declares, and the settings typed into
 * it. */
#ifndef CONSOLE_SETUP_DRAFT_H
#define CONSOLE_SETUP_DRAFT_H

#include "config/site_file.h"
#include "console/setup/wizard_screen.h"
#include "console/widgets/form.h"

struct draft {
    const struct plugin_info *plugin;
    const struct site_file *site;
    const char *link_start;
    struct form *form;
    bop_fields fields;

    /* After draft_fill has succeeded. */
    const char *name;
    struct settings settings;
    struct link_address link;
};

/* All that it is given must outlive the draft. */
void draft_open(struct draft *draft, const struct plugin_info *plugin, const struct site_file *site,
                const char *link_start);
void draft_close(struct draft *draft);

/* Runs the form until it holds valid settings and an unused name. False to go back. */
bool draft_fill(struct draft *draft, struct wizard_screen *screen);

/* Has the form show this fault next, on the field of `key` when there is one. */
void draft_refuse(struct draft *draft, const char *key, const char *message);

/* The name of a device in the site file that has the same link, or NULL. */
const char *draft_find_same_link(const struct draft *draft);

#endif
