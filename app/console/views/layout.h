/* Where the cells of a grid go: in framed sections, which stand side by side on shelves. A layout
 * points into its site, and is invalid once devices or groups change. */
#ifndef CONSOLE_VIEWS_LAYOUT_H
#define CONSOLE_VIEWS_LAYOUT_H

#include "console/terminal/canvas.h"
#include "model/selection.h"
#include "model/site.h"

struct button_loads;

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

/* What tells the cells of a section apart. */
enum naming {
    NAMING_NUMBER,
    NAMING_GROUP,   /* in a panel, where all have one number */
    NAMING_ADDRESS, /* on a page, where they come from anywhere, and for variables */
};

/* How the sections use room that the view has to spare. */
struct spacing {
    bool is_wide;   /* cells have room for longer labels */
    int row_gap;    /* lines between rows; with any, a switch has its state in words too */
    int rows;       /* that a section aims for, so that another fits beside it */
    int lamp_lines; /* of the large lamp below a switch or contact */
};

/* A group, one row of a group (a universe or a station), a panel, the variables of one kind, or a
 * part of a page. Its cells all have one width, and flow in rows. */
struct grid_section {
    struct span span;         /* its points; unless they are named by number, only the first */
    struct point_ref *places; /* of its cells, owned; NULL when they are all of `span` */
    uint32_t count;           /* of its cells */
    struct group *buttons;    /* of a section of LEDs: the buttons with the same numbers, or NULL */
    const struct button_loads *loads; /* NULL unless it has buttons or LEDs */

    enum naming naming;
    bool is_variables;
    bool has_hidden;
    bool starts_device;
    bool is_folded;
    bool dense;
    bool is_live; /* its cells show colours and sources, and `dense` only hides their labels */
    struct spacing spacing;

    /* Set by cell_measure. */
    int number_width;
    uint32_t label_count;
    int longest_label;
    int longest_load;   /* with its state */
    bool has_load_line; /* its buttons have labels of their own, so their loads go below those */

    /* Set by cell_fit. */
    int gutter;
    int columns;
    int cell_width;
    int label_width;       /* 0 when no labels are shown */
    bool has_labels_below; /* as there is no room for them beside the numbers */

    struct area frame; /* from the layout's top left corner; as high as its shelf */
    int *row_tops;     /* owned; the line of each row in the frame, then that of one row more */
};

struct layout {
    struct grid_section *sections; /* in reading order */
    size_t section_count;
    int line_count;
    bool has_buttons;
    size_t hidden_count;
    struct selection unseen; /* its points that are hidden or folded away */
};

/* A cell, by its section and its position in that. */
struct cell_position {
    size_t section;
    uint32_t item;
};

struct layout_request {
    enum layout_kind kind;
    const char *page; /* the address of a page's points */
    int width;
    int height;       /* which its frames fill */
    int usual_height; /* for which its cells are chosen, so that a banner does not move them */
    bool dense;

    /* Each may be NULL. */
    const struct selection *hidden;
    const struct selection *folded; /* the first point of each folded section */
    const struct button_loads *loads;
};

void layout_build(struct layout *layout, const struct site *site,
                  const struct layout_request *request);
void layout_free(struct layout *layout);

struct point_ref section_place(const struct grid_section *section, uint32_t item);
int section_row_count(const struct grid_section *section);

/* The row that covers a line of the layout, or else the nearest. */
int section_row_at(const struct grid_section *section, int line);

/* A button is found in the cell of its LED. A point in a folded section is found too. */
bool layout_find(const struct layout *layout, struct point_ref place,
                 struct cell_position *position);

/* The place of a cell in the layout. All cells of a folded section share its heading. */
struct area layout_cell_area(const struct layout *layout, struct cell_position position);

/* These two need a layout with sections. They give the first section of the shelf at that line, and
 * the nearest cell on that shelf. */
size_t layout_shelf_at(const struct layout *layout, int line);
struct cell_position layout_cell_at(const struct layout *layout, int line, int column);

/* Negative, 0 or positive, by reading order. */
int cell_position_compare(struct cell_position left, struct cell_position right);

#endif
