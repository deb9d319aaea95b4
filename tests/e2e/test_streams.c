/* The sacn and artnet plugins against their simulators, through the real executable. */
#include "harness/harness.h"

#include <signal.h>

#define SITE "[device net]\nplugin = %s\nlink = %s\nuniverses = %s\n"

static struct simulator *start_gateway(const char *plugin, const char *universes)
{
    return simulator_start("%s udp://127.0.0.1:0 universes=%s", plugin, universes);
}

static void restart(struct process *engine, struct simulator *gateway)
{
    CHECK_NUMBER(process_stop(engine, SIGTERM).status, 0);
    simulator_do(gateway, "reboot");
    site_serve();
    await_device("net", "online");
}

static void levels_outlast_a_restart(const char *plugin, unsigned universe)
{
    const char *universes = sandbox_text("%u,7", universe);
    struct simulator *gateway = start_gateway(plugin, universes);
    struct process *engine = site_start(SITE, plugin, gateway->link, universes);
    const char *third = sandbox_text("dmx.%u/3", universe);

    check_point(sandbox_text("net.%s", third), "null", "unknown");
    boardop_ok("set net.%s 50%%", third);
    simulator_await(gateway, third, "128");
    check_point(sandbox_text("net.dmx.%u/512", universe), "0", "assumed");

    restart(engine, gateway);
    simulator_await(gateway, third, "128");
    await_point(sandbox_text("net.%s", third), "128", "assumed");
    check_point("net.dmx.7/1", "null", "unknown");
    CHECK_TEXT(simulator_do(gateway, "get packets.7"), "0");
}

TEST(sacn_levels_come_back_after_a_restart)
{
    levels_outlast_a_restart("sacn", 1);
}

TEST(artnet_levels_come_back_after_a_restart)
{
    levels_outlast_a_restart("artnet", 0);
}

TEST(fades_the_master_and_scenes_work_in_universe_0_and_start_no_other)
{
    struct simulator *node = start_gateway("artnet", "0-1");

    site_start(SITE, "artnet", node->link, "0-1");
    boardop_ok("set net.dmx.0/1-4 200 --fade 0.2");
    simulator_await(node, "dmx.0/4", "200");
    boardop_ok("scene save warm");

    boardop_ok("blackout on");
    simulator_await(node, "dmx.0/4", "0");
    boardop_ok("blackout off");
    simulator_await(node, "dmx.0/4", "200");

    boardop_ok("set net.dmx.0/4 9");
    simulator_await(node, "dmx.0/4", "9");
    boardop_ok("scene recall warm");
    simulator_await(node, "dmx.0/4", "200");
    CHECK_TEXT(simulator_do(node, "get packets.1"), "0");
}

TEST(a_released_universe_stays_silent_through_the_master_and_a_restart)
{
    struct simulator *gateway = start_gateway("sacn", "1-2");
    struct process *engine = site_start(SITE, "sacn", gateway->link, "1-2");

    boardop_ok("set net.dmx.1/1,2/1 100");
    boardop_ok("master 50%%");
    boardop_ok("do net release 1");
    boardop_ok("master 100%%");
    check_point("net.dmx.1/1", "null", "unknown");

    restart(engine, gateway);
    simulator_await(gateway, "dmx.2/1", "100");
    check_point("net.dmx.1/1", "null", "unknown");
    CHECK_TEXT(simulator_do(gateway, "get packets.1"), "0");
}

/* A simulator sends to whoever last sent to it. */
static struct simulator *hear_input(const char *plugin)
{
    struct simulator *gateway = start_gateway(plugin, "1-2");

    site_start(SITE "listen = yes\nlisten_port = 0\n", plugin, gateway->link, "1-2");
    boardop_ok("set net.dmx.1/1 1");
    simulator_do(gateway, "set dmxin.2/5 77");
    await_point("net.dmxin.2/5", "77", "confirmed");
    await_output("do net sources", "127.0.0.1");
    return gateway;
}

TEST(sacn_input_goes_stale_when_its_source_is_gone)
{
    simulator_do(hear_input("sacn"), "unplug");
    await_point("net.dmxin.2/5", "77", "stale");
    CHECK_CONTAINS(boardop_ok("log"), "Simulated gateway is no longer heard");
}

TEST(artnet_hears_input_and_finds_its_node)
{
    hear_input("artnet");
    await_output("do net poll 0.3 --json", "\"name\":\"Simulator\",\"outputs\":\"2\"");
}

TEST(a_listener_answers_a_poll_at_the_port_that_it_came_from)
{
    struct simulator *gateway = start_gateway("artnet", "1");
    const unsigned port = peer_reserve_port();

    site_start(SITE "listen = yes\nlisten_port = %u\nlisten_on = 127.0.0.5\n"
                    "[device asker]\nplugin = artnet\nlink = udp://127.0.0.5:%u\n",
               "artnet", gateway->link, "16-17", port, port);
    await_output("do asker poll 0.3 --json",
                 "\"address\":\"127.0.0.5\",\"name\":\"boardop\",\"outputs\":\"16,17\"");
}

TEST(a_backup_desk_fires_no_rule_and_shows_only_in_the_channels_that_are_left_to_it)
{
    struct simulator *desks =
        simulator_start("sacn udp://127.0.0.1:0 universes=1 backup=yes channels=1");

    site_start(SITE "listen = yes\nlisten_port = 0\n"
                    "[rule flash]\nwhen = net.dmxin.1/1 below 100\ndo = set net.dmx.1/9 1\n",
               "sacn", desks->link, "1");
    boardop_ok("set net.dmx.1/1 1");
    simulator_await(desks, "dmx.1/1", "1");
    simulator_do(desks, "set dmxin.1/1 0");
    await_point("net.dmxin.1/1", "0", "confirmed");
    check_point("net.dmxin.1/2", "255", "confirmed");

    simulator_do(desks, "unplug");
    await_point("net.dmxin.1/1", "0", "stale");
    check_point("net.dmx.1/9", "0", "assumed");
}
