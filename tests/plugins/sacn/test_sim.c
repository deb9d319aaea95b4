#include "e131.h"
#include "plugins/rig/sim_rig.h"

TEST(the_gateway_takes_live_levels_of_its_own_universes)
{
    struct sim_rig *rig = sim_rig_new(&bop_entry, "universes=1,300");
    const char *packet = e131_data("64 00 00 00 00 01 2C", "FF");

    sim_rig_connect(rig);
    CHECK_TEXT(sim_rig_ask(rig, e131_data("64 00 00 00 00 01 2C", "01 80")), "");
    sim_rig_ask(rig, packet_patched(packet, AT_OPTIONS, "80"));
    sim_rig_ask(rig, packet_patched(packet, AT_OPTIONS, "40"));
    sim_rig_ask(rig, packet_patched(packet, AT_START_CODE, "DD"));
    sim_rig_ask(rig, packet_patched(packet, AT_UNIVERSE, "00 2C"));
    sim_rig_ask(rig, packet_part(packet, 0, 200));

    CHECK_NUMBER(sim_rig_inspect(rig, "dmx.300/1"), 1);
    CHECK_NUMBER(sim_rig_inspect(rig, "dmx.300/2"), 128);
    CHECK_NUMBER(sim_rig_inspect(rig, "packets.300"), 1);
}

TEST(an_input_is_sent_once_it_is_fed_and_is_kept_alive)
{
    struct sim_rig *rig = sim_rig_new(&bop_entry, "priority=50");

    sim_rig_connect(rig);
    CHECK_TEXT(sim_rig_advance(rig, 5000), "");

    const char *packet = sim_rig_disturb(rig, "dmxin.2/2", 128);

    CHECK_TEXT(packet_part(packet, 0, 22), PREAMBLE "72 6E 00 00 00 04");
    CHECK_TEXT(packet_part(packet, 38, 6), "72 58 00 00 00 02");
    CHECK_TEXT(packet_part(packet, AT_PRIORITY, 20),
               "32 00 00 00 00 00 02 72 0B 02 A1 00 00 00 01 02 01 00 00 80");
    CHECK_TEXT(packet_part(sim_rig_advance(rig, 1000), AT_SEQUENCE, 1), "01");
}

TEST(the_plugin_and_the_gateway_agree_both_ways)
{
    bop_fake *fake = rig_simulate(&bop_entry, UNICAST "universes = 1-2\nlisten = yes", "");

    bop_fake_set(fake, "dmx.2/512", "full");
    bop_fake_disturb(fake, "dmxin.1/3", 40);
    bop_fake_advance(fake, 10000);
    CHECK_NUMBER(bop_fake_inspect(fake, "dmx.2/512"), 255);
    CHECK_POINT(fake, "dmxin.1/3", "40 confirmed");
}
