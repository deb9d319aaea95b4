#include "frames.h"

static bop_fake *connect_widget(void)
{
    bop_fake *fake = rig_new(&bop_entry, "");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, GET_PARAMETERS, PARAMETERS);
    CHECK_TEXT(bop_fake_status(fake), "online");
    return fake;
}

TEST(until_a_level_is_set_only_the_parameters_are_asked_for)
{
    bop_fake *fake = connect_widget();

    CHECK_TEXT(bop_fake_points(fake), "dmx.1-512");
    CHECK_TEXT(bop_fake_model(fake), "firmware 1.44");
    for (int i = 0; i < 5; i++) {
        bop_fake_advance(fake, 3000);
        CHECK_EXCHANGE(fake, GET_PARAMETERS, PARAMETERS);
    }

    bop_fake_close(fake);
    CHECK_SILENT(fake);
    CHECK_POINT(fake, "dmx.1", "unknown");
}

TEST(a_level_goes_out_with_the_whole_universe_and_nothing_is_escaped)
{
    bop_fake *fake = connect_widget();
    const uint32_t command = bop_fake_set(fake, "dmx.2", "126");

    CHECK_SENT(fake, send_dmx("00 7E"));
    CHECK_OUTCOME(fake, command, "sent");
    CHECK_POINT(fake, "dmx.2", "126 assumed");
    CHECK_POINT(fake, "dmx.512", "0 assumed");

    bop_fake_set(fake, "dmx.1,512", "231");
    CHECK_SENT(fake, packet_patched(send_dmx("E7 7E"), 516, "E7"));
}

TEST(the_levels_are_sent_again_after_a_second)
{
    bop_fake *fake = connect_widget();

    bop_fake_set(fake, "dmx.1", "7");
    CHECK_SENT(fake, send_dmx("07"));
    bop_fake_advance(fake, 900);
    CHECK_SILENT(fake);
    bop_fake_advance(fake, 100);
    CHECK_SENT(fake, send_dmx("07"));
}

TEST(dmx_that_arrives_at_an_output_changes_nothing)
{
    bop_fake *fake = connect_widget();

    bop_fake_receive(fake, "7E 05 03 00 00 00 FF E7");
    CHECK_POINT(fake, "dmx.1", "unknown");
    CHECK_NUMBER(bop_fake_junk(fake), 0);
}

TEST(a_widget_that_stops_answering_goes_offline_though_levels_leave)
{
    bop_fake *fake = connect_widget();

    bop_fake_set(fake, "dmx.1", "7");
    bop_fake_advance(fake, 10000);
    CHECK_CONTAINS(bop_fake_status(fake), "offline: stopped answering");
    CHECK_POINT(fake, "dmx.1", "7 stale");
}

TEST(an_unanswered_greeting_names_the_bare_cable_and_is_followed_by_zeros)
{
    bop_fake *fake = rig_new(&bop_entry, "");

    bop_fake_connect(fake);
    rig_await_state(fake, "offline");
    CHECK_CONTAINS(bop_fake_status(fake), "Open DMX USB");
    CHECK_SENT(fake, GET_PARAMETERS);
    CHECK_SENT(fake, GET_PARAMETERS);

    const char *frame = "";

    for (int i = 0; i < 100 && frame[0] == '\0'; i++) {
        frame = rig_next_frame(fake);
    }
    CHECK_TEXT(frame, packet_padded("00", 605));
    CHECK_EXCHANGE(fake, GET_PARAMETERS, PARAMETERS);
    CHECK_TEXT(bop_fake_status(fake), "online");
}

TEST(timing_is_given_in_microseconds)
{
    bop_fake *fake = connect_widget();
    const uint32_t command = bop_fake_do(fake, NULL, "timing");

    CHECK_EXCHANGE(fake, GET_PARAMETERS, "7E 03 05 00 2C 01 7F 01 00 E7");
    CHECK_TEXT(bop_fake_results(fake, command), "break=1355, mark=11, rate=0");
}

TEST(set_timing_is_read_back_and_the_output_starts_again)
{
    bop_fake *fake = connect_widget();

    bop_fake_set(fake, "dmx.1", "7");
    CHECK_SENT(fake, send_dmx("07"));

    const uint32_t command = bop_fake_do(fake, NULL, "set-timing 200 30 30");

    CHECK_SENT(fake, "7E 04 05 00 00 00 13 03 1E E7");
    CHECK_EXCHANGE(fake, GET_PARAMETERS, "7E 03 05 00 2C 01 13 03 1E E7");
    CHECK_SENT(fake, send_dmx("07"));
    CHECK_OUTCOME(fake, command, "confirmed");
}

TEST(a_timing_that_the_widget_does_not_keep_is_refused)
{
    bop_fake *fake = connect_widget();
    const uint32_t command = bop_fake_do(fake, NULL, "set-timing 96 1355 0");

    CHECK_SENT(fake, "7E 04 05 00 00 00 09 7F 00 E7");
    CHECK_EXCHANGE(fake, GET_PARAMETERS, PARAMETERS);
    CHECK_REFUSED(fake, command, "another timing");
    CHECK_SILENT(fake);
}

TEST(release_stops_the_output_and_forgets_the_levels)
{
    bop_fake *fake = connect_widget();

    bop_fake_set(fake, "dmx.1", "7");
    CHECK_SENT(fake, send_dmx("07"));
    CHECK_OUTCOME(fake, bop_fake_do(fake, NULL, "release"), "sent");
    CHECK_SENT(fake, RECEIVE_ALL);
    CHECK_POINT(fake, "dmx.1", "unknown");

    bop_fake_advance(fake, 2000);
    CHECK_SILENT(fake);
    bop_fake_set(fake, "dmx.2", "9");
    CHECK_SENT(fake, send_dmx("00 09"));
}

TEST(every_action_has_a_test)
{
    CHECK_TEXT(bop_fake_untested_actions(&bop_entry), "");
}
