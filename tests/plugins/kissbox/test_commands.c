#include "cage.h"

static bop_fake *cage(void)
{
    return cage_online(CAGE_TCP SELDOM);
}

TEST(one_channel_is_written_and_confirmed_only_by_reading_it_back)
{
    for (uint32_t position = 0; position < 10; position++) {
        bop_fake *fake = cage();
        const uint32_t command = bop_fake_set(fake, "relay.1/4", "on");

        bop_fake_split(fake, position);
        CHECK_SENT(fake, "A5 00 03 01");
        CHECK_SENT(fake, "A0 00");
        CHECK_TEXT(bop_fake_outcome(fake, command), "pending");

        bop_fake_receive(fake, "A1 00 00 00 00 01 00 00 00 00");
        CHECK_OUTCOME(fake, command, "confirmed");
        CHECK_POINT(fake, "relay.1/4", "on confirmed");
    }
}

TEST(part_of_a_card_never_uses_the_whole_card_frame)
{
    bop_fake *fake = cage();
    const uint32_t command = bop_fake_set(fake, "relay.3/1-3", "on");

    CHECK_SENT(fake, "A5 02 00 01");
    CHECK_SENT(fake, "A5 02 01 01");
    CHECK_SENT(fake, "A5 02 02 01");
    CHECK_EXCHANGE(fake, "A0 02", "A1 02 01 01 01 01 00 00 00 00");
    CHECK_OUTCOME(fake, command, "confirmed");
    CHECK_SILENT(fake);
}

TEST(whole_cards_take_one_frame_each_padded_to_eight_values)
{
    bop_fake *fake = cage();
    const uint32_t command = bop_fake_set(fake, "relay", "on");

    CHECK_SENT(fake, "A4 00 01 01 01 01 01 01 01 01");
    CHECK_EXCHANGE(fake, "A0 00", "A1 00 01 01 01 01 01 01 01 01");
    CHECK_SENT(fake, "A4 02 01 01 01 01 00 00 00 00");
    CHECK_EXCHANGE(fake, "A0 02", "A1 02 01 01 01 01 FF FF FF FF");
    CHECK_OUTCOME(fake, command, "confirmed");
}

TEST(one_mismatch_is_written_again)
{
    bop_fake *fake = cage();
    const uint32_t command = bop_fake_set(fake, "level.5/6-7", "127");

    CHECK_SENT(fake, "A5 04 05 7F");
    CHECK_SENT(fake, "A5 04 06 7F");
    CHECK_EXCHANGE(fake, "A0 04", "A1 04 00 00 00 00 00 7F 00 00");
    CHECK_SENT(fake, "A5 04 06 7F");
    CHECK_EXCHANGE(fake, "A0 04", "A1 04 00 00 00 00 00 7F 7F 00");
    CHECK_OUTCOME(fake, command, "confirmed");
}

TEST(a_write_that_never_reads_back_may_still_have_acted)
{
    bop_fake *fake = cage_online(CAGE_UDP SELDOM);
    const uint32_t command = bop_fake_set(fake, "relay.1/4", "on");

    for (int attempt = 0; attempt < 4; attempt++) {
        CHECK_SENT(fake, "A5 00 03 01");
        bop_fake_advance(fake, 100);
        CHECK_EXCHANGE(fake, "A0 00", "A1 00" ZEROS);
    }
    CHECK_CONTAINS(rig_outcome(fake, command), "timed-out: slot 1 channel 4 still reads 0");
    cage_answer_poll(fake);
    CHECK_POINT(fake, "relay.1/4", "off confirmed");
}

TEST(outputs_that_read_back_late_are_confirmed)
{
    static const char *const delays[] = {"read_back_delay = 0.005", "read_back_delay = 0.09"};

    for (uint32_t i = 0; i < 2 * BOP_COUNT(delays); i++) {
        bop_fake *fake = rig_simulate(&bop_entry, i % 2 == 0 ? CAGE_UDP : CAGE_TCP, delays[i / 2]);

        CHECK_OUTCOME(fake, bop_fake_set(fake, "relay.1/4", "on"), "confirmed");
        CHECK_POINT(fake, "relay.1/4", "on confirmed");
        CHECK_OUTCOME(fake, bop_fake_set(fake, "relay.1/4", "off"), "confirmed");
        CHECK_NUMBER(bop_fake_inspect(fake, "relay.1/4"), 0);
    }
}

TEST(on_tcp_no_command_follows_a_write_at_once)
{
    bop_fake *fake = cage();

    bop_fake_set(fake, "relay.1/1-2", "on");
    CHECK_TEXT(bop_fake_sent(fake), "A5 00 00 01");
    bop_fake_advance(fake, 9);
    CHECK_TEXT(bop_fake_sent(fake), "");
    bop_fake_advance(fake, 1);
    CHECK_TEXT(bop_fake_sent(fake), "A5 00 01 01");
    CHECK_TEXT(bop_fake_sent(fake), "");
}

TEST(a_cage_that_needs_longer_between_commands_is_given_that_from_then_on)
{
    bop_fake *fake = rig_simulate(&bop_entry, CAGE_TCP SELDOM, "busy_time = 0.08");

    CHECK_OUTCOME(fake, bop_fake_set(fake, "relay.1/1-7", "on"), "confirmed");

    const uint32_t command = bop_fake_set(fake, "relay.1/1-7", "off");

    bop_fake_advance(fake, 700);
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
    CHECK_NUMBER(bop_fake_inspect(fake, "relay.1/7"), 0);
    CHECK_TEXT(bop_fake_status(fake), "online");
}

TEST(a_status_that_may_be_late_does_not_confirm_a_write_by_itself)
{
    bop_fake *fake = cage_online(CAGE_UDP SELDOM);

    CHECK_CONTAINS(rig_outcome(fake, bop_fake_do(fake, NULL, "read-card 1")), "timed-out");
    CHECK_SENT(fake, "A0 00");
    CHECK_SENT(fake, "A0 00");
    cage_answer_poll(fake);

    const uint32_t command = bop_fake_set(fake, "relay.1/1", "on");

    for (int sending = 0; sending < 2; sending++) {
        CHECK_TEXT(bop_fake_outcome(fake, command), "pending");
        CHECK_SENT(fake, "A5 00 00 01");
        CHECK_EXCHANGE(fake, "A0 00", "A1 00 01 00 00 00 00 00 00 00");
    }
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
}

TEST(a_second_attempt_never_undoes_a_newer_write)
{
    bop_fake *fake = cage();

    bop_fake_set(fake, "level.5/1", "25");
    CHECK_SENT(fake, "A5 04 00 19");
    bop_fake_set(fake, "level.5/1", "63");

    CHECK_EXCHANGE(fake, "A0 04", "A1 04" ZEROS);
    CHECK_SENT(fake, "A5 04 00 19");
    CHECK_EXCHANGE(fake, "A0 04", "A1 04 19 00 00 00 00 00 00 00");
    CHECK_SENT(fake, "A5 04 00 3F");
}

TEST(neither_an_echo_nor_another_report_confirms_a_write)
{
    bop_fake *fake = cage();
    const uint32_t command = bop_fake_set(fake, "relay.1/1", "on");

    CHECK_SENT(fake, "A5 00 00 01");
    CHECK_EXCHANGE(fake, "A0 00", "A4 00 01 00 01 00 01 00 01 00");
    CHECK_CONTAINS(bop_fake_log(fake), "ignored a frame that starts with A4");
    bop_fake_receive(fake, "A3 01 02 01 A1 02" ZEROS);

    CHECK_TEXT(bop_fake_outcome(fake, command), "pending");
    CHECK_POINT(fake, "relay.1/3", "off confirmed");
    CHECK_CONTAINS(rig_outcome(fake, command), "timed-out");
}

TEST(read_asks_for_one_channel)
{
    bop_fake *fake = cage();
    const uint32_t command = bop_fake_do(fake, "level.5/7", "read");

    CHECK_EXCHANGE(fake, "A2 04 06", "A3 04 03 7F");
    CHECK_TEXT(bop_fake_outcome(fake, command), "pending");

    bop_fake_receive(fake, "A3 04 06 3F");
    CHECK_OUTCOME(fake, command, "confirmed");
    CHECK_TEXT(bop_fake_results(fake, command), "value=63");
    CHECK_CONTAINS(bop_fake_trace(fake), "read slot 5 channel 7");
}

TEST(read_card_lists_the_cards_channels)
{
    bop_fake *fake = cage();
    const uint32_t command = bop_fake_do(fake, NULL, "read-card 3");

    CHECK_EXCHANGE(fake, "A0 02", "A1 02 01 00 01 00 01 00 01 00");
    CHECK_OUTCOME(fake, command, "confirmed");
    CHECK_TEXT(bop_fake_results(fake, command),
               "channel=1, value=1\nchannel=2, value=0\nchannel=3, value=1\nchannel=4, value=0");
}

TEST(write_card_sends_the_manuals_examples)
{
    bop_fake *fake = cage();
    uint32_t command = bop_fake_do(fake, NULL, "write-card 1 1 0 1 0 1 0 1 0");

    CHECK_SENT(fake, "A4 00 01 00 01 00 01 00 01 00");
    CHECK_EXCHANGE(fake, "A0 00", "A1 00 01 00 01 00 01 00 01 00");
    CHECK_OUTCOME(fake, command, "confirmed");

    command = bop_fake_do(fake, NULL, "write-card 5 255 127 63 25 0 63 127 full");
    CHECK_SENT(fake, "A4 04 FF 7F 3F 19 00 3F 7F FF");
    CHECK_EXCHANGE(fake, "A0 04", "A1 04 FF 7F 3F 19 00 3F 7F FF");
    CHECK_OUTCOME(fake, command, "confirmed");
    CHECK_POINT(fake, "level.5/3", "63 confirmed");

    bop_fake_do(fake, NULL, "write-card 3 1");
    CHECK_SENT(fake, "A4 02 01 01 01 01 00 00 00 00");
}

TEST(what_a_card_cannot_take_is_refused_before_sending)
{
    static const char *const cases[][2] = {
        {"read-card 6", "slot 6 is empty"},
        {"write-card 8 1", "slot 8 is empty"},
        {"write-card 2 1", "DI8DC inputs"},
        {"write-card 4 1", "AI8RA inputs"},
        {"write-card 1 1 0", "takes 8 values"},
        {"write-card 3 1 0 1 0 1", "takes 4 values"},
        {"write-card 1 50%", "0 for off and 1 for on"},
    };
    bop_fake *fake = cage();

    for (uint32_t i = 0; i < BOP_COUNT(cases); i++) {
        CHECK_REFUSED(fake, bop_fake_do(fake, NULL, cases[i][0]), cases[i][1]);
    }
    CHECK_SILENT(fake);
}

TEST(every_action_has_been_tested)
{
    CHECK_TEXT(bop_fake_untested_actions(&bop_entry), "");
}
