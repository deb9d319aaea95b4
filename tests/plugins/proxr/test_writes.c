/* How writes are packed, with literal bytes. */
#include "boards.h"

#include <stdio.h>

static void check_write(bop_fake *fake, const char *points, const char *value, const char *script)
{
    const uint32_t command = bop_fake_set(fake, points, value);

    CHECK_TEXT(bop_fake_outcome(fake, command), "pending");
    CONVERSE(fake, script);
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
    CHECK_SILENT(fake);
}

TEST(one_relay_is_one_command_that_names_its_bank)
{
    bop_fake *fake = board_raw();

    check_write(fake, "relay.1", "on", "FE 6C 01 > 55");
    check_write(fake, "relay.11", "on", "FE 6E 02 > 55");
    check_write(fake, "relay.3", "off", "FE 66 01 > 55");
    CHECK_POINT(fake, "relay.11", "on confirmed");
}

TEST(a_framed_acknowledgement_may_be_split_anywhere)
{
    for (uint32_t split = 0; split < 4; split++) {
        bop_fake *fake = board_api(8);

        bop_fake_split(fake, split);
        check_write(fake, "relay.1", "on", "AA 03 FE 6C 01 18 > AA 01 55 00");
        CHECK_POINT(fake, "relay.1", "on confirmed");
    }
}

TEST(neighbours_go_as_a_group_that_stays_in_its_bank)
{
    bop_fake *fake = board_api(16);

    check_write(fake, "relay.7-8", "on", "AA 04 FE 72 01 01 20 > AA 01 55 00");
    check_write(fake, "relay.7-8", "off", "AA 04 FE 6A 01 01 18 > AA 01 55 00");
    check_write(fake, "relay.2-11", "on",
                "AA 04 FE 6D 01 06 20 > AA 01 55 00; AA 04 FE 6C 02 02 1C > AA 01 55 00");
}

TEST(a_board_with_no_frames_gets_one_command_a_relay)
{
    check_write(board_raw(), "relay.1-4", "off",
                "FE 64 01 > 55; FE 65 01 > 55; FE 66 01 > 55; FE 67 01 > 55");
}

TEST(scattered_relays_never_become_a_pattern)
{
    check_write(board_api(8), "relay.1,3-4,6-8", "on",
                "AA 03 FE 6C 01 18 > AA 01 55 00; AA 04 FE 6E 01 01 1C > AA 01 55 00;"
                "AA 04 FE 71 01 02 20 > AA 01 55 00");
}

TEST(a_whole_bank_is_one_command)
{
    bop_fake *fake = board_raw();

    check_write(fake, "relay.9-16", "on", "FE 82 02 > 55");
    check_write(fake, "relay.8-16", "off", "FE 6B 01 > 55; FE 81 02 > 55");
}

/* A scene mixes values in one write, where the fake host gives all points the same. */
static void write_every_other(bop_job *job)
{
    bop_change *changes = (bop_change *)job->changes;

    for (uint32_t i = 0; i < job->change_count; i++) {
        changes[i].value = changes[i].index % 2 == 0;
    }
    bop_entry.write(job);
}

TEST(mixed_values_are_a_pattern_only_in_a_whole_bank)
{
    static bop_plugin mixing;

    mixing = bop_entry;
    mixing.write = write_every_other;
    check_write(board_raw_of(&mixing), "relay.6-16", "on",
                "FE 69 01 > 55; FE 72 01 > 55; FE 6B 01 > 55; FE 8C 55 02 > 55");
}

TEST(relays_beyond_the_setting_are_never_written)
{
    check_write(board_api(4), "relay.1-4", "on", "AA 04 FE 6C 01 03 1C > AA 01 55 00");
    check_write(board_raw(), "relay.1-16", "on", "FE 82 01 > 55; FE 82 02 > 55");
}

TEST(all_2040_relays_are_one_frame)
{
    bop_fake *fake = board_api(2040);

    check_write(fake, "relay.1-2040", "on", "AA 03 FE 82 00 2D > AA 01 55 00");
    CHECK_POINT(fake, "relay.2040", "on confirmed");
    check_write(fake, "relay.2040", "off", "AA 03 FE 6B FF 15 > AA 01 55 00");
}

TEST(all_but_one_of_2040_are_one_frame_a_bank)
{
    bop_fake *fake = board_api(2040);
    const uint32_t command = bop_fake_set(fake, "relay.1-2039", "on");
    char script[64];

    for (unsigned bank = 1; bank < 255; bank++) {
        (void)snprintf(script, sizeof script, "AA 03 FE 82 %02X %02X > AA 01 55 00", bank,
                       (0x2D + bank) % 256);
        CONVERSE(fake, script);
    }

    CONVERSE(fake, "AA 04 FE 6C FF 06 1D > AA 01 55 00");
    CHECK_OUTCOME(fake, command, "confirmed");
    CHECK_POINT(fake, "relay.2040", "off confirmed");
}

TEST(an_unanswered_write_is_repeated_once_and_then_times_out)
{
    bop_fake *fake = board_raw();

    check_write(fake, "relay.2", "on", "FE 6D 01 > 55");

    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CHECK_CONTAINS(rig_outcome(fake, command), "timed-out");
    CONVERSE(fake, "FE 6C 01; FE 6C 01");
}

TEST(a_write_stops_the_flasher_of_its_own_relay_only)
{
    bop_fake *fake = board_raw();

    (void)bop_fake_do(fake, "relay.1-2", "flash");
    CONVERSE(fake, "FE 2D 01 01 > 55; FE 2D 02 01 > 55; FE 21 > 55; FE 7C 01 > 03; FE 7C 02 > 00");

    check_write(fake, "relay.2", "off", "FE 2D 02 00 > 55; FE 65 01 > 55");
    CHECK_TEXT(bop_fake_note(fake, "relay.1"), "flashing");
    CHECK_TEXT(bop_fake_note(fake, "relay.2"), "");
}

TEST(the_trace_says_what_each_frame_means)
{
    bop_fake *fake = board_api(16);

    (void)bop_fake_trace(fake);
    check_write(fake, "relay.10-12", "on", "AA 04 FE 6D 02 02 1D > AA 01 55 00");
    CHECK_TEXT(bop_fake_trace(fake), "> relays 10-12 on\n< ok, run mode");
}
