/* The levels of a file's channels, as those of the points that its patch leads to. Private to this
 * folder. */
#ifndef USITT_LOOKS_H
#define USITT_LOOKS_H

#include "model/selection.h"
#include "usitt/file.h"

/* Dimmers count from 1, and 512 to each of a group's universes. 0 for a point beyond that. Patched
 * intensities go by their channels' numbers. */
uint32_t looks_dimmer_of(const struct group *group, uint32_t index);

bool looks_find_dimmer(const struct group *group, uint32_t dimmer, uint32_t *index);

/* One look, built up from records. */
struct look {
    struct group *group;
    bool *is_wired; /* by channel */

    /* Private. */
    struct look_wire *wires; /* the patched points, in order */
    size_t wire_count;
    int16_t *levels; /* by channel */
};

void look_open(struct look *look, const struct usitt_file *file, struct group *group);

/* The same for these channels, in rising order, which are the points of `group` from 1. */
void look_open_channels(struct look *look, const uint32_t *channels, size_t count,
                        struct group *group);

void look_close(struct look *look);

/* Makes it hold no channel; or with `keeps_channels`, holds the same ones at 0. */
void look_clear(struct look *look, bool keeps_channels);

/* `omissions` is told of channels that lead nowhere, and may be NULL. */
void look_add(struct look *look, const struct usitt_record *record, struct omissions *omissions);

/* Adds its points in order, in spans that stay within a row. */
void look_to_assignments(const struct look *look, struct assignments *assignments);

/* Tells of the dimmers that the file patches and the group lacks. */
void look_check_patch(const struct look *look, const struct usitt_file *file,
                      struct omissions *omissions);

#endif
