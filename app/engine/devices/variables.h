/* Variables: points with no hardware, whose values the engine keeps in desk.ini.
 *
 * Each is a group with one point on a device of the engine's own, so that guards, scenes, clients
 * and the bridge treat it like any other point. This part stands in for that device's driver. */
#ifndef ENGINE_DEVICES_VARIABLES_H
#define ENGINE_DEVICES_VARIABLES_H

#include "config/site_file.h"
#include "engine/core/notices.h"
#include "engine/devices/records.h"

extern const struct listener variables_listener;

/* The device for a file that has variables: the one in force if they are unchanged, or else a new
 * one as from records_offer. */
struct device_record *variables_keep_or_offer(struct engine *engine, const struct site_file *file);

#endif
