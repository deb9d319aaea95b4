/* The points that `include`, `exclude` and `entities` select. Like a selection, a filter is valid
 * only until a device declares its points again. */
#ifndef GATEWAY_FILTER_H
#define GATEWAY_FILTER_H

#include "gateway/gateway.h"
#include "model/selection.h"

enum filter_mark {
    FILTER_PUBLISHED = 1 << 0,
    FILTER_ENTITY = 1 << 1, /* it is an entity, whatever the size of its group */
};

struct filter {
    bool includes_all;
    bool is_exclude_broken; /* `exclude` names what is not there, and so could mean any point */
    struct selection included;
    struct selection excluded;
    struct selection entities;
};

struct filter filter_resolve(const struct gateway *gateway);
void filter_free(struct filter *filter);

/* Fails, with the consequence, when one of the three names something that does not exist. */
bool filter_check(const struct gateway *gateway, struct error *error);

/* Returns the enum filter_mark bits of each point of the group, which the caller frees. While
 * `exclude` is broken, only points that the marks `before` published stay so. `before` may be NULL.
 */
uint8_t *filter_marks(const struct filter *filter, const struct group *group,
                      const uint8_t *before);

#endif
