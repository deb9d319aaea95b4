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

/* One look, built up from records. All of it is private. */
struct look {
    struct group *group;
    struct look_channel *channels; /* by number */
    struct look_wire *wires;       /* the patched points, in order */
    size_t wire_count;
};

/* Wires the group's points as the file's PATCH says, and tells of the dimmers that the group lacks.
 * With `has_fixtures`, that serves only the channels that have no $PATCH. */
void look_open(struct look *look, const struct usitt_file *file, struct group *group,
               bool has_fixtures, struct omissions *omissions);

/* Also wires these channels, in rising order, which are the points of `group` from 1. */
void look_wire_channels(struct look *look, const uint32_t *channels, size_t count,
                        struct group *group);

void look_close(struct look *look);

/* Makes it hold no channel; or the same ones, at 0. */
void look_clear(struct look *look);
void look_take_out(struct look *look);

/* `omissions` is told of channels that lead nowhere, and may be NULL. */
void look_add(struct look *look, const struct usitt_record *record, struct omissions *omissions);

/* Goes on to the next cue, which is a whole look. In one of ours, a level that stays as it was and
 * is not among its moves tracks, and so is not assigned. */
void look_take_cue(struct look *look, const struct usitt_record *cue, struct omissions *omissions);

/* Adds its points in order, in spans that stay within a row. */
void look_to_assignments(const struct look *look, struct assignments *assignments);

/* Adds the points of the record's channels, in the record's order. */
void look_select(const struct look *look, const struct usitt_record *record,
                 struct selection *points);

#endif
