#include "console/terminal/key.h"

#include "base/memory.h"
#include "base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

struct key_name {
    uint32_t code;
    const char *name;
};

static const struct key_name names[] = {
    {' ', "Space"},
    {KEYCODE_ENTER, "Enter"},
    {KEYCODE_ESCAPE, "Esc"},
    {KEYCODE_TAB, "Tab"},
    {KEYCODE_BACKSPACE, "Backspace"},
    {KEYCODE_DELETE, "Delete"},
    {KEYCODE_INSERT, "Insert"},
    {KEYCODE_UP, "Up"},
    {KEYCODE_DOWN, "Down"},
    {KEYCODE_LEFT, "Left"},
    {KEYCODE_RIGHT, "Right"},
    {KEYCODE_HOME, "Home"},
    {KEYCODE_END, "End"},
    {KEYCODE_PAGE_UP, "PgUp"},
    {KEYCODE_PAGE_DOWN, "PgDn"},
};

static const struct key_name modifiers[] = {
    {MODIFIER_CONTROL, "Ctrl-"},
    {MODIFIER_ALT, "Alt-"},
    {MODIFIER_SHIFT, "Shift-"},
};

enum {
    MODIFIERS = MODIFIER_CONTROL | MODIFIER_ALT | MODIFIER_SHIFT,
    LAST_CONTROL_CHARACTER = 0x9F,
};

bool key_is_character(uint32_t code)
{
    return (code >= ' ' && code <= '~') || (code > LAST_CONTROL_CHARACTER && code < KEYCODE_ENTER);
}

static struct key_text format_plain(uint32_t code)
{
    struct key_text out = {{0}};

    for (size_t i = 0; i < ARRAY_COUNT(names); i++) {
        if (names[i].code == code) {
            text_store(out.text, sizeof out.text, names[i].name);
            return out;
        }
    }

    if (code >= KEYCODE_F1 && code <= KEYCODE_F12) {
        snprintf(out.text, sizeof out.text, "F%u", code - KEYCODE_F1 + 1);
    } else {
        out.text[0] = (char)(code <= '~' ? code : '?');
    }
    return out;
}

struct key_text key_format(uint32_t code)
{
    struct key_text plain = format_plain(code & ~(uint32_t)MODIFIERS);
    struct key_text out = {{0}};
    char *end = out.text;

    for (size_t i = 0; i < ARRAY_COUNT(modifiers); i++) {
        if ((code & modifiers[i].code) != 0) {
            end = stpcpy(end, modifiers[i].name);
        }
    }
    if ((code & MODIFIER_CONTROL) != 0) {
        plain.text[0] = (char)toupper(plain.text[0]);
    }

    text_store(end, sizeof out.text - (size_t)(end - out.text), plain.text);
    return out;
}

static uint32_t parse_plain(const char *name)
{
    if (name[0] > ' ' && name[0] <= '~' && name[1] == '\0') {
        return (uint32_t)name[0];
    }
    if (text_equal_ignoring_case(name, "space")) {
        return ' ';
    }

    for (uint32_t code = KEYCODE_ENTER; code <= KEYCODE_F12; code++) {
        if (text_equal_ignoring_case(name, format_plain(code).text)) {
            return code;
        }
    }
    return KEYCODE_NONE;
}

uint32_t key_parse(const char *name)
{
    uint32_t held = 0;

    for (size_t i = 0; i < ARRAY_COUNT(modifiers); i++) {
        if (text_starts(name, modifiers[i].name)) {
            held |= modifiers[i].code;
            name += strlen(modifiers[i].name);
        }
    }

    const uint32_t code = parse_plain(name);
    if (code == KEYCODE_NONE) {
        return KEYCODE_NONE;
    }
    if (!key_is_character(code) || held == 0) {
        return held | code;
    }

    /* Terminals report only Control with a character, and only for letters whose code is not
     * another key's, as Ctrl-M is Enter's. */
    const int letter = tolower((int)code);
    if (held == MODIFIER_CONTROL && islower(letter) && strchr("hijm", letter) == NULL) {
        return held | (uint32_t)letter;
    }
    return KEYCODE_NONE;
}
