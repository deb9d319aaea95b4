/* A group: the points of one kind on a device, and how they are numbered. */
#ifndef MODEL_GROUP_H
#define MODEL_GROUP_H

#include "base/error.h"
#include "model/point.h"

#include <boardop/point.h>

enum {
    GROUP_KIND_END = BOP_KIND_TEXT + 1 /* the size of a table that is indexed by kind */
};

struct device;

struct group {
    struct device *device;
    bop_group shape;      /* as declared; its text, rows and ties are owned */
    uint32_t *row_starts; /* the index of each row's first point */
    uint32_t count;       /* of all points, with or without rows */
    struct point *points;
    void *owner_data; /* free for whoever holds the site */
};

/* A point as operators number it. `row` is 0 in a group without rows. */
struct point_number {
    uint32_t row;
    uint32_t number;
};

/* Whether a declaration, which may come from anyone's plugin, is sound. */
bool group_check_shape(const bop_group *shape, struct error *error);
uint32_t group_shape_count(const bop_group *shape);

/* Takes a copy of a sound shape. Points whose numbers remain keep all they have, unless the kind
 * has changed. Indexes and pointers to points go stale. */
void group_reshape(struct group *group, const bop_group *shape);
bool group_has_shape(const struct group *group, const bop_group *shape);

/* Frees what the group holds, but not the group. */
void group_clear(struct group *group);

bool group_has(const struct group *group, enum bop_group_flag flag);
bool group_has_rows(const struct group *group);

/* Whether its points are levels that can be set. */
bool group_is_level_output(const struct group *group);

/* The position in `shape.rows` of the row that holds a point. */
uint32_t group_row_of(const struct group *group, uint32_t index);

/* The index just past the row that holds a point; in a group without rows, its count. */
uint32_t group_row_end(const struct group *group, uint32_t index);

struct point_number group_number_of(const struct group *group, uint32_t index);
bool group_index_of(const struct group *group, struct point_number number, uint32_t *index);

/* The point's own unit or else the group's; "" for none. */
const char *group_unit_of(const struct group *group, uint32_t index);

/* The group's shape, with the point's own range and step if it is a scaled number. */
bop_group group_shape_of(const struct group *group, uint32_t index);

/* "switch", "level" and so on. */
const char *group_kind_name(uint32_t kind);

/* 0 when there is no such kind. */
uint32_t group_kind_named(const char *name);

#endif
