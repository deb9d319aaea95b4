/* Rules and follows through reloads, losses and guards. */
#include "bench.h"
#include "clocks.h"

#include "engine/devices/health.h"

#define RACK BENCH_DEVICE("rack")
#define OTHER BENCH_DEVICE("other")
#define PORCH "[rule porch]\nwhen = rack.relay.1 on\ndo = set rack.relay.2 on\n"

TEST(changing_a_device_raises_no_alarm_for_its_rules_and_they_go_on)
{
    struct engine *engine = bench_start(RACK PORCH);

    bench_reload(engine, RACK "restore = no\n" PORCH);
    CHECK_NUMBER(engine->site->alarm_count, 0);

    bench_value(engine, "rack.relay.1", 1);
    CHECK_NUMBER(bench_target(engine, "rack.relay.2"), 1);
}

TEST(a_restored_output_fires_no_rule)
{
    struct engine *engine = bench_start(RACK "restore = yes\n" PORCH);

    bench_run(engine, "rule disable porch");
    bench_run(engine, "set rack.relay.1 on");
    bench_obey(engine, "rack.relay.1");
    bench_run(engine, "rule enable porch");

    bench_value(engine, "rack.relay.1", 0);
    bench_health(engine, "rack", DEVICE_OFFLINE);
    bench_health(engine, "rack", DEVICE_ONLINE);
    bench_obey(engine, "rack.relay.1");
    CHECK_NUMBER(bench_target(engine, "rack.relay.2"), -1);
}

TEST(two_follows_change_an_interlocked_pair_over)
{
    struct engine *engine = bench_start(
        RACK "[interlock gate]\npoints = rack.relay.1-2\n"
             "[follow down]\nsource = rack.relay.8\ntarget = rack.relay.1\non = off\noff = on\n"
             "[follow up]\nsource = rack.relay.8\ntarget = rack.relay.2\n");

    BENCH_AWAIT(engine, bench_target(engine, "rack.relay.1") == 1);
    bench_obey(engine, "rack.relay.1");

    bench_value(engine, "rack.relay.8", 1);
    BENCH_AWAIT(engine, bench_target(engine, "rack.relay.1") == 0);
    CHECK_NUMBER(bench_target(engine, "rack.relay.2"), -1);

    bench_obey(engine, "rack.relay.1");
    BENCH_AWAIT(engine, bench_target(engine, "rack.relay.2") == 1);
}

TEST(a_follow_with_a_source_missing_gives_its_target_to_no_other)
{
    struct engine *engine = bench_start(
        RACK OTHER "[follow pair]\nsource = other.relay.1, rack.relay.8\ntarget = rack.relay.1-2\n"
                   "[follow marker]\nsource = rack.relay.8\ntarget = rack.relay.3\n");

    bench_declare(engine, "other", BENCH_RELAY, 0);
    bench_value(engine, "rack.relay.8", 1);
    BENCH_AWAIT(engine, bench_target(engine, "rack.relay.3") == 1);

    CHECK_NUMBER(bench_target(engine, "rack.relay.1"), -1);
}

TEST(a_rule_changes_an_interlocked_pair_over_once_the_first_is_confirmed_off)
{
    struct engine *engine =
        bench_start(RACK "[interlock gate]\npoints = rack.relay.1-2\n"
                         "[rule over]\nwhen = rack.relay.1 off\ndo = set rack.relay.2 on\n");

    bench_value(engine, "rack.relay.1", 1);
    bench_run(engine, "set rack.relay.1 off");
    bench_obey(engine, "rack.relay.1");
    CHECK_NUMBER(bench_target(engine, "rack.relay.2"), 1);

    bench_obey(engine, "rack.relay.2");
    bench_value(engine, "rack.relay.2", 0);
    bench_run(engine, "do rack.relay.1 pulse 0.01");
    bench_obey(engine, "rack.relay.1");
    BENCH_AWAIT(engine, bench_target(engine, "rack.relay.1") == 0);
    bench_obey(engine, "rack.relay.1");
    CHECK_NUMBER(bench_target(engine, "rack.relay.2"), 1);
}

#define WALLS BENCH_DEVICE("walls")
#define HOIST "[rule halt]\nwhen = walls.button.1 released\ndo = set rack.relay.1 off\n"

static struct engine *start_holding(void)
{
    struct engine *engine = bench_start(RACK WALLS HOIST);

    bench_value(engine, "walls.button.1", 1);
    return engine;
}

TEST(a_button_is_let_go_when_its_driver_dies)
{
    struct engine *engine = start_holding();

    health_lose(engine, site_find_device(engine->site, "walls"), "its plugin crashed");
    CHECK_NUMBER(bench_target(engine, "rack.relay.1"), 0);

    bench_obey(engine, "rack.relay.1");
    health_lose(engine, site_find_device(engine->site, "walls"), "its plugin crashed again");
    CHECK_NUMBER(bench_target(engine, "rack.relay.1"), -1);
}

TEST(a_button_is_let_go_when_a_reload_closes_its_link)
{
    struct engine *engine = start_holding();

    bench_reload(engine, RACK WALLS "poll = 2\n" HOIST);
    CHECK_NUMBER(bench_target(engine, "rack.relay.1"), 0);
}

TEST(no_condition_holds_for_a_point_whose_driver_has_just_died)
{
    struct engine *engine = bench_start(
        RACK OTHER
        "[rule spare]\nwhen = other offline\nif = other.relay.1 off\ndo = set rack.relay.1 on\n");

    health_lose(engine, site_find_device(engine->site, "other"), "its plugin crashed");
    CHECK_NUMBER(bench_target(engine, "rack.relay.1"), -1);
}

TEST(an_old_choice_of_an_operator_does_not_overrule_the_file)
{
    struct engine *engine = bench_start(RACK PORCH "enabled = no\n");

    bench_run(engine, "rule enable porch");
    bench_reload(engine, RACK PORCH);
    bench_reload(engine, RACK PORCH "enabled = no\n");

    bench_value(engine, "rack.relay.1", 1);
    CHECK_NUMBER(bench_target(engine, "rack.relay.2"), -1);
}

TEST(a_button_is_let_go_when_a_reload_closes_other_links_too)
{
    struct engine *engine = bench_start(RACK WALLS OTHER HOIST);

    bench_value(engine, "walls.button.1", 1);
    bench_reload(engine, RACK WALLS "poll = 2\n" HOIST);
    CHECK_NUMBER(bench_target(engine, "rack.relay.1"), 0);
}

#define LAMP "[follow lamp]\nsource = rack.relay.8\ntarget = rack.relay.1\n"

static struct engine *start_with_failed_follow(enum message_outcome outcome)
{
    clocks_start("2026-01-02 20:00:00", "UTC0");

    struct engine *engine = bench_start(RACK LAMP);

    bench_value(engine, "rack.relay.8", 1);
    BENCH_AWAIT(engine, bench_target(engine, "rack.relay.1") == 1);
    bench_finish(engine, "rack", 1, outcome);
    return engine;
}

/* The follow's target on its way after so many seconds, or -1. */
static double target_after(struct engine *engine, int64_t seconds)
{
    clocks_skip(seconds);
    bench_turn(engine);
    bench_turn(engine);
    return bench_target(engine, "rack.relay.1");
}

TEST(a_follow_tries_a_failed_write_again_less_and_less_often)
{
    struct engine *engine = start_with_failed_follow(MESSAGE_REFUSED);

    CHECK_NUMBER(target_after(engine, 2), 1);
    bench_finish(engine, "rack", 2, MESSAGE_TIMED_OUT);
    CHECK_NUMBER(target_after(engine, 2), -1);
    CHECK_NUMBER(target_after(engine, 2), 1);

    bench_obey(engine, "rack.relay.1");
    bench_value(engine, "rack.relay.8", 0);
    CHECK_NUMBER(target_after(engine, 0), 0);
    bench_finish(engine, "rack", 4, MESSAGE_REFUSED);
    CHECK_NUMBER(target_after(engine, 2), 0);
}

TEST(a_follow_does_not_insist_on_a_value_that_its_device_cannot_take)
{
    CHECK_NUMBER(target_after(start_with_failed_follow(MESSAGE_WRONG), 2), -1);
}

TEST(a_follow_that_is_disabled_tries_nothing_again)
{
    struct engine *engine = start_with_failed_follow(MESSAGE_REFUSED);

    bench_run(engine, "rule disable lamp");
    CHECK_NUMBER(target_after(engine, 2), -1);
}

TEST(a_follow_that_a_reload_has_removed_tries_nothing_again)
{
    struct engine *engine = start_with_failed_follow(MESSAGE_REFUSED);

    CHECK_NUMBER(target_after(engine, 2), 1);
    bench_reload(engine, RACK);
    bench_finish(engine, "rack", 2, MESSAGE_REFUSED);
    CHECK_NUMBER(target_after(engine, 4), -1);
}
