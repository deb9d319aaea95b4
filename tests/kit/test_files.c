/* Where plugins are found, and what becomes of one whose file changes. */
#include "fixtures.h"

#include <stdlib.h>
#include <string.h>

#define SITE "[device box]\nplugin = relaybox\nlink = %s\n"

static void replace_build(const char *fixture)
{
    shell_ok("cp '%s/%s.so' plugins/relaybox.so", FIXTURE_FOLDER, fixture);
}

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
    replace_build("stranger");
    boardop_ok("set box.relay.1 on");
    boardop_ok("do box.relay.2 invert");
    CHECK_TEXT(simulator_do(box, "get relay.2"), "1");
}

static const char *connections_of(struct simulator *simulator)
{
    const char *count = strstr(simulator_do(simulator, "stats"), "connections=");

    return sandbox_text("%.*s", (int)strcspn(count, " "), count);
}

TEST(plugin_reload_reconnects_that_plugins_devices_alone_and_leaves_the_site_file_unread)
{
    struct simulator *box = fixture_simulate();
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0");

    site_start(SITE
               "[device rack]\nplugin = proxr\nlink = %s\n[points box.relay.8]\nlock = Server\n",
               box->link, rack->link);
    CHECK(strstr(boardop("reload").err, "newer") == NULL);

    replace_build("next_build");
    CHECK_CONTAINS(shell_ok("boardop reload 2>&1"), "newer file of plugin relaybox is waiting");
    CHECK_TEXT(device_field("box", "vendor"), "Example RelayBox");

    sandbox_write(SITE_FILE, "half an edit");
    boardop_ok("plugin reload relaybox");
    await_device("box", "online");
    CHECK_TEXT(device_field("box", "vendor"), "The next build");
    CHECK_TEXT(connections_of(box), "connections=2");
    CHECK_TEXT(connections_of(rack), "connections=1");
    CHECK_CONTAINS(boardop_fails(1, "set box.relay.8 on"), "Server");

    /* The next build says that its devices drop their loads. */
    CHECK_CONTAINS(boardop_fails(1, "plugin reload relaybox"), "box may switch its loads off");
    boardop_ok("set box.relay.1 on");
    CHECK_TEXT(connections_of(box), "connections=2");
    boardop_ok("plugin reload relaybox --yes");
}

TEST(a_build_that_will_not_load_leaves_the_old_one_running)
{
    struct simulator *box = fixture_simulate();

    site_start(SITE, box->link);
    replace_build("stranger");
    CHECK_CONTAINS(boardop_fails(2, "plugin reload relaybox"), "does not export bop_entry");
    CHECK_CONTAINS(boardop_fails(2, "plugin reload proxr"), "no device of this site uses");
    CHECK_CONTAINS(boardop_fails(2, "plugin relaod"), "list, new, check or reload");

    boardop_ok("do box.relay.1 invert");
    CHECK_TEXT(connections_of(box), "connections=1");
}

TEST(a_driver_under_a_debugger_is_not_started_again_unasked)
{
    struct simulator *box = fixture_simulate();

    sandbox_write("debugger", "echo $$ >pid\necho run >>runs\nexec \"$@\"\n");
    setenv("BOARDOP_DEBUG", "relaybox sh debugger", 1);
    site_start(SITE, box->link);
    unsetenv("BOARDOP_DEBUG");

    shell_ok("kill -KILL $(cat pid)");
    await_output("status", "`plugin reload` starts it again");
    boardop_ok("wait 0.6");
    CHECK_TEXT(sandbox_read("runs"), "run\n");

    boardop_ok("plugin reload relaybox");
    await_device("box", "online");
    CHECK_TEXT(sandbox_read("runs"), "run\nrun\n");
}

TEST(a_secret_argument_stays_out_of_the_audit_log)
{
    struct simulator *box = fixture_simulate();

    replace_build("next_build");
    site_start(SITE, box->link);
    boardop("do box set-password hunter2");
    boardop_fails(2, "do bocks set-password hunter2");

    const char *log = await_output("log --json", "do bocks set-password ********");

    CHECK_CONTAINS(log, "do box set-password ********");
    CHECK(strstr(log, "hunter2") == NULL);
}
