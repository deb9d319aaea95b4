#include "harness/harness.h"
#include "harness/recipe.h"

#include <string.h>

TEST(bindings_go_to_and_from_a_spreadsheet_whole_or_not_at_all)
{
    struct simulator *walls = simulator_start("touchplate tcp://127.0.0.1:0 stations=1-8");
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=64");

    site_start("[device walls]\nplugin = touchplate\nlink = %s\nstations = 1-8\n"
               "[device rack]\nplugin = proxr\nlink = %s\nrelays = 64\n"
               "[labels]\nrack.relay.61 = Stairs\n[buttons]\nwalls.button.8/8 = rack.relay.64\n",
               walls->link, rack->link);
    shell_check_leaks();
    sandbox_write("good.csv", "Load;Room;Button\nrack.relay.1-60;Hall;walls.button.1/1-8/4\n"
                              "Stairs for 5m;Stairs;walls.button.8/5\n");
    sandbox_write("bad.csv",
                  "Button,Load\nwalls.button.8/6,rack.relay.1\nwalls.button.8/7,Attic\n");

    CHECK_TEXT(boardop_ok("bindings import good.csv"), "Imported 2 bindings\n");
    CHECK_CONTAINS(boardop_fails(2, "bindings import bad.csv"), "bad.csv:3: ");

    const char *exported = boardop_ok("bindings export");

    CHECK_CONTAINS(exported, "Button,Load\nwalls.button.1/1,rack.relay.1\n");
    CHECK_CONTAINS(exported,
                   "walls.button.8/4,rack.relay.60\nwalls.button.8/5,rack.relay.61 for 5m\n"
                   "walls.button.8/6,\nwalls.button.8/7,\nwalls.button.8/8,rack.relay.64\n");
    boardop_ok("bindings export | boardop bindings import -");
    CHECK_TEXT(boardop_ok("bindings export"), exported);
    CHECK_CONTAINS(boardop_fails(1, "unbind walls.button.8/8"), "site file");

    boardop_ok("rule run walls.button.8/4");
    CHECK_TEXT(simulator_do(rack, "get relay.60"), "1");
    AWAIT(strstr(simulator_do(walls, "get led.8/4"), simulator_do(walls, "get led.8/3")) == NULL);
}

TEST(the_manuals_spreadsheet_is_imported)
{
    struct simulator *walls = simulator_start("touchplate pty:$PWD/port stations=1-8");
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=64");

    site_start("[device walls]\nplugin = touchplate\nlink = %s\nstations = 1-8\n"
               "[device rack]\nplugin = proxr\nlink = %s\nrelays = 64\n"
               "[device foyer]\nplugin = highcross\nlink = %s\n",
               walls->link, rack->link,
               simulator_start("highcross tcp://127.0.0.1:0 model=dm3")->link);
    sandbox_write("buttons.csv", "%s", recipe("buttons", "### From a spreadsheet", "csv"));
    boardop_ok("bindings import buttons.csv");

    simulator_do(walls, "press button.6/8");
    simulator_await(rack, "relay.48", "1");
}
