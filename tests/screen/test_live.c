/* Running a show from Live, and editing its cues. */
#include "screen/operator.h"

#define LIVE ":view live" ENTER
#define CUES ":view cues" ENTER
#define DELETE "\033[3~"

static struct simulator *start_show(const char *more)
{
    struct simulator *stage = start_stage(more);

    boardop_ok("set stage.dmx.1 full");
    boardop_ok("cue save 1 stage.dmx.1 --label Opening --fade 0");
    boardop_ok("set stage.dmx.1 0");
    boardop_ok("cue save 2 stage.dmx.1 --label Dusk --fade 600");
    return stage;
}

TEST(live_has_a_tab_only_on_a_site_with_levels)
{
    start_rack("");
    struct emulator *screen = operator_console("");

    press(screen, CUES);
    see(screen, "Master");
    press(screen, TAB);
    see_no(screen, "Master");
    see(screen, "Cues  Automation");
}

TEST(a_page_called_live_keeps_its_name)
{
    start_stage("[page Live]\npoints = stage.dmx.7");
    struct emulator *screen = operator_console("");

    press(screen, LIVE);
    see(screen, "Levels");
    see(screen, "stage.dmx.7");
}

TEST(space_is_go_in_live_and_shows_the_time_left)
{
    struct simulator *stage = start_show("");
    struct emulator *screen = operator_console("");

    press(screen, LIVE RIGHT);
    see(screen, "no cue is running");
    see(screen, "1 Opening");

    /* A held key goes once. */
    press(screen, "      ");
    see(screen, "▶    1 Opening");
    see(screen, "complete");
    simulator_await(stage, "dmx.1", "255");
    settle(screen);
    see(screen, "next      2 Dusk");
    CHECK_TEXT(simulator_do(stage, "get dmx.2"), "0");

    press(screen, " ");
    see(screen, "▶    2 Dusk");
    see(screen, " left");
    see(screen, "this is the last cue");
    press(screen, "p");
    see(screen, "PAUSED");
    press(screen, "b");
    see(screen, "▶    1 Opening");
}

TEST(space_switches_nothing_in_live_with_no_cues)
{
    struct simulator *stage = start_stage("");
    struct emulator *screen = operator_console("");

    press(screen, LIVE " ");
    see(screen, "There are no cues");
    press(screen, RIGHT "f");
    simulator_await(stage, "dmx.2", "255");
    CHECK_TEXT(simulator_do(stage, "get dmx.1"), "0");
}

TEST(the_cue_keys_of_live_can_go_to_another_list)
{
    struct simulator *stage = start_show("");

    boardop_ok("set stage.dmx.5 full");
    boardop_ok("cue save act2/7 stage.dmx.5 --label Storm --fade 0");
    boardop_ok("set stage.dmx.5 0");
    struct emulator *screen = operator_console("");

    press(screen, LIVE "L ");
    see(screen, "▶    7 Storm");
    simulator_await(stage, "dmx.5", "255");
    CHECK_TEXT(simulator_do(stage, "get dmx.1"), "0");
}

TEST(a_cue_gets_split_times_a_follow_on_and_a_loop_from_its_form)
{
    start_show("");
    struct emulator *screen = operator_console("");

    press(screen, CUES DOWN "eNight" TAB "5" TAB "8" TAB TAB "1" TAB TAB "3" ENTER);
    see(screen, "A loop needs a link");
    press(screen, "1" ENTER);
    see(screen, "up 5  down 8  follow 1  link 1 x3");
    see(screen, "2 Night");

    press(screen, "e" UP CLEAR_LINE UP CLEAR_LINE UP CLEAR_LINE ENTER);
    see_no(screen, "link 1");
    see_no(screen, "follow 1");
}

TEST(a_cue_is_edited_blind_and_looked_into)
{
    struct simulator *stage = start_show("");
    struct emulator *screen = operator_console("");

    press(screen, CUES "E3 thru 4" TAB "50" ENTER);
    see(screen, "3 points");
    press(screen, "i");
    see(screen, "stage.dmx.3-4");
    CHECK_TEXT(simulator_do(stage, "get dmx.3"), "0");

    boardop_ok("go");
    simulator_await(stage, "dmx.4", "128");
}

TEST(the_running_cue_is_updated_from_live)
{
    struct simulator *stage = start_show("");
    struct emulator *screen = operator_console("");

    press(screen, LIVE " ");
    simulator_await(stage, "dmx.1", "255");
    see(screen, "▶    1 Opening");
    press(screen, "1@20" ENTER "W");
    see(screen, ":cue update main/1");
    press(screen, ENTER);
    see(screen, "cue update main/1");
    settle(screen);

    boardop_ok("set stage.dmx.1 0");
    boardop_ok("goto 1");
    simulator_await(stage, "dmx.1", "51");
}

TEST(a_cue_is_copied_renumbered_deleted_and_brought_back)
{
    struct simulator *stage = start_show("");
    struct emulator *screen = operator_console("");

    press(screen, ":set stage.dmx.9 full" ENTER CUES DOWN ENTER "copy" ENTER "3" ENTER);
    see(screen, "3 Dusk");
    press(screen, ENTER "renum" ENTER "2.5" ENTER);
    see(screen, "2.5 Dusk");

    press(screen, "G" DELETE);
    see_no(screen, "3 Dusk");
    press(screen, "u");
    see(screen, "3 Dusk");
    CHECK_TEXT(simulator_do(stage, "get dmx.9"), "255");
    press(screen, "U");
    see_no(screen, "3 Dusk");

    /* Once an output has been changed, that is the last change. */
    press(screen, ":set stage.dmx.9 7" ENTER);
    see(screen, "7: done");
    press(screen, "u");
    simulator_await(stage, "dmx.9", "255");
}
