/* The modbus plugin against its simulator, through the real executable. */
#include "harness/harness.h"

#define POINTS "plugin = modbus\nlink = %s\ncoils = 8\ninputs = 8\nholding = 1-4\nanalog = 1-4\n"

static void work_two_units(const char *link, const char *framing)
{
    struct simulator *line = simulator_start("modbus %s unit=1,17 framing=%s", link, framing);

    site_start("[device pumps]\n" POINTS "framing = %s\n"
               "[device fans]\n" POINTS "framing = %s\nunit = 17\n",
               line->link, framing, line->link, framing);

    boardop_ok("set fans.relay.2-4,7 on");
    boardop_ok("set pumps.holding.3 1234");
    CHECK_TEXT(simulator_do(line, "get relay.17/4"), "1");
    CHECK_TEXT(simulator_do(line, "get relay.17/5"), "0");
    CHECK_TEXT(simulator_do(line, "get relay.1/4"), "0");
    CHECK_TEXT(simulator_do(line, "get holding.1/3"), "1234");

    simulator_do(line, "set input.17/8 on");
    simulator_do(line, "set analog.1/2 700");
    await_point("fans.input.8", "true", "confirmed");
    await_point("pumps.analog.2", "700", "confirmed");
}

TEST(units_share_a_tcp_gateway)
{
    work_two_units("tcp://127.0.0.1:0", "auto");
}

TEST(units_share_a_serial_line)
{
    work_two_units("pty:$PWD/port", "auto");
}

TEST(units_share_a_serial_server)
{
    work_two_units("tcp://127.0.0.1:0", "rtu");
}

TEST(actions_reach_any_register_and_exceptions_reach_the_operator)
{
    struct simulator *board = simulator_start("modbus tcp://127.0.0.1:0 holding=16385");

    site_start("[device board]\nplugin = modbus\nlink = %s\n", board->link);
    CHECK_CONTAINS(boardop("do board write-register 16385 2345").err, "--yes");
    boardop_ok("do board write-register 16385 2345 --yes");
    CHECK_CONTAINS(boardop_ok("do board read holding 16385"), "2345");
    CHECK_CONTAINS(boardop_fails(1, "do board read holding 1"), "illegal data address");
}

TEST(a_meter_shows_its_floats_and_takes_32_bit_settings)
{
    struct simulator *meter =
        simulator_start("modbus tcp://127.0.0.1:0 analog_float=1-6 holding_uint32=21");

    site_start(
        "[device meter]\nplugin = modbus\nlink = %s\nanalog_float = 1-6\nholding_uint32 = 21\n",
        meter->link);
    simulator_do(meter, "set analog-float.3 230.1");
    await_output("get meter.analog-float.3", "230.1 ");

    boardop_ok("set meter.holding-uint32.1 4000000000");
    CHECK_TEXT(simulator_do(meter, "get holding-uint32.1"), "4000000000");
    CHECK_CONTAINS(boardop_fails(2, "set meter.holding-uint32.1 -1"), "0 to 4294967295");
}

TEST(a_busy_reply_between_two_readings_keeps_no_rule_from_firing)
{
    struct simulator *board = simulator_start("modbus tcp://127.0.0.1:0 busy_every=2");

    simulator_do(board, "set analog.1 59");
    site_start("[device board]\nplugin = modbus\nlink = %s\ncoils = 8\nanalog = 1\n"
               "[rule fan]\nwhen = board.analog.1 above 60\ndo = set board.relay.1 on\n",
               board->link);
    check_point("board.analog.1", "59", "confirmed");
    simulator_do(board, "set analog.1 70");
    simulator_await(board, "relay.1", "1");
}

TEST(a_unit_that_closes_the_connection_after_each_reply_needs_no_setting)
{
    struct simulator *unit = simulator_start("modbus tcp://127.0.0.1:0 one_request=on");

    site_start("[device pumps]\n" POINTS, unit->link);
    boardop_ok("set pumps.relay.1,3,5 on");
    CHECK_TEXT(simulator_do(unit, "get relay.5"), "1");
    simulator_do(unit, "set input.8 on");
    await_point("pumps.input.8", "true", "confirmed");

    simulator_do(unit, "unplug");
    await_device("pumps", "offline");
}
