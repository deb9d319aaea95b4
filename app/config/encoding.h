/* Text as editors and spreadsheets save it, to UTF-8 with "\n" line ends, and back. */
#ifndef CONFIG_ENCODING_H
#define CONFIG_ENCODING_H

#include "base/buffer.h"
#include "base/error.h"

/* The limits of the files that people write. Comments in INI files may be longer than a line. */
enum {
    CONFIG_MAX_LINE = 4096,
    CONFIG_MAX_FILE = 16 * 1024 * 1024,
};

enum encoding_charset {
    ENCODING_UTF8,
    ENCODING_UTF16_LITTLE,
    ENCODING_UTF16_BIG,
    ENCODING_UTF32_LITTLE,
    ENCODING_UTF32_BIG,
    ENCODING_WINDOWS_1252,
    ENCODING_DOS_850,
};

/* How a file was saved. */
struct encoding {
    enum encoding_charset charset;
    const char *line_end; /* static; that of its first line */
};

/* Appends the bytes as valid UTF-8 with no byte-order mark and no NUL. It fails, with a message
 * that starts with `name`, on binary data and on an ambiguous encoding. `found` may be NULL. */
bool encoding_decode(const char *name, const void *bytes, size_t length, struct buffer *text,
                     struct encoding *found, struct error *error);

/* The same for a format from the days of DOS. It also takes code page 850, and so the letters of
 * 437, where the accents fit that better than they fit Windows-1252. */
bool encoding_decode_old(const char *name, const void *bytes, size_t length, struct buffer *text,
                         struct encoding *found, struct error *error);

/* Appends UTF-8 text as it would stand in such a file. It fails on a character that the file's
 * character set lacks. */
bool encoding_encode(const struct encoding *encoding, const char *text, struct buffer *bytes,
                     struct error *error);

#endif
