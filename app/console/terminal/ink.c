#include "console/terminal/ink.h"

#include "base/choices.h"
#include "base/number.h"
#include "base/suggest.h"
#include "base/text.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#define COLOUR_NAMES "black|red|green|yellow|blue|magenta|cyan|white"
#define ATTRIBUTE_NAMES "bold|dim|underline|reverse"

enum {
    BASIC_COLOURS = 8,
    CUBE_START = 16,
    CUBE_SIDE = 6,
    GREY_START = 232,
    PALETTE_SIZE = 256,
    HEX_DIGITS = 6,
    GREY_SPREAD = 48, /* channels closer than this make a grey */
    MID_GREY = 128,
};

struct rgb {
    int red;
    int green;
    int blue;
};

static int cube_level(int step)
{
    return step == 0 ? 0 : 55 + 40 * step;
}

static struct rgb rgb_of(int colour)
{
    if (colour >= GREY_START) {
        const int grey = 8 + 10 * (colour - GREY_START);

        return (struct rgb){grey, grey, grey};
    }

    const int place = colour - CUBE_START;
    return (struct rgb){cube_level(place / CUBE_SIDE / CUBE_SIDE),
                        cube_level(place / CUBE_SIDE % CUBE_SIDE), cube_level(place % CUBE_SIDE)};
}

/* The closest of xterm's colours 16 to 255 to 0xRRGGBB. */
static int16_t nearest_colour(uint32_t rgb)
{
    int best = CUBE_START;
    int best_distance = INT_MAX;

    for (int colour = CUBE_START; colour < PALETTE_SIZE; colour++) {
        const struct rgb candidate = rgb_of(colour);
        const int red = candidate.red - (int)(rgb >> 16 & 0xFF);
        const int green = candidate.green - (int)(rgb >> 8 & 0xFF);
        const int blue = candidate.blue - (int)(rgb & 0xFF);
        const int distance = red * red + green * green + blue * blue;

        if (distance < best_distance) {
            best = colour;
            best_distance = distance;
        }
    }
    return (int16_t)best;
}

/* Keeps the hue. Grey text would vanish as black or white, so it becomes plain text. */
static int16_t reduce_colour(int16_t colour, bool is_text)
{
    if (colour < BASIC_COLOURS) {
        return colour;
    }
    if (colour < CUBE_START) {
        return (int16_t)(colour == BASIC_COLOURS && is_text ? INK_INHERIT : colour - BASIC_COLOURS);
    }

    const struct rgb rgb = rgb_of(colour);
    const int cool_high = rgb.green > rgb.blue ? rgb.green : rgb.blue;
    const int cool_low = rgb.green + rgb.blue - cool_high;
    const int high = rgb.red > cool_high ? rgb.red : cool_high;
    const int low = rgb.red < cool_low ? rgb.red : cool_low;

    if (high - low < GREY_SPREAD) {
        return (int16_t)(is_text ? INK_INHERIT : high < MID_GREY ? INK_BLACK : INK_WHITE);
    }

    const int middle = (high + low) / 2;
    return (int16_t)((rgb.red > middle) | (rgb.green > middle) << 1 | (rgb.blue > middle) << 2);
}

int16_t ink_of_rgb(uint32_t rgb, enum ink_depth depth)
{
    if (depth == INK_NO_COLOUR) {
        return INK_INHERIT;
    }
    if (depth == INK_8_COLOURS) {
        return reduce_colour(nearest_colour(rgb), true);
    }
    return nearest_colour(rgb);
}

static struct ink reduce_to_8(struct ink ink)
{
    const bool has_background = ink.background >= 0;

    ink.foreground = reduce_colour(ink.foreground, !has_background);
    ink.background = reduce_colour(ink.background, false);
    if (has_background && ink.foreground == ink.background) {
        ink.foreground = ink.background == INK_BLACK ? INK_WHITE : INK_BLACK;
    }
    return ink;
}

static struct ink reduce_to_none(struct ink ink)
{
    const uint8_t reverse = ink.background >= 0 ? INK_REVERSE : 0;

    return (struct ink){INK_INHERIT, INK_INHERIT, ink.attributes | reverse};
}

static bool parse_colour(const char *word, int16_t *colour, struct error *error)
{
    const int named = choices_find("default|" COLOUR_NAMES, word);
    int64_t number = 0;

    if (named >= 0) {
        *colour = (int16_t)(INK_DEFAULT + named);
    } else if (word[0] == '#' && strlen(word + 1) == HEX_DIGITS &&
               strspn(word + 1, "0123456789abcdefABCDEF") == HEX_DIGITS) {
        *colour = nearest_colour((uint32_t)strtoul(word + 1, NULL, 16));
    } else if (number_parse_integer(word, &number) && number >= 0 && number < PALETTE_SIZE) {
        *colour = (int16_t)number;
    } else {
        struct suggestion suggestion = {.typed = word};

        error_write(error, ERROR_WRONG, "\"%s\" is no colour or attribute", word);
        suggest_consider_choices(&suggestion, COLOUR_NAMES "|default|plain|" ATTRIBUTE_NAMES);
        if (!suggest_tell(&suggestion, error)) {
            error_append(error, "; use a name, 0 to 255, or #RRGGBB");
        }
        return false;
    }
    return true;
}

static bool parse_one(char *text, struct ink *ink, struct error *error)
{
    int16_t *next = &ink->foreground;
    char *rest = NULL;

    if (text[strspn(text, " ")] == '\0') {
        return error_set(error, ERROR_WRONG, "a style is missing; for none, write plain");
    }

    *ink = (struct ink){INK_INHERIT, INK_INHERIT, 0};
    for (char *word = strtok_r(text, " ", &rest); word != NULL; word = strtok_r(NULL, " ", &rest)) {
        const int attribute = choices_find(ATTRIBUTE_NAMES, word);
        int16_t colour = INK_INHERIT;

        if (attribute >= 0) {
            ink->attributes |= (uint8_t)(1U << attribute);
        } else if (text_equal_ignoring_case(word, "on")) {
            next = &ink->background;
        } else if (text_equal_ignoring_case(word, "plain")) {
            continue;
        } else if (!parse_colour(word, &colour, error)) {
            return false;
        } else if (*next != INK_INHERIT) {
            return error_set(error, ERROR_WRONG,
                             "\"%s\" is one colour too many; write TEXT on BACKGROUND", word);
        } else {
            *next = colour;
        }
    }

    if (*next == INK_INHERIT && next == &ink->background) {
        return error_set(error, ERROR_WRONG, "a colour must follow \"on\"");
    }
    return true;
}

/* A '#' starts a comment unless it starts a colour. */
static void cut_comment(char *text)
{
    for (char *mark = strchr(text, '#'); mark != NULL; mark = strchr(mark + 1, '#')) {
        if (mark > text &&
            strchr("0123456789abcdefABCDEF", mark[1] != '\0' ? mark[1] : ' ') == NULL) {
            *mark = '\0';
            return;
        }
    }
}

bool ink_parse(const char *text, struct ink inks[INK_DEPTH_COUNT], struct error *error)
{
    char *copy = text_copy(text);
    char *rest = copy;
    bool is_valid = true;

    cut_comment(copy);
    for (int depth = 0; is_valid && depth < INK_DEPTH_COUNT; depth++) {
        char *part = strsep(&rest, "/");

        if (part != NULL) {
            is_valid = parse_one(part, &inks[depth], error);
        } else {
            inks[depth] = inks[depth == INK_8_COLOURS ? INK_256_COLOURS : INK_8_COLOURS];
        }
    }
    if (is_valid && rest != NULL) {
        is_valid = error_set(error, ERROR_WRONG,
                             "a style has at most three parts: 256 colours / 8 colours / none");
    }
    if (is_valid) {
        inks[INK_8_COLOURS] = reduce_to_8(inks[INK_8_COLOURS]);
        inks[INK_NO_COLOUR] = reduce_to_none(inks[INK_NO_COLOUR]);
    }

    free(copy);
    return is_valid;
}
