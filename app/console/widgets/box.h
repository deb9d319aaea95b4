/* A framed box in the middle of the screen, and what goes into boxes. */
#ifndef CONSOLE_WIDGETS_BOX_H
#define CONSOLE_WIDGETS_BOX_H

#include "console/terminal/canvas.h"

/* The state of a menu or form after a key. */
enum widget_result {
    WIDGET_OPEN,
    WIDGET_ACCEPTED,
    WIDGET_CANCELLED,
};

enum {
    BOX_MARGIN = 2 /* the frame and a space, on either side */
};

enum box_line {
    BOX_TOP,
    BOX_MIDDLE,
    BOX_BOTTOM,
};

/* Fills the pen's line with one line of an empty frame. */
void box_frame_line(struct pen pen, enum style style, enum box_line line);

/* Draws a frame along the edge of the area, and empties the rest. */
void box_frame(struct canvas *canvas, struct area area, enum style style);

/* Draws a box with room for `width` by `height`, or as much as `screen` allows, and returns its
 * empty inside. `hints` is as for box_hints. */
struct area box_draw(struct canvas *canvas, struct area screen, int width, int height,
                     const char *title, const char *hints);

/* How wide the inside of a box that asks for `width` will be. */
int box_width(struct area screen, int width);

/* Writes as many as fit of some keys and their uses, given as "Enter run|Esc cancel". */
void box_hints(struct pen *pen, const char *hints);
int box_hints_width(const char *hints);

/* Writes text that is broken between words and at each newline, and returns how many lines that
 * takes. */
int box_wrap(struct canvas *canvas, struct area area, enum style style, const char *text);
int box_wrap_height(int width, const char *text);

/* The same from a line of the area, which may lie above it. Returns the line after the text. */
int box_wrap_from(struct canvas *canvas, struct area area, int line, enum style style,
                  const char *text);

/* Marks the area's last column with the part of `total` lines that is in view, if any is not. */
void box_scrollbar(struct canvas *canvas, struct area area, int first, int total);

/* The first line to show, as close to `first` as keeps `line` in view. */
int box_scroll_to(int first, int line, int height, int total);

int box_clamp(int value, int least, int most);

#endif
