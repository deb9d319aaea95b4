#include "config/labels.h"

#include "base/memory.h"
#include "base/text.h"

const struct label_columns label_columns = {"label", "labelled", "point",
                                            "label", "Point",    "Label"};
const struct label_columns binding_columns = {"binding", "bound",  "button",
                                              "load",    "Button", "Load"};

void label_list_add(struct label_list *list, const char *point, const char *label, unsigned line)
{
    struct label_entry *entry = ARRAY_APPEND(list->items, list->count);

    entry->point = text_copy(point);
    entry->label = text_copy(label);
    entry->line = line;
}

void label_list_free(struct label_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].point);
        free(list->items[i].label);
    }

    free(list->items);
    *list = (struct label_list){0};
}
