/* Which points `include`, `exclude` and `entities` name now. It goes stale like a selection. */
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
    bool is_in_doubt; /* `exclude` names what is not there, and so could mean any point */
    struct selection included;
    struct selection excluded;
    struct selection entities;
};

struct filter filter_resolve(const struct gateway *gateway);
void filter_free(struct filter *filter);

/* Fails, saying what follows from that, when one of the three names what is not there. */
bool filter_check(const struct gateway *gateway, struct error *error);

/* The enum filter_mark of each point of the group. The caller frees the array. In doubt, only those
 * are published that were so by the marks `before`, which may be NULL. */
uint8_t *filter_marks(const struct filter *filter, const struct group *group,
                      const uint8_t *before);

#endif
