#include "cli/backup/present_state.h"

#include "base/memory.h"
#include "base/text.h"
#include "cli/backup/journal_files.h"
#include "engine/automation/automation.h"
#include "engine/core/journal.h"
#include "engine/output/owed_records.h"

#include <stdlib.h>

/* The records of the entries that are still owed. */
static json_t *open_entries(const json_t *records)
{
    json_t *entries = json_array();

    for (size_t i = 0; i < json_array_size(records); i++) {
        json_t *record = json_array_get(records, i);

        for (size_t k = json_array_size(entries); k-- > 0;) {
            if (owed_record_supersedes(record,
                                       json_get_integer(json_array_get(entries, k), "id"))) {
                json_array_remove(entries, k);
            }
        }
        if (json_get_text(record, "source") != NULL) {
            json_array_append(entries, record);
        }
    }
    return entries;
}

/* An override in the backup decides what becomes of its point. */
static bool is_covered(const json_t *entry, const json_t *restored_entries)
{
    const char *point = json_get_text(entry, "override");

    for (size_t i = 0; i < json_array_size(restored_entries); i++) {
        const json_t *other = json_array_get(restored_entries, i);

        if (json_equal(entry, other) ||
            (point != NULL && text_equal(point, json_get_text(other, "override")))) {
            return true;
        }
    }
    return false;
}

static void keep_offs(const json_t *present, json_t *restored)
{
    json_t *entries = open_entries(present);
    json_t *restored_entries = open_entries(restored);
    json_int_t last_id = 0;

    for (size_t i = 0; i < json_array_size(restored); i++) {
        const json_int_t id = json_get_u32(json_array_get(restored, i), "id");

        last_id = id > last_id ? id : last_id;
    }

    for (size_t i = 0; i < json_array_size(entries); i++) {
        json_t *entry = json_array_get(entries, i);

        if (is_covered(entry, restored_entries)) {
            continue;
        }
        owed_record_disarm(entry);
        if (json_get_text(entry, "override") == NULL) {
            json_put(entry, "id", json_integer(++last_id));
            json_array_append(restored, entry);
        }
    }

    json_decref(restored_entries);
    json_decref(entries);
}

/* The last record for a point counts, and a doubt of either side stands. */
static void keep_doubts(const json_t *present, json_t *restored)
{
    json_t *last = json_object();
    const char *point = NULL;
    json_t *record = NULL;

    for (size_t i = 0; i < json_array_size(present); i++) {
        record = json_array_get(present, i);
        json_object_set(last, text_or_empty(json_get_text(record, "point")), record);
    }
    json_object_foreach (last, point, record) {
        if (!text_equal(json_get_text(record, "doubt"), "none")) {
            json_array_append(restored, record);
        }
    }
    json_decref(last);
}

static const char *find_targets(const json_t *records)
{
    for (size_t i = json_array_size(records); i-- > 0;) {
        const json_t *every = json_object_get(json_array_get(records, i), "all");
        const json_t *texts =
            every != NULL ? every : json_object_get(json_array_get(records, i), "set");

        if (every != NULL || json_object_get(texts, AUTOMATION_TARGETS_MEMO) != NULL) {
            return text_or_empty(json_get_text(texts, AUTOMATION_TARGETS_MEMO));
        }
    }
    return "";
}

static void keep_targets(const json_t *present, json_t *restored)
{
    char *both = text_format("%s%s", find_targets(restored), find_targets(present));

    if (both[0] != '\0') {
        json_array_append_new(restored, json_pack("{s:{s:o}, s:i}", "set", AUTOMATION_TARGETS_MEMO,
                                                  json_text(both), "format", JOURNAL_FORMAT));
    }
    free(both);
}

bool present_state_keep(const char *present, const char *unpacked, struct error *error)
{
    static const struct {
        const char *name;
        void (*keep)(const json_t *present, json_t *restored);
    } journals[] = {{"owed", keep_offs}, {"interlocks", keep_doubts}, {"memos", keep_targets}};
    bool is_done = true;

    /* A present journal that cannot be read may be the very reason for the restore. */
    for (size_t i = 0; is_done && i < ARRAY_COUNT(journals); i++) {
        json_t *records = journal_files_read(present, journals[i].name, NULL);
        json_t *restored = journal_files_read(unpacked, journals[i].name, error);

        for (size_t k = json_array_size(records); k-- > 0;) {
            if (json_get_integer(json_array_get(records, k), "format") != JOURNAL_FORMAT) {
                json_array_remove(records, k);
            }
        }
        journals[i].keep(records, restored);
        is_done =
            restored != NULL && journal_files_write(unpacked, journals[i].name, restored, error);
        json_decref(restored);
        json_decref(records);
    }
    return is_done;
}
