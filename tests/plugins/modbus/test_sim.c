/* The simulator by itself, on the specification's examples. */
#include "plugins/rig/sim_rig.h"
#include "support/check.h"

static struct sim_rig *connect_rig(const char *settings)
{
    struct sim_rig *rig = sim_rig_new(&bop_entry, settings);

    sim_rig_connect(rig);
    return rig;
}

TEST(coils_are_written_and_read_in_rtu_frames)
{
    struct sim_rig *rig = connect_rig("framing=rtu;unit=17;coils=200");

    CHECK_TEXT(sim_rig_ask(rig, "11 0F 00 13 00 0A 02 CD 01 BF 0B"), "11 0F 00 13 00 0A 26 99");
    CHECK_NUMBER(sim_rig_inspect(rig, "relay.21"), 0);
    CHECK_NUMBER(sim_rig_inspect(rig, "relay.28"), 1);
    CHECK_TEXT(sim_rig_ask(rig, "11 01 00 13 00 01 0E 9F"), "11 01 01 01 94 88");

    CHECK_TEXT(sim_rig_ask(rig, "11 05 00 AC FF 00 4E 8B"), "11 05 00 AC FF 00 4E 8B");
    CHECK_NUMBER(sim_rig_inspect(rig, "relay.173"), 1);
}

TEST(rtu_answers_neither_a_broadcast_nor_a_stranger_nor_a_wrong_crc)
{
    struct sim_rig *rig = connect_rig("framing=rtu;unit=17,18;coils=200");

    CHECK_TEXT(sim_rig_ask(rig, "00 05 00 13 FF 00 7C 2E"), "");
    CHECK_NUMBER(sim_rig_inspect(rig, "relay.18/20"), 1);
    CHECK_TEXT(sim_rig_ask(rig, "0A 01 00 13 00 01 0D 74"), "");
    CHECK_TEXT(sim_rig_ask(rig, "11 05 00 AC FF 00 4E 8C"), "");
    CHECK_TEXT(sim_rig_advance(rig, 1000), "");
    CHECK_NUMBER(sim_rig_inspect(rig, "relay.173"), 0);
}

TEST(registers_are_written_and_read_in_tcp_frames)
{
    struct sim_rig *rig = connect_rig("framing=tcp;analog=9");

    CHECK_TEXT(sim_rig_ask(rig, "12 34 00 00 00 0B 01 10 00 01 00 02 04 00 0A 01 02"),
               "12 34 00 00 00 06 01 10 00 01 00 02");
    CHECK_NUMBER(sim_rig_inspect(rig, "holding.3"), 258);

    sim_rig_disturb(rig, "analog.1", 10);
    CHECK_TEXT(sim_rig_ask(rig, "00 01 00 00 00 06 FF 04 00 08 00 01"),
               "00 01 00 00 00 05 FF 04 02 00 0A");
}

TEST(wrong_requests_get_the_exceptions_of_the_specification)
{
    struct sim_rig *rig = connect_rig("framing=tcp");

    CHECK_TEXT(sim_rig_ask(rig, "00 01 00 00 00 02 01 07"), "00 01 00 00 00 03 01 87 01");
    CHECK_TEXT(sim_rig_ask(rig, "00 02 00 00 00 06 01 01 04 A1 00 01"),
               "00 02 00 00 00 03 01 81 02");
    CHECK_TEXT(sim_rig_ask(rig, "00 03 00 00 00 06 01 05 00 00 55 00"),
               "00 03 00 00 00 03 01 85 03");
    CHECK_TEXT(sim_rig_ask(rig, "00 04 00 00 00 06 01 03 00 00 00 7E"),
               "00 04 00 00 00 03 01 83 03");
    CHECK_TEXT(sim_rig_ask(rig, "00 05 00 00 00 06 09 01 00 00 00 01"),
               "00 05 00 00 00 03 09 81 0B");
}
