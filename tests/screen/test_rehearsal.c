/* `boardop rehearse`, and the list of alarms. */
#include "screen/operator.h"

#include <poll.h>

static bool was_dialled(const struct peer *listener)
{
    return poll(&(struct pollfd){.fd = listener->descriptor, .events = POLLIN}, 1, 0) > 0;
}

static void leave(struct emulator *screen)
{
    press(screen, "q");
    AWAIT(family_count("rehearse") == 0);
    CHECK_TEXT(shell_ok("find $TMPDIR -name 'boardop-demo-*'"), "");
}

/* The recipe of docs/keeping.md. */
TEST(a_changed_file_is_tried_beside_the_real_site_and_touches_nothing)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=16");
    const struct peer *broker = peer_listen();

    site_start("[site]\nname = Hall\n[device rack]\nplugin = proxr\nlink = %s\nrelays = 16\n"
               "inputs = 2\n",
               rack->link);
    boardop_ok("label rack.relay.12 Pump");
    sandbox_write("next.ini",
                  "%s[follow sump]\nsource = rack.input.1\ntarget = Pump\n"
                  "[points rack.input.1]\nalarm = on\n[notify duty]\nrun = touch %s\n"
                  "[mqtt]\nbroker = mqtt://127.0.0.1:%u\n"
                  "[device far]\nplugin = remote\nlink = mqtt://127.0.0.1:%u/annex/rack\n"
                  "[osc]\nlisten = 127.0.0.1:%u\n",
                  sandbox_read(SITE_FILE), sandbox_path("paged"), broker->port, broker->port,
                  broker->port);

    struct emulator *screen = operator_start("boardop rehearse next.ini");

    see(screen, "REHEARSAL Hall");
    see(screen, "never connected: far");
    await_output("-S rehearsal get rack.input.1", "confirmed");
    press(screen, ":simulate rack.input.1 on" ENTER);
    await_output("-S rehearsal get Pump --json", "\"value\":true");
    await_output("-S rehearsal log", "notify duty: would have told of 1 alarm raised");

    CHECK_NUMBER(family_count("boardop-osc"), 0);
    CHECK_NUMBER(output_count(boardop_ok("-S rehearsal log"), "osc: "), 0);

    boardop_ok("-S rehearsal label Pump Other");
    CHECK_CONTAINS(boardop_fails(1, "-S rehearsal reload"), "a rehearsal runs on a copy");
    CHECK_CONTAINS(boardop_fails(1, "-S rehearsal notify test duty"), "notifies nobody");
    leave(screen);

    check_point("Pump", "false", "confirmed");
    CHECK_CONTAINS(simulator_do(rack, "stats"), "connections=1 ");
    CHECK(!was_dialled(broker) && !sandbox_has("paged"));
}

TEST(a_simulator_is_the_model_that_the_real_device_has_said_it_is)
{
    site_start("[device heating]\nplugin = highcross\nlink = %s\n",
               simulator_start("highcross tcp://127.0.0.1:0 model=utm4")->link);

    struct emulator *screen = operator_start("boardop rehearse");

    see(screen, "REHEARSAL");
    await_output("-S rehearsal get heating.setpoint.1", "confirmed");
    leave(screen);
}

TEST(each_plugin_with_a_simulator_comes_online)
{
    const unsigned port = peer_reserve_port();

    site_write("[device a]\nplugin = proxr\nlink = serial:/nowhere/a\ne3c = 7\n"
               "[device b]\nplugin = modbus\nlink = serial:/nowhere/b\nunit = 17\ncoils = 20\n"
               "[device c]\nplugin = highcross\nlink = listen://127.0.0.1:%u\nmodel = dm3\n"
               "[device d]\nplugin = kissbox\nlink = udp://127.0.0.1:%u\nslots = DO4PR, DI8DC\n"
               "[device e]\nplugin = sacn\nlink = udp://127.0.0.1:%u\nlisten = yes\n"
               "[device f]\nplugin = artnet\nlink = udp://127.0.0.1:%u\nuniverses = 5\n"
               "[device g]\nplugin = dmxface\nlink = tcp://127.0.0.1:%u\n"
               "[device h]\nplugin = touchplate\nlink = serial:/nowhere/h\nstations = 1-2\n"
               "[device i]\nplugin = enttec\nlink = serial:/nowhere/i\n",
               port, port, port, port, port);

    struct emulator *screen = operator_start("boardop rehearse");

    see(screen, "REHEARSAL");
    await_output("-S rehearsal health", "OK: 9 of 9");
    leave(screen);
}

TEST(alarms_are_acknowledged_one_at_a_time)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=8");

    simulator_do(rack, "set input.1 on");
    simulator_do(rack, "set input.2 on");
    site_start("[device rack]\nplugin = proxr\nlink = %s\ninputs = 2\n"
               "[points rack.input.1-2]\nalarm = on\n",
               rack->link);

    struct emulator *screen = operator_console("");

    see(screen, "and 1 more");
    press(screen, "!");
    see(screen, "Acknowledge one alarm");
    press(screen, DOWN ENTER);
    see_no(screen, "and 1 more");
    see(screen, "rack.input.1 is active");
    CHECK_NUMBER(output_count(boardop_ok("alarms"), "acknowledged"), 1);
}
