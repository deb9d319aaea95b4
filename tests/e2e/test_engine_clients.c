/* The socket protocol, its limits, and who may use it. */
#include "speaker.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define RACK "[device rack]\nplugin = proxr\nframing = api\ntimeout = 20\nlink = %s\n"
#define AS_NOBODY "setpriv --reuid=65534 --regid=65534 --clear-groups "

static struct simulator *start_site(const char *rest)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0");

    site_start(RACK "%s", rack->link, rest);
    return rack;
}

/* Sends the text over and over, until the engine has closed the connection. */
static void send_until_closed(const struct peer *peer, const char *text)
{
    const size_t length = strlen(text);
    size_t position = 0;

    for (struct patience patience = {0};;) {
        const ssize_t sent =
            send(peer->descriptor, text + position, length - position, MSG_NOSIGNAL | MSG_DONTWAIT);

        if (sent >= 0) {
            position = (position + (size_t)sent) % length;
        } else if (errno != EAGAIN) {
            return;
        } else if (!patience_lasts(&patience)) {
            FAIL("the engine never closed the connection");
        }
    }
}

TEST(a_subscriber_sees_a_change_and_its_author_before_the_end_of_its_own_command)
{
    start_site("[labels]\nrack.relay.1 = Porch\n");

    struct peer *console = speaker_connect();

    peer_send(console, "{\"op\":\"hello\",\"source\":\"console\"}\n"
                       "{\"id\":1,\"op\":\"subscribe\",\"topics\":[\"state\",\"wire\"]}\n");
    peer_await_line(console, "\"label\":\"Porch\"");
    CHECK_CONTAINS(peer_await_line(console, "\"type\":\"site\""), "\"operators\":[\"");
    speaker_await(console, 1);

    speaker_start(console, 2, "set Porch on");
    CHECK_CONTAINS(peer_await_line(console, "\"state\":\"confirmed\",\"values\":[1]"), "\"by\":");
    speaker_await(console, 2);
    peer_await_line(console, "\"type\":\"wire\"");
}

TEST(every_line_gets_an_answer_even_after_the_client_has_stopped_sending)
{
    start_site("");

    struct peer *speaker = speaker_connect();

    peer_send(speaker,
              "nonsense\n[1]\n{\"id\":\"a\",\"op\":\"hello\"}\n\n{\"id\":3,\"op\":\"dance\"}\n"
              "{\"id\":4,\"op\":\"hello\",\"protocol\":99}\n"
              "{\"id\":5,\"op\":\"run\",\"line\":\"set rack.relay.1 on\"}");
    shutdown(speaker->descriptor, SHUT_WR);

    CHECK_CONTAINS(speaker_await(speaker, 0), "one JSON object");
    CHECK_CONTAINS(speaker_await(speaker, 0), "an array");
    CHECK_CONTAINS(speaker_await(speaker, 0), "must be an integer");
    CHECK_CONTAINS(speaker_await(speaker, 3), "\"status\":2");
    CHECK_CONTAINS(speaker_await(speaker, 4), "protocol 1");
    CHECK_CONTAINS(speaker_await(speaker, 5), "\"confirmed\"");
    peer_await_end(speaker);
}

TEST(a_read_only_session_cannot_write_or_take_that_back)
{
    start_site("");

    struct peer *speaker = speaker_connect();

    peer_send(speaker, "{\"op\":\"hello\",\"read_only\":true}\n"
                       "{\"op\":\"hello\",\"read_only\":false}\n");
    CHECK_CONTAINS(speaker_run(speaker, "set rack.relay.1 on"), "read-only");
    CHECK_CONTAINS(speaker_run(speaker, "stop --yes"), "read-only");
    CHECK_CONTAINS(speaker_run(speaker, "get rack.relay.1"), "\"status\":0");

    peer_send(speaker, "{\"id\":1,\"op\":\"labels\",\"set\":[]}\n");
    CHECK_CONTAINS(speaker_await(speaker, 1), "read-only");
}

TEST(a_flood_is_refused_and_a_request_can_be_cancelled)
{
    start_site("");

    struct peer *speaker = speaker_connect();

    for (int id = 1; id <= 257; id++) {
        speaker_start(speaker, id, "wait 600");
    }
    CHECK_CONTAINS(speaker_await(speaker, 257), "256 requests running");
    boardop_ok("set rack.relay.1 on");

    peer_send(speaker, "{\"op\":\"cancel\",\"request\":7}\n");
    CHECK_CONTAINS(speaker_await(speaker, 7), "cut short");
}

TEST(a_huge_line_or_never_reading_ends_only_that_connection)
{
    start_site("");

    struct peer *speaker = speaker_connect();

    send_until_closed(speaker, sandbox_text("%4096s", "x"));
    CHECK_CONTAINS(peer_await_line(speaker, "\"type\":\"bye\""), "longer than 1 MiB");

    send_until_closed(speaker_connect(), "{\"op\":\"run\",\"line\":\"help\"}\n");
    CHECK_CONTAINS(boardop_ok("log"), "did not read the answers");
    boardop_ok("set rack.relay.1 on");
}

TEST(hundreds_of_connections_leave_room_for_another_program)
{
    struct peer *last = NULL;

    start_site("");
    for (int i = 0; i < 300; i++) {
        last = peer_connect(SITE_SOCKET);
    }

    CHECK_CONTAINS(peer_await_line(last, "\"type\":\"bye\""), "too many connections");
    boardop_ok("set rack.relay.1 on");
}

TEST(a_long_reply_waits_for_its_reader_and_arrives_whole)
{
    site_write("[device rack]\nplugin = proxr\nrelays = 2040\ninputs = 2048\n"
               "link = tcp://127.0.0.1:%u\n",
               peer_reserve_port());
    site_serve();

    struct peer *speaker = speaker_connect();

    speaker_start(speaker, 1, "get rack");
    CHECK_NUMBER(output_count(boardop_ok("get rack"), "\n"), 4088);
    peer_await_line(speaker, "rack.input.2048");
    CHECK_CONTAINS(speaker_await(speaker, 1), "\"status\":0");
}

static struct run run_as_nobody(const char *command)
{
    return shell(AS_NOBODY "./guest -S %s %s", sandbox_path(SITE_SOCKET), command);
}

static void grant(const struct simulator *rack, const char *access)
{
    site_write(RACK "[access]\n%s\n", rack->link, access);
    boardop_ok("reload");
}

TEST(a_second_user_has_only_the_right_that_the_file_gives)
{
    if (geteuid() != 0) {
        SKIP("only root can act as a second user");
    }

    struct simulator *rack = start_site("");

    shell_ok("cp \"$(command -v boardop)\" guest && chmod a+rx . guest state state/boardop "
             "state/boardop/run");
    CHECK_CONTAINS(run_as_nobody("status").err, "[access]");

    grant(rack, "operate = daemon");
    CHECK_CONTAINS(run_as_nobody("status").err, "user nobody may not use this site");

    grant(rack, "view = nobody");
    CHECK_NUMBER(run_as_nobody("get rack.relay.1").status, 0);
    CHECK_CONTAINS(run_as_nobody("set rack.relay.1 on").err, "the right \"operate\"");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");

    grant(rack, sandbox_text("operate = @%s", shell_ok("id -gn nobody")));
    CHECK_NUMBER(run_as_nobody("set rack.relay.1 on").status, 0);
    CHECK_TEXT(point_field("rack.relay.1", "by"), "nobody");
    CHECK_NUMBER(run_as_nobody("stop --yes").status, 1);
    CHECK_CONTAINS(run_as_nobody("do rack store-power-up 1 --yes").err, "\"administer\"");
    CHECK_NUMBER(output_count(boardop_ok("log --user nobody"), "refused"), 4);
}
