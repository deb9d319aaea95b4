/* Reads a fixture definition of QLC+. */
#include "base/choices.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "profile/draft.h"
#include "profile/xml.h"

#include <string.h>

enum {
    PER_BYTE = 257,
    MAX_CHANNELS = 4096,
};

/* By the start of a channel's Preset, or by its Group. The first that fits counts. */
static const struct naming {
    const char *start;
    enum attribute attribute;
} presets[] =
    {
        {"IntensityMasterDimmer", ATTRIBUTE_INTENSITY},
        {"IntensityDimmer", ATTRIBUTE_INTENSITY},
        {"IntensityValue", ATTRIBUTE_INTENSITY},
        {"IntensityLightness", ATTRIBUTE_INTENSITY},
        {"IntensityHue", ATTRIBUTE_HUE},
        {"IntensitySaturation", ATTRIBUTE_SATURATION},
        {"PositionPan", ATTRIBUTE_PAN},
        {"PositionXAxis", ATTRIBUTE_PAN},
        {"PositionTilt", ATTRIBUTE_TILT},
        {"PositionYAxis", ATTRIBUTE_TILT},
        {"ColorWheel", ATTRIBUTE_WHEEL},
        {"ColorMacro", ATTRIBUTE_WHEEL},
        {"ColorCT", ATTRIBUTE_KELVIN},
        {"GoboWheel", ATTRIBUTE_GOBO},
        {"BeamFocus", ATTRIBUTE_FOCUS},
        {"BeamZoom", ATTRIBUTE_ZOOM},
        {"ShutterIris", ATTRIBUTE_IRIS},
        {"ShutterStrobe", ATTRIBUTE_SHUTTER},
},
  groups[] = {
      {"Intensity", ATTRIBUTE_INTENSITY}, {"Pan", ATTRIBUTE_PAN},   {"Tilt", ATTRIBUTE_TILT},
      {"Colour", ATTRIBUTE_WHEEL},        {"Gobo", ATTRIBUTE_GOBO}, {"Prism", ATTRIBUTE_PRISM},
      {"Shutter", ATTRIBUTE_SHUTTER},
};

struct source {
    const char *name;
    enum attribute attribute;
    char family[PROFILE_MAX_TEXT]; /* shared by a fine channel and its coarse one */
    bool is_fine;
    struct draft_function function;
};

struct reader {
    const char *path;
    const struct xml_element *root;
    struct profile *profile;
    struct source *sources;
    size_t source_count;
    struct error *error;
};

static enum attribute look_up(const struct naming *table, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++) {
        if (text_starts(name, table[i].start)) {
            return table[i].attribute;
        }
    }
    return ATTRIBUTE_OTHER;
}

static bool has_any(const char *text, const char *words)
{
    for (size_t i = 0; i < choices_count(words); i++) {
        if (text_contains(text, choices_at(words, i).text)) {
            return true;
        }
    }
    return false;
}

static enum attribute attribute_of_preset(const char *preset)
{
    const char *fine = strstr(preset, "Fine");
    const size_t start = strlen("Intensity");
    const enum attribute listed = look_up(presets, ARRAY_COUNT(presets), preset);

    if (listed != ATTRIBUTE_OTHER || strncmp(preset, "Intensity", start) != 0) {
        return listed;
    }

    char *colour = text_copy_part(
        preset + start, (fine != NULL ? (size_t)(fine - preset) : strlen(preset)) - start);
    const enum attribute emitter = draft_emitter_named(colour);

    free(colour);
    return emitter;
}

/* The format has no group for a zoom or a warm white, so those go by the channel's name. */
static enum attribute attribute_of(const struct xml_element *channel)
{
    const char *preset = xml_attribute(channel, "Preset");
    const char *name = xml_attribute(channel, "Name");
    const char *group = xml_text(xml_child(channel, "Group"));
    const enum attribute emitter = draft_emitter_named(xml_text(xml_child(channel, "Colour")));
    enum attribute attribute = look_up(groups, ARRAY_COUNT(groups), group);

    if (preset[0] != '\0') {
        attribute = attribute_of_preset(preset);
    } else if (attribute == ATTRIBUTE_INTENSITY && emitter != ATTRIBUTE_OTHER) {
        attribute = emitter;
    }

    if (attribute == ATTRIBUTE_WHITE && has_any(name, "warm|cool|cold")) {
        return has_any(name, "warm") ? ATTRIBUTE_WARM : ATTRIBUTE_COOL;
    }
    if (preset[0] == '\0' && attribute != ATTRIBUTE_SHUTTER &&
        has_any(name, "rotat|index|speed|curve|shake|continuous")) {
        return ATTRIBUTE_OTHER;
    }
    for (enum attribute beam = ATTRIBUTE_ZOOM; beam <= ATTRIBUTE_FROST; beam++) {
        if (has_any(group, "Beam|Shutter|Effect") &&
            text_starts(name, attribute_info(beam)->name)) {
            return beam;
        }
    }
    return attribute;
}

static uint16_t level_of(const char *text, uint16_t otherwise)
{
    uint32_t byte = 0;

    return number_scan(&text, &byte) ? (uint16_t)((byte < UINT8_MAX ? byte : UINT8_MAX) * PER_BYTE)
                                     : otherwise;
}

/* Most capabilities say what they do only in words. */
static void interpret(struct draft_range *range, const char *preset, bool is_only)
{
    const char *words = range->name;
    const bool is_dimmer = range->attribute == ATTRIBUTE_INTENSITY;
    const bool has_light = is_dimmer || range->attribute == ATTRIBUTE_SHUTTER;
    const bool is_effect =
        has_any(words, "strob|puls|flash|random|sound|program|macro|effect|auto");
    const bool is_wide = range->high - range->low > UINT16_MAX / 5;

    if (text_starts(preset, "Reset") || text_starts(preset, "Lamp") ||
        (!is_only && has_any(words, "reset|lamp on|lamp off|lamp power"))) {
        range->attribute = ATTRIBUTE_OTHER;
        range->sense = DRAFT_RISKY;
    } else if (has_light && is_wide && !is_effect &&
               has_any(words, "dimm|intensity|brightness|%")) {
        range->attribute = ATTRIBUTE_INTENSITY;
        range->sense = has_any(words, "100%-0|100% - 0|100-0|100 - 0|100% to 0|open to closed")
                           ? DRAFT_REVERSED
                           : DRAFT_PLAIN;
    } else if (is_only || (is_dimmer && is_wide && !is_effect)) {
        return;
    } else if (text_equal(preset, "ShutterOpen") ||
               (has_light && (has_any(words, "no strob|strobe off") ||
                              (!is_effect && has_any(words, "open|full on|led on"))))) {
        range->sense = DRAFT_OPEN;
    } else if (text_equal(preset, "ShutterClose") ||
               (has_light && !is_effect && has_any(words, "close|blackout|black out"))) {
        range->sense = DRAFT_CLOSED;
    } else if (!attribute_info(range->attribute)->snaps && (is_effect || !is_wide)) {
        range->attribute = is_dimmer && is_effect ? ATTRIBUTE_SHUTTER : ATTRIBUTE_OTHER;
    }
}

static void read_capabilities(struct source *source, const struct xml_element *channel)
{
    struct draft_function *function = &source->function;
    const struct xml_element **elements = NULL;
    size_t count = 0;

    for (size_t i = 0; i < channel->child_count; i++) {
        if (text_equal_ignoring_case(channel->children[i].name, "Capability")) {
            *ARRAY_APPEND(elements, count) = &channel->children[i];
        }
    }

    for (size_t i = 0; i < count || i == 0; i++) {
        const struct xml_element *capability = count > 0 ? elements[i] : NULL;
        struct draft_range *range = ARRAY_APPEND(function->ranges, function->range_count);
        const uint16_t low = level_of(xml_attribute(capability, "Min"), 0);
        const uint16_t high = level_of(xml_attribute(capability, "Max"), UINT16_MAX);

        range->low = low < high ? low : high;
        range->high = low < high ? high : low;
        range->attribute = source->attribute;
        range->tint = draft_tint_of(xml_attribute(capability, "Res1")) |
                      draft_tint_of(xml_attribute(capability, "Color"));
        if (draft_tint_of(xml_attribute(capability, "Res2")) != 0 ||
            draft_tint_of(xml_attribute(capability, "Color2")) != 0) {
            range->tint = 0; /* half of one filter, and half of the next */
        }
        draft_store_name(range->name, xml_text(capability));
        interpret(range, xml_attribute(capability, "Preset"), count <= 1);
    }
    free(elements);
}

static void add_source(struct reader *reader, const struct xml_element *channel)
{
    struct source *source = ARRAY_APPEND(reader->sources, reader->source_count);
    const struct xml_element *group = xml_child(channel, "Group");
    const char *preset = xml_attribute(channel, "Preset");

    source->name = xml_attribute(channel, "Name");
    source->attribute = attribute_of(channel);
    source->is_fine =
        strstr(preset, "Fine") != NULL || text_equal(xml_attribute(group, "Byte"), "1");
    draft_store_name(source->family, text_starts(preset, "Gobo") ? "Gobo" : xml_text(group));
    draft_store_name(source->function.name, source->name);

    const bool is_axis = attribute_info(source->attribute)->family == FAMILY_POSITION;

    source->function.usual = level_of(xml_attribute(channel, "Default"), is_axis ? 0x8000 : 0);
    source->function.is_pixel = !text_starts(preset, "IntensityMaster");
    read_capabilities(source, channel);

    for (size_t i = 0; i < channel->child_count; i++) {
        if (xml_child(&channel->children[i], "Alias") != NULL) {
            draft_omit(reader->profile, "the way that \"%s\" changes what other slots do",
                       source->function.name);
        }
    }
}

static struct source *find_source(const struct reader *reader, const char *name)
{
    for (size_t i = 0; i < reader->source_count; i++) {
        if (text_equal(reader->sources[i].name, name)) {
            return &reader->sources[i];
        }
    }
    return NULL;
}

/* A mode may have a range of its own. */
static void set_degrees(const struct reader *reader, const struct xml_element *mode)
{
    const struct xml_element *own = xml_child(xml_child(mode, "Physical"), "Focus");
    const struct xml_element *focus =
        own != NULL ? own : xml_child(xml_child(reader->root, "Physical"), "Focus");

    for (size_t i = 0; i < reader->source_count; i++) {
        const struct source *source = &reader->sources[i];
        const char *text =
            xml_attribute(focus, source->attribute == ATTRIBUTE_PAN ? "PanMax" : "TiltMax");
        uint32_t degrees = 0;

        if (attribute_info(source->attribute)->family == FAMILY_POSITION) {
            number_scan(&text, &degrees);
            for (size_t r = 0; r < source->function.range_count; r++) {
                source->function.ranges[r].most = degrees;
            }
        }
    }
}

static bool can_refine(const struct source *fine, const struct source *coarse)
{
    return coarse != NULL && !coarse->is_fine && coarse->attribute == fine->attribute &&
           (fine->attribute != ATTRIBUTE_OTHER || text_equal(coarse->family, fine->family));
}

/* A fine slot belongs to the nearest coarse one of its kind before it that has none yet, or else to
 * one after it. With neither it stands alone. */
static void pair_fine(struct source *const *sources, struct draft_slot *slots, size_t count)
{
    bool is_paired[PROFILE_MAX_SLOTS] = {false};

    for (size_t fine = 0; fine < count; fine++) {
        for (size_t step = 1; slots[fine].byte == 1 && step < count; step++) {
            const size_t other = step <= fine ? fine - step : step;

            if (!is_paired[other] && can_refine(sources[fine], sources[other])) {
                is_paired[other] = true;
                slots[fine].function = slots[other].function;
                break;
            }
        }
    }
}

static bool read_mode(struct reader *reader, const struct xml_element *mode)
{
    struct source *sources[PROFILE_MAX_SLOTS] = {NULL};
    struct draft_slot slots[PROFILE_MAX_SLOTS] = {{0}};
    size_t count = 0;

    for (size_t i = 0; i < mode->child_count; i++) {
        const struct xml_element *slot = &mode->children[i];
        const char *digits = xml_attribute(slot, "Number");
        uint32_t number = 0;

        if (!text_equal_ignoring_case(slot->name, "Channel")) {
            continue;
        }

        struct source *source = find_source(reader, xml_text(slot));
        const bool has_place =
            number_scan(&digits, &number) && number < PROFILE_MAX_SLOTS && sources[number] == NULL;

        if (source == NULL || !has_place) {
            return error_set(reader->error, ERROR_WRONG, "%s:%lu: \"%.80s\" %s", reader->path,
                             slot->line, xml_text(slot),
                             source == NULL ? "is no channel of this fixture"
                                            : "needs a Number of its own, from 0 to 511");
        }
        sources[number] = source;
        slots[number] = (struct draft_slot){&source->function, source->is_fine ? 1 : 0};
        count = number >= count ? number + 1 : count;
    }

    set_degrees(reader, mode);
    pair_fine(sources, slots, count);
    draft_add_mode(reader->profile, xml_attribute(mode, "Name"), slots, count);
    return true;
}

static bool read_definition(struct reader *reader)
{
    const struct xml_element *root = reader->root;
    char *title = text_format("%s %s", xml_text(xml_child(root, "Manufacturer")),
                              xml_text(xml_child(root, "Model")));
    char clean[PROFILE_MAX_TEXT];
    bool is_read = true;

    draft_store_name(clean, title);
    text_replace(&reader->profile->title, clean);
    free(title);

    for (size_t i = 0; i < root->child_count; i++) {
        if (text_equal_ignoring_case(root->children[i].name, "Channel")) {
            add_source(reader, &root->children[i]);
        }
    }
    if (reader->source_count > MAX_CHANNELS) {
        return error_set(reader->error, ERROR_WRONG, "%s: it has more than %d channels",
                         reader->path, MAX_CHANNELS);
    }

    for (size_t i = 0, modes = 0; is_read && i < root->child_count; i++) {
        if (text_equal_ignoring_case(root->children[i].name, "Mode") &&
            modes++ <= PROFILE_MAX_MODES) {
            is_read = read_mode(reader, &root->children[i]);
        }
    }
    return is_read;
}

bool draft_read_qlc(struct profile *profile, const char *path, const struct buffer *text,
                    struct error *error)
{
    struct xml_element document;
    struct reader reader = {.path = path, .profile = profile, .error = error};
    bool is_read = xml_parse(&document, path, text, error);

    reader.root = xml_child(&document, "FixtureDefinition");
    if (is_read && reader.root == NULL) {
        is_read = error_set(error, ERROR_WRONG, "%s: it is XML, but no FixtureDefinition", path);
    }
    is_read = is_read && read_definition(&reader);

    for (size_t i = 0; i < reader.source_count; i++) {
        free(reader.sources[i].function.ranges);
    }
    free(reader.sources);
    xml_free(&document);
    return is_read;
}
