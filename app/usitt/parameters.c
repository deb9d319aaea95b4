#include "usitt/parameters.h"

#include "base/memory.h"
#include "base/text.h"
#include "model/value.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    BYTE_TO_16_BITS = 257,
    FIRST_OWN_ID = 10000, /* above those of an Eos */
    IDS_TO_AN_ATTRIBUTE = 1000,
};

/* What an Eos calls these attributes, and its numbers for them where files have shown those. Any
 * other goes by our own name. */
static const struct {
    const char *name;
    uint32_t id;
} eos_parameters[ATTRIBUTE_COUNT] = {
    [ATTRIBUTE_INTENSITY] = {"Intens", PARAMETER_INTENSITY},
    [ATTRIBUTE_PAN] = {"Pan", 2},
    [ATTRIBUTE_TILT] = {"Tilt", 3},
    [ATTRIBUTE_HUE] = {"Hue", 7},
    [ATTRIBUTE_SATURATION] = {"Saturation", 8},
    [ATTRIBUTE_CYAN] = {"Cyan", 9},
    [ATTRIBUTE_RED] = {"Red", 12},
    [ATTRIBUTE_GREEN] = {"Green", 13},
    [ATTRIBUTE_BLUE] = {"Blue", 14},
    [ATTRIBUTE_FOCUS] = {"Edge", 0},
    [ATTRIBUTE_GOBO] = {"Gobo_Select", 0},
    [ATTRIBUTE_WHEEL] = {"Color_Select", 0},
    [ATTRIBUTE_SHUTTER] = {"Shutter_Strobe", 0},
};

static const char *name_of(enum attribute attribute)
{
    const char *name = eos_parameters[attribute].name;

    return name != NULL ? name : attribute_info(attribute)->name;
}

static uint32_t category_of(enum attribute attribute)
{
    enum {
        INTENSITY = 1,
        FOCUS,
        COLOUR,
        IMAGE,
        FORM,
        CONTROL = 7
    };
    static const uint32_t by_family[] = {[FAMILY_INTENSITY] = INTENSITY,
                                         [FAMILY_POSITION] = FOCUS,
                                         [FAMILY_COLOUR] = COLOUR,
                                         [FAMILY_BEAM] = FORM};

    if (attribute == ATTRIBUTE_GOBO || attribute == ATTRIBUTE_PRISM) {
        return IMAGE;
    }
    return attribute == ATTRIBUTE_OTHER ? CONTROL : by_family[attribute_info(attribute)->family];
}

struct parameter_type parameter_of_part(const struct profile_part *part, uint32_t place)
{
    /* We work cyan, magenta and yellow filters as red, green and blue, upside down. */
    const bool is_filter = part->attribute >= ATTRIBUTE_RED && part->attribute <= ATTRIBUTE_BLUE &&
                           part->high < part->low;
    const enum attribute attribute =
        is_filter ? (enum attribute)(ATTRIBUTE_CYAN + part->attribute - ATTRIBUTE_RED)
                  : part->attribute;
    struct parameter_type parameter = {place == 1 ? eos_parameters[attribute].id : 0,
                                       category_of(attribute), ""};

    if (parameter.id == 0) {
        parameter.id = FIRST_OWN_ID + (uint32_t)attribute * IDS_TO_AN_ATTRIBUTE + place;
    }
    if (place == 1) {
        text_store(parameter.name, sizeof parameter.name, name_of(attribute));
    } else {
        snprintf(parameter.name, sizeof parameter.name, "%s_%u", name_of(attribute), place);
    }
    parameter.name[0] = (char)toupper((unsigned char)parameter.name[0]);
    return parameter;
}

enum attribute parameter_attribute(const struct usitt_file *file, uint32_t id)
{
    const struct usitt_record *type = usitt_file_find(file, USITT_PARAMETER_TYPE, id);
    char name[TEXT_MAX_NAME];

    text_store(name, sizeof name, type != NULL ? text_or_empty(type->text) : "");

    /* "Gobo_Select_2" is the second wheel, and "Intens_2" a further dimmer. */
    char *suffix = strrchr(name, '_');
    const bool is_repeat = suffix != NULL && suffix[1 + strspn(suffix + 1, "0123456789")] == '\0';

    if (is_repeat) {
        *suffix = '\0';
    }
    for (enum attribute attribute = 0; attribute < ATTRIBUTE_COUNT; attribute++) {
        if (text_equal_ignoring_case(name, name_of(attribute)) ||
            text_equal_ignoring_case(name, attribute_info(attribute)->name)) {
            return attribute == ATTRIBUTE_INTENSITY && is_repeat ? ATTRIBUTE_CELL : attribute;
        }
    }
    return ATTRIBUTE_OTHER;
}

uint32_t parameter_dmx(const struct profile_part *part, double level)
{
    const uint16_t output =
        profile_output(part, (uint16_t)round(level * BYTE_TO_16_BITS), UINT16_MAX);

    return part->slots[1] != 0 ? output : (output + BYTE_TO_16_BITS / 2U) / BYTE_TO_16_BITS;
}

double parameter_level(const struct profile_part *part, uint32_t dmx)
{
    const uint32_t output = part->slots[1] != 0 ? dmx : dmx * BYTE_TO_16_BITS;
    uint16_t level = 0;

    profile_level(part, (uint16_t)(output < UINT16_MAX ? output : UINT16_MAX), &level);

    /* Level 0 is `off`, so the foot of the range is one step above it. */
    if (level == 0 && dmx != parameter_dmx(part, 0)) {
        level = 1;
    }
    return value_round_fine(level * VALUE_FINE_STEP);
}

const struct palette_kind *parameter_palette_kind(enum attribute_family family)
{
    static const struct palette_kind kinds[] = {
        [FAMILY_INTENSITY] = {USITT_INTENSITY_PALETTE, "$INTENSPALETTE", "IP", "intensity"},
        [FAMILY_COLOUR] = {USITT_COLOUR_PALETTE, "$COLORPALETTE", "CP", "colour"},
        [FAMILY_POSITION] = {USITT_FOCUS_PALETTE, "$FOCUSPALETTE", "FP", "position"},
        [FAMILY_BEAM] = {USITT_BEAM_PALETTE, "$BEAMPALETTE", "BP", "beam"},
    };

    return &kinds[family];
}
