/* The [mqtt] section through the real executable, with no broker. */
#include "harness/harness.h"

#include <string.h>

#define RACK "[device rack]\nplugin = proxr\nlink = tcp://127.0.0.1:1\nrelays = 8\n"

TEST(the_executable_does_not_link_the_library)
{
    const char *libraries = shell_ok("ldd " HARNESS_BIN_DIR "/boardop");

    CHECK_CONTAINS(libraries, "libuv");
    CHECK_NUMBER(output_count(libraries, "mosquitto") + output_count(libraries, "libssl"), 0);
}

TEST(check_names_the_line_and_the_cause)
{
    static const char *const cases[][2] = {
        {"broker = mqtt://127.0.0.1/hall", ":6: broker takes a host"},
        {"broker = mqtt://127.0.0.1\nsite = a.b", ":7: site takes"},
        {"broker = mqtt://127.0.0.1\nca_file = site.ini", ":7: certificates need TLS"},
        {"broker = mqtts://127.0.0.1\nca_file = absent.crt", "absent.crt: No such file"},
        {"broker = mqtt://127.0.0.1\npassword_env = SECRET", ":7: a password needs a username"},
        {"broker = mqtt://127.0.0.1\nexclude = rak", ":7: "},
        {"broker = mqtt://127.0.0.1\ndiscovery_prefix = a/+", ":7: discovery_prefix"},
        {"broker = mqtt://127.0.0.1\nrate = 5000", ":7: rate is"},
    };

    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        site_write(RACK "[mqtt]\n%s\n", cases[i][0]);
        CHECK_CONTAINS(boardop_fails(2, "check"), cases[i][1]);
    }
}

TEST(an_installation_without_the_bridge_says_what_is_missing)
{
    site_write("[mqtt]\nbroker = mqtt://127.0.0.1:%u\n", peer_reserve_port());
    shell_ok("mkdir bin && cp " HARNESS_BIN_DIR "/boardop bin");

    const struct run check = shell("bin/boardop check");

    CHECK_NUMBER(check.status, 2);
    CHECK_CONTAINS(check.err, "install libmosquitto-dev");

    process_start("bin/boardop serve");
    await_output("alarms", "install libmosquitto-dev");
}

TEST(the_engine_refuses_a_line_whose_time_has_passed)
{
    site_start("[site]\n");

    struct peer *client = peer_connect(SITE_SOCKET);

    peer_send(client, "{\"op\":\"run\",\"line\":\"master 50%%\",\"until\":1}\n");
    CHECK_CONTAINS(peer_await_line(client, "\"done\""), "it came too late");
    CHECK_CONTAINS(boardop_ok("log"), "it came too late");
}

#ifdef HAS_BRIDGE
TEST(a_broker_that_is_down_is_an_alarm_and_local_control_goes_on)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=8");

    site_start("[device rack]\nplugin = proxr\nlink = %s\nrelays = 8\n"
               "[mqtt]\nbroker = mqtt://127.0.0.1:%u\n",
               rack->link, peer_reserve_port());
    AWAIT(strstr(site_ask("alarms").out, "connection refused") != NULL);
    CHECK_NUMBER(site_ask("set rack.relay.1 on").status, 0);

    const pid_t bridge = family_find("boardop-bridge");

    CHECK_NUMBER(site_ask("reload").status, 0);
    CHECK(bridge > 0 && family_find("boardop-bridge") == bridge);
    boardop_ok("stop --yes");
    AWAIT(family_count("boardop-bridge") == 0);
}
#endif
