/* Locks, confirmation, interlocks, pulses and undo, against a simulated relay board. */
#include "speaker.h"

#include <signal.h>

#define RACK "[device rack]\nplugin = proxr\nframing = api\nrelays = 16\ntimeout = 20\nlink = %s\n"
#define GATE "[interlock gate]\npoints = rack.relay.1-2\n"

static struct simulator *start_site(const char *rest)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=16");

    site_start(RACK "%s", rack->link, rest);
    return rack;
}

TEST(a_lock_refuses_the_whole_command_and_outlasts_the_engine)
{
    struct simulator *rack = start_site("");

    boardop_ok("lock rack.relay.2-4 Electrician at work");
    boardop_ok("unlock rack.relay.3");
    boardop_ok("stop");
    site_serve();
    await_device("rack", "online");

    CHECK_CONTAINS(boardop_fails(1, "set rack.relay.1-2 on --yes"), "locked: Electrician at work");
    CHECK_CONTAINS(boardop_fails(1, "do rack.relay.4 pulse 1"), "locked");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
    boardop_ok("set rack.relay.3 on");
}

TEST(a_lock_from_the_site_file_stays_through_unlock_and_a_new_label)
{
    start_site("[labels]\nrack.relay.8 = Server room\n[points Server room]\nlock = Never off\n");

    CHECK_CONTAINS(boardop_fails(1, "unlock rack.relay.8"), "locked by the site file");
    boardop_ok("label rack.relay.8 Cellar");
    boardop_ok("reload");
    CHECK_CONTAINS(boardop_fails(1, "toggle Cellar"), "Never off");
}

TEST(an_action_is_refused_when_its_reach_holds_a_guarded_point)
{
    struct simulator *rack = start_site(GATE "[points rack.relay.16]\nconfirm = yes\n");

    CHECK_CONTAINS(boardop_fails(1, "do rack all-on --yes"), "interlock");
    CHECK_CONTAINS(boardop_fails(1, "do rack all-on 1"), "interlock");
    CHECK_CONTAINS(boardop_fails(1, "do rack all-on 2"), "rack.relay.16 asks for confirmation");
    CHECK_TEXT(simulator_do(rack, "get relay.9"), "0");

    boardop_ok("do rack all-on 2 --yes");
    await_point("rack.relay.9", "true", "confirmed");
    CHECK_CONTAINS(boardop_fails(1, "do rack store-power-up 1"), "risky");
    CHECK_CONTAINS(boardop_ok("do rack"), "store-power-up BANK");
}

TEST(an_interlock_lets_one_on_and_only_one_of_two_that_race)
{
    struct simulator *rack = start_site(GATE);
    struct peer *first = speaker_connect();
    struct peer *second = speaker_connect();

    CHECK_CONTAINS(boardop_fails(1, "set rack.relay.1-2 on"), "would be switched on too");

    kill(rack->process->pid, SIGSTOP);
    speaker_start(first, 1, "set rack.relay.1 on");
    await_point("rack.relay.1", "false", "pending");
    CHECK_CONTAINS(speaker_run(second, "set rack.relay.2 on"), "has a command on its way");

    kill(rack->process->pid, SIGCONT);
    CHECK_CONTAINS(speaker_await(first, 1), "\"confirmed\"");
    CHECK_CONTAINS(boardop_fails(1, "do rack.relay.2 pulse 1"), "is on; switch it off first");

    boardop_ok("set rack.relay.1 off");
    boardop_ok("set rack.relay.2 on");
}

TEST(an_interlock_holds_while_a_member_cannot_be_seen)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0");

    site_write(RACK "[device plant]\nplugin = highcross\nlink = tcp://127.0.0.1:%u\n"
                    "[interlock feed]\npoints = rack.relay.1, plant.relay.1\n",
               rack->link, peer_reserve_port());
    site_serve();
    await_device("rack", "online");

    CHECK_CONTAINS(boardop_fails(1, "set rack.relay.1 on"), "interlock feed");
    boardop_ok("set rack.relay.1 off");
}

TEST(the_engine_times_a_pulse_that_the_device_cannot)
{
    struct simulator *rack = start_site("");

    boardop_ok("do rack.relay.1-2 pulse 0.25");
    await_output("log --source pulse", "set rack.relay.1-2 off (was on): confirmed");
    CHECK_TEXT(simulator_do(rack, "get relay.2"), "0");
}

TEST(a_later_command_ends_a_pulse_and_a_stop_switches_the_rest_off)
{
    struct simulator *rack = start_site("");

    boardop_ok("do rack.relay.1-2 pulse 600.5");
    CHECK_CONTAINS(boardop_ok("get rack.relay.1"), " left");
    boardop_ok("set rack.relay.1 on");
    CHECK_TEXT(point_field("rack.relay.1", "remaining_ms"), "");

    boardop_ok("stop");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "1");
    CHECK_TEXT(simulator_do(rack, "get relay.2"), "0");
}

/* A shell's `kill %1`, Ctrl-C and a shutdown all signal the drivers too. */
TEST(a_signal_to_every_process_still_switches_a_pulse_off)
{
    struct simulator *rack = start_site("");
    const pid_t engine = family_find("boardop serve");
    const pid_t driver = family_find("driver proxr");

    CHECK(engine > 0 && driver > 0);
    boardop_ok("do rack.relay.1 pulse 600.5");
    kill(driver, SIGINT);
    kill(driver, SIGTERM);
    kill(engine, SIGTERM);

    AWAIT(family_find("boardop serve") == 0);
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
}

TEST(a_pulse_that_cannot_be_switched_off_raises_an_alarm_and_ends_later)
{
    struct simulator *rack = start_site("");
    struct peer *speaker = speaker_connect();

    CHECK_CONTAINS(speaker_run(speaker, "do rack.relay.5 pulse 2.5"), "\"confirmed\"");
    simulator_do(rack, "unplug");
    await_output("alarms", "rack.relay.5 MAY STILL BE ON");

    simulator_do(rack, "replug");
    await_point("rack.relay.5", "false", "confirmed");
    boardop_ok("acknowledge");
    CHECK_TEXT(boardop_ok("alarms"), "");
}

TEST(undo_sends_commands_and_skips_what_has_changed_since)
{
    struct simulator *rack = start_site("");
    struct peer *speaker = speaker_connect();

    CHECK_CONTAINS(speaker_run(speaker, "undo"), "nothing to undo");
    speaker_run(speaker, "set rack.relay.1-3 on");
    simulator_do(rack, "set relay.2 off");
    await_point("rack.relay.2", "false", "confirmed");
    simulator_do(rack, "set relay.2 on");
    await_point("rack.relay.2", "true", "confirmed");

    CHECK_CONTAINS(speaker_run(speaker, "undo"), "skipped 1");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
    CHECK_TEXT(simulator_do(rack, "get relay.2"), "1");

    boardop_ok("lock rack.relay.1 Busy");
    CHECK_CONTAINS(speaker_run(speaker, "redo"), "locked");
    boardop_ok("unlock rack.relay.1");
    CHECK_CONTAINS(speaker_run(speaker, "redo"), "redo of rack.relay.1,3");
    CHECK_TEXT(simulator_do(rack, "get relay.3"), "1");
}
