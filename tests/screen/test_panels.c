/* Wall stations, shutters and thermostats. */
#include "screen/operator.h"

TEST(an_led_is_picked_and_drawn_in_its_own_colour)
{
    start_walls("[labels]\nwalls.button.1/2 = Foyer");
    struct emulator *screen = operator_console("walls.button.1/2");

    see(screen, "walls.led.1/2  Foyer  unknown");
    press(screen, " b" RIGHT DOWN DOWN DOWN);
    see(screen, "blue 25%");
    press(screen, ENTER);
    await_point("walls.led.1/2", "blue 25%", "assumed");
    see_no(screen, "Brightness");
    CHECK_NUMBER(cell_of(screen, "▇▇~ Foyer").foreground, 19);

    boardop_ok("set walls.led.1/2 red fast");
    see(screen, "__~ Foyer");
    CHECK_NUMBER(cell_of(screen, "▇▇~ Foyer").foreground, 196);
}

TEST(a_press_shows_for_as_long_as_it_lasts)
{
    struct simulator *walls = start_walls("[labels]\nwalls.button.2/1 = Bell");
    struct emulator *screen = operator_console("walls.led.1/1");

    simulator_do(walls, "press button.2/1 2");
    see_on(screen, "▼ Bell", NOTICE_COLOUR);
    see_no(screen, "▼ Bell");
}

TEST(a_thermostat_is_one_panel_whose_parts_can_be_set)
{
    struct simulator *heating = simulator_start("highcross tcp://127.0.0.1:0 model=utm4");

    site_start("[device heating]\nplugin = highcross\nlink = %s\n[labels]\nheating.temp.1 = Hall",
               heating->link);
    struct emulator *screen = operator_console("heating.setpoint.1");

    see(screen, "Thermostat 1 Hall");
    press(screen, "e19" ENTER);
    await_point("heating.setpoint.1", "19", "confirmed");
    see(screen, "19 °C");

    press(screen, "j ");
    see(screen, "forced-on");
    press(screen, "forced-on" ENTER);
    await_point("heating.mode.1", "forced-on", "confirmed");
}

TEST(a_shutter_is_moved_and_stopped)
{
    struct simulator *blinds = simulator_start("highcross tcp://127.0.0.1:0 model=bs3");

    site_start("[device blinds]\nplugin = highcross\nlink = %s\n", blinds->link);
    struct emulator *screen = operator_console("blinds.shutter.2");

    press(screen, " close" ENTER);
    see(screen, "2 = closing");
    press(screen, "o");
    see(screen, "2 = stopped");
}
