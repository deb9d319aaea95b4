#include "usitt/transfer.h"

#include "api/protocol.h"
#include "base/text.h"
#include "model/address.h"
#include "model/json.h"

#include <string.h>

enum {
    PART_BYTES = PROTOCOL_MAX_REQUEST / 4 /* leaves room for escapes */
};

bool usitt_find_group(struct usitt_conversion *conversion, const char *address, struct error *error)
{
    struct selection points = {0};

    if (!address_resolve(conversion->site, address, &points, error)) {
        selection_free(&points);
        return false;
    }

    struct group *group = points.span_count > 0 ? points.spans[0].group : NULL;
    const bool is_whole = points.span_count == 1 && selection_count(&points) == group->count;

    selection_free(&points);
    conversion->group = group;
    return (is_whole && group_is_level_output(group)) ||
           error_set(error, ERROR_WRONG,
                     "\"%s\" is not one whole group of levels that can be set, such as net.dmx",
                     address);
}

bool usitt_read_show(struct ini_file *show, const json_t *rows, struct error *error)
{
    struct buffer text = {0};

    for (size_t i = 0; i < json_array_size(rows); i++) {
        buffer_append_text(&text, text_or_empty(json_get_text(json_array_get(rows, i), "text")));
    }

    /* The engine has limited its size already. */
    const bool is_read =
        ini_file_parse_up_to(show, "the show", buffer_text(&text), text.length, SIZE_MAX, error);

    buffer_free(&text);
    return is_read;
}

bool usitt_import_bytes(struct usitt_conversion *conversion, const char *name, const void *bytes,
                        size_t length, struct error *error)
{
    struct usitt_file file = {0};
    bool is_converted = usitt_file_parse(&file, name, bytes, length, &conversion->omissions, error);

    if (is_converted && !usitt_import(conversion, &file, error)) {
        error_prefix(error, "%s: ", name);
        is_converted = false;
    }
    usitt_file_free(&file);
    return is_converted;
}

/* Each part ends with a line, and so between characters. */
json_t *usitt_import_requests(const struct usitt_conversion *conversion)
{
    json_t *requests = json_array();

    for (const char *rest = buffer_text(&conversion->text); *rest != '\0';) {
        const size_t least = strnlen(rest, PART_BYTES);
        const size_t length = least + strcspn(rest + least, "\n");

        json_array_append_new(requests, json_pack("{s:s, s:s%, s:b}", "op", "show", "add", rest,
                                                  length, "more", rest[length] != '\0'));
        rest += length;
    }
    return requests;
}

static void print_count(struct buffer *out, size_t count, const char *noun, const char *then)
{
    buffer_print(out, "%zu %s%s%s", count, noun, count == 1 ? "" : "s", then);
}

void usitt_print_counts(struct buffer *out, const struct usitt_conversion *conversion,
                        const char *preposition)
{
    if (conversion->fixtures > 0) {
        print_count(out, conversion->fixtures, "fixture", ", ");
    }
    if (conversion->palettes > 0) {
        print_count(out, conversion->palettes, "palette", ", ");
    }
    print_count(out, conversion->cues, "cue", ", ");
    print_count(out, conversion->groups, "group", ", ");
    print_count(out, conversion->scenes, "scene", " and ");
    print_count(out, conversion->submasters, "submaster", " ");
    buffer_print(out, "%s %s.%s", preposition, conversion->group->device->name,
                 conversion->group->shape.name);
}

void usitt_conversion_free(struct usitt_conversion *conversion)
{
    buffer_free(&conversion->text);
    omissions_free(&conversion->omissions);
}
