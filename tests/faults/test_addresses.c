/* IPv6, and names whose name server is dead or slow. Each test has a network of its own, and the
 * engine has its own resolv.conf, which names a socket that the test holds. */
#include "harness/harness.h"
#include "namespaces.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DEVICE(name, link) "[device " name "]\nplugin = proxr\nframing = api\nlink = " link "\n"
#define CAGE(name, link) "[device " name "]\nplugin = kissbox\nslots = DO8SK\nlink = " link "\n"

enum {
    DNS_PORT = 53,
    DNS_HEAD_SIZE = 12,
    DNS_MAX_SIZE = 512,
    DNS_TYPE_A = 1,
};

/* A query that goes unanswered takes 150 s, which is longer than any test waits. A name cache would
 * ask from outside the namespace. */
static void write_resolver_files(void)
{
    sandbox_write("resolv.conf", "nameserver 127.0.0.1\noptions timeout:30 attempts:5\n");
    sandbox_write("nsswitch.conf", "passwd: files\ngroup: files\nhosts: files dns\n");
    sandbox_write("host.conf", "multi on\n");
    sandbox_write("hosts", "::1 both\n127.0.0.1 both\n");
    sandbox_write("inside", "set -e\n"
                            "for file in resolv.conf nsswitch.conf hosts; do\n"
                            "    mount --bind $file /etc/$file\n"
                            "done\n"
                            "[ ! -d /run/nscd ] || mount -t tmpfs none /run/nscd\n"
                            "exec \"$@\"\n");
    setenv("RESOLV_HOST_CONF", sandbox_path("host.conf"), 1);
}

#define INSIDE "unshare --mount sh inside "

static void enter_own_network(void)
{
    write_resolver_files();
    if (!namespaces_leave_network() || shell(INSIDE "true").status != 0) {
        SKIP(NAMESPACES_MISSING);
    }

    shell_ok("ip link set lo up");
}

static struct process *serve_inside(void)
{
    struct process *engine = process_start(INSIDE "boardop serve");

    AWAIT(site_ask("status").status == 0);
    return engine;
}

static void expect_control(const char *device, const char *relay, struct simulator *simulator)
{
    await_device(device, "online");
    CHECK_NUMBER(site_ask("set %s.%s on", device, relay).status, 0);
    CHECK_TEXT(simulator_do(simulator, "get %s", relay), "1");
}

TEST(each_kind_of_link_works_over_ipv6)
{
    enter_own_network();
    if (shell("ip address add fe80::7/64 dev lo nodad").status != 0) {
        SKIP("it needs IPv6");
    }

    struct simulator *dialled = simulator_start("proxr tcp://[::1]:5001");
    struct simulator *dialling = simulator_start("proxr listen://[::1]:5002");
    struct simulator *named = simulator_start("proxr tcp://[::1]:5003");
    struct simulator *zoned = simulator_start("proxr tcp://[fe80::7%%lo]:5004");
    struct simulator *cage = simulator_start("kissbox udp://[::1]:5005 slots=DO8SK");

    CHECK_TEXT(dialled->link, "tcp://[::1]:5001");
    site_write(DEVICE("dialled", "tcp://[::1]:5001") DEVICE("dialling", "listen://[::1]:5002")
                   DEVICE("named", "tcp://both:5003") DEVICE("zoned", "tcp://[fe80::7%%lo]:5004")
                       CAGE("cage", "udp://[::1]:5005"));
    serve_inside();

    expect_control("dialled", "relay.1", dialled);
    expect_control("dialling", "relay.1", dialling);
    expect_control("named", "relay.1", named);
    expect_control("zoned", "relay.1", zoned);
    expect_control("cage", "relay.1/1", cage);

    simulator_do(dialled, "unplug");
    AWAIT(strstr(device_field("dialled", "detail"), "refused") != NULL);
}

TEST(a_simulator_and_its_driver_take_the_same_address_for_a_name)
{
    enter_own_network();

    process_await(process_start(INSIDE "boardop sim kissbox udp://both:5001 slots=DO8SK"), "ready");
    site_write(CAGE("cage", "udp://both:5001"));
    serve_inside();
    await_device("cage", "online");
}

static void close_server(void *descriptor)
{
    close(*(int *)descriptor);
}

static int open_name_server(void)
{
    const struct sockaddr_in own = {AF_INET, htons(DNS_PORT), {htonl(INADDR_LOOPBACK)}, {0}};
    int *server = sandbox_keep(malloc(sizeof *server));

    *server = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    check_defer(close_server, server);
    CHECK(bind(*server, (const struct sockaddr *)&own, sizeof own) == 0);
    return *server;
}

/* Turns a query into its reply (RFC 1035), and returns that length. "slow" is at 127.0.0.1, "dead"
 * gets no reply, and no other name exists. */
static size_t make_reply(uint8_t *message, size_t length)
{
    static const uint8_t loopback[] = {0xC0, 12, 0, 1, 0, 1, 0, 0, 0, 60, 0, 4, 127, 0, 0, 1};
    const bool exists = memcmp(message + DNS_HEAD_SIZE, "\4slow", 5) == 0;
    const bool has_address = exists && message[length - 3] == DNS_TYPE_A;

    if (memcmp(message + DNS_HEAD_SIZE, "\4dead", 5) == 0) {
        return 0;
    }

    message[2] = 0x81;
    message[3] = exists ? 0x80 : 0x83;
    message[7] = has_address;
    memcpy(message + length, loopback, sizeof loopback);
    return length + (has_address ? sizeof loopback : 0);
}

/* A field of the device's status, after answering all that has been asked so far. */
static const char *answer_and_see(int server, const char *device, const char *key)
{
    uint8_t message[2 * DNS_MAX_SIZE];
    struct sockaddr_in asker;
    socklen_t size = sizeof asker;
    ssize_t length = 0;

    while ((length = recvfrom(server, message, DNS_MAX_SIZE, 0, (struct sockaddr *)&asker, &size)) >
           DNS_HEAD_SIZE) {
        const size_t reply_length = make_reply(message, (size_t)length);

        if (reply_length > 0) {
            sendto(server, message, reply_length, 0, (struct sockaddr *)&asker, size);
        }
    }
    return device_field(device, key);
}

#define DEAD(number) DEVICE("dead" #number, "tcp://dead." #number ".test:5001")
#define WORKING DEVICE("listed", "tcp://both:5001") DEVICE("numeric", "tcp://127.0.0.1:5002")

TEST(a_name_server_that_is_dead_or_slow_holds_up_nothing_else)
{
    enter_own_network();

    const int server = open_name_server();
    struct simulator *listed = simulator_start("proxr tcp://127.0.0.1:5001");
    struct simulator *numeric = simulator_start("proxr tcp://127.0.0.1:5002");
    struct simulator *slow = simulator_start("proxr tcp://127.0.0.1:5003");

    site_write(DEAD(1) DEAD(2) DEAD(3) DEAD(4) DEVICE("slow", "tcp://slow.test:5003")
                   DEVICE("wrong", "tcp://wrong.test:5001") WORKING);

    struct process *engine = serve_inside();

    expect_control("numeric", "relay.1", numeric);
    expect_control("listed", "relay.1", listed);
    await_device("slow", "offline");
    CHECK_CONTAINS(device_field("slow", "detail"),
                   "\"slow.test\": the name server does not answer");

    /* An answer counts however late it is. */
    AWAIT(strcmp(answer_and_see(server, "slow", "state"), "online") == 0);
    AWAIT(strstr(answer_and_see(server, "wrong", "detail"), "there is no such name") != NULL);
    expect_control("slow", "relay.1", slow);

    site_write(DEAD(1) DEAD(5) WORKING);
    boardop_ok("reload");
    expect_control("listed", "relay.2", listed);

    boardop_ok("stop");
    CHECK_NUMBER(process_finish(engine).status, 0);
    AWAIT(family_count("driver") == 0);
}
