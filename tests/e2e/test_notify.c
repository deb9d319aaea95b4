/* [notify] with real programs, and `boardop health`. */
#include "harness/harness.h"
#include "harness/recipe.h"

static struct simulator *start_rack(const char *more)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=8");

    site_start("[site]\nname = Hall\n[device rack]\nplugin = proxr\nlink = %s\ninputs = 2\n"
               "[points rack.input.1]\nalarm = on\n%s",
               rack->link, more);
    return rack;
}

static const char *receive_post(struct peer *server, const char *status)
{
    struct peer *request = peer_accept(server);

    peer_await_line(request, "POST /alarms HTTP/1.1");
    peer_await_line(request, "Authorization: Bearer TOKEN");
    peer_await_line(request, "Content-Type: application/json");

    const char *body = peer_await_line(request, "\"site\"");

    peer_send(request, "HTTP/1.1 %s\r\nContent-Length: 0\r\n\r\n", status);
    peer_await_end(request);
    return body;
}

/* The recipe of docs/alarms.md. As under the service, nothing can gain privileges, and there is no
 * home and no variable but the PATH. */
TEST(an_alarm_reaches_a_web_service_through_curl_even_when_that_fails_at_first)
{
    struct peer *server = peer_listen();
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=8");
    const char *address = sandbox_text("http://127.0.0.1:%u", server->port);
    const char *options = recipe("alarms", "## To a phone", "text");
    const char *notify = recipe("alarms", "## To a phone", "ini");

    notify = recipe_with(notify, "/etc/boardop/duty.curl",
                         sandbox_write("duty.curl", "%s",
                                       recipe_with(options, "https://push.example.com", address)));
    notify = recipe_with(notify, "run = ", "run = setpriv --no-new-privs env -i PATH=/usr/bin ");
    site_write("[site]\nname = Hall\n[device rack]\nplugin = proxr\nlink = %s\n%s", rack->link,
               recipe_with(notify, "delay = 30s", ""));
    site_serve();
    await_device("rack", "online");

    struct process *test = process_start("boardop notify test duty");

    CHECK_TEXT(output_field(receive_post(server, "200 OK"), "test"), "true");
    CHECK_NUMBER(process_finish(test).status, 0);

    simulator_do(rack, "unplug");
    receive_post(server, "503 Busy");
    CHECK_CONTAINS(await_output("alarms", "notify:duty"), "returned error: 503");

    boardop_ok("reload");

    const char *body = receive_post(server, "200 OK");

    CHECK_TEXT(output_field(body, "site"), "Hall");
    CHECK_TEXT(output_field(body, "subject"), "rack");
    CHECK_TEXT(output_field(body, "state"), "raised");
    await_output("log", "notify duty: told of 1 alarm raised");
}

TEST(no_shell_reads_the_line_or_a_label)
{
    struct simulator *rack = start_rack("[labels]\nrack.input.1 = $(touch ran) `touch ran`\n"
                                        "[notify duty]\nrun = tee \"$(touch ran) x\"\n");

    simulator_do(rack, "set input.1 on");
    AWAIT(sandbox_read("config/boardop/$(touch ran) x")[0] != '\0');
    CHECK_CONTAINS(output_field(sandbox_read("config/boardop/$(touch ran) x"), "text"),
                   "$(touch ran) `touch ran` (rack.input.1)");
    CHECK(!sandbox_has("config/boardop/ran"));
}

TEST(a_program_that_hangs_is_killed_with_its_children_and_holds_up_nothing)
{
    start_rack("[notify slow]\nrun = sh -c 'sleep 987 & sleep 987'\ntimeout = 0.2\n"
               "[notify slower]\nrun = sleep 986\ntimeout = 600\n");
    CHECK_CONTAINS(boardop_fails(1, "notify test slow"), "did not end within 0.2 s");
    AWAIT(family_count("sleep 987") == 0);

    process_start("boardop notify test slower");
    AWAIT(family_count("sleep 986") == 1);
    boardop_ok("set rack.relay.1 on");
    boardop_ok("stop");
    AWAIT(family_count("sleep 986") == 0);
}

TEST(mistakes_are_named)
{
    start_rack("[notify duty]\nrun = ./nowhere\n");

    CHECK_CONTAINS(boardop("check").err, "site.ini:10: there is no program \"./nowhere\"");
    CHECK_CONTAINS(boardop_fails(1, "notify test duty"), "could not be started");
    CHECK_CONTAINS(boardop_fails(2, "notify test dutty"), "did you mean \"duty\"?");

    site_write("[notify duty]\nrun = page 'duty\n");
    CHECK_CONTAINS(boardop_fails(2, "check"), "site.ini:2: ");
    site_write("[notify duty]\ndelay = 5\n");
    CHECK_CONTAINS(boardop_fails(2, "check"), "has no \"run\"");
}

TEST(health_is_one_line_and_a_status)
{
    shell_check_leaks();
    CHECK_NUMBER(boardop("health").status, 1);
    CHECK_CONTAINS(boardop("health").out, "NOT OK: no engine is running");

    struct simulator *rack = start_rack("");

    CHECK_TEXT(boardop_ok("health"), "OK: 1 of 1 devices online, 0 alarms\n");

    simulator_do(rack, "set input.1 on");
    await_output("alarms", "rack.input.1");
    boardop_ok("acknowledge");

    const struct run run = boardop("health");

    CHECK_NUMBER(run.status, 1);
    CHECK_TEXT(run.out, "NOT OK: 1 of 1 devices online, 1 alarm; rack.input.1 is active\n");
    CHECK_TEXT(output_field(boardop("health --json").out, "ok"), "false");
}
