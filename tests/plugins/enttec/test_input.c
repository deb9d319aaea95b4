#include "frames.h"

#define THREE_LEVELS "7E 05 05 00 00 00 7E E7 FF E7"

static bop_fake *connect_input(void)
{
    bop_fake *fake = rig_new(&bop_entry, "direction = input");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, GET_PARAMETERS, PARAMETERS);
    CHECK_SENT(fake, RECEIVE_ALL);
    rig_await_state(fake, "online");
    return fake;
}

TEST(a_packet_is_read_by_its_length_wherever_it_is_split)
{
    for (uint32_t position = 0; position < 10; position++) {
        bop_fake *fake = connect_input();

        CHECK_TEXT(bop_fake_points(fake), "dmxin.1-512");
        bop_fake_split(fake, position);
        bop_fake_receive(fake, THREE_LEVELS);
        CHECK_POINT(fake, "dmxin.1", "126 confirmed");
        CHECK_POINT(fake, "dmxin.2", "231 confirmed");
        CHECK_POINT(fake, "dmxin.3", "255 confirmed");
        CHECK_POINT(fake, "dmxin.4", "unknown");
    }
}

TEST(a_whole_universe_is_found_behind_the_rest_of_another)
{
    bop_fake *fake = connect_input();

    bop_fake_receive(fake, "7E 7E 05 7E 7E 05 01 00 00 00 E7");
    bop_fake_receive(fake,
                     packet_patched(packet_padded("7E 05 02 02 00 00 0A", 519), 517, "14 E7"));
    CHECK_POINT(fake, "dmxin.1", "10 confirmed");
    CHECK_POINT(fake, "dmxin.512", "20 confirmed");
    CHECK_NUMBER(bop_fake_junk(fake), 11);
}

TEST(damaged_packets_other_start_codes_and_change_reports_give_no_level)
{
    bop_fake *fake = connect_input();

    bop_fake_receive(fake, "7E 05 03 00 01 00 FF E7");
    bop_fake_receive(fake, "7E 05 03 00 02 00 FF E7");
    bop_fake_receive(fake, "7E 05 03 00 00 CC FF E7");
    bop_fake_receive(fake, "7E 05 01 00 00 E7");
    bop_fake_receive(fake, "7E 09 07 00 00 02 00 00 00 00 FF E7");
    bop_fake_receive(fake, packet_patched(packet_padded("7E 05 03 02", 520), 519, "E7"));
    CHECK_POINT(fake, "dmxin.1", "unknown");
    CHECK_NUMBER(bop_fake_junk(fake), 0);
}

TEST(levels_go_stale_without_a_signal_and_the_status_says_so)
{
    bop_fake *fake = connect_input();

    CHECK_TEXT(bop_fake_status(fake), "online: no DMX signal");
    bop_fake_receive(fake, THREE_LEVELS);
    bop_fake_advance(fake, 1499);
    CHECK_TEXT(bop_fake_status(fake), "online");
    CHECK_POINT(fake, "dmxin.3", "255 confirmed");

    bop_fake_advance(fake, 1);
    CHECK_TEXT(bop_fake_status(fake), "online: no DMX signal");
    CHECK_POINT(fake, "dmxin.3", "255 stale");
    CHECK_TEXT(bop_fake_log(fake), "warning: the DMX signal is lost");
}

TEST(a_packet_is_no_reply_and_an_input_has_nothing_to_release)
{
    bop_fake *fake = connect_input();
    const uint32_t command = bop_fake_do(fake, NULL, "timing");

    CHECK_EXCHANGE(fake, GET_PARAMETERS, THREE_LEVELS);
    CHECK_TEXT(bop_fake_outcome(fake, command), "pending");
    bop_fake_receive(fake, PARAMETERS);
    CHECK_TEXT(bop_fake_results(fake, command), "break=96, mark=11, rate=40");
    CHECK_REFUSED(fake, bop_fake_do(fake, NULL, "release"), "an input");
}
