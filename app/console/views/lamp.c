#include "console/views/lamp.h"

#include "base/memory.h"
#include "base/text.h"
#include "console/views/symbols.h"
#include "model/colour.h"
#include "model/value.h"

#include <string.h>

/* A lamp that is barely on must still stand out from the screen's own black. */
#define LEAST_BRIGHTNESS 0.4

enum {
    WHITE = 0xFFFFFF,
    BYTE_BITS = 8,
    RGB_BITS = 24,
};

static const struct {
    uint32_t rgb;
    const char *word;
} colour_words[] = {
    {0xFFFFFF, "wht"}, {0xFF0000, "red"},  {0xFF8000, "org"},  {0xFFBF00, "amb"},
    {0xFFFF00, "yel"}, {0xA0FF00, "lime"}, {0x00FF00, "grn"},  {0x00FFFF, "cyan"},
    {0x40A0FF, "sky"}, {0x0000FF, "blue"}, {0x8000FF, "vio"},  {0xC8A0FF, "lav"},
    {0xFF00FF, "mag"}, {0xFF69B4, "pink"}, {0xFFC890, "warm"}, {0x000000, "blk"},
};

int lamp_colour_distance(uint32_t left, uint32_t right)
{
    int sum = 0;

    for (int shift = 0; shift < RGB_BITS; shift += BYTE_BITS) {
        const int difference = (uint8_t)(left >> shift) - (uint8_t)(right >> shift);

        sum += difference * difference;
    }
    return sum;
}

static const char *word_for(uint32_t rgb)
{
    size_t best = 0;

    for (size_t i = 1; i < ARRAY_COUNT(colour_words); i++) {
        if (lamp_colour_distance(rgb, colour_words[i].rgb) <
            lamp_colour_distance(rgb, colour_words[best].rgb)) {
            best = i;
        }
    }
    return colour_words[best].word;
}

static uint32_t scale(uint32_t rgb, double share)
{
    uint32_t scaled = 0;

    for (int shift = 0; shift < RGB_BITS; shift += BYTE_BITS) {
        scaled |= (uint32_t)((uint8_t)(rgb >> shift) * share) << shift;
    }
    return scaled;
}

void lamp_draw_colour(struct pen *pen, uint32_t rgb, double brightness)
{
    const struct theme *theme = canvas_theme(pen->canvas);
    const enum ink_depth depth = theme->led_colours ? canvas_depth(pen->canvas) : INK_NO_COLOUR;
    const bool is_named = theme->led_letters || depth != INK_256_COLOURS;
    const bool keeps_colour = is_named || canvas_is_plain(pen->canvas);
    const double share = keeps_colour ? 1 : LEAST_BRIGHTNESS + (1 - LEAST_BRIGHTNESS) * brightness;
    const int16_t ink = ink_of_rgb(scale(rgb, share), depth);

    for (const char *letter = word_for(rgb); is_named && *letter != '\0'; letter++) {
        pen_swatch(pen, ink, 0, *letter);
    }
    while (pen_room(pen) > 0 && (brightness > 0 || !is_named)) {
        pen_swatch(pen, ink, is_named ? brightness : 1, brightness > 0 ? '\0' : '_');
    }
}

static bool find_wheel_colour(const struct site *site, uint32_t channel, uint32_t *rgb)
{
    const struct span wheel = channel_points(site, channel, ATTRIBUTE_WHEEL);
    struct colour colour;

    if (wheel.count == 0 || !point_is_live(&wheel.group->points[wheel.first])) {
        return false;
    }

    const char *note = point_read_details(&wheel.group->points[wheel.first])->note;
    const char *hex = strrchr(text_or_empty(note), '#');

    if (hex == NULL || !colour_parse(hex, &colour, NULL)) {
        return false;
    }
    *rgb = colour_to_hex(colour);
    return true;
}

bool lamp_colour(const struct site *site, struct point_ref place, uint32_t *rgb)
{
    if (!channel_is_group(place.group)) {
        return false;
    }

    const uint32_t channel = group_number_of(place.group, place.index).row;
    uint32_t filter = WHITE;
    const bool has_wheel = find_wheel_colour(site, channel, &filter);

    if (filter != WHITE) {
        *rgb = filter;
        return true;
    }

    for (enum attribute attribute = ATTRIBUTE_RED; attribute <= ATTRIBUTE_HUE; attribute++) {
        const struct span points = channel_points(site, channel, attribute);

        if (points.count > 0 && points.group->points[points.first].known != POINT_UNKNOWN) {
            *rgb = colour_to_hex(colour_of_channel(site, channel));
            return true;
        }
    }
    *rgb = WHITE;
    return has_wheel;
}

void lamp_draw(struct pen *pen, const struct site *site, struct point_ref place)
{
    const struct point *point = &place.group->points[place.index];
    uint32_t rgb = 0;

    if (point->known == POINT_UNKNOWN) {
        return;
    }

    /* A stale lamp's colour is not known to be on the stage. */
    if (point->known != POINT_STALE && lamp_colour(site, place, &rgb)) {
        lamp_draw_colour(pen, rgb, point->value / VALUE_FULL);
    } else {
        pen_bar(pen, symbol_style(point, STYLE_LEVEL), point->value / VALUE_FULL);
    }
}

struct lamp_source lamp_source(const struct point *point)
{
    static const struct {
        enum point_flag flag;
        struct lamp_source source;
    } sources[] = {
        {POINT_PARKED, {"prk", "", STYLE_WARNING}},
        {POINT_OVERRIDDEN, {"ovr", "", STYLE_WARNING}},
        {POINT_FROM_DESK, {"ext", "from another desk", STYLE_WARNING}},
        {POINT_FROM_EFFECT, {"fx", "from an effect", STYLE_READING}},
        {POINT_FROM_SUBMASTER, {"sub", "from a submaster", STYLE_GOOD}},
        {POINT_FROM_CUE, {"cue", "", STYLE_KEY}},
    };
    const bool is_held = point_has(point, POINT_FROM_DESK | POINT_FROM_EFFECT);

    if (!point_is_live(point) || (point->value == 0 && !is_held)) {
        return (struct lamp_source){"", "", STYLE_TEXT};
    }
    for (size_t i = 0; i < ARRAY_COUNT(sources); i++) {
        if (point_has(point, sources[i].flag)) {
            return sources[i].source;
        }
    }

    /* With no author, the device had it already or someone set it there. */
    return (struct lamp_source){point->author != 0 ? "man" : "", "", STYLE_TEXT};
}
