/* Colours and attributes, as a theme writes them and as poorer terminals show them. */
#ifndef CONSOLE_TERMINAL_INK_H
#define CONSOLE_TERMINAL_INK_H

#include "base/error.h"

#include <stdbool.h>
#include <stdint.h>

enum ink_colour {
    INK_INHERIT = -2, /* that of the theme's plain text */
    INK_DEFAULT = -1, /* the terminal's own; 0 to 255 are those of xterm's palette */
    INK_BLACK = 0,
    INK_WHITE = 7,
};

enum ink_attribute {
    INK_BOLD = 1 << 0,
    INK_DIM = 1 << 1,
    INK_UNDERLINE = 1 << 2,
    INK_REVERSE = 1 << 3,
};

enum ink_depth {
    INK_256_COLOURS,
    INK_8_COLOURS,
    INK_NO_COLOUR,
    INK_DEPTH_COUNT,
};

struct ink {
    int16_t foreground;
    int16_t background;
    uint8_t attributes;
};

/* Reads "231 on 160 bold / white on red / reverse" into one ink for each depth. Those that are
 * left out follow from the one before. */
bool ink_parse(const char *text, struct ink inks[INK_DEPTH_COUNT], struct error *error);

/* 0xRRGGBB as a colour for text at that depth. */
int16_t ink_of_rgb(uint32_t rgb, enum ink_depth depth);

#endif
