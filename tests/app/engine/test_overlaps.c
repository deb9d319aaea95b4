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

TEST(undo_does_not_switch_on_a_load_whose_time_was_up)
{
    struct fixture *fixture = start(RACK TIMED("set " RELAY " on", "set " RELAY " off"));

    fixture_value(fixture, "rack.input.1", 1);
    fixture_set_obedient(fixture, false);
    fixture_advance(fixture, 5 * SECOND + 100);
    while (fixture_finish_all(fixture, MESSAGE_REFUSED) > 0) {
    }
    fixture_set_obedient(fixture, true);

    fixture_run(fixture, "set " RELAY " off");
    fixture_run(fixture, "undo");
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

TEST(an_override_that_ends_between_two_engines_gives_back_no_on_that_has_run_out)
{
    struct fixture *fixture =
        start(RACK "[schedule s]\ntarget = " RELAY
                   "\nduring = 19:00 to 20:00:05\n[rule timed]\nwhen = rack.input.1 on\ndo = set "
                   "rack.relay.2 on\ndo = wait 5\ndo = set rack.relay.2 off\n");

    fixture_value(fixture, "rack.input.1", 1);
    fixture_run(fixture, "override rack.relay.1-2 off --for 2");
    fixture_kill(fixture);
    fixture_advance(fixture, 600L * SECOND);
    fixture_forget_sent(fixture);
    fixture_restart(fixture);
    fixture_advance(fixture, 60L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 0);
    CHECK(fixture_sent_count(fixture, RELAY) <= 1);
    CHECK(fixture_sent_count(fixture, "rack.relay.2") <= 1);
}

#define FROM_WALL(points)                                                                          \
    FIXTURE_DEVICE("wall")                                                                         \
    "[rule timed]\nwhen = wall.input.1 on\ndo = set " points " on\ndo = wait 2\ndo = set " points  \
    " off\n"

TEST(an_off_that_was_refused_with_another_point_outlasts_an_override)
{
    struct fixture *fixture = start(RACK FROM_WALL("rack.relay.1-2"));

    fixture_value(fixture, "wall.input.1", 1);
    fixture_run(fixture, "override " RELAY " off --for 5");
    stay_away(fixture, 10);
    check_off_when_back(fixture, RELAY);
}

TEST(two_offs_can_be_owed_to_one_overridden_point)
{
    struct fixture *fixture = start(RACK FIXTURE_DEVICE("shed") FROM_WALL(RELAY ",shed.relay.1"));

    fixture_run(fixture, "do " RELAY " pulse 2");
    fixture_run(fixture, "override " RELAY " on --for 20");
    fixture_unplug(fixture, "shed");
    stay_away(fixture, 1);
    fixture_value(fixture, "wall.input.1", 1);
    fixture_advance(fixture, 5L * SECOND);
    check_off_when_back(fixture, RELAY);
}

TEST(an_address_whose_off_is_lost_as_its_channel_leaves_still_goes_out)
{
    struct fixture *fixture = start(FIXTURE_DEVICE("rack"));

    fixture_run(fixture, "patch 1 dimmer --at " LEVEL);
    fixture_run(fixture, "chan 1 @ full");
    fixture_set_obedient(fixture, false);
    fixture_run(fixture, "chan 1 @ 0");
    fixture_run(fixture, "patch 1 --at rack.dmx.2");
    stay_away(fixture, 1);
    fixture_set_obedient(fixture, true);
    check_off_when_back(fixture, LEVEL);
}

TEST(a_restore_does_not_take_the_place_of_the_end_of_a_fade_out)
{
    struct fixture *fixture = start(RACK TIMED("set " LEVEL " full", "set " LEVEL " 0 --fade 10"));

    fixture_value(fixture, "rack.input.1", 1);
    fixture_advance(fixture, 8 * SECOND + 500);
    fixture_kill(fixture);
    fixture_value(fixture, LEVEL, 99);
    fixture_restart(fixture);
    fixture_advance(fixture, 20L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, LEVEL), 0);
}

TEST(a_blackout_does_not_cancel_the_off_that_a_schedule_is_waiting_to_send)
{
    struct fixture *fixture = start(FIXTURE_DEVICE("rack"));

    fixture_run(fixture, "patch 1 dimmer --at " LEVEL);
    fixture_reload(
        fixture,
        FIXTURE_DEVICE(
            "rack") "[schedule s]\ntarget = chan.intensity.1\nduring = 19:00 to 20:00:05\n");
    CHECK_NUMBER(fixture_held(fixture, LEVEL), 255);
    fixture_run(fixture, "lock " LEVEL " repairs --for 10");
    fixture_advance(fixture, 6L * SECOND);
    fixture_run(fixture, "blackout on");
    fixture_run(fixture, "blackout off");
    fixture_advance(fixture, 20L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, LEVEL), 0);
}

TEST(a_kill_just_after_an_off_has_timed_out_does_not_restore_the_on)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "set " RELAY " on");
    fixture_advance(fixture, 10L * SECOND);
    fixture_set_obedient(fixture, false);
    fixture_run(fixture, "set " RELAY " off");
    fixture_value(fixture, RELAY, 0);
    fixture_finish_all(fixture, MESSAGE_TIMED_OUT);
    fixture_kill(fixture);
    fixture_set_obedient(fixture, true);
    fixture_restart(fixture);
    fixture_advance(fixture, SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

TEST(an_override_that_keeps_a_load_off_is_no_proof_that_an_owed_off_has_arrived)
{
    struct fixture *fixture = start(RACK FIXTURE_LONE_DEVICE("walls") TIMED(
        "set " RELAY ",walls.relay.1 on", "set " RELAY ",walls.relay.1 off"));

    fixture_run(fixture, "override " RELAY " off");
    fixture_value(fixture, "rack.input.1", 1);
    fixture_unplug(fixture, "walls");

    /* A lost command puts the device's last values in doubt, so the late off raises an alarm. */
    fixture_set_obedient(fixture, false);
    fixture_run(fixture, "set rack.relay.2 off");
    stay_away(fixture, 10);
    fixture_set_obedient(fixture, true);
    fixture_plug(fixture, "rack");
    fixture_run(fixture, "auto " RELAY);
    fixture_advance(fixture, 60L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

static struct fixture *start_as_a_schedule_ends(void)
{
    struct fixture *fixture =
        start(RACK "[schedule s]\ntarget = " RELAY "\nduring = 20:00:01 to 20:00:05\n");

    fixture_finish(fixture, "rack", 1, MESSAGE_CONFIRMED);
    fixture_advance(fixture, 2L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
    fixture_set_obedient(fixture, false);
    fixture_advance(fixture, 3 * SECOND + 100);
    return fixture;
}

static void refuse_all_since(struct fixture *fixture, uint32_t first)
{
    const uint32_t last = fixture_command_count(fixture, "rack");

    for (uint32_t number = first; number <= last; number++) {
        fixture_finish(fixture, "rack", number, MESSAGE_REFUSED);
    }
}

static void check_off_after_refused_pulse(bool is_off_refused_first)
{
    struct fixture *fixture = start_as_a_schedule_ends();
    const uint32_t off = fixture_command_count(fixture, "rack");

    refuse_all_since(fixture, off + !is_off_refused_first);
    fixture_run(fixture, "do " RELAY " pulse 2");
    fixture_set_obedient(fixture, true);
    refuse_all_since(fixture, off + is_off_refused_first);
    fixture_advance(fixture, 120L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

TEST(a_refused_pulse_does_not_cancel_a_schedules_off_that_is_on_its_way)
{
    check_off_after_refused_pulse(false);
}

TEST(nor_one_that_is_to_be_tried_again)
{
    check_off_after_refused_pulse(true);
}

TEST(a_refused_off_stays_owed_to_a_level_under_the_master)
{
    struct fixture *fixture = start(RACK "[points " LEVEL "]\nintensity = yes\n" TIMED(
        "set " LEVEL " full", "set " LEVEL " 0 --fade 1"));

    fixture_run(fixture, "master 50%");
    fixture_value(fixture, "rack.input.1", 1);
    fixture_advance(fixture, 5L * SECOND + 500);
    fixture_set_obedient(fixture, false);
    fixture_advance(fixture, SECOND);
    fixture_set_obedient(fixture, true);
    refuse_all_since(fixture, fixture_command_count(fixture, "rack"));
    fixture_advance(fixture, 60L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, LEVEL), 0);
}
