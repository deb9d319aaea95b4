/* Colours, and the levels of the attributes that make them. All levels have 16 bits. */
#ifndef MODEL_COLOUR_H
#define MODEL_COLOUR_H

#include "base/error.h"
#include "model/channel.h"

#define COLOUR_NAMES                                                                               \
    "white|red|orange|amber|yellow|lime|green|teal|cyan|sky|blue|indigo|purple|violet|lavender|"   \
    "magenta|pink|straw|warm|cool|black"

struct colour {
    uint16_t red;
    uint16_t green;
    uint16_t blue;
    uint16_t kelvin; /* when it was given so, and otherwise 0 */
};

/* "#ff8000", "ff8000", "#f80", one of COLOUR_NAMES, or "3200K". */
bool colour_parse(const char *text, struct colour *colour, struct error *error);

/* The colour that the name of a filter suggests, such as "Light blue 101" or "Open". False when it
 * names none or several, or is long enough to describe an effect. */
bool colour_guess(const char *name, struct colour *colour);

struct colour colour_of_hex(uint32_t hex);
uint32_t colour_to_hex(struct colour colour);

/* The fully saturated colour so far round the circle, where 0 and 1 are red. */
struct colour colour_of_hue(double turns);

/* Fills in the levels that give the colour on a fixture with these attributes, each of which is a
 * bit: 1 << ATTRIBUTE_RED. Returns the bits of those that it filled in, and 0 when the fixture
 * cannot mix colours. It is cheap enough for every fixture in every frame. */
uint32_t colour_to_levels(struct colour colour, uint32_t attributes,
                          uint16_t levels[ATTRIBUTE_COUNT]);

/* What a channel's first pixel is mixing, leaving its intensity aside; white when it mixes none. */
struct colour colour_of_channel(const struct site *site, uint32_t channel);

#endif
