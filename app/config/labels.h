/* A text for each of some points, as a file gives them: their labels, or what buttons work. */
#ifndef CONFIG_LABELS_H
#define CONFIG_LABELS_H

#include <stddef.h>

struct label_entry {
    char *point;   /* an address, not yet resolved */
    char *label;   /* clean; "" for none */
    unsigned line; /* in its file; 0 when it has none */
};

/* A list that owns its text. A zeroed list is empty. */
struct label_list {
    struct label_entry *items;
    size_t count;
};

/* What such a list is called. Its two columns have these names in JSON, and their heads in CSV. */
struct label_columns {
    const char *noun; /* of one entry: "label" */
    const char *verb; /* "labelled" */
    const char *point;
    const char *text;
    const char *point_head;
    const char *text_head;
};

extern const struct label_columns label_columns;
extern const struct label_columns binding_columns;

void label_list_add(struct label_list *list, const char *point, const char *label, unsigned line);
void label_list_free(struct label_list *list);

#endif
