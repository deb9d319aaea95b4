/* Plugins that were built with other versions of the ABI, run by the real executable. */
#include "fixtures.h"

#include <string.h>

static void check_runs(const char *name, const char *settings, const char *action)
{
    struct simulator *box = fixture_simulate();

    fixture_install(name);
    site_start("[device box]\nplugin = %s\nlink = %s\n%s", name, box->link, settings);

    boardop_ok("set box.relay.2 on");
    CHECK_TEXT(simulator_do(box, "get relay.2"), "1");

    boardop_ok("do box.relay.2 %s", action);
    CHECK_TEXT(simulator_do(box, "get relay.2"), "0");
    check_point("box.relay.2", "false", "confirmed");
}

TEST(a_plugin_built_against_the_frozen_headers_of_1_0_runs)
{
    check_runs("frozen", "relays = 8\n", "flip 1");
    CHECK_CONTAINS(boardop_ok("do box.relay.2 flip 3 --json"), "\"flips\":3");
    CHECK_TEXT(point_field("box.relay.1", "label"), "First");
    boardop_ok("plugin check frozen");
}

TEST(a_plugin_built_against_the_frozen_headers_of_1_1_runs)
{
    sandbox_write("config/boardop/token", "sesame\n");
    check_runs("frozen11", "token_file = token\n", "flip");
    CHECK_TEXT(point_field("box.state.1", "value"), "STATE 00000000");
    CHECK_CONTAINS(boardop_fails(1, "do box doubt"), "it may have worked");

    const char *facts = site_ask("do box facts").out;

    CHECK_TEXT(device_field("box", "link"), sandbox_text("tcp://%s:%s", output_field(facts, "host"),
                                                         output_field(facts, "port")));
    CHECK_TEXT(output_field(facts, "logins"), "1");

    boardop_ok("verify box --output capture.txt");
    CHECK_CONTAINS(sandbox_read("capture.txt"), "LOGIN ******** ********");
    CHECK(strstr(sandbox_read("capture.txt"), "private") == NULL);

    boardop_ok("run - <<END\ndo box hang-up\nset box.relay.1 on\n"
               "set box.lamp.1 0\nset box.lamp.1 full --fade 0.1\nEND");
    await_point("box.lamp.1", "255", "assumed");
    facts = site_ask("do box facts").out;
    CHECK_TEXT(output_field(facts, "logins"), "2");
    CHECK(strcmp(output_field(facts, "steps"), "0") != 0);

    site_ask("do box give-up");
    await_device("box", "offline");
    CHECK_CONTAINS(device_field("box", "detail"), "it was asked to");
}

TEST(a_plugin_with_shorter_tables_runs)
{
    check_runs("shorter", "spare = 3\n", "flip");
}

TEST(a_plugin_with_longer_tables_runs)
{
    check_runs("longer", "spare = 3\n", "flip");
}
