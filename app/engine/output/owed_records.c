#include "engine/output/owed_records.h"

/* A record with no source ends the entry of its id. */
static void end_entry(json_t *record)
{
    json_object_del(record, "source");
    json_put(record, "ended", json_true());
}

/* An override that was to end in an off leaves that off owed, or its load could stay on. */
static bool disarm_override(json_t *record)
{
    const bool ends_in_off =
        json_get_boolean(record, "ends") && json_get_number(record, "wanted") == 0;

    if (json_get_number(record, "value") == 0) {
        json_put(record, "wanted", json_real(0));
        return false;
    }

    json_put(record, "off", json_incref(json_object_get(record, "override")));
    json_object_del(record, "override");
    json_object_del(record, "value");
    if (!ends_in_off) {
        end_entry(record);
    }
    return true;
}

bool owed_record_disarm(json_t *record)
{
    if (json_object_get(record, "override") != NULL) {
        return disarm_override(record);
    }

    if (json_object_get(record, "lines") != NULL) {
        json_put(record, "only_off", json_true());
    } else if (json_get_number(record, "value") != 0) {
        end_entry(record);
    }
    return false;
}

bool owed_record_supersedes(const json_t *record, int64_t id)
{
    const json_t *only = json_object_get(record, "only");

    for (size_t i = 0; i < json_array_size(only); i++) {
        if (json_integer_value(json_array_get(only, i)) == id) {
            return false;
        }
    }
    return only != NULL || json_get_integer(record, "id") == id;
}
