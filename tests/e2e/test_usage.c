/* What the program says with no engine: help, mistakes, plugins and the manual. */
#include "harness/harness.h"

#include <string.h>

TEST(the_version_is_printed)
{
    CHECK_CONTAINS(boardop_ok("--version"), "boardop 1.");
}

TEST(help_lists_subcommands_and_verbs_within_80_columns)
{
    const char *help = boardop_ok("--help");

    CHECK_CONTAINS(help, "labels import FILE");
    CHECK_CONTAINS(help, "set POINTS VALUE [--fade SECONDS]");
    CHECK_CONTAINS(help, "scene recall");
    CHECK_TEXT(boardop_ok("help"), help);
    CHECK_TEXT(boardop_ok("--help | awk 'length > 80'"), "");
}

TEST(each_command_has_help_of_its_own)
{
    shell_check_leaks();

    CHECK_CONTAINS(boardop_ok("log --help"), "--since TIME");
    CHECK_CONTAINS(boardop_ok("set --help"), "rack.relay.1-8,12");
    CHECK_CONTAINS(boardop_ok("help do"), "@FILE");
    CHECK_CONTAINS(boardop_ok("open --help"), "Usage: boardop open PLUGIN LINK");
    CHECK_CONTAINS(boardop_ok("set rack.relay.1 --help"), "Usage: boardop set POINTS");
    CHECK_CONTAINS(boardop_ok("labels --help"), "Usage: boardop labels export");
    CHECK(strstr(boardop_ok("scene save -h"), "scene recall") == NULL);
}

TEST(a_mistake_ends_with_status_2_and_a_remedy)
{
    CHECK_CONTAINS(boardop_fails(2, "check site.ini"), "-c FILE");
    CHECK_CONTAINS(boardop_fails(2, "check --json"), "does not take --json");
    shell_check_leaks();

    CHECK_CONTAINS(boardop_fails(2, "stauts"), "did you mean \"status\"?");
    CHECK_CONTAINS(boardop_fails(2, "log --folow"), "did you mean \"--follow\"?");
    CHECK_CONTAINS(boardop_fails(2, "labels"), "import or export");
    CHECK_CONTAINS(boardop_fails(2, "sim"), "usage: boardop sim PLUGIN LINK");
    CHECK_CONTAINS(boardop_fails(2, "check -c"), "must be followed by FILE");
    CHECK_CONTAINS(boardop_fails(2, "--read-only status"), "does not take --read-only");
    CHECK_CONTAINS(boardop_fails(2, "check -c missing.ini"), "missing.ini");
}

TEST(a_command_with_no_engine_ends_with_status_3_and_starts_none)
{
    site_write("[site]\nname = Hall\n");

    CHECK_CONTAINS(boardop_fails(3, "status"), "no engine is running");
    CHECK_CONTAINS(boardop_fails(3, "-S nowhere set rack.relay.1 on"), "-S nowhere");
    boardop_fails(3, "log");
    CHECK_NUMBER(family_count(""), 0);
}

TEST(the_console_needs_a_terminal)
{
    site_write("[site]\nname = Hall\n");

    CHECK_CONTAINS(boardop_fails(2, "console"), "needs a terminal");
    CHECK_CONTAINS(boardop_fails(2, "demo"), "needs a terminal");
    CHECK_NUMBER(family_count(""), 0);
}

TEST(output_that_cannot_be_written_is_a_failure)
{
    boardop_fails(1, "--help >/dev/full");
}

TEST(plugins_are_listed_with_their_vendors)
{
    shell_check_leaks();

    CHECK_CONTAINS(boardop_ok("plugin list"), "Touch-Plate");
    CHECK_CONTAINS(boardop_ok("plugin list --json"), "{\"plugin\":\"kissbox\",\"vendor\":");
}

TEST(one_plugin_is_shown_with_its_settings_and_actions)
{
    const char *page = boardop_ok("plugin list touchplate");

    CHECK_CONTAINS(page, "stations");
    CHECK_CONTAINS(page, "serial:PATH");
    CHECK_CONTAINS(page, "lamp-test");
    CHECK_CONTAINS(boardop_fails(2, "plugin list kisbox"), "did you mean \"kissbox\"?");
}

TEST(a_file_that_is_no_plugin_is_named_and_the_rest_are_listed)
{
    sandbox_write("plugins/broken.so", "text");

    const struct run run = shell("BOARDOP_PLUGIN_PATH=$PWD/plugins boardop plugin list");

    CHECK_CONTAINS(run.err, "broken.so");
    CHECK_CONTAINS(run.out, "kissbox");
}

TEST(the_example_site_file_is_sound)
{
    boardop_ok("check -c '%s/conf/site.example.ini'", HARNESS_SOURCE_DIR);
}
