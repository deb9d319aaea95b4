/* Stamps what has changed about a device, for clients to be sent. See core/stamps.h. */
#ifndef ENGINE_DEVICES_DEVICE_STAMPS_H
#define ENGINE_DEVICES_DEVICE_STAMPS_H

#include "engine/core/stamps.h"
#include "model/selection.h"

enum {
    STAMP_BLOCK = 8, /* points to a stamp */
};

/* Anything in a struct point, and anything in its details. */
void stamp_values(struct engine *engine, struct span span);
void stamp_details(struct engine *engine, struct span span);

void stamp_health(struct engine *engine, const struct device *device);

/* It has joined the site, perhaps in place of another of its name. */
void stamp_arrival(struct engine *engine, const struct device *device);

/* Its groups have been declared anew, and with them all their points. */
void stamp_layout(struct engine *engine, const struct device *device);

#endif
