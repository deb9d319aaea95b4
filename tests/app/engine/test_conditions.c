/* `if` and `while` in the engine: truth, time, and what is remembered through outages. */
#include "app/engine/plant.h"
#include "fixture/clocks.h"

#define SITE FIXTURE_DEVICE("hall") FIXTURE_DEVICE("yard") FIXTURE_DEVICE("rack")
#define WHILE(condition) SITE "[follow lamp]\nwhile = " condition "\ntarget = rack.relay.1\n"

static double lamp_after(struct fixture *fixture, int64_t ms)
{
    fixture_advance(fixture, ms);
    return fixture_held(fixture, "rack.relay.1");
}

static void blip(struct fixture *fixture, const char *input)
{
    fixture_value(fixture, input, 1);
    fixture_value(fixture, input, 0);
}

TEST(a_term_about_a_stale_point_is_unknown_and_matters_only_where_it_would_decide)
{
    const struct {
        const char *condition;
        const char *holds;
    } cases[] = {
        {"hall.input.1 on or yard.input.1 on", "true"},
        {"hall.input.1 off or yard.input.1 on", "null"},
        {"hall.input.1 on and yard.input.1 on", "null"},
        {"hall.input.1 off and yard.input.1 on", "false"},
        {"not yard.input.1 on", "null"},
        {"not hall.input.1 off", "true"},
        {"hall.input.1, yard.input.1 on", "null"},
        {"hall.input.2, yard.input.1 on", "false"},
        {"hall.input.1 on or hall.input.2 on and hall.input.3 on", "true"},
        {"(hall.input.1 on or hall.input.2 on) and hall.input.3 on", "false"},
        {"yard.input.1 off for 1", "null"},
        {"hall.input.1 is not inactive and yard is offline", "true"},
        {"19:00-21:00 fri and not (sat,sun or hall.input.2 on)", "true"},
    };
    struct fixture *fixture = plant_start(SITE);

    fixture_value(fixture, "hall.input.1", 1);
    fixture_unplug(fixture, "yard");
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        char text[512];

        snprintf(text, sizeof text, WHILE("%s"), cases[i].condition);
        fixture_reload(fixture, text);
        snprintf(text, sizeof text, "[{'text':'%s','holds':%s", cases[i].condition, cases[i].holds);
        CHECK_CONTAINS(plant_rows(fixture, "rule list"), text);
    }
}

TEST(for_waits_until_the_term_has_held_without_a_break)
{
    struct fixture *fixture = plant_start(WHILE("hall.input.1 on for 5s"));

    fixture_value(fixture, "hall.input.1", 1);
    CHECK_NUMBER(lamp_after(fixture, 4000), 0);
    fixture_value(fixture, "hall.input.1", 0);
    fixture_value(fixture, "hall.input.1", 1);
    CHECK_NUMBER(lamp_after(fixture, 4999), 0);
    CHECK_NUMBER(lamp_after(fixture, 1), 1);
    fixture_value(fixture, "hall.input.1", 0);
    CHECK_NUMBER(lamp_after(fixture, 0), 0);
}

TEST(a_wait_goes_on_through_a_crash_and_one_that_was_over_stays_over)
{
    struct fixture *fixture = plant_start(WHILE("hall.input.1 on for 600"));

    fixture_value(fixture, "hall.input.1", 1);
    fixture_advance(fixture, PLANT_MINUTES(8));
    plant_kill_for(fixture, PLANT_MINUTES(1));
    CHECK_NUMBER(lamp_after(fixture, PLANT_SECONDS(59)), 0);
    CHECK_NUMBER(lamp_after(fixture, PLANT_SECONDS(1)), 1);

    fixture_forget_sent(fixture);
    plant_kill_for(fixture, PLANT_MINUTES(600));
    CHECK_NUMBER(lamp_after(fixture, PLANT_MINUTES(1)), 1);
    CHECK_NUMBER(fixture_sent_count(fixture, "rack.relay.1"), 0);
}

TEST(a_wait_that_would_have_passed_wholly_unseen_starts_again)
{
    struct fixture *fixture = plant_start(WHILE("hall.input.1 on for 10"));

    fixture_value(fixture, "hall.input.1", 1);
    fixture_unplug(fixture, "hall");
    CHECK_NUMBER(lamp_after(fixture, PLANT_SECONDS(20)), 0);
    fixture_plug(fixture, "hall");
    CHECK_NUMBER(lamp_after(fixture, PLANT_SECONDS(9)), 0);
    CHECK_NUMBER(lamp_after(fixture, PLANT_SECONDS(1)), 1);
}

TEST(within_runs_out_on_time_through_a_crash_a_reload_and_a_set_clock)
{
    struct fixture *fixture = plant_start(WHILE("hall.input.1 on within 600"));

    blip(fixture, "hall.input.1");
    CHECK_NUMBER(lamp_after(fixture, PLANT_MINUTES(2)), 1);
    clocks_correct(3600);
    fixture_advance(fixture, PLANT_MINUTES(2));
    plant_kill_for(fixture, PLANT_MINUTES(2));
    fixture_reload(fixture, WHILE("hall.input.1 on within 600") "stale = off\n");
    CHECK_NUMBER(lamp_after(fixture, PLANT_SECONDS(239)), 1);
    CHECK_NUMBER(lamp_after(fixture, PLANT_SECONDS(1)), 0);
    CHECK_NUMBER(fixture_sent_count(fixture, "rack.relay.1"), 2);
}

TEST(within_counts_from_the_crash_when_the_term_held_until_then)
{
    struct fixture *fixture = plant_start(WHILE("hall.input.1 on within 600"));

    fixture_value(fixture, "hall.input.1", 1);
    fixture_advance(fixture, PLANT_MINUTES(60));
    fixture_kill(fixture);
    fixture_value(fixture, "hall.input.1", 0);
    fixture_restart(fixture);
    CHECK_NUMBER(lamp_after(fixture, PLANT_MINUTES(8)), 1);
    CHECK_NUMBER(lamp_after(fixture, PLANT_MINUTES(2)), 0);
}

TEST(stale_applies_while_the_condition_is_unknown_but_not_for_a_restart)
{
    struct fixture *fixture = plant_start(WHILE("hall.input.1 on or yard offline") "stale = on\n");

    plant_kill_for(fixture, 1000);
    fixture_advance(fixture, PLANT_MINUTES(1));
    CHECK_NUMBER(fixture_sent_count(fixture, "rack.relay.1"), 0);

    fixture_unplug(fixture, "hall");
    CHECK_NUMBER(lamp_after(fixture, 0), 1);
    fixture_plug(fixture, "hall");
    CHECK_NUMBER(lamp_after(fixture, 0), 0);

    fixture_report(fixture, "hall",
                   (struct message){MESSAGE_VALUES, .values = {PLANT_INPUT, 0, 1, POINT_UNKNOWN}});
    CHECK_NUMBER(lamp_after(fixture, 0), 1);
}

TEST(stale_does_not_apply_while_a_reloaded_device_connects)
{
#define LAMP "[follow lamp]\nwhile = hall.input.1 on\ntarget = rack.relay.1\nstale = on\n"
    struct fixture *fixture = plant_start(SITE LAMP);

    fixture_advance(fixture, PLANT_MINUTES(1));
    fixture_reload(fixture, FIXTURE_DEVICE("rack") FIXTURE_DEVICE("hall") "poll = 2\n" LAMP);
    fixture_advance(fixture, PLANT_MINUTES(1));
    CHECK_NUMBER(fixture_sent_count(fixture, "rack.relay.1"), 0);
}

TEST(a_follow_on_a_period_turns_with_the_clock)
{
    struct fixture *fixture = plant_start(WHILE("20:30-21:00 and hall.input.1 off"));

    CHECK_NUMBER(lamp_after(fixture, PLANT_MINUTES(29)), 0);
    CHECK_NUMBER(lamp_after(fixture, PLANT_MINUTES(1)), 1);
    clocks_correct(3600);
    CHECK_NUMBER(lamp_after(fixture, PLANT_MINUTES(1)), 0);
}

TEST(a_rule_takes_the_same_language)
{
    struct fixture *fixture =
        plant_start(SITE "[rule door]\nwhen = hall.input.1 on\nif = not yard.input.1 on within 60\n"
                         "do = set rack.relay.1 on\n");

    blip(fixture, "yard.input.1");
    fixture_advance(fixture, PLANT_SECONDS(59));
    blip(fixture, "hall.input.1");
    CHECK_NUMBER(lamp_after(fixture, PLANT_SECONDS(1)), 0);
    blip(fixture, "hall.input.1");
    CHECK_NUMBER(lamp_after(fixture, 0), 1);
}

TEST(a_sensor_that_flickers_is_not_saved_each_time)
{
    struct fixture *fixture = plant_start(WHILE("hall.input.1 on within 600"));
    const char *last = "";
    unsigned saves = 0;

    for (int second = 0; second < 300; second++) {
        blip(fixture, "hall.input.1");
        fixture_advance(fixture, 1000);

        const char *now = fixture_read(fixture, "memos.jsonl");

        saves += !text_equal(now, last);
        last = now;
    }
    CHECK(saves > 10 && saves < 50);
}

TEST(a_sensor_that_flickers_does_not_delay_the_saving_of_another)
{
    struct fixture *fixture =
        plant_start(WHILE("hall.input.1 on within 600") "[follow other]\ntarget = hall.relay.2\n"
                                                        "while = hall.input.2 on within 600\n");

    for (int second = 0; second < 65; second++) {
        blip(fixture, "hall.input.2");
        fixture_advance(fixture, 1000);
    }
    blip(fixture, "hall.input.1");
    plant_kill_for(fixture, 1000);
    CHECK_NUMBER(lamp_after(fixture, 1000), 1);
}

TEST(a_wrong_condition_is_refused_with_its_line)
{
    struct fixture *fixture = plant_start(SITE);

    CHECK_CONTAINS(plant_try(fixture, WHILE("hall.input.1 on or hall.input.9 on")),
                   "site.ini:11: there is no hall.input.9");
    CHECK_CONTAINS(plant_try(fixture, WHILE("(hall.input.1 on")), ":11: a bracket is not closed");
    CHECK_CONTAINS(plant_try(fixture, WHILE("hall.input.1 on") "source = hall.input.2\n"),
                   ":13: a follow has `source` or `while`");
}

/* --- Alarms of the site's own --- */

TEST(a_rule_raises_an_alarm_that_lasts_through_a_restart_and_another_clears_it)
{
    struct fixture *fixture =
        plant_start(SITE "[rule wet]\nwhen = hall.input.1 on\ndo = alarm raise flood It is wet\n"
                         "[rule dry]\nwhen = hall.input.1 off\ndo = alarm clear flood\n");

    fixture_value(fixture, "hall.input.1", 1);
    plant_kill_for(fixture, 1000);
    CHECK_TEXT(plant_alarms(fixture), "site:flood: It is wet\n");

    fixture_value(fixture, "hall.input.1", 0);
    CHECK_TEXT(plant_alarms(fixture), "site:flood: It is wet (cleared)\n");
    fixture_run(fixture, "acknowledge");
    plant_kill_for(fixture, 1000);
    CHECK_TEXT(plant_alarms(fixture), "");
}

TEST(a_follow_holds_an_alarm_for_as_long_as_its_condition)
{
    struct fixture *fixture =
        plant_start(SITE "[follow door]\nwhile = hall.input.1 on for 60\nalarm = Door left open\n");

    fixture_value(fixture, "hall.input.1", 1);
    CHECK_TEXT(plant_alarms(fixture), "");
    fixture_advance(fixture, PLANT_MINUTES(1));
    plant_kill_for(fixture, 1000);
    CHECK_TEXT(plant_alarms(fixture), "follow:door: Door left open\n");

    fixture_value(fixture, "hall.input.1", 0);
    CHECK_TEXT(plant_alarms(fixture), "follow:door: Door left open (cleared)\n");
}

/* --- Explaining and running --- */

TEST(show_tells_which_term_holds_and_when_the_wait_ends)
{
    struct fixture *fixture = plant_start(WHILE("(hall.input.1 on or yard.input.1 on) for 60"));

    fixture_value(fixture, "yard.input.1", 1);

    const char *row = plant_rows(fixture, "rule show lamp");

    CHECK_CONTAINS(row, "'holds':false,'terms':[{'text':'hall.input.1 on','holds':false},"
                        "{'text':'yard.input.1 on','holds':true}]");
    CHECK_CONTAINS(row, "'next':{'time':1767384060000,");
    CHECK_CONTAINS(row, "'sources':['hall.input.1,yard.input.1'],'targets':['rack.relay.1']");
    CHECK_CONTAINS(fixture_run(fixture, "rule show lam")->verdict.message, "did you mean");
}

TEST(run_asks_before_it_passes_over_a_condition_and_refuses_a_disabled_rule)
{
    struct fixture *fixture = plant_start(
        SITE "[rule fill]\nwhen = 07:00\nif = hall.input.1 on\ndo = toggle rack.relay.1\n");

    CHECK(fixture_run(fixture, "rule run fill")->verdict.asks);
    CHECK_NUMBER(lamp_after(fixture, 0), 0);
    fixture_run(fixture, "rule run fill --yes");
    CHECK_NUMBER(lamp_after(fixture, 0), 1);

    fixture_value(fixture, "hall.input.1", 1);
    fixture_run(fixture, "rule run fill");
    CHECK_NUMBER(lamp_after(fixture, 1000), 0);
    CHECK_CONTAINS(fixture_read(fixture, "audit.jsonl"), "rule fill fired: run by alice");

    fixture_run(fixture, "rule disable fill");
    CHECK_CONTAINS(fixture_run(fixture, "rule run fill --yes")->verdict.message, "is disabled");
}

TEST(a_rule_that_runs_itself_is_a_loop)
{
    struct fixture *fixture =
        plant_start(SITE "[rule again]\nwhen = 07:00\ndo = rule run again\ndo = rule run again\n");

    fixture_run(fixture, "rule run again");
    CHECK_CONTAINS(plant_alarms(fixture), ": rule again was stopped in a loop");
}

TEST(sections_that_fight_over_a_point_are_warned_of)
{
    struct fixture *fixture = plant_start(SITE);

    CHECK_CONTAINS(plant_try(fixture, WHILE("hall.input.1 on") "[follow b]\nsource = yard.input.1\n"
                                                               "target = rack.relay.1-2\n"),
                   "site.ini:15: follow b fights with follow lamp (line 12) over rack.relay.1");
    CHECK_CONTAINS(plant_try(fixture, WHILE("hall.input.1 on") "[rule b]\nwhen = 07:00\n"
                                                               "do = toggle rack.relay.1\n"),
                   "site.ini:15: rule b fights with follow lamp (line 12) over rack.relay.1");
    CHECK(!text_contains(plant_try(fixture,
                                   SITE "[rule a]\nwhen = 07:00\ndo = set rack.relay.1 on\n"
                                        "[rule b]\nwhen = 08:00\ndo = set rack.relay.1 off\n"),
                         "fights"));
}

TEST(a_set_that_a_follow_will_undo_says_so)
{
    struct fixture *fixture = plant_start(WHILE("hall.relay.1 on"));

    CHECK_CONTAINS(fixture_run(fixture, "set rack.relay.1-2 on")->verdict.message,
                   "follow lamp will change rack.relay.1 back at once");
    CHECK_NUMBER(lamp_after(fixture, 0), 0);
    CHECK(fixture_run(fixture, "set rack.relay.1 off")->verdict.message == NULL);
    CHECK(fixture_run(fixture, "set hall.relay.1,rack.relay.1 on")->verdict.message == NULL);

    fixture_run(fixture, "rule disable lamp");
    CHECK(fixture_run(fixture, "set rack.relay.1 off")->verdict.message == NULL);
}
