/* Modbus TCP. From the function code on, the bytes of each function are the example in section 6 of
 * the Application Protocol Specification. */
#include "plugins/rig/rig.h"

#include <stdio.h>

#define GREETING "00 01 00 00 00 06 01 01 00 00 00 08"

/* Online with eight coils, all off. The next transaction is number 3. */
static bop_fake *connect_board(const char *settings)
{
    bop_fake *fake = rig_new(&bop_entry, settings);

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, GREETING, "00 01 00 00 00 04 01 01 01 00");
    CHECK_EXCHANGE(fake, "00 02 00 00 00 06 01 01 00 00 00 08", "00 02 00 00 00 04 01 01 01 00");
    CHECK_TEXT(bop_fake_status(fake), "online");
    return fake;
}

static bop_fake *connect_registers(const char *settings)
{
    bop_fake *fake = rig_new(&bop_entry, settings);

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "00 01 00 00 00 06 01 03 00 00 00 03",
                   "00 01 00 00 00 09 01 03 06 FF FE 00 00 00 00");
    CHECK_EXCHANGE(fake, "00 02 00 00 00 06 01 03 00 00 00 03",
                   "00 02 00 00 00 09 01 03 06 FF FE 00 00 00 00");
    return fake;
}

static void check_bits(bop_fake *fake, const char *group, const char *digits)
{
    for (int i = 0; digits[i] != '\0'; i++) {
        char point[32];

        (void)snprintf(point, sizeof point, "%s.%d", group, i + 1);
        CHECK_POINT(fake, point, digits[i] == '1' ? "on confirmed" : "off confirmed");
    }
}

TEST(a_poll_reads_all_four_tables_wherever_replies_are_split)
{
    for (uint32_t position = 0; position < 15; position++) {
        bop_fake *fake = rig_new(&bop_entry, "coils = 19\nfirst_coil = 20\ninputs = 22\n"
                                             "first_input = 197\nholding = 108-110\nanalog = 9");

        bop_fake_split(fake, position);
        bop_fake_connect(fake);
        CHECK_EXCHANGE(fake, "00 01 00 00 00 06 01 01 00 13 00 13",
                       "00 01 00 00 00 06 01 01 03 CD 6B 05");
        CHECK_EXCHANGE(fake, "00 02 00 00 00 06 01 01 00 13 00 13",
                       "00 02 00 00 00 06 01 01 03 CD 6B 05");
        CHECK_EXCHANGE(fake, "00 03 00 00 00 06 01 02 00 C4 00 16",
                       "00 03 00 00 00 06 01 02 03 AC DB 35");
        CHECK_EXCHANGE(fake, "00 04 00 00 00 06 01 03 00 6B 00 03",
                       "00 04 00 00 00 09 01 03 06 02 2B 00 00 00 64");
        CHECK_EXCHANGE(fake, "00 05 00 00 00 06 01 04 00 08 00 01",
                       "00 05 00 00 00 05 01 04 02 00 0A");

        CHECK_TEXT(bop_fake_status(fake), "online");
        check_bits(fake, "relay", "1011001111010110101");
        check_bits(fake, "input", "0011010111011011101011");
        CHECK_POINT(fake, "holding.1", "555 confirmed");
        CHECK_POINT(fake, "holding.3", "100 confirmed");
        CHECK_POINT(fake, "analog.1", "10 confirmed");
    }
}

TEST(one_coil_is_written_with_function_5)
{
    bop_fake *fake = rig_new(&bop_entry, "coils = 1\nfirst_coil = 173\nunit = 255");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "00 01 00 00 00 06 FF 01 00 AC 00 01", "00 01 00 00 00 04 FF 01 01 00");
    CHECK_EXCHANGE(fake, "00 02 00 00 00 06 FF 01 00 AC 00 01", "00 02 00 00 00 04 FF 01 01 00");

    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CHECK_EXCHANGE(fake, "00 03 00 00 00 06 FF 05 00 AC FF 00",
                   "00 03 00 00 00 06 FF 05 00 AC FF 00");
    CHECK_OUTCOME(fake, command, "confirmed");
    CHECK_POINT(fake, "relay.1", "on confirmed");
}

TEST(a_range_ends_at_each_gap)
{
    bop_fake *fake = connect_board("");
    const uint32_t command = bop_fake_set(fake, "relay.1-3,5,7-8", "on");

    CHECK_EXCHANGE(fake, "00 03 00 00 00 08 01 0F 00 00 00 03 01 07",
                   "00 03 00 00 00 06 01 0F 00 00 00 03");
    CHECK_EXCHANGE(fake, "00 04 00 00 00 06 01 05 00 04 FF 00",
                   "00 04 00 00 00 06 01 05 00 04 FF 00");
    CHECK_EXCHANGE(fake, "00 05 00 00 00 08 01 0F 00 06 00 02 01 03",
                   "00 05 00 00 00 06 01 0F 00 06 00 02");
    CHECK_OUTCOME(fake, command, "confirmed");
    check_bits(fake, "relay", "11101011");
}

TEST(the_writes_setting_picks_the_functions)
{
    bop_fake *single = connect_board("writes = single");
    bop_fake *multiple = connect_board("writes = multiple");

    bop_fake_set(single, "relay.1-2", "off");
    CHECK_EXCHANGE(single, "00 03 00 00 00 06 01 05 00 00 00 00",
                   "00 03 00 00 00 06 01 05 00 00 00 00");
    CHECK_SENT(single, "00 04 00 00 00 06 01 05 00 01 00 00");

    bop_fake_set(multiple, "relay.2", "on");
    CHECK_SENT(multiple, "00 03 00 00 00 08 01 0F 00 01 00 01 01 01");
}

TEST(registers_are_written_with_functions_6_and_16)
{
    bop_fake *fake = connect_registers("holding = 1-3");

    CHECK_POINT(fake, "holding.1", "65534 confirmed");
    bop_fake_set(fake, "holding.2", "3");
    CHECK_EXCHANGE(fake, "00 03 00 00 00 06 01 06 00 01 00 03",
                   "00 03 00 00 00 06 01 06 00 01 00 03");
    CHECK_POINT(fake, "holding.2", "3 confirmed");

    bop_fake_set(fake, "holding.2-3", "258");
    CHECK_EXCHANGE(fake, "00 04 00 00 00 0B 01 10 00 01 00 02 04 01 02 01 02",
                   "00 04 00 00 00 06 01 10 00 01 00 02");
    CHECK_POINT(fake, "holding.3", "258 confirmed");
}

TEST(signed_registers_are_twos_complement)
{
    bop_fake *fake = connect_registers("holding = 1-3\nsigned = yes");

    CHECK_POINT(fake, "holding.1", "-2 confirmed");
    bop_fake_set(fake, "holding.1", "-32768");
    CHECK_SENT(fake, "00 03 00 00 00 06 01 06 00 00 80 00");
}

TEST(each_exception_is_given_in_words)
{
    static const char *const CASES[][2] = {
        {"01", "cannot write coil 1: illegal function (exception 1); try writes = multiple"},
        {"02", "illegal data address (exception 2); check the numbers, which count from 1"},
        {"03", "illegal data value"},
        {"08", "memory parity error"},
        {"63", "the vendor's own error (exception 99)"},
    };

    for (size_t i = 0; i < BOP_COUNT(CASES); i++) {
        bop_fake *fake = connect_board("");
        const uint32_t command = bop_fake_set(fake, "relay.1", "on");
        char reply[64];

        (void)snprintf(reply, sizeof reply, "00 03 00 00 00 03 01 85 %s", CASES[i][0]);
        bop_fake_receive(fake, reply);
        CHECK_REFUSED(fake, command, CASES[i][1]);
        CHECK_POINT(fake, "relay.1", "off confirmed");
    }
}

TEST(a_write_during_which_the_unit_failed_may_have_acted)
{
    bop_fake *fake = connect_board("");
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CHECK_EXCHANGE(fake, "00 03 00 00 00 06 01 05 00 00 FF 00", "00 03 00 00 00 03 01 85 04");
    CHECK_CONTAINS(bop_fake_outcome(fake, command),
                   "timed-out: cannot write coil 1: device failure");
    CHECK_POINT(fake, "relay.1", "off stale");
}

TEST(a_write_that_is_only_acknowledged_is_not_confirmed)
{
    bop_fake *fake = connect_board("");
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CHECK_EXCHANGE(fake, "00 03 00 00 00 06 01 05 00 00 FF 00", "00 03 00 00 00 03 01 85 05");
    CHECK_OUTCOME(fake, command, "sent");
    CHECK_POINT(fake, "relay.1", "on assumed");
    CHECK_SENT(fake, "00 04 00 00 00 06 01 01 00 00 00 08");
}

TEST(only_the_matching_reply_confirms_a_write)
{
    bop_fake *fake = connect_board("");
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    bop_fake_receive(fake, "00 02 00 00 00 06 01 05 00 00 FF 00"); /* transaction */
    bop_fake_receive(fake, "00 03 00 00 00 06 02 05 00 00 FF 00"); /* unit */
    bop_fake_receive(fake, "00 03 00 00 00 06 01 06 00 00 FF 00"); /* function */
    bop_fake_receive(fake, "00 03 00 00 00 06 01 05 00 01 FF 00"); /* address */
    bop_fake_receive(fake, "00 03 00 00 00 06 01 05 00 00 00 00"); /* value */
    CHECK_TEXT(bop_fake_outcome(fake, command), "pending");

    bop_fake_receive(fake, "FF FF FF 00 03 00 00 00 06 01 05 00 00 FF 00");
    CHECK_OUTCOME(fake, command, "confirmed");
    CHECK_NUMBER(bop_fake_junk(fake), 3);
}

TEST(a_read_of_the_wrong_length_shows_nothing)
{
    bop_fake *fake = rig_new(&bop_entry, "coils = 16");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "00 01 00 00 00 06 01 01 00 00 00 10", "00 01 00 00 00 05 01 01 02 00 00");
    CHECK_EXCHANGE(fake, "00 02 00 00 00 06 01 01 00 00 00 10", "00 02 00 00 00 04 01 01 01 FF");
    CHECK_POINT(fake, "relay.1", "unknown");
}

TEST(a_refused_poll_makes_points_stale_until_one_succeeds)
{
    bop_fake *fake = connect_board("");

    bop_fake_advance(fake, 500);
    CHECK_EXCHANGE(fake, "00 03 00 00 00 06 01 01 00 00 00 08", "00 03 00 00 00 03 01 81 04");
    CHECK_POINT(fake, "relay.8", "off stale");
    CHECK_CONTAINS(bop_fake_status(fake), "online: cannot read coils 1-8: device failure");

    bop_fake_advance(fake, 500);
    CHECK_EXCHANGE(fake, "00 04 00 00 00 06 01 01 00 00 00 08", "00 04 00 00 00 04 01 01 01 80");
    CHECK_POINT(fake, "relay.8", "on confirmed");
    CHECK_TEXT(bop_fake_status(fake), "online");
}

TEST(a_unit_that_its_gateway_cannot_reach_goes_offline_in_words)
{
    bop_fake *fake = connect_board("");

    for (int waited_ms = 0; waited_ms < 10000; waited_ms += 50) {
        const char *request = bop_fake_sent(fake);
        char reply[64];

        if (request[0] != '\0') {
            (void)snprintf(reply, sizeof reply, "%.5s 00 00 00 03 01 81 0B", request);
            bop_fake_receive(fake, reply);
        }
        bop_fake_advance(fake, 50);
    }

    CHECK_CONTAINS(bop_fake_status(fake), "offline");
    CHECK_CONTAINS(bop_fake_status(fake), "no reply behind the gateway (exception 11)");
    CHECK_POINT(fake, "relay.1", "off stale");
}

TEST(read_lists_registers_that_are_not_points)
{
    bop_fake *fake = connect_board("");
    const uint32_t command = bop_fake_do(fake, NULL, "read holding 108 3");

    CHECK_EXCHANGE(fake, "00 03 00 00 00 06 01 03 00 6B 00 03",
                   "00 03 00 00 00 09 01 03 06 02 2B 00 00 00 64");
    CHECK_TEXT(bop_fake_results(fake, command),
               "number=108, value=555\nnumber=109, value=0\nnumber=110, value=100");
    CHECK_REFUSED(fake, bop_fake_do(fake, NULL, "read coils 65536 2"), "would pass the last");
}

TEST(write_register_is_sent_once)
{
    bop_fake *fake = connect_board("poll = 60");
    const uint32_t command = bop_fake_do(fake, NULL, "write-register 2 3");

    CHECK_SENT(fake, "00 03 00 00 00 06 01 06 00 01 00 03");
    bop_fake_advance(fake, 700);
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "timed-out");
    CHECK_SILENT(fake);
}

TEST(every_action_has_a_test)
{
    CHECK_TEXT(bop_fake_untested_actions(&bop_entry), "");
}
