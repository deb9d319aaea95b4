/* Interlocks against simulated Modbus boards: read-backs, contradictions and dead time. */
#include "harness/harness.h"

#include "base/clock.h"

#define BOARD "[device board]\nplugin = modbus\ncoils = 16\ntimeout = 20\nlink = %s\n"
#define GATE "[interlock gate]\npoints = board.relay.1-2\n"

TEST(reversed_coil_bytes_close_the_interlock_until_the_setting_cures_them)
{
    struct simulator *board =
        simulator_start("modbus tcp://127.0.0.1:0 coils=16 reversed_bytes=coils");

    site_start(BOARD GATE, board->link);
    CHECK_CONTAINS(boardop_fails(1, "set board.relay.1 on"), "reads back off");
    CHECK_CONTAINS(boardop_fails(1, "set board.relay.2 on"), "interlock gate");
    CHECK_CONTAINS(boardop("status").out, "reversed_bytes");

    /* The new driver knows nothing of it, and reads relay 1 as off. */
    boardop_ok("stop");
    site_serve();
    await_point("board.relay.1", "false", "confirmed");
    await_device("board", "online");
    CHECK_CONTAINS(boardop("alarms").out, "board.relay.1 MAY BE ON");
    CHECK_CONTAINS(boardop_fails(1, "set board.relay.2 on"), "did not read back");
    CHECK_TEXT(simulator_do(board, "get relay.1"), "1");
    CHECK_TEXT(simulator_do(board, "get relay.2"), "0");

    site_write(BOARD "reversed_bytes = coils\n" GATE, board->link);
    boardop_ok("reload");
    await_point("board.relay.1", "true", "confirmed");
    await_device("board", "online");
    boardop_ok("set board.relay.1 off");
    boardop_ok("set board.relay.2 on");
    CHECK_TEXT(simulator_do(board, "get relay.1"), "0");
    CHECK_TEXT(simulator_do(board, "get relay.2"), "1");
}

TEST(a_script_changes_over_and_takes_the_dead_time)
{
    struct simulator *board = simulator_start("modbus tcp://127.0.0.1:0 coils=16");

    site_start(BOARD GATE "dead_time = 0.4\n", board->link);
    boardop_ok("set board.relay.1 on");

    const uint64_t start_ms = clock_steady_ms();

    boardop_ok("set board.relay.1 off");
    boardop_ok("set board.relay.2 on");
    CHECK(clock_steady_ms() - start_ms >= 400);
    CHECK_TEXT(simulator_do(board, "get relay.2"), "1");
}

TEST(a_holding_register_is_scaled_both_ways_and_a_missing_sensor_is_unknown)
{
    struct simulator *board = simulator_start("modbus tcp://127.0.0.1:0 holding=1");

    site_start("[device board]\nplugin = modbus\nholding = 1\nlink = %s\n"
               "[points board.holding.1]\nscale = 0.1\ninvalid = 0x8000\n",
               board->link);
    boardop_ok("set board.holding.1 21.5");
    CHECK_TEXT(simulator_do(board, "get holding.1"), "215");
    check_point("board.holding.1", "21.5", "confirmed");

    simulator_do(board, "set holding.1 32768");
    await_point("board.holding.1", "null", "unknown");
}
