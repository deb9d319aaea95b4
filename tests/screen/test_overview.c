/* The dashboard. */
#include "screen/operator.h"

#define LABELS "[labels]\nrack.relay.1 = Porch\nrack.relay.2 = Foyer\nrack.analog.1 = Tank\n"

TEST(it_shows_each_relay_input_and_reading_as_the_device_has_it)
{
    struct simulator *rack = start_rack("poll = 0.1\n" LABELS);
    struct emulator *screen = operator_console("");

    see(screen, "rack     ○ ○ ○ ○ ○ ○ ○ ○   ○ ○ ○ ○ ○ ○ ○ ○");
    see(screen, "0 of 16 on");

    boardop_ok("set rack.relay.2,9 on");
    simulator_do(rack, "set input.8 1");
    simulator_do(rack, "set analog.1 42");
    see(screen, "rack     ○ ● ○ ○ ○ ○ ○ ○   ● ○ ○ ○ ○ ○ ○ ○");
    see(screen, "2 of 16 on");
    see(screen, "● Foyer");
    see(screen, "○ ○ ○ ○ ○ ○ ○ ●");
    see(screen, "Tank 42");
}

TEST(the_points_of_a_lost_device_are_stale_and_not_counted_as_on)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = operator_console("");

    boardop_ok("set rack.relay.1 on");
    see(screen, "1 of 16 on");
    simulator_do(rack, "unplug");
    see(screen, "? ? ? ? ? ? ? ?   ? ? ? ? ? ? ? ?");
    see(screen, "16 stale");
    see_no(screen, "of 16 on");
    see(screen, "1 of 1 down");
    see(screen, "Alarms");
}

TEST(it_names_overrides_and_what_happens_next)
{
    start_rack(LABELS "[rule night]\nwhen = 03:00\ndo = set rack.relay.2 off\n");
    struct emulator *screen = operator_console("");

    see(screen, "03:00  Foyer off");
    boardop_ok("override rack.relay.1 on --for 2h");
    see(screen, "Porch: overridden until");
    see(screen, "Porch: override ends");

    boardop_ok("auto rack.relay.1");
    see_no(screen, "Porch: overrid");
}

TEST(it_shows_the_running_cue_and_the_next)
{
    start_stage("");
    boardop_ok("cue save 1 stage.dmx.1 --label Dawn --fade 600 --follow 3600");
    boardop_ok("cue save 2 stage.dmx.1 --label Dusk");
    struct emulator *screen = operator_console("");

    see(screen, "main has not started");
    boardop_ok("go");
    see(screen, "main ▶ 1 Dawn");
    see(screen, "next   2 Dusk");
    see(screen, " in 1:");
}

TEST(variables_and_channels_are_not_listed_as_devices)
{
    start_stage("[variable away]\n");
    boardop_ok("patch 1 rgb --at stage.dmx.1");
    struct emulator *screen = operator_console("");

    press(screen, "G");
    settle(screen);
    see_on(screen, "● stage", CURSOR_COLOUR);
    see_no(screen, "● variable");
    see_no(screen, "● chan");
}

TEST(relays_share_a_mark_where_there_are_too_many_for_one_each)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=2040");

    site_start("[device rack]\nplugin = proxr\nlink = %s\nrelays = 2040\n", rack->link);
    struct emulator *screen = operator_console("");

    boardop_ok("set rack.relay.1-8,2040 on");
    see(screen, "8 to a mark, 9 of 2040 on");
    see(screen, "rack     ▇▁▁▁▁▁▁▁");
}

TEST(no_key_that_switches_elsewhere_switches_here)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = operator_console("");

    press(screen, " f+p");
    settle(screen);
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
}

TEST(it_can_be_read_at_every_size)
{
    static const int sizes[][2] = {{30, 9}, {69, 20}, {70, 12}, {100, 33}, {150, 40}, {250, 80}};

    start_rack(LABELS);
    struct emulator *screen = operator_console("");

    for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; i++) {
        emulator_resize(screen, sizes[i][0], sizes[i][1]);
        see(screen, "● rack");
        see(screen, "Relays");
        see(screen, "of 16 on");
    }
}

TEST(a_device_that_is_down_comes_first_and_the_cursor_stays_with_its_own)
{
    struct simulator *annex = simulator_start("proxr tcp://127.0.0.1:0 relays=8");

    start_rack(
        sandbox_text("[device annex]\nplugin = proxr\nlink = %s\nrelays = 8\n", annex->link));
    struct emulator *screen = operator_console("");
    int x = 0;
    int down = 0;
    int up = 0;

    see(screen, "2 online");
    press(screen, DOWN UP);
    simulator_do(annex, "unplug");
    see(screen, "1 of 2 down");
    see_on(screen, "● rack", CURSOR_COLOUR);
    CHECK(emulator_find(screen, "✕ annex", &x, &down) && emulator_find(screen, "● rack", &x, &up));
    CHECK_NUMBER(up, down + 1);
}

TEST(points_that_were_never_read_are_not_counted_as_off)
{
    struct simulator *rack = start_rack("");

    simulator_do(rack, "unplug");
    boardop_ok("stop");
    site_serve();

    struct emulator *screen = operator_start("boardop console");

    see(screen, "16 unknown");
    see_no(screen, "of 16 on");
}
