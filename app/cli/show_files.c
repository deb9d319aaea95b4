#include "cli/show_files.h"

#include "base/file.h"
#include "base/text.h"
#include "cli/data_files.h"
#include "cli/session.h"
#include "usitt/transfer.h"

#include <stdio.h>
#include <stdlib.h>

struct transfer {
    struct session *session;
    const char *path;
    struct site *site;
    struct ini_file show;
    struct usitt_conversion conversion;
};

static void take_row(void *rows, const json_t *message)
{
    json_array_append(rows, json_object_get(message, "data"));
}

/* Copies the site and the show. `group` may be NULL. */
static bool start(struct transfer *transfer, const char *group, struct error *error)
{
    json_t *rows = json_array();

    transfer->site = site_new();
    transfer->conversion =
        (struct usitt_conversion){.site = transfer->site, .show = &transfer->show};

    if (session_copy_site(transfer->session, transfer->site, error)) {
        const struct session_callbacks callbacks = {.row = take_row, .context = rows};

        *error =
            session_request(transfer->session, json_pack("{s:s}", "op", "show"), &callbacks).error;
    }

    const bool is_copied =
        error->code == ERROR_NONE && usitt_read_show(&transfer->show, rows, error);

    json_decref(rows);
    return is_copied && (group == NULL || usitt_find_group(&transfer->conversion, group, error));
}

static void finish(struct transfer *transfer)
{
    usitt_conversion_free(&transfer->conversion);
    ini_file_free(&transfer->show);
    site_free(transfer->site);
}

static void report(struct transfer *transfer, const char *verb, const char *preposition,
                   FILE *stream)
{
    struct usitt_conversion *conversion = &transfer->conversion;
    struct buffer out = {0};
    char *path = text_required_copy(transfer->path);

    omissions_print(&out, &conversion->omissions, path);
    buffer_print(&out, "%s ", verb);
    usitt_print_counts(&out, conversion, preposition);
    fprintf(stream, "%s\n", out.data);

    free(path);
    buffer_free(&out);
}

static bool convert(struct transfer *transfer, struct error *error)
{
    const char *path = transfer->path;
    struct buffer bytes = {0};
    const bool is_converted =
        file_read(text_equal(path, "-") ? "/dev/stdin" : path, CONFIG_MAX_FILE, &bytes, error) &&
        usitt_import_bytes(&transfer->conversion, path, buffer_text(&bytes), bytes.length, error);

    buffer_free(&bytes);
    return is_converted;
}

static struct session_result send_parts(struct transfer *transfer, bool yes)
{
    json_t *requests = usitt_import_requests(&transfer->conversion);
    struct session_result result = {0};

    for (size_t i = 0; i < json_array_size(requests) && result.error.code == ERROR_NONE; i++) {
        json_t *request = json_incref(json_array_get(requests, i));

        json_object_set_new(request, "yes", json_boolean(yes));
        result = session_request(transfer->session, request, &(struct session_callbacks){0});
    }
    json_decref(requests);
    return result;
}

static bool store(struct transfer *transfer, bool yes, struct error *error)
{
    struct session_result result = send_parts(transfer, yes);

    if (result.asks && session_ask(&result.error)) {
        result = send_parts(transfer, true);
    }
    *error = result.error;
    return error->code == ERROR_NONE;
}

static bool import_file(struct session *session, const struct invocation *invocation,
                        struct error *error)
{
    struct transfer transfer = {.session = session, .path = invocation_word(invocation, 0)};

    if (invocation->flags[FLAG_TO] == NULL) {
        return error_set(error, ERROR_WRONG,
                         "say where the file's dimmers are, as in --to net.dmx");
    }

    const bool is_stored = start(&transfer, invocation->flags[FLAG_TO], error) &&
                           convert(&transfer, error) &&
                           store(&transfer, invocation_has(invocation, FLAG_YES), error);

    if (is_stored) {
        report(&transfer, "Imported", "to", stdout);
    }
    finish(&transfer);
    return is_stored;
}

int show_files_import(const struct invocation *invocation)
{
    return session_perform(invocation, import_file);
}

static bool export_file(struct session *session, const struct invocation *invocation,
                        struct error *error)
{
    struct transfer transfer = {.session = session, .path = invocation_word(invocation, 0)};
    const bool is_written = start(&transfer, invocation->flags[FLAG_FROM], error) &&
                            usitt_export(&transfer.conversion, error) &&
                            data_files_write(transfer.path, &transfer.conversion.text, error);

    if (is_written) {
        report(&transfer, "Exported", "from", text_equal(transfer.path, "-") ? stderr : stdout);
    }
    finish(&transfer);
    return is_written;
}

int show_files_export(const struct invocation *invocation)
{
    return session_perform(invocation, export_file);
}
