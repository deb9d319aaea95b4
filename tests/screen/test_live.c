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
    see(screen, "next    2 Dusk");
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
    see(screen, "5     8            1  to 1 x3");
    see(screen, "2 Night");

    press(screen, "e" UP CLEAR_LINE UP CLEAR_LINE UP CLEAR_LINE ENTER);
    see_no(screen, "to 1");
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
    see(screen, "128 (50%)");
    CHECK_TEXT(simulator_do(stage, "get dmx.3"), "0");

    boardop_ok("go");
    simulator_await(stage, "dmx.4", "128");
}

TEST(a_blind_edit_takes_a_whole_keypad_line)
{
    start_show("");

    struct emulator *screen = operator_console("");

    press(screen, CUES "E3 thru 4 @ 70" ENTER);
    await_output("cue show 1", "stage.dmx.3-4  179 (70%)");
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

TEST(each_level_says_what_it_comes_from)
{
    start_show("");
    boardop_ok("set stage.dmx.3 80%%");
    boardop_ok("sub save wash stage.dmx.3");
    boardop_ok("set stage.dmx.3 0");
    boardop_ok("sub set wash full");
    boardop_ok("set stage.dmx.2 40%%");
    struct emulator *screen = operator_console("");

    press(screen, LIVE " ");
    see(screen, "100% cue");
    see(screen, " 40% man");
    see(screen, " 80% sub");
    press(screen, "-");
    see(screen, " 95% man");
}

TEST(keys_move_the_chosen_submaster_and_no_other_once_that_is_deleted)
{
    struct simulator *stage = start_stage("");

    boardop_ok("set stage.dmx.1-2 full");
    boardop_ok("sub save back stage.dmx.1");
    boardop_ok("sub save \"front wash\" stage.dmx.2");
    boardop_ok("set stage.dmx.1-2 0");
    struct emulator *screen = operator_console("");

    press(screen, LIVE ")xxxxxz");
    simulator_await(stage, "dmx.2", "51");
    see(screen, "front wash  20%");
    press(screen, "(X");
    simulator_await(stage, "dmx.1", "255");
    press(screen, "Z");
    simulator_await(stage, "dmx.1", "0");

    press(screen, "Sdelete" ENTER);
    see(screen, "sub delete back: done");
    see_no(screen, "back         0%");
    press(screen, "X");
    see(screen, "No submaster is chosen");
    CHECK_TEXT(simulator_do(stage, "get dmx.2"), "51");
}

TEST(a_chase_is_put_on_a_submaster_and_runs_over_a_cue)
{
    struct simulator *stage = start_show("");
    struct emulator *screen = operator_console("");

    press(screen, LIVE "3 thru 4" ENTER "F" ENTER TAB "600" ENTER);
    see(screen, "running: chase");
    press(screen, "S" ENTER "run" ENTER);
    see(screen, "run          0%");
    press(screen, "Fstop" ENTER);
    see_no(screen, "running: chase");
    simulator_await(stage, "dmx.3", "0");

    press(screen, " X");
    see(screen, "100% cue");
    see(screen, "100% fx");
}

TEST(a_visiting_desk_shows_in_the_header_and_on_its_levels)
{
    struct simulator *visitor = simulator_start("dmxface tcp://127.0.0.1:0");

    simulator_do(visitor, "set dmx.1 128");
    start_stage(sandbox_text("[device guest]\nplugin = dmxface\nlink = %s\nchannels = 8\n"
                             "[merge visitor]\nsource = guest.dmx.1-4\ntarget = stage.dmx.1-4\n"
                             "fade = 0\n",
                             visitor->link));
    struct emulator *screen = operator_console("stage.dmx.1");

    see(screen, " visiting desk ");
    see(screen, "from another desk");
    press(screen, LIVE);
    see(screen, " 50% ext");

    simulator_do(visitor, "unplug");
    see_no(screen, " visiting desk ");
}

TEST(the_wait_for_a_follow_on_is_counted_down_and_stands_still_in_a_pause)
{
    start_show("");
    boardop_ok("cue edit 1 --follow 3599");
    struct emulator *screen = operator_console("");

    press(screen, LIVE " ");
    see(screen, "next in 59:");
    press(screen, "p");
    see(screen, "PAUSED");
    press(screen, CUES);
    see(screen, "next in 59:");
}

TEST(lamps_that_are_up_outside_the_patch_are_named_until_they_are_patched)
{
    start_stage("");
    boardop_ok("patch 1 rgb --at stage.dmx.101");
    boardop_ok("chan 1 @ full");
    struct emulator *screen = operator_console("");

    press(screen, LIVE);
    see(screen, "Outside the patch: no level is known to be up");
    boardop_ok("set stage.dmx.4 40%%");
    see(screen, "Outside the patch: Lectern 40% man");

    boardop_ok("set stage.dmx.200-299 full");
    see(screen, "Lectern 40% man  stage.dmx.200 100% man  +99 more");

    /* A repatch changes no channel, so only the show's edition tells the console of it. */
    boardop_ok("set stage.dmx.200-299 0");
    boardop_ok("patch 1 --at stage.dmx.4");
    see(screen, "Outside the patch: no level is known to be up");
}

TEST(the_room_below_the_channels_shows_each_fixtures_address_colour_and_aim)
{
    start_stage("");
    boardop_ok("patch 1 rgb --at stage.dmx.101");
    boardop_ok("patch 9 pan-tilt --mode 3 --at stage.dmx.201");
    boardop_ok("chan 1 + 9 @ full colour '#ff8000' pan 25%% tilt 75%%");
    struct emulator *screen = operator_console("");

    press(screen, LIVE);
    see(screen, "stage.dmx.101");
    see(screen, " #ff8000");
    see(screen, " 25%   75%");
}

TEST(the_cue_sheet_shows_what_each_cue_holds_and_what_tracks_and_follows_an_edit)
{
    start_stage("");
    boardop_ok("patch 1 thru 2 rgb --at stage.dmx.101");
    boardop_ok("chan 1 thru 2 @ 40 colour blue");
    boardop_ok("palette save night colour 1");
    boardop_ok("cue save 1");
    boardop_ok("chan 2 @ 70");
    boardop_ok("cue save 2 chan.intensity.2");
    struct emulator *screen = operator_console("");

    press(screen, CUES);
    see(screen, "  40  night ");
    see(screen, " (40) night ");
    see(screen, "  70  ");

    boardop_ok("cue set 2 stage.relay.2 on");
    see(screen, "Hazer");
    see(screen, "  on ");
}
