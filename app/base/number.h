/* Numbers as people type and read them. Each parser takes the whole text or nothing. */
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

#include "base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

/* Decimal, or hexadecimal after 0x, with an optional sign. */
bool number_parse_integer(const char *text, int64_t *value);

/* With a decimal point or comma. "1,500" is refused: its comma could be grouping thousands. */
bool number_parse_real(const char *text, double *value);

/* A duration: seconds, as in 90 or 0.5; amounts of d, h, m, s and ms, as in 1h30m; or 1:30, which
 * is minutes and seconds, and 1:05:00. */
bool number_parse_seconds(const char *text, double *seconds);

/* yes, no, on, off, true, false, 1 or 0. */
bool number_parse_boolean(const char *text, bool *value);

/* Appends the bytes of hex pairs, which may be set apart by spaces, commas, colons or "0x". */
bool number_parse_hex(const char *text, struct buffer *bytes);

/* Reads decimal digits at `*cursor` and steps past them. Saturates. False when there are none. */
bool number_scan(const char **cursor, uint32_t *value);

/* A short text, returned by value so that it can be used inside a call. */
struct number_text {
    char text[32];
};

/* Up to ten significant digits, with no trailing zeros. */
struct number_text number_format(double value);

/* "3 s", "12 min", "5 h" or "2 d". */
struct number_text number_format_age(int64_t milliseconds);

/* "42 s", "3 min 5 s" or "26 h 10 min". */
struct number_text number_format_duration(int64_t milliseconds);

/* "0:42" or "1:05:00", rounded up to the second. */
struct number_text number_format_countdown(int64_t milliseconds);

#endif
