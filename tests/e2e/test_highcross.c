/* The highcross plugin against its simulator, through the real executable. */
#include "harness/harness.h"

#define SITE "[device plant]\nplugin = highcross\ntimeout = 3\nlink = %s\n"

static struct simulator *start_module(const char *model)
{
    struct simulator *module = simulator_start("highcross tcp://127.0.0.1:0 model=%s", model);

    site_start(SITE, module->link);
    return module;
}

static void work_the_relays(struct simulator *module)
{
    boardop_ok("set plant.relay.2-3 on");
    CHECK_TEXT(simulator_do(module, "get relay.3"), "1");
    CHECK_TEXT(simulator_do(module, "get relay.4"), "0");

    boardop_ok("do plant.relay.3 pulse 0.2");
    await_point("plant.relay.3", "false", "confirmed");

    simulator_do(module, "set input.6 on");
    await_point("plant.input.6", "true", "confirmed");
}

TEST(a_module_that_listens_is_known_from_its_greeting)
{
    work_the_relays(start_module("rl6"));
}

TEST(a_module_that_dials_in_is_known_from_its_greeting)
{
    struct simulator *module =
        simulator_start("highcross listen://127.0.0.1:%u model=rl6", peer_reserve_port());

    site_start(SITE, module->link);
    work_the_relays(module);
}

TEST(loads_that_drop_with_the_link_are_shown_and_not_restored)
{
    struct simulator *module = start_module("rl6");

    boardop_ok("set plant.relay.1 on");
    simulator_do(module, "unplug");
    await_point("plant.relay.1", "true", "stale");

    simulator_do(module, "replug");
    await_point("plant.relay.1", "false", "confirmed");
    CHECK_TEXT(simulator_do(module, "get relay.1"), "0");
}

TEST(a_shutter_reverses_and_its_relays_are_guarded)
{
    struct simulator *module = start_module("bs3");

    boardop_ok("do plant.shutter.1 open 600");
    boardop_ok("do plant.shutter.1 close 600");
    check_point("plant.shutter.1", "closing", "confirmed");

    CHECK_CONTAINS(boardop_fails(1, "set plant.relay.1 on"), "motor relay 2 is on");
    CHECK_TEXT(simulator_do(module, "get relay.1"), "0");
}

TEST(a_lock_on_a_shutter_or_on_its_relays_holds_back_the_other)
{
    struct simulator *module = start_module("bs3");

    boardop_ok("lock plant.relay.1 Painters");
    CHECK_CONTAINS(boardop_fails(1, "set plant.shutter.1 open"),
                   "plant.shutter.1 could change plant.relay.1, which is locked: Painters");
    CHECK_CONTAINS(boardop_fails(1, "do plant.shutter.1 stop"), "Painters");

    boardop_ok("unlock plant.relay.1");
    boardop_ok("lock plant.shutter.1 Jammed");
    CHECK_CONTAINS(boardop_fails(1, "set plant.relay.1 on"), "Jammed");
    CHECK_CONTAINS(boardop_fails(1, "do plant.relay.1 pulse 1"), "Jammed");
    CHECK_TEXT(simulator_do(module, "get relay.1"), "0");

    boardop_ok("set plant.shutter.2 open");
}

TEST(a_shutter_whose_relays_are_interlocked_can_only_be_stopped)
{
    struct simulator *module = simulator_start("highcross tcp://127.0.0.1:0 model=bs3");

    site_start(SITE "[interlock motor]\npoints = plant.relay.1-2\n", module->link);
    CHECK_CONTAINS(boardop_fails(1, "set plant.shutter.1 open"), "which is in an interlock");
    CHECK_TEXT(simulator_do(module, "get relay.1"), "0");

    boardop_ok("set plant.shutter.1 stop");
    boardop_ok("do plant.shutter.1 stop");
}

TEST(the_guards_on_a_heating_relay_hold_for_its_own_thermostat_only)
{
    struct simulator *module = simulator_start("highcross tcp://127.0.0.1:0 model=utm4");

    site_start(SITE
               "[points plant.relay.1]\nlock = Drained\n[points plant.relay.2]\nconfirm = yes\n",
               module->link);
    CHECK_CONTAINS(boardop_fails(1, "set plant.mode.1 forced-on"), "Drained");
    CHECK_CONTAINS(boardop_fails(1, "set plant.setpoint.1-3 30"), "Drained");
    CHECK_CONTAINS(boardop("set plant.mode.2 forced-on").err, "--yes");

    boardop_ok("set plant.mode.2 forced-on --yes");
    boardop_ok("set plant.mode.3 forced-on");
}

TEST(a_lock_on_an_input_keeps_the_output_on_its_pin_off)
{
    start_module("io16");

    boardop_ok("lock plant.input.16 Door contact");
    CHECK_CONTAINS(boardop_fails(1, "do plant.relay.16 invert"), "Door contact");
    boardop_ok("set plant.relay.15 on");
}

TEST(a_thermostat_takes_its_settings_and_its_errors_reach_the_operator)
{
    start_module("utm4");

    boardop_ok("set plant.mode.2 forced-on");
    await_point("plant.relay.2", "true", "confirmed");
    boardop_ok("set plant.setpoint.1 19.5");
    CHECK_CONTAINS(boardop_ok("do plant.setpoint.1 query"), "19.5");
    CHECK_CONTAINS(boardop_fails(1, "set plant.setpoint.1 120"), "ERR_ILLEGAL_LEVEL");
}

TEST(the_lines_that_answer_a_poll_are_traced_as_such_unless_they_bring_news)
{
    struct simulator *module = simulator_start("highcross tcp://127.0.0.1:0 model=utm4");

    site_start(SITE "poll = 0.2\n", module->link);

    struct peer *client = peer_connect(SITE_SOCKET);

    peer_send(client, "{\"op\":\"subscribe\",\"topics\":[\"wire\"]}\n");
    CHECK_TEXT(output_field(peer_await_line(client, "mode 3 is"), "poll"), "true");

    simulator_do(module, "set setpoint.2 31.5");
    CHECK_TEXT(output_field(peer_await_line(client, "setpoint 2 is 31.5"), "poll"), "false");
}

TEST(an_ir_code_is_held_and_stopped)
{
    struct simulator *module = start_module("ir4");

    boardop_ok("do plant.ir.1 hold 12");
    CHECK_TEXT(simulator_do(module, "get ir.1"), "12");
    boardop_ok("do plant.ir.1 stop");
    check_point("plant.ir.1", "0", "confirmed");
}

TEST(labels_may_name_points_that_only_the_greeting_can_tell_of)
{
    site_write("[device media]\nplugin = highcross\nmodel = ir4\nlink = tcp://127.0.0.1:%u\n"
               "[device attic]\nplugin = highcross\nmodel = dts16\nlink = tcp://127.0.0.1:%u\n"
               "[labels]\nmedia.ir.5 = Projector\nattic.temp.16 = Ridge\n",
               peer_reserve_port(), peer_reserve_port());

    CHECK_CONTAINS(boardop_ok("check"), "ok: 2 devices");
}

TEST(a_rule_on_a_module_with_no_model_raises_no_alarm_as_its_groups_arrive)
{
    struct simulator *module = simulator_start("highcross tcp://127.0.0.1:0 model=rl6");

    site_start(SITE "[rule door]\nwhen = plant.input.6 on\ndo = set plant.relay.1 on\n",
               module->link);
    await_point("plant.input.6", "false", "confirmed");
    simulator_do(module, "set input.6 on");
    simulator_await(module, "relay.1", "1");
    CHECK_TEXT(boardop_ok("alarms --json"), "");
}

TEST(a_follow_from_an_input_to_the_output_on_its_own_pin_is_a_loop)
{
    struct simulator *module = simulator_start("highcross tcp://127.0.0.1:0 model=io16");

    site_start(SITE
               "[follow pin]\nsource = plant.input.3\ntarget = plant.relay.3\non = off\noff = on\n",
               module->link);
    await_output("alarms", "plant.relay.3 is being set to off");
    await_point("plant.relay.3", "false", "confirmed");
}
