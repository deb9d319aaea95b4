#include "capture/rows.h"

#include "base/text.h"
#include "capture/capture.h"
#include "model/json.h"

#include <string.h>

enum {
    ROW_SIZE = 16 * 1024 /* bytes, and the rest of a line */
};

json_t *capture_rows_take(char **text)
{
    const char *start = *text;
    json_t *lines = json_array();

    while (**text != '\0' && *text - start < ROW_SIZE) {
        json_array_append_new(lines, json_text(strsep(text, "\n")));
    }
    return json_pack("{s:o}", "lines", lines);
}

void capture_rows_append(struct buffer *text, const json_t *data)
{
    const json_t *lines = json_object_get(data, "lines");

    for (size_t i = 0; i < json_array_size(lines) && text->length <= CAPTURE_MAX_FILE; i++) {
        buffer_print(text, "%s\n", text_or_empty(json_string_value(json_array_get(lines, i))));
    }
}

void capture_rows_explain_refusal(struct error *error)
{
    if (text_starts(error->message, "\"op\" must be")) {
        error_write(
            error, ERROR_FAILED,
            "the running engine is of an older release, which keeps no frames; it will once "
            "it has been stopped and started again");
    }
}
