#include "config/encoding.h"

#include "base/memory.h"
#include "base/text.h"

#include <ctype.h>
#include <iconv.h>
#include <string.h>

enum {
    SNIFF_LENGTH = 512,
    MOST_BYTES_FOR_ONE = 4, /* no character grows more than this in any conversion */
    FIRST_NON_ASCII = 0x80,
    FIRST_WINDOWS_LETTER = 0xC0,
    DOS_SHARP_S = 0xE1,
    UNLIKELY_RUN = 4,     /* of accented letters, in a Western language */
    DOS_END_OF_FILE = 26, /* Ctrl-Z */
};

#define UTF8_MARK "\xEF\xBB\xBF"

struct byte_range {
    const char *data;
    size_t length;
};

static const char *const charset_names[] = {
    [ENCODING_UTF8] = "UTF-8",         [ENCODING_UTF16_LITTLE] = "UTF-16LE",
    [ENCODING_UTF16_BIG] = "UTF-16BE", [ENCODING_UTF32_LITTLE] = "UTF-32LE",
    [ENCODING_UTF32_BIG] = "UTF-32BE", [ENCODING_WINDOWS_1252] = "Windows-1252",
    [ENCODING_DOS_850] = "CP850",
};

/* UTF-32 comes first, since one of its marks starts like one of UTF-16. */
static const struct {
    struct byte_range mark;
    enum encoding_charset charset;
} byte_order_marks[] = {
    {{"\xFF\xFE\0\0", 4}, ENCODING_UTF32_LITTLE},
    {{"\0\0\xFE\xFF", 4}, ENCODING_UTF32_BIG},
    {{"\xFF\xFE", 2}, ENCODING_UTF16_LITTLE},
    {{"\xFE\xFF", 2}, ENCODING_UTF16_BIG},
    {{UTF8_MARK, 3}, ENCODING_UTF8},
};

static const struct {
    struct byte_range signature;
    const char *complaint;
} other_formats[] = {
    {{"PK\3\4", 4}, "a workbook or zip archive; save it as CSV or plain text"},
    {{"\xD0\xCF\x11\xE0", 4}, "an Excel or Word document; save it as CSV or plain text"},
    {{"{\\rtf", 5}, "rich text; save it as plain text"},
    {{"\x1F\x8B", 2}, "compressed; unpack it first"},
};

static bool starts_with(struct byte_range text, struct byte_range start)
{
    return text.length >= start.length && memcmp(text.data, start.data, start.length) == 0;
}

/* The number of the line in which the byte at `position` stands. */
static unsigned line_at(struct byte_range text, size_t position)
{
    unsigned line = 1;

    for (size_t i = 0; i < position; i++) {
        const bool is_pair = i + 1 < text.length && text.data[i + 1] == '\n';

        if (text.data[i] == '\n' || (text.data[i] == '\r' && !is_pair)) {
            line++;
        }
    }
    return line;
}

/* Appends as much as can be converted. */
static bool convert(const char *to, const char *from, struct byte_range text, struct buffer *out)
{
    iconv_t converter = iconv_open(to, from);

    if ((intptr_t)converter == -1) {
        return false;
    }

    const size_t room = text.length * MOST_BYTES_FOR_ONE;
    size_t room_left = room;
    char *input = (char *)text.data; /* iconv does not write to it */
    char *output = buffer_reserve(out, room);
    const size_t result = iconv(converter, &input, &text.length, &output, &room_left);

    buffer_extend(out, room - room_left);
    iconv_close(converter);
    return result != (size_t)-1;
}

/* Without a byte-order mark, UTF-16 is recognised by the zero in every other byte of its ASCII
 * characters. */
static bool sniff_utf16(struct byte_range text, enum encoding_charset *charset)
{
    const size_t length = text.length < SNIFF_LENGTH ? text.length : SNIFF_LENGTH;
    size_t zeros[2] = {0, 0};

    for (size_t i = 0; i < length; i++) {
        zeros[i % 2] += text.data[i] == '\0';
    }

    const size_t surplus = zeros[0] > zeros[1] ? zeros[0] - zeros[1] : zeros[1] - zeros[0];

    *charset = zeros[0] > zeros[1] ? ENCODING_UTF16_BIG : ENCODING_UTF16_LITTLE;
    return surplus > length / 8 + 1;
}

/* Refuses a UTF-8 file into which a line in an old code page has been pasted, so that it is not
 * read as that code page throughout. */
static bool check_unmixed(const char *name, struct byte_range text, struct error *error)
{
    size_t utf8_at = SIZE_MAX;
    size_t other_at = SIZE_MAX;
    size_t start = 0;
    bool is_ascii = true;

    for (size_t i = 0; i <= text.length; i++) {
        if (i < text.length && text.data[i] != '\n' && text.data[i] != '\r') {
            is_ascii = is_ascii && (unsigned char)text.data[i] < FIRST_NON_ASCII;
            continue;
        }

        if (!is_ascii) {
            size_t *first = text_is_utf8(text.data + start, i - start) ? &utf8_at : &other_at;

            *first = *first < start ? *first : start;
        }
        start = i + 1;
        is_ascii = true;
    }

    return utf8_at == SIZE_MAX ||
           error_set(error, ERROR_WRONG,
                     "%s:%u: this line is not UTF-8, but line %u is; retype its accented "
                     "characters and save the file as UTF-8",
                     name, line_at(text, other_at), line_at(text, utf8_at));
}

/* Cyrillic, Greek and Asian code pages would read as long runs of accented letters. */
static bool check_western(const char *name, struct byte_range text, struct error *error)
{
    size_t letters = 0;
    size_t letters_in_runs = 0;
    size_t first_run_at = 0;
    size_t run = 0;

    for (size_t i = 0; i <= text.length; i++) {
        if (i < text.length && (unsigned char)text.data[i] >= FIRST_NON_ASCII) {
            letters++;
            run++;
            continue;
        }

        if (run >= UNLIKELY_RUN) {
            first_run_at = letters_in_runs == 0 ? i - run : first_run_at;
            letters_in_runs += run;
        }
        run = 0;
    }

    return letters_in_runs * 3 <= letters * 2 ||
           error_set(error, ERROR_WRONG,
                     "%s:%u: this is neither UTF-8 nor Western European text; save the file as "
                     "UTF-8",
                     name, line_at(text, first_run_at));
}

static bool is_letter_at(struct byte_range text, size_t position)
{
    return position < text.length && isalpha((unsigned char)text.data[position]);
}

/* DOS has its accented letters where Windows has punctuation, so their neighbours tell them apart.
 */
static bool looks_like_dos(struct byte_range text)
{
    /* Windows has nothing here, or signs that never touch a word; DOS has ü, é, â, å, ç and so on.
     */
    static const char beside_a_letter[] = "\x81\x82\x83\x86\x87\x88\x89\x8A\x8D\x8E\x8F\x90\x9A"
                                          "\x9D\xA2\xA4\xA5";
    /* Windows has quotes and signs, which stand at the end of a word; DOS has ä, ö, ô, ø, í, ú. */
    static const char within_a_word[] = "\x84\x8B\x8C\x91\x93\x94\x95\x9B\xA1\xA3";
    long lead = 0;

    for (size_t i = 0; i < text.length; i++) {
        const unsigned char byte = (unsigned char)text.data[i];

        if (byte >= FIRST_WINDOWS_LETTER) {
            lead -= byte != DOS_SHARP_S;
        } else if (byte >= FIRST_NON_ASCII) {
            const int letters = is_letter_at(text, i - 1) + is_letter_at(text, i + 1);

            lead += (letters > 0 && strchr(beside_a_letter, byte) != NULL) ||
                    (letters > 1 && strchr(within_a_word, byte) != NULL);
        }
    }
    return lead > 0;
}

static bool detect_charset(const char *name, struct byte_range text, enum encoding_charset *charset,
                           struct error *error)
{
    for (size_t i = 0; i < ARRAY_COUNT(byte_order_marks); i++) {
        if (starts_with(text, byte_order_marks[i].mark)) {
            *charset = byte_order_marks[i].charset;
            return true;
        }
    }

    for (size_t i = 0; i < ARRAY_COUNT(other_formats); i++) {
        if (starts_with(text, other_formats[i].signature)) {
            return error_set(error, ERROR_WRONG, "%s: this file is %s", name,
                             other_formats[i].complaint);
        }
    }

    if (sniff_utf16(text, charset)) {
        return true;
    }

    /* A zero byte is reported later, with its line. */
    if (memchr(text.data, '\0', text.length) != NULL || text_is_utf8(text.data, text.length)) {
        *charset = ENCODING_UTF8;
        return true;
    }

    *charset = ENCODING_WINDOWS_1252;
    return check_unmixed(name, text, error) && check_western(name, text, error);
}

static bool to_utf8(const char *name, struct byte_range raw, enum encoding_charset charset,
                    struct buffer *out, struct error *error)
{
    /* glibc lets code points beyond Unicode through, so its UTF-8 is checked as well. */
    const bool converted = convert("UTF-8", charset_names[charset], raw, out);
    const struct byte_range text = {buffer_text(out), out->length};
    const size_t zero_at = strlen(text.data);

    if (zero_at < text.length) {
        return error_set(error, ERROR_WRONG,
                         "%s:%u: there is a zero byte here, so the file is damaged or is not text",
                         name, line_at(text, zero_at));
    }
    if (!converted || !text_is_utf8(text.data, text.length)) {
        return error_set(error, ERROR_WRONG,
                         "%s:%u: this line cannot be read as %s; retype it and save the file as "
                         "UTF-8",
                         name, line_at(text, text.length), charset_names[charset]);
    }
    return true;
}

static const char *first_line_end(const char *text)
{
    const char *end = text + strcspn(text, "\r\n");

    if (end[0] != '\r') {
        return "\n";
    }
    return end[1] == '\n' ? "\r\n" : "\r";
}

/* Byte-order marks are dropped from the start of every line, because people join files together. */
static void append_lines(struct buffer *out, const char *text)
{
    while (*text != '\0') {
        if (strncmp(text, UTF8_MARK, strlen(UTF8_MARK)) == 0) {
            text += strlen(UTF8_MARK);
            continue;
        }
        if (*text == DOS_END_OF_FILE) {
            text++;
            continue;
        }

        const size_t length = strcspn(text, "\r\n");

        buffer_append(out, text, length);
        text += length;
        if (*text != '\0') {
            buffer_append_byte(out, '\n');
            text += text[0] == '\r' && text[1] == '\n' ? 2 : 1;
        }
    }
}

static bool decode(const char *name, struct byte_range raw, bool may_be_dos, struct buffer *text,
                   struct encoding *found, struct error *error)
{
    enum encoding_charset charset = ENCODING_UTF8;
    struct buffer utf8 = {0};

    const bool is_detected = detect_charset(name, raw, &charset, error);

    if (may_be_dos && charset == ENCODING_WINDOWS_1252 && looks_like_dos(raw)) {
        charset = ENCODING_DOS_850;
    }

    const bool decoded = is_detected && to_utf8(name, raw, charset, &utf8, error);

    if (decoded) {
        append_lines(text, buffer_text(&utf8));
    }
    if (found != NULL) {
        *found = (struct encoding){charset, first_line_end(buffer_text(&utf8))};
    }

    buffer_free(&utf8);
    return decoded;
}

bool encoding_decode(const char *name, const void *bytes, size_t length, struct buffer *text,
                     struct encoding *found, struct error *error)
{
    return decode(name, (struct byte_range){length > 0 ? bytes : "", length}, false, text, found,
                  error);
}

bool encoding_decode_old(const char *name, const void *bytes, size_t length, struct buffer *text,
                         struct encoding *found, struct error *error)
{
    return decode(name, (struct byte_range){length > 0 ? bytes : "", length}, true, text, found,
                  error);
}

bool encoding_encode(const struct encoding *encoding, const char *text, struct buffer *bytes,
                     struct error *error)
{
    const char *charset = charset_names[encoding->charset];
    struct buffer lines = {0};

    for (; *text != '\0'; text++) {
        if (*text == '\n') {
            buffer_append_text(&lines, encoding->line_end);
        } else {
            buffer_append_byte(&lines, *text);
        }
    }

    const struct byte_range utf8 = {buffer_text(&lines), lines.length};
    const bool converted = convert(charset, "UTF-8", utf8, bytes);

    buffer_free(&lines);
    return converted ||
           error_set(error, ERROR_WRONG,
                     "the file is saved as %s, which lacks some of these characters; save it as "
                     "UTF-8 first",
                     charset);
}
