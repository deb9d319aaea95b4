/* Importing and exporting USITT ASCII from the console. */
#include "screen/operator.h"

#define TOUR "CUE 1\nTEXT Preset\nUP 0\nCHAN 3@100\n$$Rate 50\nENDDATA\n"

TEST(a_show_is_imported_through_the_form_played_and_taken_back)
{
    struct simulator *stage = start_stage("");
    struct emulator *screen = operator_console("");

    sandbox_write("tour.asc", TOUR);
    press(screen, ":view live" ENTER ":show imp" TAB ENTER);
    see(screen, "[tour.asc");
    see(screen, "[stage.dmx");
    press(screen, ENTER);
    see(screen, "Imported 1 cue, 0 groups, 0 scenes and 0 submasters to stage.dmx");
    see(screen, "tour.asc:5: left out $$Rate");
    press_escape(screen, "left out");

    press(screen, "u");
    see_no(screen, "Preset");
    press(screen, ":show redo" ENTER);
    see(screen, "Preset");
    press(screen, " ");
    simulator_await(stage, "dmx.3", "255");
}

TEST(an_import_asks_before_it_replaces_and_a_wrong_file_changes_nothing)
{
    start_stage("");
    boardop_ok("set stage.dmx.1 full");
    boardop_ok("cue save 7 --label Ours");
    sandbox_write("tour.asc", TOUR);
    sandbox_write("bad.asc", "CUE 1\nCHAN 1@bright\n");
    struct emulator *screen = operator_console("");

    press(screen, ":show import bad.asc --to stage.dmx" ENTER);
    see(screen, "bad.asc:2: \"bright\" is not a level");
    press(screen, ":show import to" TAB "--to st" TAB ENTER);
    see(screen, "This replaces cue list main");
    press(screen, "n");
    see(screen, "Nothing was done.");
    CHECK_CONTAINS(boardop_ok("cue list"), "Ours");

    press(screen, ":" UP ENTER);
    see(screen, "This replaces cue list main");
    press(screen, "y");
    see(screen, "Imported 1 cue");
    CHECK_CONTAINS(boardop_ok("cue list"), "Preset");
}

TEST(an_export_is_the_shells_and_overwrites_a_file_only_when_told_to)
{
    start_stage("");
    boardop_ok("set stage.dmx.1 full");
    boardop_ok("cue save 7");
    sandbox_write("show.asc", "precious");
    struct emulator *screen = operator_console("");

    press(screen, ":show export show.asc" ENTER);
    see(screen, "show.asc exists; add --yes");
    press(screen, ":show export" ENTER OTHER_KEY ENTER);
    see(screen, "That file exists.");
    CHECK_TEXT(sandbox_read("show.asc"), "precious");

    press(screen, "yes" ENTER);
    see(screen, "Exported 1 cue, 0 groups, 0 scenes and 0 submasters from stage.dmx");
    CHECK_CONTAINS(sandbox_read("show.asc"), "CHAN 1@HFF");
    CHECK_TEXT(sandbox_read("show.asc"), boardop_ok("show export -"));
}
