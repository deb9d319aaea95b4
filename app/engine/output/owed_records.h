/* The records of owed.jsonl, where the file may be out of date. docs/safety.md has their format. */
#ifndef ENGINE_OUTPUT_OWED_RECORDS_H
#define ENGINE_OUTPUT_OWED_RECORDS_H

#include "model/json.h"

/* Changes the record so that it can switch nothing on. Whatever switches off or holds off stays.
 * True when it was an override that holds a load on. */
bool owed_record_disarm(json_t *record);

/* Whether the record replaces or ends the entry with this id. */
bool owed_record_supersedes(const json_t *record, int64_t id);

#endif
