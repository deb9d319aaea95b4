/* Points as marks of one column each, in eights. */
#ifndef CONSOLE_OVERVIEW_STRIPS_H
#define CONSOLE_OVERVIEW_STRIPS_H

#include "console/overview/survey.h"
#include "console/terminal/canvas.h"

/* From 0, the roomiest, each density takes no more lines than the one before. */
enum {
    STRIPS_ROOMY,
    STRIPS_COMPACT, /* the last at which every point has a mark */
    STRIPS_USED,    /* without the groups that have no label and nothing on */
    STRIPS_DENSEST = 12,
};

int strips_height(const struct class_survey *class, int density, int width);
void strips_draw(const struct class_survey *class, int density, struct canvas *canvas,
                 struct area area);

/* How many points share a mark. */
uint32_t strips_share(int density);

#endif
