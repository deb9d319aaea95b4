#include "console/terminal/decoder.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

#define PASTE_END "\033[201~"

enum {
    ESCAPE = 0x1B,
    RUBOUT = 0x7F,
    PASTE_START = 200,
    OLD_MOUSE_BYTES = 3,

    MOUSE_LEFT = 0,
    MOUSE_WHEEL_UP = 64,
    MOUSE_WHEEL_DOWN = 65,
    MOUSE_MAX_COORDINATE = 10000,

    ESCAPE_WAIT_MS = 50,
    MAX_ESCAPE_WAIT_MS = 5000,
    MAYBE_SEQUENCE_WAIT_MS = 300,
    SEQUENCE_WAIT_MS = 2000, /* a slow line can split a sequence; its tail must not become keys */
    PASTE_WAIT_MS = 10000,
};

/* By the final letter of ESC [ and of ESC O. */
static const uint32_t by_letter[RUBOUT] = {
    ['A'] = KEYCODE_UP,
    ['B'] = KEYCODE_DOWN,
    ['C'] = KEYCODE_RIGHT,
    ['D'] = KEYCODE_LEFT,
    ['F'] = KEYCODE_END,
    ['H'] = KEYCODE_HOME,
    ['P'] = KEYCODE_F1,
    ['Q'] = KEYCODE_F1 + 1,
    ['R'] = KEYCODE_F1 + 2,
    ['S'] = KEYCODE_F1 + 3,
    ['Z'] = MODIFIER_SHIFT | KEYCODE_TAB,
};

/* The number pad in application mode, after ESC O. PuTTY's plus key sends 'l'. */
static const uint32_t by_pad_letter[RUBOUT] = {
    ['p'] = '0', ['q'] = '1', ['r'] = '2', ['s'] = '3', ['t'] = '4',           ['u'] = '5',
    ['v'] = '6', ['w'] = '7', ['x'] = '8', ['y'] = '9', ['j'] = '*',           ['k'] = '+',
    ['l'] = '+', ['m'] = '-', ['n'] = '.', ['o'] = '/', ['M'] = KEYCODE_ENTER,
};

/* By the number in ESC [ n ~. */
static const uint32_t by_number[] = {
    [1] = KEYCODE_HOME,    [2] = KEYCODE_INSERT,    [3] = KEYCODE_DELETE,   [4] = KEYCODE_END,
    [5] = KEYCODE_PAGE_UP, [6] = KEYCODE_PAGE_DOWN, [7] = KEYCODE_HOME,     [8] = KEYCODE_END,
    [11] = KEYCODE_F1,     [12] = KEYCODE_F1 + 1,   [13] = KEYCODE_F1 + 2,  [14] = KEYCODE_F1 + 3,
    [15] = KEYCODE_F1 + 4, [17] = KEYCODE_F1 + 5,   [18] = KEYCODE_F1 + 6,  [19] = KEYCODE_F1 + 7,
    [20] = KEYCODE_F1 + 8, [21] = KEYCODE_F1 + 9,   [23] = KEYCODE_F1 + 10, [24] = KEYCODE_F12,
};

void decoder_free(struct decoder *decoder)
{
    buffer_free(&decoder->paste);
}

static void enter(struct decoder *decoder, enum decoder_state state)
{
    decoder->state = state;
    decoder->held_length = 0;
    memset(decoder->held, 0, sizeof decoder->held);
}

static void hold(struct decoder *decoder, uint8_t byte)
{
    if (decoder->held_length + 1 < sizeof decoder->held) {
        decoder->held[decoder->held_length++] = (char)byte;
    }
}

static uint32_t code_of_byte(uint8_t byte)
{
    switch (byte) {
    case '\r':
    case '\n':
        return KEYCODE_ENTER;
    case '\t':
        return KEYCODE_TAB;
    case '\b':
    case RUBOUT:
        return KEYCODE_BACKSPACE;
    default:
        return byte < ' ' ? KEYCODE_CONTROL(byte + 'a' - 1U) : byte;
    }
}

static uint32_t feed_ground(struct decoder *decoder, uint8_t byte)
{
    if (byte == ESCAPE) {
        enter(decoder, DECODER_ESCAPE);
        return KEYCODE_NONE;
    }
    if (byte <= RUBOUT) {
        return code_of_byte(byte);
    }

    if (byte >= 0xC2 && byte <= 0xF4) {
        enter(decoder, DECODER_CHARACTER);
        hold(decoder, byte);
        decoder->wanted = 1U + (byte >= 0xE0) + (byte >= 0xF0);
    }
    return KEYCODE_NONE;
}

static uint32_t feed_character(struct decoder *decoder, uint8_t byte)
{
    if ((byte & 0xC0) != 0x80) {
        decoder->state = DECODER_GROUND;
        return feed_ground(decoder, byte);
    }

    hold(decoder, byte);
    if (--decoder->wanted > 0) {
        return KEYCODE_NONE;
    }

    const char *cursor = decoder->held;
    decoder->state = DECODER_GROUND;
    return text_is_clean(cursor) ? text_next(&cursor) : KEYCODE_NONE;
}

static uint32_t feed_escape(struct decoder *decoder, uint8_t byte, struct key *key)
{
    if (byte == ESCAPE) {
        return KEYCODE_ESCAPE;
    }
    if (byte == '[' || byte == 'O') {
        enter(decoder, DECODER_SEQUENCE);
        hold(decoder, byte);
        return KEYCODE_NONE;
    }
    if (byte == ']' || byte == 'P' || byte == '_' || byte == '^') {
        enter(decoder, DECODER_STRING);
        return KEYCODE_NONE;
    }

    /* This is Alt with a key, or Esc and a key that a slow line has joined. Both are treated as
     * Esc. */
    decoder->state = DECODER_GROUND;
    key->joined = byte < RUBOUT ? code_of_byte(byte) : KEYCODE_NONE;
    return KEYCODE_ESCAPE;
}

/* Down is ESC [ B. If a slow line delays all but the ESC, the B must not act as the blackout
 * key. */
static uint32_t feed_after_escape(struct decoder *decoder, uint8_t byte)
{
    if (byte == '[' || byte == 'O') {
        enter(decoder, DECODER_MAYBE_SEQUENCE);
        hold(decoder, byte);
        return KEYCODE_NONE;
    }

    decoder->state = DECODER_GROUND;
    return feed_ground(decoder, byte);
}

static void read_parameters(const char *text, uint32_t *parameters, size_t count)
{
    for (size_t i = 0; i < count && number_scan(&text, &parameters[i]) && *text == ';'; i++) {
        text++;
    }
}

static uint32_t decode_mouse(const char *text, struct key *key)
{
    uint32_t parameters[3] = {0};

    read_parameters(text, parameters, ARRAY_COUNT(parameters));
    if (parameters[1] > MOUSE_MAX_COORDINATE || parameters[2] > MOUSE_MAX_COORDINATE) {
        return KEYCODE_NONE;
    }
    key->x = (int)parameters[1] - 1;
    key->y = (int)parameters[2] - 1;

    switch (parameters[0]) {
    case MOUSE_LEFT:
        return KEYCODE_CLICK;
    case MOUSE_WHEEL_UP:
        return KEYCODE_WHEEL_UP;
    case MOUSE_WHEEL_DOWN:
        return KEYCODE_WHEEL_DOWN;
    default:
        return KEYCODE_NONE;
    }
}

/* The parameter is 1 more than a set of bits: Shift, Alt, Control. */
static uint32_t modify(uint32_t code, uint32_t parameter)
{
    if (code == KEYCODE_NONE || parameter < 2) {
        return code;
    }
    return parameter <= 8 ? code | (parameter - 1) * MODIFIER_SHIFT : KEYCODE_NONE;
}

static uint32_t decode_sequence(struct decoder *decoder, uint8_t final, struct key *key)
{
    const char *held = decoder->held;
    uint32_t parameters[2] = {0};

    if (text_equal(held, "O") && by_pad_letter[final] != KEYCODE_NONE) {
        return by_pad_letter[final];
    }
    if (text_equal(held, "[[")) {
        return final >= 'A' && final <= 'E' ? KEYCODE_F1 + (uint32_t)(final - 'A') : KEYCODE_NONE;
    }
    if (text_equal(held, "[") && final == 'M') {
        decoder->state = DECODER_SKIP;
        decoder->wanted = OLD_MOUSE_BYTES;
        return KEYCODE_NONE;
    }
    if (held[1] == '<') {
        return final == 'M' ? decode_mouse(held + 2, key) : KEYCODE_NONE;
    }
    if (held[1 + strspn(held + 1, "0123456789;")] != '\0') {
        return KEYCODE_NONE;
    }

    read_parameters(held + 1, parameters, ARRAY_COUNT(parameters));
    if (final == 'n' && held[0] == '[') {
        return KEYCODE_STATUS;
    }
    if (final != '~') {
        return parameters[0] <= 1 ? modify(by_letter[final], parameters[1]) : KEYCODE_NONE;
    }
    if (parameters[0] == PASTE_START) {
        enter(decoder, DECODER_PASTE);
        buffer_truncate(&decoder->paste, 0);
    }
    return parameters[0] < ARRAY_COUNT(by_number) ? modify(by_number[parameters[0]], parameters[1])
                                                  : KEYCODE_NONE;
}

static uint32_t feed_sequence(struct decoder *decoder, uint8_t byte, struct key *key)
{
    if (byte < ' ' || byte >= RUBOUT) {
        decoder->state = DECODER_GROUND;
        return byte == ESCAPE ? feed_ground(decoder, byte) : KEYCODE_NONE;
    }

    /* The Linux console sends ESC [ [ A for F1. */
    if (byte < '@' || (byte == '[' && text_equal(decoder->held, "["))) {
        hold(decoder, byte);
        return KEYCODE_NONE;
    }

    decoder->state = DECODER_GROUND;
    return decode_sequence(decoder, byte, key);
}

static void feed_string(struct decoder *decoder, uint8_t byte)
{
    if (byte == '\a') {
        decoder->state = DECODER_GROUND;
    } else if (byte == ESCAPE) {
        decoder->state = DECODER_STRING_END;
    }
}

/* Alt-] looks like the start of a report. The tail of the next sequence must not become keys. */
static void feed_string_end(struct decoder *decoder, uint8_t byte)
{
    enter(decoder, byte == '[' || byte == 'O' ? DECODER_SEQUENCE : DECODER_GROUND);
    hold(decoder, byte);
}

static uint32_t finish_paste(struct decoder *decoder, struct key *key)
{
    decoder->state = DECODER_GROUND;
    if (decoder->paste.length > 0) {
        text_clean(decoder->paste.data);
    }
    key->text = buffer_text(&decoder->paste);
    return KEYCODE_PASTE;
}

static void keep_pasted(struct decoder *decoder, const void *bytes, size_t length)
{
    if (decoder->paste.length + length <= DECODER_MAX_PASTE) {
        buffer_append(&decoder->paste, bytes, length);
    }
}

static uint32_t feed_paste(struct decoder *decoder, uint8_t byte, struct key *key)
{
    if ((char)byte != PASTE_END[decoder->held_length]) {
        keep_pasted(decoder, decoder->held, decoder->held_length);
        enter(decoder, DECODER_PASTE);
    }

    if ((char)byte == PASTE_END[decoder->held_length]) {
        hold(decoder, byte);
    } else if (byte != '\0') {
        keep_pasted(decoder, &byte, 1);
    }
    return text_equal(decoder->held, PASTE_END) ? finish_paste(decoder, key) : KEYCODE_NONE;
}

bool decoder_feed(struct decoder *decoder, uint8_t byte, struct key *key)
{
    *key = (struct key){0};

    switch (decoder->state) {
    case DECODER_GROUND:
        key->code = feed_ground(decoder, byte);
        break;
    case DECODER_CHARACTER:
        key->code = feed_character(decoder, byte);
        break;
    case DECODER_ESCAPE:
        key->code = feed_escape(decoder, byte, key);
        break;
    case DECODER_AFTER_ESCAPE:
        key->code = feed_after_escape(decoder, byte);
        break;
    case DECODER_MAYBE_SEQUENCE:
        decoder->state = DECODER_SEQUENCE;
        key->code = feed_sequence(decoder, byte, key);
        break;
    case DECODER_SEQUENCE:
        key->code = feed_sequence(decoder, byte, key);
        break;
    case DECODER_STRING:
        feed_string(decoder, byte);
        break;
    case DECODER_STRING_END:
        feed_string_end(decoder, byte);
        break;
    case DECODER_SKIP:
        decoder->state = --decoder->wanted > 0 ? DECODER_SKIP : DECODER_GROUND;
        break;
    case DECODER_PASTE:
        key->code = feed_paste(decoder, byte, key);
        break;
    }
    return key->code != KEYCODE_NONE;
}

static int escape_wait_ms(void)
{
    const char *setting = getenv("ESCDELAY");
    int64_t milliseconds = 0;

    if (setting == NULL || !number_parse_integer(setting, &milliseconds) || milliseconds < 0) {
        return ESCAPE_WAIT_MS;
    }
    return milliseconds < MAX_ESCAPE_WAIT_MS ? (int)milliseconds : MAX_ESCAPE_WAIT_MS;
}

int decoder_timeout_ms(const struct decoder *decoder)
{
    switch (decoder->state) {
    case DECODER_GROUND:
        return -1;
    case DECODER_ESCAPE:
        return escape_wait_ms();
    case DECODER_MAYBE_SEQUENCE:
        return MAYBE_SEQUENCE_WAIT_MS + escape_wait_ms();
    case DECODER_PASTE:
        return PASTE_WAIT_MS;
    default:
        return SEQUENCE_WAIT_MS;
    }
}

bool decoder_expire(struct decoder *decoder, struct key *key)
{
    *key = (struct key){0};

    if (decoder->state == DECODER_ESCAPE) {
        key->code = KEYCODE_ESCAPE;
    } else if (decoder->state == DECODER_MAYBE_SEQUENCE) {
        key->code = (uint8_t)decoder->held[0];
    } else if (decoder->state == DECODER_PASTE) {
        key->code = finish_paste(decoder, key);
    }

    decoder->state = key->code == KEYCODE_ESCAPE ? DECODER_AFTER_ESCAPE : DECODER_GROUND;
    return key->code != KEYCODE_NONE;
}
