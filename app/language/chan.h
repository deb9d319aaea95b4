/* The lines that name channels by their numbers.
 *
 *     chan    = a keypad line, among whose words stand any settings
 *     setting = "home" | "colour" COLOUR | "palette" NAME | ATTRIBUTE["." N] VALUE
 *
 * Only the engine knows the profiles, so it is left to work out what a setting comes to. */
#ifndef LANGUAGE_CHAN_H
#define LANGUAGE_CHAN_H

#include "language/command.h"

/* Sets the command's points, which are intensities, its assignments to them and its fade. Its
 * arguments are two for each setting: the word, with "colour" so spelled, and the value or "". */
bool chan_parse(const struct site *site, const struct strings *words, const char *selected,
                struct command *command, struct error *error);

/* Whether the text starts as a chan line does with the word "chan" left out: "1 thru 8", "@ 50". */
bool chan_starts_short_line(const char *text);

struct chan_numbers {
    uint32_t *items; /* as typed, and each once; the caller frees them */
    size_t count;
};

/* "1 thru 8 + 12", whether they are patched or not. */
bool chan_parse_numbers(const char *text, struct chan_numbers *numbers, struct error *error);

#endif
