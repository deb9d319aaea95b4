/* The ways in which terminals, lines and engines fail. */
#include "screen/operator.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#define LABELS "[labels]\nrack.relay.1 = Porch\nrack.relay.2 = Foyer\n"

static bool is_ascii(const char *text)
{
    while (*text > 0) {
        text++;
    }
    return *text == '\0';
}

TEST(a_dropped_line_ends_the_console_and_leaves_the_outputs)
{
    struct simulator *rack = start_rack(LABELS);

    /* With SIGHUP ignored by a shell between them, only the dead descriptor tells. */
    const char *const commands[] = {"boardop console rack.relay.1",
                                    "setsid -w boardop console rack.relay.2"};

    for (size_t i = 0; i < 2; i++) {
        struct emulator *screen = operator_start("%s", commands[i]);

        see(screen, "Space toggle");
        press(screen, " ");
        simulator_await(rack, sandbox_text("relay.%zu", i + 1), "1");
        emulator_hang_up(screen);
        await_end(screen);
        AWAIT(family_count("boardop console") == 0);
    }

    check_point("rack.relay.1", "true", "confirmed");
    CHECK_TEXT(simulator_do(rack, "get relay.2"), "1");
}

TEST(a_stalled_terminal_delays_nobody_else_and_catches_up)
{
    start_rack(LABELS);
    struct emulator *stalled = operator_console("rack.relay.1");
    struct emulator *other = operator_console("rack.relay.2");
    const int line = open(ptsname(stalled->descriptor), O_RDWR | O_NOCTTY | O_CLOEXEC);
    const char *output = sandbox_read(sandbox_text("/proc/%d/fdinfo/1", stalled->pid));

    /* On a descriptor that does not block, curses would spin for as long as the stall lasts. */
    CHECK_CONTAINS(output, "flags:");
    CHECK_NUMBER(strtol(strstr(output, "flags:") + strlen("flags:"), NULL, 8) & O_NONBLOCK, 0);

    CHECK_NUMBER(tcflow(line, TCOOFF), 0);
    boardop_ok("set rack.relay.1 on");
    press(other, "      f");
    see(other, "2 ● Foyer");
    see(stalled, "1 ○ Porch");

    CHECK_NUMBER(tcflow(line, TCOON), 0);
    close(line);
    see(stalled, "1 ● Porch");
    see(stalled, "2 ● Foyer");
}

TEST(ctrl_s_freezes_nothing)
{
    start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.1");

    press(screen, "\023 ");
    see(screen, "1 ● Porch");
}

TEST(an_unknown_terminal_falls_back_to_a_known_one)
{
    start_rack(LABELS);
    struct emulator *screen =
        operator_start("env TERM=xterm-of-tomorrow boardop console rack.relay.1");

    see_on(screen, "1 ○ Porch", CURSOR_COLOUR);
}

TEST(without_a_terminal_or_with_a_dumb_one_it_says_what_to_do)
{
    start_rack("");
    CHECK_CONTAINS(boardop_fails(2, "console"), "terminal");

    struct emulator *screen = operator_start("env TERM=dumb boardop console");
    CHECK_NUMBER(await_end(screen), 2);
    CHECK_CONTAINS(buffer_text(&screen->output), "cannot move its cursor");
}

TEST(without_utf8_all_is_ascii_and_with_it_no_alternate_character_set_is_used)
{
    start_rack(LABELS "rack.relay.3 = Café");
    boardop_ok("set rack.relay.2 on");
    struct emulator *plain = operator_start("env LC_ALL=C boardop console rack.relay.1");
    struct emulator *rich = operator_console("rack.relay.1");

    see(plain, "1 . Porch");
    see(plain, "2 # Foyer");
    see(plain, "3 . Caf?");
    press(plain, "?");
    see(plain, "+- Keys and symbols -");
    CHECK(is_ascii(buffer_text(&plain->output)));

    press(rich, "?");
    see(rich, "╭─ Keys and symbols ─");
    CHECK(strstr(buffer_text(&rich->output), "\033(0") == NULL);
    CHECK(strchr(buffer_text(&rich->output), '\016') == NULL);
}

TEST(on_eight_colours_no_text_is_grey_or_lost_in_its_background)
{
    static const char *const themes[] = {"dark",         "light",     "high-contrast",
                                         "colour-blind", "backstage", "mono"};

    start_rack(LABELS);
    struct emulator *screen = operator_start("env TERM=xterm boardop console rack.relay.1");

    see(screen, "Porch");
    for (size_t i = 0; i < sizeof themes / sizeof themes[0]; i++) {
        press(screen, sandbox_text(":theme %s" ENTER, themes[i]));
        see(screen, sandbox_text("Theme: %s", themes[i]));
        settle(screen);

        for (int place = 0; place < screen->columns * screen->lines; place++) {
            const struct emulator_cell cell =
                emulator_cell(screen, place % screen->columns, place / screen->columns);

            CHECK(cell.foreground < 8 && cell.background < 8);
            CHECK(cell.text[0] == ' ' || cell.foreground < 0 || cell.foreground != cell.background);
            CHECK(cell.text[0] == ' ' || cell.foreground != 0 || cell.background > 0);
        }
    }
}

TEST(no_color_leaves_glyphs_letters_and_reverse_video)
{
    start_walls("");
    boardop_ok("set walls.led.1/2 green 50%%");
    struct emulator *screen = operator_start("env NO_COLOR=1 boardop console walls.led.1/1");

    see(screen, "2 G▒~");
    CHECK(cell_of(screen, "1 –").reverse);
    for (int place = 0; place < screen->columns * screen->lines; place++) {
        const struct emulator_cell cell =
            emulator_cell(screen, place % screen->columns, place / screen->columns);

        CHECK(cell.foreground == EMULATOR_DEFAULT_COLOUR &&
              cell.background == EMULATOR_DEFAULT_COLOUR);
    }
}

TEST(themes_switch_live)
{
    start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.1 --theme high-contrast");

    see_on(screen, "1 ○ Porch", 226);
    press(screen, "T");
    see_on(screen, "2 ○ Foyer", 231);
    press(screen, "T");
    see(screen, "2 . Foyer");

    screen = operator_start("boardop console --theme dusk");
    CHECK_NUMBER(await_end(screen), 2);
    CHECK_CONTAINS(buffer_text(&screen->output), "there is no theme \"dusk\"; there are backstage");
}

TEST(a_paste_goes_into_the_prompt_and_never_runs)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.1");

    CHECK_CONTAINS(buffer_text(&screen->output), "\033[?2004h");
    press(screen, PASTE("set rack.relay.2 on\r q\n\033[B"));
    see(screen, ":set rack.relay.2 on  q ?[B");

    press_escape(screen, ":set rack");
    settle(screen);
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
    CHECK_TEXT(simulator_do(rack, "get relay.2"), "0");
}

TEST(puttys_number_pad_gives_digits_and_unknown_sequences_do_nothing)
{
    struct simulator *stage = start_stage("");
    struct emulator *screen = operator_console("stage.dmx.1");

    /* Each of these ends in, or holds, a key that would switch or leave. */
    press(screen, "\033[1;9f\033[?62;4 q\033Of\033]11;rgb:ff/ff/ff\007\033P1$r0 q\033\\\033[M fq");

    /* 2 / 3 * 7 5 Enter */
    press(screen, "\033Or\033OQ\033Os\033OR\033Ow\033Ou\033OM");
    simulator_await(stage, "dmx.3", "191");
    CHECK_TEXT(simulator_do(stage, "get dmx.2"), "191");
    CHECK_TEXT(simulator_do(stage, "get dmx.1"), "0");

    /* * 5 Enter */
    press(screen, "\033OR\033Ou\033OM");
    simulator_await(stage, "dmx.3", "13");
}

TEST(any_size_works_or_says_that_it_is_too_small)
{
    static const int sizes[][2] = {{30, 9}, {2, 2}, {31, 40}, {200, 9}, {12, 3}, {45, 12}};
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.1");

    emulator_resize(screen, 20, 5);
    see(screen, "too small");
    press(screen, " ");
    struct emulator *speck = emulator_start("boardop console", 1, 1);
    AWAIT(emulator_pump(speck, 0) || speck->output.length > 0);
    emulator_type(speck, "q");
    CHECK_NUMBER(await_end(speck), 0);
    emulator_free(speck);

    for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; i++) {
        emulator_resize(screen, sizes[i][0], sizes[i][1]);
        see(screen, sizes[i][0] >= 30 ? "Porch" : "to");

        /* Through each box and each view. */
        for (const char *keys = "?\003i\003\r\003p\003/\003r\003\t\t\t\t\t\t\t\t\t\t";
             sizes[i][0] >= 30 && *keys != '\0'; keys++) {
            press(screen, sandbox_text("%c", *keys));
            emulator_pump(screen, 100);
        }
    }

    emulator_resize(screen, 80, 24);
    see(screen, "1 ○ Porch");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
}

TEST(wide_and_combining_characters_keep_the_grid_in_line)
{
    int expected = 0;
    int x = 0;
    int y = 0;

    start_rack("[labels]\nrack.relay.1 = 舞台の照明と客席の照明と非常灯\nrack.relay.4 = Cafe\u0301 "
               "e\u0301te\u0301\nrack.relay.7 = Plain");
    struct emulator *screen = operator_console("rack.relay.16");

    see(screen, "1 ○ 舞台の照明と ");
    see(screen, "客席の照明と…");
    see(screen, "Cafe\u0301 e\u0301te\u0301");
    CHECK(emulator_find(screen, "10 ○", &expected, &y));
    CHECK(emulator_find(screen, " 2 ○", &x, &y));
    CHECK_NUMBER(x, expected);
    CHECK(emulator_find(screen, " 6 ○", &x, &y));
    CHECK_NUMBER(x, expected);
}

TEST(a_crash_restores_the_terminal)
{
    struct termios modes;

    start_rack("");
    sandbox_allow_crashes();
    struct emulator *screen = operator_console("");

    CHECK(screen->alternate_screen);
    kill(screen->pid, SIGSEGV);
    CHECK(await_end(screen) != 0);

    CHECK(!screen->alternate_screen);
    CHECK(screen->cursor_visible);
    CHECK_CONTAINS(buffer_text(&screen->output), "\033[?2004l");
    CHECK_NUMBER(tcgetattr(screen->descriptor, &modes), 0);
    CHECK((modes.c_lflag & (ECHO | ICANON)) == (ECHO | ICANON));
}

TEST(without_its_engine_nothing_looks_live_and_it_joins_the_next)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.2");

    press(screen, " ");
    see(screen, "2 ● Foyer");
    kill(family_find("serve"), SIGKILL);
    see_on(screen, "NO ENGINE", ALARM_COLOUR);
    see(screen, "2 ? Foyer (on)");
    see_no(screen, "online");

    press(screen, " ");
    see(screen, "Not sent: there is no engine.");

    site_serve();
    see_no(screen, "NO ENGINE");
    see_on(screen, "2 ● Foyer", CURSOR_COLOUR);
    CHECK_TEXT(simulator_do(rack, "get relay.2"), "1");
}

TEST(a_slow_line_that_parts_or_joins_keys_switches_nothing)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.1");

    /* Esc, and at once a search whose letters are the keys for on and off. */
    see(screen, "Space toggle");
    press(screen, "m\033/of");
    see(screen, "Find: of");
    press(screen, "\003");
    see_no(screen, "keys act on");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");

    /* Down, whose last letter is the key for a blackout. */
    press(screen, "m");
    press_escape(screen, "keys act on");
    press(screen, "[B");
    see(screen, "rack.relay.5  off");
    see_no(screen, "BLACKOUT");
}

TEST(the_smallest_screen_still_shows_what_enter_would_send)
{
    struct simulator *walls = simulator_start("touchplate tcp://127.0.0.1:0 stations=1");

    start_rack(
        sandbox_text("[device walls]\nplugin = touchplate\nlink = %s\nstations = 1", walls->link));
    struct emulator *screen = operator_console("rack.relay.1");

    emulator_resize(screen, 30, 9);
    press(screen, "p");
    see(screen, "seconds [1");
    press(screen, "\003/led 1/1" ENTER " w" LEFT DOWN);
    see(screen, "white slow");
}
