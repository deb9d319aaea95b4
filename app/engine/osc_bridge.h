/* The [osc] section, checked against the site and the machine. */
#ifndef ENGINE_OSC_BRIDGE_H
#define ENGINE_OSC_BRIDGE_H

#include "config/site_file.h"
#include "model/site.h"

/* Fails on a mapped line that is wrong, or that OSC may not run. */
bool osc_bridge_check_lines(const struct site_file *file, const struct site *trial,
                            struct error *error);

/* Fails when the installation has no OSC bridge. */
bool osc_bridge_check_machine(const struct site_file *file, struct error *error);

#endif
