/* UTF-8 text: copying, comparing, cleaning and measuring. Nothing here depends on the locale. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TEXT_REPLACEMENT = 0xFFFD
};

/* A copy that the caller frees. NULL gives NULL. */
char *text_copy(const char *text);
char *text_copy_part(const char *text, size_t length);
__attribute__((format(printf, 1, 2))) char *text_format(const char *format, ...);

/* A cleaned copy that the caller frees. NULL and "" give NULL. */
char *text_clean_copy(const char *text);

/* The same, but NULL and "" give a copy of "". */
char *text_required_copy(const char *text);

/* Makes `*owned` a cleaned copy of `text`, or NULL for NULL and "". True when that changed it. */
bool text_replace(char **owned, const char *text);

/* Copies into a fixed array, cutting between characters where it does not fit. */
void text_store(char *out, size_t size, const char *text);

/* "" for NULL. */
const char *text_or_empty(const char *text);

/* Two NULLs are equal. */
bool text_equal(const char *left, const char *right);

/* These ignore letter case, in any alphabet, and whether an accent is a character of its own. */
bool text_equal_ignoring_case(const char *left, const char *right);
bool text_starts(const char *text, const char *prefix);
bool text_contains(const char *text, const char *part);
uint32_t text_fold(uint32_t character);

/* Removes white space from both ends, in place, and returns the new start. */
char *text_trim(char *text);

/* Reads one character and steps past it. A malformed byte reads as TEXT_REPLACEMENT, and the
 * terminator as 0 without a step. */
uint32_t text_next(const char **cursor);

/* The same, as the comparisons above see it: in lower case, and joined with its accents. */
uint32_t text_next_folded(const char **cursor);

bool text_is_utf8(const char *text, size_t length);

/* Sanitises text from a device, file or user, in place: tabs and line ends become spaces, and other
 * control characters, direction overrides and malformed bytes become '?'. */
void text_clean(char *text);
bool text_is_clean(const char *text);

/* Terminal columns. */
size_t text_width(const char *text);

/* How many bytes of `text` fit in `columns`. Combining marks stay with their letter. */
size_t text_fit(const char *text, size_t columns);

/* A name for a device, group or rule: an ASCII letter, then letters, digits, '-' and '_'. */
enum {
    TEXT_MAX_NAME = 63
};
bool text_is_name(const char *text);

#endif
