/* The lines in which an Eos gives its fixtures, their palettes and their values. */
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "model/value.h"
#include "usitt/parameters.h"
#include "usitt/reader.h"

#include <string.h>

#define PRESET_MARK "PR"

static bool read_id(struct reader *reader, uint32_t *id)
{
    return fields_whole(&reader->fields, "a whole number", 0, INT32_MAX, id);
}

static bool read_parameter_type(struct reader *reader)
{
    uint32_t category = 0;

    if (!reader_open_record(reader, USITT_PARAMETER_TYPE, 1) || !read_id(reader, &category)) {
        return false;
    }

    reader_store_text(reader);
    for (char *space = reader->record->text;
         space != NULL && (space = strchr(space, ' ')) != NULL;) {
        *space = '_';
    }
    return true;
}

static bool read_personality(struct reader *reader)
{
    return reader_open_record(reader, USITT_PERSONALITY, 1) &&
           (reader->record->number <= INT32_MAX ||
            error_set(reader->fields.error, ERROR_WRONG, "the personality's number is too large"));
}

static bool read_footprint(struct reader *reader)
{
    return fields_whole(&reader->fields, "a footprint", 0, USITT_UNIVERSE,
                        &reader->record->footprint);
}

/* A parameter in slot 0 exists only inside the desk. */
static bool read_personality_part(struct reader *reader)
{
    struct fields *fields = &reader->fields;
    struct usitt_part part = {0};
    uint32_t size = 0;

    if (!read_id(reader, &part.parameter) || !read_id(reader, &size) ||
        !fields_whole(fields, "a slot", 0, USITT_UNIVERSE, &part.slot) ||
        !fields_whole(fields, "a slot", 0, USITT_UNIVERSE, &part.fine_slot) ||
        !fields_whole(fields, "a home value", 0, UINT16_MAX, &part.home)) {
        return false;
    }
    if (part.slot == 0 || reader->record->part_count == USITT_UNIVERSE) {
        return reader_leave_out(reader);
    }

    part.fine_slot = size > 1 ? part.fine_slot : 0;
    *ARRAY_APPEND(reader->record->parts, reader->record->part_count) = part;
    return true;
}

static bool read_fixture(struct reader *reader)
{
    uint32_t address_style = 0;

    if (!reader_open_record(reader, USITT_FIXTURE, 1)) {
        return false;
    }

    struct usitt_record *fixture = reader->record;

    if (fixture->number < 1 || fixture->number > CHANNEL_MAX_NUMBER ||
        fixture->number != (uint32_t)fixture->number) {
        return error_set(reader->fields.error, ERROR_WRONG,
                         "a fixture's channel is a whole number from 1 to %d", CHANNEL_MAX_NUMBER);
    }
    return read_id(reader, &fixture->personality) && read_id(reader, &fixture->dimmer) &&
           (!fields_are_left(&reader->fields) || read_id(reader, &address_style)) &&
           (!fields_are_left(&reader->fields) || read_id(reader, &fixture->list));
}

static bool read_palette(struct reader *reader)
{
    enum attribute_family family = FAMILY_INTENSITY;

    while (family < FAMILY_BEAM &&
           !text_equal_ignoring_case(reader->keyword, parameter_palette_kind(family)->keyword)) {
        family++;
    }
    return reader_open_record(reader, parameter_palette_kind(family)->kind, 1);
}

static bool parse_reference(const char *text, const char *mark, enum usitt_kind kind,
                            struct usitt_setting *setting)
{
    setting->source = kind;
    setting->is_reference =
        text_starts(text, mark) && number_parse_real(text + strlen(mark), &setting->value);
    return setting->is_reference;
}

/* "127", "CP2", or a gel with its level, "G5#127". A "b" or "k" in front blocks tracking. */
static bool parse_setting(const char *text, struct usitt_setting *setting)
{
    text += text_starts(text, "k") || (text_starts(text, "b") && !text_starts(text, "BP")) ? 1 : 0;
    for (enum attribute_family family = FAMILY_INTENSITY; family <= FAMILY_BEAM; family++) {
        const struct palette_kind *palette = parameter_palette_kind(family);

        if (parse_reference(text, palette->mark, palette->kind, setting)) {
            return true;
        }
    }
    if (parse_reference(text, PRESET_MARK, USITT_GROUP, setting)) {
        return true;
    }

    const char *level = strchr(text, '#');

    return number_parse_real(level != NULL ? level + 1 : text, &setting->value) &&
           setting->value >= 0 && setting->value <= UINT16_MAX;
}

static void add_setting(struct usitt_record *record, struct usitt_setting setting)
{
    setting.order = record->setting_count;
    *ARRAY_APPEND(record->settings, record->setting_count) = setting;
}

static bool read_settings(struct reader *reader)
{
    struct fields *fields = &reader->fields;
    uint32_t channel = 0;

    if (!fields_whole(fields, "a channel", 1, USITT_MAX_CHANNEL, &channel)) {
        return false;
    }

    while (fields_are_left(fields)) {
        struct usitt_setting setting = {.channel = channel};

        if (!read_id(reader, &setting.parameter)) {
            return false;
        }

        /* Those that are asserted, nulled or released do not move. */
        const char *text = fields_next(fields);

        if (parse_setting(text, &setting)) {
            add_setting(reader->record, setting);
        } else if (text[0] == '\0' || strchr("anrANR", text[0]) == NULL) {
            reader_leave_out(reader);
        }
    }
    return true;
}

static bool read_fine_levels(struct reader *reader)
{
    struct fields *fields = &reader->fields;
    struct usitt_setting setting = {.is_fine = true};

    if (!fields_whole(fields, "a channel", 1, USITT_MAX_CHANNEL, &setting.channel)) {
        return false;
    }

    while (fields_are_left(fields)) {
        if (!read_id(reader, &setting.parameter) ||
            !fields_number(fields, "a level", &setting.value)) {
            return false;
        }
        if (setting.value > VALUE_FULL) {
            return error_set(fields->error, ERROR_WRONG, "a level here is %d at most", VALUE_FULL);
        }
        setting.value = value_round_fine(setting.value);
        add_setting(reader->record, setting);
    }
    return true;
}

static bool read_profile(struct reader *reader)
{
    return reader_open_record(reader, USITT_PROFILE, 1);
}

/* A personality of ours comes with its profile, which has the ranges. */
static bool read_slot(struct reader *reader)
{
    return reader->record->mark != NULL || reader_leave_out(reader);
}

const struct keyword reader_fixture_keywords[] = {
    {"$$PARAM", IN_LOOKS | IN_PALETTES, read_settings},
    {"$$BOARDOPLEVEL", IN_LOOKS | IN_PALETTES, read_fine_levels},
    {"$PARAMTYPE", 0, read_parameter_type},
    {"$PERSONALITY", 0, read_personality},
    {"$BOARDOPPROFILE", 0, read_profile},
    {"$PATCH", 0, read_fixture},
    {"$COLORPALETTE", 0, read_palette},
    {"$FOCUSPALETTE", 0, read_palette},
    {"$BEAMPALETTE", 0, read_palette},
    {"$INTENSPALETTE", 0, read_palette},
    {"$$MODEL", IN(USITT_PERSONALITY), reader_take_full_text},
    {"$$FOOTPRINT", IN(USITT_PERSONALITY), read_footprint},
    {"$$PERSCHAN", IN(USITT_PERSONALITY), read_personality_part},
    {"$$PERSSLOT", IN(USITT_PERSONALITY), read_slot},

    /* These repeat what other lines say. */
    {"$$SHORTNAME", IN(USITT_PARAMETER_TYPE), reader_pass_over},
    {"$$VIRTUALINT", IN(USITT_PERSONALITY), reader_pass_over},
    {"$$PERS", IN(USITT_FIXTURE), reader_pass_over},
    {NULL, 0, NULL},
};
