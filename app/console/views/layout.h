/* Where the cells of a grid go. A layout points into its site, and is invalid once devices or
 * groups change. */
#ifndef CONSOLE_VIEWS_LAYOUT_H
#define CONSOLE_VIEWS_LAYOUT_H

#include "model/selection.h"
#include "model/site.h"

enum layout_kind {
    LAYOUT_RELAYS,
    LAYOUT_INPUTS,
    LAYOUT_LEVELS,
    LAYOUT_BUTTONS,
    LAYOUT_OTHER,
    LAYOUT_LIVE, /* the patched channels, or with no patch all intensities */
    LAYOUT_PAGE,
};

/* One point; `group` is NULL for none. */
struct point_ref {
    struct group *group;
    uint32_t index;
};

/* What tells the cells of a block apart. */
enum naming {
    NAMING_NUMBER,
    NAMING_GROUP,   /* in a panel, where all have one number */
    NAMING_ADDRESS, /* on a page, where they come from anywhere */
};

enum heading {
    HEADING_NONE,
    HEADING_CAPTION,
    HEADING_DEVICE,
};

/* Cells of one size, which flow in lines. */
struct block {
    struct span span;         /* its points; with `places`, only the first of them */
    struct point_ref *places; /* owned */
    uint32_t count;
    struct group *buttons; /* of a block of LEDs: the buttons with the same numbers, or NULL */

    enum naming naming;
    enum heading heading;
    bool has_row;
    uint32_t row; /* shown before its first line */
    bool dense;
    bool is_live; /* its cells show colours and sources, and `dense` only hides their labels */
    int usual_label_width; /* of its kind in the whole layout, so that columns line up */

    /* Set by cell_measure. */
    int gutter;
    int number_width;
    int label_width; /* 0 when no labels are shown */
    int cell_width;
    int cell_height;
    int columns;

    int top; /* the line of its first cells; its heading is above that */
};

struct layout {
    struct block *blocks;
    size_t block_count;
    int line_count;
};

/* A cell, by its block and its position in that. */
struct cell_position {
    size_t block;
    uint32_t item;
};

struct layout_request {
    enum layout_kind kind;
    const char *page; /* the address of a page's points */
    int width;
    int height;
    bool dense;
};

void layout_build(struct layout *layout, const struct site *site,
                  const struct layout_request *request);
void layout_free(struct layout *layout);

struct point_ref block_place(const struct block *block, uint32_t item);
int block_height(const struct block *block);

/* A button is found in the cell of its LED. */
bool layout_find(const struct layout *layout, struct point_ref place,
                 struct cell_position *position);

/* The line and column at which a cell starts. */
int layout_line_of(const struct layout *layout, struct cell_position position);
int layout_column_of(const struct layout *layout, struct cell_position position);

/* These two need a layout with blocks. They give the nearest block or cell at or below that
 * line. */
size_t layout_block_at(const struct layout *layout, int line);
struct cell_position layout_cell_at(const struct layout *layout, int line, int column);

/* The cell that covers exactly this place, if any does. */
bool layout_hit(const struct layout *layout, int line, int column, struct cell_position *position);

/* Negative, 0 or positive, by reading order. */
int cell_position_compare(struct cell_position left, struct cell_position right);

#endif
