/* Nothing on the screen looks live when it is not, and no key acts late. */
#include "screen/operator.h"

#include "base/clock.h"

#include <signal.h>
#include <stdlib.h>

#define LABELS "[labels]\nrack.relay.1 = Porch\nrack.relay.2 = Foyer\n"

enum {
    TIMEOUT_MS = 1000,
    INTERVAL_MS = 800,
};

static struct emulator *impatient_console(const char *arguments)
{
    return operator_start("env BOARDOP_ENGINE_TIMEOUT=1 boardop console %s", arguments);
}

/* The passing of time is the input here. A busy machine only makes it longer. */
static void let_time_pass(struct emulator *screen, uint64_t milliseconds)
{
    const uint64_t end_ms = clock_steady_ms() + milliseconds;

    while (clock_steady_ms() <= end_ms) {
        emulator_pump(screen, 50);
    }
}

static void resume(void *pid)
{
    kill((pid_t)(intptr_t)pid, SIGCONT);
}

static void suspend(pid_t pid)
{
    check_defer(resume, (void *)(intptr_t)pid); /* NOLINT(performance-no-int-to-ptr) */
    kill(pid, SIGSTOP);
    AWAIT(shell("grep -q 'State:.T' /proc/%d/status", pid).status == 0);
}

TEST(a_stopped_engine_is_named_and_a_key_pressed_meanwhile_never_acts)
{
    struct simulator *rack = start_rack(LABELS);
    const pid_t engine = family_find("serve");
    struct emulator *screen = impatient_console("rack.relay.1");

    boardop_ok("set Foyer on");
    see(screen, "2 ● Foyer");
    suspend(engine);
    press(screen, " ");
    see_on(screen, "NO ENGINE", ALARM_COLOUR);
    see(screen, "does not answer");
    see(screen, "2 ? Foyer (on)");
    see_no(screen, "online");

    press(screen, "f");
    see(screen, "Not sent: there is no engine.");

    let_time_pass(screen, TIMEOUT_MS);
    kill(engine, SIGCONT);
    see_no(screen, "NO ENGINE");
    see(screen, "2 ● Foyer");
    see(screen, "1 ○ Porch");
    see(screen, "1 online");
    boardop_ok("set Foyer off");
    see(screen, "2 ○ Foyer");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
}

TEST(a_console_that_opens_on_a_stopped_engine_says_so_and_joins_it_later)
{
    start_rack(LABELS);
    const pid_t engine = family_find("serve");

    suspend(engine);
    struct emulator *screen = impatient_console("rack.relay.2");

    see(screen, "NO ENGINE");
    kill(engine, SIGCONT);
    see_on(screen, "2 ○ Foyer", CURSOR_COLOUR);
    see_no(screen, "NO ENGINE");
}

TEST(a_highlight_that_is_ended_while_the_engine_is_stopped_does_end)
{
    start_stage("");
    const pid_t engine = family_find("serve");
    struct emulator *screen =
        operator_start("env BOARDOP_ENGINE_TIMEOUT=3 boardop console stage.dmx.1");

    see(screen, "confirmed");
    press(screen, "H");
    await_point("stage.dmx.1", "255", "confirmed");
    suspend(engine);
    see(screen, "NO ENGINE");
    press_escape(screen, "Esc restores");
    kill(engine, SIGCONT);
    await_point("stage.dmx.1", "0", "confirmed");
}

TEST(a_key_that_waited_in_a_stopped_console_is_not_sent)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = impatient_console("rack.relay.1");

    see(screen, "1 ○ Porch");
    suspend(screen->pid);
    press(screen, " ");
    let_time_pass(screen, INTERVAL_MS + TIMEOUT_MS);
    kill(screen->pid, SIGCONT);
    see(screen, "Not sent:");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
}

TEST(the_inspect_box_follows_its_point_and_its_device)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = operator_console("rack.relay.1");

    press(screen, "i");
    see(screen, "value   off");
    boardop_ok("set Porch on");
    see(screen, "value   on");

    simulator_do(rack, "unplug");
    see(screen, "stale: the last value");
    see(screen, "offline since");
}

/* The test plays the engine, with a site of no devices and this desk. */
static struct peer *play_engine(struct peer *listener, const char *desk)
{
    struct peer *engine = peer_accept(listener);
    const char *id = output_field(peer_await_line(engine, "subscribe"), "id");

    peer_send(engine, "{\"type\":\"hello\",\"protocol\":1,\"right\":\"operate\"}\n");
    peer_send(engine, "{\"type\":\"desk\",\"master\":255,%s}\n", desk);
    peer_send(engine, "{\"type\":\"done\",\"id\":%s,\"outcome\":\"confirmed\",\"status\":0}\n", id);
    return engine;
}

TEST(an_interrupted_cue_is_not_shown_as_complete)
{
    struct peer *listener = peer_listen_at("socket");
    struct emulator *screen = operator_start("boardop console -S ./socket");

    peer_accept(listener); /* it first looks whether an engine is there */
    play_engine(listener,
                "\"cue_lists\":[{\"name\":\"main\",\"cues\":[{\"cue\":1,\"up\":9,\"down\":9}],"
                "\"position\":0,\"started\":5,\"duration_ms\":9000,\"interrupted\":true}]");
    see(screen, "Overview");
    see_no(screen, "Waiting for the engine");
    press(screen, ":view cues" ENTER);
    see(screen, " INTERRUPTED  Go finishes it");
    see_no(screen, "complete");
    CHECK_NUMBER(output_count(screen_text(screen), "100%"), 1); /* the master's */
}

TEST(pings_draw_nothing)
{
    struct peer *listener = peer_listen_at("socket");
    struct emulator *screen = operator_start("boardop console -S ./socket");

    peer_accept(listener);
    struct peer *engine = play_engine(listener, "\"blackout\":true");

    see(screen, "BLACKOUT");
    settle(screen);
    emulator_await_quiet(screen);

    const size_t before = screen->output.length;

    for (int i = 0; i < 2; i++) {
        peer_send(engine, "{\"type\":\"done\",\"id\":%s,\"outcome\":\"confirmed\",\"status\":0}\n",
                  output_field(peer_await_line(engine, "\"op\":\"hello\""), "id"));
    }
    emulator_pump(screen, 100);
    CHECK_NUMBER(screen->output.length, before);
}
