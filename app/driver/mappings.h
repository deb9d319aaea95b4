/* Makes a loaded plugin independent of its file.
 *
 * The system runs a shared object from the file's own pages, so `cp` over it would change the code
 * under a running driver, and crash it. Loading a copy instead would hide the plugin's real path
 * from $ORIGIN, debuggers and sanitizers. */
#ifndef DRIVER_MAPPINGS_H
#define DRIVER_MAPPINGS_H

/* Replaces each mapping of the file with a copy in memory. Where the system forbids that, the
 * mapping stays. `path` has no symbolic link in it. */
void mappings_detach(const char *path);

#endif
