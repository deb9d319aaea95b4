/* The console on a line with buffers that never fill. tests/bench measures how far behind it is. */
#include "screen/operator.h"

#include <string.h>

enum {
    RATE = 8000, /* bytes a second */
};

static struct emulator *open_on_slow_line(const char *command)
{
    struct emulator *screen = operator_start("%s", command);

    screen->answers = true;
    screen->rate = RATE;
    see(screen, "leave");
    return screen;
}

static size_t count_of(const struct buffer *output, const char *text)
{
    size_t count = 0;

    for (const char *at = buffer_text(output); (at = strstr(at, text)) != NULL; at++) {
        count++;
    }
    return count;
}

TEST(nothing_piles_up_in_a_line_that_has_stopped_and_keys_still_reach_the_device)
{
    struct simulator *stage = start_stage("");
    struct emulator *screen = open_on_slow_line("boardop console stage.dmx.1");

    boardop_ok("set stage.dmx.1-512 10%%");
    see(screen, "(10%)");
    screen->rate = 1;
    const size_t before = screen->shown;

    for (int level = 100; level < 200; level += 4) {
        boardop_ok("set stage.dmx.1-512 %d", level);
        emulator_pump(screen, 0);
    }
    press(screen, "f");
    simulator_await(stage, "dmx.1", "255");
    emulator_pump(screen, 0);
    CHECK(screen->output.length - before < RATE);

    screen->rate = RATE;
    see(screen, "(100%)");
    see(screen, "77%");
}

TEST(a_slow_line_ends_up_with_every_line_of_the_screen_and_then_gets_nothing)
{
    start_stage("");
    struct emulator *screen = open_on_slow_line("boardop console stage.dmx.1");

    boardop_ok("set stage.dmx.1-512 37%%");
    see(screen, "(37%)");
    see_no(screen, " 0%");
    boardop_ok("set stage.dmx.1-512 81%%");
    see(screen, "(81%)");
    see_no(screen, "37%");

    screen->rate = 0;
    settle(screen);
    emulator_await_quiet(screen);
    const size_t before = screen->output.length;

    boardop_ok("get stage.dmx.1");
    emulator_await_quiet(screen);
    CHECK_NUMBER(screen->output.length, before);
}

TEST(no_answer_is_left_for_the_shell)
{
    start_stage("");
    struct emulator *screen =
        open_on_slow_line("sh -c 'boardop console stage.dmx.1; read line; echo \"got <$line>\"'");

    const size_t queries = count_of(&screen->output, "\033[5n");

    /* Ctrl-L sends a whole screen, so the answer to the query after it takes a while. */
    press(screen, "\014");
    while (count_of(&screen->output, "\033[5n") == queries) {
        emulator_pump(screen, 1);
    }
    press(screen, "q");
    while (screen->alternate_screen) {
        emulator_pump(screen, 1);
    }
    press(screen, "typed" ENTER);
    see(screen, "got <typed>");
}
