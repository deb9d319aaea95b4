/* The ProXR plugin against its simulator, through the real executable. */
#include "harness/harness.h"

#define RACK "[device rack]\nplugin = proxr\nlink = %s\n"

static void switch_and_read(const char *link, const char *settings)
{
    struct simulator *rack = simulator_start("proxr %s relays=32 %s", link, settings);

    site_start(RACK "relays = 32\ninputs = 8\nanalog = 8\n", rack->link);
    check_point("rack.relay.1", "false", "confirmed");

    simulator_do(rack, "set relay.5 1");
    boardop_ok("set rack.relay.6-17 on");
    CHECK_TEXT(simulator_do(rack, "get relay.5"), "1");
    CHECK_TEXT(simulator_do(rack, "get relay.17"), "1");
    CHECK_TEXT(simulator_do(rack, "get relay.18"), "0");

    simulator_do(rack, "set input.3 1");
    simulator_do(rack, "set analog.2 700");
    await_point("rack.relay.5", "true", "confirmed");
    await_point("rack.input.3", "true", "confirmed");
    await_point("rack.analog.2", "700", "confirmed");
}

TEST(frames_over_tcp)
{
    switch_and_read("tcp://127.0.0.1:0", "");
}

TEST(raw_bytes_over_a_pseudo_terminal)
{
    switch_and_read("pty:$PWD/port", "framing=raw model=lite");
}

TEST(actions_reach_the_board_and_a_risky_one_needs_consent)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0");

    site_start(RACK "relays = 16\n", rack->link);
    boardop_ok("do rack all-on");
    boardop_ok("do rack.relay.10 exclusive");
    check_point("rack.relay.1", "false", "confirmed");
    CHECK_TEXT(simulator_do(rack, "get relay.10"), "1");

    CHECK_CONTAINS(boardop("do rack store-power-up 2").err, "--yes");
    CHECK_CONTAINS(boardop_ok("do rack power-up 2"), "none");
    boardop_ok("do rack store-power-up 2 --yes");
    CHECK_CONTAINS(boardop_ok("do rack power-up 2"), "10");

    boardop_ok("do rack.relay.3 timer 1");
    await_point("rack.relay.3", "false", "confirmed");
}

TEST(lockdown_is_shown_and_refuses_writes)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 mode=lockdown");

    site_start(RACK, rack->link);
    CHECK_TEXT(device_field("rack", "detail"), "lockdown mode");
    CHECK_CONTAINS(boardop_fails(1, "set rack.relay.1 on"), "lockdown");
}

TEST(two_boards_share_a_serial_line)
{
    struct simulator *line = simulator_start("proxr pty:$PWD/port e3c=1,7");

    site_start(RACK "e3c = 1\n[device annex]\nplugin = proxr\nlink = %s\ne3c = 7\n", line->link,
               line->link);
    boardop_ok("set annex.relay.2 on");
    CHECK_TEXT(simulator_do(line, "get relay.7/2"), "1");
    CHECK_TEXT(simulator_do(line, "get relay.1/2"), "0");
}

TEST(stopping_the_engine_disarms_the_watchdog)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0");

    site_start(RACK, rack->link);
    boardop_ok("do rack.relay.8 watchdog 600");
    CHECK_CONTAINS(boardop_ok("do rack timers"), "watchdog");
    boardop_ok("stop --yes");

    site_start(RACK, rack->link);
    CHECK_NUMBER(output_count(boardop_ok("do rack timers"), "unknown"), 0);
}

TEST(pulses_from_before_and_after_a_restart_both_end_where_timer_queries_are_ignored)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=8 timer_query=no");

    site_start(RACK, rack->link);
    boardop_ok("do rack.relay.1 timer 4");
    boardop_ok("stop --yes");
    site_serve();
    await_device("rack", "online");
    boardop_ok("do rack.relay.2 pulse 1");
    simulator_await(rack, "relay.2", "0");
    simulator_await(rack, "relay.1", "0");
}
