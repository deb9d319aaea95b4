#include "engine/core/audit_entry.h"

#include "base/choices.h"
#include "base/clock.h"
#include "base/number.h"
#include "base/text.h"
#include "model/json.h"

#include <stdlib.h>
#include <time.h>

#define SEVERITY_NAMES "info|warning|error"

enum {
    FORMAT = 1,
    SHOWN_LABELS = 3,
};

json_t *audit_entry_new(enum audit_kind kind, enum bop_severity severity, json_t *members)
{
    json_t *entry = json_pack("{s:i, s:s, s:s, s:s}", "format", FORMAT, "time",
                              clock_format_iso(clock_wall_ms()).text, "kind",
                              choices_at(AUDIT_KIND_NAMES, kind).text, "severity",
                              choices_at(SEVERITY_NAMES, severity - BOP_LOG_INFO).text);

    json_object_update_new(entry, members);
    return entry;
}

int64_t audit_entry_time_ms(const json_t *entry)
{
    struct tm fields = {0};
    const char *rest =
        strptime(text_or_empty(json_get_text(entry, "time")), "%Y-%m-%dT%H:%M:%S.", &fields);
    uint32_t milliseconds = 0;

    if (rest == NULL) {
        return 0;
    }

    number_scan(&rest, &milliseconds);
    return (int64_t)timegm(&fields) * 1000 + milliseconds;
}

/* Appends the entry's text under this key, if it has one, between two other texts. */
static void add(struct buffer *out, const char *before, const json_t *entry, const char *key,
                const char *after)
{
    const char *text = json_get_text(entry, key);

    if (text != NULL) {
        buffer_print(out, "%s%s%s", before, text, after);
    }
}

/* Values that differ from point to point are left to the file. */
static void add_value(struct buffer *out, const char *lead, const char *word, const json_t *value)
{
    const struct number_text number = number_format(json_number_value(value));

    if (json_is_boolean(value) || json_is_number(value) || json_is_string(value)) {
        buffer_separate(out, lead);
        buffer_print(out, "%s %s", word,
                     json_is_boolean(value)  ? (json_is_true(value) ? "on" : "off")
                     : json_is_number(value) ? number.text
                                             : json_string_value(value));
    }
}

/* " (Porch: was off, now on)" */
static void add_change(struct buffer *out, const json_t *entry)
{
    const json_t *labels = json_object_get(entry, "labels");
    const bool names_value = text_starts(text_or_empty(json_get_text(entry, "command")), "set ");
    struct buffer change = {0};

    for (size_t i = 0; i < json_array_size(labels) && i <= SHOWN_LABELS; i++) {
        const char *label = json_string_value(json_array_get(labels, i));

        buffer_separate(&change, i < SHOWN_LABELS ? ", " : " ");
        buffer_append_text(&change, i < SHOWN_LABELS ? text_or_empty(label) : "and more");
    }

    const size_t named = change.length;

    add_value(&change, ": ", "was", json_object_get(entry, "old"));
    if (!names_value) {
        add_value(&change, change.length > named ? ", " : ": ", "now",
                  json_object_get(entry, "new"));
    }
    if (change.length > 0) {
        buffer_print(out, " (%s)", buffer_text(&change));
    }
    buffer_free(&change);
}

static void describe_command(struct buffer *out, const json_t *entry)
{
    if (json_get_text(entry, "sender") != NULL) {
        add(out, "", entry, "sender", "");
        add(out, " (", entry, "source", "): ");
    } else if (json_get_text(entry, "user") != NULL) {
        add(out, "", entry, "user", "");
        add(out, " (", entry, "source", "): ");
    } else {
        add(out, "", entry, "source", ": ");
    }

    add(out, "", entry, "command", "");
    add_change(out, entry);
    add(out, ": ", entry, "outcome", "");
    add(out, ": ", entry, "message", "");
}

char *audit_entry_describe(const json_t *entry)
{
    struct buffer out = {0};

    switch (choices_find(AUDIT_KIND_NAMES, json_get_text(entry, "kind"))) {
    case AUDIT_COMMAND:
        describe_command(&out, entry);
        break;
    case AUDIT_LINK:
        add(&out, "", entry, "device", " ");
        add(&out, "", entry, "state", "");
        add(&out, ": ", entry, "message", "");
        break;
    case AUDIT_ALARM:
        add(&out, "", entry, "state", ": ");
        add(&out, "", entry, "message", "");
        break;
    case AUDIT_EVENT:
        add(&out, "", entry, "points", " ");
        add(&out, "(", entry, "label", ") ");
        add(&out, "", entry, "message", "");
        break;
    default:
        add(&out, "", entry, "device", ": ");
        add(&out, "", entry, "message", "");
        break;
    }

    if (json_get_integer(entry, "folded") > 0) {
        buffer_print(&out, " (and %lld more like it)",
                     (long long)json_get_integer(entry, "folded"));
    }
    return buffer_release(&out);
}

json_t *audit_entry_message(json_t *entry)
{
    char *text = audit_entry_describe(entry);
    json_t *message = json_pack("{s:s, s:O, s:I, s:o}", "type", "log", "entry", entry, "time",
                                (json_int_t)audit_entry_time_ms(entry), "text", json_text(text));

    free(text);
    return message;
}
