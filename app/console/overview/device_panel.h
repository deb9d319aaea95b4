/* The dashboard's list of devices, which has its cursor. */
#ifndef CONSOLE_OVERVIEW_DEVICE_PANEL_H
#define CONSOLE_OVERVIEW_DEVICE_PANEL_H

#include "base/text.h"
#include "console/terminal/canvas.h"
#include "model/site.h"

/* Devices that are not online come first. A zeroed list has its cursor on the first row. */
struct device_list {
    char chosen[TEXT_MAX_NAME + 1]; /* the cursor keeps to this device; "" until it is moved */
    int first;
    struct area area; /* where its rows were last drawn */
};

/* The device under the cursor, or NULL when there are none. */
const struct device *device_list_chosen(const struct device_list *list, const struct site *site);

int device_list_cursor(const struct device_list *list, const struct site *site);

/* Puts the cursor on a row, or on the nearest that there is. */
void device_list_choose(struct device_list *list, const struct site *site, int row);

#endif
