/* How a lamp looks in Live: its colour and brightness, and what its level comes from. */
#ifndef CONSOLE_VIEWS_LAMP_H
#define CONSOLE_VIEWS_LAMP_H

#include "console/terminal/canvas.h"
#include "console/views/layout.h"

enum {
    LAMP_SOURCE_WIDTH = 3
};

/* What a level comes from. Both texts are "" while it is out or not known. */
struct lamp_source {
    const char *word;
    const char *phrase; /* for a submaster, effect or desk alone */
    enum style style;
};

struct lamp_source lamp_source(const struct point *point);

/* False for a point that is no channel's intensity, and for a channel whose colour is not known. */
bool lamp_colour(const struct site *site, struct point_ref place, uint32_t *rgb);

/* Fills the pen's line with the lamp's colour, or with a bar if it has none. */
void lamp_draw(struct pen *pen, const struct site *site, struct point_ref place);

/* Fills the pen's line with a colour, at a brightness from 0 to 1. Where the theme or the terminal
 * cannot show the colour, it is named. */
void lamp_draw_colour(struct pen *pen, uint32_t rgb, double brightness);

/* Larger for colours that are less alike. */
int lamp_colour_distance(uint32_t left, uint32_t right);

#endif
