/* The keys for `why` and the chart. */
#include "screen/operator.h"

TEST(one_key_says_why_also_for_a_change_at_the_device)
{
    struct simulator *rack = start_rack("[labels]\nrack.relay.1 = Porch\n");
    struct emulator *screen = operator_console("rack.relay.1");

    press(screen, " ");
    await_point("rack.relay.1", "true", "confirmed");
    simulator_do(rack, "set relay.1 off");
    await_point("rack.relay.1", "false", "confirmed");

    press(screen, "w");
    see(screen, "off, at the device");
    see(screen, "(console): toggle rack.relay.1");

    press(screen, ":do Porch pulse 1" ENTER);
    await_output("history Porch", "the device's timer ran out <- ");
}

TEST(the_chart_has_a_scale_gaps_and_spans_in_ascii)
{
    start_rack("[labels]\nrack.relay.1 = Porch\n");

    struct emulator *screen =
        operator_start("env LC_ALL=C boardop console --theme mono rack.relay.1");

    see(screen, "Porch");
    press(screen, "f");
    await_point("rack.relay.1", "true", "confirmed");
    press(screen, "t");
    see(screen, "Porch: 24 hours to");
    see(screen, "1 start");
    see(screen, " on|");
    see(screen, "off|   ");
    see(screen, "??????^");

    press(screen, "+");
    see(screen, "Porch: 6 hours to");
    press(screen, LEFT);
    see(screen, "  not known ");
    press(screen, RIGHT ENTER);
    see(screen, "(console): set");
}

TEST(the_demo_opens_with_a_day_of_history)
{
    struct emulator *screen = operator_start("boardop demo");

    see(screen, "Highcross UTM4");
    press(screen, ":history Auditorium --since 23h --totals" ENTER);
    see(screen, "least ");
    press(screen, ":why rack.relay.2" ENTER);
    see(screen, "because walls.button.1/2 (Foyer button) pressed");
}

/* Kathmandu is 5:45 ahead of UTC all year. */
TEST(the_console_and_the_log_go_by_the_clock_of_the_site)
{
    site_start("[site]\ntimezone = Asia/Kathmandu\n[device rack]\nplugin = proxr\nlink = %s\n",
               simulator_start("proxr tcp://127.0.0.1:0 relays=8")->link);
    boardop_ok("override rack.relay.1 on --until 03:33");

    const char *minute_ago =
        shell_ok("TZ=Asia/Kathmandu date -d '1 minute ago' '+%%F %%R' | xargs printf '%%s %%s'");

    CHECK_CONTAINS(shell_ok("TZ=UTC boardop log --since '%s'", minute_ago),
                   "override rack.relay.1");
    see(operator_start("env TZ=UTC boardop console rack.relay.1"), "03:33");
}

TEST(a_reading_hints_at_its_chart)
{
    start_rack("");
    see(operator_console("rack.analog.1"), "t trend  Enter actions  I pane  w why");
}
