#include "usitt/attributes.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "usitt/parameters.h"

#include <math.h>

enum {
    MAX_REFERENCES = 2 /* a cue to a preset, and that to a palette */
};

struct attribute_value {
    enum attribute attribute;
    uint32_t channel;
    struct fixture_part part; /* an intensity has no `profile` here */
    size_t order;

    double level;
    uint32_t dmx;
    const char *palette; /* in place of the level, or NULL */
    bool is_fine;        /* it only gives the decimals of an earlier value with the same `dmx` */
};

static void add(struct attributes *attributes, struct attribute_value value)
{
    value.order = attributes->value_count;
    *ARRAY_APPEND(attributes->values, attributes->value_count) = value;
}

static void add_intensity(struct attributes *attributes, uint32_t channel, double level,
                          bool is_fine)
{
    add(attributes, (struct attribute_value){.attribute = ATTRIBUTE_INTENSITY,
                                             .channel = channel,
                                             .part = {NULL, 1, 1},
                                             .level = level,
                                             .dmx = (uint32_t)round(level),
                                             .is_fine = is_fine});
}

void attributes_add_intensity(struct attributes *attributes, uint32_t channel, double level)
{
    add_intensity(attributes, channel, level, false);
}

/* The plain value behind a setting, or NULL. `*source` becomes the record that holds it, if that is
 * another. */
static const struct usitt_setting *resolve(const struct usitt_file *file,
                                           const struct usitt_setting *setting,
                                           const struct usitt_record **source)
{
    for (int step = 0; step < MAX_REFERENCES && setting != NULL && setting->is_reference; step++) {
        *source = usitt_file_find(file, setting->source, setting->value);
        setting = *source != NULL
                      ? usitt_record_find_setting(*source, setting->channel, setting->parameter)
                      : NULL;
    }
    return setting != NULL && !setting->is_reference ? setting : NULL;
}

static bool add_setting(struct attributes *attributes, const struct usitt_setting *given)
{
    const struct usitt_file *file = attributes->fixtures->file;
    const struct usitt_record *source = NULL;
    const struct usitt_setting *setting = resolve(file, given, &source);
    struct attribute_value value = {.channel = given->channel, .is_fine = given->is_fine};

    if (setting == NULL ||
        !fixtures_find_part(attributes->fixtures, given->channel, given->parameter, &value.part)) {
        return false;
    }

    const struct profile_part *part = value.part.profile;

    value.attribute = part->attribute;
    value.dmx = value.is_fine ? parameter_dmx(part, setting->value) : (uint32_t)setting->value;
    value.level = value.is_fine ? setting->value : parameter_level(part, value.dmx);
    value.palette = source != NULL ? attributes->palette_names[source - file->records] : NULL;
    add(attributes, value);
    return true;
}

static void add_settings(struct attributes *attributes, const struct usitt_record *record)
{
    const struct usitt_file *file = attributes->fixtures->file;

    for (size_t i = 0; i < record->setting_count; i++) {
        const struct usitt_setting *setting = &record->settings[i];

        /* CHAN has the intensities. */
        if (parameter_attribute(file, setting->parameter) == ATTRIBUTE_INTENSITY) {
            if (setting->is_fine) {
                add_intensity(attributes, setting->channel, setting->value, true);
            }
        } else if (!add_setting(attributes, setting) && !setting->is_fine) {
            omissions_add(&attributes->conversion->omissions, record->line,
                          "left out a $$Param of channel %u", setting->channel);
        }
    }
}

/* --- Writing --- */

static int compare(uint64_t left, uint64_t right)
{
    return (left > right) - (left < right);
}

static int compare_points(const struct attribute_value *left, const struct attribute_value *right)
{
    if (left->attribute != right->attribute) {
        return compare(left->attribute, right->attribute);
    }
    return left->channel != right->channel ? compare(left->channel, right->channel)
                                           : compare(left->part.place, right->part.place);
}

static int compare_values(const void *left, const void *right)
{
    const struct attribute_value *first = left;
    const struct attribute_value *second = right;
    const int order = compare_points(first, second);

    return order != 0 ? order : compare(first->order, second->order);
}

/* Leaves one value for each point. Decimals count only while they agree with the DMX value, so an
 * edit of the standard lines wins. */
static void settle(struct attributes *attributes)
{
    size_t kept = 0;

    if (attributes->value_count > 0) {
        qsort(attributes->values, attributes->value_count, sizeof *attributes->values,
              compare_values);
    }
    for (size_t i = 0; i < attributes->value_count; i++) {
        const struct attribute_value value = attributes->values[i];
        const bool is_repeat =
            kept > 0 && compare_points(&attributes->values[kept - 1], &value) == 0;

        if (!value.is_fine) {
            kept += is_repeat ? 0 : 1;
            attributes->values[kept - 1] = value;
        } else if (is_repeat && attributes->values[kept - 1].dmx == value.dmx) {
            attributes->values[kept - 1].level = value.level;
        }
    }
    attributes->value_count = kept;
}

static bool is_alike(const struct attribute_value *left, const struct attribute_value *right)
{
    return left->attribute == right->attribute && left->palette == right->palette &&
           (left->palette != NULL || left->level == right->level);
}

/* How many values from `at` are all the places of `channel`, and like `first`; or else 0. */
static size_t count_whole(const struct attributes *attributes, size_t at, uint32_t channel,
                          const struct attribute_value *first)
{
    for (size_t i = at; i < attributes->value_count; i++) {
        const struct attribute_value *value = &attributes->values[i];

        if (value->channel != channel || value->part.place != i - at + 1 ||
            !is_alike(value, first)) {
            break;
        }
        if (value->part.place == value->part.places) {
            return value->part.places;
        }
    }
    return 0;
}

/* Whole channels stand by their numbers alone, as the engine stores them. Returns how many values
 * the entry covers. */
static size_t write_entry(const struct attributes *attributes, size_t at)
{
    const struct attribute_value *first = &attributes->values[at];
    struct buffer *out = &attributes->conversion->text;
    uint32_t channels = 0;
    size_t count = 0;

    for (size_t more;
         (more = count_whole(attributes, at + count, first->channel + channels, first)) > 0;) {
        count += more;
        channels++;
    }

    buffer_print(out, CHANNEL_DEVICE ".%s.%u", attribute_info(first->attribute)->name,
                 first->channel);
    if (channels == 0) {
        buffer_print(out, "/%u", first->part.place);
    } else if (channels > 1) {
        buffer_print(out, "-%u", first->channel + channels - 1);
    }

    if (first->palette != NULL) {
        buffer_print(out, " = " USITT_PALETTE_PREFIX "%s\n", first->palette);
    } else {
        buffer_print(out, " = %s\n", number_format(first->level).text);
    }
    return count > 0 ? count : 1;
}

static void write_values(struct attributes *attributes)
{
    settle(attributes);
    for (size_t at = 0; at < attributes->value_count;) {
        at += write_entry(attributes, at);
    }

    free(attributes->values);
    attributes->values = NULL;
    attributes->value_count = 0;
}

void attributes_write(struct attributes *attributes, const struct usitt_record *record)
{
    add_settings(attributes, record);
    write_values(attributes);
}

/* --- Palettes --- */

struct palette_record {
    const struct usitt_record *record;
    const struct palette_kind *kind;
};

static int compare_palettes(const void *left, const void *right)
{
    const struct usitt_record *first = ((const struct palette_record *)left)->record;
    const struct usitt_record *second = ((const struct palette_record *)right)->record;

    return first->number != second->number ? (first->number > second->number ? 1 : -1)
                                           : compare(first->kind, second->kind);
}

/* One of ours that holds several families was written as a record for each. */
static bool is_same_palette(const struct usitt_record *left, const struct usitt_record *right)
{
    return left->mark != NULL && right->mark != NULL && left->number == right->number &&
           text_equal(left->text, right->text);
}

/* Returns how many of the records it has taken. */
static size_t write_palette(struct attributes *attributes, struct names *names,
                            const struct palette_record *palettes, size_t count)
{
    struct usitt_conversion *conversion = attributes->conversion;
    const struct usitt_record *first = palettes[0].record;
    size_t taken = 0;

    do {
        add_settings(attributes, palettes[taken++].record);
    } while (taken < count && is_same_palette(first, palettes[taken].record));

    /* A palette holds plain values. */
    for (size_t i = 0; i < attributes->value_count; i++) {
        attributes->values[i].palette = NULL;
    }
    settle(attributes);
    if (attributes->value_count == 0) {
        omissions_add(&conversion->omissions, first->line,
                      "left out a palette that has no values for the patch");
        return taken;
    }

    char *name = names_choose(names, first, "palette", palettes[0].kind->name);

    ini_write_section(&conversion->text, "palette", name);
    write_values(attributes);
    for (size_t i = 0; i < taken; i++) {
        attributes->palette_names[palettes[i].record - attributes->fixtures->file->records] =
            text_copy(name);
    }
    conversion->palettes++;
    free(name);
    return taken;
}

void attributes_open(struct attributes *attributes, struct usitt_conversion *conversion,
                     const struct fixtures *fixtures, struct names *names)
{
    const struct usitt_file *file = fixtures->file;
    struct palette_record *palettes = memory_allocate(file->record_count, sizeof *palettes);
    size_t count = 0;

    *attributes = (struct attributes){.conversion = conversion, .fixtures = fixtures};
    attributes->palette_names = memory_allocate(file->record_count, sizeof(char *));

    for (size_t i = 0; i < file->record_count; i++) {
        const struct usitt_record *record = &file->records[i];

        if (record->kind == USITT_INTENSITY_PALETTE) {
            omissions_add(&conversion->omissions, record->line,
                          "left out an intensity palette; what refers to it has its levels");
        }
        for (enum attribute_family family = FAMILY_COLOUR; family <= FAMILY_BEAM; family++) {
            if (record->kind == parameter_palette_kind(family)->kind) {
                palettes[count++] = (struct palette_record){record, parameter_palette_kind(family)};
            }
        }
    }

    qsort(palettes, count, sizeof *palettes, compare_palettes);
    for (size_t at = 0; at < count;) {
        at += write_palette(attributes, names, palettes + at, count - at);
    }
    free(palettes);
}

void attributes_close(struct attributes *attributes)
{
    for (size_t i = 0; i < attributes->fixtures->file->record_count; i++) {
        free(attributes->palette_names[i]);
    }
    free(attributes->palette_names);
    free(attributes->values);
}
