#include "base/text.h"
#include "console/terminal/decoder.h"
#include "harness/sandbox.h"
#include "support/check.h"

#include <stdlib.h>
#include <string.h>

#define PAUSE "\xF8"

static void print_key(struct buffer *out, const struct key *key)
{
    buffer_separate(out, " ");
    if (key->code == KEYCODE_PASTE) {
        buffer_print(out, "paste(%s)", key->text);
    } else if (key->code == KEYCODE_CLICK) {
        buffer_print(out, "click(%d,%d)", key->x, key->y);
    } else if (key->code > '~' && key_is_character(key->code)) {
        buffer_print(out, "U+%04X", key->code);
    } else {
        buffer_append_text(out, key_format(key->code).text);
    }
    if (key->joined != KEYCODE_NONE) {
        buffer_print(out, "(%s)", key_format(key->joined).text);
    }
}

/* The keys in some bytes, after which nothing more comes. PAUSE runs out the patience. */
static const char *keys_of(const char *bytes)
{
    struct decoder decoder = {0};
    struct buffer out = {0};
    struct key key;

    for (; *bytes != '\0'; bytes++) {
        if (*bytes == PAUSE[0] ? decoder_expire(&decoder, &key)
                               : decoder_feed(&decoder, (uint8_t)*bytes, &key)) {
            print_key(&out, &key);
        }
    }
    if (decoder_expire(&decoder, &key)) {
        print_key(&out, &key);
    }

    decoder_free(&decoder);
    return sandbox_keep(buffer_release(&out));
}

TEST(the_common_terminals_keys_are_all_read)
{
    CHECK_TEXT(keys_of("\033[A\033OB\033[1;2A\033[Z"), "Up Down Shift-Up Shift-Tab");
    CHECK_TEXT(keys_of("\033[H\033[1~\033[7~\033OF\033[4~\033[8~"), "Home Home Home End End End");
    CHECK_TEXT(keys_of("\033OP\033[11~\033[[A\033[24~"), "F1 F1 F1 F12");
    CHECK_TEXT(keys_of("\r\t\177\b\022 é"), "Enter Tab Backspace Backspace Ctrl-R Space U+00E9");
}

TEST(the_number_pad_in_application_mode_gives_its_characters)
{
    CHECK_TEXT(keys_of("\033Op\033Oy\033Oj\033Ok\033Ol\033Om\033On\033Oo\033OM"),
               "0 9 * + + - . / Enter");
}

TEST(unknown_sequences_and_reports_are_swallowed_whole)
{
    CHECK_TEXT(keys_of("\033[97;5u\033[?1;2c\033[24;80R\033[99~\033Oz\033[Ix"), "x");
    CHECK_TEXT(keys_of("\033]0;off\007\033P>|term 1\033\\\033_Gok\033\\x"), "x");
    CHECK_TEXT(keys_of("\033]\033[Bx"), "Down x");
    CHECK_TEXT(keys_of("\033[M ffx"), "x");
    CHECK_TEXT(keys_of("\033[1111111111111111111111111111111111111111111111111111111fx"), "x");
}

TEST(escape_alone_or_with_alt_backs_out_and_switches_nothing)
{
    CHECK_TEXT(keys_of("\033"), "Esc");
    CHECK_TEXT(keys_of("\033\033"), "Esc Esc");
    CHECK_TEXT(keys_of("\033f"), "Esc(f)");
    CHECK_TEXT(keys_of("\033["), "");
}

TEST(the_late_tail_of_a_sequence_is_not_read_as_letters)
{
    CHECK_TEXT(keys_of("\033" PAUSE "[B"), "Esc Down");
    CHECK_TEXT(keys_of("\033" PAUSE "OP"), "Esc F1");
    CHECK_TEXT(keys_of("\033" PAUSE "[200~f\033[201~"), "Esc paste(f)");

    CHECK_TEXT(keys_of("\033" PAUSE "[" PAUSE "B"), "Esc [ B");
    CHECK_TEXT(keys_of("\033" PAUSE PAUSE "[B"), "Esc [ B");
    CHECK_TEXT(keys_of("\033" PAUSE "f[B"), "Esc f [ B");
}

TEST(a_broken_character_costs_only_itself)
{
    CHECK_TEXT(keys_of("\xC3x\xFFy\xC2\x9Bz"), "x y z");
}

TEST(a_paste_is_one_clean_key_whatever_is_in_it)
{
    CHECK_TEXT(keys_of("\033[200~a\r\033[20b\033\033[201~c"), "paste(a ?[20b?) c");
    CHECK_TEXT(keys_of("\033[200~no end"), "paste(no end)");

    const char *flood = keys_of(sandbox_text("\033[200~%*s\033[201~", 3 * DECODER_MAX_PASTE, ""));
    CHECK_NUMBER(strlen(flood), DECODER_MAX_PASTE + strlen("paste()"));
}

TEST(only_a_press_of_the_left_button_is_a_click)
{
    CHECK_TEXT(keys_of("\033[<0;5;3M\033[<0;5;3m\033[<2;5;3M\033[<0;99999999999;1M"), "click(4,2)");
}

TEST(escdelay_sets_the_wait_for_a_lone_escape)
{
    struct decoder decoder = {0};
    struct key key;

    CHECK(decoder_timeout_ms(&decoder) < 0);
    decoder_feed(&decoder, '\033', &key);
    setenv("ESCDELAY", "400", 1);
    CHECK_NUMBER(decoder_timeout_ms(&decoder), 400);
    unsetenv("ESCDELAY");
    CHECK_NUMBER(decoder_timeout_ms(&decoder), 50);
}
