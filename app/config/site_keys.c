#include "config/site_keys.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "config/site_file.h"
#include "config/site_paths.h"
#include "config/syntax.h"

#include <math.h>
#include <string.h>

enum {
    MAX_COUNT = 1000,
    KIBI = 1024,
};

#define NAME_SEPARATORS ",; "
#define CODE_SEPARATORS ", "
#define PLAIN_LOCK_REASON "locked in the site file"
#define MAX_SIZE 0x1p40

/* One entry on its way into a member of the record. */
struct reading {
    const struct ini_file *ini;
    const struct ini_entry *entry;
    const char *key;
    void *member;
    struct error *error;
};

static bool store_text(const struct reading *reading, char *owned)
{
    *(struct site_text *)reading->member = (struct site_text){owned, reading->entry->line};
    return true;
}

static bool store_number(const struct reading *reading, double value)
{
    *(struct site_number *)reading->member = (struct site_number){value, reading->entry->line};
    return true;
}

static bool refuse(const struct reading *reading, const char *wanted)
{
    return error_set(reading->error, ERROR_WRONG, "%s must be %s, not \"%.60s\"", reading->key,
                     wanted, reading->entry->value);
}

static bool read_text(const struct reading *reading)
{
    return store_text(reading, text_copy(reading->entry->value));
}

static bool read_wording(const struct reading *reading)
{
    return store_text(reading, text_copy(reading->entry->wording));
}

static bool read_path(const struct reading *reading)
{
    return store_text(reading, site_paths_resolve(reading->ini->name, reading->entry->value));
}

static bool read_reason(const struct reading *reading)
{
    bool is_wanted = true;

    if (!number_parse_boolean(reading->entry->value, &is_wanted)) {
        return read_text(reading);
    }
    return !is_wanted || store_text(reading, text_copy(PLAIN_LOCK_REASON));
}

static void add_item(const struct reading *reading, const char *text, size_t length)
{
    struct site_texts *texts = reading->member;
    struct site_text *item = ARRAY_APPEND(texts->items, texts->count);

    item->text = text_copy_part(text, length);
    item->line = reading->entry->line;
}

static bool read_line(const struct reading *reading)
{
    add_item(reading, reading->entry->value, strlen(reading->entry->value));
    return true;
}

static bool read_names(const struct reading *reading)
{
    const char *cursor = reading->entry->value;

    for (;;) {
        cursor += strspn(cursor, NAME_SEPARATORS);

        const size_t length = strcspn(cursor, NAME_SEPARATORS);

        if (length == 0) {
            return true;
        }

        add_item(reading, cursor, length);
        cursor += length;
    }
}

static bool read_flag(const struct reading *reading)
{
    struct site_flag *flag = reading->member;

    flag->line = reading->entry->line;
    return number_parse_boolean(reading->entry->value, &flag->value) ||
           refuse(reading, "yes or no");
}

static bool read_real(const struct reading *reading)
{
    double value = 0;

    if (number_parse_real(reading->entry->value, &value)) {
        return store_number(reading, value);
    }

    refuse(reading, "a number");
    if (strchr(reading->entry->value, ',') != NULL) {
        error_append(reading->error, "; a comma here could mean thousands or decimals, so write "
                                     "1500 or 1.5");
    } else {
        error_append(reading->error, "; write it like 21.5, without a unit");
    }
    return false;
}

static bool read_count(const struct reading *reading)
{
    int64_t count = 0;

    if (!number_parse_integer(reading->entry->value, &count) || count < 0 || count > MAX_COUNT) {
        return refuse(reading, "a whole number from 0 to 1000");
    }
    return store_number(reading, (double)count);
}

static bool read_seconds(const struct reading *reading)
{
    double seconds = 0;

    return number_parse_seconds(reading->entry->value, &seconds)
               ? store_number(reading, seconds)
               : refuse(reading, "a duration, such as 0.5s, 15m or 1h30m");
}

/* Manuals give a register's bits in hexadecimal, whether or not it is read with a sign. */
static double signed_reading_of(int64_t bits)
{
    if (bits > INT16_MAX && bits <= UINT16_MAX) {
        return (double)(bits - UINT16_MAX - 1);
    }
    return (double)(bits > INT32_MAX && bits <= UINT32_MAX ? bits - UINT32_MAX - 1 : bits);
}

static bool parse_code(const char *text, struct site_code *code)
{
    int64_t bits = 0;

    if (strpbrk(text, "xX") != NULL && number_parse_integer(text, &bits)) {
        *code = (struct site_code){(double)bits, signed_reading_of(bits)};
        return true;
    }

    const bool is_number = number_parse_real(text, &code->reading);

    code->signed_reading = code->reading;
    return is_number;
}

static bool read_codes(const struct reading *reading)
{
    struct site_codes *codes = reading->member;
    char *words = text_copy(reading->entry->value);
    char *rest = NULL;
    bool is_sound = true;

    codes->line = reading->entry->line;
    for (const char *word = strtok_r(words, CODE_SEPARATORS, &rest); is_sound && word != NULL;
         word = strtok_r(NULL, CODE_SEPARATORS, &rest)) {
        is_sound =
            codes->count < SITE_FILE_MAX_CODES && parse_code(word, &codes->items[codes->count++]);
    }

    free(words);
    return is_sound || refuse(reading, "up to 8 readings before scaling, as in 0x8000, 850");
}

/* 0 for a word that is no unit. */
static double bytes_in(const char *unit)
{
    static const char *const spellings[][3] = {
        {"", "B", "bytes"}, {"K", "KB", "KiB"}, {"M", "MB", "MiB"}, {"G", "GB", "GiB"}};

    for (size_t power = 0; power < ARRAY_COUNT(spellings); power++) {
        for (size_t i = 0; i < ARRAY_COUNT(spellings[power]); i++) {
            if (text_equal_ignoring_case(unit, spellings[power][i])) {
                return pow(KIBI, (double)power);
            }
        }
    }
    return 0;
}

static bool read_size(const struct reading *reading)
{
    const char *text = reading->entry->value;
    const size_t length = strspn(text, "0123456789.,");
    char *digits = text_copy_part(text, length);
    double amount = 0;
    const bool is_number = number_parse_real(digits, &amount);
    const double size = floor(amount * bytes_in(syntax_skip_spaces(text + length)));

    free(digits);
    if (!is_number || size < 1 || size > MAX_SIZE) {
        return refuse(reading, "a size such as 500 KiB or 10 MiB");
    }
    return store_number(reading, size);
}

static bool (*const readers[])(const struct reading *reading) = {
    [SITE_KEY_TEXT] = read_text,       [SITE_KEY_WORDING] = read_wording,
    [SITE_KEY_PATH] = read_path,       [SITE_KEY_REASON] = read_reason,
    [SITE_KEY_LINES] = read_line,      [SITE_KEY_NAMES] = read_names,
    [SITE_KEY_FLAG] = read_flag,       [SITE_KEY_REAL] = read_real,
    [SITE_KEY_COUNT] = read_count,     [SITE_KEY_SIZE] = read_size,
    [SITE_KEY_SECONDS] = read_seconds, [SITE_KEY_CODES] = read_codes,
};

static bool check_names(const struct site_key *keys, const struct ini_file *ini,
                        const struct ini_section *section, struct error *error)
{
    struct buffer known = {0};
    struct buffer repeatable = {0};

    for (const struct site_key *key = keys; key->name != NULL; key++) {
        buffer_separate(&known, "|");
        buffer_append_text(&known, key->name);

        if (key->type == SITE_KEY_LINES) {
            buffer_separate(&repeatable, "|");
            buffer_append_text(&repeatable, key->name);
        }
    }

    const bool is_sound = ini_check_keys(ini, section, known.data, repeatable.data, error);

    buffer_free(&known);
    buffer_free(&repeatable);
    return is_sound;
}

static bool read_entry(const struct site_key *key, const struct ini_file *ini,
                       const struct ini_entry *entry, void *record, struct error *error)
{
    const struct reading reading = {ini, entry, key->name, (char *)record + key->offset, error};

    if (entry->value[0] == '\0' && key->type != SITE_KEY_NAMES) {
        return error_set(error, ERROR_WRONG, "%s has no value; give it one%s", key->name,
                         key->needed_as == NULL ? ", or remove the line" : "");
    }
    return readers[key->type](&reading);
}

void site_keys_set_presets(const struct site_key *keys, void *record)
{
    for (const struct site_key *key = keys; key->name != NULL; key++) {
        if (key->preset != NULL) {
            struct ini_entry entry = {.value = text_copy(key->preset)};

            read_entry(key, NULL, &entry, record, NULL);
            free(entry.value);
        }
    }
}

bool site_keys_read(const struct site_key *keys, const struct ini_file *ini,
                    const struct ini_section *section, void *record, struct error *error)
{
    if (!check_names(keys, ini, section, error)) {
        return false;
    }

    site_keys_set_presets(keys, record);
    for (size_t i = 0; i < section->entry_count; i++) {
        const struct ini_entry *entry = &section->entries[i];

        for (const struct site_key *key = keys; key->name != NULL; key++) {
            if (ini_is_key(entry, key->name) && !read_entry(key, ini, entry, record, error)) {
                return ini_blame(ini, entry->line, error);
            }
        }
    }

    for (const struct site_key *key = keys; key->name != NULL; key++) {
        if (key->needed_as != NULL && ini_find_entry(section, key->name) == NULL) {
            error_write(error, ERROR_WRONG, "%s has no \"%s\"; add a line such as %s = %s",
                        ini_title_of(section).text, key->name, key->name, key->needed_as);
            return ini_blame(ini, section->line, error);
        }
    }
    return true;
}

static void free_texts(struct site_texts *texts)
{
    for (size_t i = 0; i < texts->count; i++) {
        free(texts->items[i].text);
    }
    free(texts->items);
}

void site_keys_free(const struct site_key *keys, void *record)
{
    for (const struct site_key *key = keys; key->name != NULL; key++) {
        void *member = (char *)record + key->offset;

        if (key->type <= SITE_KEY_REASON) {
            free(((struct site_text *)member)->text);
        } else if (key->type <= SITE_KEY_NAMES) {
            free_texts(member);
        }
    }
}
