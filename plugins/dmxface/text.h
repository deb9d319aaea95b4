/* Text as the controller stores it, and sets of flags in words. */
#ifndef DMXFACE_TEXT_H
#define DMXFACE_TEXT_H

#include <boardop/bytes.h>
#include <boardop/calls.h>

/* UTF-8, small enough to pass by value. */
struct dmxface_text {
    char text[BOP_MAX_MESSAGE];
};

/* A table of flags ends with a row of zeros. */
struct dmxface_flag {
    uint8_t bit;
    const char *word;
};

/* Windows-1252 up to the first NUL, trimmed, with a question mark for each control byte. */
struct dmxface_text dmxface_decode_text(bop_bytes bytes);

/* Writes UTF-8 as Windows-1252. Returns false at a character that the latter lacks. */
bool dmxface_encode_text(bop_writer *writer, const char *text);

/* Adds an item to a list, after `separator` unless it is the first. One that does not fit is left
 * out. */
BOP_PRINTF(3, 4)
void dmxface_append(struct dmxface_text *list, const char *separator, const char *format, ...);

/* The same without printf, for what lies between a key press and its request. After an idle spell
 * printf's code is not in the processor's cache, and is a quarter of the driver's time. */
void dmxface_append_text(struct dmxface_text *list, const char *separator, const char *item);
void dmxface_append_number(struct dmxface_text *list, const char *separator, uint32_t number);

/* Adds a word for each bit that is set, or its value in hex where the table has none. */
void dmxface_append_flags(struct dmxface_text *list, const char *separator,
                          const struct dmxface_flag *flags, uint8_t bits);

/* The words for `bits` with commas between them, or "none". */
struct dmxface_text dmxface_flag_words(const struct dmxface_flag *flags, uint8_t bits);

/* The numbers of the bits that are set, from 1, with commas between them, or "none". */
struct dmxface_text dmxface_bit_numbers(uint8_t bits);

/* The reverse of dmxface_flag_words. Returns false at a word that the table lacks. */
bool dmxface_parse_flags(const struct dmxface_flag *flags, const char *words, uint8_t *bits);

/* All the bits that the table names. */
uint8_t dmxface_known_flags(const struct dmxface_flag *flags);

#endif
