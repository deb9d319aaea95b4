#include "engine/commands/imports.h"

#include "base/text.h"
#include "model/json.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_IMPORT_SIZE = 32 * 1024 * 1024,
    ENTRY_OVERHEAD = 64,
};

static void add_part(struct request *request, const json_t *entries,
                     const struct label_columns *columns)
{
    struct session *session = request->session;

    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        const char *point = text_or_empty(json_get_text(entry, columns->point));
        char *text = text_required_copy(json_get_text(entry, columns->text));
        const uint32_t line = json_get_u32(entry, "line");

        label_list_add(&session->import, point, text,
                       line != 0 ? line : (unsigned)session->import.count + 1);
        session->import_size += strlen(point) + strlen(text) + ENTRY_OVERHEAD;
        free(text);
    }

    if (!json_is_array(entries)) {
        request_refuse(request, ERROR_WRONG, "\"set\" must be an array of %ss and %ss",
                       columns->point, columns->text);
    } else if (session->import_size > MAX_IMPORT_SIZE) {
        request_refuse(request, ERROR_WRONG, "that is too many %ss for one import; split it",
                       columns->noun);
    } else if (session->import_columns != NULL && session->import_columns != columns) {
        request_refuse(request, ERROR_WRONG, "an import of %ss was not finished",
                       session->import_columns->noun);
    }
    session->import_columns = columns;
}

void imports_take_request(struct request *request, const json_t *message,
                          const struct label_columns *columns, listing_row *send_row,
                          void (*store)(struct request *request, struct label_list *entries))
{
    struct session *session = request->session;
    const json_t *entries = json_object_get(message, "set");

    if (entries == NULL) {
        struct listing listing = {0};

        listing_add_site(&listing, request->engine->site);
        listing_start(listing, request, send_row);
        return;
    }

    char *purpose = text_format("import %ss", columns->noun);

    if (request_require(request, RIGHT_OPERATE, purpose)) {
        add_part(request, entries, columns);
    }
    free(purpose);
    if (!request_has_failed(request) && json_get_boolean(message, "more")) {
        return;
    }

    if (!request_has_failed(request)) {
        free(request->line);
        request->line = text_format("%ss import (%zu)", columns->noun, session->import.count);
        request->audited = true;
        store(request, &session->import);
    }

    label_list_free(&session->import);
    session->import_size = 0;
    session->import_columns = NULL;
}
