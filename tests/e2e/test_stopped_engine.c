/* The shell, scripts and `watch`, when the engine is stopped or hung. */
#include "base/clock.h"
#include "harness/harness.h"

#include <signal.h>
#include <stdlib.h>

#define HELLO "{\"type\":\"hello\",\"protocol\":1}\n"
#define IMPATIENT "env BOARDOP_ENGINE_TIMEOUT=1 boardop -S ./socket "

/* The test plays the engine. Its greeting is sent as soon as the command connects. */
static struct peer *greet(struct peer *listener)
{
    struct peer *engine = peer_accept(listener);

    peer_send(engine, HELLO);
    return engine;
}

TEST(nothing_is_sent_to_an_engine_that_does_not_greet)
{
    peer_listen_at("socket");

    const struct run run = shell("BOARDOP_ENGINE_TIMEOUT=0.1 boardop -S ./socket set a.b.1 on");

    CHECK_NUMBER(run.status, 3);
    CHECK_CONTAINS(run.err, "does not answer; nothing was sent");
}

TEST(each_line_of_a_script_expires_two_seconds_after_it_is_sent)
{
    struct peer *listener = peer_listen_at("socket");
    struct process *script =
        process_start("env -u BOARDOP_ENGINE_TIMEOUT boardop -S ./socket run -");
    struct peer *engine = greet(listener);
    const int64_t before_ms = clock_wall_ms();

    process_type(script, "set a.b.1 on\n");

    const int64_t until_ms =
        strtoll(output_field(peer_await_line(engine, "\"run\""), "until"), NULL, 10);

    CHECK(until_ms >= before_ms + 2000 && until_ms <= clock_wall_ms() + 2000);
}

TEST(a_watch_says_when_it_is_not_live_and_gives_up_in_the_end)
{
    struct peer *listener = peer_listen_at("socket");
    struct process *watch = process_start_on_terminal(IMPATIENT "watch");
    struct peer *engine = greet(listener);

    peer_await_line(engine, "\"run\"");

    const char *ping = output_field(peer_await_line(engine, "\"hello\""), "id");

    process_await(watch, "no engine: it has stopped answering, and nothing above is live");
    peer_send(engine, "{\"type\":\"done\",\"id\":%s,\"outcome\":\"confirmed\",\"status\":0}\n",
              ping);
    process_await(watch, "the engine answers again");
    process_await(watch, "the engine does not answer");
    CHECK_NUMBER(process_finish(watch).status, 3);
}

TEST(a_line_for_a_stopped_engine_is_refused_when_it_wakes)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=8");
    struct process *engine =
        site_start("[device rack]\nplugin = proxr\nlink = %s\nrelays = 8\n", rack->link);
    struct process *script =
        process_start_on_terminal("env -u BOARDOP_ENGINE_TIMEOUT boardop run -");

    process_type(script, "get rack.relay.1\n");
    process_await(script, "confirmed");
    kill(engine->pid, SIGSTOP);
    AWAIT(shell("grep -q 'State:.T' /proc/%d/status", engine->pid).status == 0);
    process_type(script, "set rack.relay.1 on\n");
    process_await(script, "no engine");
    kill(engine->pid, SIGCONT);

    process_await(script, "line 2: it came too late");
    CHECK_NUMBER(process_finish(script).status, 1);
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
}

TEST(a_highlight_from_the_shell_is_not_said_to_hold_once_the_engine_has_gone)
{
    struct peer *listener = peer_listen_at("socket");
    struct process *command = process_start_on_terminal("boardop -S ./socket highlight a.b.1");
    struct peer *engine = greet(listener);

    peer_send(engine, "{\"type\":\"done\",\"id\":%s,\"outcome\":\"confirmed\",\"status\":0}\n",
              output_field(peer_await_line(engine, "\"run\""), "id"));
    process_await(command, "Holding the levels");
    peer_close(engine);
    process_await(command, "the engine has gone");
    CHECK_NUMBER(process_finish(command).status, 3);
}
