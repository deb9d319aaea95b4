#include "text.h"

#include <limits.h>

enum {
    DELETE = 0x7F,
    FIRST_SPECIAL = 0x80,
    LAST_BYTE = 0xFF,
    MAX_UTF8 = 3, /* bytes for any character of Windows-1252 */
};

/* Where Windows-1252 departs from Latin-1. iconv would load a module from disk, and a plugin must
 * not block. */
static const uint16_t specials[] = {
    0x20AC, '?',    0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, '?',    0x017D, '?',    '?',    0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, '?',    0x017E, 0x0178,
};

static uint32_t code_point(uint8_t byte)
{
    if (byte < ' ' || byte == DELETE) {
        return '?';
    }

    const uint32_t special = (uint32_t)byte - FIRST_SPECIAL;

    return special < BOP_COUNT(specials) ? specials[special] : byte;
}

static void write_utf8(bop_writer *writer, uint32_t point)
{
    if (point < 0x80) {
        bop_write_u8(writer, point);
        return;
    }

    if (point < 0x800) {
        bop_write_u8(writer, 0xC0 | point >> 6);
    } else {
        bop_write_u8(writer, 0xE0 | point >> 12);
        bop_write_u8(writer, 0x80 | (point >> 6 & 0x3F));
    }
    bop_write_u8(writer, 0x80 | (point & 0x3F));
}

struct dmxface_text dmxface_decode_text(bop_bytes bytes)
{
    struct dmxface_text decoded = {""};
    bop_writer writer = bop_writer_of((uint8_t *)decoded.text, sizeof decoded.text);

    for (uint32_t i = 0; i < bytes.length && bytes.data[i] != '\0'; i++) {
        const bool leading = writer.length == 0 && bytes.data[i] == ' ';

        if (!leading && writer.length + MAX_UTF8 < writer.capacity) {
            write_utf8(&writer, code_point(bytes.data[i]));
        }
    }

    while (writer.length > 0 && decoded.text[writer.length - 1] == ' ') {
        decoded.text[--writer.length] = '\0';
    }
    return decoded;
}

/* Writes the first character of `text`, and returns its length there or 0 if it has no byte. */
static size_t encode_character(bop_writer *writer, const char *text)
{
    for (uint32_t byte = ' '; byte <= LAST_BYTE; byte++) {
        char character[MAX_UTF8];
        bop_writer candidate = bop_writer_of((uint8_t *)character, sizeof character);

        write_utf8(&candidate, code_point((uint8_t)byte));
        if (strncmp(text, character, candidate.length) == 0) {
            bop_write_u8(writer, byte);
            return candidate.length;
        }
    }
    return 0;
}

bool dmxface_encode_text(bop_writer *writer, const char *text)
{
    while (*text != '\0') {
        const size_t length = encode_character(writer, text);

        if (length == 0) {
            return false;
        }
        text += length;
    }
    return true;
}

void dmxface_append_text(struct dmxface_text *list, const char *separator, const char *item)
{
    const size_t used = strlen(list->text);

    if (used + strlen(separator) + strlen(item) < sizeof list->text) {
        (void)stpcpy(stpcpy(list->text + used, used > 0 ? separator : ""), item);
    }
}

void dmxface_append_number(struct dmxface_text *list, const char *separator, uint32_t number)
{
    char digits[sizeof "4294967295"] = "";
    size_t start = sizeof digits - 1;

    do {
        digits[--start] = (char)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    dmxface_append_text(list, separator, digits + start);
}

void dmxface_append(struct dmxface_text *list, const char *separator, const char *format, ...)
{
    BOP_FORMATTED(item, format);
    dmxface_append_text(list, separator, item);
}

void dmxface_append_flags(struct dmxface_text *list, const char *separator,
                          const struct dmxface_flag *flags, uint8_t bits)
{
    const uint8_t unknown = bits & (uint8_t)~dmxface_known_flags(flags);

    for (const struct dmxface_flag *flag = flags; flag->word != NULL; flag++) {
        if (bits & flag->bit) {
            dmxface_append(list, separator, "%s", flag->word);
        }
    }

    if (unknown != 0) {
        dmxface_append(list, separator, "0x%02X", unknown);
    }
}

struct dmxface_text dmxface_flag_words(const struct dmxface_flag *flags, uint8_t bits)
{
    struct dmxface_text words = {""};

    dmxface_append_flags(&words, ",", flags, bits);
    return bits != 0 ? words : (struct dmxface_text){"none"};
}

struct dmxface_text dmxface_bit_numbers(uint8_t bits)
{
    struct dmxface_text numbers = {""};

    for (uint32_t bit = 0; bit < CHAR_BIT; bit++) {
        if (bits >> bit & 1) {
            dmxface_append(&numbers, ",", "%u", bit + 1);
        }
    }
    return bits != 0 ? numbers : (struct dmxface_text){"none"};
}

static uint8_t find_flag(const struct dmxface_flag *flags, const char *word, size_t length)
{
    for (const struct dmxface_flag *flag = flags; flag->word != NULL; flag++) {
        if (strlen(flag->word) == length && strncmp(flag->word, word, length) == 0) {
            return flag->bit;
        }
    }
    return 0;
}

bool dmxface_parse_flags(const struct dmxface_flag *flags, const char *words, uint8_t *bits)
{
    *bits = 0;
    if (strcmp(words, "none") == 0) {
        return true;
    }

    do {
        const size_t length = strcspn(words, ", ");
        const uint8_t bit = find_flag(flags, words, length);

        if (bit == 0) {
            return false;
        }
        *bits |= bit;
        words += length + strspn(words + length, ", ");
    } while (*words != '\0');

    return true;
}

uint8_t dmxface_known_flags(const struct dmxface_flag *flags)
{
    uint8_t bits = 0;

    for (const struct dmxface_flag *flag = flags; flag->word != NULL; flag++) {
        bits |= flag->bit;
    }
    return bits;
}
