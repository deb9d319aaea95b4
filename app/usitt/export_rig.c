#include "usitt/export_rig.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "language/words.h"
#include "model/address.h"
#include "model/value.h"
#include "usitt/looks.h"
#include "usitt/parameters.h"
#include "usitt/writer.h"

#include <math.h>
#include <string.h>

struct rig_value {
    uint32_t channel;
    const struct profile_part *part;
    uint32_t place;
    size_t order;
    double level;
    size_t palette; /* its number, in place of the level; or 0 */
};

/* --- The show's patch --- */

static void read_channel(struct rig *rig, const struct ini_entry *entry)
{
    struct rig_channel channel = {0};
    struct strings words = {0};
    const char *number = entry->key;

    if (number_scan(&number, &channel.number) && words_split(entry->wording, &words, NULL) &&
        words.count == 3) {
        channel.profile = profiles_find(&rig->profiles, words.items[1]);
        channel.mode =
            channel.profile != NULL ? profile_find_mode(channel.profile, words.items[2]) : NULL;
        channel.address = channel.mode != NULL ? text_copy(words.items[0]) : NULL;
    }
    if (channel.mode != NULL) {
        if (!address_resolve_one(rig->conversion->site, channel.address, &channel.slots, NULL)) {
            channel.slots.group = NULL;
        }
        channel.slots.count = channel.mode->slot_count;
        *ARRAY_APPEND(rig->channels, rig->count) = channel;
    }
    strings_free(&words);
}

/* The engine writes the profiles first, then the channels in order, and then the palettes. */
void rig_open(struct rig *rig, struct usitt_conversion *conversion)
{
    const struct ini_file *show = conversion->show;

    *rig = (struct rig){.conversion = conversion};
    for (size_t i = 0; i < show->section_count; i++) {
        struct ini_section *section = &show->sections[i];
        struct profile *profile =
            text_equal(section->kind, "profile") ? profile_read(show, section, NULL) : NULL;

        if (profile != NULL) {
            profiles_put(&rig->profiles, profile);
        }
        for (size_t e = 0; text_equal(section->kind, "patch") && e < section->entry_count; e++) {
            read_channel(rig, &section->entries[e]);
        }
        if (text_equal(section->kind, "palette")) {
            rig->first_palette = rig->first_palette != NULL ? rig->first_palette : section;
            map_put(&rig->palettes, section->name, section);
        }
    }
}

void rig_close(struct rig *rig)
{
    for (size_t i = 0; i < rig->count; i++) {
        free(rig->channels[i].address);
    }
    free(rig->channels);
    free(rig->values);
    profiles_free(&rig->profiles);
    map_free(&rig->palettes);
}

uint32_t rig_dimmer_of(const struct rig *rig, const struct rig_channel *channel)
{
    const struct group *group = rig->conversion->group;

    return channel->slots.group == group ? looks_dimmer_of(group, channel->slots.first) : 0;
}

size_t rig_palette_number(const struct rig *rig, const struct ini_section *palette)
{
    return (size_t)(palette - rig->first_palette) + 1;
}

/* --- Profiles and the patch --- */

static void write_profile(struct buffer *out, const struct ini_section *section, size_t number)
{
    buffer_print(out, END "$BOARDOPPROFILE %zu" END, number);
    writer_text(out, section->name);
    for (size_t i = 0; i < section->entry_count; i++) {
        writer_entry(out, section->entries[i].key, section->entries[i].wording);
    }
}

struct rig_writer {
    struct buffer types;
    struct map type_names;
    struct buffer personalities;
    const struct profile_mode **modes; /* of the personalities, which are numbered from 1 */
    size_t mode_count;
};

static void write_part(struct rig_writer *writer, const struct profile_part *part, uint32_t place)
{
    const struct parameter_type parameter = parameter_of_part(part, place);
    const uint32_t home = parameter_dmx(part, part->home * VALUE_FINE_STEP);
    struct buffer *out = &writer->personalities;

    if (map_get(&writer->type_names, parameter.name) == NULL) {
        map_put(&writer->type_names, parameter.name, writer);
        buffer_print(&writer->types, "$PARAMTYPE %u %u %s" END, parameter.id, parameter.category,
                     parameter.name);
    }
    if (part->slots[0] == 0) {
        buffer_append_text(out, "$$VIRTUALINT" END);
        return;
    }

    buffer_print(out, "$$PERSCHAN %u %d %u %u %u%s" END, parameter.id, part->slots[1] != 0 ? 2 : 1,
                 part->slots[0], part->slots[1], home,
                 attribute_info(part->attribute)->snaps ? " S" : "");

    /* The rest of such a slot strobes or resets. */
    if (part->low < part->high && (part->low > 0 || part->high < UINT16_MAX)) {
        buffer_print(out, "$$PERSSLOT %u %u %u 0 100 %%" END, parameter_dmx(part, VALUE_FINE_STEP),
                     parameter_dmx(part, VALUE_FULL), home);
    }
}

/* Returns its number, and writes it when it is new. */
static size_t write_personality(struct rig_writer *writer, const struct rig_channel *channel)
{
    const struct profile_mode *mode = channel->mode;
    uint32_t places[ATTRIBUTE_COUNT] = {0};
    struct buffer mark = {0};

    for (size_t i = 0; i < writer->mode_count; i++) {
        if (writer->modes[i] == mode) {
            return i + 1;
        }
    }

    *ARRAY_APPEND(writer->modes, writer->mode_count) = mode;
    words_append(&mark, channel->profile->name);
    words_append(&mark, mode->name);
    buffer_print(&writer->personalities,
                 END "$PERSONALITY %zu" END "$$BOARDOP %s" END "$$MODEL %s" END
                     "$$FOOTPRINT %u" END,
                 writer->mode_count, mark.data, channel->profile->name, mode->slot_count);
    for (size_t i = 0; i < mode->part_count; i++) {
        write_part(writer, &mode->parts[i], ++places[mode->parts[i].attribute]);
    }
    buffer_free(&mark);
    return writer->mode_count;
}

static void write_channel(const struct rig *rig, struct buffer *out,
                          const struct rig_channel *channel, size_t personality)
{
    struct usitt_conversion *conversion = rig->conversion;
    const struct span point =
        channel_points(conversion->site, channel->number, ATTRIBUTE_INTENSITY);
    const char *label = point.count > 0 ? point_label(&point.group->points[point.first]) : NULL;
    const uint32_t dimmer = rig_dimmer_of(rig, channel);

    buffer_print(out, "$PATCH %u %zu %u 1 1" END, channel->number, personality, dimmer);
    if (text_or_empty(label)[0] != '\0') {
        writer_text(out, label);
    }
    if (dimmer == 0) {
        buffer_print(out, "$$BOARDOP %s" END, channel->address);
        omissions_add(&conversion->omissions, 0, "only boardop reads that channel %u is at %s",
                      channel->number, channel->address);
    }
}

void rig_write_patch(const struct rig *rig, struct buffer *out)
{
    const struct ini_file *show = rig->conversion->show;
    struct rig_writer writer = {0};
    struct buffer patch = {0};

    for (size_t i = 0; i < rig->count; i++) {
        write_channel(rig, &patch, &rig->channels[i],
                      write_personality(&writer, &rig->channels[i]));
    }
    buffer_print(out, END "%s%s" END "%s", buffer_text(&writer.types),
                 buffer_text(&writer.personalities), buffer_text(&patch));

    for (size_t i = 0, number = 0; i < show->section_count; i++) {
        if (text_equal(show->sections[i].kind, "profile")) {
            write_profile(out, &show->sections[i], ++number);
        }
    }

    buffer_free(&patch);
    buffer_free(&writer.types);
    buffer_free(&writer.personalities);
    map_free(&writer.type_names);
    free(writer.modes);
}

/* --- Values --- */

static int compare(uint64_t left, uint64_t right)
{
    return (left > right) - (left < right);
}

static int compare_to_number(const void *number, const void *channel)
{
    return compare(*(const uint32_t *)number, ((const struct rig_channel *)channel)->number);
}

static const struct profile_part *find_part(const struct rig *rig, const struct group *group,
                                            struct point_number number)
{
    const struct rig_channel *channel =
        bsearch(&number.row, rig->channels, rig->count, sizeof *channel, compare_to_number);
    uint32_t place = 0;

    for (size_t i = 0; channel != NULL && i < channel->mode->part_count; i++) {
        if (channel->mode->parts[i].attribute == group->shape.id && ++place == number.number) {
            return &channel->mode->parts[i];
        }
    }
    return NULL;
}

bool rig_put_value(struct rig *rig, const struct group *group, uint32_t index, const char *value)
{
    const struct point_number number = group_number_of(group, index);
    const struct ini_section *palette =
        text_starts(value, USITT_PALETTE_PREFIX) && group->shape.id != ATTRIBUTE_INTENSITY
            ? map_get(&rig->palettes, value + strlen(USITT_PALETTE_PREFIX))
            : NULL;
    struct rig_value kept = {.channel = number.row,
                             .part = find_part(rig, group, number),
                             .place = number.number,
                             .order = rig->value_count,
                             .palette = palette != NULL ? rig_palette_number(rig, palette) : 0};

    if (kept.part == NULL ||
        (palette == NULL && !value_parse(&group->shape, value, &kept.level, NULL))) {
        return false;
    }
    *ARRAY_APPEND(rig->values, rig->value_count) = kept;
    return true;
}

static unsigned family_bit(const struct rig_value *value)
{
    return 1U << attribute_info(value->part->attribute)->family;
}

unsigned rig_families(const struct rig *rig)
{
    unsigned families = 0;

    for (size_t i = 0; i < rig->value_count; i++) {
        families |= family_bit(&rig->values[i]);
    }
    return families;
}

static int compare_values(const void *left, const void *right)
{
    const struct rig_value *first = left;
    const struct rig_value *second = right;

    if (first->channel != second->channel) {
        return compare(first->channel, second->channel);
    }
    return first->part != second->part ? (first->part > second->part ? 1 : -1)
                                       : compare(first->order, second->order);
}

static void write_value(const struct rig_value *value, struct item_lines *settings,
                        struct item_lines *decimals)
{
    const struct profile_part *part = value->part;
    const uint32_t id = parameter_of_part(part, value->place).id;
    const uint32_t dmx = parameter_dmx(part, value->level);
    const bool is_intensity = part->attribute == ATTRIBUTE_INTENSITY;

    if (value->palette != 0) {
        writer_add_item(settings, "%u@%s%zu", id,
                        parameter_palette_kind(attribute_info(part->attribute)->family)->mark,
                        value->palette);
        return;
    }
    if (!is_intensity) {
        writer_add_item(settings, "%u@%u", id, dmx);
    }
    if (value->level != (is_intensity ? round(value->level) : parameter_level(part, dmx))) {
        writer_add_item(decimals, "%u@%s", id, number_format(value->level).text);
    }
}

/* Of two values for one part, the later counts. */
static void write_channel_values(struct buffer *out, const struct rig_value *values, size_t count,
                                 unsigned families)
{
    char *settings_start = text_format("$$PARAM %u", values[0].channel);
    char *decimals_start = text_format("$$BOARDOPLEVEL %u", values[0].channel);
    struct buffer later = {0};
    struct item_lines settings = {out, settings_start, 0};
    struct item_lines decimals = {&later, decimals_start, 0};

    for (size_t i = 0; i < count; i++) {
        if ((family_bit(&values[i]) & families) != 0 &&
            (i + 1 == count || values[i + 1].part != values[i].part)) {
            write_value(&values[i], &settings, &decimals);
        }
    }
    writer_end_items(&settings);
    writer_end_items(&decimals);
    buffer_append_text(out, buffer_text(&later));

    buffer_free(&later);
    free(decimals_start);
    free(settings_start);
}

void rig_write_values(struct rig *rig, struct buffer *out, unsigned families)
{
    size_t kept = 0;

    if (rig->value_count > 0) {
        qsort(rig->values, rig->value_count, sizeof *rig->values, compare_values);
    }
    for (size_t first = 0, end = 0; first < rig->value_count; first = end) {
        while (end < rig->value_count && rig->values[end].channel == rig->values[first].channel) {
            end++;
        }
        write_channel_values(out, rig->values + first, end - first, families);
    }

    for (size_t i = 0; i < rig->value_count; i++) {
        if ((family_bit(&rig->values[i]) & families) == 0) {
            rig->values[kept++] = rig->values[i];
        }
    }
    rig->value_count = kept;
}
