/* The dashboard's list of devices, which has its cursor. */
#ifndef CONSOLE_OVERVIEW_DEVICE_PANEL_H
#define CONSOLE_OVERVIEW_DEVICE_PANEL_H

#include "console/terminal/canvas.h"
#include "model/site.h"

struct device_list {
    int cursor;
    int first;
    struct area area; /* where its rows were last drawn */
};

/* The device under the cursor, which is first brought into the list. NULL when there are none. */
const struct device *device_list_chosen(struct device_list *list, const struct site *site);

#endif
