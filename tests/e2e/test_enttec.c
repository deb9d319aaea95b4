/* The enttec plugin against its simulator, through the real executable. */
#include "harness/harness.h"

#include <signal.h>

#define SITE "[device stage]\nplugin = enttec\nlink = %s\n"

TEST(a_look_stays_through_a_stop_and_comes_back_after_unplugging)
{
    struct simulator *widget = simulator_start("enttec pty:$PWD/port");
    struct process *engine = site_start(SITE, widget->link);

    boardop_ok("set stage.dmx.1-3,512 200 --fade 0.2");
    simulator_await(widget, "dmx.512", "200");
    boardop_ok("master 50%%");
    simulator_await(widget, "dmx.3", "100");

    CHECK_NUMBER(process_stop(engine, SIGTERM).status, 0);
    CHECK_TEXT(simulator_do(widget, "get sending.1"), "1");
    site_serve();
    await_point("stage.dmx.3", "100", "assumed");

    simulator_do(widget, "unplug");
    await_device("stage", "offline");
    simulator_do(widget, "reboot");
    simulator_do(widget, "replug");
    simulator_await(widget, "dmx.512", "100");
}

TEST(connecting_leaves_the_look_of_another_program_alone)
{
    struct simulator *widget = simulator_start("enttec pty:$PWD/port");

    simulator_do(widget, "set sending.1 on");
    simulator_do(widget, "set dmx.1 77");
    site_start(SITE, widget->link);
    CHECK_CONTAINS(boardop_ok("do stage timing"), "96");

    CHECK_TEXT(simulator_do(widget, "get sending.1"), "1");
    CHECK_TEXT(simulator_do(widget, "get dmx.1"), "77");
    check_point("stage.dmx.1", "null", "unknown");
}

TEST(an_input_shows_a_desk_until_its_signal_ends)
{
    struct simulator *widget = simulator_start("enttec pty:$PWD/port");

    simulator_do(widget, "set sending.1 on");
    simulator_do(widget, "set dmxin.512 126");
    site_start(SITE "direction = input\n", widget->link);
    await_point("stage.dmxin.512", "126", "confirmed");

    simulator_do(widget, "set signal.1 off");
    await_point("stage.dmxin.512", "126", "stale");
}

TEST(it_passes_the_check_for_plugins)
{
    boardop_ok("plugin check enttec");
}
