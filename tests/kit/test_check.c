/* `boardop plugin check`, on plugins that are each broken in one way. */
#include "fixtures.h"

#include <string.h>

static void check_finding(const char *file, const char *check, const char *finding)
{
    const struct run run = boardop("plugin check plugins/%s", file);
    const char *line = strstr(run.out, "FAILED");

    CHECK_NUMBER(run.status, 1);
    CHECK(line != NULL);

    line = sandbox_text("%.*s", (int)strcspn(line, "\n"), line);
    CHECK_CONTAINS(line, sandbox_text("FAILED  %s", check));
    CHECK_CONTAINS(line, finding);
}

static void check_fixture(const char *name, const char *check, const char *finding)
{
    fixture_install(name);
    check_finding(sandbox_text("%s.so", name), check, finding);
}

TEST(the_template_passes_every_check)
{
    fixture_install("relaybox");
    CHECK_NUMBER(output_count(boardop_ok("plugin check plugins/relaybox.so relays=32"), "ok  "), 9);
}

TEST(what_cannot_be_loaded_is_named)
{
    check_fixture("future", "loading", "built for plugin ABI version 2.");
    check_fixture("stranger", "loading", "does not export bop_entry");
    check_fixture("deaf", "loading", "lacks the required callback `receive`");
    check_fixture("mistyped", "loading", "setting \"relays\": its preset is wrong");

    sandbox_write("plugins/notes.so", "These are notes.\n");
    check_finding("notes.so", "loading", "not a plugin");

    fixture_install("relaybox");
    shell_ok("cp plugins/relaybox.so plugins/copy.so");
    check_finding("copy.so", "loading", "its file must be named relaybox.so");
}

TEST(a_plugin_that_anyone_could_replace_is_refused)
{
    fixture_install("relaybox");
    shell_ok("chmod o+w plugins/relaybox.so");
    check_finding("relaybox.so", "loading", "anyone can write to the file");

    shell_ok("chmod o-w plugins/relaybox.so && chmod 1777 plugins");
    check_finding("relaybox.so", "loading", "anyone can write to its folder");

    shell_ok("mv plugins open && mkdir -m 755 plugins && ln -s ../open/relaybox.so plugins");
    check_finding("relaybox.so", "loading", "anyone can write to its folder");
}

TEST(symbols_and_help_are_checked)
{
    check_fixture("exports", "exports", "also exports checksum; compile with -fvisibility=hidden");
    check_fixture("sleeps", "imports", "calls usleep, which blocks");
    check_fixture("unhelpful", "declarations", "the setting \"relays\" has no help");
}

TEST(a_crash_and_a_hang_are_findings)
{
    check_fixture("crashes", "commands", "in `write`, turn 0, for relay.1 = on");
    check_fixture("chokes", "commands", "in `receive`, given \"OK\\r\\n\"");
    check_fixture("loops", "commands", "it hangs in `write`");
}

TEST(every_command_must_end_exactly_once_and_truthfully)
{
    check_fixture("idles", "commands", "neither slept nor finished");
    check_fixture("lingers", "commands", "a write to relay.1 never ends");
    check_fixture("doubles", "commands", "finished a job twice");
    check_fixture("lies", "commands", "shows relay.1 as 1, confirmed, but its simulator has 0");
}

TEST(a_write_must_work_and_touch_only_its_points)
{
    check_fixture("spills", "commands", "a write to relay.1 also changed relay.7");
    check_fixture("unheard", "commands", "a write to relay.1 times out on a good line");
    check_fixture("shifted", "commands", "a write to relay.1 also changed relay.2");
    check_fixture("holes", "commands", "a write to relay.2,5,8 also changed relay.3");
    check_fixture("pretends", "commands", "succeeded, but its simulator's relay.1 is not on");
    check_fixture("refuses", "commands", "no write to the group succeeds");
}

TEST(what_may_have_a_good_reason_is_a_warning)
{
    fixture_install("choosy");
    CHECK_CONTAINS(boardop_ok("plugin check choosy"),
                   "warning commands      a write to relay.8 is refused on a good line: not today");

    fixture_install("rusty");
    CHECK_CONTAINS(boardop_ok("plugin check rusty"),
                   "warning imports       it imports usleep; Rust's runtime may have brought");
}

TEST(the_simulator_takes_settings_of_its_own)
{
    fixture_install("relaybox");
    CHECK_CONTAINS(boardop_ok("plugin check relaybox relays=8 sim.relays=7"),
                   "a write to relay.8 is refused on a good line: the box said");
    CHECK_CONTAINS(boardop("plugin check relaybox sim.colour=red").out, "colour");
    CHECK_CONTAINS(boardop("plugin check proxr model=none").out, "model takes enhanced");
}

TEST(updates_must_be_within_reason_and_within_the_points)
{
    check_fixture("floods", "commands", "it floods");
    check_fixture("strays", "commands", "published outside its points");
}

TEST(split_input_and_junk_find_what_whole_replies_do_not)
{
    check_fixture("impatient", "split input", "does not come online");
    check_fixture("fragile", "junk", "`receive` gave a frame of kind 4 and 4096 bytes");
}

TEST(a_wrong_file_or_setting_is_explained)
{
    fixture_install("relaybox");
    CHECK_CONTAINS(boardop_fails(2, "plugin check nothing.so"), "there is no file nothing.so");
    CHECK_CONTAINS(boardop_fails(2, "plugin check relaybox relays"), "write KEY=VALUE");
    CHECK_CONTAINS(boardop("plugin check relaybox relays=99").out, "1 to 32");
}
