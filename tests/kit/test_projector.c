/* The guide's second example in a real engine: a login, hang-ups, text, and alarms on a choice. */
#include "fixtures.h"

#include <string.h>

#define BEAMER "[device beamer]\nplugin = projector\nlink = %s\npoll = 0.1\n"

static struct simulator *start_projector(void)
{
    fixture_install("projector");
    return simulator_start("projector tcp://127.0.0.1:0 password=lantern");
}

TEST(a_wrong_password_is_tried_once_and_reload_reads_its_file_again)
{
    struct simulator *projector = start_projector();

    site_write(BEAMER "password_file = %s\n", projector->link, sandbox_path("password"));
    boardop_ok("check");
    site_serve();
    await_output("status", "password_file: ");

    sandbox_write("password", "candle\n");
    boardop_ok("reload");
    await_output("status", "refused the password");
    CHECK_CONTAINS(simulator_do(projector, "stats"), "connections=1 ");

    sandbox_write("password", "lantern\n");
    boardop_ok("reload");
    await_device("beamer", "online");
    boardop_ok("set beamer.power.1 on");
    CHECK_TEXT(simulator_do(projector, "get power.1"), "1");
}

TEST(a_text_point_is_shown_cannot_be_set_and_can_be_a_rules_condition)
{
    struct simulator *projector = start_projector();

    site_start(BEAMER "password = lantern\n[rule hall]\nwhen = beamer.health.1 is warning\n"
                      "if = beamer.name.1 is Main hall\ndo = set beamer.power.1 on\n",
               projector->link);
    check_point("beamer.name.1", "Main hall", "confirmed");
    CHECK_TEXT(point_field("beamer.name.1", "kind"), "text");
    CHECK_CONTAINS(boardop_ok("get beamer.name"), "Main hall");
    CHECK_CONTAINS(boardop_fails(2, "set beamer.name.1 Foyer"), "beamer.name");

    simulator_do(projector, "set health.1 1");
    simulator_await(projector, "power.1", "1");

    simulator_do(projector, "unplug");
    await_point("beamer.name.1", "Main hall", "stale");
}

TEST(a_choice_raises_an_alarm_and_a_worse_one_raises_it_anew)
{
    struct simulator *projector = start_projector();

    site_write(BEAMER "[points beamer.health]\nalarm_choices = warning, eror\n", projector->link);
    CHECK_CONTAINS(boardop_fails(2, "check"),
                   "site.ini:6: \"eror\" is not a value here; give ok, warning or error");

    site_start(BEAMER
               "password = lantern\n[points beamer.health]\nalarm_choices = warning, error\n",
               projector->link);
    simulator_do(projector, "set health.2 1");
    await_output("alarms", "Lamp (beamer.health.2) is warning");
    boardop_ok("acknowledge");

    simulator_do(projector, "set health.2 2");
    CHECK_TEXT(output_field(await_output("alarms --json", "is error"), "acknowledged"), "false");

    simulator_do(projector, "set health.2 0");
    await_point("beamer.health.2", "ok", "confirmed");
    CHECK_TEXT(point_field("beamer.health.2", "alarm"), "");
}
