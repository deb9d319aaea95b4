/* The channel sheet, the keypad, and the desk. */
#include "screen/operator.h"

TEST(plus_and_minus_step_a_level)
{
    struct simulator *stage = start_stage("");
    struct emulator *screen = operator_console("stage.dmx.40");

    press(screen, "+++-");
    simulator_await(stage, "dmx.40", "26");
    see(screen, "26 (10%)");
    press(screen, "K");
    simulator_await(stage, "dmx.40", "27");
    press(screen, " ");
    simulator_await(stage, "dmx.40", "0");
}

TEST(a_keypad_line_is_previewed_and_its_selection_stays)
{
    struct simulator *stage =
        start_stage("[labels]\nstage.dmx.1 = Wash\nstage.dmx.2 = Spot\nstage.dmx.3 = Fill");
    struct emulator *screen = operator_console("stage.dmx.1");

    press(screen, "1 thru 4 - 2 @ 50");
    see(screen, "stage.dmx.1,3-4 to 128 (50%)");
    see_on(screen, "Fill", PREVIEW_COLOUR);
    CHECK_NUMBER(cell_of(screen, "Spot").background, EMULATOR_DEFAULT_COLOUR);
    CHECK_TEXT(simulator_do(stage, "get dmx.1"), "0");

    press(screen, ENTER);
    simulator_await(stage, "dmx.4", "128");
    see_on(screen, "Fill", SELECTED_COLOUR);

    press(screen, "@full" ENTER);
    simulator_await(stage, "dmx.3", "255");
    CHECK_TEXT(simulator_do(stage, "get dmx.2"), "0");
}

TEST(the_number_pad_alone_is_enough)
{
    struct simulator *stage = start_stage("");
    struct emulator *screen = operator_console("stage.dmx.1");

    press(screen, "5/7**" ENTER);
    simulator_await(stage, "dmx.7", "255");
    press(screen, "*." ENTER);
    simulator_await(stage, "dmx.5", "0");
    press(screen, ".*20" ENTER);
    simulator_await(stage, "dmx.8", "51");
    press(screen, "*+10" ENTER);
    simulator_await(stage, "dmx.8", "77");

    press(screen, "2/8-5+12**");
    see(screen, "stage.dmx.2-4,6-8,12 to 255 (100%)");
    press(screen, CLEAR_LINE "7*50*3");
    see(screen, "to 128 (50%) in 3 s");
}

TEST(at_gives_the_channel_under_the_cursor_a_level_once_it_has_left_the_selection)
{
    struct simulator *stage = start_stage("");
    struct emulator *screen = operator_console("stage.dmx.1");

    press(screen, "1@10" ENTER "ll@60" ENTER);
    simulator_await(stage, "dmx.3", "153");
    CHECK_TEXT(simulator_do(stage, "get dmx.1"), "26");
}

TEST(a_wrong_keypad_line_stays_open_and_sends_nothing)
{
    struct simulator *stage = start_stage("");
    struct emulator *screen = operator_console("stage.dmx.1");

    press(screen, "1 @ 50 slowly" ENTER);
    see(screen, "\"slowly\"");
    see(screen, "stage.dmx> 1 @ 50 slowly");
    press_escape(screen, "stage.dmx>");
    CHECK_TEXT(simulator_do(stage, "get dmx.1"), "0");
}

TEST(the_keypad_switches_relays_too)
{
    struct simulator *rack = start_rack("");
    struct emulator *screen = operator_console("rack.relay.1");

    press(screen, "2 thru 4 on" ENTER);
    simulator_await(rack, "relay.4", "1");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
}

TEST(highlight_and_check_follow_the_cursor_and_restore)
{
    struct simulator *stage = start_stage("");
    struct emulator *screen = operator_console("stage.dmx.1");

    boardop_ok("set stage.dmx.1-3 20");
    press(screen, "H");
    simulator_await(stage, "dmx.1", "255");
    see(screen, "level behind 20 (8%)");
    press(screen, "l");
    simulator_await(stage, "dmx.2", "255");
    simulator_await(stage, "dmx.1", "20");

    press(screen, "R");
    simulator_await(stage, "dmx.3", "0");
    press_escape(screen, "Esc restores");
    simulator_await(stage, "dmx.2", "20");
    simulator_await(stage, "dmx.3", "20");

    press(screen, "C>");
    simulator_await(stage, "dmx.3", "255");
    emulator_hang_up(screen);
    simulator_await(stage, "dmx.3", "20");
}

TEST(master_blackout_and_parks_show_in_the_header)
{
    struct simulator *stage = start_stage("");
    struct emulator *screen = operator_console("stage.dmx.1");

    boardop_ok("set stage.dmx.1-2 full");
    see(screen, "255 (100%)");
    press(screen, "P{{");
    see_on(screen, "master 90%", NOTICE_COLOUR);
    see(screen, "1 parked");
    simulator_await(stage, "dmx.2", "230");

    press(screen, "B");
    see_on(screen, "BLACKOUT", ALARM_COLOUR);
    simulator_await(stage, "dmx.2", "0");
    CHECK_TEXT(simulator_do(stage, "get dmx.1"), "255");

    press(screen, "B}}P");
    see_no(screen, "parked");
    see_no(screen, "master 9");
    simulator_await(stage, "dmx.2", "255");
}

TEST(dense_mode_fits_a_whole_universe_on_a_large_terminal)
{
    start_stage("");
    struct emulator *screen = operator_console("stage.dmx.1");

    boardop_ok("set stage.dmx.512 77%%");
    emulator_resize(screen, 160, 50);
    press(screen, "d");
    see(screen, "   1   0   0");
    see(screen, " 481   0   0");
    see(screen, " 77▇");
}

TEST(cues_run_with_a_progress_bar_and_scenes_are_saved_and_recalled)
{
    struct simulator *stage = start_stage("");
    struct emulator *screen = operator_console("stage.dmx.1");

    press(screen, "fs");
    see(screen, "Save all outputs as scene");
    simulator_await(stage, "dmx.1", "255");
    press(screen, "Warm" ENTER);
    boardop_ok("cue save 1 stage.dmx.1 --label Opening --fade 0");
    boardop_ok("set stage.dmx.1 0");
    boardop_ok("cue save 2 stage.dmx.1 --label Dusk --fade 600");

    press(screen, ":view cues" ENTER);
    see(screen, "next: 1 Opening");
    press(screen, " ");
    see(screen, "▶    1 Opening");
    see(screen, "complete");
    simulator_await(stage, "dmx.1", "255");

    press(screen, " ");
    see(screen, "▶    2 Dusk");
    see(screen, " left");
    press(screen, "p");
    see(screen, "PAUSED");
    press(screen, "b");
    see(screen, "▶    1 Opening");

    boardop_ok("set stage.dmx.1 3");
    press(screen, "] ");
    simulator_await(stage, "dmx.1", "255");
    press(screen, "k" ENTER OTHER_KEY ENTER);
    see(screen, "▶    2 Dusk");
}

TEST(a_fade_is_said_to_have_started_and_an_empty_list_to_be_empty)
{
    start_stage("");
    struct emulator *screen = operator_console("stage.dmx.1");

    press(screen, ":set stage.dmx.1 full --fade 100" ENTER);
    see(screen, "--fade 100: started");
    press(screen, ":scene list" ENTER);
    see(screen, "There are no scenes");
}

TEST(a_highlight_from_the_shell_holds_until_enter)
{
    struct simulator *stage = start_stage("");
    struct emulator *screen = operator_start("boardop highlight stage.dmx.2");

    see(screen, "Enter lets them go");
    simulator_await(stage, "dmx.2", "255");
    press(screen, ENTER);
    CHECK_NUMBER(await_end(screen), 0);
    simulator_await(stage, "dmx.2", "0");

    CHECK_CONTAINS(boardop("highlight stage.dmx.2").err, "ended with this command");
}

TEST(the_prompt_takes_a_keypad_line_for_the_group_under_the_cursor)
{
    struct simulator *stage = start_stage("[group cyc]\npoints = stage.dmx.9-12");
    struct emulator *screen = operator_console("stage.dmx.1");

    press(screen, ":group cyc @ 80");
    see(screen, "stage.dmx.9-12 to 204 (80%)");
    press(screen, ENTER);
    simulator_await(stage, "dmx.12", "204");

    press(screen, ":out" ENTER);
    simulator_await(stage, "dmx.12", "0");
    press(screen, ":blakout on" ENTER);
    see(screen, "did you mean \"blackout\"");
}

TEST(a_keypad_line_typed_in_the_cues_view_sets_levels_and_starts_no_cue)
{
    struct simulator *stage = start_stage("");
    struct emulator *screen = operator_console("");

    boardop_ok("cue save 1 stage.dmx.9 --label Opening");
    press(screen, ":view cues" ENTER);
    see(screen, "next: 1 Opening");
    press(screen, "1 thru 4 @ 50" ENTER);
    simulator_await(stage, "dmx.4", "128");

    press(screen, ":view cues" ENTER "@ full" ENTER ":view cues" ENTER);
    simulator_await(stage, "dmx.4", "255");
    see(screen, "next: 1 Opening");
}

TEST(a_keypad_line_that_cannot_run_is_never_taken_for_keys)
{
    struct simulator *rack = start_rack("");
    struct emulator *screen = operator_console("");

    boardop_ok("set rack.relay.8 on");
    press(screen, "1 thru 4 off");
    see(screen, ":1 thru 4 off");

    press(screen, "\003/input 1" ENTER "m/relay 1" ENTER "m@ full" ENTER);
    see(screen, "reaches beyond rack.relay");
    see(screen, "rack.relay> @ full");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
}

TEST(the_cursor_moves_on_with_its_cue_list_and_stays_on_its_scene)
{
    start_stage("");
    boardop_ok("cue save 1 stage.dmx.1");
    boardop_ok("cue save 2 stage.dmx.1");
    boardop_ok("scene save Warm stage.dmx.1");
    struct emulator *screen = operator_console("");

    press(screen, ":view cues" ENTER " " OTHER_KEY " ");
    see(screen, "cue main/2");

    screen = operator_console("");
    press(screen, ":view cues" ENTER);
    see(screen, "cue main/2");

    press(screen, DOWN);
    see(screen, "scene Warm");
    boardop_ok("cue save 3 stage.dmx.1 --label Added");
    boardop_ok("go");
    see(screen, "▶    3 Added");
    see_on(screen, "Warm", CURSOR_COLOUR);
}

TEST(a_highlight_that_is_not_in_force_is_not_shown)
{
    struct simulator *stage = start_stage("");
    struct emulator *screen = operator_console("stage.dmx.1 --read-only");

    press(screen, "H");
    see(screen, "is read-only");
    see_no(screen, "Esc restores");

    screen = operator_console("stage.dmx.1");
    press(screen, "H");
    simulator_await(stage, "dmx.1", "255");
    press(screen, ":release" ENTER);
    simulator_await(stage, "dmx.1", "0");
    see_no(screen, "Esc restores");
}
