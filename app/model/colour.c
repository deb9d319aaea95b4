#include "model/colour.h"

#include "base/choices.h"
#include "base/number.h"
#include "base/text.h"
#include "model/value.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BIT(attribute) (1U << ATTRIBUTE_##attribute)
#define PRIMARIES (BIT(RED) | BIT(GREEN) | BIT(BLUE))
#define WHITES (BIT(WHITE) | BIT(WARM) | BIT(COOL))
#define EMITTERS ((BIT(UV) << 1) - BIT(RED))

/* Blue as a share of red, at the 2700 K of a warm white. */
#define WARM_BLUENESS 0.34

enum {
    FULL = UINT16_MAX,
    PER_BYTE = FULL / VALUE_FULL,
    MOST_FILTER_WORDS = 3,
    LEAST_KELVIN = 1000,
    MOST_KELVIN = 20000,
};

/* In the order of COLOUR_NAMES. */
static const uint32_t named[] = {
    0xFFFFFF, 0xFF0000, 0xFF8000, 0xFFBF00, 0xFFFF00, 0xBFFF00, 0x00FF00,
    0x00FFAA, 0x00FFFF, 0x40A0FF, 0x0000FF, 0x4B00FF, 0x8000FF, 0xB040FF,
    0xC8A0FF, 0xFF00FF, 0xFF69B4, 0xFFE0A0, 0xFFB87B, 0xE0EAFF, 0x000000,
};

static uint16_t level_of(double share)
{
    return (uint16_t)(share <= 0 ? 0 : share >= 1 ? FULL : share * FULL + 0.5);
}

struct colour colour_of_hex(uint32_t hex)
{
    return (struct colour){(uint16_t)((hex >> 16 & 0xFF) * PER_BYTE),
                           (uint16_t)((hex >> 8 & 0xFF) * PER_BYTE),
                           (uint16_t)((hex & 0xFF) * PER_BYTE), 0};
}

uint32_t colour_to_hex(struct colour colour)
{
    return (uint32_t)(colour.red >> 8 << 16 | colour.green >> 8 << 8 | colour.blue >> 8);
}

bool colour_guess(const char *name, struct colour *colour)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    size_t word_count = 0;
    size_t colour_count = 0;
    bool is_light = false;

    for (const char *at = strpbrk(name, letters); at != NULL;
         at = strpbrk(at + strspn(at, letters), letters)) {
        char *word = text_copy_part(at, strspn(at, letters));
        const int position =
            choices_find("open|clear", word) >= 0 ? 0 : choices_find(COLOUR_NAMES, word);

        /* "Open/white" names one colour, and so does "Warm white". */
        if (position > 0 || (position == 0 && colour_count == 0)) {
            *colour = colour_of_hex(named[position]);
            colour_count++;
        } else if (position == 0 && strpbrk(name, "/+-&") != NULL &&
                   colour_to_hex(*colour) != named[0]) {
            colour_count++;
        }
        is_light |= choices_find("light|pale|lt", word) >= 0;
        word_count++;
        free(word);
    }

    if (colour_count == 1 && is_light) {
        *colour = (struct colour){(uint16_t)((colour->red + FULL) / 2),
                                  (uint16_t)((colour->green + FULL) / 2),
                                  (uint16_t)((colour->blue + FULL) / 2), 0};
    }
    return colour_count == 1 && word_count <= MOST_FILTER_WORDS;
}

struct colour colour_of_hue(double turns)
{
    const double sixths = (turns - floor(turns)) * 6;

    return (struct colour){level_of(fabs(sixths - 3) - 1), level_of(2 - fabs(sixths - 2)),
                           level_of(2 - fabs(sixths - 4)), 0};
}

/* The coefficients are Tanner Helland's fit to the colours of a black body in sRGB. */
static struct colour colour_of_kelvin(double kelvin)
{
    const double hundreds = kelvin / 100;
    const bool is_warm = hundreds <= 66;
    const double red = is_warm ? VALUE_FULL : 329.699 * pow(hundreds - 60, -0.1332);
    const double green =
        is_warm ? 99.471 * log(hundreds) - 161.120 : 288.122 * pow(hundreds - 60, -0.0755);
    const double blue = is_warm ? 138.518 * log(fmax(hundreds - 10, 1)) - 305.045 : VALUE_FULL;

    return (struct colour){level_of(red / VALUE_FULL), level_of(green / VALUE_FULL),
                           level_of(blue / VALUE_FULL), (uint16_t)kelvin};
}

bool colour_parse(const char *text, struct colour *colour, struct error *error)
{
    const char *digits = text + (text[0] == '#' ? 1 : 0);
    const size_t length = strlen(digits);
    const bool is_hex = strspn(digits, "0123456789abcdefABCDEF") == length;
    const uint32_t hex = (uint32_t)strtoul(digits, NULL, 16);
    const int position = choices_find(COLOUR_NAMES, text);
    const char *unit = text;
    uint32_t kelvin = 0;

    if (position >= 0) {
        *colour = colour_of_hex(named[position]);
    } else if (is_hex && length == 6) {
        *colour = colour_of_hex(hex);
    } else if (is_hex && length == 3 && text[0] == '#') {
        *colour = colour_of_hex(((hex & 0xF00) << 8 | (hex & 0xF0) << 4 | (hex & 0xF)) * 0x11);
    } else if (number_scan(&unit, &kelvin) && text_equal_ignoring_case(unit, "K") &&
               kelvin >= LEAST_KELVIN && kelvin <= MOST_KELVIN) {
        *colour = colour_of_kelvin(kelvin);
    } else {
        return error_set(error, ERROR_WRONG,
                         "\"%s\" is no colour; give #ff8000, a name such as amber, or %dK to %dK",
                         text, LEAST_KELVIN, MOST_KELVIN);
    }
    return true;
}

static uint16_t least_of(struct colour colour)
{
    const uint16_t less = colour.red < colour.green ? colour.red : colour.green;

    return less < colour.blue ? less : colour.blue;
}

static uint16_t most_of(struct colour colour)
{
    const uint16_t more = colour.red > colour.green ? colour.red : colour.green;

    return more > colour.blue ? more : colour.blue;
}

/* White takes over what the three have in common. Near white they join in again, so that a white
 * lamp gives all the light that it can. */
static void mix_primaries(struct colour colour, uint32_t attributes, uint16_t *levels)
{
    const uint32_t white = (attributes & WHITES) != 0 ? least_of(colour) : 0;
    const uint32_t taken = white > 0 ? white - white * white / most_of(colour) : 0;

    memset(&levels[ATTRIBUTE_RED], 0, (ATTRIBUTE_UV - ATTRIBUTE_RED + 1) * sizeof *levels);
    levels[ATTRIBUTE_RED] = (uint16_t)(colour.red - taken);
    levels[ATTRIBUTE_GREEN] = (uint16_t)(colour.green - taken);
    levels[ATTRIBUTE_BLUE] = (uint16_t)(colour.blue - taken);
    levels[ATTRIBUTE_WHITE] = (uint16_t)white;
    levels[ATTRIBUTE_WARM] = (uint16_t)white;
    levels[ATTRIBUTE_COOL] = (uint16_t)white;
}

static void mix_hue(struct colour colour, uint16_t *levels)
{
    const double most = most_of(colour);
    const double spread = fmax(most - least_of(colour), 1);
    const double sixths = most == colour.red     ? (colour.green - colour.blue) / spread
                          : most == colour.green ? (colour.blue - colour.red) / spread + 2
                                                 : (colour.red - colour.green) / spread + 4;

    levels[ATTRIBUTE_HUE] = level_of(fmod(sixths + 6, 6) / 6);
    levels[ATTRIBUTE_SATURATION] = level_of((most - least_of(colour)) / fmax(most, 1));
}

static void mix_whites(struct colour colour, uint16_t *levels)
{
    const double blueness = colour.blue / fmax(colour.red, 1);
    const double coolness = (blueness - WARM_BLUENESS) / (1 - WARM_BLUENESS);
    const bool is_plain_white = least_of(colour) == FULL;

    levels[ATTRIBUTE_WARM] = is_plain_white ? FULL : level_of(2 - 2 * coolness);
    levels[ATTRIBUTE_COOL] = level_of(2 * coolness);
}

static bool has_all(uint32_t attributes, uint32_t wanted)
{
    return (attributes & wanted) == wanted;
}

uint32_t colour_to_levels(struct colour colour, uint32_t attributes,
                          uint16_t levels[ATTRIBUTE_COUNT])
{
    if (has_all(attributes, PRIMARIES)) {
        mix_primaries(colour, attributes, levels);
        return attributes & EMITTERS;
    }
    if (has_all(attributes, BIT(HUE) | BIT(SATURATION))) {
        mix_hue(colour, levels);
        return BIT(HUE) | BIT(SATURATION);
    }
    if (has_all(attributes, BIT(WARM) | BIT(COOL))) {
        mix_whites(colour, levels);
        return BIT(WARM) | BIT(COOL);
    }
    return 0;
}

/* From 0 to 1, or `otherwise` when the channel lacks the attribute or it is unknown. */
static double share_of(const struct site *site, uint32_t channel, enum attribute attribute,
                       double otherwise)
{
    const struct span points = channel_points(site, channel, attribute);
    const struct point *point = points.count > 0 ? &points.group->points[points.first] : NULL;

    return point != NULL && point->known != POINT_UNKNOWN ? point->value / VALUE_FULL : otherwise;
}

struct colour colour_of_channel(const struct site *site, uint32_t channel)
{
    double red = 0;
    double green = 0;
    double blue = 0;
    bool has_emitters = false;

    for (enum attribute emitter = ATTRIBUTE_RED; emitter <= ATTRIBUTE_UV; emitter++) {
        const double share = share_of(site, channel, emitter, -1);
        const struct colour tint = colour_of_hex(attribute_info(emitter)->tint);

        if (share >= 0) {
            has_emitters = true;
            red += share * tint.red / FULL;
            green += share * tint.green / FULL;
            blue += share * tint.blue / FULL;
        }
    }

    if (!has_emitters) {
        const struct colour hue = colour_of_hue(share_of(site, channel, ATTRIBUTE_HUE, 0));
        const double saturation = share_of(site, channel, ATTRIBUTE_SATURATION, 0);

        red = 1 - saturation * (FULL - hue.red) / FULL;
        green = 1 - saturation * (FULL - hue.green) / FULL;
        blue = 1 - saturation * (FULL - hue.blue) / FULL;
    }

    const double most = fmax(fmax(red, green), fmax(blue, 1));

    return (struct colour){level_of(red / most), level_of(green / most), level_of(blue / most), 0};
}
