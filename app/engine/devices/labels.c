#include "engine/devices/labels.h"

#include "base/memory.h"
#include "base/text.h"
#include "engine/devices/device_stamps.h"
#include "engine/devices/policy.h"
#include "engine/devices/records.h"
#include "model/address.h"

struct heard_label {
    struct point_number number;
    char *text;
};

const char *labels_choose(const struct engine *engine, const struct policy *policy,
                          const struct group *group, uint32_t index)
{
    char *const *heard = group_record_of(group)->device_labels;
    const char *label = NULL;

    /* Spelling the address of every channel of a large rig would hold up a fade. */
    if (policy->labels.count > 0 || engine->stored_labels->count > 0) {
        const struct address_text address = address_of(group, index);

        label = map_get(engine->stored_labels, address.text);
        label = *text_or_empty(label) != '\0' ? label : policy_label(policy, address.text);
    }
    return *text_or_empty(label) != '\0' || heard == NULL ? label : heard[index];
}

bool labels_check_usable(const struct site *site, const char *label, const char *address,
                         struct error *error)
{
    const bool is_device = site_find_device(site, label) != NULL;

    return (!is_device && named_list_find(&site->groups, label) == NULL) ||
           error_set(error, ERROR_WRONG,
                     "in a command, \"%s\" means the whole %s of that name, and not %s; give the "
                     "point another label",
                     label, is_device ? "device" : "group", address);
}

void labels_refresh(struct engine *engine, struct span span)
{
    for (uint32_t index = span.first; index < span_end(span); index++) {
        struct point *point = &span.group->points[index];
        const char *label = labels_choose(engine, engine->policy, span.group, index);

        if (!text_equal(label, point_label(point))) {
            text_replace(&point_details(point)->label, label);
            stamp_details(engine, (struct span){span.group, index, 1});
            site_index_labels(engine->site);
        }
    }
}

static char **heard_label(const struct group *group, uint32_t index)
{
    struct group_record *kept = group_record_of(group);

    if (kept->device_labels == NULL) {
        kept->device_labels = memory_allocate(group->count, sizeof *kept->device_labels);
    }
    return &kept->device_labels[index];
}

void labels_hear(struct engine *engine, struct group *group, uint32_t index, const char *text)
{
    if (text_replace(heard_label(group, index), text) && device_record_of(group->device)->in_site) {
        labels_refresh(engine, (struct span){group, index, 1});
    }
}

void labels_take_heard(struct group *group, struct heard_labels *heard)
{
    char **labels = group_record_of(group)->device_labels;

    for (uint32_t i = 0; labels != NULL && i < group->count; i++) {
        if (labels[i] != NULL) {
            *ARRAY_APPEND(heard->items, heard->count) =
                (struct heard_label){group_number_of(group, i), labels[i]};
            labels[i] = NULL;
        }
    }
}

void labels_return_heard(struct group *group, struct heard_labels *heard)
{
    for (size_t i = 0; i < heard->count; i++) {
        uint32_t index;

        if (group != NULL && group_index_of(group, heard->items[i].number, &index)) {
            *heard_label(group, index) = heard->items[i].text;
        } else {
            free(heard->items[i].text);
        }
    }

    free(heard->items);
    *heard = (struct heard_labels){0};
}
