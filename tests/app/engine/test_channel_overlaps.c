/* Features that overlap on a level or a patched channel. test_timed_loads.c looks for more. */
#include "fixture/fixture.h"

#include "harness/sandbox.h"

#define RACK FIXTURE_DEVICE("rack")
#define CHANNEL "chan.intensity.1"
#define ADDRESS "rack.dmx.1"
#define LEVEL "rack.dmx.2"
#define TIMED(point)                                                                               \
    "[rule timed]\nwhen = rack.input.1 on\ndo = set " point " full\ndo = wait 2\n"                 \
    "do = set " point " 0\n"

enum {
    SECOND = 1000
};

static struct fixture *start(const char *site)
{
    struct fixture *fixture = fixture_start(RACK);

    fixture_set_obedient(fixture, true);
    fixture_run(fixture, "patch 1 dimmer --at " ADDRESS);
    fixture_reload(fixture, site);
    return fixture;
}

/* The desk's file still has the level from before the rule's off. */
static void check_off_survives_kill(const char *site, const char *point, const char *load)
{
    struct fixture *fixture = start(site);

    fixture_value(fixture, "rack.input.1", 1);
    fixture_value(fixture, "rack.input.1", 0);
    fixture_run(fixture, sandbox_text("override %s 40", point));
    fixture_advance(fixture, 3L * SECOND);
    fixture_kill(fixture);
    fixture_restart(fixture);
    CHECK_NUMBER(fixture_point(fixture, point)->wanted, 0);

    fixture_run(fixture, sandbox_text("override %s 50 --for 1", point));
    CHECK_NUMBER(fixture_held(fixture, load), 50);
    fixture_advance(fixture, 2L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, load), 0);
}

TEST(an_off_behind_a_channels_override_survives_a_kill)
{
    check_off_survives_kill(RACK TIMED(CHANNEL), CHANNEL, ADDRESS);
}

TEST(so_does_one_behind_a_levels)
{
    check_off_survives_kill(RACK TIMED(LEVEL), LEVEL, LEVEL);
}

static void check_layer_is_not_kept(const char *begin, const char *end)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "override " CHANNEL " 40 --for 2");
    fixture_run(fixture, begin);
    fixture_advance(fixture, 3L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, ADDRESS), 77);
    fixture_run(fixture, end);
    CHECK_NUMBER(fixture_held(fixture, ADDRESS), 0);
}

TEST(a_park_on_its_address_is_not_what_an_overridden_channel_goes_back_to)
{
    check_layer_is_not_kept("park " ADDRESS " 77", "unpark");
}

TEST(nor_is_an_override_on_its_address)
{
    check_layer_is_not_kept("override " ADDRESS " 77", "auto " ADDRESS);
}

TEST(but_a_change_at_the_device_is)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "override " CHANNEL " 40 --for 2");
    fixture_value(fixture, ADDRESS, 77);
    fixture_advance(fixture, SECOND);
    CHECK_NUMBER(fixture_held(fixture, ADDRESS), 40);
    fixture_advance(fixture, 2L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, ADDRESS), 77);
}

TEST(so_is_an_off_at_its_address_that_agrees_with_the_override)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "chan 1 @ full");
    fixture_run(fixture, "override " CHANNEL " 0 --for 2");
    fixture_run(fixture, "set " ADDRESS " 0");
    fixture_advance(fixture, 3L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, ADDRESS), 0);
}

TEST(an_off_stays_owed_to_a_level_that_a_blackout_failed_to_darken)
{
    struct fixture *fixture = start(RACK "[points " LEVEL "]\nintensity = yes\n" TIMED(LEVEL));

    fixture_value(fixture, "rack.input.1", 1);
    fixture_value(fixture, "rack.input.1", 0);
    fixture_set_obedient(fixture, false);
    fixture_run(fixture, "blackout on");
    fixture_finish_all(fixture, MESSAGE_REFUSED);
    fixture_advance(fixture, 3L * SECOND);
    fixture_finish_all(fixture, MESSAGE_REFUSED);
    CHECK_NUMBER(fixture_held(fixture, LEVEL), 255);

    fixture_set_obedient(fixture, true);
    fixture_finish_all(fixture, MESSAGE_REFUSED);
    fixture_advance(fixture, 60L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, LEVEL), 0);
}

TEST(a_rules_off_at_its_address_replaces_the_level_that_a_channel_is_owed)
{
    struct fixture *fixture = start(RACK TIMED(ADDRESS));

    fixture_value(fixture, "rack.input.1", 1);
    fixture_value(fixture, "rack.input.1", 0);
    fixture_run(fixture, "override " CHANNEL " 40 --for 1");
    fixture_unplug(fixture, "rack");
    fixture_advance(fixture, 10L * SECOND);
    fixture_plug(fixture, "rack");
    fixture_advance(fixture, 60L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, ADDRESS), 0);
}
