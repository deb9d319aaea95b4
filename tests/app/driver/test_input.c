/* What arrives: split, merged, early, and junk. */
#include "stage.h"

TEST(a_reply_is_found_behind_junk_and_an_event_wherever_it_is_split)
{
    static const char INPUT[] = "xx\nPRESS\nOK\nPRESS\n";

    for (uint32_t position = 1; position < sizeof INPUT; position++) {
        bop_fake *fake = stage_puppet();

        bop_fake_advance(fake, 250);
        const uint32_t command = bop_fake_set(fake, "relay.1", "on");

        bop_fake_split(fake, position);
        bop_fake_receive(fake, INPUT);
        CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
        CHECK_TEXT(bop_fake_events(fake), "button.1 pressed\nbutton.1 pressed");
        CHECK_TEXT(bop_fake_trace(fake), "> SET 1=1\n< junk\n< PRESS\n< OK\n< PRESS");
        CHECK_NUMBER(bop_fake_junk(fake), 3);
    }
}

TEST(what_began_to_arrive_before_a_request_is_not_its_reply)
{
    bop_fake *fake = stage_puppet();

    bop_fake_receive(fake, "O");
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    bop_fake_receive(fake, "K\n");
    CHECK_TEXT(bop_fake_outcome(fake, command), "pending");
    bop_fake_receive(fake, "OK\n");
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
}

TEST(a_doubled_reply_does_not_confirm_the_next_command)
{
    bop_fake *fake = stage_puppet();

    bop_fake_set(fake, "relay.1", "on");
    const uint32_t next = bop_fake_set(fake, "relay.2", "on");

    bop_fake_receive(fake, "OK\nOK\n");
    CHECK_TEXT(bop_fake_outcome(fake, next), "pending");
}

TEST(a_poll_that_was_sent_before_a_write_does_not_undo_it)
{
    bop_fake *fake = stage_online(&bop_entry, "");

    bop_fake_advance(fake, 1000);
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CHECK_EXCHANGE(fake, "READ", "STATE 0001");
    CHECK_TEXT(bop_fake_outcome(fake, command), "pending");
    CHECK_EXCHANGE(fake, "SET 1=1", "OK");
    CHECK_TEXT(bop_fake_get(fake, "relay.1"), "on confirmed");
    CHECK_TEXT(bop_fake_get(fake, "relay.4"), "on confirmed");
}

TEST(what_the_device_reports_wins_over_what_was_asked_for)
{
    bop_fake *fake = stage_puppet();

    bop_fake_set(fake, "relay.1", "on");
    CHECK_EXCHANGE(fake, "SET 1=1", "STATE 0000");
    CHECK_TEXT(bop_fake_get(fake, "relay.1"), "off confirmed");
}

TEST(a_press_in_the_first_moments_of_a_connection_is_old)
{
    bop_fake *fake = stage_puppet();

    bop_fake_advance(fake, 249);
    bop_fake_receive(fake, "PRESS\n");
    bop_fake_advance(fake, 1);
    bop_fake_receive(fake, "PRESS\n");
    CHECK_TEXT(bop_fake_events(fake), "button.1 pressed old\nbutton.1 pressed");
}

TEST(telnet_negotiation_is_taken_out_of_text_and_traced)
{
    bop_fake *fake = rig_new(&bop_entry, "");

    bop_fake_connect(fake);
    bop_fake_split(fake, 1);
    bop_fake_receive(fake, "\xFF\xFB\x03O\xFF\xFA\x18\x01\xFF\xF0K\n");
    CHECK_CONTAINS(bop_fake_trace(fake), "< junk\n> junk\n< OK\n> READ");
}

TEST(nothing_is_taken_out_of_a_binary_protocol)
{
    bop_plugin binary = bop_entry;

    binary.flags = 0;
    bop_fake *fake = rig_new(&binary, "");

    bop_fake_connect(fake);
    bop_fake_receive(fake, "FF FB 03 4F 4B 0A");
    CHECK_NUMBER(bop_fake_junk(fake), 6);
}

TEST(half_a_frame_is_dropped_after_a_pause_or_with_its_datagram)
{
    bop_fake *stream = stage_puppet();
    bop_fake *datagrams = stage_online(&bop_entry, "link = udp://127.0.0.1:9");

    bop_fake_receive(stream, "PRE");
    bop_fake_advance(stream, 499);
    CHECK_NUMBER(bop_fake_junk(stream), 0);
    bop_fake_advance(stream, 1);
    CHECK_NUMBER(bop_fake_junk(stream), 3);

    bop_fake_receive(datagrams, "PRE");
    CHECK_NUMBER(bop_fake_junk(datagrams), 3);
}

TEST(a_frame_with_no_end_cannot_fill_the_memory)
{
    static char endless[3 * BOP_MAX_FRAME + 1];
    bop_fake *fake = stage_puppet();

    memset(endless, '#', sizeof endless - 1);
    bop_fake_receive(fake, endless);
    CHECK_NUMBER(bop_fake_junk(fake), sizeof endless - 1);
}

TEST(a_busy_serial_server_is_quoted_and_logged_once)
{
    bop_fake *fake = rig_new(&bop_entry, "");

    for (int i = 0; i < 5; i++) {
        bop_fake_connect(fake);
        bop_fake_receive(fake, "Port already in use\r");
        bop_fake_lose_link(fake);
    }

    CHECK_TEXT(bop_fake_status(fake),
               "offline: the other end said \"Port already in use\" and closed the connection");
    CHECK_TEXT(bop_fake_log(fake), "warning: text outside the protocol: \"Port already in use\"");
}

TEST(a_device_that_floods_events_is_named_in_the_log)
{
    bop_fake *fake = stage_puppet();

    for (int i = 0; i < 20000; i++) {
        bop_fake_receive(fake, "PRESS\n");
    }
    CHECK_CONTAINS(bop_fake_log(fake), "some were dropped");
    CHECK_TEXT(bop_fake_status(fake), "online");
}
