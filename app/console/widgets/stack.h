/* Shares the lines of a column among the parts that are stacked in it. */
#ifndef CONSOLE_WIDGETS_STACK_H
#define CONSOLE_WIDGETS_STACK_H

#include <stddef.h>

/* Each need is met in every part before the next is in any. */
enum need {
    NEED_LEAST,
    NEED_USUAL,
    NEED_MOST,
    NEED_SPARE,
    NEED_COUNT,
};

struct stack_part {
    int needs[NEED_COUNT];
    int border; /* further lines that it takes once it has any, such as a heading */
    int height; /* what it was given, without those; 0 leaves it out */
};

/* Deals a line to each part in turn, so that a long one cannot push the others out. Returns how
 * many of the `height` lines it has used. */
int stack_share(struct stack_part *parts, size_t count, int height);

/* Deals out `lines` more among the parts that have any, from the last. */
void stack_stretch(struct stack_part *parts, size_t count, int lines);

/* The lines that would meet every need. */
int stack_wanted(const struct stack_part *parts, size_t count);

#endif
