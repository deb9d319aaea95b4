/* What is owed: timed loads end through kills, stops, outages and reloads. */
#include "fixture/clocks.h"
#include "fixture/fixture.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define RACK FIXTURE_DEVICE("rack")
#define RESTORING RACK "restore = yes\n"
#define RELAY "rack.relay.1"
#define WHEN "[rule stairs]\nwhen = rack.input.1 on\ndo = set " RELAY " on\ndo = wait 120\n"
#define STAIRS WHEN "do = set " RELAY " off\n"

enum {
    SECOND = 1000
};

static struct fixture *start(const char *site)
{
    struct fixture *fixture = fixture_start(site);

    fixture_set_obedient(fixture, true);
    return fixture;
}

static struct fixture *start_stairs(const char *site)
{
    struct fixture *fixture = start(site);

    fixture_value(fixture, "rack.input.1", 1);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
    return fixture;
}

/* A few timers run out while the fixture kills an engine, hence the margin. */
static void check_off_after(struct fixture *fixture, int64_t seconds)
{
    fixture_advance(fixture, seconds * SECOND - 100);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
    fixture_advance(fixture, 110);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

/* The text of the alarm with this subject, or "". */
static const char *alarm_text(const struct fixture *fixture, const char *subject, bool is_active)
{
    const struct site *site = fixture_site(fixture);

    for (size_t i = 0; i < site->alarm_count; i++) {
        if (strcmp(site->alarms[i].subject, subject) == 0 && site->alarms[i].active == is_active) {
            return site->alarms[i].text;
        }
    }
    return "";
}

TEST(a_pulse_ends_on_time_after_a_kill_also_where_outputs_are_restored)
{
    struct fixture *fixture = start(RESTORING);

    fixture_run(fixture, "do " RELAY " pulse 7200");
    fixture_advance(fixture, 100L * SECOND);
    fixture_kill(fixture);
    fixture_advance(fixture, 100L * SECOND);
    fixture_restart(fixture);

    CHECK(point_read_details(fixture_point(fixture, RELAY))->timer_ends_ms != 0);
    check_off_after(fixture, 7000);
}

TEST(a_pulse_is_owed_before_its_device_answers_and_with_the_disk_held)
{
    struct fixture *fixture = fixture_start(RACK);

    fixture_hold_disk(fixture, true);
    fixture_run(fixture, "do " RELAY " pulse 60");
    fixture_kill(fixture);
    fixture_value(fixture, RELAY, 1);
    fixture_set_obedient(fixture, true);
    fixture_restart(fixture);
    check_off_after(fixture, 60);
}

TEST(a_clock_that_is_set_back_between_engines_makes_no_pulse_longer)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "do " RELAY " pulse 60");
    fixture_kill(fixture);
    clocks_correct(-3600);
    fixture_restart(fixture);
    check_off_after(fixture, 60);
}

TEST(a_pulse_that_was_replaced_does_not_come_back_after_a_kill)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "do " RELAY " pulse 60");
    fixture_run(fixture, "set " RELAY " on");
    fixture_kill(fixture);
    fixture_restart(fixture);
    fixture_advance(fixture, 120L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
}

TEST(a_pulse_whose_on_is_not_answered_is_switched_off_though_it_reads_off)
{
    struct fixture *fixture = fixture_start(RACK);

    fixture_run(fixture, "do " RELAY " pulse 0.5");
    fixture_advance(fixture, SECOND);
    fixture_finish(fixture, "rack", 1, MESSAGE_TIMED_OUT);
    CHECK_NUMBER(fixture_target(fixture, RELAY), 0);
}

TEST(an_off_that_fails_is_an_alarm_and_is_tried_until_it_succeeds)
{
    struct fixture *fixture = fixture_start(RACK);

    fixture_run(fixture, "do " RELAY " pulse 1");
    fixture_obey(fixture, RELAY);
    fixture_advance(fixture, SECOND);
    fixture_finish_all(fixture, MESSAGE_REFUSED);
    CHECK_CONTAINS(alarm_text(fixture, "pulse:" RELAY, true), RELAY " MAY STILL BE ON");

    fixture_set_obedient(fixture, true);
    check_off_after(fixture, 1);
    CHECK_TEXT(alarm_text(fixture, "pulse:" RELAY, true), "");
}

TEST(a_rule_switches_off_on_time_through_a_stop_and_a_kill)
{
    struct fixture *fixture = start_stairs(RESTORING STAIRS);

    fixture_advance(fixture, 20L * SECOND);
    fixture_kill(fixture);
    fixture_restart(fixture);
    fixture_advance(fixture, 20L * SECOND);
    fixture_stop(fixture);
    fixture_restart(fixture);
    fixture_advance(fixture, 79L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
    fixture_advance(fixture, SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

TEST(a_load_whose_off_fell_due_meanwhile_is_not_restored_first)
{
    struct fixture *fixture =
        start_stairs(RESTORING WHEN "do = set rack.relay.2 off\ndo = set " RELAY " off\n");

    fixture_advance(fixture, 10L * SECOND);
    fixture_stop(fixture);
    fixture_value(fixture, RELAY, 0);
    fixture_advance(fixture, 3600L * SECOND);
    fixture_forget_sent(fixture);
    fixture_restart(fixture);
    fixture_advance(fixture, SECOND);

    CHECK_NUMBER(fixture_sent_count(fixture, RELAY), 1);
    CHECK_NUMBER(fixture_sent(fixture, RELAY), 0);
}

TEST(an_off_for_a_device_that_is_away_goes_out_when_it_is_back)
{
    struct fixture *fixture = start_stairs(RESTORING STAIRS);

    fixture_run(fixture, "do rack.relay.2 pulse 5");
    fixture_unplug(fixture, "rack");
    fixture_advance(fixture, 3600L * SECOND);
    fixture_kill(fixture);
    fixture_restart(fixture);
    fixture_advance(fixture, 10L * SECOND);
    CHECK_CONTAINS(alarm_text(fixture, "owed:" RELAY, true), RELAY " MAY STILL BE ON");
    CHECK_CONTAINS(alarm_text(fixture, "pulse:rack.relay.2", true), "MAY STILL BE ON");

    fixture_plug(fixture, "rack");
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 0);
    CHECK_TEXT(alarm_text(fixture, "owed:" RELAY, true), "");
}

TEST(a_rules_on_that_was_lost_with_its_device_is_an_alarm_when_its_off_is_due)
{
    struct fixture *fixture = fixture_start(RACK STAIRS);

    fixture_value(fixture, "rack.input.1", 1);
    fixture_unplug(fixture, "rack");
    fixture_advance(fixture, 121L * SECOND);
    CHECK_CONTAINS(alarm_text(fixture, "owed:" RELAY, true), "MAY STILL BE ON");
}

TEST(a_load_that_is_found_off_when_its_off_is_due_is_not_restored)
{
    struct fixture *fixture = start_stairs(RESTORING STAIRS);

    fixture_set_obedient(fixture, false);
    fixture_advance(fixture, 121L * SECOND);
    fixture_kill(fixture);
    fixture_value(fixture, RELAY, 0);

    fixture_set_obedient(fixture, true);
    fixture_restart(fixture);
    fixture_advance(fixture, SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

TEST(a_lock_holds_a_rules_off_back_until_it_is_lifted)
{
    struct fixture *fixture = start_stairs(RACK STAIRS);

    fixture_run(fixture, "lock " RELAY " repairs");
    fixture_advance(fixture, 200L * SECOND);
    CHECK_CONTAINS(alarm_text(fixture, "owed:" RELAY, true), "repairs");
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);

    fixture_run(fixture, "unlock " RELAY);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

TEST(a_line_over_a_minute_late_only_switches_off_and_the_rest_is_an_alarm)
{
    struct fixture *fixture = start_stairs(
        RACK WHEN "do = set rack.relay.2 on\ndo = blackout on\ndo = set " RELAY " off\n");

    fixture_kill(fixture);
    fixture_advance(fixture, 181L * SECOND);
    fixture_restart(fixture);
    fixture_advance(fixture, SECOND);

    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 0);
    CHECK(!fixture_site(fixture)->desk.blackout);
    CHECK_CONTAINS(alarm_text(fixture, "owed:rule stairs", false), "blackout on");
}

TEST(a_line_under_a_minute_late_is_carried_out)
{
    struct fixture *fixture = start_stairs(RACK WHEN "do = set rack.relay.2 on\n");

    fixture_kill(fixture);
    fixture_advance(fixture, 170L * SECOND);
    fixture_restart(fixture);
    fixture_advance(fixture, SECOND);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 1);
}

TEST(a_rule_that_a_reload_removes_still_switches_off_and_does_nothing_else)
{
    struct fixture *fixture = start_stairs(RACK STAIRS "do = set rack.relay.2 on\n");

    fixture_reload(fixture, RACK);
    check_off_after(fixture, 120);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 0);
}

TEST(a_master_does_not_replace_the_off_of_a_lamp)
{
    struct fixture *fixture =
        start(RACK "[points rack.dmx.1]\nintensity = yes\n[rule lamp]\nwhen = rack.input.1 on\n"
                   "do = set rack.dmx.1 200\ndo = wait 5\ndo = set rack.dmx.1 0 --fade 10\n");

    fixture_value(fixture, "rack.input.1", 1);
    fixture_advance(fixture, 7L * SECOND);
    fixture_run(fixture, "master 50%");
    fixture_kill(fixture);
    fixture_restart(fixture);
    fixture_advance(fixture, 9L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, "rack.dmx.1"), 0);
}

TEST(the_file_stays_small_and_whole_through_many_pulses_and_a_torn_line)
{
    struct fixture *fixture = start(RACK);
    struct stat status;

    fixture_run(fixture, "do " RELAY " pulse 3000");
    for (unsigned i = 0; i < 1000; i++) {
        fixture_run(fixture, "do rack.relay.2 pulse 0.5");
        fixture_advance(fixture, SECOND);
    }
    fixture_kill(fixture);

    CHECK(access(fixture_path(fixture, "owed.1.jsonl"), F_OK) == 0);
    CHECK(stat(fixture_path(fixture, "owed.jsonl"), &status) == 0 && status.st_size < 256L * 1024);
    CHECK(truncate(fixture_path(fixture, "owed.jsonl"), status.st_size - 3) == 0);
    fixture_restart(fixture);
    check_off_after(fixture, 2000);

    fixture_stop(fixture);
    CHECK(access(fixture_path(fixture, "owed.jsonl"), F_OK) != 0);
}

TEST(a_file_that_cannot_be_written_is_an_alarm_and_catches_up)
{
    struct fixture *fixture = start(RACK);

    CHECK(mkdir(fixture_path(fixture, "owed.jsonl"), 0700) == 0);
    fixture_run(fixture, "do " RELAY " pulse 60");
    CHECK_CONTAINS(alarm_text(fixture, "owed:file", true), "would not survive a restart");

    CHECK(rmdir(fixture_path(fixture, "owed.jsonl")) == 0);
    fixture_advance(fixture, 10L * SECOND);
    fixture_kill(fixture);
    fixture_restart(fixture);
    check_off_after(fixture, 50);
}

TEST(a_level_behind_a_master_is_near_where_it_was_after_a_kill_in_its_fade)
{
    struct fixture *fixture = start(RESTORING "[points rack.dmx.1]\nintensity = yes\n");

    fixture_run(fixture, "set rack.dmx.1 full");
    fixture_run(fixture, "master 90%");
    fixture_run(fixture, "set rack.dmx.1 0 --fade 12");
    fixture_advance(fixture, 10L * SECOND);
    fixture_kill(fixture);
    fixture_restart(fixture);

    /* It was at 38, and moves by 20 in the second between two saves. */
    CHECK(fixture_held(fixture, "rack.dmx.1") >= 38 && fixture_held(fixture, "rack.dmx.1") <= 58);
}

TEST(a_toggle_during_a_fade_out_brings_the_level_back)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "set rack.dmx.1 full");
    fixture_run(fixture, "toggle rack.dmx.1 --fade 1");
    fixture_advance(fixture, 500);
    fixture_run(fixture, "toggle rack.dmx.1 --fade 1");
    fixture_advance(fixture, 2L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, "rack.dmx.1"), 255);
}

TEST(disabling_a_rule_in_its_wait_is_an_alarm_that_names_the_load)
{
    struct fixture *fixture = start_stairs(RACK STAIRS);

    fixture_run(fixture, "rule disable stairs");
    fixture_advance(fixture, 200L * SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
    CHECK_CONTAINS(alarm_text(fixture, "owed:rule stairs", false), "set " RELAY " off");
}

#define NAMED(relay)                                                                               \
    RACK "[labels]\n" relay " = Stairs\n[rule stairs]\nwhen = rack.input.1 on\n"                   \
         "do = set Stairs on\ndo = wait 120\ndo = set Stairs off\n"

TEST(a_load_whose_label_moves_or_goes_during_the_wait_still_goes_off)
{
    struct fixture *fixture = start_stairs(NAMED(RELAY));

    fixture_kill(fixture);
    fixture_write(fixture, "site.ini", NAMED("rack.relay.2"));
    fixture_restart(fixture);
    check_off_after(fixture, 120);

    fixture_reload(fixture, NAMED(RELAY));
    fixture_value(fixture, "rack.input.1", 0);
    fixture_value(fixture, "rack.input.1", 1);
    fixture_run(fixture, "label " RELAY " Hall");
    check_off_after(fixture, 120);
}

TEST(it_goes_off_too_if_the_rule_then_starts_again_on_the_new_point)
{
    struct fixture *fixture = start_stairs(NAMED(RELAY));

    fixture_reload(fixture, NAMED("rack.relay.2"));
    fixture_value(fixture, "rack.input.1", 0);
    fixture_value(fixture, "rack.input.1", 1);
    fixture_advance(fixture, SECOND);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 1);
}

TEST(the_level_behind_a_master_does_not_jump_after_a_kill_without_restore_either)
{
    struct fixture *fixture = start(RACK "[points rack.dmx.1]\nintensity = yes\n");

    fixture_run(fixture, "set rack.dmx.1 full");
    fixture_run(fixture, "master 90%");
    fixture_run(fixture, "set rack.dmx.1 0 --fade 12");
    fixture_advance(fixture, 10L * SECOND);
    fixture_kill(fixture);
    fixture_restart(fixture);
    fixture_advance(fixture, SECOND);
    CHECK(fixture_held(fixture, "rack.dmx.1") >= 38 && fixture_held(fixture, "rack.dmx.1") <= 58);
}
