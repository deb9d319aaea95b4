/* Times of day, cues and pulses while the wall clock jumps. */
#include "fixture/clocks.h"
#include "fixture/fixture.h"
#include "harness/sandbox.h"

#include <stdlib.h>

#define RACK FIXTURE_DEVICE("rack")
#define BERLIN "CET-1CEST,M3.5.0,M10.5.0/3"

enum {
    MINUTE = 60,
    HOUR = 60 * MINUTE,
};

static struct fixture *start_at(const char *utc, const char *zone, const char *when)
{
    return fixture_start_at(utc, zone,
                            sandbox_text("[rule dark]\nwhen = %s\ndo = blackout toggle\n", when));
}

/* How often the rule fires in so many minutes. */
static unsigned count_firings(struct fixture *fixture, unsigned minutes)
{
    unsigned count = 0;

    for (unsigned i = 0; i < minutes; i++) {
        const bool was_dark = fixture_site(fixture)->desk.blackout;

        fixture_advance(fixture, MINUTE * 1000L);
        count += fixture_site(fixture)->desk.blackout != was_dark;
    }
    return count;
}

TEST(a_time_fires_on_its_days_alone)
{
    struct fixture *fixture = start_at("2026-01-02 07:00:05", "UTC0", "07:30 mon-fri");

    CHECK_NUMBER(count_firings(fixture, 29), 0);
    CHECK_NUMBER(count_firings(fixture, 1), 1);
    CHECK_NUMBER(count_firings(fixture, 25 * 60), 0);
}

TEST(a_time_that_summer_time_skips_fires_as_the_clock_jumps)
{
    struct fixture *fixture = start_at("2026-03-29 00:59:05", BERLIN, "02:30");

    CHECK_NUMBER(count_firings(fixture, 1), 1);
    CHECK_NUMBER(count_firings(fixture, 120), 0);
}

TEST(a_time_that_summer_time_repeats_fires_once)
{
    struct fixture *fixture = start_at("2026-10-25 00:00:05", BERLIN, "02:30");

    CHECK_NUMBER(count_firings(fixture, 180), 1);
}

TEST(a_clock_that_is_set_on_by_hours_makes_up_for_nothing)
{
    struct fixture *fixture = start_at("2026-01-02 05:00:05", "UTC0", "07:30");

    clocks_correct(5L * HOUR);
    CHECK_NUMBER(count_firings(fixture, 5), 0);
}

TEST(a_new_time_zone_counts_without_a_restart)
{
    struct fixture *fixture = start_at("2026-01-02 02:00:05", "UTC0", "07:30");

    setenv("TZ", "EAST-5", 1);
    CHECK_NUMBER(count_firings(fixture, 35), 1);
}

static struct fixture *start_with_cues(void)
{
    struct fixture *fixture = fixture_start(RACK);

    fixture_run(fixture, "cue save 1 rack.dmx.1 --fade 0");
    fixture_run(fixture, "cue save 2 rack.dmx.1 --fade 600");
    fixture_run(fixture, "go");
    return fixture;
}

TEST(only_a_running_cue_can_be_paused_whatever_the_wall_clock_does)
{
    struct fixture *fixture = start_with_cues();

    clocks_correct(-HOUR);
    CHECK_NUMBER(fixture_run(fixture, "pause")->verdict.status, ERROR_FAILED);

    fixture_run(fixture, "go");
    clocks_correct(HOUR);
    CHECK_NUMBER(fixture_run(fixture, "pause")->verdict.status, ERROR_NONE);
}

TEST(a_pulse_keeps_its_time_whatever_the_wall_clock_does)
{
    struct fixture *fixture = fixture_start(RACK);

    fixture_run(fixture, "do rack.relay.1 pulse 600");
    fixture_obey(fixture, "rack.relay.1");
    clocks_correct(HOUR);
    fixture_advance(fixture, 599999);
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.1"), -1);

    clocks_correct(-2L * HOUR);
    fixture_advance(fixture, 1);
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.1"), 0);
}

TEST(a_clock_that_is_set_back_makes_no_loop_of_a_rule)
{
    enum {
        PRESSES = 20
    };

    struct fixture *fixture =
        fixture_start(FIXTURE_DEVICE("walls") "[rule hall]\nwhen = walls.input.1 on\n"
                                              "do = set walls.relay.1 on\n");

    fixture_value(fixture, "walls.input.1", 1);
    fixture_obey(fixture, "walls.relay.1");
    fixture_advance(fixture, 1000);
    clocks_correct(-HOUR);

    for (uint32_t press = 2; press <= PRESSES; press++) {
        fixture_value(fixture, "walls.input.1", 0);
        fixture_value(fixture, "walls.input.1", 1);
        fixture_finish(fixture, "walls", press, MESSAGE_CONFIRMED);
    }
    CHECK(fixture_site(fixture)->desk.rules[0].enabled);
}

TEST(a_relay_on_its_devices_timer_counts_as_off_whatever_the_wall_clock_does)
{
    struct fixture *fixture = fixture_start(RACK);
    const struct message_countdown countdown = {FIXTURE_RELAY, 0, 600 * 1000};

    fixture_value(fixture, "rack.relay.1", 1);
    fixture_report(fixture, "rack", (struct message){MESSAGE_COUNTDOWN, .countdown = countdown});
    clocks_correct(HOUR);

    const struct fixture_ending *saved = fixture_run(fixture, "scene save now rack.relay.1");

    CHECK_NUMBER(saved->count, 1);
    CHECK_CONTAINS(fixture_read(fixture, "show.ini"), "rack.relay.1 = off");
}

TEST(a_time_that_passed_while_the_engine_was_held_up_is_not_made_up)
{
    struct fixture *fixture = start_at("2026-01-02 07:20:05", "UTC0", "07:30");

    CHECK_NUMBER(count_firings(fixture, 1), 0);
    clocks_skip_ms(30L * MINUTE * 1000);
    CHECK_NUMBER(count_firings(fixture, 60), 0);
    CHECK_NUMBER(count_firings(fixture, 23 * 60), 1);
}
