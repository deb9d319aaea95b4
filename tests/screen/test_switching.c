/* Relays and inputs: what the grid shows, and what keys do to the device. */
#include "screen/operator.h"

#define LABELS "[labels]\nrack.relay.1 = Porch\nrack.relay.2 = Foyer\nrack.relay.9 = Amp rack\n"

TEST(overview_names_the_site_and_each_vendor)
{
    start_rack("");
    struct emulator *screen = operator_console("");

    see(screen, "Test hall");
    see(screen, "● 1 online");
    see(screen, "● rack   NCD ProXR");
    see(screen, "Latest events");
    see(screen, "rack online");

    press(screen, "q");
    CHECK_NUMBER(await_end(screen), 0);
    CHECK(!screen->alternate_screen);
    CHECK(screen->cursor_visible);
}

TEST(space_switches_the_relay_under_the_cursor_and_undo_takes_it_back)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.1");

    see_on(screen, "1 ○ Porch", CURSOR_COLOUR);
    press(screen, "l ");
    see(screen, "2 ● Foyer");
    see(screen, "rack.relay.2  Foyer  on  confirmed");
    CHECK_TEXT(simulator_do(rack, "get relay.2"), "1");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");

    press(screen, LEFT);
    see_on(screen, "1 ○ Porch", CURSOR_COLOUR);
    CHECK_NUMBER(cell_of(screen, "● Foyer").foreground, 83);

    press(screen, "u");
    simulator_await(rack, "relay.2", "0");
    press(screen, "U");
    simulator_await(rack, "relay.2", "1");
}

TEST(a_range_and_marks_are_switched_together)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.1");

    press(screen, "vll");
    see(screen, "keys act on 3 selected");
    see_on(screen, "1 ○ Porch", SELECTED_COLOUR);

    press(screen, "m/amp" ENTER "mf");
    see(screen, "keys act on 4 selected");
    simulator_await(rack, "relay.9", "1");
    CHECK_TEXT(simulator_do(rack, "get relay.3"), "1");
    CHECK_TEXT(simulator_do(rack, "get relay.4"), "0");

    press_escape(screen, "keys act on");
    press(screen, "o");
    simulator_await(rack, "relay.9", "0");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "1");
}

TEST(marks_reach_across_devices)
{
    struct simulator *other = simulator_start("proxr tcp://127.0.0.1:0 relays=8");
    struct simulator *rack = start_rack(
        sandbox_text("[device other]\nplugin = proxr\nlink = %s\nrelays = 8", other->link));
    struct emulator *screen = operator_console("rack.relay.2");

    press(screen, "m]m ");
    simulator_await(rack, "relay.2", "1");
    simulator_await(other, "relay.1", "1");
}

TEST(a_command_is_pending_until_the_device_answers)
{
    struct simulator *rack = start_rack("timeout = 20\n" LABELS);
    struct emulator *screen = operator_console("rack.relay.1");

    simulator_do(rack, "fault hold_replies");
    press(screen, " ");
    see(screen, "1 ◐ Porch");
    see(screen, "off → on  pending");

    simulator_do(rack, "fault clear");
    see(screen, "1 ● Porch");
}

TEST(an_offline_device_goes_stale_and_stays_in_every_header_until_acknowledged)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.1");

    boardop_ok("set rack.relay.1 on");
    simulator_do(rack, "unplug");
    see(screen, "1 ? Porch (on)");
    see(screen, "2 ? Foyer (off)");
    see(screen, "✕ 1 offline");
    see(screen, "last heard");
    see_on(screen, "rack went offline", ALARM_COLOUR);

    press(screen, " ");
    see(screen, "is offline");

    press(screen, ":view dmx" ENTER);
    see(screen, "No DMX channels");
    see(screen, "a acknowledges");
    press(screen, "a");
    see_no(screen, "a acknowledges");
    see(screen, "✕ 1 offline");
}

TEST(a_second_console_sees_the_change_and_its_author_and_keeps_its_own_cursor)
{
    start_rack(LABELS);
    struct emulator *first = operator_console("rack.relay.1");
    struct emulator *second = operator_console("rack.relay.2");

    see(first, "2 operators");
    press(second, "h ");
    see(first, "1 ● Porch");
    see(first, sandbox_text("by %s at", point_field("rack.relay.1", "by")));

    press(second, "l");
    see_on(second, "2 ○ Foyer", CURSOR_COLOUR);
    see_on(first, "1 ● Porch", CURSOR_COLOUR);
}

TEST(a_read_only_console_switches_nothing)
{
    struct simulator *rack = start_rack("");
    struct emulator *screen = operator_console("rack.relay.1 --read-only");

    see(screen, "read-only");
    see_no(screen, "Space toggle");
    press(screen, " ");
    see(screen, "is read-only");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
}

TEST(a_lock_is_shown_with_its_reason_and_a_question_takes_only_y)
{
    struct simulator *rack = start_rack(
        "[points rack.relay.1]\nlock = the server\n[points rack.relay.2]\nconfirm = yes");
    struct emulator *screen = operator_console("rack.relay.1");

    see(screen, "locked: the server");
    press(screen, "l ");
    see(screen, "Are you sure?");
    see(screen, "rack.relay.2 to on");
    press(screen, ENTER " n");
    see(screen, "Nothing was done.");
    CHECK_TEXT(simulator_do(rack, "get relay.2"), "0");

    press(screen, " ");
    see(screen, "Are you sure?");
    press(screen, "y");
    simulator_await(rack, "relay.2", "1");
}

TEST(a_pulse_counts_down_in_its_cell)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.1");

    press(screen, "p");
    see(screen, "seconds [1");
    press(screen, "200" ENTER);
    see(screen, "1 ● Porch   3:");
    see(screen, " left");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "1");
}

TEST(a_point_is_renamed_in_its_cell)
{
    start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.2");

    press(screen, "r" CLEAR_LINE "Bob's \"café\"");
    see_on(screen, "Bob's", PREVIEW_COLOUR);
    see(screen, "2 ○ Bob's \"café\"");
    press(screen, ENTER);
    see(screen, "rack.relay.2  Bob's \"café\"");
    CHECK_TEXT(point_field("rack.relay.2", "label"), "Bob's \"café\"");
}

TEST(a_sensor_has_its_unit_a_bar_a_history_and_its_alarm)
{
    struct simulator *rack = start_rack("[labels]\nrack.analog.1 = Tank\nrack.input.1 = Door\n"
                                        "[points rack.analog.1]\nunit = cm\nalarm_above = 200");
    struct emulator *screen = operator_console("rack.analog.1");

    simulator_do(rack, "set analog.1 100");
    see(screen, "100 cm  ╸──");
    simulator_do(rack, "set analog.1 250");
    see(screen, "250 cm");
    see(screen, "─ ▁▃▆");
    see(screen, "▲ 1 alarm");
    see(screen, "in alarm");

    simulator_do(rack, "set input.1 on");
    see(screen, "1 ● Door");
    press(screen, " ");
    see(screen, "rack.analog.1 can only be read.");
}

TEST(a_page_gathers_points_of_the_site_file)
{
    struct simulator *rack = start_rack(LABELS "[page Night]\npoints = rack.relay.9, rack.relay.3");
    struct emulator *screen = operator_console("");

    press(screen, "\033[Z");
    see(screen, "○ Amp rack");
    see(screen, "○ rack.relay.3");
    press(screen, "l ");
    simulator_await(rack, "relay.3", "1");
}

TEST(the_cursor_stays_on_its_point_when_a_reload_adds_a_device_above_it)
{
    struct simulator *other = simulator_start("proxr tcp://127.0.0.1:0 relays=8");

    start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.2");

    press(screen, "m");
    site_write("[device other]\nplugin = proxr\nlink = %s\nrelays = 8\n%s", other->link,
               sandbox_read(SITE_FILE));
    boardop_ok("reload");
    see(screen, "other.relay");
    see_on(screen, "2 ○ Foyer", CURSOR_COLOUR);
    see(screen, "keys act on 1 selected");
}

TEST(overview_gives_the_whole_reason_of_the_device_under_the_cursor)
{
    struct simulator *rack = start_rack("");
    struct emulator *screen = operator_console("");

    see(screen, "1 online");
    simulator_do(rack, "unplug");
    see(screen, "   connection refused; check the");
    see(screen, "   client is connected");
}

TEST(a_message_never_hides_that_keys_act_on_marks)
{
    start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.1");

    press(screen, "mlm:theme light" ENTER);
    see(screen, "Theme: light");
    see(screen, "keys act on 2 selected");
}

TEST(a_key_for_a_point_that_has_gone_switches_no_other)
{
    struct simulator *other = simulator_start("proxr tcp://127.0.0.1:0 relays=8");
    struct simulator *rack = start_rack("");
    const char *without = sandbox_read(SITE_FILE);
    const char *with = sandbox_text("%s[device other]\nplugin = proxr\nlink = %s\nrelays = 8\n",
                                    without, other->link);

    site_write("%s", with);
    boardop_ok("reload");
    struct emulator *screen = operator_console("other.relay.3");

    see(screen, "other.relay.3  off");
    site_write("%s", without);
    boardop_ok("reload --yes");
    see(screen, "rack.relay.1  off");
    site_write("%s", with);
    boardop_ok("reload");
    see(screen, "other.relay.3  off");

    site_write("%s", without);
    boardop_ok("reload --yes");
    see(screen, "rack.relay.1  off");
    press(screen, " ");
    see(screen, "Nothing was done: other.relay.3 is no longer here.");
    press(screen, "l ");
    simulator_await(rack, "relay.2", "1");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
}

TEST(a_page_stays_open_when_a_reload_puts_another_before_it)
{
    start_rack(LABELS "[page Night]\npoints = rack.relay.9, rack.relay.2");
    struct emulator *screen = operator_console("");

    press(screen, ":view night" ENTER "l");
    see_on(screen, "○ Foyer", CURSOR_COLOUR);
    site_write("[page Day]\npoints = rack.relay.1\n%s", sandbox_read(SITE_FILE));
    boardop_ok("reload");
    see(screen, "F5 Day  F6 Night");
    settle(screen);
    see_on(screen, "○ Foyer", CURSOR_COLOUR);
}
