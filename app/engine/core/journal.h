/* A file of JSON lines in the state folder that is only added to. A line survives kill -9 as soon
 * as it is appended, and a power cut once another thread has synced it, which starts within 20 ms.
 *
 * When NAME.jsonl has grown large it becomes NAME.1.jsonl, and a new one starts with all that still
 * holds. Both are read, the older first. */
#ifndef ENGINE_CORE_JOURNAL_H
#define ENGINE_CORE_JOURNAL_H

#include "base/buffer.h"
#include "engine/core/engine.h"

#include <jansson.h>

struct journal_owner {
    void *subject;

    /* Takes one record that was found, in the order in which they were written. */
    void (*read)(void *subject, const json_t *record);

    /* Adds records that make all earlier ones needless, with journal_add. */
    void (*write_all)(void *subject, struct buffer *records);

    /* While it cannot be written, this alarm says "CONTENT would not survive a restart". */
    const char *alarm;
    const char *content;
};

/* Reads it. A journal from a newer release raises the alarm, and is never written. */
struct journal *journal_open(struct engine *engine, const char *name,
                             const struct journal_owner *owner);

/* Adds a record to a batch, and releases it. */
void journal_add(struct buffer *records, json_t *record);
void journal_append(struct journal *journal, const struct buffer *records);

/* Stops trying failed writes again. Call it when the engine starts to stop. */
void journal_halt(struct journal *journal);

/* After the loop has run dry. With `is_needless` the files are removed. */
void journal_close(struct journal *journal, bool is_needless);

#endif
