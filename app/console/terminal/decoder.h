/* The bytes that a terminal sends, as keys.
 *
 * curses' own reader hands an unknown sequence over letter by letter, and here letters switch
 * loads. This one knows where every sequence ends, and swallows those that it has no key for. */
#ifndef CONSOLE_TERMINAL_DECODER_H
#define CONSOLE_TERMINAL_DECODER_H

#include "base/buffer.h"
#include "console/terminal/key.h"

enum {
    DECODER_MAX_PASTE = 4096 /* bytes; the rest of a paste is dropped */
};

enum decoder_state {
    DECODER_GROUND,
    DECODER_CHARACTER, /* inside a UTF-8 character */
    DECODER_ESCAPE,
    DECODER_AFTER_ESCAPE,   /* Esc was reported, but a sequence's tail may still follow */
    DECODER_MAYBE_SEQUENCE, /* a [ or O came in DECODER_AFTER_ESCAPE */
    DECODER_SEQUENCE,       /* after ESC [ or ESC O */
    DECODER_STRING,         /* inside a terminal's report, up to BEL or ESC \ */
    DECODER_STRING_END,     /* after an ESC in one */
    DECODER_SKIP,
    DECODER_PASTE,
};

/* A zeroed decoder is ready. */
struct decoder {
    enum decoder_state state;
    char held[32]; /* the unfinished character or sequence */
    size_t held_length;
    size_t wanted; /* bytes still to come of a character, or to skip */
    struct buffer paste;
};

void decoder_free(struct decoder *decoder);

/* True when this byte completes a key. */
bool decoder_feed(struct decoder *decoder, uint8_t byte, struct key *key);

/* How long to wait for another byte before calling decoder_expire; negative for no limit. */
int decoder_timeout_ms(const struct decoder *decoder);

/* Gives up on what is unfinished. True when that was a key, such as Esc alone or a paste with no
 * end. Ask decoder_timeout_ms again afterwards. */
bool decoder_expire(struct decoder *decoder, struct key *key);

#endif
