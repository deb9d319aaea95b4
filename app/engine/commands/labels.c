#include "engine/commands/labels.h"

#include "base/memory.h"
#include "engine/commands/handlers.h"
#include "engine/commands/imports.h"
#include "engine/devices/labels.h"
#include "engine/devices/terms.h"
#include "engine/show/show_store.h"
#include "model/json.h"

#include <string.h>

enum {
    MAX_LABEL = 1024, /* bytes */
};

static bool check_label(const char *label, struct error *error)
{
    return strlen(label) <= MAX_LABEL ||
           error_set(error, ERROR_WRONG, "a label can have up to %d bytes", MAX_LABEL);
}

void verb_label(struct request *request, const struct command *command)
{
    const struct span point = command->points.spans[0];
    const struct address_text address = address_of(point.group, point.first);
    const char *label = text_or_empty(command->text);
    struct label_list labels = {0};
    struct error error;

    if (!check_label(label, &error)) {
        request_fail(request, &error);
        return;
    }

    request->old_values = json_text(point_label(&point.group->points[point.first]));
    request->new_values = json_text(label);
    label_list_add(&labels, address.text, label, 0);
    if (!labels_check_usable(request->engine->site, label, address.text, &error)) {
        request_remark(request, "%s", error.message);
    }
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

    if (!request_has_failed(request)) {
        show_store_save_labels(request, labels);
    }
}

void labels_take_request(struct request *request, const json_t *message)
{
    imports_take_request(request, message, &label_columns, send_label, store_import);
}
