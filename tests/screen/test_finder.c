/* Finding anything, and that it does no more than its chosen line says. */
#include "screen/operator.h"

#define FIND_ANYTHING "\020"

#define SITE                                                                                       \
    "[labels]\nrack.relay.3 = Porch\nrack.relay.9 = Hall blackout blind\n"                         \
    "[rule first]\nwhen = rack.input.1 on\ndo = set rack.relay.1 on\n"                             \
    "[rule doorbell]\nwhen = rack.input.2 on\ndo = set rack.relay.2 on\n"

TEST(a_point_is_gone_to_and_not_switched)
{
    struct simulator *rack = start_rack(SITE);
    struct emulator *screen = operator_console("");

    press(screen, ";porch");
    see(screen, "off  Enter: go to it");
    press(screen, ENTER);
    see(screen, "rack.relay.3  Porch");
    CHECK_TEXT(simulator_do(rack, "get relay.3"), "0");
}

TEST(a_key_s_action_shows_its_key_and_acts_on_the_point_under_the_cursor)
{
    struct simulator *rack = start_rack(SITE);
    struct emulator *screen = operator_console("rack.relay.3");

    press(screen, FIND_ANYTHING "toggle");
    see(screen, "Space  Enter: do it now");
    see(screen, "rack.relay.3  Porch");
    press(screen, ENTER);
    simulator_await(rack, "relay.3", "1");
}

TEST(an_action_of_another_view_only_shows_that_view)
{
    struct simulator *rack = start_rack(SITE);
    struct emulator *screen = operator_console("");

    press(screen, FIND_ANYTHING "run-rule");
    see(screen, "Enter: show Automation");
    press(screen, ENTER);
    see(screen, "Here, r is: Run it now.");
    see(screen, "doorbell");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
}

TEST(a_command_waits_at_the_prompt_unless_it_only_reads)
{
    struct simulator *rack = start_rack(SITE);
    struct emulator *screen = operator_console("");

    press(screen, FIND_ANYTHING "run door");
    see(screen, "Enter: open the prompt");
    press(screen, ENTER);
    see(screen, ":rule run doorbell");
    CHECK_TEXT(simulator_do(rack, "get relay.2"), "0");
    press(screen, ENTER);
    simulator_await(rack, "relay.2", "1");

    press(screen, FIND_ANYTHING "set" ENTER "porch");
    see(screen, ":set porch");
    press(screen, "\003" FIND_ANYTHING "status" ENTER);
    see(screen, "rack  online  NCD ProXR");
}

TEST(the_plain_finder_offers_no_command_and_puts_points_first)
{
    start_rack(SITE);
    struct emulator *screen = operator_console("");

    press(screen, "/blackout");
    see(screen, "1 of 1");
    press(screen, CLEAR_LINE "relay");
    see_on(screen, "rack.relay.1", CURSOR_COLOUR);
    press(screen, CLEAR_LINE "doorb" ENTER);
    see(screen, "rule doorbell ─");
}

TEST(scenes_cues_and_submasters_are_gone_to_and_not_played)
{
    struct simulator *stage = start_stage("");

    boardop_ok("set stage.dmx.1 200");
    boardop_ok("scene save Evening stage.dmx.1");
    boardop_ok("cue save 1 stage.dmx.1");
    boardop_ok("cue save 2.5 stage.dmx.1 --label Sunrise");
    boardop_ok("sub save alpha stage.dmx.1");
    boardop_ok("sub save warm stage.dmx.1");
    boardop_ok("set stage.dmx.1 0");
    struct emulator *screen = operator_console("");

    press(screen, FIND_ANYTHING "even" ENTER);
    see(screen, "scene Evening");
    press(screen, FIND_ANYTHING "cue 2.5" ENTER);
    see(screen, "cue main/2.5  Sunrise");
    CHECK_TEXT(simulator_do(stage, "get dmx.1"), "0");

    press(screen, FIND_ANYTHING "warm" ENTER "X");
    simulator_await(stage, "dmx.1", "200");
    boardop_ok("sub set warm 0");
    simulator_await(stage, "dmx.1", "0");

    press(screen, FIND_ANYTHING "even");
    see(screen, "Enter: go to it");
    boardop_ok("scene delete Evening --yes");
    boardop_ok("blackout on");
    see(screen, "BLACKOUT");
    press(screen, ENTER);
    see(screen, "Evening is no longer there.");
}
