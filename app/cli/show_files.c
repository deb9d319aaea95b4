#include "cli/show_files.h"

#include "api/state.h"
#include "base/file.h"
#include "base/text.h"
#include "cli/data_files.h"
#include "cli/session.h"
#include "engine/show/show.h"
#include "model/address.h"
#include "model/json.h"
#include "usitt/convert.h"

#include <stdio.h>
#include <string.h>

enum {
    PART_BYTES = PROTOCOL_MAX_REQUEST / 4 /* leaves room for escapes */
};

struct transfer {
    struct session *session;
    const char *path;
    struct site *site;
    struct ini_file show;
    struct usitt_conversion conversion;
};

static void take_state(void *site, const json_t *message)
{
    state_apply(site, message);
}

static void take_text(void *text, const json_t *message)
{
    buffer_append_text(text,
                       text_or_empty(json_get_text(json_object_get(message, "data"), "text")));
}

static bool ask(struct transfer *transfer, json_t *request, struct session_callbacks callbacks,
                struct error *error)
{
    *error = session_request(transfer->session, request, &callbacks).error;
    return error->code == ERROR_NONE;
}

static bool find_group(struct transfer *transfer, const char *address, struct error *error)
{
    struct selection points = {0};

    if (!address_resolve(transfer->site, address, &points, error)) {
        selection_free(&points);
        return false;
    }

    struct group *group = points.span_count > 0 ? points.spans[0].group : NULL;
    const bool is_whole = points.span_count == 1 && selection_count(&points) == group->count;

    selection_free(&points);
    transfer->conversion.group = group;
    return (is_whole && group->shape.kind == BOP_KIND_LEVEL &&
            group_has(group, BOP_GROUP_WRITABLE)) ||
           error_set(error, ERROR_WRONG,
                     "\"%s\" is not one whole group of levels that can be set, such as net.dmx",
                     address);
}

/* Copies the site and the show. `group` may be NULL. */
static bool start(struct transfer *transfer, const char *group, struct error *error)
{
    struct buffer text = {0};

    transfer->site = site_new();
    transfer->conversion =
        (struct usitt_conversion){.site = transfer->site, .show = &transfer->show};

    const bool is_copied =
        ask(transfer, json_pack("{s:s, s:[s]}", "op", "subscribe", "topics", "state"),
            (struct session_callbacks){.other = take_state, .context = transfer->site}, error) &&
        ask(transfer, json_pack("{s:s, s:[]}", "op", "subscribe", "topics"),
            (struct session_callbacks){0}, error) &&
        ask(transfer, json_pack("{s:s}", "op", "show"),
            (struct session_callbacks){.row = take_text, .context = &text}, error) &&
        ini_file_parse_up_to(&transfer->show, "the show", buffer_text(&text), text.length,
                             SHOW_MAX_LINES, error);

    buffer_free(&text);
    return is_copied && (group == NULL || find_group(transfer, group, error));
}

static void finish(struct transfer *transfer)
{
    buffer_free(&transfer->conversion.text);
    omissions_free(&transfer->conversion.omissions);
    ini_file_free(&transfer->show);
    site_free(transfer->site);
}

static void print_count(struct buffer *out, size_t count, const char *noun, const char *then)
{
    buffer_print(out, "%zu %s%s%s", count, noun, count == 1 ? "" : "s", then);
}

static void report(struct transfer *transfer, const char *verb, const char *preposition,
                   FILE *stream)
{
    struct usitt_conversion *conversion = &transfer->conversion;
    struct buffer out = {0};
    char *path = text_required_copy(transfer->path);

    omissions_print(&out, &conversion->omissions, path);
    buffer_print(&out, "%s ", verb);
    if (conversion->fixtures > 0) {
        print_count(&out, conversion->fixtures, "fixture", ", ");
    }
    print_count(&out, conversion->cues, "cue", ", ");
    print_count(&out, conversion->groups, "group", ", ");
    print_count(&out, conversion->scenes, "scene", " and ");
    print_count(&out, conversion->submasters, "submaster", " ");
    fprintf(stream, "%s%s %s.%s\n", out.data, preposition, conversion->group->device->name,
            conversion->group->shape.name);

    free(path);
    buffer_free(&out);
}

static bool convert(struct transfer *transfer, struct error *error)
{
    const char *path = transfer->path;
    struct buffer bytes = {0};
    struct usitt_file file = {0};
    bool is_converted =
        file_read(text_equal(path, "-") ? "/dev/stdin" : path, CONFIG_MAX_FILE, &bytes, error) &&
        usitt_file_parse(&file, path, buffer_text(&bytes), bytes.length,
                         &transfer->conversion.omissions, error);

    if (is_converted && !usitt_import(&transfer->conversion, &file, error)) {
        error_prefix(error, "%s: ", path);
        is_converted = false;
    }

    usitt_file_free(&file);
    buffer_free(&bytes);
    return is_converted;
}

/* Each part ends with a line, and so between characters. */
static struct session_result send_parts(struct transfer *transfer, bool yes)
{
    const char *rest = buffer_text(&transfer->conversion.text);
    struct session_result result = {0};

    while (*rest != '\0' && result.error.code == ERROR_NONE) {
        const size_t least = strnlen(rest, PART_BYTES);
        const size_t length = least + strcspn(rest + least, "\n");

        result = session_request(transfer->session,
                                 json_pack("{s:s, s:s%, s:b, s:b}", "op", "show", "add", rest,
                                           length, "more", rest[length] != '\0', "yes", yes),
                                 &(struct session_callbacks){0});
        rest += length;
    }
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
