/* Patching, colouring, aiming and exporting real fixtures, from the console. The expected bytes are
 * read from their files in the library.
 *
 * Packages: qlcplus-data
 */
#include "screen/operator.h"

#include "base/strings.h"
#include "profile/import.h"

#include <signal.h>
#include <stdlib.h>

#define LIVE ":view live" ENTER

enum {
    EVERY = 11, /* which of the library's profiles go through an export */
};

static struct strings require_library(void)
{
    struct strings paths = {0};

    import_list_library(&paths);
    if (paths.count == 0) {
        SKIP("qlcplus-data is not installed");
    }
    return paths;
}

static void patch(struct emulator *screen, const char *search, const char *profile,
                  const char *count, const char *plan)
{
    press(screen, sandbox_text("n%s", search));
    see(screen, profile);
    press(screen, sandbox_text(ENTER "%s", count));
    see(screen, plan);
    press(screen, ENTER);
    see(screen, "done");
}

TEST(a_rig_is_patched_from_the_library_and_its_colour_and_aim_outlast_a_restart_as_palettes)
{
    struct strings paths = require_library();
    struct simulator *node = simulator_start("sacn udp://127.0.0.1:0 universes=1");
    struct process *engine = site_start("[device net]\nplugin = sacn\nlink = %s\n", node->link);
    struct emulator *screen = operator_console("");

    strings_free(&paths);
    press(screen, LIVE);
    patch(screen, "dimmer", "built in", "24", "chan 1 thru 24 to net.dmx.1/1-24");
    patch(screen, "rush par 2", "martin-rush-par-2-rgbw-zoom", "8", "thru 32 to net.dmx.1/25-64");
    patch(screen, "mac250 krypton", "martin-mac250-krypton", "2", "thru 34 to net.dmx.1/65-92");

    /* A par has red, green, blue, white and zoom. A head has its shutter, dimmer, and pan at 9. */
    press(screen, "25 thru 33 @ full" ENTER);
    simulator_await(node, "dmx.1/63", "255");
    simulator_await(node, "dmx.1/66", "255");

    const long shutter = strtol(simulator_do(node, "get dmx.1/65"), NULL, 10);

    CHECK(shutter >= 20 && shutter <= 49);

    press(screen, "25 thru 32" ENTER);
    see(screen, "8 selected");
    press(screen, "#blue" TAB "night" ENTER);
    see(screen, "palette save night colour 25 thru 32: done");
    simulator_await(node, "dmx.1/60", "0");

    press(screen, "33" ENTER);
    see(screen, "1 selected");
    press(screen, "M" RIGHT RIGHT);
    simulator_await(node, "dmx.1/73", "133");
    press(screen, TAB "lectern" ENTER);
    see(screen, "palette save lectern position 33: done");
    press(screen, ":chan 25 thru 33 home" ENTER);
    simulator_await(node, "dmx.1/73", "128");

    process_stop(engine, SIGTERM);
    see(screen, "NO ENGINE");
    site_serve();
    see_no(screen, "NO ENGINE");
    see(screen, "1 online");

    press(screen, "33" ENTER);
    settle(screen);
    press(screen, "Y");
    see(screen, "lectern");
    press(screen, "lectern" ENTER);
    simulator_await(node, "dmx.1/73", "133");
    press(screen, ":chan 25 palette night" ENTER);
    simulator_await(node, "dmx.1/25", "0");
    simulator_await(node, "dmx.1/27", "255");
}

/* Each in its last mode, which is usually its largest, and in a universe of its own. */
static size_t patch_library(void)
{
    struct strings paths = require_library();
    const size_t count = paths.count / EVERY;

    for (size_t i = 1; i <= count; i++) {
        struct profile *profile = import_file(paths.items[i * EVERY - 1], NULL);
        const struct run run =
            site_ask("patch %zu %s --mode '%s' --at net.dmx.%zu/1", i, profile->name,
                     profile->modes[profile->mode_count - 1].name, i);

        CHECK_TEXT(run.err, "");
        profile_release(profile);
    }
    strings_free(&paths);
    return count;
}

static const char *play(size_t count)
{
    boardop_ok("chan 1 thru %zu @ 0 home", count);
    boardop_ok("goto 1");
    return shell_ok("boardop get net.dmx | awk '$2 != 0 { print $1, $2 }'");
}

TEST(a_show_of_library_fixtures_plays_the_same_bytes_after_an_export_and_an_import)
{
    const struct simulator *node = simulator_start("sacn udp://127.0.0.1:0 universes=1");

    site_start("[device net]\nplugin = sacn\nlink = %s\nuniverses = 1-200\n", node->link);

    const size_t count = patch_library();

    boardop_ok("chan 1 thru %zu @ 63 colour lavender pan 33%% tilt 71%% zoom 12%%", count);
    boardop_ok("cue save 1 --fade 0");

    const char *bytes = play(count);

    CHECK(output_count(bytes, "\n") > 2 * count);
    boardop_ok("show export ours.asc");
    boardop_ok("cue set 1 chan 1 thru %zu @ 5 colour red pan 0%%", count);
    CHECK_CONTAINS(boardop_ok("show import ours.asc --to net.dmx --yes"),
                   sandbox_text("Imported %zu fixtures, 1 cue", count));
    CHECK_TEXT(play(count), bytes);
    CHECK_TEXT(boardop_ok("show export -"), sandbox_read("ours.asc"));
}
