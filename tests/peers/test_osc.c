/* OSC, sent and received with liblo's tools.
 *
 * Packages: liblo-tools iproute2 procps
 */
#include "harness/harness.h"
#include "ola/network.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#define LISTEN "[osc]\nlisten = 127.0.0.1:8000\n"

static struct simulator *rack;
static struct simulator *node;

static void await_listening(size_t times)
{
    AWAIT(output_count(boardop_ok("log"), "osc: listening") == times);
}

/* oscdump listens on every address, so each test has a network of its own. */
static struct process *start(const char *section)
{
    network_enter();
    rack = simulator_start("proxr tcp://127.0.0.1:0 relays=8");
    node = simulator_start("sacn udp://127.0.0.1:0 universes=1");

    struct process *engine = site_start(
        "[device rack]\nplugin = proxr\nlink = %s\nrelays = 8\n"
        "[device net]\nplugin = sacn\nlink = %s\nuniverses = 1\n"
        "[points net.dmx]\nintensity = yes\n"
        "[points rack.relay.3]\nlock = Servicing\n[points rack.relay.4]\nconfirm = yes\n%s",
        rack->link, node->link, section);

    await_listening(1);
    return engine;
}

static void send_osc(const char *message)
{
    shell_ok("oscsend 127.0.0.1 8000 %s", message);
}

static pid_t bridge_of(const struct process *engine)
{
    return (pid_t)strtol(shell_ok("pgrep -P %d -x boardop-osc", engine->pid), NULL, 10);
}

static const char *manual_section(void)
{
    const char *start = strstr(sandbox_read(HARNESS_SOURCE_DIR "/docs/osc.md"), "[osc]\n");

    return sandbox_text("%.*s", (int)(strstr(start, "```") - start), start);
}

TEST(the_manuals_qlab_runs_cues_and_its_tablet_follows_the_site)
{
    struct process *engine = start(manual_section());
    struct process *tablet = process_start("oscdump -L 9000");

    AWAIT(shell_ok("ss -Hlun 'sport = 9000'")[0] != '\0');
    for (int cue = 1; cue <= 3; cue++) {
        CHECK_NUMBER(site_ask("set net.dmx.1/1 %d", cue * 10).status, 0);
        CHECK_NUMBER(site_ask("cue save %d net.dmx.1/1 --fade 0 --label Look", cue).status, 0);
    }

    send_osc("/eos/key/go_0 f 1");
    send_osc("/eos/key/go_0 f 0");
    process_await(tablet, "/boardop/next s \"2 Look\"");
    simulator_await(node, "dmx.1/1", "10");
    send_osc("/eos/cue/1/3/fire");
    simulator_await(node, "dmx.1/1", "30");
    send_osc("/eos/key/stop");
    simulator_await(node, "dmx.1/1", "20");

    send_osc("/boardop/cue/0");
    simulator_await(node, "dmx.1/1", "0");

    send_osc("/1/fader1 f 0.2");
    simulator_await(node, "dmx.1/12", "51");
    process_await(tablet, "/1/fader1 f 0.200000");
    CHECK_NUMBER(site_ask("set net.dmx.1/11-14 full").status, 0);
    process_await(tablet, "/1/fader1 f 1.000000");
    CHECK_NUMBER(site_ask("sub save 1 net.dmx.1/11").status, 0);
    CHECK_NUMBER(site_ask("set net.dmx.1/11 0").status, 0);
    send_osc("/eos/sub/1 f 0.4");
    simulator_await(node, "dmx.1/11", "102");
    process_await(tablet, "/boardop/sub/1 f 0.400000");

    CHECK_NUMBER(site_ask("patch 7 dimmer --at net.dmx.1/70").status, 0);
    send_osc("/boardop/chan/7 f 0.6");
    simulator_await(node, "dmx.1/70", "153");
    process_await(tablet, "/boardop/chan/7 f 0.600000");

    send_osc("/1/toggle1 f 1");
    simulator_await(rack, "relay.1", "1");

    const char *log = boardop_ok("log --source osc");

    CHECK_NUMBER(output_count(log, "127.0.0.1 (osc): go"), 3); /* and two of goto */
    CHECK_CONTAINS(boardop_ok("log --json"), "\"source\":\"osc\",\"sender\":\"127.0.0.1\"");

    /* A guard holds, and the toggle jumps back. */
    send_osc("/boardop/point/rack/relay/3 f 1");
    process_await(tablet, "/boardop/point/rack/relay/3 f 0.000000");
    send_osc("/boardop/point/rack/relay/4 f 1");
    process_await(tablet, "/boardop/point/rack/relay/4 f 0.000000");
    CHECK_CONTAINS(boardop_ok("log"), "is locked: Servicing");
    CHECK_NUMBER(process_stop(engine, SIGTERM).status, 0);
}

TEST(what_waited_for_a_stopped_bridge_or_engine_does_not_act)
{
    const struct process *engine = start(LISTEN);
    const pid_t held[] = {bridge_of(engine), engine->pid};

    for (size_t i = 0; i < 2; i++) {
        kill(held[i], SIGSTOP);
        send_osc("/boardop/point/rack/relay/1 f 1");

        const int64_t late_ms = await_now_ms() + 1200;

        AWAIT(await_now_ms() > late_ms);
        kill(held[i], SIGCONT);
    }

    await_output("log", "it was read too late");
    await_output("log", "it came too late");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
}

TEST(the_bridge_comes_back_and_follows_a_reload)
{
    kill(bridge_of(start(LISTEN)), SIGKILL);
    await_listening(2);
    CHECK_CONTAINS(boardop_ok("log"), "the OSC bridge ");

    struct process *other = process_start("oscdump 8001");

    AWAIT(shell_ok("ss -Hlun 'sport = 8001'")[0] != '\0');
    site_write("[osc]\nlisten = 127.0.0.1:8001\nallow = 127.0.0.2\n");
    boardop_ok("reload --yes");
    await_output("alarms", "OSC cannot listen on 127.0.0.1:8001: Address already in use");
    process_stop(other, SIGKILL);
    await_listening(3);

    shell_ok("oscsend 127.0.0.1 8001 /boardop/master f 0");
    await_output("log", "that host is not in allow");
    CHECK_CONTAINS(site_ask("master").out, "\"master\":255");
}
