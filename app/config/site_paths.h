/* The files that a site file names. */
#ifndef CONFIG_SITE_PATHS_H
#define CONFIG_SITE_PATHS_H

#include "config/ini.h"

/* Whether the entry's value is the path of a file: its key is `file`, or ends in `_file`. */
bool site_paths_is_file(const struct ini_section *section, const struct ini_entry *entry);

/* The entry `state` of [site], or NULL. */
const struct ini_entry *site_paths_state(const struct ini_file *ini);

/* A relative path starts at the site file's folder, and "~/" at the home. The caller frees it. */
char *site_paths_resolve(const char *site_path, const char *path);

/* Whether the path stays within the site file's folder, and passes through nothing hidden. */
bool site_paths_is_inside(const char *path);

#endif
