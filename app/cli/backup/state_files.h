/* The files of a state folder that belong in a copy of it. */
#ifndef CLI_BACKUP_STATE_FILES_H
#define CLI_BACKUP_STATE_FILES_H

#include "base/error.h"
#include "base/strings.h"

/* Adds their names. The folder may be the site file's own, with secrets and much else in it, so
 * only the kinds of file that the engine writes count, and no copy of a site file does. */
bool state_files_list(const char *folder, struct strings *names, struct error *error);

/* Copies them into a new folder, each as it was at one moment, even while an engine writes. The
 * real paths in `left_out` are passed over. */
bool state_files_copy(const char *from, const char *to, const struct strings *left_out,
                      struct error *error);

#endif
