/* `show import` and `show export`, on the example of docs/usitt.md. */
#include "harness/harness.h"

#include <signal.h>
#include <string.h>

static struct simulator *node;

static struct process *start(void)
{
    const char *example = strstr(sandbox_read(HARNESS_SOURCE_DIR "/docs/usitt.md"), "IDENT");

    sandbox_write("tour.asc", "%.*s", (int)(strstr(example, "```") - example), example);
    node = simulator_start("sacn udp://127.0.0.1:0 universes=1-2");
    return site_start("[device net]\nplugin = sacn\nlink = %s\nuniverses = 1-2\n", node->link);
}

TEST(the_manuals_show_plays_outlasts_a_restart_and_comes_back_from_an_export)
{
    struct process *engine = start();

    shell_check_leaks();
    CHECK_TEXT(boardop_ok("show import tour.asc --to net.dmx"),
               "Imported 3 cues, 1 group, 0 scenes and 1 submaster to net.dmx\n");
    check_point("net.dmx.1/11", "null", "unknown");
    CHECK_NUMBER(process_stop(engine, SIGTERM).status, 0);
    site_serve();
    await_device("net", "online");

    CHECK_NUMBER(site_ask("go").status, 0);
    simulator_await(node, "dmx.1/11", "255");
    simulator_await(node, "dmx.2/1", "64");
    CHECK_NUMBER(site_ask("sub set 3 full").status, 0);
    simulator_await(node, "dmx.2/1", "128");
    CHECK_CONTAINS(site_ask("group list").out, "Front-wash");
    CHECK_CONTAINS(boardop_ok("cue list"), "up 5, down 10, delay 1, follow 2");

    boardop_ok("show export ours.asc");
    CHECK_CONTAINS(boardop_fails(1, "show import ours.asc --to net.dmx"),
                   "This replaces group Front-wash, ");
    boardop_ok("show import ours.asc --to net.dmx --yes");
    CHECK_TEXT(boardop_ok("show export -"), sandbox_read("ours.asc"));
    CHECK_CONTAINS(boardop_ok("log"), "show import: confirmed");
}

TEST(a_wrong_file_changes_nothing_and_a_large_one_replaces_only_its_list)
{
    start();
    CHECK_NUMBER(site_ask("set net.dmx.1/1 1").status, 0);
    CHECK_NUMBER(site_ask("cue save 9000").status, 0);
    CHECK_NUMBER(site_ask("cue save house/1").status, 0);

    sandbox_write("bad.asc", "CUE 1\nCHAN 1@50\nCUE 2\nCHAN 1@full\n");
    CHECK_CONTAINS(boardop_fails(2, "show import bad.asc --to net.dmx --yes"), "bad.asc:4: ");
    CHECK_CONTAINS(boardop_fails(2, "show import tour.asc --to net.dmx.1/1"), "whole group");
    CHECK_NUMBER(output_count(site_ask("cue list").out, "\n"), 2);

    shell_ok("for cue in $(seq 150); do echo CUE $cue; echo CHAN $(seq -f %%g@50 1 2 299); done "
             ">large.asc");
    boardop_ok("show import large.asc --to net.dmx --yes");
    CHECK_NUMBER(output_count(site_ask("cue list").out, "\n"), 151);
    CHECK_CONTAINS(boardop_ok("show export again.asc"), "Exported 151 cues");

    CHECK_NUMBER(site_ask("show undo").status, 0);
    CHECK_NUMBER(output_count(site_ask("cue list").out, "\n"), 2);
}

TEST(a_files_own_fixtures_are_patched_and_take_their_colours_and_positions)
{
    static const char *const first[][2] = {{"dmx.1/1", "100"}, {"dmx.1/2", "20"},
                                           {"dmx.2/1", "18"},  {"dmx.2/2", "52"},
                                           {"dmx.2/3", "200"}, {"dmx.2/4", "64"}};
    const char *path = HARNESS_SOURCE_DIR "/tests/fuzz/inputs/usitt/fixtures";

    start();
    sandbox_write("overlap.asc", "$Patch 2 7 2\n%s", sandbox_read(path));
    CHECK_CONTAINS(boardop_fails(2, "show import overlap.asc --to net.dmx"), "would overlap");
    CHECK_CONTAINS(boardop_ok("show import %s --to net.dmx", path),
                   ":19: left out the missing address of channel 6");

    CHECK_NUMBER(site_ask("go").status, 0);
    for (size_t i = 0; i < sizeof first / sizeof first[0]; i++) {
        simulator_await(node, first[i][0], first[i][1]);
    }
    CHECK_NUMBER(site_ask("go").status, 0);
    simulator_await(node, "dmx.1/2", "10");
    simulator_await(node, "dmx.2/4", "0");

    CHECK_CONTAINS(boardop_ok("show export ours.asc"), "left out a value of chan.red");
    CHECK_CONTAINS(sandbox_read("ours.asc"), "CHAN 1@HFF 5@H40\r\n");
    boardop_ok("show import ours.asc --to chan.intensity --yes");
    CHECK_TEXT(boardop_ok("show export -"), sandbox_read("ours.asc"));
    CHECK_CONTAINS(boardop_fails(1, "show import %s --to net.dmx", path), "the patch");
}
