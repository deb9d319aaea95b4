/* Folding, hiding and filtering a grid, and its wall plates. */
#include "screen/operator.h"

#include <string.h>

#define LABELS "[labels]\nrack.relay.2 = Foyer\nrack.relay.9 = Amp rack\nrack.input.1 = Door\n"
#define FILTER(name) "\\" name ENTER

/* The relays that the simulator has on, as "2 9 ". */
static const char *relays_on(struct simulator *rack)
{
    const char *numbers = "";

    for (int i = 1; i <= 16; i++) {
        if (strcmp(simulator_do(rack, "get relay.%d", i), "1") == 0) {
            numbers = sandbox_text("%s%d ", numbers, i);
        }
    }
    return numbers;
}

static void switch_on(struct emulator *screen, const char *relays, const char *count)
{
    boardop_ok("set rack.relay.%s on", relays);
    see(screen, count);
}

TEST(a_filter_keeps_its_cells_until_it_is_asked_again)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.2");

    switch_on(screen, "2,9", "2 of 16 on");
    press(screen, FILTER("on"));
    see(screen, "only on  14 hidden");

    /* Foyer goes off and another comes on, and Space still means Foyer. */
    boardop_ok("toggle rack.relay.2");
    boardop_ok("toggle rack.relay.1");
    see(screen, "14 hidden, 1 of them now on");
    see(screen, "2 ○ Foyer");
    press(screen, " ");
    see(screen, "2 ● Foyer");
    CHECK_TEXT(relays_on(rack), "1 2 9 ");

    press(screen, "\\" ENTER);
    see(screen, "only on  13 hidden  ");
    press_escape(screen, "only on");
    see(screen, "16 ○");
}

TEST(the_first_key_after_the_cursors_point_was_hidden_switches_nothing)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.5");

    press(screen, "D ");
    see(screen, "Nothing was done: rack.relay.5 is hidden");
    see(screen, "only used  14 hidden");
    CHECK_TEXT(relays_on(rack), "");

    press(screen, " ");
    see(screen, "2 ● Foyer");
}

TEST(a_range_passes_over_hidden_points_and_hidden_marks_are_counted)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.2");

    see(screen, "Amp rack");
    press(screen, "DvGf");
    see(screen, "2 of 16 on");
    CHECK_TEXT(relays_on(rack), "2 9 ");

    press(screen, "Dgm" OTHER_KEY "lm" OTHER_KEY "D");
    see(screen, "keys act on 2 selected  1 of them hidden");
}

TEST(what_is_on_locked_or_named_by_a_rule_is_not_unused)
{
    start_rack("[points rack.relay.3]\nlock = mine\n[buttons]\nrack.input.1 = rack.relay.4\n");
    struct emulator *screen = operator_console("rack.relay.3");

    switch_on(screen, "5", "1 of 16 on");
    press(screen, "D");
    see(screen, "only used");
    AWAIT((press(screen, "\\" ENTER), settle(screen),
           strstr(screen_text(screen), "13 hidden") != NULL));
    see(screen, " 4 ○");
    see_no(screen, " 6 ○");
}

TEST(each_filter_has_its_own_points)
{
    struct simulator *rack = start_rack("poll = 0.1\n" LABELS);
    struct emulator *screen = operator_console("rack.relay.2");

    boardop_ok("override rack.relay.9 on");
    switch_on(screen, "2", "2 of 16 on");
    press(screen, FILTER("overridden"));
    see(screen, "only overridden  15 hidden");
    see(screen, "Amp");

    press(screen, FILTER("changed"));
    see(screen, "only changed  14 hidden");

    press(screen, FILTER("stale"));
    see(screen, "Every point here is hidden");
    see(screen, "Relays");
    press(screen, "o");
    settle(screen);
    CHECK_TEXT(relays_on(rack), "2 9 ");

    simulator_do(rack, "unplug");
    see(screen, "16 hidden, 16 of them now stale");
}

TEST(a_folded_section_takes_no_key_and_still_says_what_is_on)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.9");

    press(screen, "zf");
    see(screen, "Nothing was done: rack.relay is folded.");
    see_no(screen, "Amp rack");
    switch_on(screen, "2", "1 of 16 on");
    CHECK_TEXT(relays_on(rack), "2 ");

    press(screen, ENTER);
    see(screen, "rack.relay.9  Amp rack");

    /* A keypad line is for the section under the cursor, and not for another view. */
    press(screen, "z3");
    see(screen, "rack.relay> 3");
    see(screen, "Foyer");
}

TEST(going_to_a_point_shows_it)
{
    start_rack(LABELS);
    struct emulator *screen = operator_console("rack.input.1");

    see(screen, "Door");
    press(screen, "DZ");
    see(screen, "15 hidden");
    see(screen, "▶ rack.input");

    press(screen, "/rack.input.7" ENTER);
    see(screen, "rack.input.7  inactive");
    see(screen, "14 hidden");
    see(screen, "1 ○ Door");
}

TEST(hiding_and_folding_outlast_a_reload)
{
    start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.2");

    see(screen, "Amp rack");
    press(screen, "Dz");
    see(screen, "14 hidden");

    sandbox_write(SITE_FILE, "%s[variable late]\n[variable night]\n", sandbox_read(SITE_FILE));
    boardop_ok("reload");
    see(screen, "Variables");
    see(screen, "night");
    see(screen, "14 hidden");
    see(screen, "▶ rack.relay");
    CHECK_NUMBER(output_count(screen_text(screen), "Variables"), 1);
}

TEST(left_and_right_go_to_the_section_beside)
{
    start_walls("");
    struct emulator *screen = operator_console("walls.led.1/3");

    press(screen, RIGHT);
    see(screen, "walls.led.2/3 ");
    press(screen, DOWN LEFT);
    see(screen, "walls.led.1/4 ");
}

/* Waits for a line that has both texts. */
static void see_beside(struct emulator *screen, const char *left, const char *right)
{
    const char *at = NULL;

    AWAIT((emulator_pump(screen, 20), at = strstr(screen_text(screen), left),
           at != NULL && strstr(at, right) != NULL && strstr(at, right) < strstr(at, "│")));
}

TEST(a_plate_shows_each_buttons_load_and_its_state)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=16");

    start_walls(sandbox_text(
        "[device rack]\nplugin = proxr\nlink = %s\nrelays = 16\ninputs = 8\npoll = 0.1\n"
        "[group hall]\npoints = rack.relay.5-8\n"
        "[buttons]\nwalls.button.1/1-3 = rack.relay.1-3\n"
        "walls.button.1/4 = hall\nwalls.button.1/5 = scene Evening\n"
        "[rule bell]\nwhen = walls.button.2/1 pressed\n"
        "do = toggle rack.relay.9\n" LABELS,
        rack->link));
    await_point("rack.relay.1", "false", "confirmed");
    boardop_ok("set rack.relay.2,5 on");
    boardop_ok("scene save Evening rack.relay.2");
    struct emulator *screen = operator_console("walls.led.1/1");

    see(screen, "walls Station 1");
    see_beside(screen, "rack.relay.1 ", "○ off");
    see_beside(screen, "Foyer", "● on");
    see_beside(screen, "hall", "● 1/4");
    see_beside(screen, "scene Evening", "● on");
    see_beside(screen, "Amp rack", "○ off");

    /* The other buttons of the line keep their own loads. */
    boardop_ok("bind walls.button.1/1 rack.relay.12");
    see_beside(screen, "rack.relay.12", "○ off");
    boardop_ok("set rack.relay.2 off");
    see_beside(screen, "Foyer", "○ off");
    see_beside(screen, "scene Evening", "○ off");

    boardop_ok("rule disable bell");
    see_beside(screen, "Amp rack", "disabled");

    simulator_do(rack, "unplug");
    see_beside(screen, "Foyer", "? off");
    see_beside(screen, "hall", "? 1/4");
}

TEST(a_plate_sends_nothing_while_other_points_change)
{
    start_walls("[variable lamp]\n[variable other]\n[buttons]\nwalls.button.1/1 = lamp\n");
    struct emulator *screen = operator_console("walls.led.2/1");

    await_point("walls.led.1/1", "white 25%", "assumed");
    see(screen, "~ lamp");
    settle(screen);
    emulator_await_quiet(screen);
    const size_t before = screen->output.length;

    for (int i = 0; i < 3; i++) {
        boardop_ok("toggle other");
        emulator_await_quiet(screen);
    }
    CHECK_NUMBER(screen->output.length, before);
}
