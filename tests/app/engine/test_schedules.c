/* Schedules and timed rules in the engine. It is January, so UTC is local time. */
#include "app/engine/estate.h"
#include "fixture/clocks.h"

#include <stdlib.h>

#define RACK FIXTURE_DEVICE("rack")
#define RELAY "rack.relay.1"
#define EVENING "[schedule evening]\ntarget = " RELAY "\nduring = 18:00 to 23:00\n"
#define AT(time) "2027-01-05 " time ":00"
#define NEXT_DAY_AT(time) "2027-01-06 " time ":00"

static const char *run(struct fixture *fixture, const char *line)
{
    return text_or_empty(fixture_run(fixture, line)->verdict.message);
}

TEST(a_change_by_a_person_stands_until_the_next_of_the_schedule_through_restarts)
{
    struct fixture *fixture = estate_start(AT("19:00"), RACK EVENING);

    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
    run(fixture, "set " RELAY " off");
    estate_restart_at(fixture, AT("20:00"));
    fixture_unplug(fixture, "rack");
    fixture_plug(fixture, "rack");
    fixture_reload(fixture, RACK EVENING "lag = 1m\n");
    CHECK_NUMBER(estate_held_at(fixture, AT("22:00"), RELAY), 0);
    CHECK_CONTAINS(plant_rows(fixture, "rule list"), "'state':'on, but changed since'");

    fixture_advance(fixture, ESTATE_HOURS(2));
    fixture_value(fixture, RELAY, 1);
    estate_restart_at(fixture, NEXT_DAY_AT("12:00"));
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
    CHECK_NUMBER(estate_held_at(fixture, NEXT_DAY_AT("23:01"), RELAY), 0);
}

TEST(missed_changes_are_made_up_once_even_if_they_end_at_the_same_value)
{
    struct fixture *fixture = estate_start(AT("12:00"), RACK EVENING);

    run(fixture, "set " RELAY " on");
    fixture_forget_sent(fixture);
    estate_restart_at(fixture, NEXT_DAY_AT("12:00"));
    estate_restart_at(fixture, NEXT_DAY_AT("13:00"));
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
    CHECK_NUMBER(fixture_sent_count(fixture, RELAY), 1);
}

TEST(an_offline_device_gets_its_change_later_and_holds_up_no_other)
{
    struct fixture *fixture = estate_start(
        AT("17:00"), RACK FIXTURE_DEVICE("shed") "[schedule both]\ntarget = " RELAY
                                                 ",shed.relay.1\nduring = 18:00 to 23:00\n");

    fixture_unplug(fixture, "shed");
    CHECK_NUMBER(estate_held_at(fixture, AT("18:02"), RELAY), 1);
    CHECK_CONTAINS(plant_alarms(fixture),
                   "schedule both: " RELAY ",shed.relay.1 is still to be set on");

    run(fixture, "set " RELAY " off");
    estate_restart_at(fixture, AT("19:00"));
    fixture_plug(fixture, "shed");
    CHECK_NUMBER(fixture_held(fixture, "shed.relay.1"), 1);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

TEST(a_device_that_comes_back_having_lost_the_value_gets_it_again)
{
    struct fixture *fixture = estate_start(AT("19:00"), RACK EVENING);

    run(fixture, "set " RELAY " off");
    run(fixture, "set " RELAY " on");
    fixture_unplug(fixture, "rack");
    fixture_value(fixture, RELAY, 0);
    fixture_plug(fixture, "rack");
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
}

TEST(a_lock_delays_a_change_with_an_alarm)
{
    struct fixture *fixture = estate_start(AT("17:59"), RACK EVENING);

    run(fixture, "lock " RELAY " repairs");
    CHECK_NUMBER(estate_held_at(fixture, AT("18:02"), RELAY), 0);
    CHECK_CONTAINS(plant_alarms(fixture), "repairs");

    run(fixture, "unlock " RELAY);
    CHECK_NUMBER(estate_held_at(fixture, "2027-01-05 18:02:01", RELAY), 1);
    CHECK_CONTAINS(plant_alarms(fixture), "(cleared)");
}

TEST(a_write_that_fails_is_tried_again)
{
    struct fixture *fixture = estate_start(AT("17:59"), RACK EVENING);

    fixture_set_obedient(fixture, false);
    fixture_advance(fixture, PLANT_MINUTES(1));
    CHECK_NUMBER(fixture_finish_all(fixture, MESSAGE_TIMED_OUT), 1);
    fixture_set_obedient(fixture, true);
    CHECK_NUMBER(estate_held_at(fixture, "2027-01-05 18:00:01", RELAY), 0);
    CHECK_NUMBER(estate_held_at(fixture, "2027-01-05 18:00:02", RELAY), 1);
}

TEST(a_schedule_follows_a_clock_that_is_set_but_does_not_flicker_for_a_small_step)
{
    struct fixture *fixture = estate_start(AT("12:00"), RACK EVENING);

    clocks_correct(6 * 3600L - 60);
    fixture_advance(fixture, PLANT_SECONDS(61));
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);

    clocks_correct(-5);
    run(fixture, "status");
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);

    clocks_correct(-3600);
    fixture_advance(fixture, PLANT_MINUTES(1));
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

static struct fixture *start_with_a_clock_gone_back(void)
{
    struct fixture *fixture = estate_start(AT("12:00"), RACK EVENING);

    fixture_stop(fixture);
    clocks_correct(-17 * 3600L);
    fixture_restart(fixture);
    return fixture;
}

TEST(a_wrong_clock_holds_schedules_back_through_restarts_until_it_is_set)
{
    struct fixture *fixture = start_with_a_clock_gone_back();

    fixture_advance(fixture, PLANT_MINUTES(5));
    fixture_stop(fixture);
    fixture_restart(fixture);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
    CHECK_CONTAINS(plant_alarms(fixture),
                   "the clock: schedules are held back until the clock is set");

    clocks_correct(24 * 3600L);
    fixture_advance(fixture, PLANT_MINUTES(1));
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
    CHECK_CONTAINS(plant_alarms(fixture), "(cleared)");
}

TEST(an_operator_can_vouch_for_the_clock)
{
    struct fixture *fixture = start_with_a_clock_gone_back();

    CHECK_CONTAINS(run(fixture, "rule run evening"), "the clock seems wrong");
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
    run(fixture, "rule run evening --yes");
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
}

TEST(a_warning_blinks_once_and_a_crash_in_it_leaves_nothing_dark)
{
    struct fixture *fixture = estate_start(AT("22:50"), RACK EVENING "warn = 5m\n");

    CHECK_NUMBER(estate_held_at(fixture, "2027-01-05 22:54:59", RELAY), 1);
    CHECK_NUMBER(estate_held_at(fixture, AT("22:55"), RELAY), 0);
    CHECK_NUMBER(estate_held_at(fixture, "2027-01-05 22:55:01", RELAY), 1);
    CHECK_NUMBER(estate_held_at(fixture, AT("23:00"), RELAY), 0);
    CHECK_NUMBER(fixture_sent_count(fixture, RELAY), 4);

    CHECK_NUMBER(estate_held_at(fixture, NEXT_DAY_AT("22:55"), RELAY), 0);
    estate_restart_at(fixture, NEXT_DAY_AT("22:56"));
    CHECK_NUMBER(estate_held_at(fixture, "2027-01-06 22:56:01", RELAY), 1);
}

TEST(a_level_is_full_unless_its_period_has_a_value)
{
    struct fixture *fixture =
        estate_start(AT("19:00"), RACK "[schedule lamp]\ntarget = rack.dimmer.1\n"
                                       "during = 18:00 to 23:00\nduring = 22:00 to 06:00 at 20%\n");

    CHECK_NUMBER(fixture_held(fixture, "rack.dimmer.1"), 255);
    CHECK_NUMBER(estate_held_at(fixture, AT("22:00"), "rack.dimmer.1"), 51);
    CHECK_CONTAINS(plant_rows(fixture, "rule list"), "'text':'set rack.dimmer.1 off'");
}

TEST(a_disabled_schedule_makes_up_what_it_missed)
{
    struct fixture *fixture = estate_start(AT("17:00"), RACK EVENING);

    run(fixture, "rule disable evening --for 2h");
    CHECK_TEXT(plant_rows(fixture, "agenda"), "[]");
    CHECK_NUMBER(estate_held_at(fixture, AT("18:59"), RELAY), 0);
    CHECK_NUMBER(estate_held_at(fixture, AT("19:00"), RELAY), 1);
    CHECK_TEXT(plant_rows(fixture, "agenda --from tomorrow --days 1"),
               "[{'time':'2027-01-06T18:00:00+00:00','source':'schedule evening','points':'" RELAY
               "','value':true},{'time':'2027-01-06T23:00:00+00:00','source':'schedule evening',"
               "'points':'" RELAY "','value':false}]");
}

TEST(rules_and_follows_take_repeats_and_calendars)
{
    struct fixture *fixture =
        estate_start(AT("22:50"), RACK
                     "[calendar closed]\ndates = 6-jan\n"
                     "[rule often]\nwhen = every 15m\nif = not closed\ndo = toggle " RELAY "\n"
                     "[rule close]\nwhen = closed starts\ndo = set rack.relay.2 on\n"
                     "[follow sign]\nwhile = 00:00:30 to 01:00 closed\ntarget = rack.relay.3\n");

    CHECK_NUMBER(estate_held_at(fixture, "2027-01-05 23:59:59", "rack.relay.2"), 0);
    CHECK_NUMBER(estate_held_at(fixture, NEXT_DAY_AT("00:00"), "rack.relay.2"), 1);
    CHECK_NUMBER(estate_held_at(fixture, "2027-01-06 00:00:29", "rack.relay.3"), 0);
    CHECK_NUMBER(estate_held_at(fixture, "2027-01-06 00:00:30", "rack.relay.3"), 1);
    CHECK_NUMBER(estate_held_at(fixture, NEXT_DAY_AT("01:00"), "rack.relay.3"), 0);
    CHECK_NUMBER(fixture_sent_count(fixture, RELAY), 4);
}

TEST(an_override_can_last_until_a_date)
{
    struct fixture *fixture = estate_start(AT("12:00"), RACK);

    CHECK_CONTAINS(run(fixture, "override " RELAY " on --until sunset"), "add latitude");
    CHECK_CONTAINS(run(fixture, "override " RELAY " on --until 2026-01-01"), "in the coming year");
    CHECK_CONTAINS(run(fixture, "override " RELAY " on --until 13:00 --for 3d"), "leave one out");
    run(fixture, "override " RELAY " on --until 2027-01-09T08:00");
    estate_restart_at(fixture, "2027-01-09 07:59:59");
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
    CHECK_NUMBER(estate_held_at(fixture, "2027-01-09 08:00:00", RELAY), 0);
}

TEST(a_wrong_section_gets_its_line_and_a_remedy)
{
    static const char *const cases[][2] = {
        {"[schedule a]\ntarget = rack.setpoint.1\nduring = daily\n", ":5: say what rack.setpoint"},
        {"[schedule a]\ntarget = rack.button.1\nduring = daily\n",
         ":5: rack.button can be read but"},
        {EVENING "during = daily at 21\n", ":7: "},
        {EVENING "except = holidays\n", ":7: \"holidays\" is no day, time or calendar"},
        {EVENING "during = sunset to 23:00\n", ":7: sunset needs the site's place"},
        {EVENING "lead = 8d\n", ":7: lead, lag and warn are 7 days at most"},
        {"[calendar a]\ndates = 03/04/2027\n", ":5: \"03/04/2027\" is ambiguous"},
        {"[calendar weekends]\ndates = sun\n", ":4: \"weekends\" has a meaning of its own"},
        {"[calendar a]\nfile = webcal://a/b.ics\n", ":5: boardop fetches nothing"},
        {"[site]\nlatitude = 51\n", ":5: a place needs both"},
        {"[site]\ntimezone = Europe/Londn\n", ":5: this machine has no time zone"},
    };
    struct fixture *fixture = estate_start(AT("12:00"), RACK);

    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        char *site = text_format(RACK "%s", cases[i][0]);

        check_defer(free, site);
        CHECK_CONTAINS(plant_try(fixture, site), cases[i][1]);
    }
}

TEST(a_change_by_a_person_survives_a_kill_at_once_however_many_came_before)
{
    struct fixture *fixture = estate_start(AT("19:00"), RACK EVENING);

    for (int i = 0; i < 40; i++) {
        run(fixture, "toggle " RELAY);
    }
    fixture_advance(fixture, PLANT_SECONDS(11));
    fixture_hold_disk(fixture, true);
    run(fixture, "set " RELAY " off");
    plant_kill_for(fixture, 1000);
    CHECK_NUMBER(estate_held_at(fixture, AT("19:05"), RELAY), 0);
}

TEST(changes_to_every_other_point_of_a_large_schedule_survive_a_kill)
{
    struct fixture *fixture =
        fixture_start(RACK FIXTURE_DEVICE("roof") "[schedule all]\ntarget = rack.dmx,roof.dmx\n"
                                                  "during = 18:00 to 23:00\n");
    struct buffer line = {0};

    fixture_set_obedient(fixture, true);
    fixture_finish_all(fixture, MESSAGE_TIMED_OUT);
    fixture_advance(fixture, PLANT_MINUTES(1));
    for (int i = 1; i <= FIXTURE_CHANNELS; i += 2) {
        buffer_print(&line, "%srack.dmx.%d,roof.dmx.%d", i == 1 ? "set " : ",", i, i);
    }
    buffer_append_text(&line, " 7");
    check_defer(free, line.data);
    CHECK_TEXT(run(fixture, line.data), "");

    plant_kill_for(fixture, PLANT_MINUTES(1));
    CHECK_NUMBER(fixture_held(fixture, "roof.dmx.1499"), 7);
    CHECK_NUMBER(fixture_held(fixture, "roof.dmx.1500"), 255);
}

TEST(an_override_until_a_time_ends_at_that_time_when_the_clock_is_set)
{
    struct fixture *fixture = estate_start(AT("12:00"), RACK);

    run(fixture, "override " RELAY " on --until 18:00");
    run(fixture, "override rack.relay.2 on --for 6h");
    estate_restart_at(fixture, AT("13:00"));
    clocks_correct(2 * 3600L);
    CHECK_CONTAINS(run(fixture, "set " RELAY " off"), "until Tue 18:00");
    CHECK_NUMBER(estate_held_at(fixture, "2027-01-05 17:59:59", RELAY), 1);
    CHECK_NUMBER(estate_held_at(fixture, AT("18:00"), RELAY), 0);
    CHECK_NUMBER(estate_held_at(fixture, AT("19:59"), "rack.relay.2"), 1);
    CHECK_NUMBER(estate_held_at(fixture, AT("20:00"), "rack.relay.2"), 0);

    run(fixture, "override " RELAY " on --until 21:00");
    clocks_correct(-3600);
    CHECK_NUMBER(estate_held_at(fixture, AT("19:05"), RELAY), 1);
    estate_restart_at(fixture, AT("19:10"));
    CHECK_NUMBER(estate_held_at(fixture, "2027-01-05 20:59:59", RELAY), 1);
    CHECK_NUMBER(estate_held_at(fixture, AT("21:00"), RELAY), 0);

    run(fixture, "override " RELAY " on --until 23:00");
    clocks_correct(5 * 3600L);
    fixture_advance(fixture, PLANT_MINUTES(1));
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

#define BLIND "rack.shutter.1"
#define DAYLIGHT                                                                                   \
    "[schedule blind]\ntarget = " BLIND "\nduring = 08:00 to 18:00\non = open\noff = close\n"

TEST(a_shutter_that_stops_at_its_end_has_neither_lost_nor_changed_its_value)
{
    struct fixture *fixture = estate_start(AT("12:00"), RACK DAYLIGHT);

    CHECK_NUMBER(fixture_held(fixture, BLIND), BOP_SHUTTER_OPENING);
    fixture_advance(fixture, PLANT_SECONDS(30));
    fixture_value(fixture, BLIND, BOP_SHUTTER_STOPPED);
    CHECK_CONTAINS(plant_rows(fixture, "rule list"), "'state':'open'");

    estate_restart_at(fixture, AT("13:00"));
    fixture_unplug(fixture, "rack");
    fixture_plug(fixture, "rack");
    CHECK_NUMBER(fixture_sent_count(fixture, BLIND), 1);

    run(fixture, "set " BLIND " close");
    fixture_value(fixture, BLIND, BOP_SHUTTER_STOPPED);
    CHECK_CONTAINS(plant_rows(fixture, "rule list"), "'state':'open, but changed since'");
}

TEST(a_shutter_is_kept_in_place_by_a_lock_as_the_refusal_of_an_override_says)
{
    struct fixture *fixture = estate_start(AT("07:00"), RACK DAYLIGHT);

    CHECK_CONTAINS(run(fixture, "override " BLIND " close --for 2h"),
                   "set it, and when it has stopped, \"lock " BLIND " REASON --for 2h\"");
    fixture_value(fixture, BLIND, BOP_SHUTTER_STOPPED);
    run(fixture, "lock " BLIND " Film --for 2h");
    CHECK_NUMBER(estate_held_at(fixture, AT("08:59"), BLIND), BOP_SHUTTER_STOPPED);
    CHECK_NUMBER(estate_held_at(fixture, "2027-01-05 09:00:02", BLIND), BOP_SHUTTER_OPENING);
}

#define PUMP(target) "[follow pump]\nwhile = daily\ntarget = " target "\n"
#define PUMP_LEFT_ON                                                                               \
    "left-on:rack.relay.2: rack.relay.2 is left on: follow pump no longer controls it (cleared)\n"

TEST(a_reload_that_leaves_a_load_on_with_nothing_to_switch_it_off_says_so)
{
    struct fixture *fixture = estate_start(AT("19:00"), RACK EVENING
                                           "[follow pump]\nwhile = daily\ntarget = rack.relay.2-4\n"
                                           "[follow idle]\nwhile = jun\ntarget = rack.relay.5\n");

    fixture_reload(fixture, RACK "[follow pump]\nwhile = daily\ntarget = rack.relay.3\n"
                                 "[schedule new]\nduring = daily\ntarget = rack.relay.4\n");
    CHECK_TEXT(plant_alarms(fixture),
               "left-on:rack.relay.1: rack.relay.1 is left on: schedule evening no longer "
               "controls it (cleared)\n" PUMP_LEFT_ON);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 1);
}

TEST(so_does_the_same_edit_while_no_engine_runs_once)
{
    struct fixture *fixture = estate_start(AT("19:00"), RACK PUMP("rack.relay.2-4"));

    fixture_stop(fixture);
    fixture_value(fixture, "rack.relay.4", 0);
    fixture_write(fixture, "site.ini", RACK PUMP("rack.relay.3"));
    fixture_restart(fixture);
    CHECK_TEXT(plant_alarms(fixture), PUMP_LEFT_ON);

    plant_kill_for(fixture, 0);
    CHECK_TEXT(plant_alarms(fixture), "");
}

TEST(a_load_that_is_left_on_is_named_when_its_device_is_back_even_after_restarts)
{
    struct fixture *fixture = estate_start(AT("19:00"), RACK PUMP("rack.relay.2"));

    fixture_unplug(fixture, "rack");
    fixture_kill(fixture);
    fixture_write(fixture, "site.ini", RACK);
    fixture_restart(fixture);
    fixture_stop(fixture);
    fixture_restart(fixture);
    fixture_plug(fixture, "rack");
    CHECK_CONTAINS(plant_alarms(fixture), PUMP_LEFT_ON);
}

TEST(a_load_is_left_on_too_when_its_label_moves_or_the_file_disables_its_schedule)
{
    struct fixture *fixture =
        estate_start(AT("19:00"), RACK PUMP("Sump") "[labels]\nrack.relay.2 = Sump\n");

    run(fixture, "rule disable pump");
    run(fixture, "rule enable pump");
    CHECK_TEXT(plant_alarms(fixture), "");

    fixture_reload(fixture, RACK PUMP("Sump") "[labels]\nrack.relay.3 = Sump\n");
    CHECK_TEXT(plant_alarms(fixture), PUMP_LEFT_ON);
    fixture_reload(fixture, RACK EVENING);
    fixture_reload(fixture, RACK EVENING "enabled = no\n");
    CHECK_CONTAINS(plant_alarms(fixture), "rack.relay.1 is left on");
}
