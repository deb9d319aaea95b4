#include "usitt/file.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "config/encoding.h"
#include "language/command.h"
#include "model/channel.h"
#include "usitt/fields.h"

#include <string.h>

#define IN(kind) (1U << (kind))
#define IN_LOOKS (IN(USITT_CUE) | IN(USITT_GROUP) | IN(USITT_CHANNEL_GROUP) | IN(USITT_SUB))
#define IN_PALETTES                                                                                \
    (IN(USITT_COLOUR_PALETTE) | IN(USITT_FOCUS_PALETTE) | IN(USITT_BEAM_PALETTE) |                 \
     IN(USITT_INTENSITY_PALETTE))
#define IN_ANY (IN_LOOKS | IN(USITT_CUE_LIST))

enum {
    DOS_END_OF_FILE = 0x1A,
    MAX_TEXT = 200, /* bytes, as in a cue's label */
};

struct reader {
    struct usitt_file *file;
    struct omissions *omissions;
    struct fields fields;
    unsigned line;
    const char *keyword;

    struct usitt_record *record; /* the open one, or NULL */
    bool is_skipping;            /* a maker's own record is open */
    bool has_full_text;          /* the open record has had its $$TEXT */
    uint32_t parts;              /* of the open cue so far */
    uint32_t list;               /* of the last $CUELIST, or 0 */
    uint32_t patch_page;         /* the first that the file names */
    bool has_ended;
};

static bool leave_out(struct reader *reader)
{
    omissions_add(reader->omissions, reader->line, "left out %.40s", reader->keyword);
    return true;
}

static bool pass_over(struct reader *reader)
{
    (void)reader;
    return true;
}

static bool skip_record(struct reader *reader)
{
    reader->is_skipping = true;
    return leave_out(reader);
}

/* --- Lines that open a record --- */

static bool open_record(struct reader *reader, enum usitt_kind kind, uint32_t list)
{
    struct usitt_file *file = reader->file;
    struct usitt_record record = {.kind = kind,
                                  .list = list,
                                  .line = reader->line,
                                  .up.time = -1,
                                  .down.time = -1,
                                  .follow_on = -1,
                                  .hang = -1};
    const bool has_list = kind == USITT_CUE || kind == USITT_SUB;

    if (file->record_count == USITT_MAX_RECORDS) {
        return error_set(reader->fields.error, ERROR_WRONG,
                         "a file can have %d cues, groups and submasters at most",
                         USITT_MAX_RECORDS);
    }
    if (kind != USITT_CUE_LIST &&
        !fields_number(&reader->fields, "a number such as 2.5", &record.number)) {
        return false;
    }
    if (has_list && fields_are_left(&reader->fields) &&
        !fields_whole(&reader->fields, "a page", 1, USITT_MAX_LIST, &record.list)) {
        return false;
    }

    reader->record = ARRAY_APPEND(file->records, file->record_count);
    *reader->record = record;
    return true;
}

static bool read_cue(struct reader *reader)
{
    return open_record(reader, USITT_CUE, reader->list > 0 ? reader->list : 1);
}

/* Makers disagree on the fields of $CUE. Those that write $CUELIST put them as in CUE. */
static bool read_listed_cue(struct reader *reader)
{
    return reader->list > 0 ? read_cue(reader) : skip_record(reader);
}

static bool read_cue_list(struct reader *reader)
{
    return fields_whole(&reader->fields, "a cue list", 1, USITT_MAX_LIST, &reader->list) &&
           open_record(reader, USITT_CUE_LIST, reader->list);
}

static bool read_group(struct reader *reader)
{
    return open_record(reader, USITT_GROUP, 1);
}

static bool read_channel_group(struct reader *reader)
{
    return open_record(reader, USITT_CHANNEL_GROUP, 1);
}

static bool read_sub(struct reader *reader)
{
    return open_record(reader, USITT_SUB, 1);
}

static bool read_patch(struct reader *reader)
{
    struct fields *fields = &reader->fields;
    uint32_t page = 0;

    if (!fields_whole(fields, "a page", 1, USITT_MAX_LIST, &page)) {
        return false;
    }
    if (reader->patch_page != 0 && page != reader->patch_page) {
        omissions_add(reader->omissions, reader->line, "left out page %u of the patch", page);
        return true;
    }

    reader->patch_page = page;
    while (fields_are_left(fields)) {
        struct usitt_patch *patch = ARRAY_APPEND(reader->file->patch, reader->file->patch_count);

        if (!fields_whole(fields, "a channel", 0, USITT_MAX_CHANNEL, &patch->channel) ||
            !fields_whole(fields, "a dimmer", 1, USITT_MAX_CHANNEL, &patch->dimmer) ||
            !fields_level(fields, &patch->proportion)) {
            return false;
        }
    }
    return true;
}

static bool read_set(struct reader *reader)
{
    const char *item = fields_next(&reader->fields);

    if (text_equal_ignoring_case(item, "PATCH")) {
        reader->file->starts_one_to_one = true;
    } else if (!text_equal_ignoring_case(item, "CHANNELS") &&
               !text_equal_ignoring_case(item, "DIMMERS")) {
        omissions_add(reader->omissions, reader->line, "left out SET %.40s", item);
    }
    return true;
}

static bool read_end(struct reader *reader)
{
    reader->has_ended = true;
    return true;
}

/* --- Lines inside a record --- */

static void store_text(struct reader *reader)
{
    char text[MAX_TEXT + 1];
    const char *whole = text_trim(reader->fields.rest);

    if (strlen(whole) > MAX_TEXT) {
        omissions_add(reader->omissions, reader->line, "cut a text to %d bytes", MAX_TEXT);
    }
    text_store(text, sizeof text, whole);

    /* The texts of a cue's parts do not replace its own. */
    if (text[0] != '\0' && (reader->parts <= 1 || reader->record->text == NULL)) {
        text_replace(&reader->record->text, text_trim(text));
    }
}

static bool read_text(struct reader *reader)
{
    reader->fields.rest[strcspn(reader->fields.rest, "!")] = '\0';
    if (!reader->has_full_text) {
        store_text(reader);
    }
    return true;
}

/* It has the accents and marks that TEXT cannot hold. */
static bool read_full_text(struct reader *reader)
{
    store_text(reader);
    reader->has_full_text = reader->record->text != NULL;
    return true;
}

static bool read_exact(struct reader *reader)
{
    reader->record->is_exact = true;
    return true;
}

static bool read_fade(struct reader *reader, struct usitt_fade *kept)
{
    struct usitt_fade fade = {0};

    if (!fields_seconds(&reader->fields, &fade.time) ||
        (fields_are_left(&reader->fields) && !fields_seconds(&reader->fields, &fade.delay))) {
        return false;
    }
    if (reader->parts <= 1 || kept->time < 0) {
        *kept = fade;
    }
    return true;
}

static bool read_up(struct reader *reader)
{
    return read_fade(reader, &reader->record->up);
}

static bool read_down(struct reader *reader)
{
    return read_fade(reader, &reader->record->down);
}

static bool read_follow_on(struct reader *reader)
{
    return fields_seconds(&reader->fields, &reader->record->follow_on);
}

static bool read_hang(struct reader *reader)
{
    return fields_seconds(&reader->fields, &reader->record->hang);
}

static bool read_link(struct reader *reader)
{
    reader->record->link_list = reader->record->list;
    return fields_number(&reader->fields, "a cue's number", &reader->record->link);
}

static bool read_listed_link(struct reader *reader)
{
    return fields_whole(&reader->fields, "a cue list", 1, USITT_MAX_LIST,
                        &reader->record->link_list) &&
           fields_number(&reader->fields, "a cue's number", &reader->record->link);
}

static bool read_loops(struct reader *reader)
{
    return fields_whole(&reader->fields, "a count", 0, COMMAND_MAX_LOOP, &reader->record->loops);
}

static bool read_part(struct reader *reader)
{
    if (++reader->parts == 2) {
        omissions_add(reader->omissions, reader->line,
                      "joined the parts of cue %s, with the times of the first",
                      number_format(reader->record->number).text);
    }
    return true;
}

static bool read_levels(struct reader *reader, bool are_given)
{
    struct usitt_record *record = reader->record;

    while (fields_are_left(&reader->fields)) {
        struct usitt_level *level = ARRAY_APPEND(record->levels, record->level_count);

        level->level = UINT8_MAX;
        if (!fields_whole(&reader->fields, "a channel", 1, USITT_MAX_CHANNEL, &level->channel) ||
            (are_given && !fields_level(&reader->fields, &level->level))) {
            return false;
        }
    }
    return true;
}

static bool read_channels(struct reader *reader)
{
    return read_levels(reader, true);
}

static bool read_channel_list(struct reader *reader)
{
    return read_levels(reader, false);
}

/* --- Fixtures, and their values --- */

static bool read_id(struct reader *reader, uint32_t *id)
{
    return fields_whole(&reader->fields, "a whole number", 0, INT32_MAX, id);
}

static bool read_parameter_type(struct reader *reader)
{
    uint32_t category = 0;

    if (!open_record(reader, USITT_PARAMETER_TYPE, 1) || !read_id(reader, &category)) {
        return false;
    }

    store_text(reader);
    for (char *space = reader->record->text;
         space != NULL && (space = strchr(space, ' ')) != NULL;) {
        *space = '_';
    }
    return true;
}

static bool read_personality(struct reader *reader)
{
    return open_record(reader, USITT_PERSONALITY, 1) &&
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
        return leave_out(reader);
    }

    part.fine_slot = size > 1 ? part.fine_slot : 0;
    *ARRAY_APPEND(reader->record->parts, reader->record->part_count) = part;
    return true;
}

static bool read_fixture(struct reader *reader)
{
    uint32_t address_style = 0;

    if (!open_record(reader, USITT_FIXTURE, 1)) {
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

static const struct source {
    const char *mark; /* in a $$PARAM value */
    const char *keyword;
    enum usitt_kind kind;
} sources[] = {
    {"CP", "$COLORPALETTE", USITT_COLOUR_PALETTE},
    {"FP", "$FOCUSPALETTE", USITT_FOCUS_PALETTE},
    {"BP", "$BEAMPALETTE", USITT_BEAM_PALETTE},
    {"IP", "$INTENSPALETTE", USITT_INTENSITY_PALETTE},
    {"PR", "GROUP", USITT_GROUP},
};

static bool read_palette(struct reader *reader)
{
    size_t i = 0;

    while (i + 1 < ARRAY_COUNT(sources) &&
           !text_equal_ignoring_case(reader->keyword, sources[i].keyword)) {
        i++;
    }
    omissions_add(reader->omissions, reader->line,
                  "left out a palette; what refers to it has its values");
    return open_record(reader, sources[i].kind, 1);
}

/* "127", "CP2", or a gel with its level, "G5#127". A "b" or "k" in front blocks tracking. */
static bool parse_setting(const char *text, struct usitt_setting *setting)
{
    text += text_starts(text, "k") || (text_starts(text, "b") && !text_starts(text, "BP")) ? 1 : 0;
    for (size_t i = 0; i < ARRAY_COUNT(sources); i++) {
        if (text_starts(text, sources[i].mark)) {
            setting->is_reference = true;
            setting->source = sources[i].kind;
            return number_parse_real(text + strlen(sources[i].mark), &setting->value);
        }
    }

    const char *level = strchr(text, '#');

    return number_parse_real(level != NULL ? level + 1 : text, &setting->value) &&
           setting->value >= 0 && setting->value <= UINT16_MAX;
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
            *ARRAY_APPEND(reader->record->settings, reader->record->setting_count) = setting;
        } else if (text[0] == '\0' || strchr("anrANR", text[0]) == NULL) {
            leave_out(reader);
        }
    }
    return true;
}

/* --- Keywords --- */

static bool leave_out_unless_zero(struct reader *reader)
{
    return text_equal(fields_next(&reader->fields), "0") || leave_out(reader);
}

static const struct keyword {
    const char *name;
    unsigned within; /* the kinds of record; 0 for a line that ends the open one */
    bool (*read)(struct reader *reader);
} keywords[] = {
    {"CHAN", IN_LOOKS, read_channels},
    {"TEXT", IN_ANY, read_text},
    {"UP", IN(USITT_CUE), read_up},
    {"DOWN", IN(USITT_CUE), read_down},
    {"FOLLOWON", IN(USITT_CUE), read_follow_on},
    {"LINK", IN(USITT_CUE), read_link},
    {"PART", IN(USITT_CUE), read_part},
    {"CUE", 0, read_cue},
    {"GROUP", 0, read_group},
    {"SUB", 0, read_sub},
    {"PATCH", 0, read_patch},
    {"SET", 0, read_set},
    {"ENDDATA", 0, read_end},
    {"IDENT", 0, pass_over},
    {"MANUFACTURER", 0, pass_over},
    {"CONSOLE", 0, pass_over},
    {"CLEAR", 0, pass_over}, /* a file does not get to empty the show */

    {"$CUE", 0, read_listed_cue},
    {"$CUELIST", 0, read_cue_list},
    {"$GROUP", 0, read_channel_group},
    {"$$TEXT", IN_ANY, read_full_text},
    {"$$CHANLIST", IN(USITT_CHANNEL_GROUP), read_channel_list},
    {"$$FOLLOW", IN(USITT_CUE), read_follow_on},
    {"$$HANG", IN(USITT_CUE), read_hang},
    {"$$LINK", IN(USITT_CUE), read_listed_link},
    {"$$LOOPNUM", IN(USITT_CUE), read_loops},
    {"$$WAIT", IN(USITT_CUE), leave_out_unless_zero},
    {"$$BOARDOP", IN_ANY, read_exact},

    {"$PARAMTYPE", 0, read_parameter_type},
    {"$PERSONALITY", 0, read_personality},
    {"$PATCH", 0, read_fixture},
    {"$COLORPALETTE", 0, read_palette},
    {"$FOCUSPALETTE", 0, read_palette},
    {"$BEAMPALETTE", 0, read_palette},
    {"$INTENSPALETTE", 0, read_palette},
    {"$$MODEL", IN(USITT_PERSONALITY), read_full_text},
    {"$$FOOTPRINT", IN(USITT_PERSONALITY), read_footprint},
    {"$$PERSCHAN", IN(USITT_PERSONALITY), read_personality_part},
    {"$$PARAM", IN_LOOKS | IN_PALETTES, read_settings},

    /* These repeat what other lines say. */
    {"$$SHORTNAME", IN(USITT_PARAMETER_TYPE), pass_over},
    {"$$VIRTUALINT", IN(USITT_PERSONALITY), pass_over},
    {"$$PERS", IN(USITT_FIXTURE), pass_over},
    {"$$CHANMOVE", IN_LOOKS, pass_over},
    {"$$TIMEUP", IN_LOOKS, pass_over},
    {"$$TIMEDOWN", IN_LOOKS, pass_over},
};

static const struct keyword *find_keyword(const char *name)
{
    for (size_t i = 0; i < ARRAY_COUNT(keywords); i++) {
        if (text_equal_ignoring_case(name, keywords[i].name)) {
            return &keywords[i];
        }
    }
    return NULL;
}

static bool read_line(struct reader *reader)
{
    const char *name = fields_next(&reader->fields);
    const struct keyword *keyword = find_keyword(name);

    reader->keyword = name;
    if (keyword != NULL ? keyword->within == 0 : name[0] == '$' && name[1] != '$') {
        reader->record = NULL;
        reader->is_skipping = false;
        reader->has_full_text = false;
        reader->parts = 0;
        return keyword != NULL ? keyword->read(reader) : skip_record(reader);
    }

    if (name[0] == '\0' || reader->is_skipping) {
        return true;
    }
    if (keyword == NULL || reader->record == NULL ||
        (keyword->within & IN(reader->record->kind)) == 0) {
        return leave_out(reader);
    }
    return keyword->read(reader);
}

/* --- The whole file --- */

static int compare_names(const struct usitt_record *left, const struct usitt_record *right)
{
    if (left->kind != right->kind) {
        return left->kind < right->kind ? -1 : 1;
    }
    if (left->list != right->list) {
        return left->list < right->list ? -1 : 1;
    }
    return (left->number > right->number) - (left->number < right->number);
}

static int compare_records(const void *left, const void *right)
{
    const struct usitt_record *first = left;
    const struct usitt_record *second = right;
    const int order = compare_names(first, second);

    return order != 0 ? order : (first->line > second->line) - (first->line < second->line);
}

static void free_record(struct usitt_record *record)
{
    free(record->text);
    free(record->levels);
    free(record->settings);
    free(record->parts);
}

static void sort_records(struct usitt_file *file, struct omissions *omissions)
{
    size_t kept = 0;

    qsort(file->records, file->record_count, sizeof *file->records, compare_records);
    for (size_t i = 0; i < file->record_count; i++) {
        struct usitt_record *record = &file->records[i];

        if (i + 1 < file->record_count && compare_names(record, record + 1) == 0) {
            omissions_add(omissions, record->line,
                          "left out this record, since line %u gives it again", record[1].line);
            free_record(record);
        } else {
            file->records[kept++] = *record;
        }
    }
    file->record_count = kept;
}

static bool read_lines(struct reader *reader, char *text)
{
    for (char *line; !reader->has_ended && (line = strsep(&text, "\n")) != NULL;) {
        reader->line++;
        reader->fields.rest = line;
        if (!read_line(reader)) {
            return false;
        }
    }

    if (reader->file->record_count == 0) {
        reader->line = 1;
        return error_set(
            reader->fields.error, ERROR_WRONG,
            "it has no CUE, GROUP or SUB; export the show from its desk as USITT ASCII");
    }
    if (!reader->has_ended) {
        omissions_add(reader->omissions, reader->line - 1,
                      "there is no ENDDATA, so check that the file is whole");
    }
    return true;
}

bool usitt_file_parse(struct usitt_file *file, const char *name, const void *bytes, size_t length,
                      struct omissions *omissions, struct error *error)
{
    struct reader reader = {.file = file, .omissions = omissions, .fields.error = error};
    struct buffer decoded = {0};

    while (length > 0 && ((const uint8_t *)bytes)[length - 1] == DOS_END_OF_FILE) {
        length--;
    }

    const bool is_text = encoding_decode_old(name, bytes, length, &decoded, NULL, error);
    char *text = buffer_release(&decoded);
    const bool is_read = is_text && read_lines(&reader, text);

    if (is_read) {
        file->starts_one_to_one = file->starts_one_to_one || file->patch_count == 0;
        sort_records(file, omissions);
    } else if (is_text) {
        error_prefix(error, "%s:%u: ", name, reader.line);
    }
    free(text);
    return is_read;
}

static int compare_to_key(const void *key, const void *record)
{
    return compare_names(key, record);
}

const struct usitt_record *usitt_file_find(const struct usitt_file *file, enum usitt_kind kind,
                                           double number)
{
    const struct usitt_record key = {.kind = kind, .list = 1, .number = number};

    return bsearch(&key, file->records, file->record_count, sizeof key, compare_to_key);
}

void usitt_file_free(struct usitt_file *file)
{
    for (size_t i = 0; i < file->record_count; i++) {
        free_record(&file->records[i]);
    }
    free(file->records);
    free(file->patch);
    *file = (struct usitt_file){0};
}
