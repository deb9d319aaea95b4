/* Finds plugins, vets their files, and loads them.
 *
 * Loading runs a plugin's code, so do it only in a process that may be lost.
 */
#ifndef DRIVER_LOADER_H
#define DRIVER_LOADER_H

#include "base/strings.h"
#include "driver/plugin.h"

/* The sorted names of the plugins in BOARDOP_PLUGIN_PATH, the user's own folder and the
 * installation. Loads none. */
void loader_list(struct strings *names);

/* The file of the plugin with this name, which the caller frees. The folders count in that order.
 * Loads nothing. NULL, with ERROR_WRONG and a suggestion, when there is none. */
char *loader_find(const char *name, struct error *error);

/* Text that changes whenever loader_find would give another file, or that file is written. The
 * caller frees it. NULL when there is no such plugin. */
char *loader_file_version(const char *name);

/* Refuses a file that anyone could replace, that is no plugin, or whose declarations are unsound.
 * The error names the file. Release with plugin_free; the code stays mapped, and no longer depends
 * on the file. */
struct plugin *loader_open_file(const char *path, struct error *error);

/* loader_find, then loader_open_file. */
struct plugin *loader_open(const char *name, struct error *error);

#endif
