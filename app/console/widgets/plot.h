/* A chart of a value over time: one column for each part of a span, a scale, and an axis of time.
 *
 * A column is solid up to its least value, and shaded from there to its most. A gap is marked on
 * the axis, and a column of which nothing is known is empty. None of that rests on colour. */
#ifndef CONSOLE_WIDGETS_PLOT_H
#define CONSOLE_WIDGETS_PLOT_H

#include "console/terminal/canvas.h"

enum {
    PLOT_SCALE_WIDTH = 9, /* to the left of the columns */
    PLOT_AXIS_HEIGHT = 2, /* below them */
};

struct plot_column {
    double least; /* both NAN when nothing is known */
    double most;
    bool has_gap;
};

struct plot_scale {
    double bottom;
    double top;
    char labels[3][PLOT_SCALE_WIDTH * 4]; /* of the top, the middle and the bottom */
};

struct plot {
    const struct plot_column *columns;
    int count;
    int cursor;
    int64_t since_ms;
    int64_t until_ms;
    struct plot_scale scale;
    enum style style;
};

/* Round numbers that take in both. */
struct plot_scale plot_scale_around(double least, double most);

void plot_draw(const struct plot *plot, struct canvas *canvas, struct area area);

#endif
