/* Runs the recipes of docs/schedules.md, as they stand there. Times in here are UTC, and
 * those of the sun are PyEphem's. */
#include "app/engine/estate.h"
#include "base/clock.h"
#include "harness/recipe.h"
#include "harness/sandbox.h"

#include <string.h>
#include <unistd.h>

#define LIGHTS "rack.relay.5"
#define HEATING "heating.setpoint.1"
#define DEVICES FIXTURE_DEVICE("rack") FIXTURE_DEVICE("walls") FIXTURE_DEVICE("heating")

#define EVENT(uid, lines) "BEGIN:VEVENT\r\nUID:" uid "\r\n" lines "END:VEVENT\r\n"
#define LONDON ";TZID=Europe/London:"
#define CHOIR "SUMMARY:Choir\r\nLOCATION:Main hall\r\nDURATION:PT2H\r\n"
#define BOOKINGS(more)                                                                             \
    "BEGIN:VCALENDAR\r\n" EVENT(                                                                   \
        "a", CHOIR                                                                                 \
        "DTSTART" LONDON                                                                           \
        "20270308T190000\r\nRRULE:FREQ=WEEKLY\r\n") EVENT("a", CHOIR                               \
                                                          "RECURRENCE-ID" LONDON                   \
                                                          "20270315T190000\r\nDTSTART" LONDON      \
                                                          "20270316T100000\r\n")                   \
        EVENT("a", "RECURRENCE-ID" LONDON "20270322T190000\r\nSTATUS:CANCELLED\r\n") EVENT(        \
            "b",                                                                                   \
            "SUMMARY:Chess\r\nLOCATION:Annex\r\nDTSTART:20270309T190000Z\r\nDURATION:PT2H\r\n")    \
            more "END:VCALENDAR\r\n"

static struct fixture *start_lights(const char *utc)
{
    return estate_start(utc, sandbox_text(DEVICES "%s%s",
                                          recipe("schedules", "### Outside lights", "ini"),
                                          recipe("schedules", "### On for two hours", "ini")));
}

static struct fixture *start_heating(const char *utc)
{
    struct fixture *fixture =
        estate_new(utc, sandbox_text(DEVICES "%s", recipe("schedules", "### Heating", "ini")));

    fixture_write(fixture, "hall.ics", BOOKINGS(""));
    fixture_restart(fixture);
    return fixture;
}

/* Within a minute. */
static void check_change(struct fixture *fixture, const char *utc, const char *address,
                         double value)
{
    fixture_advance(fixture, estate_time(utc) - PLANT_MINUTES(1) - clock_wall_ms());
    CHECK(fixture_held(fixture, address) != value);
    fixture_advance(fixture, PLANT_MINUTES(2));
    CHECK_NUMBER(fixture_held(fixture, address), value);
}

TEST(the_outside_lights_keep_local_time_as_summer_time_starts)
{
    struct fixture *fixture = start_lights("2027-03-27 12:00:00");

    check_change(fixture, "2027-03-27 18:58:30", LIGHTS, 1);
    check_change(fixture, "2027-03-27 23:30:00", LIGHTS, 0);
    check_change(fixture, "2027-03-28 05:00:00", LIGHTS, 1);
    check_change(fixture, "2027-03-28 05:45:41", LIGHTS, 0);
    check_change(fixture, "2027-03-28 19:00:14", LIGHTS, 1);
    check_change(fixture, "2027-03-28 22:30:00", LIGHTS, 0);
    CHECK_NUMBER(fixture_sent_count(fixture, LIGHTS), 1 + 6);
}

TEST(the_outside_lights_keep_local_time_as_summer_time_ends)
{
    struct fixture *fixture = start_lights("2027-10-30 12:00:00");

    check_change(fixture, "2027-10-30 17:12:33", LIGHTS, 1);
    check_change(fixture, "2027-10-30 22:30:00", LIGHTS, 0);
    check_change(fixture, "2027-10-31 06:00:00", LIGHTS, 1);
    check_change(fixture, "2027-10-31 06:51:37", LIGHTS, 0);
    check_change(fixture, "2027-10-31 17:10:49", LIGHTS, 1);
    check_change(fixture, "2027-10-31 23:30:00", LIGHTS, 0);
    CHECK_NUMBER(fixture_sent_count(fixture, LIGHTS), 1 + 6);
}

TEST(the_outside_lights_are_right_after_a_power_cut_at_any_hour)
{
    /* At a quarter past each hour of 24 and 25 December. Sunrise is at 08:05, and dusk at 16:35. */
    static const char lit[] = "......##.........#######"
                              "........................";
    struct fixture *fixture = start_lights("2026-12-23 23:15:00");

    for (const char *hour = lit; *hour != '\0'; hour++) {
        fixture_advance(fixture, PLANT_MINUTES(40));
        fixture_kill(fixture);
        fixture_value(fixture, LIGHTS, 0);
        fixture_advance(fixture, PLANT_MINUTES(20));
        fixture_restart(fixture);
        CHECK_NUMBER(fixture_held(fixture, LIGHTS), *hour == '#');
    }
}

TEST(the_outside_lights_stay_off_on_a_june_morning)
{
    struct fixture *fixture = start_lights("2027-06-21 00:00:00");

    fixture_advance(fixture, ESTATE_HOURS(20));
    CHECK_NUMBER(fixture_sent_count(fixture, LIGHTS), 1);
    CHECK_NUMBER(fixture_held(fixture, LIGHTS), 0);
}

static void press_button(struct fixture *fixture)
{
    fixture_report(fixture, "walls",
                   (struct message){MESSAGE_EVENT, .event = {ESTATE_BUTTON, 0, BOP_EVENT_PRESSED}});
}

TEST(after_two_hours_the_lights_go_back_to_the_schedule)
{
    struct fixture *fixture = start_lights("2027-01-05 23:00:00");

    press_button(fixture);
    estate_restart_at(fixture, "2027-01-05 23:45:00");
    check_change(fixture, "2027-01-06 01:00:00", LIGHTS, 0);

    estate_restart_at(fixture, "2027-01-06 05:00:00");
    press_button(fixture);
    CHECK_NUMBER(estate_held_at(fixture, "2027-01-06 07:30:00", LIGHTS), 1);
    CHECK_NUMBER(fixture_site(fixture)->desk.overridden, 0);
    CHECK_NUMBER(estate_held_at(fixture, "2027-01-06 08:30:00", LIGHTS), 0);

    fixture_run(fixture, "override " LIGHTS " on --until 09:15");
    check_change(fixture, "2027-01-06 09:15:00", LIGHTS, 0);
}

TEST(the_hall_is_warm_for_bookings_that_repeat_move_and_are_cancelled)
{
    static const struct {
        const char *utc;
        double degrees;
    } visits[] = {
        {"2027-03-08 20:59:00", 21}, {"2027-03-08 21:00:00", 12}, {"2027-03-09 19:30:00", 12},
        {"2027-03-15 19:30:00", 12}, {"2027-03-16 09:00:00", 21}, {"2027-03-22 19:30:00", 12},
        {"2027-03-29 16:59:00", 12}, {"2027-03-29 17:00:00", 21}, {"2027-11-01 17:59:00", 12},
        {"2027-11-01 18:00:00", 21}, {"2031-01-06 18:00:00", 21},
    };
    struct fixture *fixture = start_heating("2027-03-08 17:58:00");

    check_change(fixture, "2027-03-08 18:00:00", HEATING, 21);
    for (size_t i = 0; i < sizeof visits / sizeof visits[0]; i++) {
        fixture_kill(fixture);
        fixture_value(fixture, HEATING, 0);
        fixture_advance(fixture, estate_time(visits[i].utc) - clock_wall_ms());
        fixture_restart(fixture);
        CHECK_NUMBER(fixture_held(fixture, HEATING), visits[i].degrees);
    }
}

TEST(a_new_booking_is_seen_within_seconds)
{
    struct fixture *fixture = start_heating("2027-03-10 09:30:00");

    CHECK_NUMBER(fixture_held(fixture, HEATING), 12);
    fixture_write(fixture, "hall.ics", BOOKINGS(EVENT("c", CHOIR "DTSTART:20270310T100000\r\n")));
    CHECK_NUMBER(estate_held_at(fixture, "2027-03-10 09:30:02", HEATING), 21);
    CHECK_TEXT(plant_alarms(fixture), "");
}

TEST(the_last_good_bookings_stay_in_force_with_an_alarm)
{
    struct fixture *fixture = start_heating("2027-03-08 17:59:00");

    fixture_write(fixture, "hall.ics", "BEGIN:VCALENDAR\r\nBEGIN:VEVENT\r\nDTSTART:2027");
    CHECK_NUMBER(estate_held_at(fixture, "2027-03-08 18:00:00", HEATING), 21);
    CHECK_CONTAINS(plant_alarms(fixture),
                   ": calendar bookings: its last good version stays in force");
    CHECK_CONTAINS(plant_alarms(fixture), "hall.ics:3: ");

    CHECK(unlink(fixture_path(fixture, "hall.ics")) == 0);
    estate_restart_at(fixture, "2027-03-16 08:59:50");
    CHECK_NUMBER(fixture_held(fixture, HEATING), 12);
    CHECK_NUMBER(estate_held_at(fixture, "2027-03-16 09:00:00", HEATING), 21);
    CHECK_CONTAINS(plant_alarms(fixture), "its last good version stays in force");

    fixture_write(fixture, "hall.ics", BOOKINGS(""));
    fixture_advance(fixture, PLANT_SECONDS(2));
    CHECK_CONTAINS(plant_alarms(fixture), "(cleared)");
}
