#include "chart.h"
#include "plugins/rig/rig.h"
#include "plugins/rig/sim_rig.h"

#include <boardop/led.h>

#include <stdio.h>
#include <string.h>

static struct sim_rig *wall(void)
{
    struct sim_rig *rig = sim_rig_new(&bop_entry, "stations=1-4, 10");

    CHECK_TEXT(sim_rig_connect(rig), "");
    return rig;
}

TEST(the_manuals_examples_light_an_led_and_get_no_reply)
{
    struct sim_rig *rig = wall();

    CHECK_TEXT(sim_rig_ask(rig, "<ISD70201>"), "");
    CHECK_NUMBER(sim_rig_inspect(rig, "led.2/1"),
                 bop_led_value((bop_led){BOP_LED_GREEN, 4, BOP_LED_STEADY}));

    sim_rig_ask(rig, "noise<IS<IS1902");
    sim_rig_ask(rig, "01>");
    CHECK_NUMBER(sim_rig_inspect(rig, "led.2/1"),
                 bop_led_value((bop_led){BOP_LED_BLUE, 1, BOP_LED_SLOW}));

    sim_rig_ask(rig, "<IS000201>");
    CHECK_NUMBER(sim_rig_inspect(rig, "led.2/1"), 0);
}

TEST(malformed_frames_and_undefined_codes_change_nothing)
{
    struct sim_rig *rig = wall();

    sim_rig_ask(rig, "<ISCF0201>");
    sim_rig_ask(rig, "<ISd70201><ISD702010><ISD7021><IS080201><IS070201><ISD70209><ISD76301>");
    CHECK_NUMBER(sim_rig_inspect(rig, "led.2/1"), BOP_LED_RED);
}

TEST(a_hold_of_3_4_seconds_goes_as_in_the_manual)
{
    struct sim_rig *rig = wall();

    CHECK_TEXT(sim_rig_disturb(rig, "button.10/2", 1), "<BD0A0200>");
    CHECK_TEXT(sim_rig_advance(rig, 999), "");
    CHECK_TEXT(sim_rig_advance(rig, 2401), "<BM0A0200><BM0A0200><BM0A0200>");
    CHECK_TEXT(sim_rig_disturb(rig, "button.10/2", 0), "<BU0A0200>");
    CHECK_TEXT(sim_rig_advance(rig, 5000), "");
}

TEST(passers_by_press_hold_and_release_buttons)
{
    const char *said = sim_rig_stir(wall(), 300);

    CHECK_CONTAINS(said, "<BD");
    CHECK_CONTAINS(said, "<BM");
    CHECK_CONTAINS(said, "<BU");
}

TEST(passers_by_keep_to_the_visited_stations_that_are_fitted)
{
    struct sim_rig *rig = sim_rig_new(&bop_entry, "stations=1-4;visited=2, 9");

    sim_rig_connect(rig);

    const char *said = sim_rig_stir(rig, 300);

    CHECK_CONTAINS(said, "<BD02");
    CHECK(strstr(said, "<BD01") == NULL && strstr(said, "<BD09") == NULL);
}

TEST(the_plugin_and_the_simulator_agree_on_every_look)
{
    bop_fake *fake = rig_simulate(&bop_entry, "link = serial:/dev/ttyS0", "");
    char look[40];

    for (uint32_t row = 0; row < BOP_COUNT(chart); row++) {
        for (uint32_t column = 0; column < BOP_COUNT(chart_patterns); column++) {
            const bop_led led = {row / 4 + 1, row % 4 + 1, (column + 1) % 7};

            (void)snprintf(look, sizeof look, "%s%s", chart[row].look, chart_patterns[column]);
            CHECK_OUTCOME(fake, bop_fake_set(fake, "led.50/8", look), "sent");
            bop_fake_advance(fake, 10);
            CHECK_NUMBER(bop_fake_inspect(fake, "led.50/8"), bop_led_value(led));
        }
    }
}

TEST(a_station_that_lost_power_gets_its_leds_back)
{
    bop_fake *fake = rig_simulate(&bop_entry, "link = serial:/dev/ttyS0", "");

    CHECK_OUTCOME(fake, bop_fake_set(fake, "led.3/1", "red"), "sent");
    bop_fake_advance(fake, 100);
    bop_fake_disturb(fake, "led.3/1", 0);
    bop_fake_advance(fake, 61000);
    CHECK_NUMBER(bop_fake_inspect(fake, "led.3/1"), BOP_LED_RED);
}

TEST(a_simulated_hold_reaches_the_plugin)
{
    bop_fake *fake = rig_simulate(&bop_entry, "link = serial:/dev/ttyS0", "");

    bop_fake_disturb(fake, "button.12/3", 1);
    bop_fake_advance(fake, 1500);
    bop_fake_disturb(fake, "button.12/3", 0);
    bop_fake_advance(fake, 100);
    CHECK_TEXT(bop_fake_events(fake),
               "button.12/3 pressed\nbutton.12/3 held\nbutton.12/3 released");
}
