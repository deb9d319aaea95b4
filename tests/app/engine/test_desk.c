/* The desk through reloads, reconnections and refusals. */
#include "fixture/fixture.h"

#define RACK FIXTURE_DEVICE("rack")
#define OTHER FIXTURE_DEVICE("other")
#define LAMPS "[points rack.dmx.1-2]\nintensity = yes\n"
#define LAMP "rack.dmx.1"

static struct fixture *start_lit(const char *site)
{
    struct fixture *fixture = fixture_start(site);

    fixture_run(fixture, "set " LAMP " 200");
    fixture_obey(fixture, LAMP);
    return fixture;
}

TEST(a_restored_level_obeys_a_blackout_that_began_while_it_was_offline)
{
    struct fixture *fixture = start_lit(RACK "restore = yes\n" LAMPS);

    fixture_health(fixture, "rack", DEVICE_OFFLINE);
    fixture_run(fixture, "blackout on");
    fixture_health(fixture, "rack", DEVICE_ONLINE);
    CHECK_NUMBER(fixture_target(fixture, LAMP), 0);
    fixture_obey(fixture, LAMP);

    fixture_health(fixture, "rack", DEVICE_OFFLINE);
    fixture_run(fixture, "blackout off");
    fixture_health(fixture, "rack", DEVICE_ONLINE);
    CHECK_NUMBER(fixture_target(fixture, LAMP), 200);
}

TEST(the_end_of_a_blackout_gives_back_a_level_that_is_no_intensity_any_more)
{
    struct fixture *fixture = start_lit(RACK LAMPS);

    fixture_run(fixture, "blackout on");
    fixture_obey(fixture, LAMP);
    fixture_reload(fixture, RACK);
    fixture_run(fixture, "blackout off");

    CHECK_NUMBER(fixture_target(fixture, LAMP), 200);
}

TEST(the_levels_behind_a_fading_master_are_saved_before_it_ends)
{
    struct fixture *fixture = start_lit(RACK LAMPS);

    fixture_run(fixture, "master 0 --fade 200");
    fixture_advance(fixture, 2000);
    CHECK_CONTAINS(fixture_read(fixture, "desk.ini"), LAMP " = 200");
}

TEST(a_fade_on_one_device_does_not_hide_a_change_made_at_another)
{
    struct fixture *fixture = start_lit(RACK OTHER LAMPS);

    fixture_run(fixture, "blackout on");
    fixture_obey(fixture, LAMP);
    fixture_run(fixture, "set other.dmx.1 full --fade 0.1");
    fixture_advance(fixture, 100);
    CHECK_NUMBER(fixture_target(fixture, "other.dmx.1"), 255);

    fixture_value(fixture, LAMP, 7);
    fixture_forget_sent(fixture);
    fixture_run(fixture, "blackout off");
    CHECK_NUMBER(fixture_sent(fixture, LAMP), -1);
}

TEST(an_action_or_a_lock_takes_a_level_out_of_its_fade)
{
    struct fixture *fixture = fixture_start(RACK OTHER);

    fixture_run(fixture, "set " LAMP ",other.dmx.1-2 full --fade 0.001");
    fixture_run(fixture, "do rack clear");
    fixture_run(fixture, "lock other.dmx.1 repairs");
    fixture_advance(fixture, 1);
    CHECK_NUMBER(fixture_target(fixture, "other.dmx.2"), 255);

    CHECK_NUMBER(fixture_target(fixture, LAMP), -1);
    CHECK_NUMBER(fixture_target(fixture, "other.dmx.1"), -1);
}

TEST(stopping_a_ramp_leaves_other_fades_running)
{
    struct fixture *fixture = fixture_start(RACK);

    fixture_run(fixture, "toggle " LAMP " --fade 0.01");
    fixture_run(fixture, "ramp " LAMP " stop");
    fixture_advance(fixture, 10);

    CHECK_NUMBER(fixture_target(fixture, LAMP), 255);
}

TEST(the_end_of_a_blackout_leaves_alone_a_level_that_it_never_reached)
{
    struct fixture *fixture = start_lit(RACK LAMPS);

    fixture_health(fixture, "rack", DEVICE_OFFLINE);
    fixture_run(fixture, "blackout on");
    fixture_report(fixture, "rack",
                   (struct message){MESSAGE_VALUES, .values = {FIXTURE_DMX, 0, 1, POINT_CONFIRMED,
                                                               .values = &(double){30}}});
    fixture_health(fixture, "rack", DEVICE_ONLINE);
    fixture_run(fixture, "blackout off");

    CHECK_NUMBER(fixture_target(fixture, LAMP), -1);
}

TEST(a_park_that_could_not_be_lifted_is_lifted_by_the_same_command_later)
{
    struct fixture *fixture = start_lit(RACK);

    fixture_run(fixture, "park " LAMP " 50");
    fixture_obey(fixture, LAMP);
    fixture_run(fixture, "lock " LAMP " repairs");

    const struct fixture_ending *refused = fixture_run(fixture, "unpark");

    CHECK_NUMBER(refused->count, 1);
    CHECK_CONTAINS(refused->verdict.message, "repairs");

    fixture_run(fixture, "unlock " LAMP);
    fixture_run(fixture, "unpark");
    CHECK_NUMBER(fixture_target(fixture, LAMP), 200);
}

TEST(a_park_holds_against_an_action)
{
    struct fixture *fixture = start_lit(RACK);

    fixture_run(fixture, "park " LAMP);

    const struct fixture_ending *action = fixture_run(fixture, "do rack clear");

    CHECK_NUMBER(action->count, 1);
    CHECK_CONTAINS(action->verdict.message, LAMP " is parked");
}

TEST(a_device_that_left_the_site_brings_no_old_level_back)
{
    struct fixture *fixture = start_lit(RACK "restore = yes\n" OTHER LAMPS);

    fixture_run(fixture, "blackout on");
    fixture_obey(fixture, LAMP);
    fixture_reload(fixture, OTHER);
    fixture_run(fixture, "blackout off");
    fixture_reload(fixture, RACK "restore = yes\n" OTHER LAMPS);

    CHECK_NUMBER(fixture_target(fixture, LAMP), -1);
}

TEST(a_look_ends_with_its_holders_right_to_operate)
{
    struct fixture *fixture = start_lit(RACK LAMPS "[access]\noperate = guest\n");

    fixture_ask(fixture_connect(fixture, "guest"), "highlight " LAMP);
    fixture_obey(fixture, LAMP);
    fixture_reload(fixture, RACK LAMPS "[access]\nview = guest\n");

    CHECK_NUMBER(fixture_target(fixture, LAMP), 200);
}

TEST(a_cue_list_that_is_made_again_starts_from_its_beginning)
{
    struct fixture *fixture = start_lit(RACK LAMPS);

    fixture_run(fixture, "cue save 5 --fade 0");
    fixture_run(fixture, "go");
    fixture_run(fixture, "cue delete 5");
    fixture_run(fixture, "cue save 1 --fade 0");
    fixture_run(fixture, "go");

    CHECK_NUMBER(fixture_site(fixture)->desk.cue_lists[0].current, 0);
}

TEST(saving_the_desk_leaves_the_alarm_of_a_device_called_desk)
{
    struct fixture *fixture = fixture_start(FIXTURE_DEVICE("desk"));

    fixture_health(fixture, "desk", DEVICE_OFFLINE);

    const struct fixture_ending *saved = fixture_run(fixture, "master 50%");

    CHECK_NUMBER(saved->count, 1);
    CHECK(fixture_site(fixture)->alarm_count == 1 && fixture_site(fixture)->alarms[0].active);
}
