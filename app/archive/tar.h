/* A folder that is laid out as a backup, to a tar archive and back. */
#ifndef ARCHIVE_TAR_H
#define ARCHIVE_TAR_H

#include "base/error.h"
#include "config/backup_layout.h"

/* Adds the manifest to the folder, and writes the archive. */
bool tar_pack(const char *folder, int descriptor, bool is_compressed, struct error *error);

/* Into an empty folder. It makes only ordinary files with the names of the layout, and fails on an
 * archive that has anything else, is incomplete, is newer, or unpacks to more than `max_bytes`. */
bool tar_unpack(int descriptor, const char *folder, int64_t max_bytes, struct error *error);

#endif
