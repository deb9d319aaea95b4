#include "usitt/fixtures.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "language/words.h"
#include "model/address.h"
#include "usitt/looks.h"
#include "usitt/parameters.h"

#include <string.h>

enum {
    BYTE_TO_16_BITS = 257
};

/* --- What a personality's parameters are --- */

static bool has_attribute(const struct usitt_file *file, const struct usitt_record *personality,
                          enum attribute attribute)
{
    for (size_t i = 0; i < personality->part_count; i++) {
        if (parameter_attribute(file, personality->parts[i].parameter) == attribute) {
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
    const enum attribute attribute = parameter_attribute(file, personality->parts[part].parameter);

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

/* --- Profiles --- */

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
        intensities += parameter_attribute(file, part->parameter) == ATTRIBUTE_INTENSITY ? 1 : 0;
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

static void describe_personality(struct buffer *out, const struct usitt_file *file,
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

struct patching {
    struct fixtures *fixtures;
    struct usitt_conversion *conversion;
    struct map profiles; /* those written, by name */
    struct buffer patch;
    struct buffer labels;
};

static struct fixture_record *record_of(const struct fixtures *fixtures,
                                        const struct usitt_record *record)
{
    return &fixtures->records[record - fixtures->file->records];
}

/* Writes the one profile that the text holds. NULL when it is unsound, or its name is taken. */
static struct profile *add_profile(struct patching *patching, const struct usitt_record *record,
                                   const struct buffer *text)
{
    struct ini_file parsed = {0};
    struct profile *profile = NULL;

    if (ini_file_parse(&parsed, "", buffer_text(text), text->length, NULL) &&
        parsed.section_count == 1 &&
        map_get(&patching->profiles, parsed.sections[0].name) == NULL) {
        profile = profile_read(&parsed, &parsed.sections[0], NULL);
    }
    if (profile != NULL) {
        map_put(&patching->profiles, profile->name, profile);
        profile_write(&patching->conversion->text, profile);
    }
    ini_file_free(&parsed);
    record_of(patching->fixtures, record)->profile = profile;
    return profile;
}

static void add_own_profile(struct patching *patching, const struct usitt_record *record)
{
    struct buffer text = {0};

    ini_write_section(&text, "profile", record->text);
    buffer_append_text(&text, buffer_text(&record->entries));
    if (add_profile(patching, record, &text) == NULL) {
        omissions_add(&patching->conversion->omissions, record->line, "left out a damaged profile");
    }
    buffer_free(&text);
}

/* A personality of ours names its profile and mode. */
static bool find_own_mode(struct patching *patching, const struct usitt_record *personality)
{
    struct fixture_record *found = record_of(patching->fixtures, personality);
    struct strings words = {0};
    struct profile *profile =
        words_split(text_or_empty(personality->mark), &words, NULL) && words.count == 2
            ? map_get(&patching->profiles, words.items[0])
            : NULL;
    const struct profile_mode *mode =
        profile != NULL ? profile_find_mode(profile, words.items[1]) : NULL;

    if (mode != NULL && mode->slot_count == personality->footprint) {
        found->profile = profile_share(profile);
        found->mode = mode;
    }
    strings_free(&words);
    return found->mode != NULL;
}

/* Its `mode` is NULL when it is unusable. */
static const struct fixture_record *take_personality(struct patching *patching,
                                                     const struct usitt_record *personality)
{
    const struct usitt_file *file = patching->fixtures->file;
    struct fixture_record *taken = record_of(patching->fixtures, personality);
    struct buffer text = {0};

    if (!taken->is_tried && !find_own_mode(patching, personality) && is_sound(file, personality)) {
        describe_personality(&text, file, personality);
        taken->mode =
            add_profile(patching, personality, &text) != NULL ? taken->profile->modes : NULL;
    }
    taken->is_tried = true;
    buffer_free(&text);
    return taken;
}

/* --- The patch --- */

/* A fixture of ours that was on another device has its address in place of a dimmer. */
static bool locate(struct usitt_conversion *conversion, const struct usitt_record *fixture,
                   uint32_t footprint, struct span *at)
{
    const bool is_elsewhere = fixture->dimmer == 0 && fixture->mark != NULL;

    at->group = conversion->group;
    if (is_elsewhere
            ? !address_resolve_one(conversion->site, fixture->mark, at, NULL)
            : fixture->dimmer == 0 || !looks_find_dimmer(at->group, fixture->dimmer, &at->first)) {
        return false;
    }
    return at->first + footprint <= group_row_end(at->group, at->first);
}

static void write_channel(struct patching *patching, const struct usitt_record *fixture,
                          const struct fixture_record *personality, struct span at)
{
    struct fixtures *fixtures = patching->fixtures;
    const uint32_t channel = (uint32_t)fixture->number;
    char *point = text_format(CHANNEL_DEVICE ".intensity.%u/1", channel);
    struct buffer line = {0};

    words_append(&line, address_of(at.group, at.first).text);
    words_append(&line, personality->profile->name);
    words_append(&line, personality->mode->name);
    ini_write_entry(&patching->patch, number_format(channel).text, line.data);
    if (fixture->text != NULL) {
        ini_write_entry(&patching->labels, point, fixture->text);
    }
    if (at.group != patching->conversion->group) {
        omissions_add(&patching->conversion->omissions, fixture->line,
                      "kept channel %u at %s, which is not one of the file's dimmers", channel,
                      address_of(at.group, at.first).text);
    }

    record_of(fixtures, fixture)->mode = personality->mode;
    *ARRAY_APPEND(fixtures->channels, fixtures->count) = channel;
    buffer_free(&line);
    free(point);
}

/* NULL when it has been patched, and otherwise why not. */
static const char *add_fixture(struct patching *patching, const struct usitt_record *fixture)
{
    const struct usitt_record *personality =
        usitt_file_find(patching->fixtures->file, USITT_PERSONALITY, fixture->personality);
    struct span at = {0};

    if (fixture->list != 1) {
        return "a further part";
    }
    if (personality != NULL &&
        !locate(patching->conversion, fixture, personality->footprint, &at)) {
        return "the missing address";
    }
    if (personality == NULL || take_personality(patching, personality)->mode == NULL) {
        return "the unusable personality";
    }

    write_channel(patching, fixture, record_of(patching->fixtures, personality), at);
    return NULL;
}

static void write_section(struct buffer *out, const char *kind, struct buffer *entries)
{
    if (entries->length > 0) {
        ini_write_section(out, kind, NULL);
        buffer_append_text(out, entries->data);
    }
    buffer_free(entries);
}

void fixtures_open(struct fixtures *fixtures, struct usitt_conversion *conversion,
                   const struct usitt_file *file)
{
    struct patching patching = {.fixtures = fixtures, .conversion = conversion};

    *fixtures = (struct fixtures){.file = file};
    fixtures->records = memory_allocate(file->record_count, sizeof *fixtures->records);
    if (channel_is_group(conversion->group)) {
        return;
    }

    for (size_t i = 0; i < file->record_count; i++) {
        if (file->records[i].kind == USITT_PROFILE) {
            add_own_profile(&patching, &file->records[i]);
        }
    }
    for (size_t i = 0; i < file->record_count; i++) {
        const struct usitt_record *record = &file->records[i];
        const char *fault = record->kind == USITT_FIXTURE ? add_fixture(&patching, record) : NULL;

        if (fault != NULL) {
            omissions_add(&conversion->omissions, record->line, "left out %s of channel %u", fault,
                          (uint32_t)record->number);
        }
    }

    write_section(&conversion->text, "patch", &patching.patch);
    write_section(&conversion->text, "labels", &patching.labels);
    map_free(&patching.profiles);
}

void fixtures_close(struct fixtures *fixtures)
{
    for (size_t i = 0; i < fixtures->file->record_count; i++) {
        profile_release(fixtures->records[i].profile);
    }
    free(fixtures->records);
    free(fixtures->channels);
}

/* A parameter and a profile's part are the same thing when they have the same slot. */
bool fixtures_find_part(const struct fixtures *fixtures, uint32_t channel, uint32_t parameter,
                        struct fixture_part *found)
{
    const struct usitt_record *fixture = usitt_file_find(fixtures->file, USITT_FIXTURE, channel);
    const struct profile_mode *mode = fixture != NULL ? record_of(fixtures, fixture)->mode : NULL;
    uint32_t places[ATTRIBUTE_COUNT] = {0};
    uint32_t slot = 0;

    if (mode == NULL) {
        return false;
    }

    const struct usitt_record *personality =
        usitt_file_find(fixtures->file, USITT_PERSONALITY, fixture->personality);

    for (size_t i = 0; slot == 0 && i < personality->part_count; i++) {
        slot = personality->parts[i].parameter == parameter ? personality->parts[i].slot : 0;
    }

    *found = (struct fixture_part){0};
    for (size_t i = 0; slot != 0 && i < mode->part_count; i++) {
        const struct profile_part *part = &mode->parts[i];

        places[part->attribute]++;
        if (part->slots[0] == slot) {
            *found = (struct fixture_part){part, places[part->attribute], 0};
        }
    }
    found->places = found->profile != NULL ? places[found->profile->attribute] : 0;
    return found->profile != NULL;
}
