/* A doubly linked list whose links lie inside its items. A zeroed list is empty. */
#ifndef BASE_LIST_H
#define BASE_LIST_H

#include <stddef.h>

struct list_link {
    struct list_link *next;
    struct list_link *previous;
    void *item; /* NULL while it is in no list */
};

struct list {
    struct list_link *first;
    struct list_link *last;
    size_t count;
};

/* Adds the item at the end, through a link that it holds. Does nothing when it is there already. */
void list_add(struct list *list, struct list_link *link, void *item);

/* Does nothing when the link is in no list. */
void list_remove(struct list *list, struct list_link *link);

/* These give NULL at the end. */
void *list_first(const struct list *list);
void *list_next(const struct list_link *link);

#endif
