/* The row of tabs, and the keys that go straight to a view. */
#include "screen/operator.h"

#define CTRL_D "\004"
#define CTRL_G "\007"

TEST(a_view_with_nothing_to_show_has_no_tab_until_it_has_something)
{
    start_rack("");
    struct emulator *screen = operator_console("");

    see(screen, "Overview  Relays  Inputs  Log  Wire");
    press(screen, TAB TAB TAB);
    see(screen, "Following the newest line");

    boardop_ok("scene save Night");
    see(screen, "Overview  Relays  Inputs  Cues  Log  Wire");
}

TEST(one_key_goes_straight_to_each_view_and_page)
{
    start_rack("[page Day]\npoints = rack.relay.3\n[page Night]\npoints = rack.relay.9\n");
    struct emulator *screen = operator_console("");

    press(screen, CTRL_G);
    see(screen, "Following the newest line");
    press(screen, CTRL_Y);
    see(screen, "rack.relay.1  off");
    press(screen, F6);
    see(screen, "rack.relay.9  off");
    press(screen, F5);
    see(screen, "rack.relay.3  off");
    press(screen, F7);
    see(screen, "That key has no page");
    press(screen, CTRL_O);
    see(screen, "Latest events");
}

TEST(the_key_of_a_view_with_no_tab_says_what_would_fill_it)
{
    start_rack("");
    struct emulator *screen = operator_console("");

    press(screen, CTRL_D);
    see(screen, "No DMX channels");
    see(screen, "Inputs  DMX  Log");
}

TEST(every_tab_of_the_demo_fits_80_columns)
{
    struct emulator *screen = operator_start("boardop demo");

    see(screen, "Overview Relays Inputs DMX Buttons Other Cues Live Auto Log Wire Opening up");
}

TEST(pages_are_shortened_before_the_row_scrolls)
{
    start_rack("[page Ground floor]\npoints = rack.relay.1\n[page First floor]\npoints = "
               "rack.relay.2\n[page Second floor]\npoints = rack.relay.3\n[page Third floor "
               "and roof]\npoints = rack.relay.4\n");
    struct emulator *screen = operator_console("");

    see(screen, "Log Wire Ground f… First fl… Second f… Third fl…");
    press(screen, F6);
    see(screen, "Ground f… First floor Second f…");
}
