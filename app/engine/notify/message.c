#include "engine/notify/message.h"

#include "base/clock.h"
#include "base/text.h"
#include "model/json.h"

#include <stdlib.h>

enum {
    MAX_LISTED = 100,
    MAX_IN_TEXT = 5,
};

void notify_message_add(struct notify_message *message, const char *subject, const char *text,
                        int64_t wall_ms)
{
    if (message->count++ == 0) {
        message->alarms = json_array();
    }
    if (message->count <= MAX_LISTED) {
        json_array_append_new(message->alarms,
                              json_pack("{s:o, s:o, s:s}", "subject", json_text(subject), "text",
                                        json_text(text), "time", clock_format_iso(wall_ms).text));
    }
}

/* Many services show this member alone, so it says all that matters. */
static void print_text(struct buffer *out, const struct notify_message *message)
{
    if (message->count > 1) {
        buffer_print(out, "%zu alarms%s: ", message->count, message->is_cleared ? " cleared" : "");
    } else if (message->is_cleared) {
        buffer_append_text(out, "Cleared: ");
    }

    for (size_t i = 0; i < message->count && i < MAX_IN_TEXT; i++) {
        buffer_print(out, "%s%s", i > 0 ? "; " : "",
                     json_get_text(json_array_get(message->alarms, i), "text"));
    }
    if (message->count > MAX_IN_TEXT) {
        buffer_print(out, "; and %zu more", message->count - MAX_IN_TEXT);
    }
}

void notify_message_finish(struct notify_message *message, const struct engine *engine,
                           struct buffer *out)
{
    const json_t *first = json_array_get(message->alarms, 0);
    const char *site = engine->site->name != NULL ? engine->site->name : engine->site_path;
    char *subject = message->count > 1 ? text_format("%zu alarms", message->count)
                                       : text_copy(json_get_text(first, "subject"));
    struct buffer text = {0};

    print_text(&text, message);

    json_t *object = json_pack("{s:o, s:o, s:o, s:s, s:s, s:I, s:o, s:o*}", "site", json_text(site),
                               "subject", json_text(subject), "text", json_text(buffer_text(&text)),
                               "state", message->is_cleared ? "cleared" : "raised", "time",
                               json_get_text(first, "time"), "count", (json_int_t)message->count,
                               "alarms", message->alarms, "test", json_mark(message->is_test));

    json_print(out, object);
    buffer_append_byte(out, '\n');

    json_decref(object);
    buffer_free(&text);
    free(subject);
}
