/* A file of JSON lines in the state folder that is only added to. A line survives kill -9 as soon
 * as it is appended, and a power cut once another thread has synced it, which starts within 20 ms.
 *
 * When NAME.jsonl has grown large it becomes NAME.1.jsonl, and a new one starts with all that still
 * holds. Both are read, the older first.
 *
 * While a change is missing from them, an empty NAME.behind.jsonl says so. A full disk still has
 * room for an empty file. */
#ifndef ENGINE_CORE_JOURNAL_H
#define ENGINE_CORE_JOURNAL_H

#include "base/buffer.h"
#include "base/error.h"
#include "engine/core/engine.h"

#include <jansson.h>

enum {
    JOURNAL_FORMAT = 1
};

struct journal_owner {
    void *subject;

    /* Takes one record that was found, in the order in which they were written, and may change it.
     * With `may_be_behind`, what came after may be missing: see journal_was_behind. */
    void (*read)(void *subject, json_t *record, bool may_be_behind);

    /* Adds records that make all earlier ones needless, with journal_add. */
    void (*write_all)(void *subject, struct buffer *records);

    /* While it cannot be written, this alarm says "CONTENT would not survive a restart". */
    const char *alarm;
    const char *content;
};

/* Reads it. A journal from a newer release raises the alarm, and is never written. */
struct journal *journal_open(struct engine *engine, const char *name,
                             const struct journal_owner *owner);

/* Whether changes may have been missing when it was opened: because the last engine could not write
 * them, or this one cannot read them. */
bool journal_was_behind(const struct journal *journal);

/* Appends the records of one file to an array, leaving out torn lines. The file may be missing. */
bool journal_read_file(const char *path, json_t *records, struct error *error);

/* Adds a record to a batch, and releases it. */
void journal_add(struct buffer *records, json_t *record);
void journal_append(struct journal *journal, const struct buffer *records);

/* Stops trying failed writes again. Call it when the engine starts to stop. */
void journal_halt(struct journal *journal);

/* After the loop has run dry. With `is_needless` the files are removed. */
void journal_close(struct journal *journal, bool is_needless);

#endif
