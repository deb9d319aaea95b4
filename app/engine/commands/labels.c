#include "engine/commands/labels.h"

#include "base/memory.h"
#include "engine/commands/handlers.h"
#include "engine/commands/listing.h"
#include "engine/devices/terms.h"
#include "engine/show/show_store.h"
#include "model/json.h"

#include <string.h>

enum {
    MAX_LABEL = 1024, /* bytes */
    MAX_IMPORT_SIZE = 32 * 1024 * 1024,
    ENTRY_OVERHEAD = 64,
};

static bool check_label(const char *label, struct error *error)
{
    return strlen(label) <= MAX_LABEL ||
           error_set(error, ERROR_WRONG, "a label can have up to %d bytes", MAX_LABEL);
}

void verb_label(struct request *request, const struct command *command)
{
    const struct span point = command->points.spans[0];
    const char *label = text_or_empty(command->text);
    struct label_list labels = {0};
    struct error error;

    if (!check_label(label, &error)) {
        request_fail(request, &error);
        return;
    }

    request->old_values = json_text(point_label(&point.group->points[point.first]));
    request->new_values = json_text(label);
    label_list_add(&labels, address_of(point.group, point.first).text, label, 0);
    show_store_save_labels(request, &labels);
    label_list_free(&labels);
}

static void send_label(struct request *request, const struct group *group, uint32_t index)
{
    const char *label = point_label(&group->points[index]);

    if (label != NULL) {
        const struct address_text address = address_of(group, index);
        const char *const cells[] = {address.text, label};

        request_row(request,
                    json_pack("{s:s, s:o}", "point", address.text, "label", json_text(label)),
                    cells, ARRAY_COUNT(cells));
    }
}

/* Makes the entry's address the one that address_of would give, and notes that it is taken. */
static bool settle_entry(const struct site *site, struct label_entry *entry, struct map *taken,
                         struct error *error)
{
    struct span point;
    char *address = terms_spell_point(site, entry->point, &point, error);

    if (address == NULL) {
        return false;
    }

    const struct label_entry *earlier = map_get(taken, address);

    free(entry->point);
    entry->point = address;
    map_put(taken, address, entry);

    if (earlier != NULL) {
        return error_set(error, ERROR_WRONG, "%s was already given on line %u; keep one", address,
                         earlier->line);
    }
    return check_label(entry->label, error);
}

static void store_import(struct request *request, struct label_list *labels)
{
    struct map taken = {0};
    struct error error;

    for (size_t i = 0; i < labels->count && !request_has_failed(request); i++) {
        if (!settle_entry(request->engine->site, &labels->items[i], &taken, &error)) {
            request_refuse(request, ERROR_WRONG, "line %u: %s", labels->items[i].line,
                           error.message);
        }
    }
    map_free(&taken);

    free(request->line);
    request->line = text_format("labels import (%zu)", labels->count);
    request->audited = true;

    if (!request_has_failed(request)) {
        show_store_save_labels(request, labels);
    }
}

static void add_part(struct request *request, const json_t *entries)
{
    struct session *session = request->session;

    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        const char *point = text_or_empty(json_get_text(entry, "point"));
        char *label = text_required_copy(json_get_text(entry, "label"));
        const uint32_t line = json_get_u32(entry, "line");

        label_list_add(&session->import, point, label,
                       line != 0 ? line : (unsigned)session->import.count + 1);
        session->import_size += strlen(point) + strlen(label) + ENTRY_OVERHEAD;
        free(label);
    }

    if (!json_is_array(entries)) {
        request_refuse(request, ERROR_WRONG, "\"set\" must be an array of points and labels");
    } else if (session->import_size > MAX_IMPORT_SIZE) {
        request_refuse(request, ERROR_WRONG, "that is too many labels for one import; split it");
    }
}

void labels_take_request(struct request *request, const json_t *message)
{
    struct session *session = request->session;
    const json_t *entries = json_object_get(message, "set");

    if (entries == NULL) {
        struct listing listing = {0};

        listing_add_site(&listing, request->engine->site);
        listing_start(listing, request, send_label);
        return;
    }

    if (request_require(request, RIGHT_OPERATE, "import labels")) {
        add_part(request, entries);
    }
    if (!request_has_failed(request) && json_get_boolean(message, "more")) {
        return;
    }
    if (!request_has_failed(request)) {
        store_import(request, &session->import);
    }

    label_list_free(&session->import);
    session->import = (struct label_list){0};
    session->import_size = 0;
}
