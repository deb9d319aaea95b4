/* The rows of `cue show` or `scene show`, point by point. A channel's attributes go with its
 * intensity. It points into the site, and is read anew when that changes its shape. */
#ifndef CONSOLE_VIEWS_STORED_LOOK_H
#define CONSOLE_VIEWS_STORED_LOOK_H

#include "console/views/layout.h"

#include <jansson.h>

enum {
    STORED_COLOURS = 3 /* red, green and blue */
};

/* Its texts are borrowed from the rows, and NULL where it has none. */
struct stored_point {
    struct point_ref place;
    const char *value;
    bool is_own; /* the cue holds that value itself, where otherwise it tracks into the cue */

    double light[STORED_COLOURS]; /* what its emitters add up to */
    bool has_colour;
    const char *colour_palette;
    bool has_position;
    const char *position_palette;
    bool owns_attributes;
};

/* A zeroed look is empty. */
struct stored_look {
    struct stored_point *points; /* in the order of stored_look_compare */
    size_t count;
    const char *effect; /* the first that it starts, or NULL */

    json_t *rows;
    uint64_t shape_version;
};

/* Does nothing if it was read from these rows and this shape already. `rows` may be NULL. */
void stored_look_read(struct stored_look *look, const struct site *site, json_t *rows,
                      uint64_t shape_version);
void stored_look_free(struct stored_look *look);

/* Channels come first, and then the devices by name. */
int stored_look_compare(struct point_ref left, struct point_ref right);

/* The point's colour at full brightness. */
uint32_t stored_look_rgb(const struct stored_point *point);

#endif
