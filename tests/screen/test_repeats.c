/* A key that is held down, or bounces. tests/app/console has the timing, on a virtual clock. */
#include "screen/operator.h"

#define TEN_TIMES(key) key key key key key key key key key key

/* A last command on the same connection shows that the engine has had all that the keys sent. */
static void check_commands(struct emulator *screen, const char *part, size_t expected)
{
    press(screen, ":acknowledge" ENTER);
    await_output("log --kind command", "acknowledge");
    AWAIT(output_count(boardop_ok("log --kind command"), part) >= expected);
    CHECK_NUMBER(output_count(boardop_ok("log --kind command"), part), expected);
}

TEST(a_held_space_switches_a_relay_once_and_a_second_press_still_acts)
{
    struct simulator *rack = start_rack("");
    struct emulator *screen = operator_console("rack.relay.1");

    press(screen, TEN_TIMES(" "));
    see(screen, "Space does not repeat");
    simulator_await(rack, "relay.1", "1");
    check_commands(screen, "toggle", 1);

    press(screen, " ");
    simulator_await(rack, "relay.1", "0");
}

TEST(go_blackout_and_undo_act_once_while_steps_repeat)
{
    start_stage("");
    boardop_ok("cue save 1");
    boardop_ok("cue save 2");
    struct emulator *screen = operator_console("stage.dmx.1");

    press(screen, TEN_TIMES("+"));
    await_point("stage.dmx.1", "128", "confirmed");
    press(screen, TEN_TIMES("u") TEN_TIMES("B") ":view cues" TEN_TIMES(ENTER) TEN_TIMES(" "));
    see(screen, "next: 2");
    check_commands(screen, "go main", 1);
    check_commands(screen, "): undo", 1);
    check_commands(screen, "blackout", 1);
    check_commands(screen, "goto", 0);
}

TEST(a_gap_of_nothing_lets_every_press_through)
{
    start_rack("");
    sandbox_write("config/boardop/console.ini", "[console]\nrepeat_gap = 0\n");
    struct emulator *screen = operator_console("rack.relay.1");

    press(screen, "BBB");
    check_commands(screen, "blackout", 3);
}
