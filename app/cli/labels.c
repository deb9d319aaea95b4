#include "cli/labels.h"

#include "base/text.h"
#include "cli/commands.h"
#include "cli/data_files.h"
#include "cli/session.h"
#include "config/labels_csv.h"
#include "model/json.h"

#include <stdio.h>
#include <string.h>

/* The engine does not know the file's name, so its "line 3: " is rewritten as "FILE:3: ". */
#define ENGINE_PLACE "line "

enum {
    PART_BYTES = PROTOCOL_MAX_REQUEST / 4, /* leaves room for escapes */
    ENTRY_OVERHEAD = 40,
};

/* A request with the labels from `*next` on that fit in one. */
static json_t *next_part(const struct label_columns *columns, const struct label_list *labels,
                         size_t *next)
{
    json_t *entries = json_array();

    for (size_t bytes = 0; *next < labels->count && bytes < PART_BYTES; (*next)++) {
        const struct label_entry *entry = &labels->items[*next];

        json_array_append_new(
            entries, json_pack("{s:o, s:o, s:i}", columns->point, json_text(entry->point),
                               columns->text, json_text(entry->label), "line", (int)entry->line));
        bytes += strlen(entry->point) + strlen(entry->label) + ENTRY_OVERHEAD;
    }
    return json_pack("{s:s+, s:o, s:b}", "op", columns->noun, "s", "set", entries, "more",
                     *next < labels->count);
}

static bool store(struct session *session, const struct label_columns *columns,
                  const struct label_list *labels, struct error *error)
{
    size_t next = 0;

    do {
        *error = session_request(session, next_part(columns, labels, &next),
                                 &(struct session_callbacks){0})
                     .error;
    } while (error->code == ERROR_NONE && next < labels->count);
    return error->code == ERROR_NONE;
}

static const struct label_columns *columns_of(const struct invocation *invocation)
{
    return text_starts(invocation->subcommand->name, "bindings") ? &binding_columns
                                                                 : &label_columns;
}

static bool import_file(struct session *session, const struct invocation *invocation,
                        struct error *error)
{
    const struct label_columns *columns = columns_of(invocation);
    const char *path = invocation_word(invocation, 0);
    struct label_list labels = {0};

    if (!labels_csv_read(&labels, columns, text_equal(path, "-") ? "/dev/stdin" : path, error)) {
        return false;
    }

    const bool stored = store(session, columns, &labels, error);

    if (stored) {
        printf("Imported %zu %s%s\n", labels.count, columns->noun, labels.count == 1 ? "" : "s");
    } else if (text_starts(error->message, ENGINE_PLACE)) {
        const struct error cause = *error;

        error_write(error, cause.code, "%s:%s", path, cause.message + strlen(ENGINE_PLACE));
    }

    label_list_free(&labels);
    return stored;
}

struct label_export {
    const struct label_columns *columns;
    struct label_list entries;
};

static void take_row(void *context, const json_t *message)
{
    struct label_export *export = context;
    const json_t *data = json_object_get(message, "data");

    label_list_add(&export->entries, text_or_empty(json_get_text(data, export->columns->point)),
                   text_or_empty(json_get_text(data, export->columns->text)), 0);
}

static bool export_all(struct session *session, const struct invocation *invocation,
                       struct error *error)
{
    const struct label_columns *columns = columns_of(invocation);
    const char *path = invocation->flags[FLAG_OUTPUT];
    struct label_export export = {.columns = columns};
    const struct session_callbacks callbacks = {.row = take_row, .context = &export};
    struct buffer csv = {0};

    *error =
        session_request(session, json_pack("{s:s+}", "op", columns->noun, "s"), &callbacks).error;
    labels_csv_write(&csv, columns, &export.entries);

    const bool exported = error->code == ERROR_NONE && data_files_write(path, &csv, error);

    buffer_free(&csv);
    label_list_free(&export.entries);
    return exported;
}

int labels_import(const struct invocation *invocation)
{
    return session_perform(invocation, import_file);
}

int labels_export(const struct invocation *invocation)
{
    return session_perform(invocation, export_all);
}
