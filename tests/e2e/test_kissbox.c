/* The kissbox plugin against its simulator, through the real executable. */
#include "harness/harness.h"

#define SLOTS "DO8SK,DI8DC,DO4PR,AI8RA,AO8DA"
#define SITE "[device cage]\nplugin = kissbox\nlink = %s\nslots = " SLOTS "\ntimeout = 3\n"

static void work_every_card(struct simulator *cage)
{
    boardop_ok("set cage.relay.1/4,3/1-4 on");
    CHECK_TEXT(simulator_do(cage, "get relay.1/4"), "1");
    CHECK_TEXT(simulator_do(cage, "get relay.1/5"), "0");
    CHECK_TEXT(simulator_do(cage, "get relay.3/4"), "1");

    boardop_ok("do cage write-card 5 255 127 63 25 0 63 127 255");
    CHECK_TEXT(simulator_do(cage, "get level.5/3"), "63");
    check_point("cage.level.5/4", "25", "confirmed");
    CHECK_CONTAINS(boardop_ok("do cage.level.5/2 read"), "127");

    simulator_do(cage, "set input.2/8 on");
    simulator_do(cage, "set analog.4/1 200");
    await_point("cage.input.2/8", "true", "confirmed");
    await_point("cage.analog.4/1", "200", "confirmed");
    CHECK_CONTAINS(boardop_fails(2, "set cage.input.2/8 off"), "input");
}

TEST(a_cage_works_over_tcp)
{
    struct simulator *cage = simulator_start("kissbox tcp://127.0.0.1:0 slots=" SLOTS);

    site_start(SITE, cage->link);
    work_every_card(cage);
}

TEST(a_cage_works_over_udp_answering_its_sender)
{
    struct simulator *cage = simulator_start("kissbox udp://127.0.0.1:0 slots=" SLOTS);

    site_start(SITE "reply_port = 0\n", cage->link);
    work_every_card(cage);
}

TEST(two_cages_share_a_fixed_reply_port)
{
    const unsigned port = peer_reserve_port();
    struct simulator *left = simulator_start("kissbox udp://127.0.0.1:0 reply_port=%u", port);
    struct simulator *right = simulator_start("kissbox udp://127.0.0.1:0 reply_port=%u", port);

    site_start(SITE "reply_port = %u\n"
                    "[device other]\nplugin = kissbox\nlink = %s\nslots = DO8SK\nreply_port = %u\n",
               left->link, port, right->link, port);

    boardop_ok("set cage.relay.1/1 on");
    boardop_ok("do other read-card 1");
    check_point("other.relay.1/1", "false", "confirmed");
    check_point("cage.relay.1/1", "true", "confirmed");
    CHECK_TEXT(simulator_do(right, "get relay.1/1"), "0");
}

TEST(a_pulse_is_confirmed_and_ends_although_outputs_read_back_late)
{
    struct simulator *cage =
        simulator_start("kissbox tcp://127.0.0.1:0 read_back_delay=0.005 slots=" SLOTS);

    site_start(SITE, cage->link);
    boardop_ok("do cage.relay.1/4 pulse 0.5");
    await_output("log", "set cage.relay.1/4 off (was on): confirmed");
    CHECK_TEXT(simulator_do(cage, "get relay.1/4"), "0");
}
