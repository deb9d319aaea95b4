#include "console/site/free_addresses.h"

#include "model/address.h"
#include "model/channel.h"

void free_addresses_find(const struct site *site, const struct strings *taken,
                         struct selection *points)
{
    struct selection used = {0};

    for (size_t i = 0; i < site->device_count; i++) {
        for (size_t position = 0; position < site->devices[i]->group_count; position++) {
            struct group *group = site->devices[i]->groups[position];

            if (group->shape.kind == BOP_KIND_LEVEL && group_has(group, BOP_GROUP_INTENSITY) &&
                group_has(group, BOP_GROUP_WRITABLE) && !channel_is_group(group)) {
                selection_add(points, (struct span){group, 0, group->count});
            }
        }
    }

    for (size_t i = 0; i < taken->count; i++) {
        address_resolve_present(site, taken->items[i], &used);
    }
    selection_remove_all(points, &used);
    selection_free(&used);
}

bool free_addresses_fit(const struct selection *points, uint32_t count, struct span *run)
{
    for (size_t i = 0; i < points->span_count; i++) {
        const struct span span = points->spans[i];

        for (uint32_t first = span.first; first < span_end(span);
             first = group_row_end(span.group, first)) {
            if (count <= span_end(span) - first &&
                count <= group_row_end(span.group, first) - first) {
                *run = (struct span){span.group, first, count};
                return true;
            }
        }
    }
    return false;
}
