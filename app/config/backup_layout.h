/* What a backup holds, in its archive and unpacked. docs/keeping.md describes it.
 *
 *     backup.json    site.ini    files/LINE-NAME    state/NAME */
#ifndef CONFIG_BACKUP_LAYOUT_H
#define CONFIG_BACKUP_LAYOUT_H

#include <stdint.h>

#define BACKUP_MANIFEST "backup.json"
#define BACKUP_SITE "site.ini"
#define BACKUP_FILES "files"
#define BACKUP_STATE "state"

#define BACKUP_MAX_BYTES (INT64_C(8) * 1024 * 1024 * 1024)

enum {
    BACKUP_FORMAT = 1,
    BACKUP_MAX_FILES = 4096,
};

#endif
