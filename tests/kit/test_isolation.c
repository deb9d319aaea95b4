/* A bad plugin costs its own devices a restart, and other plugins nothing. */
#include "fixtures.h"

#define SITE "[device good]\nplugin = relaybox\nlink = %s\n[device bad]\nplugin = %s\nlink = %s\n"

/* The first write makes each of these fixtures misbehave. */
static void check_contained(const char *name, const char *reason)
{
    struct simulator *good = fixture_simulate();
    const struct simulator *bad = fixture_simulate();

    fixture_install(name);
    site_start(SITE, good->link, name, bad->link);
    boardop_ok("set good.relay.1 on");

    const pid_t good_driver = family_find("driver relaybox");
    const pid_t bad_driver = family_find(sandbox_text("driver %s", name));
    struct process *watch = process_start("boardop watch bad.relay.8 --json");

    CHECK(good_driver != 0 && bad_driver != 0);
    process_await(watch, "confirmed");
    CHECK(boardop("set bad.relay.2 on").status <= 1);
    boardop_ok("set good.relay.2 on");

    process_await(watch, "stale");
    CHECK_CONTAINS(await_output("log", reason), name);
    process_await(watch, "confirmed");

    CHECK(family_find(sandbox_text("driver %s", name)) != bad_driver);
    CHECK(family_find("driver relaybox") == good_driver);
    CHECK_NUMBER(output_count(boardop_ok("log --point good"), "offline"), 0);
    CHECK_TEXT(simulator_do(good, "get relay.1"), "1");
}

TEST(a_plugin_that_crashes_is_restarted)
{
    check_contained("crashes", "crashed");
}

TEST(a_plugin_that_loops_for_ever_is_restarted)
{
    check_contained("loops", "stopped answering");
}

TEST(a_plugin_that_floods_is_restarted)
{
    check_contained("floods", "it floods");
}

TEST(a_plugin_that_publishes_outside_its_points_is_restarted)
{
    check_contained("strays", "published outside its points");
}

static void check_left_out(const char *name, const char *reason)
{
    const struct simulator *good = fixture_simulate();

    site_write(SITE, good->link, name, good->link);
    site_serve();
    await_device("good", "online");
    boardop_ok("set good.relay.1 on");

    CHECK_TEXT(device_field("bad", "state"), "offline");
    CHECK_CONTAINS(device_field("bad", "detail"), name);
    CHECK_CONTAINS(device_field("bad", "detail"), reason);
}

TEST(a_wrong_major_version_leaves_the_rest_running)
{
    fixture_install("future");
    check_left_out("future", "ABI version 2.");
}

TEST(a_file_that_is_no_plugin_leaves_the_rest_running)
{
    sandbox_write("plugins/notes.so", "These are notes.\n");
    check_left_out("notes", "not a plugin");
}

TEST(a_plugin_that_anyone_can_write_to_is_left_out)
{
    fixture_install("longer");
    shell_ok("chmod o+w plugins/longer.so");
    check_left_out("longer", "anyone can write");
}
