/* Rules and follows through reloads, losses and guards. */
#include "fixture/fixture.h"

#define RACK FIXTURE_DEVICE("rack")
#define OTHER FIXTURE_LONE_DEVICE("other")
#define PORCH "[rule porch]\nwhen = rack.relay.1 on\ndo = set rack.relay.2 on\n"

TEST(changing_a_device_raises_no_alarm_for_its_rules_and_they_go_on)
{
    struct fixture *fixture = fixture_start(RACK PORCH);

    fixture_reload(fixture, RACK "restore = no\n" PORCH);
    CHECK_NUMBER(fixture_site(fixture)->alarm_count, 0);

    fixture_value(fixture, "rack.relay.1", 1);
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.2"), 1);
}

TEST(a_restored_output_fires_no_rule)
{
    struct fixture *fixture = fixture_start(RACK "restore = yes\n" PORCH);

    fixture_run(fixture, "rule disable porch");
    fixture_run(fixture, "set rack.relay.1 on");
    fixture_obey(fixture, "rack.relay.1");
    fixture_run(fixture, "rule enable porch");

    fixture_value(fixture, "rack.relay.1", 0);
    fixture_health(fixture, "rack", DEVICE_OFFLINE);
    fixture_health(fixture, "rack", DEVICE_ONLINE);
    fixture_obey(fixture, "rack.relay.1");
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.2"), -1);
}

TEST(two_follows_change_an_interlocked_pair_over)
{
    struct fixture *fixture = fixture_start(
        RACK "[interlock gate]\npoints = rack.relay.1-2\n"
             "[follow down]\nsource = rack.relay.8\ntarget = rack.relay.1\non = off\noff = on\n"
             "[follow up]\nsource = rack.relay.8\ntarget = rack.relay.2\n");

    CHECK_NUMBER(fixture_target(fixture, "rack.relay.1"), 1);
    fixture_obey(fixture, "rack.relay.1");

    fixture_value(fixture, "rack.relay.8", 1);
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.1"), 0);
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.2"), -1);

    fixture_obey(fixture, "rack.relay.1");
    fixture_advance(fixture, 250);
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.2"), 1);
}

TEST(a_follow_with_a_source_missing_gives_its_target_to_no_other)
{
    struct fixture *fixture = fixture_start(
        RACK OTHER "[follow pair]\nsource = other.relay.1, rack.relay.8\ntarget = rack.relay.1-2\n"
                   "[follow marker]\nsource = rack.relay.8\ntarget = rack.relay.3\n");

    fixture_declare(fixture, "other", FIXTURE_RELAY, 0);
    fixture_value(fixture, "rack.relay.8", 1);
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.3"), 1);

    CHECK_NUMBER(fixture_target(fixture, "rack.relay.1"), -1);
}

TEST(a_rule_changes_an_interlocked_pair_over_once_the_first_is_confirmed_off)
{
    struct fixture *fixture =
        fixture_start(RACK "[interlock gate]\npoints = rack.relay.1-2\n"
                           "[rule over]\nwhen = rack.relay.1 off\ndo = set rack.relay.2 on\n");

    fixture_value(fixture, "rack.relay.1", 1);
    fixture_run(fixture, "set rack.relay.1 off");
    fixture_obey(fixture, "rack.relay.1");
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.2"), 1);

    fixture_obey(fixture, "rack.relay.2");
    fixture_value(fixture, "rack.relay.2", 0);
    fixture_run(fixture, "do rack.relay.1 pulse 0.01");
    fixture_obey(fixture, "rack.relay.1");
    fixture_advance(fixture, 10);
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.1"), 0);
    fixture_obey(fixture, "rack.relay.1");
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.2"), 1);
}

#define WALLS FIXTURE_DEVICE("walls")
#define LONE_WALLS FIXTURE_LONE_DEVICE("walls")
#define HOIST "[rule halt]\nwhen = walls.button.1 released\ndo = set rack.relay.1 off\n"

static struct fixture *start_holding(const char *site)
{
    struct fixture *fixture = fixture_start(site);

    fixture_value(fixture, "walls.button.1", 1);
    return fixture;
}

TEST(a_button_is_let_go_when_its_driver_dies)
{
    struct fixture *fixture = start_holding(RACK LONE_WALLS HOIST);

    fixture_crash(fixture, "walls");
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.1"), 0);

    fixture_obey(fixture, "rack.relay.1");
    fixture_value(fixture, "walls.button.1", 0);
    fixture_advance(fixture, 1000);
    fixture_crash(fixture, "walls");
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.1"), -1);
}

TEST(a_button_is_let_go_when_a_reload_closes_its_link)
{
    struct fixture *fixture = start_holding(RACK WALLS HOIST);

    fixture_reload(fixture, RACK WALLS "poll = 2\n" HOIST);
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.1"), 0);
}

TEST(no_condition_holds_for_a_point_whose_driver_has_just_died)
{
    struct fixture *fixture = fixture_start(
        RACK OTHER
        "[rule spare]\nwhen = other offline\nif = other.relay.1 off\ndo = set rack.relay.1 on\n");

    fixture_crash(fixture, "other");
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.1"), -1);
}

TEST(an_old_choice_of_an_operator_does_not_overrule_the_file)
{
    struct fixture *fixture = fixture_start(RACK PORCH "enabled = no\n");

    fixture_run(fixture, "rule enable porch");
    fixture_reload(fixture, RACK PORCH);
    fixture_reload(fixture, RACK PORCH "enabled = no\n");

    fixture_value(fixture, "rack.relay.1", 1);
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.2"), -1);
}

TEST(a_button_is_let_go_when_a_reload_closes_other_links_too)
{
    struct fixture *fixture = fixture_start(RACK WALLS FIXTURE_DEVICE("other") HOIST);

    fixture_value(fixture, "walls.button.1", 1);
    fixture_reload(fixture, RACK WALLS "poll = 2\n" HOIST);
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.1"), 0);
}

#define LAMP "[follow lamp]\nsource = rack.relay.8\ntarget = rack.relay.1\n"

static struct fixture *start_with_failed_follow(enum message_outcome outcome)
{
    struct fixture *fixture = fixture_start(RACK LAMP);

    fixture_value(fixture, "rack.relay.8", 1);
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.1"), 1);
    fixture_finish(fixture, "rack", 1, outcome);
    return fixture;
}

/* The follow's target on its way after so many seconds, or -1. */
static double target_after(struct fixture *fixture, int64_t seconds)
{
    fixture_advance(fixture, seconds * 1000);
    return fixture_target(fixture, "rack.relay.1");
}

TEST(a_follow_tries_a_failed_write_again_less_and_less_often)
{
    struct fixture *fixture = start_with_failed_follow(MESSAGE_REFUSED);

    CHECK_NUMBER(target_after(fixture, 2), 1);
    fixture_finish(fixture, "rack", 2, MESSAGE_TIMED_OUT);
    CHECK_NUMBER(target_after(fixture, 2), -1);
    CHECK_NUMBER(target_after(fixture, 2), 1);

    fixture_obey(fixture, "rack.relay.1");
    fixture_value(fixture, "rack.relay.8", 0);
    CHECK_NUMBER(target_after(fixture, 0), 0);
    fixture_finish(fixture, "rack", 4, MESSAGE_REFUSED);
    CHECK_NUMBER(target_after(fixture, 2), 0);
}

TEST(a_follow_does_not_insist_on_a_value_that_its_device_cannot_take)
{
    CHECK_NUMBER(target_after(start_with_failed_follow(MESSAGE_WRONG), 2), -1);
}

TEST(a_follow_that_is_disabled_tries_nothing_again)
{
    struct fixture *fixture = start_with_failed_follow(MESSAGE_REFUSED);

    fixture_run(fixture, "rule disable lamp");
    CHECK_NUMBER(target_after(fixture, 2), -1);
}

TEST(a_follow_that_a_reload_has_removed_tries_nothing_again)
{
    struct fixture *fixture = start_with_failed_follow(MESSAGE_REFUSED);

    CHECK_NUMBER(target_after(fixture, 2), 1);
    fixture_reload(fixture, RACK);
    fixture_finish(fixture, "rack", 2, MESSAGE_REFUSED);
    CHECK_NUMBER(target_after(fixture, 4), -1);
}

TEST(the_list_says_what_each_is_doing_and_will_do)
{
    struct fixture *fixture = fixture_start(
        RACK "[rule stairs]\nwhen = rack.input.1 on\nif = rack.input.2 off\n"
             "do = set rack.relay.5 on\ndo = wait 120\ndo = set rack.relay.5 off\n" LAMP);

    fixture_set_obedient(fixture, true);
    fixture_value(fixture, "rack.input.1", 1);
    fixture_advance(fixture, 5000);

    const json_t *rows = fixture_run(fixture, "rule list")->rows;
    char *text = json_dumps(rows, JSON_COMPACT);

    check_defer(free, text);
    CHECK_CONTAINS(text,
                   "\"line\":4,\"state\":\"waiting\","
                   "\"conditions\":[{\"text\":\"rack.input.2 off\",\"holds\":true}],"
                   "\"last\":{\"time\":1767384000000,\"text\":\"fired: when rack.input.1 on\"},"
                   "\"next\":{\"time\":1767384120000,\"text\":\"set rack.relay.5 off\"},"
                   "\"sources\":[\"rack.input.1-2\"],\"targets\":[\"rack.relay.5\"]");
    CHECK_CONTAINS(text, "\"sources\":[\"rack.relay.8\"],\"targets\":[\"rack.relay.1\"]");
}
