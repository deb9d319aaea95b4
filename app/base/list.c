#include "base/list.h"

void list_add(struct list *list, struct list_link *link, void *item)
{
    if (link->item != NULL) {
        return;
    }

    *link = (struct list_link){.previous = list->last, .item = item};
    *(list->last != NULL ? &list->last->next : &list->first) = link;
    list->last = link;
    list->count++;
}

void list_remove(struct list *list, struct list_link *link)
{
    if (link->item == NULL) {
        return;
    }

    *(link->previous != NULL ? &link->previous->next : &list->first) = link->next;
    *(link->next != NULL ? &link->next->previous : &list->last) = link->previous;
    *link = (struct list_link){0};
    list->count--;
}

void *list_first(const struct list *list)
{
    return list->first != NULL ? list->first->item : NULL;
}

void *list_next(const struct list_link *link)
{
    return link->next != NULL ? link->next->item : NULL;
}
