#include "art.h"
#include "plugins/rig/sim_rig.h"

static struct sim_rig *node(void)
{
    struct sim_rig *rig = sim_rig_new(&bop_entry, "universes=291");

    CHECK_TEXT(sim_rig_connect(rig), "");
    return rig;
}

TEST(the_node_takes_sound_packets_of_its_own_universes)
{
    struct sim_rig *rig = node();

    CHECK_TEXT(sim_rig_ask(rig, ART_DMX "01 00 23 01 00 02 0A 14"), "");
    sim_rig_ask(rig, ART_DMX "02 00 23 00 00 02 FF FF");
    sim_rig_ask(rig, ART_DMX "03 00 23 01 00 01 FF");
    sim_rig_ask(rig, ART_DMX "04 00 23 01 00 04 FF FF");

    CHECK_NUMBER(sim_rig_inspect(rig, "dmx.291/1"), 10);
    CHECK_NUMBER(sim_rig_inspect(rig, "dmx.291/2"), 20);
    CHECK_NUMBER(sim_rig_inspect(rig, "packets.291"), 1);
}

TEST(the_node_answers_polls_and_sends_a_fed_input)
{
    struct sim_rig *rig = node();
    const char *reply = sim_rig_ask(rig, ART_POLL);

    CHECK_TEXT(packet_part(reply, 0, 20), ART_REPLY "7F 00 00 01 36 19 01 00 01 02");
    CHECK_TEXT(packet_part(reply, AT_PORTS, 22),
               "00 01 C0 00 00 00 00 00 00 00 00 00 00 00 03 00 00 00 03 00 00 00");

    CHECK_TEXT(sim_rig_disturb(rig, "dmxin.291/2", 128), art_dmx("01 00 23 01", "00 80"));
    CHECK_TEXT(sim_rig_advance(rig, 1000), art_dmx("02 00 23 01", "00 80"));
}

TEST(the_plugin_and_the_node_agree_both_ways)
{
    bop_fake *fake = rig_simulate(&bop_entry, LINK LISTEN "universes = 0-1", "");
    const uint32_t command = bop_fake_do(fake, NULL, "poll");

    bop_fake_set(fake, "dmx.0/512", "full");
    bop_fake_disturb(fake, "dmxin.1/3", 40);
    bop_fake_advance(fake, 20000);

    CHECK_NUMBER(bop_fake_inspect(fake, "dmx.0/512"), 255);
    CHECK_POINT(fake, "dmxin.1/3", "40 confirmed");
    CHECK_CONTAINS(bop_fake_results(fake, command), "name=Simulator, outputs=3, inputs=3");
}
