/* What a driver keeps of a device's traffic, and the captures that it makes of that. */
#include "capture/rows.h"
#include "driver/recording/anonymize.h"
#include "running.h"

#include <string.h>

static struct buffer text;

static void free_text(void *subject)
{
    buffer_free(subject);
}

static struct end *start_online(void)
{
    struct end *listener = end_bind(SOCK_STREAM, "127.0.0.1", 0);

    check_defer(free_text, &text);
    CHECK(listen(listener->descriptor, 1) == 0);
    running_start("puppet");
    running_connect(1, NULL, "tcp://localhost:%u", listener->port);

    struct end *device = end_accept(listener);

    end_greet(device, 1);
    return device;
}

static const char *read_capture(void)
{
    buffer_truncate(&text, 0);
    while (strstr(buffer_text(&text), "\nend\n") == NULL) {
        capture_rows_append(&text, running_await(MESSAGE_ROW).row.data);
    }
    CHECK_NUMBER(running_await(MESSAGE_DONE).command, 7);
    return text.data;
}

static const char *fetch_capture(void)
{
    running_send((struct message){.type = MESSAGE_CAPTURE, .device = 1, .command = 7});
    return read_capture();
}

static void switch_relay(struct end *device)
{
    running_set_relay(1, 8, 1);
    CHECK_TEXT(end_read_command(device), "SET 1=1\n");
    end_write(device, "OK\n");
    running_await(MESSAGE_DONE);
}

TEST(frames_and_commands_are_kept_with_nobody_watching)
{
    switch_relay(start_online());

    const char *capture = fetch_capture();

    CHECK_CONTAINS(capture,
                   "boardop capture 1\ndevice rig\nversion " BOARDOP_VERSION "\nplugin puppet");
    CHECK_CONTAINS(capture, "setting link = tcp://host:");
    CHECK_CONTAINS(capture, "   0.000 open\n");
    CHECK_CONTAINS(capture, " out greeting \"HELLO\\n\"  # HELLO\n");
    CHECK_CONTAINS(capture, " set relay.1 on\n");
    CHECK_CONTAINS(capture, " out write    \"SET 1=1\\n\"");
    CHECK_CONTAINS(capture, " done confirmed\n");
    CHECK_CONTAINS(capture, "\npoint relay.1");
    CHECK(strstr(capture, "localhost") == NULL && strstr(capture, " gap") == NULL);
}

TEST(a_flood_pushes_out_old_frames_but_never_the_greeting)
{
    struct end *device = start_online();

    for (int i = 0; i < 5000; i++) {
        end_write(device, "STATE 0000\n");
    }
    end_write(device, "PRESS\n");
    running_await(MESSAGE_EVENT);

    const char *capture = fetch_capture();

    CHECK_CONTAINS(capture, " out greeting \"HELLO\\n\"");
    CHECK_CONTAINS(capture, " gap\n");
    CHECK_CONTAINS(capture, " in  report   \"PRESS\\n\"");
    CHECK(text.length < 65536);
}

TEST(verifying_polls_and_probes_on_the_open_link_and_sends_nothing_else)
{
    struct end *device = start_online();
    int polls = 0;

    running_send((struct message){.type = MESSAGE_VERIFY, .device = 1, .command = 7});
    for (bool is_over = false; !is_over;) {
        const char *request = end_read(device);
        const bool is_poll = strcmp(request, "READ\n") == 0;

        CHECK(is_poll || strcmp(request, "PING\n") == 0);
        end_write(device, is_poll ? "STATE 0000\n" : "OK\n");
        is_over = !is_poll && polls == 3;
        polls += is_poll;
    }

    CHECK_CONTAINS(strstr(read_capture(), " verify\n"), " out probe    \"PING\\n\"");
    switch_relay(device);
}

static void check_anonymous(const char *link, const char *lines, const char *expected)
{
    struct captures captures = {0};
    struct link_address address;

    check_defer(free_text, &text);
    buffer_truncate(&text, 0);
    buffer_print(&text, "boardop capture 1\ndevice a\nplugin b\nsetting link = %s\n%s\nend", link,
                 lines);
    CHECK(link_parse(link, &address, NULL) &&
          captures_parse("a", text.data, text.length, &captures, NULL));

    anonymize_capture(&captures.items[0], &address);
    buffer_truncate(&text, 0);
    capture_write(&text, &captures.items[0]);
    captures_free(&captures);
    CHECK_CONTAINS(text.data, expected);
}

TEST(no_host_name_address_or_port_path_is_left)
{
    check_anonymous("tcp://[fd00::7]:80", "", "link = tcp://host:80\n");
    check_anonymous("mqtt://broker.lan/annex/rack", "", "link = mqtt://host/annex/rack\n");
    check_anonymous("multicast:eth0.12", "", "link = multicast:\n");
    check_anonymous("serial:/dev/serial/by-id/usb-A7",
                    "0.0 offline /dev/serial/by-id/usb-A7 is busy", "offline /dev/port is busy");
    check_anonymous("udp://10.0.0.7", "setting peer = 10.0.0.9", "peer = 192.0.2.1\n");
    check_anonymous("udp://10.0.0.7", "0.0 info 10.0.0.7 and 10.0.0.70.", "host and 192.0.2.1.\n");
    check_anonymous("tcp://Hall.lan", "0.0 in reply 01 68 61 6C 6C 2E 6C 61 6E 00",
                    "01 68 6F 73 74 00\n");
    check_anonymous("tcp://relay", "0.0 out poll \"GET /relay\\nHost: relay\\n\"",
                    "\"GET /relay\\nHost: host\\n\"");
    check_anonymous("tcp://relay", "0.0 set relay.1 on", "set relay.1 on");
}
