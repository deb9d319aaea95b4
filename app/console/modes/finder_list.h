/* What the finder offers for a text, and what choosing each entry does. The entries come from the
 * site and from the tables of views, keys and verbs. They hold names, so they outlast a reload. */
#ifndef CONSOLE_MODES_FINDER_LIST_H
#define CONSOLE_MODES_FINDER_LIST_H

#include "console/keys/keymap.h"

struct console;

enum finder_kind {
    FINDER_POINT,
    FINDER_VIEW,
    FINDER_SCENE,
    FINDER_CUE,
    FINDER_SUBMASTER,
    FINDER_GROUP,
    FINDER_RULE,
    FINDER_ACTION,  /* of a key, in the current view */
    FINDER_FOREIGN, /* the action of a key in another view, which is the subject */
    FINDER_QUERY,   /* a command that only reads, and takes no arguments */
    FINDER_COMMAND,
};

struct finder_entry {
    enum finder_kind kind;
    char *name;
    char *about;
    char *subject; /* the address, name or line that it stands for */
    enum action action;
    uint32_t key; /* that does the same, or KEYCODE_NONE */
};

/* The best first. A zeroed list is empty. */
struct finder_list {
    struct finder_entry *entries;
    size_t count;
    bool has_more; /* there are further matches */
};

void finder_list_free(struct finder_list *list);

/* Without `with_commands` it has only places, points first, so that no entry changes anything. */
void finder_list_fill(struct finder_list *list, const struct console *console, const char *text,
                      bool with_commands);

/* "scene", "command" and so on. */
const char *finder_kind_name(enum finder_kind kind);

/* What choosing the entry does: "go to it". The caller frees it. */
char *finder_entry_effect(const struct finder_entry *entry);

void finder_entry_choose(struct console *console, const struct finder_entry *entry);

#endif
