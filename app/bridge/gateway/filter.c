#include "gateway/filter.h"

#include "base/memory.h"
#include "model/address.h"

#include <string.h>

/* Adds the points that exist. Naming a device that has not been online yet is no error. */
static bool resolve(const struct site *site, const char *address, struct selection *selection,
                    struct error *error)
{
    return address == NULL || address_resolve(site, address, selection, error) ||
           error->code != ERROR_WRONG;
}

struct filter filter_resolve(const struct gateway *gateway)
{
    const struct gateway_options *options = &gateway->options;
    struct filter filter = {.includes_all = options->include == NULL};
    struct error error;

    resolve(gateway->site, options->include, &filter.included, &error);
    resolve(gateway->site, options->entities, &filter.entities, &error);
    filter.is_exclude_broken = !resolve(gateway->site, options->exclude, &filter.excluded, &error);
    return filter;
}

bool filter_check(const struct gateway *gateway, struct error *error)
{
    const struct {
        const char *address;
        const char *consequence;
    } keys[] = {
        {gateway->options.exclude,
         "exclude is in doubt, so no further point is published, and none after a restart"},
        {gateway->options.include, "include is followed only in part"},
        {gateway->options.entities, "entities is followed only in part"},
    };

    for (size_t i = 0; i < ARRAY_COUNT(keys); i++) {
        struct selection points = {0};
        const bool is_valid = resolve(gateway->site, keys[i].address, &points, error);

        selection_free(&points);
        if (!is_valid) {
            error_prefix(error, "[mqtt] %s: ", keys[i].consequence);
            return false;
        }
    }
    return true;
}

void filter_free(struct filter *filter)
{
    selection_free(&filter->included);
    selection_free(&filter->excluded);
    selection_free(&filter->entities);
}

static void mark(uint8_t *marks, const struct group *group, const struct selection *selection,
                 enum filter_mark bit, bool is_set)
{
    for (size_t i = 0; i < selection->span_count; i++) {
        const struct span span = selection->spans[i];

        for (uint32_t at = span.first; span.group == group && at < span.first + span.count; at++) {
            marks[at] = (uint8_t)(is_set ? marks[at] | bit : marks[at] & ~bit);
        }
    }
}

uint8_t *filter_marks(const struct filter *filter, const struct group *group, const uint8_t *before)
{
    uint8_t *marks = memory_allocate(group->count, sizeof *marks);

    memset(marks, filter->includes_all ? FILTER_PUBLISHED : 0, group->count);
    mark(marks, group, &filter->included, FILTER_PUBLISHED, true);
    mark(marks, group, &filter->excluded, FILTER_PUBLISHED, false);
    mark(marks, group, &filter->entities, FILTER_ENTITY, true);

    for (uint32_t index = 0; filter->is_exclude_broken && index < group->count; index++) {
        if (before == NULL || (before[index] & FILTER_PUBLISHED) == 0) {
            marks[index] &= (uint8_t)~FILTER_PUBLISHED;
        }
    }
    return marks;
}
