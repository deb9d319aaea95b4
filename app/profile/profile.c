#include "profile/profile.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define HEADING "[profile "
#define DIMMED(attribute, slot, home) attribute " = slots=" #slot " home=" #home " dimmed\n"
#define VIRTUAL(name, slots) "[profile " name "]\nmode = " #slots " usual\nintensity = virtual\n"
#define RGB DIMMED("red", 1, 65535) DIMMED("green", 2, 65535) DIMMED("blue", 3, 65535)

/* clang-format off */
static const char built_in[] =
    "[profile dimmer]\n"
    "mode = 1 8-bit\nintensity = slots=1\n"
    "mode = 2 16-bit\nintensity = slots=1,2\n"
    VIRTUAL("rgb", 3) RGB
    VIRTUAL("rgbw", 4) RGB DIMMED("white", 4, 65535)
    VIRTUAL("rgba", 4) RGB DIMMED("amber", 4, 0)
    VIRTUAL("rgbaw", 5) RGB DIMMED("amber", 4, 0) DIMMED("white", 5, 65535)
    VIRTUAL("rgbwauv", 6) RGB DIMMED("white", 4, 65535) DIMMED("amber", 5, 0) DIMMED("uv", 6, 0)
    VIRTUAL("warm-cool", 2) DIMMED("warm", 1, 65535) DIMMED("cool", 2, 65535)
    "[profile drgb]\nmode = 4 usual\nintensity = slots=1\n"
    "red = slots=2 home=65535\ngreen = slots=3 home=65535\nblue = slots=4 home=65535\n"
    "[profile drgbw]\nmode = 5 usual\nintensity = slots=1\n"
    "red = slots=2 home=65535\ngreen = slots=3 home=65535\nblue = slots=4 home=65535\n"
    "white = slots=5 home=65535\n"
    "[profile pan-tilt]\n"
    "mode = 5 16-bit\nintensity = slots=5\n"
    "pan = slots=1,2 home=32768 units=0,540\ntilt = slots=3,4 home=32768 units=0,270\n"
    "mode = 3 8-bit\nintensity = slots=3\n"
    "pan = slots=1 home=32768 units=0,540\ntilt = slots=2 home=32768 units=0,270\n";
/* clang-format on */

struct profile *profile_new(const char *name)
{
    struct profile *profile = memory_allocate(1, sizeof *profile);

    profile->name = text_copy(name);
    return profile_share(profile);
}

struct profile *profile_share(struct profile *profile)
{
    profile->references++;
    return profile;
}

static void free_mode(struct profile_mode *mode)
{
    for (size_t i = 0; i < mode->part_count; i++) {
        struct profile_part *part = &mode->parts[i];

        for (size_t c = 0; c < part->choice_count; c++) {
            free(part->choices[c].name);
        }
        free(part->choices);
        free(part->name);
    }
    free(mode->parts);
    free(mode->name);
}

void profile_release(struct profile *profile)
{
    if (profile == NULL || --profile->references > 0) {
        return;
    }

    for (size_t i = 0; i < profile->mode_count; i++) {
        free_mode(&profile->modes[i]);
    }
    strings_free(&profile->omitted);
    free(profile->modes);
    free(profile->title);
    free(profile->name);
    free(profile);
}

const struct profile_mode *profile_find_mode(const struct profile *profile, const char *name)
{
    const struct profile_mode *sized = NULL;
    size_t sized_count = 0;
    int64_t slots = 0;

    number_parse_integer(name, &slots);
    for (size_t i = 0; i < profile->mode_count; i++) {
        if (text_equal_ignoring_case(profile->modes[i].name, name)) {
            return &profile->modes[i];
        }
        if (profile->modes[i].slot_count == slots) {
            sized = &profile->modes[i];
            sized_count++;
        }
    }
    return sized_count == 1 ? sized : NULL;
}

bool profile_level(const struct profile_part *part, uint16_t output, uint16_t *level)
{
    const int half_step = UINT16_MAX / UINT8_MAX / 2;
    const int width = part->high - part->low;
    const double share = width != 0 ? (double)(output - part->low) / width : 1;

    if (output == part->off || (part->slots[1] == 0 && abs(output - part->off) <= half_step)) {
        *level = 0;
        return true;
    }

    *level = (uint16_t)lround(fmin(fmax(share, 0), 1) * UINT16_MAX);
    return abs(part->low + (int)lround((double)width * *level / UINT16_MAX) - output) <=
           2 * half_step;
}

static struct profile **place_of(const struct profiles *profiles, const char *name)
{
    for (size_t i = 0; i < profiles->count; i++) {
        if (text_equal_ignoring_case(profiles->items[i]->name, name)) {
            return &profiles->items[i];
        }
    }
    return NULL;
}

struct profile *profiles_find(const struct profiles *profiles, const char *name)
{
    struct profile **place = place_of(profiles, name);

    return place != NULL ? *place : NULL;
}

void profiles_put(struct profiles *profiles, struct profile *profile)
{
    struct profile **place = place_of(profiles, profile->name);

    if (place == NULL) {
        place = ARRAY_APPEND(profiles->items, profiles->count);
    }
    profile_release(*place);
    *place = profile;
}

void profiles_free(struct profiles *profiles)
{
    for (size_t i = 0; i < profiles->count; i++) {
        profile_release(profiles->items[i]);
    }
    free(profiles->items);
    *profiles = (struct profiles){0};
}

void profiles_add_built_in(struct profiles *profiles)
{
    profiles_parse(profiles, "the built-in profiles", built_in, NULL);
}

void profiles_name_built_in(struct strings *names)
{
    for (const char *at = strstr(built_in, HEADING); at != NULL; at = strstr(at, HEADING)) {
        at += strlen(HEADING);

        char *name = text_copy_part(at, strcspn(at, "]"));

        if (!strings_has(names, name)) {
            strings_add(names, name);
        }
        free(name);
    }
}
