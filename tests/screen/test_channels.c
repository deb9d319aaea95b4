/* Patching, colours, aiming and palettes, from Live. */
#include "screen/operator.h"

#include <stdlib.h>

#define LIVE ":view live" ENTER

enum {
    XTERM_BLUE = 21,
};

/* Channels 1 and 2 are RGB pars at 101 and 104, and 9 is a head at 201. */
static struct simulator *start_rig(void)
{
    struct simulator *stage = start_stage("");

    boardop_ok("patch 1 thru 2 rgb --at stage.dmx.101");
    boardop_ok("patch 9 pan-tilt --mode 16-bit --at stage.dmx.201");
    return stage;
}

static struct emulator *open_live(void)
{
    struct emulator *screen = operator_console("");

    press(screen, LIVE);
    see(screen, "Channels");
    return screen;
}

TEST(fixtures_are_patched_to_free_addresses_and_the_keypad_then_means_channels)
{
    struct simulator *stage = start_stage("");
    struct emulator *screen = operator_console("");

    press(screen, LIVE "ndimmer");
    see(screen, "built in");
    press(screen, ENTER "24");
    see(screen, "Free: stage.dmx.1-512.");
    see(screen, "chan 1 thru 24 to stage.dmx.1-24");
    press(screen, ENTER);
    see(screen, "Channels");

    press(screen, "nrgbw");
    see(screen, "built in");
    press(screen, ENTER "200");
    see(screen, "Free: stage.dmx.25-512.");
    see(screen, "no universe has 800 free addresses");
    press(screen, CLEAR_LINE "8");
    see(screen, "chan 25 thru 32 to stage.dmx.25-56");
    press(screen, ENTER);
    see(screen, " 32 ");
    settle(screen);

    press(screen, "24 thru 26 @ full" ENTER);
    simulator_await(stage, "dmx.24", "255");
    simulator_await(stage, "dmx.32", "255");
    CHECK_TEXT(simulator_do(stage, "get dmx.33"), "0");
}

TEST(the_patch_form_searches_the_library_by_several_words)
{
    sandbox_write("library/Acme/Acme-Tiny-Wash.qxf",
                  "<FixtureDefinition><Manufacturer>Acme</Manufacturer><Model>Tiny Wash</Model>"
                  "<Channel Name=\"Dimmer\" Preset=\"IntensityMasterDimmer\"/>"
                  "<Channel Name=\"Pan\" Preset=\"PositionPan\"/>"
                  "<Mode Name=\"Small\"><Channel Number=\"0\">Dimmer</Channel></Mode>"
                  "<Mode Name=\"Large\"><Channel Number=\"0\">Pan</Channel>"
                  "<Channel Number=\"1\">Dimmer</Channel></Mode></FixtureDefinition>");
    setenv("BOARDOP_FIXTURES", sandbox_path("library"), 1);
    struct simulator *stage = start_stage("");
    struct emulator *screen = operator_console("");

    press(screen, LIVE "nwash acme");
    see(screen, "acme-tiny-wash");
    press(screen, ENTER);
    see(screen, "[Small");
    press(screen, TAB TAB RIGHT TAB "stage.dmx.41");
    see(screen, "chan 1 to stage.dmx.41-42");
    press(screen, ENTER);
    see(screen, "Channels");

    /* The cursor was on an address, which Live no longer shows. */
    press(screen, "f");
    see(screen, "Nothing was done");
    press(screen, "f");
    simulator_await(stage, "dmx.42", "255");
}

TEST(a_colour_is_picked_kept_as_a_palette_and_used_again)
{
    struct simulator *stage = start_rig();
    struct emulator *screen = open_live();

    press(screen, "1 thru 2 @ full" ENTER);
    simulator_await(stage, "dmx.106", "255");

    press(screen, "#blu" ENTER);
    see(screen, "\"blu\" is no colour");
    press(screen, "e" TAB "Night" ENTER);
    simulator_await(stage, "dmx.104", "0");
    see(screen, "palette save Night");
    CHECK_NUMBER(cell_of(screen, "▇").foreground, XTERM_BLUE);

    /* Red is four hues on from blue. Nothing is sent until Enter. */
    press(screen, "#" RIGHT RIGHT RIGHT RIGHT);
    see(screen, "  #ff0000");
    CHECK_TEXT(simulator_do(stage, "get dmx.101"), "0");
    press(screen, ENTER);
    simulator_await(stage, "dmx.106", "0");
    simulator_await(stage, "dmx.104", "255");

    press(screen, "Y");
    see(screen, "Give them this colour");
    press(screen, ENTER);
    simulator_await(stage, "dmx.106", "255");
}

TEST(a_colour_is_named_where_it_cannot_be_shown)
{
    start_rig();
    boardop_ok("chan 1 @ full colour amber");
    struct emulator *screen = open_live();

    press(screen, ":theme mono" ENTER);
    see(screen, "1 amb#");
    see(screen, "#ffbf00");

    screen = operator_start("env NO_COLOR=1 boardop console");
    see(screen, " online");
    press(screen, LIVE);
    see(screen, "1 amb▇");
}

TEST(a_fixture_with_a_colour_wheel_shows_the_colour_of_its_slot)
{
    start_stage("");
    sandbox_write("spot.qxf",
                  "<FixtureDefinition><Manufacturer>Test</Manufacturer><Model>Spot</Model>"
                  "<Channel Name='Dimmer' Preset='IntensityDimmer'/>"
                  "<Channel Name='Colour'><Group Byte='0'>Colour</Group>"
                  "<Capability Min='0' Max='9'>Open</Capability>"
                  "<Capability Min='10' Max='19' Preset='ColorMacro' Res1='#ff0000'>Fire"
                  "</Capability></Channel><Mode Name='Plain'><Channel Number='0'>Dimmer</Channel>"
                  "<Channel Number='1'>Colour</Channel></Mode></FixtureDefinition>");
    boardop_ok("fixture import spot.qxf --as spot");
    boardop_ok("patch 1 spot --at stage.dmx.1");
    boardop_ok("chan 1 @ full");
    struct emulator *screen = open_live();

    press(screen, ":theme mono" ENTER);
    see(screen, "wht#");
    boardop_ok("chan 1 wheel fire");
    see(screen, "red#");
    see(screen, "#ff0000");
}

TEST(a_head_is_aimed_with_the_arrows_and_kept_as_a_palette)
{
    struct simulator *stage = start_rig();
    struct emulator *screen = open_live();

    press(screen, "M");
    see(screen, "chan 1 has no pan or tilt");

    press(screen, "9 @ full" ENTER);
    simulator_await(stage, "dmx.201", "128");
    press(screen, "M+" RIGHT RIGHT DOWN);
    see(screen, "pan   60%");
    see(screen, "tilt  45%");
    simulator_await(stage, "dmx.201", "153");

    press(screen, TAB "Lectern" ENTER);
    see(screen, "palette save Lectern");
    boardop_ok("chan 9 home");
    boardop_ok("chan 9 palette Lectern");
    simulator_await(stage, "dmx.201", "153");
}

TEST(a_channel_is_edited_blind_by_its_number)
{
    struct simulator *stage = start_rig();

    boardop_ok("chan 1 thru 2 @ 0");
    boardop_ok("cue save 1 --fade 0");
    struct emulator *screen = open_live();

    press(screen, ":view cues" ENTER "E2" TAB "full" ENTER);
    see(screen, "cue set main/1 chan.intensity.2");
    CHECK_TEXT(simulator_do(stage, "get dmx.104"), "0");
    press(screen, " ");
    simulator_await(stage, "dmx.104", "255");
}

TEST(a_keypad_line_still_means_addresses_in_the_dmx_view)
{
    struct simulator *stage = start_rig();
    struct emulator *screen = operator_console("stage.dmx.1");

    press(screen, "1 @ full" ENTER ":2 @ full" ENTER);
    simulator_await(stage, "dmx.1", "255");
    simulator_await(stage, "dmx.2", "255");
    CHECK_TEXT(simulator_do(stage, "get dmx.101"), "0");
}

TEST(a_lamp_is_moved_to_another_address_and_its_cue_follows)
{
    struct simulator *stage = start_rig();

    boardop_ok("chan 2 @ full");
    boardop_ok("cue save 1 --fade 0");
    boardop_ok("chan 2 @ 0");
    struct emulator *screen = open_live();

    press(screen, "nrgb");
    see(screen, "3 addresses");
    press(screen, ENTER TAB "2" TAB TAB "stage.dmx.301");
    see(screen, "chan 2 to stage.dmx.301-303");
    press(screen, ENTER);
    see_no(screen, "Patch rgb");
    press(screen, " ");
    simulator_await(stage, "dmx.301", "255");
    CHECK_TEXT(simulator_do(stage, "get dmx.104"), "0");
}

TEST(a_colour_is_picked_blind_and_reaches_the_stage_only_with_its_cue)
{
    struct simulator *stage = start_rig();

    boardop_ok("chan 1 thru 2 @ full colour red");
    boardop_ok("cue save 1 --fade 0");
    struct emulator *screen = operator_console("");

    press(screen, ":view cues" ENTER "E1" ENTER);
    see(screen, "Colour of chan 1 in cue main/1, blind");
    press(screen, RIGHT RIGHT RIGHT RIGHT);
    see(screen, "#00ff00");
    press(screen, " " ENTER);
    see(screen, "cue set main/1 chan 1 colour #00ff00: done");
    press(screen, "E2" TAB "blue" ENTER);
    see(screen, "cue set main/1 chan 2 colour blue: done");
    CHECK_TEXT(simulator_do(stage, "get dmx.101"), "255");
    CHECK_TEXT(simulator_do(stage, "get dmx.102"), "0");

    press(screen, " ");
    simulator_await(stage, "dmx.101", "0");
    simulator_await(stage, "dmx.102", "255");
    simulator_await(stage, "dmx.106", "255");
}

/* Half a turn apart, and so slow that they stay so, two lamps are red and cyan. */
TEST(a_rainbow_is_started_from_the_effect_form_and_stopped_again)
{
    struct simulator *stage = start_rig();
    struct emulator *screen = open_live();

    press(screen, "1 thru 2 @ full" ENTER);
    simulator_await(stage, "dmx.106", "255");
    press(screen, "F" ENTER);
    see(screen, "Effect on chan");
    press(screen, LEFT TAB "24h" ENTER);
    see(screen, "running: rainbow");
    simulator_await(stage, "dmx.103", "0");
    simulator_await(stage, "dmx.104", "0");
    CHECK_TEXT(simulator_do(stage, "get dmx.101"), "255");
    CHECK_TEXT(simulator_do(stage, "get dmx.106"), "255");

    press(screen, "Fstop" ENTER);
    see_no(screen, "running: rainbow");
    simulator_await(stage, "dmx.103", "255");
}

TEST(a_profiles_file_is_found_with_tab_from_the_patch_menu)
{
    start_stage("");
    shell_ok("mkdir lamps && cp " HARNESS_SOURCE_DIR "/tests/fuzz/inputs/profile/head.json lamps");
    struct emulator *screen = operator_console("");

    press(screen, LIVE "nimport a");
    see(screen, "import a file");
    press(screen, ENTER "lam" TAB "h" TAB);
    see(screen, ":fixture import lamps/head.json");
    press(screen, ENTER);
    see(screen, "8 slots");
}
