/* The journals of a state folder that no engine is using. docs/safety.md has their formats. */
#ifndef CLI_BACKUP_JOURNAL_FILES_H
#define CLI_BACKUP_JOURNAL_FILES_H

#include "base/error.h"
#include "model/json.h"

/* All the records of the journal with this name, such as "owed", as an array; or NULL. */
json_t *journal_files_read(const char *folder, const char *name, struct error *error);

/* Replaces the journal with these records. */
bool journal_files_write(const char *folder, const char *name, const json_t *records,
                         struct error *error);

typedef void journal_record_edit(json_t *record, void *context);

/* Rewrites the journal, with every record passed through `edit`. */
bool journal_files_edit(const char *folder, const char *name, journal_record_edit *edit,
                        void *context, struct error *error);

#endif
