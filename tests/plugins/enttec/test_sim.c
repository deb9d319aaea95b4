/* The simulator by itself. */
#include "frames.h"
#include "plugins/rig/sim_rig.h"

static struct sim_rig *connect_rig(void)
{
    struct sim_rig *rig = sim_rig_new(&bop_entry, "");

    sim_rig_connect(rig);
    return rig;
}

TEST(any_request_but_3_and_6_stops_the_output)
{
    struct sim_rig *rig = connect_rig();

    CHECK_TEXT(sim_rig_ask(rig, send_dmx("00 7E")), "");
    CHECK_TEXT(sim_rig_ask(rig, GET_PARAMETERS), PARAMETERS);
    CHECK_NUMBER(sim_rig_inspect(rig, "dmx.2"), 126);
    CHECK_NUMBER(sim_rig_inspect(rig, "sending.1"), 1);

    CHECK_TEXT(sim_rig_ask(rig, "7E 0A 00 00 E7"), "7E 0A 04 00 78 56 34 12 E7");
    CHECK_NUMBER(sim_rig_inspect(rig, "sending.1"), 0);
}

TEST(parameters_are_kept)
{
    struct sim_rig *rig = connect_rig();

    CHECK_TEXT(sim_rig_ask(rig, "7E 04 05 00 00 00 13 03 1E E7"), "");
    CHECK_TEXT(sim_rig_ask(rig, GET_PARAMETERS), "7E 03 05 00 2C 01 13 03 1E E7");
}

TEST(a_frame_with_no_end_byte_or_too_few_levels_is_dropped)
{
    struct sim_rig *rig = connect_rig();

    sim_rig_ask(rig, packet_patched(send_dmx("FF"), 517, "00"));
    sim_rig_ask(rig, "7E 06 02 00 00 FF E7");
    CHECK_NUMBER(sim_rig_inspect(rig, "dmx.1"), 0);
}

TEST(the_port_receives_only_while_it_does_not_send)
{
    struct sim_rig *rig = connect_rig();
    const char *packet = packet_text("7E 05 02 02 00 00 %s E7", packet_padded("2A", 512));

    CHECK_TEXT(sim_rig_disturb(rig, "dmxin.1", 42), packet);
    sim_rig_ask(rig, send_dmx("01"));
    CHECK_TEXT(sim_rig_advance(rig, 1000), "");
    sim_rig_ask(rig, RECEIVE_ALL);
    CHECK_TEXT(sim_rig_advance(rig, 100), packet);
}
