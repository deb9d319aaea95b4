/* Keys, and their names as people write them: "q", "space", "ctrl-r", "shift-tab", "f5". */
#ifndef CONSOLE_TERMINAL_KEY_H
#define CONSOLE_TERMINAL_KEY_H

#include <stdbool.h>
#include <stdint.h>

/* A key's code is a Unicode character or one of these, with any modifier bits. */
enum key_code {
    KEYCODE_NONE = 0,
    KEYCODE_ENTER = 0x110000,
    KEYCODE_ESCAPE,
    KEYCODE_TAB,
    KEYCODE_BACKSPACE,
    KEYCODE_DELETE,
    KEYCODE_INSERT,
    KEYCODE_UP,
    KEYCODE_DOWN,
    KEYCODE_LEFT,
    KEYCODE_RIGHT,
    KEYCODE_HOME,
    KEYCODE_END,
    KEYCODE_PAGE_UP,
    KEYCODE_PAGE_DOWN,
    KEYCODE_F1,
    KEYCODE_F12 = KEYCODE_F1 + 11,

    /* These have no name, and cannot be bound. */
    KEYCODE_PASTE,
    KEYCODE_CLICK,
    KEYCODE_WHEEL_UP,
    KEYCODE_WHEEL_DOWN,
    KEYCODE_RESIZE,
    KEYCODE_STATUS, /* the terminal's answer to a status query */

    MODIFIER_SHIFT = 1 << 24,
    MODIFIER_ALT = 1 << 25,
    MODIFIER_CONTROL = 1 << 26,
};

#define KEYCODE_CONTROL(letter) (MODIFIER_CONTROL | (letter))

struct key {
    uint32_t code;
    uint32_t joined; /* of Esc: a key that came with it, as Alt or a slow line sends one */
    int x;           /* of a click, from 0 */
    int y;
    const char *text; /* of a paste: clean, on one line, and valid until the next key is read */
};

struct key_text {
    char text[32];
};

/* Whether it stands for a character that can be typed into a line. */
bool key_is_character(uint32_t code);

/* "Space", "Ctrl-R", "q". key_parse is the inverse. */
struct key_text key_format(uint32_t code);

/* KEYCODE_NONE when it names no key that a terminal can send. */
uint32_t key_parse(const char *name);

#endif
