/* The plugins that a site file's devices name, each described once. */
#ifndef CLI_SITE_PLUGINS_H
#define CLI_SITE_PLUGINS_H

#include "base/strings.h"
#include "config/ini.h"
#include "model/site.h"

/* A site with those plugins, and devices with no points. A plugin that will not load is added to
 * `missing`. */
struct site *site_plugins_load(const struct ini_file *ini, struct strings *missing);

/* NULL for a section that is no device, or whose plugin is missing. */
const struct plugin_info *site_plugins_of(const struct site *plugins,
                                          const struct ini_section *section);

#endif
