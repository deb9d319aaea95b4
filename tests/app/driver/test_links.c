/* Real sockets and pseudo-terminals. */
#include "running.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <termios.h>
#include <unistd.h>

static void check_command_is_confirmed(struct end *end, uint32_t device)
{
    running_set_relay(device, 5, 0);
    CHECK_TEXT(end_read_command(end), "SET 1=1\n");
    end_write(end, "OK\n");
    CHECK_NUMBER(running_await(MESSAGE_DONE).done.outcome, MESSAGE_CONFIRMED);
}

TEST(tcp_is_retried_until_the_device_is_there_and_after_it_has_gone)
{
    struct end *listener = end_bind(SOCK_STREAM, "127.0.0.1", 0);

    running_start("puppet");
    running_connect(1, NULL, "tcp://localhost:%u", listener->port);
    running_await_health(1, DEVICE_OFFLINE, "connection refused");

    struct end *device = end_accept(listener);

    end_greet(device, 1);
    end_close(device);
    running_await_health(1, DEVICE_OFFLINE, "closed the connection");

    device = end_accept(listener);
    end_greet(device, 1);
    check_command_is_confirmed(device, 1);
}

TEST(devices_with_one_link_share_its_connection)
{
    struct end *listener = end_bind(SOCK_STREAM, "127.0.0.1", 0);

    running_start("puppet");
    running_connect(1, NULL, "tcp://127.0.0.1:%u", listener->port);
    struct end *bus = end_accept(listener);

    end_greet(bus, 1);
    running_connect(2, NULL, "tcp://127.0.0.1:%u", listener->port);
    end_greet(bus, 2);

    running_send((struct message){.type = MESSAGE_REMOVE, .device = 1});
    CHECK_TEXT(end_read_command(bus), "BYE\n");
    check_command_is_confirmed(bus, 2);
}

TEST(a_device_that_dials_in_again_replaces_its_old_connection)
{
    const unsigned port = end_bind(SOCK_STREAM, "127.0.0.1", 0)->port;

    running_start("puppet");
    running_connect(1, NULL, "listen://127.0.0.1:%u", port);
    running_await_health(1, DEVICE_CONNECTING, "");
    end_greet(end_dial(port), 1);

    struct end *restarted = end_dial(port);

    end_greet(restarted, 1);
    check_command_is_confirmed(restarted, 1);
}

TEST(a_stranger_cannot_cut_a_dialled_link_on_which_any_device_works)
{
    const unsigned port = end_bind(SOCK_STREAM, "127.0.0.1", 0)->port;
    const struct sockaddr_in driver = {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {0}};
    const struct end *stranger = end_bind(SOCK_STREAM, "127.0.0.2", 0);

    running_start("puppet");
    running_connect(1, NULL, "listen://127.0.0.1:%u", port);
    running_connect(2, NULL, "listen://127.0.0.1:%u", port);
    running_await_health(2, DEVICE_CONNECTING, "");

    struct end *line = end_dial(port);

    CHECK_TEXT(end_read(line), "HELLO\n");
    end_write(line, "NO\n");
    CHECK_TEXT(end_read(line), "HELLO\n");
    end_write(line, "OK\n");
    for (const char *asked = ""; strcmp(asked, "READ\n") != 0;) {
        asked = end_read_command(line);
        end_write(line, strcmp(asked, "READ\n") == 0 ? "STATE 0000\n" : "NO\n");
    }
    running_await_health(2, DEVICE_ONLINE, "");

    CHECK(connect(stranger->descriptor, (const struct sockaddr *)&driver, sizeof driver) == 0);
    CHECK_CONTAINS(running_await(MESSAGE_LOG).log.text, "turned away 127.0.0.2");
}

TEST(udp_devices_share_a_reply_port_and_hear_only_their_own_host)
{
    struct end *one = end_bind(SOCK_DGRAM, "127.0.0.2", 0);
    struct end *two = end_bind(SOCK_DGRAM, "127.0.0.3", 0);
    struct end *stranger = end_bind(SOCK_DGRAM, "127.0.0.4", 0);
    struct end *spare = end_bind(SOCK_DGRAM, "127.0.0.1", 0);
    char setting[32];

    snprintf(setting, sizeof setting, "reply_port=%u", spare->port);
    end_close(spare);
    running_start("puppet");
    running_connect(1, setting, "udp://127.0.0.2:%u", one->port);
    running_connect(2, setting, "udp://127.0.0.3:%u", two->port);
    end_greet(one, 1);
    end_greet(two, 2);
    CHECK_NUMBER(ntohs(one->peer.sin_port), spare->port);
    CHECK_NUMBER(ntohs(two->peer.sin_port), spare->port);

    stranger->peer = one->peer;
    end_write(stranger, "PRESS\n");
    end_write(two, "PRESS\n");
    CHECK_NUMBER(running_await(MESSAGE_EVENT).device, 2);
}

TEST(a_closed_udp_port_is_told_from_a_silent_device)
{
    struct end *closed = end_bind(SOCK_DGRAM, "127.0.0.5", 0);
    const struct end *silent = end_bind(SOCK_DGRAM, "127.0.0.5", 0);

    end_close(closed);
    running_start("puppet");
    running_connect(1, "timeout=0.05", "udp://127.0.0.5:%u", closed->port);
    running_await_health(1, DEVICE_OFFLINE, "nothing listens on UDP port");
    running_connect(2, "timeout=0.05", "udp://127.0.0.5:%u", silent->port);
    running_await_health(2, DEVICE_OFFLINE, "no reply");
}

TEST(udp_can_broadcast)
{
    struct end *everyone = end_bind(SOCK_DGRAM, "127.255.255.255", 0);

    running_start("puppet");
    running_connect(1, NULL, "udp://127.255.255.255:%u", everyone->port);
    CHECK_TEXT(end_read(everyone), "HELLO\n");
}

TEST(multicast_sends_to_its_aim_and_joins_more_groups_than_one_socket_can)
{
    const struct in_addr loopback = {htonl(INADDR_LOOPBACK)};
    const struct ip_mreq aim = {{htonl(PUPPET_GROUP - 1)}, loopback};
    struct end *node = end_bind(SOCK_DGRAM, inet_ntoa(aim.imr_multiaddr), bop_entry.udp_port);
    struct end *desk = end_bind(SOCK_DGRAM, "127.0.0.1", 0);

    CHECK(setsockopt(node->descriptor, IPPROTO_IP, IP_ADD_MEMBERSHIP, &aim, sizeof aim) == 0);
    CHECK(setsockopt(desk->descriptor, IPPROTO_IP, IP_MULTICAST_IF, &loopback, sizeof loopback) ==
          0);
    running_start("puppet");
    running_connect(1, "groups=64", "multicast:lo");
    CHECK_TEXT(end_read(node), "HELLO\n");

    desk->peer = node->peer;
    desk->peer.sin_addr.s_addr = htonl(PUPPET_GROUP + 63);
    end_write(desk, "PRESS\n");
    CHECK_NUMBER(running_await(MESSAGE_EVENT).device, 1);

    running_connect(2, NULL, "multicast:nosuch0");
    running_await_health(2, DEVICE_OFFLINE, "no network interface \"nosuch0\"");
}

static char port_path[64];

static void remove_port(void *unused)
{
    (void)unused;
    unlink(port_path);
    *strrchr(port_path, '/') = '\0';
    rmdir(port_path);
}

static void make_port_folder(void)
{
    char folder[] = "/tmp/boardop-port-XXXXXX";

    snprintf(port_path, sizeof port_path, "%s/port", mkdtemp(folder));
    check_defer(remove_port, NULL);
}

static struct end *make_adapter(void)
{
    struct end *adapter = end_keep(posix_openpt(O_RDWR | O_NOCTTY));

    CHECK(unlockpt(adapter->descriptor) == 0);
    return adapter;
}

static void plug_in(const struct end *adapter)
{
    unlink(port_path);
    CHECK(symlink(ptsname(adapter->descriptor), port_path) == 0);
}

TEST(a_serial_adapter_can_vanish_and_come_back_under_another_number)
{
    struct end *first = make_adapter();
    struct end *second = make_adapter();
    struct termios line;

    make_port_folder();
    running_start("puppet");
    running_connect(1, "baud=38400", "serial:%s", port_path);
    running_await_health(1, DEVICE_OFFLINE, "does not exist");

    plug_in(first);
    end_greet(first, 1);
    CHECK(tcgetattr(first->descriptor, &line) == 0 && cfgetospeed(&line) == B38400);

    plug_in(second);
    end_close(first);
    running_await_health(1, DEVICE_OFFLINE, "the serial port has gone");
    end_greet(second, 1);
    check_command_is_confirmed(second, 1);
}

TEST(a_serial_port_is_locked_and_one_that_is_held_is_left_alone)
{
    struct end *adapter = make_adapter();
    const int other = end_keep(open(ptsname(adapter->descriptor), O_RDWR | O_NOCTTY))->descriptor;

    CHECK(flock(other, LOCK_EX) == 0);
    running_start("puppet");
    running_connect(1, "baud=250000", "serial:%s", ptsname(adapter->descriptor));
    running_await_health(1, DEVICE_OFFLINE, "in use by another program");

    CHECK(flock(other, LOCK_UN) == 0);
    end_greet(adapter, 1);
    CHECK(flock(other, LOCK_EX | LOCK_NB) != 0);
}

TEST(a_port_that_cannot_switch_rs485_is_not_used)
{
    running_start("puppet");
    running_connect(1, "baud=9600", "serial:%s?rs485", ptsname(make_adapter()->descriptor));
    running_await_health(1, DEVICE_OFFLINE, "cannot switch RS-485 by RTS");
}

TEST(a_plugin_can_bring_its_own_transport)
{
    struct end *listener = end_bind(SOCK_STREAM, "127.0.0.1", 0);

    CHECK(listen(listener->descriptor, 1) == 0);
    running_start("puppet");
    running_connect(1, NULL, "string://127.0.0.1:%u", listener->port);
    struct end *device = end_accept(listener);

    end_greet(device, 1);
    end_close(device);
    running_await_health(1, DEVICE_OFFLINE, "the string broke");

    device = end_accept(listener);
    end_greet(device, 1);
    check_command_is_confirmed(device, 1);
}

TEST(every_telnet_option_is_declined_and_no_refusal_is_answered)
{
    struct end *listener = end_bind(SOCK_STREAM, "127.0.0.1", 0);

    running_start("puppet");
    running_connect(1, NULL, "tcp://127.0.0.1:%u", listener->port);

    struct end *device = end_accept(listener);

    /* WILL echo, DONT line mode, DO terminal type; and from RFC 854, DONT and WONT for those. */
    CHECK_TEXT(end_read(device), "HELLO\n");
    end_write(device, "\xFF\xFB\x01\xFF\xFE\x22\xFF\xFD\x18OK\n");
    CHECK_TEXT(end_read(device), "\xFF\xFE\x01\xFF\xFC\x18READ\n");
}
