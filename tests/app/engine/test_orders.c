/* Commands on their way, against every order in which a driver may answer. */
#include "bench.h"

#include "engine/devices/health.h"

#include <math.h>

#define RACK BENCH_DEVICE("rack")
#define GATE "[interlock gate]\npoints = rack.relay.1-2\n"

TEST(pending_yields_only_to_the_end_of_the_command)
{
    struct engine *engine = bench_start(RACK);
    const struct bench_ending *ending = bench_run(engine, "set rack.dmx.1 200");
    const struct point *point = bench_point(engine, "rack.dmx.1");

    bench_value(engine, "rack.dmx.1", 7);
    bench_value(engine, "rack.dmx.1", 200);
    CHECK_NUMBER(point_state(point), POINT_PENDING);
    CHECK_NUMBER(ending->count, 0);

    bench_finish(engine, "rack", 1, MESSAGE_CONFIRMED);
    bench_finish(engine, "rack", 1, MESSAGE_REFUSED);
    CHECK_NUMBER(point_state(point), POINT_CONFIRMED);
    CHECK_NUMBER(ending->count, 1);
    CHECK_NUMBER(ending->verdict.outcome, OUTCOME_CONFIRMED);
}

TEST(a_change_is_its_commands_until_the_device_makes_one_of_its_own)
{
    struct engine *engine = bench_start(RACK);
    const struct point *point = bench_point(engine, "rack.relay.1");

    bench_run(engine, "set rack.relay.1 on");
    bench_value(engine, "rack.relay.1", 1);
    bench_finish(engine, "rack", 1, MESSAGE_CONFIRMED);
    CHECK_TEXT(site_author(engine->site, point->author), "alice");

    bench_value(engine, "rack.relay.1", 0);
    CHECK_NUMBER(point->author, 0);
}

TEST(a_point_is_pending_until_its_earlier_command_has_ended_too)
{
    struct engine *engine = bench_start(RACK GATE);

    bench_run(engine, "set rack.relay.1 on");
    bench_run(engine, "set rack.relay.1 off");
    bench_finish(engine, "rack", 2, MESSAGE_REFUSED);

    CHECK_CONTAINS(bench_run(engine, "set rack.relay.2 on")->verdict.message, "on its way");
}

TEST(a_command_on_two_devices_ends_once_with_the_worse_verdict)
{
    struct engine *engine = bench_start(RACK BENCH_DEVICE("other"));
    const struct bench_ending *ending = bench_run(engine, "set rack.relay.1,other.relay.1 on");

    bench_finish(engine, "other", 1, MESSAGE_TIMED_OUT);
    CHECK_NUMBER(ending->count, 0);

    bench_finish(engine, "rack", 1, MESSAGE_SUPERSEDED);
    CHECK_NUMBER(ending->count, 1);
    CHECK_NUMBER(ending->verdict.outcome, OUTCOME_TIMED_OUT);
    CHECK(!ending->verdict.superseded);
    CHECK_CONTAINS(ending->verdict.message, "other: it did not answer");
}

TEST(a_command_ends_when_its_group_shrinks_or_its_device_is_removed)
{
    struct engine *engine = bench_start(RACK BENCH_DEVICE("other"));
    const struct bench_ending *shrunk = bench_run(engine, "set rack.dmx.1-1500 9");
    const struct bench_ending *removed = bench_run(engine, "set other.relay.1 on");

    bench_declare(engine, "rack", BENCH_DMX, 10);
    bench_finish(engine, "rack", 1, MESSAGE_REFUSED);
    CHECK_NUMBER(point_state(bench_point(engine, "rack.dmx.1")), POINT_CONFIRMED);
    CHECK_NUMBER(shrunk->count, 1);

    bench_reload(engine, RACK);
    CHECK_NUMBER(removed->count, 1);
    CHECK_CONTAINS(removed->verdict.message, "may or may not");
}

TEST(a_command_still_holds_its_interlock_after_its_group_has_grown)
{
    struct engine *engine = bench_start(RACK GATE);

    bench_run(engine, "set rack.relay.1 on");
    bench_declare(engine, "rack", BENCH_RELAY, 16);
    bench_run(engine, "set rack.relay.2 on");
    CHECK_NUMBER(bench_target(engine, "rack.relay.2"), -1);

    bench_finish(engine, "rack", 1, MESSAGE_REFUSED);
    CHECK_NUMBER(point_state(bench_point(engine, "rack.relay.1")), POINT_CONFIRMED);
}

TEST(a_point_is_bound_for_its_earlier_value_again_when_a_later_command_is_refused)
{
    struct engine *engine = bench_start(RACK);

    bench_run(engine, "set rack.relay.1 on");
    bench_run(engine, "set rack.relay.1 off");
    bench_finish(engine, "rack", 2, MESSAGE_REFUSED);

    CHECK_NUMBER(bench_target(engine, "rack.relay.1"), 1);
}

TEST(values_read_on_connecting_go_stale_when_the_driver_dies_before_the_rest)
{
    struct engine *engine = bench_start(RACK);

    bench_health(engine, "rack", DEVICE_CONNECTING);
    bench_value(engine, "rack.relay.1", 1);
    health_lose(engine, engine->site->devices[0], "its plugin crashed");

    CHECK_NUMBER(point_state(bench_point(engine, "rack.relay.1")), POINT_STALE);
}

TEST(a_load_that_may_have_been_switched_off_is_not_restored_to_on)
{
    struct engine *engine = bench_start(RACK "restore = yes\n");

    bench_run(engine, "set rack.relay.1 on");
    bench_obey(engine, "rack.relay.1");
    bench_run(engine, "set rack.relay.1 off");
    bench_finish(engine, "rack", 2, MESSAGE_TIMED_OUT);

    bench_health(engine, "rack", DEVICE_OFFLINE);
    bench_value(engine, "rack.relay.1", 0);
    bench_health(engine, "rack", DEVICE_ONLINE);
    CHECK_NUMBER(bench_target(engine, "rack.relay.1"), -1);
}

TEST(an_action_is_the_last_command_also_where_it_found_nothing_to_change)
{
    struct engine *engine = bench_start(RACK "restore = yes\n");

    bench_run(engine, "set rack.dmx.1 200");
    bench_obey(engine, "rack.dmx.1");
    bench_value(engine, "rack.dmx.1", 0);
    bench_run(engine, "do rack clear");
    bench_finish(engine, "rack", 2, MESSAGE_CONFIRMED);

    bench_health(engine, "rack", DEVICE_OFFLINE);
    bench_health(engine, "rack", DEVICE_ONLINE);
    CHECK_NUMBER(bench_target(engine, "rack.dmx.1"), -1);
}

TEST(points_that_are_away_stay_locked_when_their_neighbour_is_unlocked)
{
    struct engine *engine = bench_start(RACK);

    bench_run(engine, "lock rack.relay.1-8 repairs");
    bench_declare(engine, "rack", BENCH_RELAY, 4);
    bench_run(engine, "unlock rack.relay.1");
    bench_declare(engine, "rack", BENCH_RELAY, 8);

    CHECK(!point_has(bench_point(engine, "rack.relay.1"), POINT_LOCKED));
    CHECK(point_has(bench_point(engine, "rack.relay.2"), POINT_LOCKED));
    CHECK(point_has(bench_point(engine, "rack.relay.8"), POINT_LOCKED));
}

TEST(guards_and_labels_reach_points_that_are_declared_later)
{
    struct engine *engine = bench_start(RACK "[points rack.relay]\nconfirm = yes\n");
    const struct message_remark name = {BENCH_RELAY, 2, "Own name"};

    bench_report(engine, "rack", (struct message){MESSAGE_LABEL, .remark = name});
    bench_declare(engine, "rack", BENCH_RELAY, 16);

    CHECK(bench_run(engine, "set rack.relay.16 on")->verdict.asks);
    CHECK_TEXT(point_label(bench_point(engine, "rack.relay.3")), "Own name");

    bench_reload(engine, RACK "[labels]\nrack.relay.3 = Porch\n");
    CHECK_TEXT(point_label(bench_point(engine, "rack.relay.3")), "Porch");
    bench_reload(engine, RACK);
    CHECK_TEXT(point_label(bench_point(engine, "rack.relay.3")), "Own name");
}

TEST(an_interlock_knows_of_a_pulse_whose_start_was_never_confirmed)
{
    struct engine *engine = bench_start(RACK GATE);

    bench_run(engine, "do rack.relay.1 pulse 600");
    bench_finish(engine, "rack", 1, MESSAGE_TIMED_OUT);

    CHECK_CONTAINS(bench_run(engine, "set rack.relay.2 on")->verdict.message, "being pulsed");
}

TEST(a_report_that_breaks_the_declarations_changes_nothing)
{
    static const double values[] = {1, 2, NAN};
    static const struct message reports[] = {
        {MESSAGE_VALUES, .values = {BENCH_RELAY, 8, 1, POINT_CONFIRMED, .values = values}},
        {MESSAGE_VALUES, .values = {BENCH_RELAY, 1, UINT32_MAX, POINT_STALE}},
        {MESSAGE_VALUES, .values = {BENCH_RELAY, 0, 2, POINT_CONFIRMED, .values = values}},
        {MESSAGE_VALUES, .values = {BENCH_DMX, 0, 3, POINT_CONFIRMED, .values = values}},
        {MESSAGE_VALUES, .values = {BENCH_RELAY, 0, 1, POINT_PENDING, .values = values}},
        {MESSAGE_VALUES, .values = {BENCH_RELAY, 0, 1, POINT_CONFIRMED}},
        {MESSAGE_VALUES, .values = {9, 0, 1, POINT_STALE}},
        {MESSAGE_EVENT, .event = {BENCH_RELAY, 0, 99}},
        {MESSAGE_LABEL, .remark = {BENCH_RELAY, 8, "Beyond"}},
        {MESSAGE_HEALTH, .health.state = DEVICE_STATE_COUNT},
        {MESSAGE_DONE, .done.outcome = MESSAGE_OUTCOME_COUNT},
        {MESSAGE_GROUP, .group.shape = {.size = sizeof(bop_group), .name = "odd", .count = 1}},
        {.type = MESSAGE_WRITE},
    };
    struct engine *engine = bench_start(RACK);

    for (size_t i = 0; i < sizeof reports / sizeof reports[0]; i++) {
        CHECK(!bench_report(engine, "rack", reports[i]));
    }
    CHECK_NUMBER(bench_point(engine, "rack.relay.1")->value, 0);
    CHECK_NUMBER(bench_point(engine, "rack.relay.2")->known, POINT_CONFIRMED);
}
