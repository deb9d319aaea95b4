/* Modbus RTU. The frames for 37 coils of unit 17, and their CRCs, are widely published examples.
 * The other CRCs were worked out by a separate program. */
#include "plugins/rig/rig.h"

#define SERIAL "link = serial:/dev/ttyS0\n"
#define COILS "coils = 37\nfirst_coil = 20\npoll = 60\n"
#define READ_COILS "11 01 00 13 00 25 0E 84"
#define COIL_STATES "11 01 05 CD 6B B2 0E 1B 45 E6"
#define COIL_20_OFF "11 05 00 13 00 00 3E 9F"

static bop_fake *greet_unit(const char *settings)
{
    bop_fake *fake = rig_new(&bop_entry, settings);

    bop_fake_connect(fake);
    bop_fake_advance(fake, 300);
    CHECK_EXCHANGE(fake, READ_COILS, COIL_STATES);
    CHECK_SENT(fake, READ_COILS);
    return fake;
}

TEST(coils_are_read_wherever_the_reply_is_split)
{
    for (uint32_t position = 0; position < 10; position++) {
        bop_fake *fake = greet_unit(SERIAL COILS "unit = 17");

        bop_fake_split(fake, position);
        bop_fake_receive(fake, COIL_STATES);
        CHECK_TEXT(bop_fake_model(fake), "RTU unit 17");
        CHECK_POINT(fake, "relay.2", "off confirmed");
        CHECK_POINT(fake, "relay.37", "on confirmed");
    }
}

TEST(the_same_frames_go_through_a_serial_server)
{
    bop_fake *fake = greet_unit("link = tcp://127.0.0.1:4001\nframing = rtu\nunit = 17\n" COILS);

    bop_fake_receive(fake, COIL_STATES);

    const uint32_t command = bop_fake_set(fake, "relay.1", "off");

    CHECK_EXCHANGE(fake, COIL_20_OFF, COIL_20_OFF);
    CHECK_OUTCOME(fake, command, "confirmed");
}

TEST(the_line_rests_for_three_and_a_half_characters_after_a_reply)
{
    bop_fake *fake = greet_unit(SERIAL COILS "unit = 17\nbaud = 1200");

    bop_fake_receive(fake, COIL_STATES);
    bop_fake_set(fake, "relay.1", "off");
    bop_fake_advance(fake, 29);
    CHECK_TEXT(bop_fake_sent(fake), "");
    CHECK_SENT(fake, COIL_20_OFF);
}

TEST(a_wrong_crc_is_junk_and_the_read_is_repeated)
{
    bop_fake *fake = greet_unit(SERIAL COILS "unit = 17");

    bop_fake_receive(fake, "11 01 05 CD 6B B2 0E 1A 45 E6");
    bop_fake_advance(fake, 700);
    CHECK_POINT(fake, "relay.1", "unknown");
    CHECK_NUMBER(bop_fake_junk(fake), 10);

    CHECK_EXCHANGE(fake, READ_COILS, COIL_STATES);
    CHECK_POINT(fake, "relay.1", "on confirmed");
}

TEST(a_reply_is_found_behind_junk_that_promises_a_long_frame)
{
    bop_fake *fake = greet_unit(SERIAL COILS "unit = 17");

    bop_fake_receive(fake, "11 03 F0 " COIL_STATES);
    bop_fake_advance(fake, 400);
    CHECK_POINT(fake, "relay.1", "on confirmed");
    CHECK_NUMBER(bop_fake_junk(fake), 3);
}

TEST(another_units_reply_is_not_taken)
{
    bop_fake *fake = greet_unit(SERIAL COILS "unit = 17");

    bop_fake_receive(fake, "0A 81 02 B0 53");
    CHECK_TEXT(bop_fake_log(fake), "");

    bop_fake_receive(fake, "11 81 01 80 55");
    CHECK_CONTAINS(bop_fake_log(fake), "cannot read coils 20-56: illegal function");
    CHECK_NUMBER(bop_fake_junk(fake), 0);
}

TEST(a_late_reply_confirms_no_later_write)
{
    bop_fake *fake = greet_unit(SERIAL COILS "unit = 17");

    bop_fake_receive(fake, COIL_STATES);

    const uint32_t first = bop_fake_set(fake, "relay.1", "off");

    CHECK_CONTAINS(rig_outcome(fake, first), "timed-out");

    const uint32_t second = bop_fake_set(fake, "relay.1", "off");

    bop_fake_receive(fake, COIL_20_OFF);
    CHECK_TEXT(bop_fake_outcome(fake, second), "pending");
}

TEST(the_broadcast_address_is_refused)
{
    CHECK_CONTAINS(bop_fake_rejection(rig_new(&bop_entry, SERIAL "unit = 0")), "every unit");
    CHECK_TEXT(bop_fake_rejection(rig_new(&bop_entry, "unit = 0")), "");
}

static bop_fake *connect_through_echo(void)
{
    bop_fake *fake = rig_new(&bop_entry, SERIAL COILS "unit = 17");

    bop_fake_connect(fake);
    bop_fake_advance(fake, 300);
    CHECK_EXCHANGE(fake, READ_COILS, READ_COILS " " COIL_STATES);
    CHECK_EXCHANGE(fake, READ_COILS, READ_COILS " " COIL_STATES);
    CHECK_CONTAINS(bop_fake_log(fake), "the line echoes what is sent");
    CHECK_CONTAINS(bop_fake_trace(fake), "< echo of what was sent");
    return fake;
}

TEST(behind_an_echo_only_the_second_copy_confirms_a_write)
{
    for (uint32_t position = 0; position < 9; position++) {
        bop_fake *fake = connect_through_echo();
        const uint32_t command = bop_fake_set(fake, "relay.1", "off");

        /* The 00 is the noise of a transmitter that switches on. */
        bop_fake_split(fake, position);
        CHECK_EXCHANGE(fake, COIL_20_OFF, "00 " COIL_20_OFF);
        bop_fake_advance(fake, 400);
        CHECK_TEXT(bop_fake_outcome(fake, command), "pending");

        bop_fake_receive(fake, COIL_20_OFF);
        CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
    }
}

TEST(the_echoes_of_a_write_and_of_its_repeat_confirm_nothing)
{
    bop_fake *fake = connect_through_echo();
    const uint32_t command = bop_fake_set(fake, "relay.1", "off");

    CHECK_SENT(fake, COIL_20_OFF);
    bop_fake_advance(fake, 700);
    CHECK_EXCHANGE(fake, COIL_20_OFF, COIL_20_OFF " " COIL_20_OFF);
    CHECK_CONTAINS(rig_outcome(fake, command), "timed-out");
    CHECK_POINT(fake, "relay.1", "on stale");
}

TEST(an_echo_is_no_answer_to_raw)
{
    bop_fake *fake = connect_through_echo();
    const uint32_t command = bop_fake_do(fake, NULL, "raw \"11 11 CD EC\"");

    CHECK_EXCHANGE(fake, "11 11 CD EC", "11 11 CD EC");
    bop_fake_advance(fake, 600);
    CHECK_TEXT(bop_fake_outcome(fake, command), "pending");
}

/* Function 8 asks a unit to give the request back. */
TEST(a_loopback_test_by_raw_is_not_taken_for_an_echo)
{
    bop_fake *fake = greet_unit(SERIAL COILS "unit = 17");

    bop_fake_receive(fake, COIL_STATES);

    const uint32_t command = bop_fake_do(fake, NULL, "raw \"11 08 00 00 A5 37 D8 1D\"");

    CHECK_EXCHANGE(fake, "11 08 00 00 A5 37 D8 1D", "11 08 00 00 A5 37 D8 1D");
    CHECK_OUTCOME(fake, command, "sent");
    CHECK_TEXT(bop_fake_log(fake), "");
}
