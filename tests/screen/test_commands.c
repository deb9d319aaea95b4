/* The prompt, find, action menus and forms, help, and the Log and Wire views. */
#include "screen/operator.h"

#include <string.h>

TEST(the_prompt_completes_previews_and_remembers)
{
    struct simulator *rack = start_rack("");
    struct emulator *screen = operator_console("");

    press(screen, ":tog" TAB "ra" TAB "re" TAB "3");
    see(screen, ":toggle rack.relay.3");
    see(screen, "rack.relay.3 to on");
    press(screen, ENTER);
    see(screen, "toggle rack.relay.3: done");
    CHECK_TEXT(simulator_do(rack, "get relay.3"), "1");

    press(screen, ":quit" ENTER);
    CHECK_NUMBER(await_end(screen), 0);
    screen = operator_console("");
    press(screen, ":to" UP ENTER);
    simulator_await(rack, "relay.3", "0");
}

TEST(a_wrong_line_stays_in_the_prompt_with_its_cause)
{
    start_rack("");
    struct emulator *screen = operator_console("");

    press(screen, ":set rack.relay.99 on" ENTER);
    CHECK_NUMBER(cell_of(screen, "there is no rack.relay.99").foreground, 203);
    see(screen, ":set rack.relay.99 on");
}

TEST(rows_come_in_a_box_and_a_watch_runs_until_it_is_cancelled)
{
    start_rack("");
    struct emulator *screen = operator_console("");

    press(screen, ":watch rack.relay.5" ENTER);
    see(screen, "running");
    boardop_ok("set rack.relay.5 on");
    see(screen, "rack.relay.5  on");

    press(screen, ENTER);
    see(screen, "Ctrl-X cancels");
    press(screen, "\030");
    see(screen, "cancelled");
    see(screen, "leave");
}

TEST(find_narrows_by_label_and_by_address_and_changes_view)
{
    start_rack("[labels]\nrack.relay.7 = Stage door light\nrack.input.2 = Door");
    struct emulator *screen = operator_console("");

    press(screen, "/DOOR");
    see(screen, "1 of 2");
    see_on(screen, "rack.input.2", CURSOR_COLOUR);
    press(screen, DOWN ENTER);
    see(screen, "rack.relay.7  Stage door light");

    press(screen, "/analog 4" ENTER);
    see(screen, "rack.analog.4  0");
    press(screen, "/nothing");
    see(screen, "Nothing has that in its name.");
}

TEST(an_action_gets_its_form_from_the_plugin_and_a_bad_argument_is_refused_there)
{
    struct simulator *rack = start_rack("");
    struct emulator *screen = operator_console("rack.relay.4");

    press(screen, ENTER "timer");
    see(screen, "have one of the board's timers");
    press(screen, ENTER "soon" ENTER);
    see(screen, "\"soon\"");
    CHECK_TEXT(simulator_do(rack, "get relay.4"), "0");

    press(screen, CLEAR_LINE "90" ENTER);
    simulator_await(rack, "relay.4", "1");
    see(screen, "do rack.relay.4 timer 90");
}

TEST(a_risky_action_asks_first_and_takes_its_bytes_from_a_file)
{
    struct simulator *rack = start_rack("");
    struct emulator *screen = operator_console("");

    /* The manual's "turn relay 1 of bank 1 on", in an API frame. */
    sandbox_write("frame", "\xAA\x03\xFE\x6C\x01\x18");
    press(screen, ENTER "raw");
    see(screen, "(risky)");
    press(screen, ENTER "@frame" ENTER);
    see(screen, "Are you sure?");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");

    press(screen, "y");
    simulator_await(rack, "relay.1", "1");
}

TEST(the_log_shows_commands_and_can_be_filtered)
{
    start_rack("");
    struct emulator *screen = operator_console("");

    boardop_ok("set rack.relay.6 on");
    press(screen, ":view log" ENTER);
    see(screen, "rack online");
    see(screen, "set rack.relay.6 on");

    press(screen, "/relay.6" ENTER);
    see_no(screen, "rack online");
    see(screen, "set rack.relay.6 on");
    press_escape(screen, "containing");
    see(screen, "rack online");
}

TEST(the_wire_view_has_earlier_frames_hides_polls_pauses_and_saves)
{
    start_rack("");
    struct emulator *screen = operator_console("");

    boardop_ok("set rack.relay.8 on");
    press(screen, ":view wire" ENTER ":set rack.relay.1 on" ENTER);
    see(screen, "polls hidden");
    see(screen, "out AA 03 FE 73 01 1F");
    see(screen, "out AA 03 FE 6C 01 18");

    press(screen, "p:set rack.relay.2 on" ENTER);
    see(screen, "set rack.relay.2 on: done");
    see(screen, "PAUSED");
    see_no(screen, "FE 6D");
    press(screen, "p");
    see(screen, "FE 6D");

    press(screen, "d"
                  "rack" ENTER "s" CLEAR_LINE "trace.txt" ENTER);
    see(screen, "Saved a capture to trace.txt");
    CHECK_CONTAINS(sandbox_read("trace.txt"), " out write    AA 03 FE 6C 01 18");
    CHECK_CONTAINS(boardop_ok("replay trace.txt"), "rack.relay.2   on");

    press(screen, "o");
    see(screen, "test the link");
}

TEST(keys_can_be_rebound_and_help_and_hints_follow)
{
    struct simulator *rack = start_rack("");

    sandbox_write("config/boardop/console.ini", "[keys]\ntoggle = t F5\n");
    struct emulator *screen = operator_console("rack.relay.1");

    see(screen, "t toggle");
    press(screen, " l\033[15~");
    simulator_await(rack, "relay.2", "1");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");

    press(screen, "?");
    see(screen, "t F5 ");
}

TEST(a_wrong_preferences_file_is_named_and_the_console_still_opens)
{
    start_rack("");
    sandbox_write("config/boardop/console.ini", "[keys]\n\ntogle = t\n");
    struct emulator *screen = operator_console("rack.relay.1");

    see(screen, "console.ini:3:");
    see(screen, "Space toggle");

    sandbox_write("config/boardop/console.ini", "[console]\ntheme = dusk\n");
    screen = operator_console("rack.relay.1");
    see(screen, "console.ini:2: there is no");
    see_on(screen, " 1 ○", CURSOR_COLOUR);
}

TEST(the_demo_is_worked_from_its_prompt)
{
    struct emulator *screen = operator_start("boardop demo");

    see(screen, "7 online");
    press(screen, ":unplug ra" TAB ENTER);
    see(screen, "1 offline");
    press(screen, ":replug rack" ENTER);
    see(screen, "7 online");

    press(screen, "q");
    CHECK_NUMBER(await_end(screen), 0);
    CHECK_NUMBER(family_count(""), 0);
}

TEST(a_long_action_shows_its_progress_holds_up_no_key_and_can_be_cancelled)
{
    start_walls("");
    struct emulator *screen = operator_console("walls.led.1/1");

    press(screen, ":do walls lamp-test 60" ENTER);
    see(screen, " of 32");
    see(screen, "Esc cancel");

    press(screen, ENTER "j");
    see(screen, "Ctrl-X cancels");
    see(screen, "walls.led.1/2");
    press(screen, "\030");
    see_no(screen, "Ctrl-X cancels");
    see(screen, "cancelled");
}

TEST(an_actions_data_is_saved_from_its_box_or_by_output)
{
    start_stage("");
    struct emulator *screen = operator_console("");

    press(screen, ":do stage program-block 1 --output first.bin" ENTER);
    see(screen, "bytes to first.bin");
    see(screen, "s save the data");
    press(screen, "ssecond.bin" ENTER);
    see(screen, "bytes to second.bin");
    press(screen, "s" CLEAR_LINE "first.bin" ENTER);
    see(screen, "first.bin exists");
    shell_ok("test -s first.bin && cmp first.bin second.bin");
}

TEST(the_log_of_one_device_leaves_out_one_whose_name_starts_the_same)
{
    struct simulator *other = simulator_start("proxr tcp://127.0.0.1:0 relays=8");

    start_rack(sandbox_text("[device rack2]\nplugin = proxr\nlink = %s\nrelays = 8", other->link));
    struct emulator *screen = operator_console("");

    press(screen, ":view log" ENTER);
    see(screen, "rack2 online");
    press(screen, "drack" ENTER);
    see_no(screen, "rack2");
    see(screen, "rack online");

    press(screen, "/nothing" ENTER);
    see(screen, "No line passes the filter");
}

TEST(a_failure_that_comes_while_the_prompt_is_open_shows_afterwards)
{
    struct simulator *rack = start_rack("timeout = 20");
    struct emulator *screen = operator_console("rack.relay.1");

    simulator_do(rack, "fault hold_replies");
    press(screen, " :ab");
    see(screen, "1 ◐");
    simulator_do(rack, "unplug");
    see(screen, "1 offline");
    await_output("log --kind command", "toggle");
    press(screen, "c");
    see(screen, ":abc");
    press_escape(screen, ":abc");
    see(screen, "it may or may not have been carried out");
}
