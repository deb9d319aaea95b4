/* Boards that acknowledge late, never, or with a bank's status. */
#include "boards.h"

#define ON_1 "AA 03 FE 6C 01 18"
#define READ_1 "AA 03 FE 7C 01 28"

TEST(a_write_with_no_acknowledgement_is_confirmed_by_reading_back)
{
    bop_fake *fake = board_api(8);
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CONVERSE(fake, ON_1);
    bop_fake_advance(fake, 60);
    CONVERSE(fake, READ_1 " > AA 01 01 AC");
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
    CHECK_POINT(fake, "relay.1", "on confirmed");
}

TEST(a_write_that_never_reads_back_may_still_have_acted)
{
    bop_fake *fake = board_api(8);
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    for (int attempt = 0; attempt < 2; attempt++) {
        CONVERSE(fake, ON_1);
        bop_fake_advance(fake, 60);
        CONVERSE(fake, READ_1 " > AA 01 00 AB");
    }
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "timed-out: relay 1 still reads off");
}

TEST(a_late_acknowledgement_is_not_taken_for_the_bank)
{
    bop_fake *fake = board_api(8);
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CONVERSE(fake, ON_1);
    bop_fake_advance(fake, 60);
    CONVERSE(fake, READ_1 " > AA 01 55 00");
    CHECK_POINT(fake, "relay.3", "off confirmed");
    CHECK_SILENT(fake);

    bop_fake_receive(fake, "AA 01 01 AC");
    CONVERSE(fake, READ_1 " > AA 01 01 AC");
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
    CHECK_POINT(fake, "relay.3", "off confirmed");
}

TEST(a_bank_that_reads_like_an_acknowledgement_still_confirms)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "reporting = no");

    SET(fake, "relay.1,3,5,7", "on");
    CHECK_POINT(fake, "relay.7", "on confirmed");
    CHECK_TEXT(bop_fake_status(fake), "online: run mode, confirmed by reading back");
}

TEST(what_follows_an_unanswered_raw_command_cannot_pass_for_its_count)
{
    bop_fake *fake = board_raw();

    bop_fake_set(fake, "relay.1", "on");
    CONVERSE(fake, "FE 6C 01");
    board_ignore_until(fake, "00 FE 7C 01");
}

TEST(a_fusions_status_is_followed_by_a_reading)
{
    bop_fake *fake = board_api(8);
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CONVERSE(fake, ON_1 " > AA 02 01 01 AE");
    CHECK_TEXT(bop_fake_outcome(fake, command), "pending");
    CONVERSE(fake, READ_1 " > AA 01 01 AC");
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
}

TEST(a_fusions_raw_status_is_not_taken_for_lockdown)
{
    for (uint32_t split = 0; split < 2; split++) {
        bop_fake *fake = board_raw();
        const uint32_t command = bop_fake_set(fake, "relay.1", "on");

        bop_fake_split(fake, split);
        CONVERSE(fake, "FE 6C 01 > 01 57; FE 7C 01 > 57");
        CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
        CHECK_NUMBER(bop_fake_junk(fake), 0);
    }
}

TEST(with_reporting_off_a_pulse_is_confirmed_by_its_timer_and_other_actions_are_sent)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "reporting = no");

    DO(fake, "relay.1-2", "pulse 2");
    CHECK_POINT(fake, "relay.2", "on confirmed");
    bop_fake_advance(fake, 2500);
    CHECK_POINT(fake, "relay.2", "off confirmed");

    CHECK_OUTCOME(fake, bop_fake_do(fake, NULL, "invert 1"), "sent");
    CHECK_POINT(fake, "relay.8", "on confirmed");
    CHECK_OUTCOME(fake, bop_fake_do(fake, NULL, "calibrate 26000"), "sent");
}

TEST(a_pulse_whose_timer_reads_empty_is_not_confirmed)
{
    bop_fake *fake = board_raw();
    const uint32_t command = bop_fake_do(fake, "relay.1", "pulse 5");

    CONVERSE(fake, "FE 32 82 00 > 00 00 00 00; FE 32 32 00 00 05 00");
    bop_fake_advance(fake, 60);
    CONVERSE(fake, "FE 7C 01 > 00; FE 32 82 00 > 00 00 00 00");
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "timed-out");
}

TEST(reporting_may_be_switched_off_later)
{
    bop_fake *fake = rig_simulate(&bop_entry, "", "");

    SET(fake, "relay.1", "on");
    (void)rig_outcome(fake, bop_fake_do(fake, NULL, "raw FE1C"));
    SET(fake, "relay.2", "on");
}

TEST(a_lost_acknowledgement_in_frames_costs_a_fifth_of_a_second)
{
    bop_fake *fake = board_api(8);

    bop_fake_set(fake, "relay.2", "on");
    CONVERSE(fake, "AA 03 FE 6D 01 19 > AA 01 55 00");

    const uint32_t on = bop_fake_set(fake, "relay.1", "on");

    CONVERSE(fake, ON_1);
    bop_fake_advance(fake, 200);
    CONVERSE(fake, READ_1 " > AA 01 03 AE");
    CHECK_TEXT(bop_fake_outcome(fake, on), "confirmed");

    const uint32_t off = bop_fake_set(fake, "relay.1", "off");

    CONVERSE(fake, "AA 03 FE 64 01 10 > AA 01 55 00");
    CHECK_TEXT(bop_fake_outcome(fake, off), "confirmed");
}

TEST(after_a_lost_raw_acknowledgement_the_off_of_a_pulse_does_not_wait_for_the_rest)
{
    bop_fake *fake = board_raw();

    bop_fake_set(fake, "relay.2", "on");
    CONVERSE(fake, "FE 6D 01 > 55");

    const uint32_t on = bop_fake_set(fake, "relay.1", "on");

    bop_fake_advance(fake, 1000);
    CONVERSE(fake, "FE 6C 01; FE 6C 01 > 55");
    CHECK_TEXT(bop_fake_outcome(fake, on), "confirmed");

    bop_fake_advance(fake, 500);
    const uint32_t off = bop_fake_set(fake, "relay.1", "off");

    CONVERSE(fake, "FE 64 01 > 55");
    CHECK_TEXT(bop_fake_outcome(fake, off), "pending");
}
