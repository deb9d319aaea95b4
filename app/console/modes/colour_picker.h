/* Picks a colour for some channels, from a chart or by its name. */
#ifndef CONSOLE_MODES_COLOUR_PICKER_H
#define CONSOLE_MODES_COLOUR_PICKER_H

#include <stdbool.h>
#include <stdint.h>

struct console;

/* `channels` is as on the keypad: "1 thru 8 + 12". It starts on the colour nearest to `rgb`. */
void colour_picker_open(struct console *console, const char *channels, uint32_t rgb);

/* The colour goes into a cue, such as "main/5", and not to the stage. */
void colour_picker_open_blind(struct console *console, const char *channels, const char *cue,
                              bool is_cue_only);

#endif
