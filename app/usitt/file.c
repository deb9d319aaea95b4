#include "usitt/file.h"

#include "base/memory.h"
#include "base/text.h"
#include "config/encoding.h"
#include "config/ini.h"
#include "usitt/reader.h"

#include <string.h>

#define IN_NAMED                                                                                   \
    (IN_LOOKS | IN_PALETTES | IN(USITT_CUE_LIST) | IN(USITT_FIXTURE) | IN(USITT_PROFILE))

enum {
    DOS_END_OF_FILE = 0x1A,
    MAX_TEXT = 200, /* bytes, as in a cue's label */
};

bool reader_leave_out(struct reader *reader)
{
    omissions_add(reader->omissions, reader->line, "left out %.40s", reader->keyword);
    return true;
}

bool reader_pass_over(struct reader *reader)
{
    (void)reader;
    return true;
}

bool reader_skip_record(struct reader *reader)
{
    reader->is_skipping = true;
    return reader_leave_out(reader);
}

bool reader_open_record(struct reader *reader, enum usitt_kind kind, uint32_t list)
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

static bool read_end(struct reader *reader)
{
    reader->has_ended = true;
    return true;
}

/* --- Lines that any record can have --- */

void reader_store_text(struct reader *reader)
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
        reader_store_text(reader);
    }
    return true;
}

/* It has the accents and marks that TEXT cannot hold. */
bool reader_take_full_text(struct reader *reader)
{
    reader_store_text(reader);
    reader->has_full_text = reader->record->text != NULL;
    return true;
}

static bool read_mark(struct reader *reader)
{
    free(reader->record->mark);
    reader->record->mark = text_required_copy(text_trim(reader->fields.rest));
    return true;
}

/* It is parsed and written again, so that it can be nothing but one entry. */
static bool read_entry(struct reader *reader)
{
    char *text = text_format("[entry]\n%s\n", reader->fields.rest);
    struct ini_file parsed = {0};
    const bool is_entry =
        ini_file_parse(&parsed, "", text, strlen(text), NULL) && parsed.section_count == 1 &&
        parsed.sections[0].entry_count == 1 &&
        ini_write_entry(&reader->record->entries, parsed.sections[0].entries[0].key,
                        parsed.sections[0].entries[0].wording);

    ini_file_free(&parsed);
    free(text);
    return is_entry ||
           error_set(reader->fields.error, ERROR_WRONG, "write: $$BOARDOPENTRY KEY = VALUE");
}

/* --- Keywords --- */

static const struct keyword common_keywords[] = {
    {"TEXT", IN_NAMED, read_text},
    {"$$TEXT", IN_NAMED, reader_take_full_text},
    {"$$BOARDOP", IN_NAMED | IN(USITT_PERSONALITY), read_mark},
    {"$$BOARDOPENTRY", IN_LOOKS | IN(USITT_PROFILE), read_entry},
    {"ENDDATA", 0, read_end},
    {"IDENT", 0, reader_pass_over},
    {"MANUFACTURER", 0, reader_pass_over},
    {"CONSOLE", 0, reader_pass_over},
    {"CLEAR", 0, reader_pass_over}, /* a file does not get to empty the show */
    {NULL, 0, NULL},
};

static const struct keyword *find_keyword(const char *name)
{
    static const struct keyword *const tables[] = {reader_look_keywords, reader_fixture_keywords,
                                                   common_keywords};

    for (size_t i = 0; i < ARRAY_COUNT(tables); i++) {
        for (const struct keyword *keyword = tables[i]; keyword->name != NULL; keyword++) {
            if (text_equal_ignoring_case(name, keyword->name)) {
                return keyword;
            }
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
        return keyword != NULL ? keyword->read(reader) : reader_skip_record(reader);
    }

    if (name[0] == '\0' || reader->is_skipping) {
        return true;
    }
    if (keyword == NULL || reader->record == NULL ||
        (keyword->within & IN(reader->record->kind)) == 0) {
        return reader_leave_out(reader);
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

static uint64_t rank_of(uint32_t channel, uint32_t parameter)
{
    return (uint64_t)channel * UINT32_MAX + parameter;
}

static int compare_settings(const void *left, const void *right)
{
    const struct usitt_setting *first = left;
    const struct usitt_setting *second = right;
    const uint64_t one = rank_of(first->channel, first->parameter);
    const uint64_t other = rank_of(second->channel, second->parameter);

    if (one != other) {
        return one > other ? 1 : -1;
    }
    if (first->is_fine != second->is_fine) {
        return first->is_fine ? 1 : -1;
    }
    return (first->order > second->order) - (first->order < second->order);
}

static void free_record(struct usitt_record *record)
{
    free(record->text);
    free(record->mark);
    buffer_free(&record->entries);
    free(record->levels);
    free(record->moves);
    free(record->settings);
    free(record->parts);
}

static void sort_records(struct usitt_file *file, struct omissions *omissions)
{
    size_t kept = 0;

    qsort(file->records, file->record_count, sizeof *file->records, compare_records);
    for (size_t i = 0; i < file->record_count; i++) {
        struct usitt_record *record = &file->records[i];

        if (record->setting_count > 0) {
            qsort(record->settings, record->setting_count, sizeof *record->settings,
                  compare_settings);
        }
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

const struct usitt_setting *usitt_record_find_setting(const struct usitt_record *record,
                                                      uint32_t channel, uint32_t parameter)
{
    const struct usitt_setting key = {
        .channel = channel, .parameter = parameter, .order = SIZE_MAX};
    size_t end = 0;

    for (size_t high = record->setting_count; end < high;) {
        const size_t middle = end + (high - end) / 2;

        if (compare_settings(&record->settings[middle], &key) < 0) {
            end = middle + 1;
        } else {
            high = middle;
        }
    }

    const struct usitt_setting *last = end > 0 ? &record->settings[end - 1] : NULL;

    return last != NULL && last->channel == channel && last->parameter == parameter ? last : NULL;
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
