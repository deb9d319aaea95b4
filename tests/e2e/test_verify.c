/* `boardop verify`, with and without an engine, and the captures that it makes. */
#include "harness/harness.h"

#include <signal.h>
#include <string.h>

#define RACK "[device rack]\nplugin = proxr\nlink = %s\n"

static struct simulator *write_rack(const char *more)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0");

    site_write(RACK "%s", rack->link, more);
    return rack;
}

static struct process *start_trying(struct simulator *rack)
{
    struct process *verify =
        process_start_on_terminal("boardop verify rack --try relay.3 -o rack.txt");

    process_await(verify, "say what you saw: ");
    CHECK_TEXT(simulator_do(rack, "get relay.3"), "1");
    return verify;
}

TEST(without_an_engine_it_reports_and_changes_nothing_whatever_the_site_file_says)
{
    struct simulator *rack = write_rack("restore = yes\n[rule greet]\nwhen = rack online\n"
                                        "do = set rack.relay.2 on\n");

    site_serve();
    simulator_await(rack, "relay.2", "1");
    boardop_ok("stop");
    simulator_do(rack, "set relay.2 0");

    const char *report = boardop_ok("verify rack --output rack.txt");
    const char *capture = sandbox_read("rack.txt");

    CHECK_CONTAINS(report, "rack is online");
    CHECK_CONTAINS(report, "\nGreeting:\n  test the link");
    CHECK_CONTAINS(report, "\nUnexpected: nothing\n");
    CHECK_TEXT(simulator_do(rack, "get relay.2"), "0");
    CHECK_CONTAINS(capture, "setting link = tcp://host:");
    CHECK(strstr(capture, "127.0.0.1") == NULL && strstr(capture, " out write") == NULL);

    /* What the site's engine had saved is still there, and the site is free for it. */
    site_write(RACK "restore = yes\n", rack->link);
    site_serve();
    simulator_await(rack, "relay.2", "1");
}

TEST(a_capture_of_each_kind_of_device_replays_with_no_difference)
{
    /* The plugin, the simulator's link, an output, and a setting for both. */
    static const char *const DEVICES[][4] = {
        {"proxr", "tcp://127.0.0.1:0", "relay.2", ""},
        {"dmxface", "tcp://127.0.0.1:0", "dmx.2", ""},
        {"highcross", "tcp://127.0.0.1:0", "relay.2", ""},
        {"kissbox", "tcp://127.0.0.1:0", "relay.1/2", "slots=DO8SK"},
        {"modbus", "pty:$PWD/modbus", "relay.2", "coils=8"},
        {"touchplate", "pty:$PWD/touchplate", "led.1/2", "stations=1-2"},
        {"sacn", "udp://127.0.0.1:0", "dmx.1/2", "universes=1"},
    };

    for (size_t i = 0; i < sizeof DEVICES / sizeof *DEVICES; i++) {
        const char *const *device = DEVICES[i];

        site_write("[device it]\nplugin = %s\nlink = %s\ntimeout = 5\n%s\n", device[0],
                   simulator_start("%s %s %s", device[0], device[1], device[3])->link, device[3]);
        CHECK_CONTAINS(
            shell_ok("echo y | boardop verify it --try %s --yes -o %s.txt", device[2], device[0]),
            "is back at");
        CHECK_CONTAINS(sandbox_read(sandbox_text("%s.txt", device[0])), "the person said: yes");
        boardop_ok("replay %s.txt", device[0]);
    }
}

TEST(with_an_engine_it_keeps_the_link_and_obeys_the_guards)
{
    struct simulator *rack = write_rack("");

    site_serve();
    await_device("rack", "online");
    boardop_ok("lock rack.relay.1 Server");

    CHECK_CONTAINS(boardop_fails(1, "verify rack --try relay.1 -o rack.txt"), "Server");
    CHECK_NUMBER(output_count(sandbox_read("rack.txt"), " open\n"), 1);
    CHECK_NUMBER(output_count(boardop_ok("log --kind link"), "\n"), 1);

    struct process *verify = start_trying(rack);

    process_type(verify, "relay 4 clicked\n");
    CHECK_NUMBER(process_finish(verify).status, 1);
    CHECK_TEXT(simulator_do(rack, "get relay.3"), "0");
    CHECK_CONTAINS(sandbox_read("rack.txt"), "the person said: relay 4 clicked\n");
    CHECK_CONTAINS(boardop_ok("log --source verify"), "set rack.relay.3 off");

    /* The lock outlasts the engine, and so it holds without one. */
    boardop_ok("stop");
    CHECK_CONTAINS(boardop_fails(1, "verify rack --try relay.1"), "Server");
}

TEST(without_an_engine_the_site_files_guards_hold)
{
    struct simulator *rack = write_rack("[device far]\nplugin = proxr\nlink = tcp://127.0.0.1:9\n"
                                        "[points rack.relay.2]\nconfirm = yes\n"
                                        "[interlock gate]\npoints = rack.relay.3, far.relay.1\n");

    CHECK_CONTAINS(boardop_fails(1, "verify rack --try relay.2"), "add --yes");
    CHECK_CONTAINS(boardop_fails(1, "verify rack --try relay.3"), "far.relay.1");
    CHECK_TEXT(simulator_do(rack, "get relay.3"), "0");
    CHECK_CONTAINS(boardop_fails(2, "verify rakc"), "did you mean \"rack\"");
}

TEST(the_output_goes_back_after_ctrl_c_and_when_the_command_is_killed)
{
    struct simulator *rack = write_rack("");
    struct process *verify = start_trying(rack);

    process_type(verify, "\003");
    CHECK_CONTAINS(process_finish(verify).out, "rack.relay.3 is back at off, confirmed");
    CHECK_TEXT(simulator_do(rack, "get relay.3"), "0");

    process_stop(start_trying(rack), SIGKILL);
    simulator_await(rack, "relay.3", "0");
    await_output("verify rack", "rack is online");
}

TEST(a_device_that_does_not_answer_gets_advice_and_a_capture)
{
    struct simulator *rack = write_rack("");

    simulator_do(rack, "unplug");

    const struct run run = boardop("verify rack -o rack.txt");

    CHECK_NUMBER(run.status, 1);
    CHECK_CONTAINS(run.out, "rack is offline");
    CHECK_CONTAINS(run.out, "To check or change:\n  - ");
    CHECK_CONTAINS(sandbox_read("rack.txt"), " offline ");
}

TEST(the_words_verify_and_replay_stay_free_as_names)
{
    struct simulator *stage = simulator_start("dmxface tcp://127.0.0.1:0");

    site_start(
        "[device verify]\nplugin = dmxface\nlink = %s\n[group replay]\npoints = verify.dmx.2\n",
        stage->link);
    boardop_ok("set replay full");
    boardop_ok("verify.dmx 3 @ full");
    simulator_await(stage, "dmx.2", "255");
    simulator_await(stage, "dmx.3", "255");
    CHECK_CONTAINS(boardop_ok("verify verify"), "verify is online");
}
