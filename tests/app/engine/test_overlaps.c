/* Features that end inside one another. test_timed_loads.c looks for more such cases. */
#include "fixture/fixture.h"

#define RACK FIXTURE_DEVICE("rack") "restore = yes\n"
#define RELAY "rack.relay.1"
#define LEVEL "rack.dmx.1"
#define TIMED(on, off)                                                                             \
    "[rule timed]\nwhen = rack.input.1 on\ndo = " on "\ndo = wait 5\ndo = " off "\n"

enum {
    SECOND = 1000
};

static struct fixture *start(const char *site)
{
    struct fixture *fixture = fixture_start(site);

    fixture_set_obedient(fixture, true);
    return fixture;
}

static void stay_away(struct fixture *fixture, int64_t seconds)
{
    fixture_unplug(fixture, "rack");
    fixture_advance(fixture, seconds * SECOND);
}

/* The point must be off, without having been sent anything else on the way. */
static void check_off_when_back(struct fixture *fixture, const char *point)
{
    fixture_forget_sent(fixture);
    fixture_plug(fixture, "rack");
    fixture_advance(fixture, 60L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, point), 0);
    CHECK(fixture_sent_count(fixture, point) <= 1);
}

TEST(a_rules_off_replaces_the_on_that_an_override_could_not_give_back)
{
    struct fixture *fixture = start(RACK TIMED("set " RELAY " on", "set " RELAY " off"));

    fixture_run(fixture, "override " RELAY " off --for 2");
    fixture_value(fixture, "rack.input.1", 1);
    stay_away(fixture, 10);
    check_off_when_back(fixture, RELAY);
}

TEST(so_does_a_schedules)
{
    struct fixture *fixture =
        start(RACK "[schedule s]\ntarget = " RELAY "\nduring = 19:00 to 20:00:05\n");

    fixture_run(fixture, "override " RELAY " off --for 2");
    stay_away(fixture, 10);
    check_off_when_back(fixture, RELAY);
}

TEST(so_does_a_follows)
{
    struct fixture *fixture = start(
        RACK FIXTURE_DEVICE("wall") "[follow f]\nsource = wall.input.1\ntarget = " RELAY "\n");

    fixture_value(fixture, "wall.input.1", 1);
    fixture_run(fixture, "override " RELAY " off --for 2");
    stay_away(fixture, 10);
    fixture_value(fixture, "wall.input.1", 0);
    check_off_when_back(fixture, RELAY);
}

TEST(a_level_that_is_dark_only_for_a_blackout_is_still_owed_its_off)
{
    struct fixture *fixture = start(RACK "[points " LEVEL "]\nintensity = yes\n" TIMED(
        "set " LEVEL " full", "set " LEVEL " 0"));

    fixture_value(fixture, "rack.input.1", 1);
    fixture_run(fixture, "blackout on");
    stay_away(fixture, 10);
    fixture_plug(fixture, "rack");
    fixture_run(fixture, "blackout off");
    CHECK_NUMBER(fixture_held(fixture, LEVEL), 0);
}

TEST(a_channel_goes_off_when_its_address_is_back_or_unlocked)
{
    struct fixture *fixture = start(FIXTURE_DEVICE("rack") TIMED("chan 1 @ full", "chan 1 @ 0"));

    fixture_run(fixture, "patch 1 dimmer --at " LEVEL);
    fixture_value(fixture, "rack.input.1", 1);
    CHECK_NUMBER(fixture_held(fixture, LEVEL), 255);
    stay_away(fixture, 10);
    check_off_when_back(fixture, LEVEL);

    fixture_value(fixture, "rack.input.1", 0);
    fixture_value(fixture, "rack.input.1", 1);
    fixture_run(fixture, "lock " LEVEL " repairs --for 10");
    CHECK_NUMBER(fixture_held(fixture, LEVEL), 255);
    fixture_advance(fixture, 11L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, LEVEL), 0);
}

TEST(a_kill_just_after_a_timed_level_has_gone_off_does_not_restore_it)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "override " LEVEL " full --for 5");
    fixture_advance(fixture, 5 * SECOND + 100);
    fixture_kill(fixture);
    fixture_restart(fixture);
    fixture_advance(fixture, SECOND);
    CHECK_NUMBER(fixture_held(fixture, LEVEL), 0);
}

TEST(a_fade_out_that_is_cut_short_leaves_an_off_owed)
{
    struct fixture *fixture =
        start(FIXTURE_DEVICE("rack") TIMED("set " LEVEL " full", "set " LEVEL " 0 --fade 10"));

    fixture_value(fixture, "rack.input.1", 1);
    fixture_advance(fixture, 6L * SECOND);
    fixture_run(fixture, "set " LEVEL " 0 --fade 5");
    fixture_advance(fixture, SECOND);
    stay_away(fixture, 20);
    check_off_when_back(fixture, LEVEL);
}
