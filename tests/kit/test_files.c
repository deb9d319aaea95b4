/* Where plugins are found, and what becomes of one whose file changes. */
#include "fixtures.h"

#include <stdlib.h>

#define SITE "[device box]\nplugin = relaybox\nlink = %s\n"

TEST(a_plugin_is_found_in_the_users_own_folder)
{
    const struct simulator *box = fixture_simulate();

    shell_ok("mkdir -p .local/lib/boardop && mv plugins .local/lib/boardop");
    unsetenv("BOARDOP_PLUGIN_PATH");
    CHECK_CONTAINS(boardop_ok("plugin list"), "relaybox");

    site_start(SITE, box->link);
    boardop_ok("set box.relay.1 on");
}

TEST(copying_over_a_loaded_plugin_does_not_disturb_its_driver)
{
    struct simulator *box = fixture_simulate();

    site_start(SITE, box->link);
    shell_ok("cp '%s/stranger.so' plugins/relaybox.so", FIXTURE_FOLDER);
    boardop_ok("set box.relay.1 on");
    boardop_ok("do box.relay.2 invert");
    CHECK_TEXT(simulator_do(box, "get relay.2"), "1");
}
