/* The part of ofl.h that reads one channel's capabilities. */
#include "base/choices.h"
#include "base/memory.h"
#include "base/text.h"
#include "profile/ofl.h"

#include <math.h>
#include <string.h>

#define KNOWN_TYPES                                                                                \
    "NoFunction|ShutterStrobe|StrobeSpeed|StrobeDuration|Intensity|ColorIntensity|ColorPreset|"    \
    "ColorTemperature|Pan|PanContinuous|Tilt|TiltContinuous|PanTiltSpeed|WheelSlot|WheelShake|"    \
    "WheelSlotRotation|WheelRotation|Effect|EffectSpeed|EffectDuration|EffectParameter|"           \
    "SoundSensitivity|BeamAngle|BeamPosition|Focus|Zoom|Iris|IrisEffect|Frost|FrostEffect|Prism|"  \
    "PrismRotation|BladeInsertion|BladeRotation|BladeSystemRotation|Fog|FogOutput|FogType|"        \
    "Rotation|Speed|Time|Maintenance|Generic"

/* A type that is missing here is ATTRIBUTE_OTHER. `quantity` names its ...Start and ...End. */
static const struct capability_type {
    const char *name;
    enum attribute attribute;
    const char *quantity;
    const char *unit;
} types[] = {
    {"Intensity", ATTRIBUTE_INTENSITY, "brightness", NULL},
    {"ColorIntensity", ATTRIBUTE_RED, "brightness", NULL},
    {"ColorTemperature", ATTRIBUTE_KELVIN, "colorTemperature", "K"},
    {"ColorPreset", ATTRIBUTE_WHEEL, NULL, NULL},
    {"Pan", ATTRIBUTE_PAN, "angle", "deg"},
    {"Tilt", ATTRIBUTE_TILT, "angle", "deg"},
    {"Zoom", ATTRIBUTE_ZOOM, "angle", "deg"},
    {"Focus", ATTRIBUTE_FOCUS, NULL, NULL},
    {"Iris", ATTRIBUTE_IRIS, NULL, NULL},
    {"Frost", ATTRIBUTE_FROST, NULL, NULL},
    {"Prism", ATTRIBUTE_PRISM, NULL, NULL},
    {"ShutterStrobe", ATTRIBUTE_SHUTTER, NULL, NULL},
};

static const char *text_at(const json_t *object, const char *key)
{
    return text_or_empty(json_string_value(json_object_get(object, key)));
}

/* The highest number that the channel's values can have. */
static double top_of(const json_t *channel)
{
    const double bits = strtod(text_at(channel, "dmxValueResolution"), NULL);
    const size_t bytes = 1 + json_array_size(json_object_get(channel, "fineChannelAliases"));

    return exp2(fmin(bits >= 8 ? bits : 8.0 * (double)bytes, 48)) - 1;
}

static double number_of(const json_t *value)
{
    return json_is_string(value) ? strtod(json_string_value(value), NULL)
                                 : json_number_value(value);
}

/* A number, or a percentage in a string. */
static uint16_t level_of(const json_t *channel, const json_t *value)
{
    const char *text = text_or_empty(json_string_value(value));
    const double share = number_of(value) / (strchr(text, '%') != NULL ? 100 : top_of(channel));

    return (uint16_t)round(fmin(fmax(share, 0), 1) * UINT16_MAX);
}

static size_t count_capabilities(const json_t *channel)
{
    return json_is_object(json_object_get(channel, "capability"))
               ? 1
               : json_array_size(json_object_get(channel, "capabilities"));
}

static const json_t *capability_at(const json_t *channel, size_t position)
{
    const json_t *only = json_object_get(channel, "capability");

    return json_is_object(only)
               ? only
               : json_array_get(json_object_get(channel, "capabilities"), position);
}

static void read_bounds(const json_t *channel, const json_t *capability, struct draft_range *range)
{
    const json_t *bounds = json_object_get(capability, "dmxRange");

    range->low = level_of(channel, json_array_get(bounds, 0));
    range->high = bounds != NULL ? level_of(channel, json_array_get(bounds, 1)) : UINT16_MAX;
}

const json_t *ofl_usual_capability(const json_t *channel)
{
    const uint16_t usual = level_of(channel, json_object_get(channel, "defaultValue"));

    for (size_t i = 0; i < count_capabilities(channel); i++) {
        struct draft_range range;

        read_bounds(channel, capability_at(channel, i), &range);
        if (usual <= range.high) {
            return capability_at(channel, i);
        }
    }
    return NULL;
}

static const char *end_of(const json_t *capability, const char *quantity, const char *end)
{
    char *key = text_format("%s%s", quantity, end);
    const char *text = text_at(capability, key);

    free(key);
    return text;
}

static bool scan_quantity(const char *text, const char *unit, double *value)
{
    char *rest = NULL;

    *value = strtod(text, &rest);
    return rest != text && text_equal(rest, unit) && fabs(*value) < 1e6;
}

static double brightness_of(const char *text, double otherwise)
{
    if (text_equal_ignoring_case(text, "off") || text_equal_ignoring_case(text, "dark")) {
        return text_equal_ignoring_case(text, "off") ? 0 : 1;
    }
    return text_equal_ignoring_case(text, "bright") ? INFINITY
           : text[0] != '\0'                        ? strtod(text, NULL)
                                                    : otherwise;
}

static void read_quantity(const struct capability_type *type, const json_t *capability,
                          struct draft_range *range)
{
    const char *start = end_of(capability, type->quantity, "Start");
    const char *end = end_of(capability, type->quantity, "End");
    const char *fixed = text_at(capability, type->quantity);

    if (type->unit != NULL) {
        if (!scan_quantity(start, type->unit, &range->least) ||
            !scan_quantity(end, type->unit, &range->most)) {
            range->least = 0;
            range->most = 0;
        }
    } else if (fixed[0] != '\0') {
        range->sense = brightness_of(fixed, 0) == 0 ? DRAFT_CLOSED : DRAFT_OPEN;
    } else if (brightness_of(start, 0) > brightness_of(end, INFINITY)) {
        range->sense = DRAFT_REVERSED;
    }
}

static enum attribute attribute_of_wheel(const json_t *slots)
{
    for (size_t i = 0; i < json_array_size(slots); i++) {
        const char *type = text_at(json_array_get(slots, i), "type");

        if (text_equal_ignoring_case(type, "Color")) {
            return ATTRIBUTE_WHEEL;
        }
        if (text_contains(type, "Gobo") || text_equal_ignoring_case(type, "Prism")) {
            return text_equal_ignoring_case(type, "Prism") ? ATTRIBUTE_PRISM : ATTRIBUTE_GOBO;
        }
    }
    return ATTRIBUTE_OTHER;
}

static uint32_t tint_of(const json_t *object)
{
    return draft_tint_of(json_string_value(json_array_get(json_object_get(object, "colors"), 0)));
}

static void read_wheel_slot(const json_t *fixture, const json_t *capability, const char *key,
                            struct draft_range *range)
{
    const char *own = text_at(capability, "wheel");
    const json_t *wheel =
        json_object_get(json_object_get(fixture, "wheels"), own[0] != '\0' ? own : key);
    const json_t *slots = json_object_get(wheel, "slots");
    const double number = number_of(json_object_get(capability, "slotNumber"));
    const bool is_whole = number >= 1 && number <= UINT8_MAX && number == floor(number);
    const json_t *slot = is_whole ? json_array_get(slots, (size_t)number - 1) : NULL;
    const char *type = text_at(slot, "type");

    range->attribute = attribute_of_wheel(slots);
    if (slot == NULL) {
        return;
    }

    char *numbered = text_format("%s %.0f", type, number);
    const bool is_open = text_equal_ignoring_case(type, "Open");
    const char *name = text_at(slot, "name");

    range->number = (uint16_t)number;
    range->sense = text_equal_ignoring_case(type, "Closed") ? DRAFT_CLOSED
                   : is_open                                ? DRAFT_OPEN
                                                            : DRAFT_PLAIN;
    range->tint = is_open && range->attribute == ATTRIBUTE_WHEEL ? 0xFFFFFF : tint_of(slot);
    draft_store_name(range->name, name[0] != '\0'               ? name
                                  : range->sense != DRAFT_PLAIN ? type
                                                                : numbered);
    free(numbered);
}

static void name_range(const json_t *capability, struct draft_range *range)
{
    static const char *const keys[] = {"comment", "effectName", "effectPreset", "shutterEffect",
                                       "type"};
    const bool is_plain_shutter =
        range->attribute == ATTRIBUTE_SHUTTER && range->sense != DRAFT_PLAIN;

    if (is_plain_shutter) {
        draft_store_name(range->name, text_at(capability, "shutterEffect"));
    }
    for (size_t i = 0; range->name[0] == '\0' && i < ARRAY_COUNT(keys); i++) {
        draft_store_name(range->name, text_at(capability, keys[i]));
    }
}

static void read_capability(const json_t *fixture, const json_t *capability, const char *key,
                            struct draft_range *range)
{
    const char *type = text_at(capability, "type");
    const char *effect = text_at(capability, "shutterEffect");

    range->attribute = ATTRIBUTE_OTHER;
    range->tint = tint_of(capability);
    for (size_t i = 0; i < ARRAY_COUNT(types); i++) {
        if (text_equal_ignoring_case(types[i].name, type)) {
            range->attribute = types[i].attribute;
            if (types[i].quantity != NULL) {
                read_quantity(&types[i], capability, range);
            }
        }
    }

    if (text_equal_ignoring_case(type, "ColorIntensity")) {
        range->attribute = draft_emitter_named(text_at(capability, "color"));
    } else if (text_equal_ignoring_case(type, "WheelSlot")) {
        read_wheel_slot(fixture, capability, key, range);
    } else if (text_equal_ignoring_case(type, "Maintenance")) {
        range->sense = DRAFT_RISKY;
    } else if (text_equal_ignoring_case(effect, "Open") ||
               text_equal_ignoring_case(effect, "Closed")) {
        range->sense = text_equal_ignoring_case(effect, "Open") ? DRAFT_OPEN : DRAFT_CLOSED;
    } else if (text_equal_ignoring_case(key, "hue") ||
               text_equal_ignoring_case(key, "saturation")) {
        range->attribute = attribute_named(key);
    }
    name_range(capability, range);
}

bool ofl_read_function(struct profile *profile, const json_t *fixture, const json_t *channel,
                       const char *key, struct draft_function *function, struct error *error)
{
    const json_t *usual = json_object_get(channel, "defaultValue");

    draft_store_name(function->name, key);
    function->usual = level_of(channel, usual);
    if (json_is_string(usual) && strpbrk(json_string_value(usual), "0123456789") == NULL) {
        draft_omit(profile, "the default of \"%s\", which is no number and is taken as 0",
                   function->name);
    }

    for (size_t i = 0; i < count_capabilities(channel); i++) {
        struct draft_range *range = ARRAY_APPEND(function->ranges, function->range_count);

        read_bounds(channel, capability_at(channel, i), range);
        if (range->low > range->high) {
            return error_set(error, ERROR_WRONG, "channel \"%s\" has a range that runs backwards",
                             function->name);
        }
        read_capability(fixture, capability_at(channel, i), key, range);

        const char *type = text_at(capability_at(channel, i), "type");

        if (choices_find(KNOWN_TYPES, type) < 0) {
            draft_omit(profile, "the meaning of the unknown type \"%.40s\" in \"%s\"", type,
                       function->name);
        }
    }
    return function->range_count > 0 ||
           error_set(error, ERROR_WRONG, "channel \"%s\" has no capability", function->name);
}
