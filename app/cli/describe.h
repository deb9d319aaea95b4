/* Reads what a plugin declares in a child process, so that a plugin that crashes cannot end this
 * one. */
#ifndef CLI_DESCRIBE_H
#define CLI_DESCRIBE_H

#include "model/catalog.h"

/* Loads the plugin in a child process. Release the result with catalog_free. */
struct plugin_info *describe_plugin(const char *name, struct error *error);

#endif
