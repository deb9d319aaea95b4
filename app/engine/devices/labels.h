/* Which label a point shows: the one stored in the show, or the site file's, or the device's. */
#ifndef ENGINE_DEVICES_LABELS_H
#define ENGINE_DEVICES_LABELS_H

#include "engine/core/engine.h"
#include "model/selection.h"

/* The label that the point would have under this policy; NULL for none. */
const char *labels_choose(const struct engine *engine, const struct policy *policy,
                          const struct group *group, uint32_t index);

/* Fails when a device or a named group has the label for its name, and so wins in every command. */
bool labels_check_usable(const struct site *site, const char *label, const char *address,
                         struct error *error);

/* Chooses the labels of these points again, and tells clients. */
void labels_refresh(struct engine *engine, struct span span);

/* The device has named a point; "" takes the name away. */
void labels_hear(struct engine *engine, struct group *group, uint32_t index, const char *text);

/* The device's names for the points of a group, kept by number while the group is reshaped. */
struct heard_labels {
    struct heard_label *items;
    size_t count;
};

void labels_take_heard(struct group *group, struct heard_labels *heard);

/* Frees the list. The group may be NULL. */
void labels_return_heard(struct group *group, struct heard_labels *heard);

#endif
