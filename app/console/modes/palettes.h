/* Keeping colours and positions as palettes, and using them. `channels` is as on the keypad. */
#ifndef CONSOLE_MODES_PALETTES_H
#define CONSOLE_MODES_PALETTES_H

struct console;

/* Each asks for the palette's name. */
void palettes_keep_colour(struct console *console, const char *channels);
void palettes_keep_position(struct console *console, const char *channels);

/* A menu of the palettes, to give one to the channels, and of the two above. */
void palettes_open(struct console *console, const char *channels);

#endif
