/* Letters that Unicode can write as one character, or as a letter and a combining mark. macOS and
 * some spreadsheets give the second form. */
#ifndef BASE_ACCENTS_H
#define BASE_ACCENTS_H

#include <stdint.h>

/* The one character for a lower-case letter and the mark after it, or 0 when there is none. It
 * knows Latin, modern Greek, Cyrillic, kana and Hangul. */
uint32_t accents_compose(uint32_t letter, uint32_t mark);

#endif
