/* What the console sends to the terminal, which on a bad line is what the operator waits for. */
#include "screen/operator.h"

enum {
    MAX_STEP_BYTES = 100,
    TRIES = 8,
    POLLS = 3,
};

/* The last frame may still be on its way when its first line has been seen. */
static size_t bytes_so_far(struct emulator *screen)
{
    emulator_await_quiet(screen);
    return screen->output.length;
}

TEST(an_idle_screen_sends_nothing_while_its_device_is_polled)
{
    struct simulator *rack = start_rack("poll = 0.1");
    struct emulator *screen = operator_console("rack.relay.1");

    settle(screen);
    const size_t before = bytes_so_far(screen);

    /* A change in another view, and the polls that bring it, are no reason to send. */
    for (int i = 1; i <= POLLS; i++) {
        simulator_do(rack, "set analog.1 %d", i);
        await_point("rack.analog.1", sandbox_text("%d", i), "confirmed");
    }
    CHECK_NUMBER(bytes_so_far(screen), before);
}

TEST(live_sends_nothing_once_its_cue_is_complete)
{
    struct simulator *stage = start_stage("poll = 0.1");
    struct emulator *screen = operator_console("");

    boardop_ok("cue save 1 stage.dmx.1 --fade 0.2");
    press(screen, ":view live" ENTER);
    see(screen, "no cue is running");
    press(screen, " ");
    see(screen, "complete");
    settle(screen);
    const size_t before = bytes_so_far(screen);

    for (int i = 1; i <= POLLS; i++) {
        boardop_ok("set stage.dmx.500 %d", i);
        simulator_await(stage, "dmx.500", sandbox_text("%d", i));
    }
    CHECK_NUMBER(bytes_so_far(screen), before);
}

/* The first step is the dearest, since the detail line stops saying who changed the level. On a
 * busy machine an answer can come too late to share a frame with its key, so one of several tries
 * is enough. */
static size_t cheapest_step(struct emulator *screen, const char *address)
{
    size_t cheapest = SIZE_MAX;

    for (int try = 0; try < TRIES && cheapest > MAX_STEP_BYTES; try++) {
        press(screen, sandbox_text(":set %s 30%%" ENTER, address));
        see(screen, "77 (30%)");
        see(screen, ": done");
        press(screen, LEFT);
        see_no(screen, ": done");
        see(screen, " at ");

        const size_t before = bytes_so_far(screen);

        press(screen, "+");
        see(screen, "(35%)");
        see(screen, "confirmed");

        const size_t cost = bytes_so_far(screen) - before;
        cheapest = cost < cheapest ? cost : cheapest;
    }
    return cheapest;
}

TEST(a_level_step_costs_at_most_100_bytes_in_every_theme)
{
    static const char *const themes[] = {"dark",         "light",     "high-contrast",
                                         "colour-blind", "backstage", "mono"};

    start_stage("[labels]\nstage.dmx.1 = Front wash");
    struct emulator *screen = operator_console("stage.dmx.1");

    for (size_t i = 0; i < sizeof themes / sizeof themes[0]; i++) {
        press(screen, sandbox_text(":theme %s" ENTER, themes[i]));
        see(screen, sandbox_text("Theme: %s", themes[i]));
        press(screen, ":view dmx" ENTER);
        CHECK(cheapest_step(screen, "stage.dmx.1") <= MAX_STEP_BYTES);
        press(screen, ":view live" ENTER);
        CHECK(cheapest_step(screen, "stage.dmx.1") <= MAX_STEP_BYTES);
    }
}

TEST(the_automation_view_sends_nothing_while_other_points_change)
{
    struct simulator *rack = start_rack("poll = 0.1\n[buttons]\nrack.input.1 = rack.relay.1\n");
    struct emulator *screen = operator_console("");

    press(screen, ":view Automation" ENTER);
    see(screen, "button rack.input.1");
    settle(screen);
    const size_t before = bytes_so_far(screen);

    for (int i = 1; i <= POLLS; i++) {
        simulator_do(rack, "set analog.1 %d", i);
        await_point("rack.analog.1", sandbox_text("%d", i), "confirmed");
    }
    CHECK_NUMBER(bytes_so_far(screen), before);
}

TEST(a_step_of_a_coloured_channel_costs_at_most_100_bytes)
{
    start_stage("");
    boardop_ok("patch 1 rgb --at stage.dmx.1");
    boardop_ok("chan 1 colour amber");
    struct emulator *screen = operator_console("chan.intensity.1");

    see(screen, "Channels");
    CHECK(cheapest_step(screen, "chan.intensity.1") <= MAX_STEP_BYTES);

    boardop_ok("label chan.intensity.1 Wash");
    see(screen, "1 Wash");
    CHECK(cheapest_step(screen, "chan.intensity.1") <= MAX_STEP_BYTES);
}

TEST(the_side_pane_sends_nothing_while_idle_and_keeps_a_step_within_100_bytes)
{
    struct simulator *stage = start_stage("poll = 0.1\n[labels]\nstage.dmx.1 = Front wash");
    struct emulator *screen = operator_console("stage.dmx.1");
    size_t cheapest = SIZE_MAX;

    emulator_resize(screen, 160, 50);
    see(screen, "24 hours to");
    see(screen, "Changes");
    const size_t idle = bytes_so_far(screen);

    for (int i = 1; i <= POLLS; i++) {
        simulator_do(stage, "set analog.1 %d", i);
        await_point("stage.analog.1", sandbox_text("%d", i), "confirmed");
    }
    CHECK_NUMBER(bytes_so_far(screen), idle);

    for (int step = 1; step <= TRIES; step++) {
        const size_t before = bytes_so_far(screen);

        press(screen, step % 2 == 1 ? "+" : "=");
        see(screen, sandbox_text("(%d%%)", 5 * step));
        see(screen, "paused");

        const size_t cost = bytes_so_far(screen) - before;
        cheapest = cost < cheapest ? cost : cheapest;
    }
    CHECK(cheapest <= MAX_STEP_BYTES);
}

TEST(the_dashboard_sends_nothing_while_its_device_is_polled)
{
    struct simulator *rack = start_rack("poll = 0.1\n[labels]\nrack.analog.2 = Tank\n"
                                        "[rule night]\nwhen = 03:00\ndo = set rack.relay.2 off\n");
    struct emulator *screen = operator_console("");

    see(screen, "03:00");
    see(screen, "Tank 0");
    settle(screen);
    const size_t before = bytes_so_far(screen);

    for (int i = 1; i <= POLLS; i++) {
        simulator_do(rack, "set analog.1 %d", i);
        await_point("rack.analog.1", sandbox_text("%d", i), "confirmed");
    }
    CHECK_NUMBER(bytes_so_far(screen), before);
}
