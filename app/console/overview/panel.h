/* One panel of the dashboard. Each kind is one table of operations. */
#ifndef CONSOLE_OVERVIEW_PANEL_H
#define CONSOLE_OVERVIEW_PANEL_H

#include "console/keys/keymap.h"
#include "console/overview/survey.h"
#include "console/widgets/stack.h"
#include "console/widgets/table.h"

struct console;
struct device_list;

/* It lasts for one frame. */
struct panel {
    const struct panel_type *type;
    struct console *console;
    const struct survey *survey;
    struct device_list *devices;

    int *needs; /* of lines inside it, by enum need */
    struct area inside;
    int margin;            /* on either side of that */
    struct table table;    /* for a panel that is a list of texts */
    struct buffer caption; /* beside its title */
    enum style caption_style;
};

struct panel_type {
    const char *title;
    enum action action;     /* that shows more of the same, on its key or a click */
    enum point_class class; /* of a panel of points */

    /* Sets `needs` for the width of `inside`. */
    void (*measure)(struct panel *panel);
    void (*draw)(struct panel *panel);
};

extern const struct panel_type point_panels[CLASS_COUNT];
extern const struct panel_type device_panel;
extern const struct panel_type cue_panel;
extern const struct panel_type alarm_panel;
extern const struct panel_type override_panel;
extern const struct panel_type next_panel;
extern const struct panel_type event_panel;

#endif
