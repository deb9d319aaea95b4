/* Where the cells of a grid go. A sheet points into its site, and goes stale like a selection. */
#ifndef CONSOLE_VIEWS_LAYOUT_H
#define CONSOLE_VIEWS_LAYOUT_H

#include "model/selection.h"
#include "model/site.h"

enum sheet_kind {
    SHEET_RELAYS,
    SHEET_INPUTS,
    SHEET_LEVELS,
    SHEET_BUTTONS,
    SHEET_OTHER,
    SHEET_PAGE,
};

/* One point; `group` is NULL for none. */
struct place {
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
    struct span span;     /* its points, unless it has `places`; the first of them, if it has */
    struct place *places; /* owned */
    uint32_t count;
    struct group *buttons; /* of a block of LEDs: the buttons with the same numbers, or NULL */

    enum naming naming;
    enum heading heading;
    bool has_row;
    uint32_t row; /* shown before its first line */
    bool dense;
    int usual_label_width; /* of its kind in the whole sheet, so that columns line up */

    /* Set by cell_measure. */
    int gutter;
    int number_width;
    int label_width; /* 0 when no labels are shown */
    int cell_width;
    int cell_height;
    int columns;

    int top; /* the line of its first cells; its heading is above that */
};

struct sheet {
    struct block *blocks;
    size_t block_count;
    int line_count;
};

/* A cell, by its block and its position in that. */
struct spot {
    size_t block;
    uint32_t item;
};

struct sheet_request {
    enum sheet_kind kind;
    const char *page; /* the address of a page's points */
    int width;
    int height;
    bool dense;
};

void sheet_build(struct sheet *sheet, const struct site *site, const struct sheet_request *request);
void sheet_free(struct sheet *sheet);

struct place block_place(const struct block *block, uint32_t item);
int block_height(const struct block *block);

/* A button is found in the cell of its LED. */
bool sheet_find(const struct sheet *sheet, struct place place, struct spot *spot);

/* The line and column at which a cell starts. */
int sheet_line_of(const struct sheet *sheet, struct spot spot);
int sheet_column_of(const struct sheet *sheet, struct spot spot);

/* These need a sheet with blocks. They give the nearest, from that line down. */
size_t sheet_block_at(const struct sheet *sheet, int line);
struct spot sheet_spot_at(const struct sheet *sheet, int line, int column);

/* The cell that covers exactly this place, if any does. */
bool sheet_hit(const struct sheet *sheet, int line, int column, struct spot *spot);

/* Negative, 0 or positive, by reading order. */
int spot_compare(struct spot left, struct spot right);

#endif
