/* Commands on their way, against every order in which a driver may answer. */
#include "fixture/fixture.h"

#include <math.h>

#define RACK FIXTURE_DEVICE("rack")
#define GATE "[interlock gate]\npoints = rack.relay.1-2\n"

TEST(pending_yields_only_to_the_end_of_the_command)
{
    struct fixture *fixture = fixture_start(RACK);
    const struct fixture_ending *ending = fixture_run(fixture, "set rack.dmx.1 200");
    const struct point *point = fixture_point(fixture, "rack.dmx.1");

    fixture_value(fixture, "rack.dmx.1", 7);
    fixture_value(fixture, "rack.dmx.1", 200);
    CHECK_NUMBER(point_state(point), POINT_PENDING);
    CHECK_NUMBER(ending->count, 0);

    fixture_finish(fixture, "rack", 1, MESSAGE_CONFIRMED);
    fixture_finish(fixture, "rack", 1, MESSAGE_REFUSED);
    CHECK_NUMBER(point_state(point), POINT_CONFIRMED);
    CHECK_NUMBER(ending->count, 1);
    CHECK_NUMBER(ending->verdict.outcome, OUTCOME_CONFIRMED);
}

TEST(a_change_is_its_commands_until_the_device_makes_one_of_its_own)
{
    struct fixture *fixture = fixture_start(RACK);
    const struct point *point = fixture_point(fixture, "rack.relay.1");

    fixture_run(fixture, "set rack.relay.1 on");
    fixture_value(fixture, "rack.relay.1", 1);
    fixture_finish(fixture, "rack", 1, MESSAGE_CONFIRMED);
    CHECK_TEXT(site_author(fixture_site(fixture), point->author), "alice");

    fixture_value(fixture, "rack.relay.1", 0);
    CHECK_NUMBER(point->author, 0);
}

TEST(a_point_is_pending_until_its_earlier_command_has_ended_too)
{
    struct fixture *fixture = fixture_start(RACK GATE);

    fixture_run(fixture, "set rack.relay.1 on");
    fixture_run(fixture, "set rack.relay.1 off");
    fixture_finish(fixture, "rack", 2, MESSAGE_REFUSED);

    CHECK_CONTAINS(fixture_run(fixture, "set rack.relay.2 on")->verdict.message, "on its way");
}

TEST(a_command_on_two_devices_ends_once_with_the_worse_verdict)
{
    struct fixture *fixture = fixture_start(RACK FIXTURE_DEVICE("other"));
    const struct fixture_ending *ending = fixture_run(fixture, "set rack.relay.1,other.relay.1 on");

    fixture_finish(fixture, "other", 1, MESSAGE_TIMED_OUT);
    CHECK_NUMBER(ending->count, 0);

    fixture_finish(fixture, "rack", 1, MESSAGE_SUPERSEDED);
    CHECK_NUMBER(ending->count, 1);
    CHECK_NUMBER(ending->verdict.outcome, OUTCOME_TIMED_OUT);
    CHECK(!ending->verdict.superseded);
    CHECK_CONTAINS(ending->verdict.message, "other: it did not answer");
}

TEST(a_command_ends_when_its_group_shrinks_or_its_device_is_removed)
{
    struct fixture *fixture = fixture_start(RACK FIXTURE_DEVICE("other"));
    const struct fixture_ending *shrunk = fixture_run(fixture, "set rack.dmx.1-1500 9");
    const struct fixture_ending *removed = fixture_run(fixture, "set other.relay.1 on");

    fixture_declare(fixture, "rack", FIXTURE_DMX, 10);
    fixture_finish(fixture, "rack", 1, MESSAGE_REFUSED);
    CHECK_NUMBER(point_state(fixture_point(fixture, "rack.dmx.1")), POINT_CONFIRMED);
    CHECK_NUMBER(shrunk->count, 1);

    fixture_reload(fixture, RACK);
    CHECK_NUMBER(removed->count, 1);
    CHECK_CONTAINS(removed->verdict.message, "may or may not");
}

TEST(a_command_still_holds_its_interlock_after_its_group_has_grown)
{
    struct fixture *fixture = fixture_start(RACK GATE);

    fixture_run(fixture, "set rack.relay.1 on");
    fixture_declare(fixture, "rack", FIXTURE_RELAY, 16);
    fixture_run(fixture, "set rack.relay.2 on");
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.2"), -1);

    fixture_finish(fixture, "rack", 1, MESSAGE_REFUSED);
    CHECK_NUMBER(point_state(fixture_point(fixture, "rack.relay.1")), POINT_CONFIRMED);
}

TEST(a_point_is_bound_for_its_earlier_value_again_when_a_later_command_is_refused)
{
    struct fixture *fixture = fixture_start(RACK);

    fixture_run(fixture, "set rack.relay.1 on");
    fixture_run(fixture, "set rack.relay.1 off");
    fixture_finish(fixture, "rack", 2, MESSAGE_REFUSED);

    CHECK_NUMBER(fixture_target(fixture, "rack.relay.1"), 1);
}

TEST(values_read_on_connecting_go_stale_when_the_driver_dies_before_the_rest)
{
    struct fixture *fixture = fixture_start(RACK);

    fixture_health(fixture, "rack", DEVICE_CONNECTING);
    fixture_value(fixture, "rack.relay.1", 1);
    fixture_crash(fixture, "rack");

    CHECK_NUMBER(point_state(fixture_point(fixture, "rack.relay.1")), POINT_STALE);
}

TEST(a_load_that_may_have_been_switched_off_is_not_restored_to_on)
{
    struct fixture *fixture = fixture_start(RACK "restore = yes\n");

    fixture_run(fixture, "set rack.relay.1 on");
    fixture_obey(fixture, "rack.relay.1");
    fixture_run(fixture, "set rack.relay.1 off");
    fixture_finish(fixture, "rack", 2, MESSAGE_TIMED_OUT);

    fixture_health(fixture, "rack", DEVICE_OFFLINE);
    fixture_value(fixture, "rack.relay.1", 0);
    fixture_health(fixture, "rack", DEVICE_ONLINE);
    CHECK_NUMBER(fixture_target(fixture, "rack.relay.1"), -1);
}

TEST(an_action_is_the_last_command_also_where_it_found_nothing_to_change)
{
    struct fixture *fixture = fixture_start(RACK "restore = yes\n");

    fixture_run(fixture, "set rack.dmx.1 200");
    fixture_obey(fixture, "rack.dmx.1");
    fixture_value(fixture, "rack.dmx.1", 0);
    fixture_run(fixture, "do rack clear");
    fixture_finish(fixture, "rack", 2, MESSAGE_CONFIRMED);

    fixture_health(fixture, "rack", DEVICE_OFFLINE);
    fixture_health(fixture, "rack", DEVICE_ONLINE);
    CHECK_NUMBER(fixture_target(fixture, "rack.dmx.1"), -1);
}

TEST(points_that_are_away_stay_locked_when_their_neighbour_is_unlocked)
{
    struct fixture *fixture = fixture_start(RACK);

    fixture_run(fixture, "lock rack.relay.1-8 repairs");
    fixture_declare(fixture, "rack", FIXTURE_RELAY, 4);
    fixture_run(fixture, "unlock rack.relay.1");
    fixture_declare(fixture, "rack", FIXTURE_RELAY, 8);

    CHECK(!point_has(fixture_point(fixture, "rack.relay.1"), POINT_LOCKED));
    CHECK(point_has(fixture_point(fixture, "rack.relay.2"), POINT_LOCKED));
    CHECK(point_has(fixture_point(fixture, "rack.relay.8"), POINT_LOCKED));
}

TEST(guards_and_labels_reach_points_that_are_declared_later)
{
    struct fixture *fixture = fixture_start(RACK "[points rack.relay]\nconfirm = yes\n");
    const struct message_remark name = {FIXTURE_RELAY, 2, "Own name"};

    fixture_report(fixture, "rack", (struct message){MESSAGE_LABEL, .remark = name});
    fixture_declare(fixture, "rack", FIXTURE_RELAY, 16);

    CHECK(fixture_run(fixture, "set rack.relay.16 on")->verdict.asks);
    CHECK_TEXT(point_label(fixture_point(fixture, "rack.relay.3")), "Own name");

    fixture_reload(fixture, RACK "[labels]\nrack.relay.3 = Porch\n");
    CHECK_TEXT(point_label(fixture_point(fixture, "rack.relay.3")), "Porch");
    fixture_reload(fixture, RACK);
    CHECK_TEXT(point_label(fixture_point(fixture, "rack.relay.3")), "Own name");
}

TEST(an_interlock_knows_of_a_pulse_whose_start_was_never_confirmed)
{
    struct fixture *fixture = fixture_start(RACK GATE);

    fixture_run(fixture, "do rack.relay.1 pulse 600");
    fixture_finish(fixture, "rack", 1, MESSAGE_TIMED_OUT);

    CHECK_CONTAINS(fixture_run(fixture, "set rack.relay.2 on")->verdict.message, "being pulsed");
}

TEST(a_report_that_breaks_the_declarations_changes_nothing)
{
    static const double values[] = {1, 2, NAN};
    static const struct message reports[] = {
        {MESSAGE_VALUES, .values = {FIXTURE_RELAY, 8, 1, POINT_CONFIRMED, .values = values}},
        {MESSAGE_VALUES, .values = {FIXTURE_RELAY, 1, UINT32_MAX, POINT_STALE}},
        {MESSAGE_VALUES, .values = {FIXTURE_RELAY, 0, 2, POINT_CONFIRMED, .values = values}},
        {MESSAGE_VALUES, .values = {FIXTURE_DMX, 0, 3, POINT_CONFIRMED, .values = values}},
        {MESSAGE_VALUES, .values = {FIXTURE_RELAY, 0, 1, POINT_PENDING, .values = values}},
        {MESSAGE_VALUES, .values = {FIXTURE_RELAY, 0, 1, POINT_CONFIRMED}},
        {MESSAGE_VALUES, .values = {9, 0, 1, POINT_STALE}},
        {MESSAGE_EVENT, .event = {FIXTURE_RELAY, 0, 99}},
        {MESSAGE_LABEL, .remark = {FIXTURE_RELAY, 8, "Beyond"}},
        {MESSAGE_HEALTH, .health.state = DEVICE_STATE_COUNT},
        {MESSAGE_DONE, .done.outcome = MESSAGE_OUTCOME_COUNT},
        {MESSAGE_GROUP, .group.shape = {.size = sizeof(bop_group), .name = "odd", .count = 1}},
        {.type = MESSAGE_WRITE},
    };
    struct fixture *fixture = fixture_start(RACK);

    for (size_t i = 0; i < sizeof reports / sizeof reports[0]; i++) {
        CHECK(!fixture_report(fixture, "rack", reports[i]));
        CHECK_NUMBER(fixture_point(fixture, "rack.relay.1")->value, 0);
        CHECK_NUMBER(fixture_point(fixture, "rack.dmx.1")->value, 0);

        fixture_advance(fixture, 30000);
        CHECK_NUMBER(point_state(fixture_point(fixture, "rack.relay.2")), POINT_CONFIRMED);
    }
}

TEST(a_driver_that_talks_nonsense_is_named_and_its_commands_end)
{
    static const char nonsense[] = "0000000000000000000000000000000000000000";
    struct fixture *fixture = fixture_start(RACK);
    const struct fixture_ending *ending = fixture_run(fixture, "set rack.relay.1 on");

    CHECK(!fixture_report_bytes(fixture, "rack", nonsense, sizeof nonsense));

    CHECK_NUMBER(ending->verdict.outcome, OUTCOME_TIMED_OUT);
    CHECK_TEXT(fixture_site(fixture)->devices[0]->detail,
               "plugin box sent the engine a message that makes no sense");
    CHECK_NUMBER(point_state(fixture_point(fixture, "rack.relay.1")), POINT_STALE);
}
