#include "plugins/rig/sim_rig.h"
#include "support/check.h"

#define CHECK_ANSWER(rig, line, answer) CHECK_TEXT(sim_rig_ask(rig, line "\r\n"), answer)

static struct sim_rig *unit(const char *settings)
{
    struct sim_rig *rig = sim_rig_new(&bop_entry, settings);

    sim_rig_connect(rig);
    return rig;
}

TEST(a_module_greets_and_lists_its_state)
{
    CHECK_TEXT(sim_rig_connect(sim_rig_new(&bop_entry, "model=dm3")),
               "DEVICE = DM3\r\nLEVEL[1] = 0\r\nOFF[1]\r\nLEVEL[2] = 0\r\nOFF[2]\r\n"
               "LEVEL[3] = 0\r\nOFF[3]\r\n");
    CHECK_TEXT(sim_rig_connect(sim_rig_new(&bop_entry, "model=ir4;ports=5;receivers=2")),
               "DEVICE = IR4\r\nPORT1: OFF\r\nPORT2: RELEASED\r\nPORT3: OFF\r\nPORT4: OFF\r\n"
               "PORT5: OFF\r\n");
    CHECK_TEXT(sim_rig_connect(sim_rig_new(&bop_entry, "model=dts16;sensors=2")),
               "DEVICE = DTS16\r\nTI[1] = 21.0\r\nTI[2] = 21.5\r\n");
}

TEST(an_io16_switches_pulses_and_echoes_on_its_inputs)
{
    struct sim_rig *rig = unit("model=io16");

    CHECK_ANSWER(rig, "PING", "PING_REPLY\r\n");
    CHECK_ANSWER(rig, "ON[9]", "ON[9]\r\nPUSH[9]\r\n");
    CHECK_ANSWER(rig, "?", "PUSHED[9]\r\nON[9]\r\n");
    CHECK_ANSWER(rig, "?IN[9]", "PUSHED[9]\r\n");
    CHECK_ANSWER(rig, "INV[9]", "OFF[9]\r\nRELEASE[9]\r\n");
    CHECK_ANSWER(rig, "?OUT[9]", "OFF[9]\r\n");

    CHECK_ANSWER(rig, "PULSE[9]T15", "ON[9]\r\nPUSH[9]\r\n");
    CHECK_ANSWER(rig, "PULSE[3]", "ON[3]\r\nPUSH[3]\r\n");
    CHECK_TEXT(sim_rig_advance(rig, 499), "");
    CHECK_TEXT(sim_rig_advance(rig, 1), "OFF[3]\r\nRELEASE[3]\r\n");
    CHECK_TEXT(sim_rig_advance(rig, 1000), "OFF[9]\r\nRELEASE[9]\r\n");
}

TEST(wrong_commands_get_the_manuals_errors)
{
    struct sim_rig *relays = unit("model=rl6");

    CHECK_ANSWER(relays, "OPEN[1]", "ERR_UNKNOWN_COMMAND\r\n");
    CHECK_ANSWER(relays, "ON[x]", "ERR_INCORRECT_COMMAND\r\n");
    CHECK_ANSWER(relays, "INV[99]", "ERR_ILLEGAL_OUTPUT\r\n");
    CHECK_ANSWER(relays, "?IN[0]", "ERR_ILLEGAL_INPUT\r\n");
    CHECK_ANSWER(relays, "ON[1]ON[1]ON[1]ON[1]ON[1]ON[1]ON[1]ON[1]ON[1]ON[1]ON[1]ON[1]ON[1]",
                 "ERR_INPUT_BUFFER_OVERFLOW\r\n");
    CHECK_ANSWER(unit("model=ld4"), "LEVEL[1] = 256", "ERR_ILLEGAL_LEVEL\r\n");
    CHECK_ANSWER(unit("model=ir4"), "PORT 5: OFF", "ERR_ILLEGAL_PORT\r\n");
}

TEST(outputs_drop_on_a_disconnect_unless_remembered)
{
    struct sim_rig *forgetful = unit("model=rl6");
    struct sim_rig *mindful = unit("model=rl6;remember=yes");

    CHECK_ANSWER(forgetful, "ON[3]", "ON[3]\r\n");
    CHECK_ANSWER(mindful, "ON[3]", "ON[3]\r\n");
    sim_rig_disconnect(forgetful);
    sim_rig_disconnect(mindful);

    CHECK_NUMBER(sim_rig_inspect(forgetful, "relay.3"), 0);
    CHECK_NUMBER(sim_rig_inspect(mindful, "relay.3"), 1);
}

TEST(a_dimmer_answers_by_whether_it_was_on)
{
    struct sim_rig *rig = unit("model=dm3");

    CHECK_ANSWER(rig, "LEVEL[3] = 127", "LEVEL[3] = 127\r\nON[3]\r\n");
    CHECK_ANSWER(rig, "ON[3]", "ON[3]\r\n");
    CHECK_ANSWER(rig, "OFF[3]", "LEVEL[3] = 0\r\nOFF[3]\r\n");
    CHECK_ANSWER(rig, "OFF[3]", "OFF[3]\r\n");
    CHECK_ANSWER(rig, "ON[3]", "LEVEL[3] = 127\r\nON[3]\r\n");
    CHECK_ANSWER(rig, "?OUT[3]", "LEVEL[3] = 127\r\nON[3]\r\n");
}

TEST(a_shutter_travels_and_stops)
{
    struct sim_rig *rig = unit("model=bs3;travel=10");

    CHECK_ANSWER(rig, "OPEN[3]T5", "OPENING[3]\r\nON[5]\r\n");
    CHECK_TEXT(sim_rig_advance(rig, 500), "STOPPED[3]\r\nOFF[5]\r\n");

    CHECK_ANSWER(rig, "CLOSE[3]", "CLOSING[3]\r\nON[6]\r\n");
    CHECK_TEXT(sim_rig_advance(rig, 9999), "");
    CHECK_ANSWER(rig, "?OUT[3]", "CLOSING[3]\r\nOFF[5]\r\nON[6]\r\n");
    CHECK_ANSWER(rig, "OPEN[3]", "OPENING[3]\r\nOFF[6]\r\nON[5]\r\n");
    CHECK_ANSWER(rig, "STOP[3]", "STOPPED[3]\r\nOFF[5]\r\n");
    CHECK_TEXT(sim_rig_advance(rig, 20000), "");
}

TEST(an_ir_port_sends_one_channel_at_a_time)
{
    struct sim_rig *rig = unit("model=ir4");

    CHECK_ANSWER(rig, "PORT 3: OFF", "");
    CHECK_ANSWER(rig, "PORT 3: ON[2]", "PORT3: ON[2]\r\n");
    CHECK_ANSWER(rig, "PORT 3: PULSE[1]T7", "PORT3: OFF[2]\r\nPORT3: ON[1]\r\n");
    CHECK_ANSWER(rig, "PORT 3: ?", "PORT3: ON[1]\r\n");
    CHECK_TEXT(sim_rig_advance(rig, 700), "PORT3: OFF[1]\r\n");

    CHECK_ANSWER(rig, "PORT 3: ON[2]", "PORT3: ON[2]\r\n");
    CHECK_ANSWER(rig, "PORT 3: OFF[1]", "PORT3: OFF[1]\r\nPORT3: OFF[2]\r\n");
    CHECK_TEXT(sim_rig_disturb(rig, "ir.4", 9), "PORT4: PUSH[9]\r\n");
}

TEST(an_ir_queue_runs_with_its_pauses_until_it_is_cleared)
{
    struct sim_rig *rig = unit("model=ir4");

    CHECK_ANSWER(rig, "PORT 3: IRP1,3,7", "PORT3: ON[1]\r\n");
    CHECK_ANSWER(rig, "PORT 3: IRP2,3,7", "");
    CHECK_ANSWER(rig, "PORT 3: IRP3,3,7", "");
    CHECK_TEXT(sim_rig_advance(rig, 300), "PORT3: OFF[1]\r\n");
    CHECK_TEXT(sim_rig_advance(rig, 699), "");
    CHECK_TEXT(sim_rig_advance(rig, 1), "PORT3: ON[2]\r\n");

    CHECK_ANSWER(rig, "PORT 3: IRCLR", "PORT3: OFF[2]\r\n");
    CHECK_TEXT(sim_rig_advance(rig, 5000), "");
}

TEST(a_thermostat_follows_its_setpoint_mode_and_blocking)
{
    struct sim_rig *rig = unit("model=utm4");

    CHECK_ANSWER(rig, "SP[3] = 23", "SP[3] = 23\r\nON[3]\r\n");
    CHECK_TEXT(sim_rig_disturb(rig, "temp.3", 24), "TI[3] = 24.0\r\nOFF[3]\r\n");
    CHECK_CONTAINS(sim_rig_ask(rig, "?\r\n"), "SETPOINT[3] = 23\r\n");

    CHECK_ANSWER(rig, "MODE[3] = OFF", "MODE[3] = OFF\r\n");
    CHECK_TEXT(sim_rig_disturb(rig, "temp.3", -2), "TI[3] = -2.0\r\nON[3]\r\n");
    CHECK_ANSWER(rig, "MODE[3] = FORCED_OFF", "MODE[3] = FORCED_OFF\r\nOFF[3]\r\n");
    CHECK_TEXT(sim_rig_disturb(rig, "blocking.3", 2), "BLOCKING[3] = BLOCKED_ON\r\nON[3]\r\n");

    CHECK_ANSWER(rig, "?IN[3]", "VI[3] = 4.7\r\nCI[3] = 12\r\nRI[3] = 1080\r\n");
    CHECK_ANSWER(rig, "ON[3]", "ERR_UNKNOWN_COMMAND\r\n");
}

TEST(stirring_moves_inputs_remotes_and_temperatures)
{
    const char *climate = sim_rig_stir(unit("model=utm4"), 200);

    CHECK_CONTAINS(climate, "ON[1]");
    CHECK_CONTAINS(climate, "OFF[1]");
    CHECK_CONTAINS(sim_rig_stir(unit("model=dts16"), 30), "TI[8]");
    CHECK_CONTAINS(sim_rig_stir(unit("model=rl6"), 60), "PUSH[");
    CHECK_CONTAINS(sim_rig_stir(unit("model=ir4"), 60), "PORT4: RELEASE[");
}
