#include "console/keys/preferences.h"
#include "harness/sandbox.h"
#include "support/check.h"

static struct preferences preferences;

/* The error's message, or "". */
static const char *read_text(const char *text)
{
    struct error error;

    sandbox_write("console.ini", "%s", text);
    return preferences_read(&preferences, "console.ini", &error)
               ? ""
               : sandbox_text("%s", error.message);
}

TEST(no_key_means_two_things_in_one_view)
{
    struct keymap keymap;
    struct error error;

    keymap_reset(&keymap);
    for (enum action action = ACTION_UP; action < ACTION_COUNT; action++) {
        if (!keymap_bind(&keymap, action, keymap_info(action)->keys, &error)) {
            FAIL("%s: %s", keymap_info(action)->name, error.message);
        }
    }
    CHECK_NUMBER(keymap_action(&keymap, ' ', SCOPE_POINTS), ACTION_TOGGLE);
    CHECK_NUMBER(keymap_action(&keymap, ' ', SCOPE_CUES), ACTION_GO);
    CHECK_NUMBER(keymap_action(&keymap, ' ', SCOPE_OVERVIEW), ACTION_NONE);
}

TEST(a_chosen_key_replaces_the_defaults_and_is_taken_from_another_action)
{
    CHECK_TEXT(
        read_text(
            "\xEF\xBB\xBF[Keys]\r\n  Step_Up = u, ctrl-u\r\nblackout = none\r\nhelp = \"#\"\r\n"
            "[console]\r\nMouse = on # please\r\ntheme = light\r\n"),
        "");

    CHECK_NUMBER(keymap_action(&preferences.keymap, 'u', SCOPE_POINTS), ACTION_STEP_UP);
    CHECK_NUMBER(keymap_action(&preferences.keymap, KEYCODE_CONTROL('u'), SCOPE_POINTS),
                 ACTION_STEP_UP);
    CHECK_NUMBER(keymap_action(&preferences.keymap, '+', SCOPE_POINTS), ACTION_NONE);
    CHECK_NUMBER(keymap_action(&preferences.keymap, 'B', SCOPE_POINTS), ACTION_NONE);
    CHECK_NUMBER(keymap_action(&preferences.keymap, '#', SCOPE_LINES), ACTION_HELP);
    CHECK(preferences.mouse);
    CHECK_TEXT(preferences.theme, "light");
}

TEST(a_wrong_file_gets_its_line_and_cause_and_leaves_the_defaults)
{
    CHECK_TEXT(read_text("[keys]\nmark = x\ntogle = t"),
               "console.ini:3: unknown action \"togle\" in [keys]; did you mean \"toggle\"?");
    CHECK_NUMBER(keymap_action(&preferences.keymap, 'm', SCOPE_POINTS), ACTION_MARK);

    CHECK_TEXT(read_text("[keys]\nmark = x\nrange = x"),
               "console.ini:3: x is already the key of \"mark\"");
    CHECK_CONTAINS(read_text("[keys]\nmark = Ctrl-M"), "console.ini:2: \"Ctrl-M\" is no key");
    CHECK_CONTAINS(read_text("[keys]\nmark = 5"), "digits start a keypad line");
    CHECK_CONTAINS(read_text("[keys]\nmark = x\nmark = y"), "console.ini:3:");
    CHECK_CONTAINS(read_text("[keys]\nmark = a b c d e f g"), "up to 6 keys");
    CHECK_CONTAINS(read_text("[console]\nmouse = maybe"),
                   "console.ini:2: \"mouse\" takes yes or no");
    CHECK_CONTAINS(read_text("[console]\nrepeat_gap = 2"), "console.ini:2: \"repeat_gap\" takes 0");
    CHECK_CONTAINS(read_text("[colours]"), "console.ini:1: unknown section");
}
