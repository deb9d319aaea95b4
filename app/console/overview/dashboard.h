/* Shares the screen out among the panels, and draws them. */
#ifndef CONSOLE_OVERVIEW_DASHBOARD_H
#define CONSOLE_OVERVIEW_DASHBOARD_H

#include "console/keys/keymap.h"
#include "console/overview/device_panel.h"

struct console;

enum {
    DASHBOARD_MAX_PANELS = 12
};

struct dashboard {
    struct device_list devices;

    /* Where the panels were last drawn. */
    struct area areas[DASHBOARD_MAX_PANELS];
    enum action actions[DASHBOARD_MAX_PANELS];
    size_t count;
};

void dashboard_draw(struct dashboard *dashboard, struct console *console, struct area area);

/* The action of the panel that is there, or ACTION_NONE. */
enum action dashboard_action_at(const struct dashboard *dashboard, int x, int y);

#endif
