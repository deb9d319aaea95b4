#include "cage.h"

TEST(each_card_declares_its_points_by_slot)
{
    bop_fake *fake = rig_new(&bop_entry, "slots = do4pr ,DI8DC, -, AO8DA, -, -, -, AI8RA");

    CHECK_TEXT(bop_fake_points(fake), "relay.1/1-4 input.2/1-8 level.4/1-8 analog.8/1-8");
    CHECK_TEXT(bop_fake_model(fake), "IO8CC");
}

TEST(a_wrong_list_of_slots_is_refused_with_its_cause)
{
    static const char *const cases[][2] = {
        {"slots = DO8SK, DO9", "\"DO9\" in slot 2 is no card"},
        {"slots = DO8SK,, DI8DC", "in slot 2"},
        {"slots = DO8SK DI8DC", "in slot 1"},
        {"slots = -, -", "every slot is empty"},
        {"slots = -,-,-,-,-,-,-,-,DO8SK", "at most 8"},
        {"", "slots"},
    };

    for (uint32_t i = 0; i < BOP_COUNT(cases); i++) {
        CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, cases[i][0])), cases[i][1]);
    }
}

TEST(the_manuals_statuses_are_read_however_they_are_split)
{
    for (uint32_t position = 0; position < 28; position++) {
        bop_fake *fake = cage_online(CAGE_TCP SELDOM);

        bop_fake_split(fake, position);
        bop_fake_receive(fake, "A1 00 01 00 01 00 01 00 01 00 A1 04 FF 7F 3F 19 00 3F 7F FF "
                               "A3 00 01 01 A3 04 04 7F");
        CHECK_POINT(fake, "relay.1/1", "on confirmed");
        CHECK_POINT(fake, "relay.1/2", "on confirmed");
        CHECK_POINT(fake, "relay.1/8", "off confirmed");
        CHECK_POINT(fake, "level.5/4", "25 confirmed");
        CHECK_POINT(fake, "level.5/5", "127 confirmed");
        CHECK_POINT(fake, "level.5/8", "255 confirmed");
        CHECK_NUMBER(bop_fake_junk(fake), 0);
    }
}

TEST(values_that_look_like_commands_are_values)
{
    bop_fake *fake = cage_online(CAGE_TCP SELDOM);

    bop_fake_receive(fake, "A1 03 A3 00 00 01 A1 A4 A5 A0");
    CHECK_POINT(fake, "analog.4/1", "163 confirmed");
    CHECK_POINT(fake, "relay.1/1", "off confirmed");
}

TEST(any_value_is_on_and_a_small_cards_padding_is_ignored)
{
    bop_fake *fake = cage_online(CAGE_UDP SELDOM);

    bop_fake_receive(fake, "A1 02 00 00 00 FF 01 01 01 01");
    bop_fake_receive(fake, "A3 02 07 01");
    bop_fake_receive(fake, "A3 07 00 01");
    CHECK_POINT(fake, "relay.3/3", "off confirmed");
    CHECK_POINT(fake, "relay.3/4", "on confirmed");
}

TEST(junk_and_impossible_numbers_are_skipped)
{
    bop_fake *fake = cage_online(CAGE_TCP SELDOM);

    bop_fake_receive(fake, "17 A1 08 A3 00 09 A3 00 02 01");
    CHECK_NUMBER(bop_fake_junk(fake), 6);
    CHECK_POINT(fake, "relay.1/3", "on confirmed");
}

TEST(nothing_carries_over_from_one_datagram_to_the_next)
{
    bop_fake *fake = cage_online(CAGE_UDP SELDOM);

    bop_fake_receive(fake, "A3 00 02");
    bop_fake_receive(fake, "01");
    CHECK_POINT(fake, "relay.1/3", "off confirmed");
    CHECK_NUMBER(bop_fake_junk(fake), 4);
}

TEST(a_stalled_stump_is_dropped_and_the_cards_are_read_again)
{
    bop_fake *fake = cage_online(CAGE_TCP SELDOM "timeout = 2");

    bop_fake_receive(fake, "A1 00 01 01");
    bop_fake_advance(fake, 1500);
    CHECK_NUMBER(bop_fake_junk(fake), 4);
    cage_answer_poll(fake);
}

TEST(an_empty_first_slot_does_not_keep_the_cage_offline)
{
    bop_fake *fake = rig_simulate(&bop_entry, "link = udp://127.0.0.1\nslots = DO8SK, DI8DC",
                                  "slots = -, DI8DC");

    CHECK_POINT(fake, "relay.1/1", "unknown");
    CHECK_CONTAINS(bop_fake_get(fake, "input.2/1"), "confirmed");
}

TEST(a_silent_card_goes_stale_alone_and_is_seldom_asked)
{
    bop_fake *fake = rig_new(&bop_entry, "link = udp://127.0.0.1\nslots = DO8SK, DO4PR");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "A0 00", "A1 00" ZEROS);
    CHECK_EXCHANGE(fake, "A0 00", "A1 00" ZEROS);
    CHECK_EXCHANGE(fake, "A0 01", "A1 01" ZEROS);

    for (int miss = 0; miss < 2; miss++) {
        CHECK_POINT(fake, "relay.1/1", "off confirmed");
        bop_fake_advance(fake, 250);
        CHECK_SENT(fake, "A0 00");
        bop_fake_advance(fake, 400);
        CHECK_EXCHANGE(fake, "A0 01", "A1 01" ZEROS);
    }
    CHECK_POINT(fake, "relay.1/1", "off stale");
    CHECK_POINT(fake, "relay.2/1", "off confirmed");
    CHECK_CONTAINS(bop_fake_log(fake), "slot 1 (DO8SK) does not answer");

    for (int poll = 0; poll < 19; poll++) {
        bop_fake_advance(fake, 250);
        CHECK_EXCHANGE(fake, "A0 01", "A1 01" ZEROS);
    }
    bop_fake_advance(fake, 250);
    CHECK_EXCHANGE(fake, "A0 00", "A1 00 01 00 00 00 00 00 00 00");
    CHECK_POINT(fake, "relay.1/1", "on confirmed");
}

TEST(a_silent_cage_goes_offline_within_ten_seconds)
{
    bop_fake *fake = cage_online(CAGE_UDP);

    bop_fake_advance(fake, 10000);
    CHECK_CONTAINS(bop_fake_status(fake), "offline");
    CHECK_POINT(fake, "level.5/8", "0 stale");
}

TEST(a_cage_that_never_answers_gets_a_hint)
{
    bop_fake *fake = rig_new(&bop_entry, CAGE_UDP);

    bop_fake_connect(fake);
    rig_await_state(fake, "offline");
    CHECK_CONTAINS(bop_fake_status(fake), "reply_port");
}

TEST(a_read_back_fails_when_its_card_misses_that_poll)
{
    bop_fake *fake =
        rig_simulate(&bop_entry, "link = udp://127.0.0.1\nslots = DO8SK, DO8SK", "slots = DO8SK");

    CHECK_CONTAINS(rig_outcome(fake, bop_fake_read_back(fake, "relay.2/1")), "timed-out");
    CHECK_OUTCOME(fake, bop_fake_read_back(fake, "relay.1/1"), "confirmed");
}
