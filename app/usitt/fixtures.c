#include "usitt/fixtures.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "model/address.h"
#include "model/channel.h"
#include "model/value.h"
#include "usitt/looks.h"

#include <string.h>

enum {
    BYTE_TO_16_BITS = 257,
    MAX_REFERENCES = 2, /* a cue to a preset, and that to a palette */
};

/* --- What a personality's parameters are --- */

static enum attribute attribute_of(const struct usitt_file *file, uint32_t parameter)
{
    static const struct {
        const char *name;
        enum attribute attribute;
    } aliases[] = {
        {"Intens", ATTRIBUTE_INTENSITY},       {"Edge", ATTRIBUTE_FOCUS},
        {"Gobo_Select", ATTRIBUTE_GOBO},       {"Color_Select", ATTRIBUTE_WHEEL},
        {"Shutter_Strobe", ATTRIBUTE_SHUTTER},
    };
    const struct usitt_record *type = usitt_file_find(file, USITT_PARAMETER_TYPE, parameter);
    const char *name = type != NULL ? text_or_empty(type->text) : "";

    for (size_t i = 0; i < ARRAY_COUNT(aliases); i++) {
        if (text_equal_ignoring_case(name, aliases[i].name)) {
            return aliases[i].attribute;
        }
    }
    for (enum attribute attribute = 0; attribute < ATTRIBUTE_COUNT; attribute++) {
        if (text_equal_ignoring_case(name, attribute_info(attribute)->name)) {
            return attribute;
        }
    }
    return ATTRIBUTE_OTHER;
}

static bool has_attribute(const struct usitt_file *file, const struct usitt_record *personality,
                          enum attribute attribute)
{
    for (size_t i = 0; i < personality->part_count; i++) {
        if (attribute_of(file, personality->parts[i].parameter) == attribute) {
            return true;
        }
    }
    return false;
}

struct role {
    enum attribute attribute;
    bool is_filter; /* cyan, magenta or yellow, which we work as red, green or blue, upside down */
};

static struct role role_of(const struct usitt_file *file, const struct usitt_record *personality,
                           size_t part)
{
    const enum attribute attribute = attribute_of(file, personality->parts[part].parameter);

    if (attribute >= ATTRIBUTE_CYAN && attribute <= ATTRIBUTE_YELLOW &&
        !has_attribute(file, personality, ATTRIBUTE_RED)) {
        return (struct role){(enum attribute)(ATTRIBUTE_RED + attribute - ATTRIBUTE_CYAN), true};
    }
    return (struct role){attribute, false};
}

static uint32_t to_16_bits(const struct usitt_part *part, struct role role, uint32_t value)
{
    const uint32_t wide = part->fine_slot != 0 ? value : value * BYTE_TO_16_BITS;
    const uint32_t level = wide < UINT16_MAX ? wide : UINT16_MAX;

    return role.is_filter ? UINT16_MAX - level : level;
}

/* --- Profiles and the patch --- */

static bool is_sound(const struct usitt_file *file, const struct usitt_record *personality)
{
    bool is_taken[USITT_UNIVERSE + 1] = {false};
    size_t intensities = 0;

    for (size_t i = 0; i < personality->part_count; i++) {
        const struct usitt_part *part = &personality->parts[i];

        if (part->slot > personality->footprint || part->fine_slot > personality->footprint ||
            part->slot == part->fine_slot || is_taken[part->slot] || is_taken[part->fine_slot]) {
            return false;
        }
        is_taken[part->slot] = true;
        is_taken[part->fine_slot] = part->fine_slot != 0;
        intensities += attribute_of(file, part->parameter) == ATTRIBUTE_INTENSITY ? 1 : 0;
    }
    return personality->part_count > 0 && intensities <= 1;
}

/* Its number keeps it apart from the show's own profiles, and from a namesake in the file. */
static void print_name(struct buffer *out, const struct usitt_record *personality)
{
    const char *model = personality->text != NULL ? personality->text : "fixture";

    for (size_t i = 0; model[i] != '\0' && i < TEXT_MAX_NAME - 10; i++) {
        const bool is_plain = text_is_name((char[]){'a', model[i], '\0'});

        buffer_append_byte(out, (char)(is_plain ? model[i] : '-'));
    }
    buffer_print(out, "-%u", (unsigned)personality->number);
}

static void write_part(struct buffer *out, const struct usitt_part *part, struct role role,
                       bool is_virtual)
{
    const struct attribute_info *info = attribute_info(role.attribute);

    buffer_print(out, "%s = slots=%u", info->name, part->slot);
    if (part->fine_slot != 0) {
        buffer_print(out, ",%u", part->fine_slot);
    }
    buffer_print(out, " home=%u%s%s\n", to_16_bits(part, role, part->home),
                 role.is_filter ? " range=65535,65535,0" : "",
                 is_virtual && info->tint != 0 ? " dimmed" : "");
}

static void write_profile(struct buffer *out, const struct usitt_file *file,
                          const struct usitt_record *personality)
{
    const bool is_virtual = !has_attribute(file, personality, ATTRIBUTE_INTENSITY);

    buffer_append_text(out, "[profile ");
    print_name(out, personality);
    buffer_print(out, "]\nmode = %u usual\n%s", personality->footprint,
                 is_virtual ? "intensity = virtual\n" : "");

    /* The intensity comes first. */
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < personality->part_count; i++) {
            const struct role role = role_of(file, personality, i);

            if ((role.attribute == ATTRIBUTE_INTENSITY) == (pass == 0)) {
                write_part(out, &personality->parts[i], role, is_virtual);
            }
        }
    }
}

/* NULL when it can be patched, and otherwise why not. */
static const char *locate(const struct usitt_conversion *conversion, const struct usitt_file *file,
                          const struct usitt_record *fixture, uint32_t *index)
{
    const struct usitt_record *personality =
        usitt_file_find(file, USITT_PERSONALITY, fixture->personality);

    if (fixture->list != 1) {
        return "a further part";
    }
    if (personality == NULL || !is_sound(file, personality)) {
        return "the unusable personality";
    }
    if (!looks_find_dimmer(conversion->group, fixture->dimmer, index) ||
        *index + personality->footprint > group_row_end(conversion->group, *index)) {
        return "the missing address";
    }
    return NULL;
}

void fixtures_write_patch(struct usitt_conversion *conversion, const struct usitt_file *file,
                          uint32_t **channels, size_t *count)
{
    bool *is_written = memory_allocate(file->record_count, sizeof *is_written);
    struct buffer patch = {0};

    for (size_t i = 0; i < file->record_count; i++) {
        const struct usitt_record *fixture = &file->records[i];
        uint32_t index = 0;

        if (fixture->kind != USITT_FIXTURE) {
            continue;
        }

        const char *fault = locate(conversion, file, fixture, &index);
        const uint32_t channel = (uint32_t)fixture->number;
        const struct usitt_record *personality =
            usitt_file_find(file, USITT_PERSONALITY, fixture->personality);

        if (fault != NULL) {
            omissions_add(&conversion->omissions, fixture->line, "left out %s of channel %u", fault,
                          channel);
            continue;
        }
        if (!is_written[personality - file->records]) {
            is_written[personality - file->records] = true;
            write_profile(&conversion->text, file, personality);
        }

        buffer_print(&patch, "%u = %s ", channel, address_of(conversion->group, index).text);
        print_name(&patch, personality);
        buffer_append_text(&patch, " usual\n");
        *ARRAY_APPEND(*channels, *count) = channel;
    }

    if (*count > 0) {
        buffer_print(&conversion->text, "[patch]\n%s", patch.data);
    }
    buffer_free(&patch);
    free(is_written);
}

/* --- Values --- */

/* The plain value behind a setting, or NULL. */
static const struct usitt_setting *resolve(const struct usitt_file *file,
                                           const struct usitt_setting *setting)
{
    for (int step = 0; step < MAX_REFERENCES && setting != NULL && setting->is_reference; step++) {
        const struct usitt_record *source = usitt_file_find(file, setting->source, setting->value);
        const struct usitt_setting *found = NULL;

        for (size_t i = 0; source != NULL && i < source->setting_count; i++) {
            if (source->settings[i].channel == setting->channel &&
                source->settings[i].parameter == setting->parameter) {
                found = &source->settings[i];
            }
        }
        setting = found;
    }
    return setting != NULL && !setting->is_reference ? setting : NULL;
}

/* False when its fixture has no such parameter. */
static bool write_value(struct buffer *out, const struct usitt_file *file,
                        const struct usitt_setting *setting)
{
    const struct usitt_record *fixture = usitt_file_find(file, USITT_FIXTURE, setting->channel);
    const struct usitt_record *personality =
        usitt_file_find(file, USITT_PERSONALITY, fixture->personality);
    uint32_t seen[ATTRIBUTE_COUNT] = {0};

    for (size_t i = 0; i < personality->part_count; i++) {
        const struct role role = role_of(file, personality, i);

        seen[role.attribute]++;
        if (personality->parts[i].parameter == setting->parameter) {
            const double level = to_16_bits(&personality->parts[i], role, (uint32_t)setting->value);

            buffer_print(out, CHANNEL_DEVICE ".%s.%u/%u = %s\n",
                         attribute_info(role.attribute)->name, setting->channel,
                         seen[role.attribute],
                         number_format(value_round_fine(level / BYTE_TO_16_BITS)).text);
            return true;
        }
    }
    return false;
}

void fixtures_write_values(struct usitt_conversion *conversion, const struct usitt_file *file,
                           const struct usitt_record *record, const bool *is_patched)
{
    for (size_t i = 0; i < record->setting_count; i++) {
        const struct usitt_setting *setting = resolve(file, &record->settings[i]);

        /* CHAN has the intensities. */
        if (attribute_of(file, record->settings[i].parameter) == ATTRIBUTE_INTENSITY) {
            continue;
        }

        if (setting == NULL || is_patched == NULL || !is_patched[setting->channel] ||
            !write_value(&conversion->text, file, setting)) {
            omissions_add(&conversion->omissions, record->line, "left out a $$Param of channel %u",
                          record->settings[i].channel);
        }
    }
}
