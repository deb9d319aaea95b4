/* The journal of what is owed, in a copy of a state folder. docs/safety.md has its format. */
#ifndef CLI_BACKUP_OWED_FILES_H
#define CLI_BACKUP_OWED_FILES_H

#include "base/error.h"
#include "model/json.h"

typedef void owed_record_edit(json_t *record, void *context);

/* Rewrites each of the journal's files that is there, with every record passed through `edit`. */
bool owed_files_edit(const char *folder, owed_record_edit *edit, void *context,
                     struct error *error);

#endif
