/* The mouse points, and only keys switch. */
#include "screen/operator.h"

#include <string.h>

#define LABELS "[labels]\nrack.relay.1 = Porch\nrack.relay.2 = Foyer\nrack.relay.16 = Last\n"
#define WHEEL_UP "\033[<64;10;10M"
#define WHEEL_DOWN "\033[<65;10;10M"
#define LAST_STORED_NAME "Café bar" /* they come from the device, and move the cells */
#define CONTROL_C "\003"

enum {
    BURST = 6, /* enough clicks to go from a cell through two menus */
    CUES = 12, /* enough to lie under their menu */
};

static struct emulator *start_with_mouse(const char *arguments)
{
    sandbox_write("config/boardop/console.ini", "[console]\nmouse = yes\n");
    return operator_console(arguments);
}

static void click_at(struct emulator *screen, int x, int y)
{
    press(screen, sandbox_text("\033[<0;%d;%dM\033[<0;%d;%dm", x + 1, y + 1, x + 1, y + 1));
}

static void click(struct emulator *screen, const char *text)
{
    int x = 0;
    int y = 0;

    see(screen, text);
    emulator_find(screen, text, &x, &y);
    click_at(screen, x, y);
}

static const char *commands_so_far(void)
{
    return boardop_ok("log --kind command");
}

TEST(the_mouse_is_the_terminals_until_it_is_asked_for_and_is_given_back)
{
    start_rack("");
    struct emulator *screen = operator_console("");

    CHECK(strstr(buffer_text(&screen->output), "\033[?1000h") == NULL);
    press(screen, ":mouse on" ENTER);
    see(screen, "Only keys switch");
    CHECK_CONTAINS(buffer_text(&screen->output), "\033[?1000h\033[?1006h");

    press(screen, "q");
    CHECK_NUMBER(await_end(screen), 0);
    CHECK_CONTAINS(buffer_text(&screen->output), "\033[?1006l\033[?1000l");
}

TEST(clicks_pick_a_view_a_point_and_an_action_and_enter_runs_it)
{
    struct simulator *rack = start_rack(LABELS);
    struct emulator *screen = start_with_mouse("");

    click(screen, "Relays");
    see(screen, "2 ○ Foyer");
    click(screen, "Foyer");
    see_on(screen, "2 ○ Foyer", CURSOR_COLOUR);
    click(screen, "Foyer");
    see(screen, "─ rack.relay.2 ─");

    click(screen, "exclusive");
    see_on(screen, "exclusive", CURSOR_COLOUR);
    click(screen, "exclusive");
    press(screen, WHEEL_UP);
    see_on(screen, "flash", CURSOR_COLOUR);
    CHECK_TEXT(commands_so_far(), "");

    press(screen, WHEEL_DOWN ENTER);
    simulator_await(rack, "relay.2", "1");
}

TEST(no_run_of_clicks_on_any_line_of_any_view_sends_a_command)
{
    static const char *const views[] = {"overview", "relays", "cues"};
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=128");

    site_start("[device rack]\nplugin = proxr\nlink = %s\nrelays = 128\n", rack->link);
    for (int cue = 1; cue <= CUES; cue++) {
        CHECK_NUMBER(site_ask("cue save %d rack.relay.1", cue).status, 0);
    }
    const char *before = commands_so_far();
    struct emulator *screen = start_with_mouse("");

    for (size_t i = 0; i < sizeof views / sizeof views[0]; i++) {
        press(screen, sandbox_text(":view %s" ENTER, views[i]));
        for (int y = 2; y < screen->lines; y++) {
            for (int count = 0; count < BURST; count++) {
                click_at(screen, screen->columns / 3, y);
                emulator_pump(screen, 10);
            }

            /* Out of the menu, or out of the prompt where none has opened. */
            press(screen, ":" CONTROL_C);
        }
    }

    settle(screen);
    see(screen, sandbox_text("cue main/%d ", CUES));
    CHECK_TEXT(commands_so_far(), before);
}

TEST(a_click_on_a_heading_or_on_nothing_leaves_the_cursor)
{
    start_rack(LABELS);
    boardop_ok("cue save 1 rack.relay.1");
    boardop_ok("scene save Night rack.relay.1");
    struct emulator *screen = start_with_mouse("rack.relay.2");

    click(screen, "NCD ProXR");
    click_at(screen, 70, 15);
    click_at(screen, 70, 15);
    settle(screen);
    see_on(screen, "2 ○ Foyer", CURSOR_COLOUR);

    click(screen, "Cues");
    click(screen, "Scenes");
    click_at(screen, 10, 15);
    settle(screen);
    see(screen, "cue main/1");
    click(screen, "Night");
    see(screen, "scene Night");
}

TEST(the_wheel_moves_through_a_grid_and_scrolls_the_help)
{
    start_stage("");
    struct emulator *screen = start_with_mouse("stage.dmx.1");

    see(screen, LAST_STORED_NAME);
    press(screen, WHEEL_DOWN WHEEL_DOWN WHEEL_DOWN WHEEL_DOWN WHEEL_UP);
    see(screen, "stage.dmx.73 ");
    click(screen, "43 ");
    see(screen, "stage.dmx.43 ");

    press(screen, "?");
    see(screen, "Switch on, or set to full");
    press(screen, WHEEL_DOWN);
    see_no(screen, "Switch on, or set to full");
    CHECK_TEXT(commands_so_far(), "");
}

TEST(the_mouse_does_not_move_a_channel_check)
{
    struct simulator *stage = start_stage("[labels]\nstage.dmx.2 = Spot");
    struct emulator *screen = start_with_mouse("stage.dmx.1");

    press(screen, "C");
    simulator_await(stage, "dmx.1", "255");
    click(screen, "Spot");
    press(screen, WHEEL_DOWN);
    see(screen, "only keys move it");
    settle(screen);
    see(screen, "stage.dmx.1 ");
    CHECK_TEXT(simulator_do(stage, "get dmx.2"), "0");
}

TEST(clicks_choose_an_leds_colour_and_enter_sets_it)
{
    start_walls("");
    struct emulator *screen = start_with_mouse("walls.led.1/1");

    press(screen, " ");
    click(screen, "purple");
    click(screen, "50%");
    click(screen, "50%");
    see(screen, "purple 50%");
    CHECK_TEXT(commands_so_far(), "");
    press(screen, ENTER);
    await_point("walls.led.1/1", "purple 50%", "assumed");
}

TEST(a_click_picks_a_field_of_a_form_and_a_line_of_the_log)
{
    start_rack("");
    struct emulator *screen = start_with_mouse("rack.relay.1");

    press(screen, ENTER "timer" ENTER);
    click(screen, "[optional");
    press(screen, "7");
    see(screen, "timer   [7");
    press(screen, CONTROL_C);

    click(screen, "Log");
    click(screen, "the engine started");
    see_on(screen, "the engine started", CURSOR_COLOUR);
    click(screen, "the engine started");
    see(screen, "kind  notice");
}
