/* Overrides, binding buttons, and the Automation view. */
#include "screen/operator.h"

#include "base/clock.h"

#include <string.h>

TEST(a_key_overrides_for_two_hours_and_another_ends_that)
{
    start_rack("[labels]\nrack.relay.1 = Porch\n");

    struct emulator *screen = operator_console("rack.relay.1");

    press(screen, "O");
    see(screen, "on for 2h");
    press(screen, ENTER);
    see(screen, "1 overridden");
    see(screen, "overridden until");
    see(screen, "A end the override");
    press(screen, "A");
    see_no(screen, "overridden");
    see(screen, "off  confirmed");
}

TEST(the_automation_view_shows_conditions_and_runs_and_disables)
{
    start_rack("[rule porch]\nwhen = rack.input.1 on\nif = rack.relay.2 off\n"
               "do = set rack.relay.2 on\n[buttons]\nrack.input.2 = rack.relay.3\n");

    struct emulator *screen = operator_console("");

    press(screen, ":view Automation" ENTER);
    see(screen, "holds");
    press(screen, "r");
    see(screen, "fails");
    press(screen, "d");
    see(screen, "d enable");
    press(screen, DOWN "r");
    see(screen, "set rack.relay.3 on");
}

TEST(a_button_is_bound_by_pressing_it_and_picking_its_load)
{
    struct simulator *walls = start_walls("[variable lamp]\n");
    struct emulator *screen = operator_console("walls.led.1/1");

    press(screen, "b");
    see(screen, "Press the button to bind");
    AWAIT((simulator_do(walls, "press button.2/3"), emulator_pump(screen, 200),
           strstr(screen_text(screen), "What should walls.button.2/3 work?") != NULL));
    press(screen, "lamp" ENTER);
    see(screen, "Press the button to bind");
    press_escape(screen, "Press the button to bind");
    press(screen, ":view Automation" ENTER);
    see(screen, "button walls.button.2/3");
    see(screen, "variable.lamp.1");
}

TEST(the_timeline_lists_a_days_changes)
{
    start_rack("[schedule shop]\ntarget = rack.relay.1\nduring = 09:00 to 17:30\n"
               "[rule bell]\nwhen = 12:00\ndo = toggle rack.relay.2\n");

    struct emulator *screen = operator_console("");

    press(screen, ":view Automation" ENTER "t");
    see(screen, "today");
    press(screen, RIGHT);
    see_no(screen, "today");
    see(screen, "17:30  schedule shop");
    see(screen, "toggle rack.relay.2");
}

TEST(a_tall_screen_shows_today_and_later_days_below_the_list)
{
    start_rack("[schedule shop]\ntarget = rack.relay.1\nduring = 09:00 to 17:30\n");

    struct emulator *screen = operator_console("");

    emulator_resize(screen, 120, 50);
    press(screen, ":view Automation" ENTER);
    see(screen, "SUMMARY");
    see(screen, "today");
    see(screen, "17:30  schedule shop           off   rack.relay.1");
    see(screen, clock_format_local(clock_wall_ms() + 48 * 3600000L, "%A %d %B").text);
}

TEST(a_key_edits_the_site_file_at_the_rules_line_and_returns)
{
    start_rack("[rule porch]\nwhen = rack.input.1 on\ndo = toggle rack.relay.1\n");
    shell_ok("printf '#!/bin/sh\\nsed -i s/porch/stairs/ \"$2\"\\n' >editor; chmod +x editor");

    struct emulator *screen = operator_start("env VISUAL=./editor boardop console");

    see(screen, "online");
    press(screen, ":view Automation" ENTER);
    see(screen, "rule porch");
    press(screen, "e");
    see(screen, "[rule stairs]");
    press(screen, "y" ENTER);
    see(screen, "d disable");
    see(screen, "rule stairs");
}
