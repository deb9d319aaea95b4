/* Rules and follows on inputs as they are: they bounce, chatter, lapse and are declared late. */
#include "app/engine/plant.h"

#include <string.h>

#define RACK FIXTURE_DEVICE("rack")
#define FOLLOW "[follow lamp]\nsource = rack.input.1\ntarget = rack.relay.1\n"
#define DEBOUNCE "[points rack.input.1, rack.button.1]\ndebounce = 0.05\n"
#define COUNT(when) "[variable count]\n[rule count]\nwhen = " when "\ndo = toggle count\n"

static void report(struct fixture *fixture, uint32_t group, enum point_state known, double value)
{
    const bool has_value = known == POINT_CONFIRMED;

    fixture_report(
        fixture, "rack",
        (struct message){MESSAGE_VALUES,
                         .values = {group, 0, 1, known, .values = has_value ? &value : NULL}});
}

/* The first point of a group changes so many times, 5 ms apart, with a press or release each. */
static void bounce(struct fixture *fixture, uint32_t group, int changes)
{
    const char *address = group == PLANT_INPUT ? "rack.input.1" : "rack.button.1";

    for (int i = 0; i < changes; i++) {
        const bool is_down = fixture_held(fixture, address) == 0;

        fixture_value(fixture, address, is_down);
        fixture_report(fixture, "rack",
                       (struct message){
                           MESSAGE_EVENT,
                           .event = {group, 0, is_down ? BOP_EVENT_PRESSED : BOP_EVENT_RELEASED}});
        fixture_advance(fixture, 5);
    }
}

static size_t logged(struct fixture *fixture, const char *part)
{
    size_t count = 0;

    /* Entries are written in batches. */
    fixture_advance(fixture, 1000);
    for (const char *at = strstr(fixture_read(fixture, "audit.jsonl"), part); at != NULL;
         at = strstr(at + 1, part)) {
        count++;
    }
    return count;
}

/* --- Bounces and echoes --- */

TEST(an_input_that_bounces_under_a_follow_on_its_own_module_is_no_loop)
{
    struct fixture *fixture = plant_start(RACK FOLLOW);

    bounce(fixture, PLANT_INPUT, 200);
    CHECK_TEXT(plant_alarms(fixture), "");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 0);
    bounce(fixture, PLANT_INPUT, 1);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 1);
}

TEST(an_input_that_is_tied_to_the_output_is_its_echo_and_the_loop_ends_with_the_load_off)
{
    static const bop_tie same_pin = {0, 1, PLANT_INPUT, 0, 1};
    struct fixture *fixture = plant_start(RACK FOLLOW "on = off\noff = on\n");

    fixture_tie(fixture, "rack", PLANT_RELAY, &same_pin);
    for (int i = 0; i < 40; i++) {
        fixture_value(fixture, "rack.input.1", fixture_held(fixture, "rack.relay.1"));
    }
    CHECK_CONTAINS(plant_alarms(fixture), ": follow lamp was stopped in a loop");
    CHECK_CONTAINS(plant_alarms(fixture), "rack.relay.1 is being set to off");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 0);
}

TEST(a_follow_that_is_stopped_with_its_load_on_switches_it_off)
{
    struct fixture *fixture = plant_start(
        RACK "[follow a]\nwhile = rack.input.1 on and rack.relay.1 off\ntarget = rack.relay.1-2\n"
             "[follow b]\nwhile = rack.input.2 on and rack.relay.3 on\ntarget = rack.relay.3-4\n"
             "on = off\noff = on\n");

    fixture_value(fixture, "rack.input.1", 1);
    fixture_value(fixture, "rack.input.2", 1);
    CHECK_CONTAINS(plant_alarms(fixture), "rack.relay.1-2 is being set to off");
    CHECK_CONTAINS(plant_alarms(fixture), "rack.relay.3-4 is being set to off");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2") + fixture_held(fixture, "rack.relay.4"), 0);
}

TEST(a_debounced_contact_changes_once_it_is_still)
{
    struct fixture *fixture = plant_start(RACK FOLLOW DEBOUNCE COUNT("rack.input.1 pressed"));

    bounce(fixture, PLANT_INPUT, 20);
    fixture_advance(fixture, 100);
    bounce(fixture, PLANT_INPUT, 21);
    CHECK_NUMBER(fixture_sent_count(fixture, "rack.relay.1"), 0);

    fixture_declare(fixture, "rack", PLANT_INPUT, 9);
    fixture_advance(fixture, 45);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 1);
    CHECK_NUMBER(fixture_sent_count(fixture, "rack.relay.1"), 1);
    CHECK_NUMBER(logged(fixture, "rule count fired"), 1);
}

TEST(a_debounced_button_is_pressed_at_once_and_only_once)
{
    struct fixture *fixture = plant_start(RACK DEBOUNCE COUNT("rack.button.1 pressed"));

    bounce(fixture, PLANT_BUTTON, 1);
    CHECK_NUMBER(fixture_point(fixture, "count")->value, 1);
    bounce(fixture, PLANT_BUTTON, 9);
    fixture_advance(fixture, 50);
    CHECK_NUMBER(logged(fixture, "rule count fired"), 1);
    CHECK_NUMBER(fixture_point(fixture, "rack.button.1")->value, 0);
}

TEST(a_debounced_contact_is_stale_at_once_and_an_alarm_when_it_is_never_still)
{
    struct fixture *fixture = plant_start(RACK DEBOUNCE);

    bounce(fixture, PLANT_INPUT, 2101);
    CHECK_CONTAINS(plant_alarms(fixture), "rack.input.1 keeps changing");
    fixture_unplug(fixture, "rack");
    fixture_advance(fixture, 100);
    CHECK_NUMBER(point_state(fixture_point(fixture, "rack.input.1")), POINT_STALE);
    CHECK_CONTAINS(plant_try(fixture, RACK "[points rack.relay.1]\ndebounce = 1\n"),
                   ":5: \"debounce\" is for contacts and buttons");
}

/* --- Chatter --- */

TEST(chatter_is_folded_in_the_log_with_an_alarm_and_what_people_do_stays)
{
    struct fixture *fixture = plant_start(
        RACK FOLLOW "[points rack.input.1]\nalarm = on\n"
                    "[rule count]\nwhen = rack.input.1 pressed\ndo = toggle rack.relay.2\n");

    for (int i = 0; i < 250; i++) {
        bounce(fixture, PLANT_INPUT, 4);
        fixture_run(fixture, "toggle rack.relay.8");
    }
    CHECK_CONTAINS(plant_alarms(fixture), "chatter:rule count: rule count fills the log");
    CHECK_CONTAINS(plant_alarms(fixture), "chatter:rack.input.1:");
    CHECK_NUMBER(fixture_sent_count(fixture, "rack.relay.2"), 500);
    CHECK_NUMBER(logged(fixture, "toggle rack.relay.8"), 250);

    const size_t lines = logged(fixture, "\n");

    bounce(fixture, PLANT_INPUT, 1000);
    CHECK_NUMBER(logged(fixture, "\n"), lines);

    fixture_advance(fixture, PLANT_SECONDS(20));
    CHECK_NUMBER(logged(fixture, "\"folded\":"), 5);
    CHECK_CONTAINS(plant_alarms(fixture), "in [points] (cleared)");
    bounce(fixture, PLANT_INPUT, 2);
    CHECK_NUMBER(logged(fixture, "rule count fired"), 205);
}

/* --- Crossings that are not seen --- */

#define HOT "[rule hot]\nwhen = rack.sensor.1 above 60\ndo = toggle rack.relay.1\n"

static void rise_in_an_outage(struct fixture *fixture)
{
    fixture_value(fixture, "rack.sensor.1", 20);
    fixture_unplug(fixture, "rack");
    fixture_value(fixture, "rack.sensor.1", 70);
    fixture_plug(fixture, "rack");
}

static void rise_while_the_engine_is_down(struct fixture *fixture)
{
    fixture_value(fixture, "rack.sensor.1", 20);
    fixture_kill(fixture);
    fixture_value(fixture, "rack.sensor.1", 70);
    fixture_restart(fixture);
    fixture_advance(fixture, 1000);
}

TEST(a_crossing_over_one_missing_reading_fires)
{
    struct fixture *fixture = plant_start(RACK HOT);

    for (int i = 1; i <= 2; i++) {
        fixture_value(fixture, "rack.sensor.1", 59);
        report(fixture, PLANT_SENSOR, i == 1 ? POINT_STALE : POINT_UNKNOWN, 0);
        fixture_advance(fixture, 1000);
        report(fixture, PLANT_SENSOR, POINT_CONFIRMED, 70);
        CHECK_NUMBER(fixture_sent_count(fixture, "rack.relay.1"), i);
    }
    CHECK_TEXT(plant_alarms(fixture), "");
}

TEST(a_crossing_in_an_outage_is_an_alarm_that_names_the_rule)
{
    struct fixture *fixture = plant_start(RACK HOT);

    rise_in_an_outage(fixture);
    CHECK_CONTAINS(plant_alarms(fixture), "rule hot did not fire: \"rack.sensor.1 above 60\"");
    fixture_run(fixture, "acknowledge");
    rise_while_the_engine_is_down(fixture);
    CHECK_CONTAINS(plant_alarms(fixture), "rule hot did not fire");
    CHECK_NUMBER(fixture_sent_count(fixture, "rack.relay.1"), 0);
}

TEST(with_catch_up_it_fires_once)
{
    struct fixture *fixture = plant_start(RACK HOT "catch_up = yes\n");

    rise_in_an_outage(fixture);
    CHECK_NUMBER(fixture_sent_count(fixture, "rack.relay.1"), 1);
    rise_while_the_engine_is_down(fixture);
    CHECK_NUMBER(fixture_sent_count(fixture, "rack.relay.1"), 2);

    plant_kill_for(fixture, 1000);
    fixture_unplug(fixture, "rack");
    fixture_plug(fixture, "rack");
    CHECK_NUMBER(fixture_sent_count(fixture, "rack.relay.1"), 2);
    CHECK(!text_contains(plant_alarms(fixture), "did not fire"));
}

TEST(a_rule_that_would_not_have_fired_or_does_not_care_raises_no_alarm)
{
    struct fixture *fixture = plant_start(RACK HOT "catch_up = no\n");

    rise_in_an_outage(fixture);
    fixture_reload(fixture, RACK HOT "if = rack.input.1 on\n");
    rise_in_an_outage(fixture);
    CHECK(!text_contains(plant_alarms(fixture), "did not fire"));
    CHECK_NUMBER(fixture_sent_count(fixture, "rack.relay.1"), 0);
}

/* --- Declaring, and watching --- */

TEST(a_group_that_is_declared_after_the_others_is_no_loss_but_one_that_stays_away_is)
{
    struct fixture *fixture = plant_start(RACK FOLLOW);

    fixture_declare(fixture, "rack", PLANT_INPUT, 0);
    fixture_advance(fixture, 500);
    fixture_declare(fixture, "rack", PLANT_INPUT, 8);
    fixture_advance(fixture, 5000);
    CHECK_TEXT(plant_alarms(fixture), "");

    fixture_declare(fixture, "rack", PLANT_INPUT, 0);
    fixture_advance(fixture, 2000);
    CHECK_CONTAINS(plant_alarms(fixture), ": follow lamp has lost its points");
}

TEST(watch_shows_an_alarm_with_the_change_that_causes_it)
{
    struct fixture *fixture = plant_start(RACK "[points rack.sensor.1]\nalarm_above = 60\n");
    const json_t *rows = fixture_run(fixture, "watch rack.sensor.1")->rows;

    fixture_value(fixture, "rack.sensor.1", 70);
    fixture_value(fixture, "rack.sensor.1", 20);
    CHECK_NUMBER(json_array_size(rows), 3);
    CHECK(json_is_true(json_object_get(json_array_get(rows, 1), "alarm")));
    CHECK(!json_is_true(json_object_get(json_array_get(rows, 2), "alarm")));
}
