/* How large the cell of each kind of point is, which follows from its labels. */
#ifndef CONSOLE_VIEWS_CELL_SIZE_H
#define CONSOLE_VIEWS_CELL_SIZE_H

#include "console/views/layout.h"

enum {
    CELL_MAX_LABEL_WIDTH = 18, /* that a cell is widened for */
    CELL_READING_WIDTH = 11,   /* of a value with its unit */
};

/* Sets the sizes of a block in a grid that is `width` columns wide. */
void cell_measure(struct block *block, int width);

/* Whether its points are the channels' intensities, each of which stands for its channel. */
bool cell_is_channel(const struct group *group);

/* The number that a point's cell shows. For a channel's intensity, that is the channel. */
uint32_t cell_number(const struct group *group, uint32_t index);

/* Whether its cells hold a level and nothing else, not even a number. */
bool cell_is_bare(const struct block *block);

/* The point whose label a cell shows: in an LED's cell, that can be its button. */
struct point_ref cell_labelled_place(const struct block *block, uint32_t item);

/* NULL when it has none. */
const char *cell_label(const struct block *block, uint32_t item);

/* How far into a cell its label starts. */
int cell_label_offset(const struct block *block);

#endif
