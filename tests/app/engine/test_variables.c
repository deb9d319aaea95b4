/* Variables: points with no device. */
#include "app/engine/plant.h"

#define RACK FIXTURE_DEVICE("rack")
#define VARIABLES                                                                                  \
    "[variable away]\n"                                                                            \
    "[variable season]\nchoices = summer, winter\ninitial = winter\n"                              \
    "[variable limit]\nminimum = 5\nmaximum = 30\nstep = 0.5\n"

static double value_of(const struct fixture *fixture, const char *name)
{
    CHECK_NUMBER(point_state(fixture_point(fixture, name)), POINT_CONFIRMED);
    return fixture_point(fixture, name)->value;
}

TEST(each_kind_starts_at_its_first_value_and_keeps_what_it_is_given_through_a_crash)
{
    struct fixture *fixture = plant_start(VARIABLES);

    CHECK_NUMBER(value_of(fixture, "away"), 0);
    CHECK_NUMBER(value_of(fixture, "season"), 1);
    CHECK_NUMBER(value_of(fixture, "limit"), 5);

    fixture_run(fixture, "toggle away");
    fixture_run(fixture, "set season summer");
    fixture_run(fixture, "set limit 21.5");
    CHECK_NUMBER(fixture_run(fixture, "set limit 31")->verdict.status, ERROR_WRONG);
    plant_kill_for(fixture, 1000);

    CHECK_NUMBER(value_of(fixture, "variable.away.1"), 1);
    CHECK_NUMBER(value_of(fixture, "season"), 0);
    CHECK_NUMBER(value_of(fixture, "limit"), 21.5);
    CHECK_TEXT(plant_alarms(fixture), "");
}

TEST(a_change_is_answered_only_once_it_is_on_the_disk)
{
    struct fixture *fixture = plant_start(VARIABLES);

    fixture_hold_disk(fixture, true);

    const struct fixture_ending *ending = fixture_run(fixture, "set away on");

    CHECK_NUMBER(ending->count, 0);
    fixture_hold_disk(fixture, false);
    CHECK_NUMBER(ending->count, 1);
    CHECK_CONTAINS(fixture_read(fixture, "desk.ini"), "away = on");
}

TEST(a_reload_keeps_values_and_tells_of_one_that_no_longer_fits)
{
    struct fixture *fixture = plant_start(RACK VARIABLES);

    fixture_run(fixture, "set away on");
    fixture_run(fixture, "set limit 25");
    fixture_reload(fixture, RACK);
    fixture_reload(fixture, RACK "[variable limit]\nmaximum = 20\n[variable away]\n");

    CHECK_NUMBER(value_of(fixture, "away"), 1);
    CHECK_NUMBER(value_of(fixture, "limit"), 0);
    CHECK_CONTAINS(plant_alarms(fixture), "limit can no longer be 25");
}

TEST(its_name_serves_wherever_a_point_does)
{
    struct fixture *fixture = plant_start(
        RACK VARIABLES
        "[group modes]\npoints = away, season\n[page Modes]\npoints = away\n"
        "[points limit]\nlock = agreed\n"
        "[rule leave]\nwhen = away on\nif = season is winter\ndo = set rack.relay.1 on\n"
        "[follow lamp]\nsource = away\ntarget = rack.relay.2\n");

    CHECK_CONTAINS(fixture_run(fixture, "set limit 9")->verdict.message, "agreed");
    CHECK_CONTAINS(fixture_run(fixture, "group save away rack.relay.1")->verdict.message,
                   "variable's");
    CHECK_CONTAINS(fixture_run(fixture, "do variable raw 00 --yes")->verdict.message, "no link");
    fixture_run(fixture, "label away Nobody in");
    fixture_run(fixture, "scene save usual modes");
    fixture_run(fixture, "do away pulse 60");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 1);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 1);

    plant_kill_for(fixture, PLANT_MINUTES(2));
    fixture_advance(fixture, 1000);
    CHECK_NUMBER(value_of(fixture, "away"), 0);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 0);

    fixture_run(fixture, "set season summer");
    fixture_run(fixture, "scene recall usual");
    CHECK_NUMBER(value_of(fixture, "season"), 1);
}

TEST(rules_that_toggle_a_variable_for_ever_are_a_loop)
{
    struct fixture *fixture =
        plant_start(VARIABLES "[rule a]\nwhen = away on\ndo = set away off\n"
                              "[rule b]\nwhen = away off\ndo = set away on\n");

    fixture_run(fixture, "set away on");
    CHECK_CONTAINS(plant_alarms(fixture), "stopped in a loop");
}

TEST(a_wrong_variable_is_refused_with_its_line_and_a_remedy)
{
    const char *const cases[][2] = {
        {"[variable a]\nkind = level\n", ":2: kind must be switch, number or choice"},
        {"[variable a]\nkind = choice\n", ":1: a choice, and only a choice"},
        {"[variable a]\nchoices = x, X\n", ":2: choices are 2 to 64 different words"},
        {"[variable a]\nminimum = 200\n", ":1: maximum must be above minimum"},
        {"[variable a]\ninitial = 7\n", ":2: "},
        {"[variable rack]\n" RACK, ":1: this variable needs the name \"rack\""},
        {"[variable a]\n" FIXTURE_DEVICE("variable"), ":1: this variable needs the name"},
    };
    struct fixture *fixture = plant_start(FIXTURE_DEVICE("variable"));

    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        CHECK_CONTAINS(plant_try(fixture, cases[i][0]), cases[i][1]);
    }
}

static const char *many_variables(int count)
{
    struct buffer site = {0};

    buffer_append_text(&site, RACK "[follow last]\nsource = room-1000\ntarget = rack.relay.1\n");
    for (int i = 1; i <= count; i++) {
        buffer_print(&site, "[variable room-%d]\n", i);
    }
    check_defer(free, site.data);
    return site.data;
}

TEST(a_site_can_have_a_thousand)
{
    struct fixture *fixture = plant_start(many_variables(1000));

    fixture_run(fixture, "set room-33,room-1000 on");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 1);
    plant_kill_for(fixture, 1000);
    CHECK(value_of(fixture, "room-1") == 0 && value_of(fixture, "room-33") == 1);
    CHECK_CONTAINS(plant_try(fixture, many_variables(1001)), "at most 1000 variables");
}

TEST(a_reload_does_not_count_the_variables_as_a_device)
{
    struct fixture *fixture = plant_start(FIXTURE_DEVICE("rack"));

    CHECK_CONTAINS(
        plant_try(fixture, FIXTURE_DEVICE("rack") FIXTURE_DEVICE("yard") "[variable a]\n"),
        "1 added, 0 changed, 0 removed");
    CHECK_CONTAINS(plant_try(fixture, FIXTURE_DEVICE("rack") "[variable b]\n"),
                   "0 added, 0 changed, 1 removed");
    CHECK_CONTAINS(plant_try(fixture, FIXTURE_DEVICE("rack")), "0 added, 0 changed, 0 removed");
}

TEST(a_label_that_a_device_or_group_hides_gets_a_warning)
{
    struct fixture *fixture = plant_start(FIXTURE_DEVICE("cellar"));

    CHECK_CONTAINS(
        plant_try(fixture, FIXTURE_DEVICE("cellar") "[labels]\ncellar.relay.2 = Cellar\n"),
        "site.ini:5: in a command, \"Cellar\" means the whole device of that name, and "
        "not cellar.relay.2");

    fixture_run(fixture, "group save pumps cellar.relay.3-4");
    CHECK_CONTAINS(fixture_run(fixture, "label cellar.relay.5 Pumps")->verdict.message,
                   "\"Pumps\" means the whole group of that name, and not cellar.relay.5");
    CHECK_TEXT(text_or_empty(fixture_run(fixture, "label cellar.relay.5 Fan")->verdict.message),
               "");
}
