/* The audit log's files: audit.jsonl, and the older audit.1.jsonl, audit.2.jsonl and so on.
 *
 * Lines are written on another thread, so a slow disk holds up no command. While they cannot be
 * written there is an alarm, and they wait in memory up to a limit. */
#ifndef ENGINE_CORE_AUDIT_FILE_H
#define ENGINE_CORE_AUDIT_FILE_H

#include "engine/core/audit_reader.h"
#include "engine/core/engine.h"

struct audit_file *audit_file_new(struct engine *engine);

/* If the folder's last engine ended without audit_file_close, this adds an entry that says so. */
void audit_file_attach(struct audit_file *file, const char *folder);
bool audit_file_follows_crash(const struct audit_file *file);

/* The file is rotated before it would pass `max_size` bytes, and `keep` older ones remain. */
void audit_file_set_limits(struct audit_file *file, uint64_t max_size, unsigned keep);

void audit_file_append(struct audit_file *file, const struct buffer *line);

/* Opens a reader on all that has been appended. */
void audit_file_read(const struct audit_file *file, struct audit_reader *reader);

/* Writes what is left, and syncs it. No work may be under way on another thread. */
void audit_file_close(struct audit_file *file);

#endif
