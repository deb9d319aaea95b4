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

    /* The cue follows its palette. */
    boardop_ok("chan 1 red //50");
    boardop_ok("palette save colour-1 colour 1");
    boardop_ok("chan 1 red 0%%");
    boardop_ok("goto 1");
    simulator_await(node, "dmx.1/1", "50");

    CHECK_CONTAINS(boardop_ok("show export ours.asc --from chan.intensity"), "left out [patch]");
    CHECK_CONTAINS(sandbox_read("ours.asc"), "CHAN 1@HFF 5@H40\r\n");
    boardop_ok("show import ours.asc --to chan.intensity --yes");
    CHECK_TEXT(boardop_ok("show export - --from chan.intensity"), sandbox_read("ours.asc"));
    CHECK_CONTAINS(boardop_fails(1, "show import %s --to net.dmx", path), "the patch");
}

/* A show with all that a rig can have. The head's slots are not in the order of its attributes. */
static void build_show(void)
{
    sandbox_write(
        "build",
        "fixture import " HARNESS_SOURCE_DIR "/tests/fuzz/inputs/profile/head.json\n"
        "patch 1 thru 2 rgbw --at net.dmx.1/1\npatch 3 dimmer --at net.dmx.1/9\n"
        "patch 9 head --mode Fine --at net.dmx.2/1\npatch 20 dimmer --at rack.relay.2\n"
        "label chan.intensity.3 \"Pulpit é\"\n"
        "chan 1 thru 3 + 9 + 20 @ 50\nchan 1 thru 2 colour #ff8000\nchan 9 pan 25%% tilt 33%% gobo "
        "2\n"
        "palette save \"low sun\" colour 1 thru 2\npalette save \"low sun\" position 9\n"
        "cue save 1 --label Opening --fade 0\n"
        "chan 2 red 10.3%%\nchan 3 @ 0\nset net.dmx.1/300 77\n"
        "cue save 2 chan.red.2 chan.intensity.3 net.dmx.1/300 --fade 0\ncue set 2 rack.relay.1 on\n"
        "group save back-to-front chan.intensity.3,2,1\nscene save Aim chan.pan.9\n"
        "effect start run chase chan.intensity.1-2\nsub save chase chan.intensity.1-2,9\n"
        "effect stop run\n");
    shell_ok("sed 1q build | xargs boardop && sed 1d build | boardop run -");
}

static void start_rig(void)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0");

    node = simulator_start("sacn udp://127.0.0.1:0 universes=1-2");
    site_start("[device net]\nplugin = sacn\nlink = %s\nuniverses = 1-2\n"
               "[device rack]\nplugin = proxr\nlink = %s\n",
               node->link, rack->link);
    await_device("rack", "online");
}

/* The order of a section's entries means nothing. */
static const char *describe_show(void)
{
    sandbox_write("describe", "goto 1\npatch\npalette list\ncue list\ncue show 1\ncue show 2\n"
                              "sub show chase\nscene show Aim\n");
    return shell_ok("boardop run - <describe | sort");
}

/* What the engine sends in each cue, from a look that has nothing in common with them. */
static const char *play_show(void)
{
    sandbox_write("play", "chan 1 thru 3 + 9 @ 7 colour blue\nchan 9 home\nset net.dmx.1/300 0\n"
                          "goto 1\nget net.dmx.1/1-9,300 net.dmx.2/1-16\n"
                          "go\nget net.dmx.1/1-9,300 net.dmx.2/1-16\n");
    return shell_ok("boardop run - <play | awk '/^net/ { print $1, $2 }'");
}

static void empty_show(void)
{
    while (site_ask("show undo").status == 0) {
    }
    CHECK_NUMBER(site_ask("get chan").status, 2);
}

TEST(a_patched_show_comes_back_from_its_export_the_same_and_plays_the_same_bytes)
{
    start_rig();
    build_show();

    const char *show = describe_show();
    const char *bytes = play_show();
    const char *said = boardop_ok("show export ours.asc");
    const char *file = sandbox_read("ours.asc");

    CHECK_CONTAINS(bytes, "net.dmx.2/1 64\nnet.dmx.2/2 84\n");
    CHECK_CONTAINS(bytes, "net.dmx.1/5 13\n");
    CHECK_CONTAINS(file, "PATCH 1 3<9@HFF 9<515@HFF 1300<300@HFF\r\n");
    CHECK_CONTAINS(file, "$PATCH 3 2 9 1 1\r\nTEXT Pulpit _\r\n$$TEXT Pulpit é\r\n");
    CHECK_CONTAINS(file, "$$PERSCHAN 12 1 1 0 255\r\n");
    CHECK_CONTAINS(file, "$$PARAM 1 12@255 13@128 14@0 ");
    CHECK_CONTAINS(file, "$$PARAM 9 2@FP1 3@FP1");
    CHECK_CONTAINS(said,
                   "Exported 5 fixtures, 1 palette, 2 cues, 1 group, 1 scene and 1 submaster");
    CHECK_CONTAINS(said, "only boardop reads a value of rack.relay");

    empty_show();
    shell_check_leaks();
    CHECK_CONTAINS(boardop_ok("show import ours.asc --to net.dmx"), "kept rack.relay.1");
    CHECK_TEXT(describe_show(), show);
    CHECK_TEXT(play_show(), bytes);
    CHECK_TEXT(boardop_ok("show export -"), file);

    /* Another desk passes over our own records. */
    empty_show();
    shell_ok("sed 's/BOARDOP/OTHERDESK/' ours.asc >theirs.asc");
    boardop_ok("show import theirs.asc --to net.dmx");
    CHECK_TEXT(play_show(), bytes);
}
