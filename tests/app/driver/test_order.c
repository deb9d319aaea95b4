/* Whose turn it is. */
#include "stage.h"

TEST(each_write_to_a_switch_is_sent_in_order)
{
    bop_fake *fake = stage_puppet();

    bop_fake_set(fake, "relay.1", "on");
    bop_fake_set(fake, "relay.1", "off");
    bop_fake_do(fake, "relay.2", "kick");
    const uint32_t last = bop_fake_set(fake, "relay.1", "on");

    CHECK_EXCHANGE(fake, "SET 1=1", "OK");
    CHECK_EXCHANGE(fake, "SET 1=0", "OK");
    CHECK_EXCHANGE(fake, "KICK", "OK");
    CHECK_TEXT(bop_fake_outcome(fake, last), "pending");
    CHECK_EXCHANGE(fake, "SET 1=1", "OK");
    CHECK_TEXT(bop_fake_outcome(fake, last), "confirmed");
    CHECK_TEXT(bop_fake_get(fake, "relay.1"), "on confirmed");
}

TEST(the_newest_waiting_level_wins)
{
    bop_fake *fake = stage_puppet();
    const uint32_t sent = bop_fake_set(fake, "dimmer.1", "10");
    const uint32_t replaced = bop_fake_set(fake, "dimmer.1", "20");
    const uint32_t neighbour = bop_fake_set(fake, "dimmer.2", "5");
    const uint32_t newest = bop_fake_set(fake, "dimmer.1", "30");

    CHECK_TEXT(bop_fake_outcome(fake, replaced), "refused: a newer value took its place");
    CHECK_EXCHANGE(fake, "DIM 1=10", "OK");
    CHECK_EXCHANGE(fake, "DIM 1=30 2=5", "OK");
    CHECK_QUIET(fake);
    CHECK_TEXT(bop_fake_outcome(fake, sent), "confirmed");
    CHECK_TEXT(bop_fake_outcome(fake, neighbour), "confirmed");
    CHECK_TEXT(bop_fake_outcome(fake, newest), "confirmed");
}

TEST(a_level_does_not_pass_a_switch_that_was_given_before_it)
{
    bop_fake *fake = stage_puppet();

    bop_fake_set(fake, "relay.2", "on");
    bop_fake_set(fake, "dimmer.1", "0");
    bop_fake_set(fake, "relay.1", "on");
    bop_fake_set(fake, "dimmer.1", "200");

    CHECK_EXCHANGE(fake, "SET 2=1", "OK");
    CHECK_EXCHANGE(fake, "DIM 1=0", "OK");
    CHECK_EXCHANGE(fake, "SET 1=1", "OK");
    CHECK_EXCHANGE(fake, "DIM 1=200", "OK");
}

TEST(a_command_that_is_refused_in_part_does_not_look_as_if_nothing_happened)
{
    bop_fake *fake = stage_puppet();
    const uint32_t command = bop_fake_set(fake, "relay.1-3", "on");

    CHECK_EXCHANGE(fake, "SET 1=1", "OK");
    CHECK_EXCHANGE(fake, "SET 2=1", "NO");
    CHECK_TEXT(bop_fake_outcome(fake, command), "pending");
    CHECK_EXCHANGE(fake, "SET 3=1", "OK");
    CHECK_TEXT(bop_fake_outcome(fake, command),
               "timed-out: only part of it was carried out: the device said no");
    CHECK_TEXT(bop_fake_get(fake, "relay.2"), "off confirmed");
}

TEST(a_fade_on_a_slow_link_reaches_every_point_in_turn)
{
    bop_fake *fake = stage_puppet();

    bop_fake_set(fake, "dimmer", "1");
    bop_fake_set(fake, "dimmer", "2");
    CHECK_EXCHANGE(fake, "DIM 1=1 2=1", "OK");
    bop_fake_set(fake, "dimmer", "3");
    CHECK_EXCHANGE(fake, "DIM 3=2 4=2", "OK");
    bop_fake_set(fake, "dimmer", "4");
    CHECK_EXCHANGE(fake, "DIM 5=3 6=3", "OK");
    CHECK_EXCHANGE(fake, "DIM 1=4 2=4", "OK");
    CHECK_EXCHANGE(fake, "DIM 3=4 4=4", "OK");
    CHECK_EXCHANGE(fake, "DIM 5=4 6=4", "OK");
    CHECK_QUIET(fake);
}

TEST(a_fade_goes_ahead_of_polls_but_does_not_starve_them)
{
    bop_fake *fake = stage_online(&bop_entry, "poll = 0.1");
    int polls = 0;

    for (int i = 0; i < 100; i++) {
        bop_fake_set(fake, "dimmer", i % 2 == 0 ? "10" : "20");
        bop_fake_advance(fake, 20);
        polls += stage_drain(fake, "READ\n");
        bop_fake_receive(fake, "OK\n");
    }
    CHECK(polls >= 4 && polls <= 8);
}

TEST(a_poll_that_always_times_out_does_not_starve_commands)
{
    bop_fake *fake = stage_online(&bop_entry, "");

    bop_fake_advance(fake, 1000);
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    /* Two time-outs, a rest, a probe, and a rest as long as all that. */
    for (int i = 0; i < 65; i++) {
        const char *sent = bop_fake_sent(fake);

        if (sent[0] != '\0' && strcmp(sent, "READ\n") != 0) {
            bop_fake_receive(fake, "OK\n");
        }
        bop_fake_advance(fake, 100);
    }
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
}

TEST(a_write_overtakes_a_long_transfer)
{
    bop_fake *fake = stage_puppet();
    const uint32_t transfer = bop_fake_do(fake, NULL, "transfer");

    bop_fake_set(fake, "relay.1", "on");
    CHECK_EXCHANGE(fake, "PART 1", "OK");
    CHECK_EXCHANGE(fake, "SET 1=1", "OK");
    CHECK_EXCHANGE(fake, "PART 2", "OK");
    CHECK_TEXT(bop_fake_progress(fake, transfer), "2/3");
    CHECK_EXCHANGE(fake, "PART 3", "OK");
    CHECK_TEXT(bop_fake_results(fake, transfer), "part=1\npart=2\npart=3");
}

TEST(an_action_that_changes_points_keeps_its_place_until_it_is_long)
{
    bop_fake *fake = stage_puppet();

    bop_fake_do(fake, NULL, "sweep");
    bop_fake_set(fake, "relay.1", "on");
    CHECK_EXCHANGE(fake, "PART 1", "OK");
    bop_fake_advance(fake, 600);
    CHECK_EXCHANGE(fake, "PART 2", "OK");
    CHECK_EXCHANGE(fake, "SET 1=1", "OK");
    CHECK_EXCHANGE(fake, "PART 3", "OK");
}

TEST(a_sleeping_action_holds_up_nothing_and_cleans_up_when_cancelled)
{
    bop_fake *fake = stage_puppet();
    const uint32_t nap = bop_fake_do(fake, NULL, "nap");

    bop_fake_set(fake, "relay.1", "on");
    CHECK_EXCHANGE(fake, "SET 1=1", "OK");
    bop_fake_cancel(fake, nap);
    CHECK_EXCHANGE(fake, "TIDY", "OK");
    CHECK_TEXT(bop_fake_outcome(fake, nap), "confirmed");
}

TEST(the_reply_to_a_cancelled_action_confirms_nothing_else)
{
    bop_fake *fake = stage_puppet();
    const uint32_t transfer = bop_fake_do(fake, NULL, "transfer");
    const uint32_t waiting = bop_fake_do(fake, "relay.1", "kick");
    const uint32_t write = bop_fake_set(fake, "relay.1", "on");

    bop_fake_cancel(fake, waiting);
    bop_fake_cancel(fake, transfer);
    CHECK_TEXT(bop_fake_outcome(fake, waiting), "refused: cancelled");
    CHECK_CONTAINS(bop_fake_outcome(fake, transfer), "part of it had been sent");

    CHECK_EXCHANGE(fake, "PART 1", "OK");
    CHECK_TEXT(bop_fake_outcome(fake, write), "pending");
    CHECK_EXCHANGE(fake, "SET 1=1", "OK");
    CHECK_QUIET(fake);
}

TEST(requests_keep_the_pace)
{
    bop_fake *fake = rig_new(&bop_entry, "pace = 0.05");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "HELLO", "OK");
    bop_fake_advance(fake, 49);
    CHECK_QUIET(fake);
    bop_fake_advance(fake, 1);
    CHECK_SENT(fake, "READ");
}

TEST(a_serial_bus_is_left_quiet_after_a_reply)
{
    bop_plugin spaced = bop_entry;

    spaced.quiet_characters = 4;
    bop_fake *fake = rig_new(&spaced, "link = serial:/dev/null\nbaud = 1200");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "HELLO", "OK");
    bop_fake_advance(fake, 34);
    CHECK_QUIET(fake);
    bop_fake_advance(fake, 1);
    CHECK_SENT(fake, "READ");
}

TEST(the_line_of_commands_has_a_cap)
{
    bop_fake *fake = stage_puppet();
    uint32_t command = 0;

    for (int i = 0; i <= 4096; i++) {
        command = bop_fake_set(fake, "relay.1", "on");
    }
    CHECK_TEXT(bop_fake_outcome(fake, command - 1), "pending");
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "refused: too many commands");
}

TEST(devices_on_one_bus_are_selected_only_when_the_turn_passes)
{
    bop_fake *one = rig_new(&bop_entry, "address = 1");
    bop_fake *two = bop_fake_add(one, "address = 2");

    bop_fake_connect(one);
    CHECK_SENT(one, "SELECT 1");
    CHECK_EXCHANGE(one, "HELLO", "OK");
    CHECK_EXCHANGE(one, "READ", "STATE 1000");
    CHECK_SENT(one, "SELECT 2");
    CHECK_EXCHANGE(one, "HELLO", "OK");
    CHECK_EXCHANGE(one, "READ", "STATE 0100");
    CHECK_TEXT(bop_fake_get(two, "relay.1"), "off confirmed");

    bop_fake_set(two, "relay.3", "on");
    bop_fake_set(one, "relay.4", "on");
    CHECK_EXCHANGE(one, "SET 3=1", "@1 PRESS\nOK");
    CHECK_SENT(one, "SELECT 1");
    CHECK_EXCHANGE(one, "SET 4=1", "OK");
    CHECK_CONTAINS(bop_fake_events(one), "button.1 pressed");
    CHECK_TEXT(bop_fake_events(two), "");
}

TEST(a_pulse_that_the_device_cannot_time_is_left_to_the_engine)
{
    bop_fake *fake = stage_puppet();

    CHECK_TEXT(bop_fake_outcome(fake, bop_fake_do(fake, "relay.1", "pulse 0.2")), "declined");
    CHECK_QUIET(fake);
    bop_fake_do(fake, "relay.1", "pulse 2");
    CHECK_SENT(fake, "KICK");
}

TEST(raw_sends_once_and_the_plugin_still_hears_the_answer)
{
    bop_fake *fake = stage_puppet();
    const uint32_t raw = bop_fake_do(fake, NULL, "raw 'R\\x45AD\\n'");

    CHECK_EXCHANGE(fake, "READ", "STATE 0010");
    bop_fake_advance(fake, 100);
    CHECK_TEXT(bop_fake_outcome(fake, raw), "sent");
    CHECK_TEXT(bop_fake_get(fake, "relay.3"), "on confirmed");

    CHECK_EXCHANGE(fake, "READ", "STATE 0010");
    CHECK_CONTAINS(bop_fake_outcome(fake, bop_fake_do(fake, NULL, "raw 'A\\q'")), "backslash");
    CHECK_QUIET(fake);
}
