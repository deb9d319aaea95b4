/* Overrides, and the other holds that have an end. */
#include "fixture/fixture.h"

#define RACK FIXTURE_DEVICE("rack")
#define RELAY "rack.relay.1"
#define LAMP "rack.dmx.1"
#define LAMPS "[points " LAMP "]\nintensity = yes\n"
#define FOLLOW "[follow pump]\nsource = rack.input.1\ntarget = " RELAY "\n"

enum {
    SECOND = 1000,
    HOUR = 3600 * SECOND,
};

static struct fixture *start(const char *site)
{
    struct fixture *fixture = fixture_start(site);

    fixture_set_obedient(fixture, true);
    return fixture;
}

static const char *message_of(struct fixture *fixture, const char *line)
{
    return fixture_run(fixture, line)->verdict.message;
}

TEST(on_for_two_hours_and_then_back_through_a_kill)
{
    struct fixture *fixture = start(RACK FOLLOW);

    CHECK_NUMBER(fixture_run(fixture, "override " RELAY " on --for 7200")->verdict.status,
                 ERROR_NONE);
    fixture_advance(fixture, HOUR);
    fixture_kill(fixture);
    fixture_value(fixture, RELAY, 0);
    fixture_restart(fixture);

    CHECK_NUMBER(fixture_site(fixture)->desk.overridden, 1);
    fixture_advance(fixture, HOUR - SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
    fixture_advance(fixture, SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
    CHECK_NUMBER(fixture_site(fixture)->desk.overridden, 0);
    CHECK_NUMBER(fixture_site(fixture)->alarm_count, 0);
}

TEST(an_operator_is_refused_and_told_who_holds_the_point)
{
    static const char *const lines[] = {"set " RELAY " off", "toggle " RELAY,
                                        "do " RELAY " pulse 1", "do rack clear"};
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "override " RELAY "," LAMP " 1 --for 60");
    fixture_forget_sent(fixture);
    for (size_t i = 0; i < sizeof lines / sizeof lines[0]; i++) {
        CHECK_CONTAINS(message_of(fixture, lines[i]), "is overridden by alice until Fri 20:01");
    }
    CHECK_NUMBER(fixture_sent_count(fixture, RELAY), 0);
}

TEST(the_latest_that_was_wanted_meanwhile_is_taken_afterwards)
{
    struct fixture *fixture = start(RACK FOLLOW);

    fixture_run(fixture, "set " LAMP " 90");
    fixture_run(fixture, "scene save dim " LAMP);
    fixture_run(fixture, "set " LAMP " 200");
    fixture_run(fixture, "override " RELAY "," LAMP " 0");

    fixture_value(fixture, "rack.input.1", 1);
    CHECK_CONTAINS(message_of(fixture, "scene recall dim --fade 5"),
                   "takes the value when that ends");
    fixture_stop(fixture);
    fixture_restart(fixture);
    fixture_advance(fixture, HOUR);
    CHECK(fixture_held(fixture, RELAY) == 0 && fixture_held(fixture, LAMP) == 0);

    fixture_run(fixture, "auto rack");
    CHECK(fixture_held(fixture, RELAY) == 1 && fixture_held(fixture, LAMP) == 90);
    CHECK(!point_has(fixture_point(fixture, LAMP), POINT_SHAPED));
}

TEST(a_master_and_a_park_rank_above_it_and_a_scene_stores_the_base)
{
    struct fixture *fixture = start(RACK LAMPS);

    fixture_run(fixture, "set " LAMP " 40 --fade 100");
    fixture_run(fixture, "override " LAMP " 200");
    fixture_run(fixture, "master 128");
    CHECK_NUMBER(fixture_held(fixture, LAMP), 100);
    fixture_run(fixture, "park " LAMP " 7");
    CHECK_NUMBER(fixture_held(fixture, LAMP), 7);
    fixture_run(fixture, "unpark");
    CHECK_NUMBER(fixture_held(fixture, LAMP), 100);

    fixture_run(fixture, "scene save now " LAMP);
    CHECK_CONTAINS(fixture_read(fixture, "show.ini"), LAMP " = 40");
    fixture_run(fixture, "auto " LAMP);
    CHECK_NUMBER(fixture_held(fixture, LAMP), 20);
}

TEST(a_change_at_the_device_is_put_right_and_kept_for_afterwards)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "override " LAMP " 200");
    fixture_value(fixture, LAMP, 30);
    CHECK_NUMBER(fixture_held(fixture, LAMP), 200);
    fixture_run(fixture, "auto " LAMP);
    CHECK_NUMBER(fixture_held(fixture, LAMP), 30);
}

TEST(an_end_is_delivered_however_late_with_an_alarm_until_then)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "set " RELAY " on");
    fixture_run(fixture, "override " RELAY " off --for 60");
    fixture_unplug(fixture, "rack");
    fixture_kill(fixture);
    fixture_advance(fixture, HOUR);
    fixture_restart(fixture);
    fixture_advance(fixture, 10L * SECOND);
    CHECK_NUMBER(fixture_site(fixture)->alarm_count, 2);
    CHECK_CONTAINS(fixture_site(fixture)->alarms[1].text,
                   RELAY " could not be given back its value");

    fixture_plug(fixture, "rack");
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
}

TEST(a_pulse_that_ends_under_an_override_is_not_left_on_afterwards)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "do " RELAY " pulse 10");
    fixture_run(fixture, "override " RELAY " on --for 60");
    fixture_advance(fixture, 59L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
    fixture_advance(fixture, SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

TEST(locks_and_interlocks_hold_against_it)
{
    struct fixture *fixture = start(RACK "[interlock gate]\npoints = rack.relay.1-2\n");

    fixture_run(fixture, "set rack.relay.2 on");
    fixture_run(fixture, "lock rack.relay.3 repairs");
    CHECK_CONTAINS(message_of(fixture, "override " RELAY " on"), "interlock gate");
    CHECK_CONTAINS(message_of(fixture, "override rack.relay.3 on"), "repairs");
    CHECK_NUMBER(fixture_site(fixture)->desk.overridden, 0);
}

TEST(a_lock_with_an_end_lifts_itself_but_not_a_later_lock)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "lock rack.relay.1-2 painting --for 600");
    fixture_run(fixture, "lock rack.relay.2 broken");
    fixture_kill(fixture);
    fixture_restart(fixture);
    fixture_advance(fixture, 599L * SECOND);
    CHECK(point_has(fixture_point(fixture, RELAY), POINT_LOCKED));

    fixture_advance(fixture, SECOND);
    CHECK(!point_has(fixture_point(fixture, RELAY), POINT_LOCKED));
    CHECK(point_has(fixture_point(fixture, "rack.relay.2"), POINT_LOCKED));
}

TEST(a_rule_that_is_disabled_for_a_time_comes_back_however_late)
{
    struct fixture *fixture = start(RACK FOLLOW);

    fixture_run(fixture, "rule disable pump --for 600");
    fixture_stop(fixture);
    fixture_advance(fixture, HOUR);
    fixture_restart(fixture);
    fixture_advance(fixture, SECOND);
    CHECK(fixture_site(fixture)->desk.rules[0].enabled);

    fixture_run(fixture, "rule disable pump --for 600");
    fixture_run(fixture, "rule disable pump");
    fixture_advance(fixture, HOUR);
    CHECK(!fixture_site(fixture)->desk.rules[0].enabled);
}
TEST(an_override_that_ends_within_a_pulse_does_not_leave_the_load_on)
{
    static const char *const overrides[] = {"override " RELAY " on --for 1",
                                            "override " RELAY " off --for 1"};
    struct fixture *fixture = start(RACK);

    for (size_t i = 0; i < sizeof overrides / sizeof *overrides; i++) {
        fixture_run(fixture, "do " RELAY " pulse 60");
        fixture_run(fixture, overrides[i]);
        fixture_advance(fixture, 61L * SECOND);
        CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
    }
}

TEST(nor_does_one_that_begins_while_an_off_is_failing)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "override " RELAY " on --for 1");
    fixture_set_obedient(fixture, false);
    fixture_advance(fixture, SECOND + 10);
    fixture_finish_all(fixture, MESSAGE_REFUSED);
    fixture_set_obedient(fixture, true);

    fixture_run(fixture, "override " RELAY " on --for 10");
    fixture_advance(fixture, 11L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}
