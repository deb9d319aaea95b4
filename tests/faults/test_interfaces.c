/* sACN and Art-Net on a machine with two networks, which is a namespace of the test's own. The test
 * plays the desks and nodes, whose multicast and broadcast come back on the interface they left by.
 */
#include "harness/harness.h"
#include "namespaces.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LISTENER(name, plugin, link)                                                               \
    "[device " name "]\nplugin = " plugin "\nuniverses = 1\nlisten = yes\nlink = " link "\n"
#define ART_NET_SENDER(link) "[device net]\nplugin = artnet\nlink = " link "\n"

#define STAGE "192.0.2.1"
#define FOYER "198.51.100.1"

enum {
    SACN_PORT = 5568,
    ART_NET_PORT = 6454,
};

struct desk {
    const char *address;
    const char *target;
    unsigned port;
    uint8_t level;
    uint8_t sequence;
};

static void add_interface(const char *name, const char *address, const char *options)
{
    shell_ok("ip link add %s %s type veth peer name %s-far && ip link set %s-far up &&"
             " ip address add %s/24 broadcast + dev %s && ip link set %s up",
             name, options, name, name, address, name, name);
}

static void enter_two_networks(void)
{
    if (!namespaces_leave_network()) {
        SKIP(NAMESPACES_MISSING);
    }

    shell_ok("ip link set lo up");
    add_interface("stage", STAGE, "index 40");
    add_interface("foyer", FOYER, "");
}

static struct sockaddr_in endpoint_of(const char *address, unsigned port)
{
    return (struct sockaddr_in){
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {inet_addr(address)}};
}

/* -1 when the port is taken. */
static int bind_socket(const char *address, unsigned port, int is_shared)
{
    const struct sockaddr_in own = endpoint_of(address, port);
    const int descriptor = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

    setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &is_shared, sizeof is_shared);
    if (bind(descriptor, (const struct sockaddr *)&own, sizeof own) != 0) {
        close(descriptor);
        return -1;
    }
    return descriptor;
}

/* Two channels of universe 1. Multicast leaves by the interface of the address that is bound. */
static void send_level(struct desk *desk)
{
    static const char SACN_ROOT[] = "\0\x10\0\0ASC-E1.17\0\0\0\x70\x70\0\0\0\x04";
    static const char SACN_TAIL[] = "\0\0\x01\x70\x0D\x02\xA1\0\0\0\x01\0\x03";
    static const char ART_DMX[] = "Art-Net\0\0\x50\0\x0E\0\0\x01\0\0\x02";
    uint8_t packet[128] = {[38] = 0x70, 0x5A, [43] = 2, [108] = 100, [111] = desk->sequence++};
    const size_t length = desk->port == SACN_PORT ? 128 : 20;
    const struct sockaddr_in target = endpoint_of(desk->target, desk->port);
    const int descriptor = bind_socket(desk->address, 0, false);
    const int yes = 1;

    if (desk->port == SACN_PORT) {
        memcpy(packet, SACN_ROOT, sizeof SACN_ROOT - 1);
        memcpy(packet + 112, SACN_TAIL, sizeof SACN_TAIL - 1);
        packet[22] = (uint8_t)desk->address[2];
    } else {
        memcpy(packet, ART_DMX, sizeof ART_DMX - 1);
    }
    packet[length - 2] = desk->level;

    setsockopt(descriptor, SOL_SOCKET, SO_BROADCAST, &yes, sizeof yes);
    CHECK(sendto(descriptor, packet, length, 0, (const struct sockaddr *)&target, sizeof target) >
          0);
    close(descriptor);
}

static bool shows_level_of(const char *device, struct desk *desk)
{
    const char *point = sandbox_text("%s.dmxin.1/1", device);

    send_level(desk);
    return strcmp(point_field(point, "state"), "confirmed") == 0 &&
           strtol(point_field(point, "value"), NULL, 10) == desk->level;
}

/* Levels merge by the highest, so the stage would show the foyer's if it heard them. */
static void each_hears_its_own(struct desk stage, struct desk foyer)
{
    AWAIT((send_level(&stage), shows_level_of("foyer", &foyer)) && shows_level_of("stage", &stage));
    CHECK(strstr(boardop_ok("do stage sources"), FOYER) == NULL);
    CHECK(strstr(boardop_ok("do foyer sources"), STAGE) == NULL);
    CHECK(strstr(boardop_ok("log"), "listen_on") == NULL);
}

TEST(each_sacn_device_hears_its_own_interface)
{
    enter_two_networks();
    shell_ok("ip route add default dev foyer");
    site_start(LISTENER("stage", "sacn", "multicast:stage")
                   LISTENER("foyer", "sacn", "multicast:"));
    each_hears_its_own((struct desk){STAGE, "239.255.0.1", SACN_PORT, .level = 10},
                       (struct desk){FOYER, "239.255.0.1", SACN_PORT, .level = 200});
}

TEST(each_artnet_device_hears_its_own_interface)
{
    enter_two_networks();
    site_start(LISTENER("stage", "artnet", "udp://192.0.2.255")
                   LISTENER("foyer", "artnet", "udp://198.51.100.30"));
    each_hears_its_own((struct desk){STAGE, "192.0.2.255", ART_NET_PORT, .level = 10},
                       (struct desk){FOYER, "198.51.100.255", ART_NET_PORT, .level = 200});
}

TEST(a_desk_on_another_interface_is_named_in_the_log_and_heard_with_listen_on)
{
    struct desk desk = {FOYER, "198.51.100.255", ART_NET_PORT, .level = 7};

    enter_two_networks();
    site_start(LISTENER("net", "artnet", "udp://192.0.2.30"));
    send_level(&desk);
    await_output("log", "set listen_on = foyer");

    for (int i = 0; i < 2; i++) {
        site_write(LISTENER("net", "artnet", "udp://192.0.2.30") "listen_on = %s\n",
                   i == 0 ? "foyer" : "any");
        boardop_ok("reload --yes");
        desk.level++;
        AWAIT(shows_level_of("net", &desk));
    }
}

TEST(an_interface_that_is_removed_is_heard_again_when_it_is_back)
{
    struct desk sacn = {STAGE, "239.255.0.1", SACN_PORT, .level = 1};
    struct desk art_net = {STAGE, "192.0.2.255", ART_NET_PORT, .level = 1};

    enter_two_networks();
    site_start(LISTENER("a", "sacn", "multicast:stage")
                   LISTENER("b", "artnet", "udp://192.0.2.255"));

    /* The driver wakes to find an interface with the same name and number. */
    const pid_t driver = family_find("driver sacn");

    shell_ok("kill -STOP %d && ip link delete stage", driver);
    add_interface("stage", STAGE, "index 40");
    shell_ok("kill -CONT %d", driver);
    AWAIT(shows_level_of("a", &sacn));

    shell_ok("ip route add default via 198.51.100.254 && ip link delete stage");
    await_output("status", "no network interface \"stage\"");
    await_output("status", "no longer on the network of 192.0.2.255");
    add_interface("stage", STAGE, "");
    sacn.level = 2;
    AWAIT(shows_level_of("a", &sacn));
    AWAIT(shows_level_of("b", &art_net));
}

TEST(a_loopback_link_listens_on_loopback_alone)
{
    struct desk desk = {"127.0.0.1", "127.0.0.1", SACN_PORT, .level = 9};

    enter_two_networks();
    site_start(LISTENER("a", "sacn", "udp://127.0.0.1:9000")
                   LISTENER("b", "artnet", "udp://127.0.0.1:9000"));

    const char *sockets = sandbox_read("/proc/self/net/udp");

    CHECK_CONTAINS(sockets, ": 0100007F:15C0");
    CHECK_CONTAINS(sockets, ": 0100007F:1936");
    CHECK(strstr(sockets, ": 00000000:") == NULL);
    AWAIT(shows_level_of("a", &desk));
}

static unsigned await_source_port(int node)
{
    struct sockaddr_in source = {0};
    socklen_t size = sizeof source;
    char byte = 0;

    boardop_ok("set net.dmx.0/1 1");
    AWAIT(recvfrom(node, &byte, 1, 0, (struct sockaddr *)&source, &size) > 0);
    close(node);
    return ntohs(source.sin_port);
}

TEST(artnet_leaves_from_port_6454_which_other_programs_can_still_share)
{
    enter_two_networks();
    site_start(ART_NET_SENDER("udp://192.0.2.255"));

    const int node = bind_socket("0.0.0.0", ART_NET_PORT, true);

    CHECK(node >= 0);
    CHECK_NUMBER(await_source_port(node), ART_NET_PORT);
}

TEST(a_node_that_takes_only_port_6454_lights_and_is_found)
{
    enter_two_networks();

    struct simulator *node = simulator_start("artnet udp://127.0.0.2 only_from_port=6454");

    site_start(
        ART_NET_SENDER(
            "%s") "[device other]\nplugin = artnet\nlink = %s\nuniverses = 1\nsource_port = 0\n",
        node->link, node->link);
    boardop_ok("set other.dmx.1/1 9");
    boardop_ok("set net.dmx.0/1 9");
    simulator_await(node, "dmx.0/1", "9");
    CHECK_TEXT(simulator_do(node, "get packets.1"), "0");
    await_output("do net poll 0.3", "Simulator");
}

TEST(artnet_does_not_take_port_6454_from_a_program_that_has_it)
{
    enter_two_networks();

    const int node = bind_socket("0.0.0.0", ART_NET_PORT, true);

    site_start(ART_NET_SENDER("udp://192.0.2.255"));
    CHECK(await_source_port(node) != ART_NET_PORT);
    await_output("log", "another program has UDP port 6454");
}

TEST(port_6454_stays_free_for_a_receiver_on_this_machine_or_by_the_setting)
{
    enter_two_networks();
    site_start(
        ART_NET_SENDER("udp://" STAGE) "[device other]\nplugin = artnet\nlink = "
                                       "udp://192.0.2.30\nsource_port = 0\n"
                                       "[device sacn]\nplugin = sacn\nlink = multicast:stage\n");

    const int sacn_receiver = bind_socket("0.0.0.0", SACN_PORT, false);
    const int node = bind_socket("0.0.0.0", ART_NET_PORT, false);

    CHECK(sacn_receiver >= 0 && node >= 0);
    close(sacn_receiver);
    CHECK(await_source_port(node) != ART_NET_PORT);
}
