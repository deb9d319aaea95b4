/* `boardop backup` and `boardop restore`. Each lays the backup out in a temporary folder, and
 * leaves the archive to a helper. */
#ifndef CLI_BACKUP_BACKUP_H
#define CLI_BACKUP_BACKUP_H

#include "cli/invocation.h"
#include "config/ini.h"

#define BACKUP_HELPER "boardop-archive"

int backup_command(const struct invocation *invocation);
int backup_restore_command(const struct invocation *invocation);

/* "files/LINE-NAME", for the file that an entry names. The caller frees it. */
char *backup_name_of(const struct ini_entry *entry);

#endif
