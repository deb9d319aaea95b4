/* How large the cells of a section are, and where their labels go. */
#ifndef CONSOLE_VIEWS_CELL_SIZE_H
#define CONSOLE_VIEWS_CELL_SIZE_H

#include "console/views/layout.h"
#include "model/address.h"

enum {
    CELL_READING_WIDTH = 8,     /* of a value with its unit */
    CELL_LOAD_STATE_WIDTH = 7,  /* of the state of a button's load, with a space on either side */
    CELL_LOAD_SYMBOL_WIDTH = 4, /* of the same without its word, which a scene can do without */
    CELL_PART_NAME_WIDTH = 12,  /* in a panel */
};

struct button_load;

/* A label, broken between words where it is too long for one line. */
struct label_lines {
    struct address_text lines[2];
    int count;
};

/* Takes the measure of a section's numbers and labels. Call it before the functions below. */
void cell_measure(struct grid_section *section);

/* The columns inside its frame that the section would like. */
int cell_wanted_width(const struct grid_section *section);

/* Divides the columns that it is given among its cells. */
void cell_fit(struct grid_section *section, int width);

/* After cell_fit. A row is higher for the labels that need it. */
int cell_row_height(const struct grid_section *section, int row);

/* Whether its points are the channels' intensities, each of which stands for its channel. */
bool cell_is_channel(const struct group *group);

/* The number that a point's cell shows. For a channel's intensity, that is the channel. */
uint32_t cell_number(const struct group *group, uint32_t index);

/* Whether its cells hold a level and nothing else, not even a number. */
bool cell_is_bare(const struct grid_section *section);

/* Whether its cells are the buttons of one wall station. */
bool cell_is_on_plate(const struct grid_section *section);

/* Whether its cells end in a line of their own, for a level or a load. */
bool cell_has_foot(const struct grid_section *section);

/* After cell_fit. The words go below the label, or in its place. */
bool cell_has_state_in_words(const struct grid_section *section);

/* After cell_fit. The last lines of a cell that its lamp takes; mostly none. */
int cell_lamp_lines(const struct grid_section *section);

/* The point whose label a cell shows: in an LED's cell, that can be its button. */
struct point_ref cell_labelled_place(const struct grid_section *section, uint32_t item);

/* What the cell's button works, or its LED shows. NULL for none. */
const struct button_load *cell_load(const struct grid_section *section, uint32_t item);

/* After cell_fit. A cell with no label shows its load's name instead, or on a page its address. */
struct label_lines cell_label_lines(const struct grid_section *section, uint32_t item);

/* How far into a cell a label beside the number starts. */
int cell_label_offset(const struct grid_section *section);

#endif
