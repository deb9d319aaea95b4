/* The evidence that an interlock needs, and its dead time. */
#include "fixture/clocks.h"
#include "fixture/fixture.h"

#include "base/text.h"

#define RACK FIXTURE_DEVICE("rack")
#define GATE "[interlock gate]\npoints = rack.relay.1-2\n"
#define SLOW_GATE GATE "dead_time = 0.5\n"
#define UP "rack.relay.1"
#define DOWN "rack.relay.2"

static struct fixture *start(const char *site)
{
    struct fixture *fixture = fixture_start(site);

    fixture_set_obedient(fixture, true);
    fixture_advance(fixture, 1000);
    return fixture;
}

static const char *refusal(struct fixture *fixture, const char *line)
{
    const struct fixture_ending *ending = fixture_run(fixture, line);

    CHECK_NUMBER(ending->verdict.outcome, OUTCOME_REFUSED);
    return ending->verdict.message;
}

static const struct alarm *alarm_of(const struct fixture *fixture, const char *subject)
{
    const struct site *site = fixture_site(fixture);

    for (size_t i = 0; i < site->alarm_count; i++) {
        if (text_equal(site->alarms[i].subject, subject)) {
            return &site->alarms[i];
        }
    }
    return NULL;
}

static void contradict(struct fixture *fixture, const char *address, uint32_t index,
                       double acknowledged)
{
    fixture_value(fixture, address, acknowledged == 0);
    CHECK(fixture_report(fixture, "rack",
                         (struct message){MESSAGE_CONTRADICTED,
                                          .contradiction = {FIXTURE_RELAY, index, acknowledged}}));
}

/* --- Evidence --- */

TEST(a_point_is_pending_and_its_command_open_until_it_has_been_read_back)
{
    struct fixture *fixture = start(RACK GATE);

    fixture_run(fixture, "set " UP " on");
    fixture_hold_read_backs(fixture, true);

    const struct fixture_ending *off = fixture_run(fixture, "set " UP " off");

    CHECK_NUMBER(off->count, 0);
    CHECK_NUMBER(fixture_target(fixture, UP), 0);
    CHECK_CONTAINS(refusal(fixture, "set " DOWN " on"), "on its way");
    CHECK_NUMBER(fixture_run(fixture, "set rack.relay.3 on")->count, 1);

    CHECK_NUMBER(fixture_finish_read_backs(fixture, MESSAGE_CONFIRMED), 1);
    CHECK_NUMBER(off->count, 1);
    CHECK_NUMBER(off->verdict.outcome, OUTCOME_CONFIRMED);
    fixture_run(fixture, "set " DOWN " on");
    CHECK_NUMBER(fixture_held(fixture, DOWN), 1);
}

TEST(rules_change_over_once_the_read_back_has_ended_or_proved_impossible)
{
    struct fixture *fixture =
        start(RACK GATE "[rule lines]\nwhen = rack.input.1 on\ndo = set " UP " off\ndo = set " DOWN
                        " on\n"
                        "[rule back]\nwhen = " DOWN " off\ndo = set " UP " on\n");

    fixture_run(fixture, "set " UP " on");
    fixture_hold_read_backs(fixture, true);
    fixture_value(fixture, "rack.input.1", 1);
    CHECK_NUMBER(fixture_held(fixture, DOWN), 0);
    fixture_finish_read_backs(fixture, MESSAGE_CONFIRMED);
    CHECK_NUMBER(fixture_held(fixture, DOWN), 1);

    fixture_run(fixture, "set " DOWN " off");
    CHECK_NUMBER(fixture_held(fixture, UP), 0);
    fixture_finish_read_backs(fixture, MESSAGE_SENT);
    CHECK_NUMBER(fixture_held(fixture, UP), 1);
}

TEST(a_write_that_timed_out_closes_the_interlock_until_the_point_is_read)
{
    struct fixture *fixture = fixture_start(RACK GATE);
    const struct fixture_ending *off = fixture_run(fixture, "set " UP " off");

    fixture_hold_read_backs(fixture, true);
    fixture_finish_all(fixture, MESSAGE_TIMED_OUT);
    CHECK_NUMBER(off->count, 1);
    CHECK_NUMBER(fixture_finish_read_backs(fixture, MESSAGE_TIMED_OUT), 1);
    fixture_declare(fixture, "rack", FIXTURE_RELAY, 16);
    CHECK_CONTAINS(refusal(fixture, "set " DOWN " on"), "has not been read back");

    fixture_advance(fixture, 1000);
    CHECK_NUMBER(fixture_finish_read_backs(fixture, MESSAGE_CONFIRMED), 1);
    fixture_run(fixture, "set " DOWN " on");
    CHECK_NUMBER(fixture_sent(fixture, DOWN), 1);
}

/* The device may have switched it on, and read it wrongly. */
static void check_closed_until_set_off(struct fixture *fixture)
{
    CHECK_CONTAINS(refusal(fixture, "set " DOWN " on"), "set it off first");
    CHECK_CONTAINS(alarm_of(fixture, "readback:" UP)->text, UP " MAY BE ON");

    fixture_run(fixture, "set " UP " off");
    fixture_finish_all(fixture, MESSAGE_TIMED_OUT);
    fixture_kill(fixture);
    fixture_restart(fixture);
    CHECK_CONTAINS(refusal(fixture, "set " DOWN " on"), "set it off first");

    fixture_run(fixture, "set " UP " off");
    fixture_finish_all(fixture, MESSAGE_CONFIRMED);
    CHECK(!alarm_of(fixture, "readback:" UP)->active);
    fixture_kill(fixture);
    fixture_restart(fixture);
    fixture_run(fixture, "set " DOWN " on");
    CHECK_NUMBER(fixture_sent(fixture, DOWN), 1);
}

TEST(reading_off_proves_nothing_after_an_on_whose_answer_was_lost)
{
    struct fixture *fixture = fixture_start(RACK GATE);

    fixture_run(fixture, "set " UP " on");
    fixture_finish_all(fixture, MESSAGE_TIMED_OUT);
    check_closed_until_set_off(fixture);
}

TEST(nor_after_an_on_that_an_outage_kept_from_being_read_back)
{
    struct fixture *fixture = fixture_start(RACK GATE);

    fixture_hold_read_backs(fixture, true);
    fixture_run(fixture, "set " UP " on");
    fixture_finish_all(fixture, MESSAGE_CONFIRMED);
    fixture_unplug(fixture, "rack");
    fixture_hold_read_backs(fixture, false);
    fixture_plug(fixture, "rack");
    check_closed_until_set_off(fixture);
}

TEST(nor_after_a_kill_just_as_the_on_has_left_however_slow_the_disk)
{
    struct fixture *fixture = fixture_start(RACK SLOW_GATE);

    fixture_hold_disk(fixture, true);
    fixture_run(fixture, "set " UP " on");
    fixture_advance(fixture, 510);
    CHECK_NUMBER(fixture_sent(fixture, UP), 1);
    fixture_kill(fixture);
    fixture_hold_disk(fixture, false);
    fixture_restart(fixture);
    fixture_reload(fixture, RACK GATE);
    check_closed_until_set_off(fixture);
}

TEST(an_on_that_is_refused_or_reads_on_leaves_no_doubt)
{
    struct fixture *fixture = fixture_start(RACK GATE);

    fixture_run(fixture, "set " UP " on");
    fixture_finish_all(fixture, MESSAGE_REFUSED);
    fixture_run(fixture, "set " DOWN " on");
    fixture_kill(fixture);
    fixture_value(fixture, DOWN, 1);
    fixture_restart(fixture);
    fixture_value(fixture, DOWN, 0);
    CHECK_NUMBER(fixture_site(fixture)->alarm_count, 0);

    fixture_forget_sent(fixture);
    fixture_run(fixture, "set " UP " on");
    CHECK_NUMBER(fixture_sent(fixture, UP), 1);
}

TEST(a_follow_sets_off_what_is_in_doubt)
{
    struct fixture *fixture =
        fixture_start(RACK GATE "[follow up]\nsource = rack.input.1\ntarget = " UP "\n");

    fixture_value(fixture, "rack.input.1", 1);
    fixture_finish_all(fixture, MESSAGE_TIMED_OUT);
    fixture_value(fixture, "rack.input.1", 0);
    fixture_advance(fixture, 5000);
    CHECK_NUMBER(fixture_sent(fixture, UP), 0);
}

TEST(a_device_that_returns_has_been_read)
{
    struct fixture *fixture = start(RACK GATE);

    fixture_hold_read_backs(fixture, true);

    const struct fixture_ending *off = fixture_run(fixture, "set " UP " off");

    fixture_unplug(fixture, "rack");
    CHECK_CONTAINS(off->verdict.message, "could not be read back");
    fixture_plug(fixture, "rack");
    fixture_run(fixture, "set " DOWN " on");
    CHECK_NUMBER(fixture_held(fixture, DOWN), 1);
}

TEST(a_point_that_another_switches_off_through_a_tie_is_read_back)
{
    static const bop_tie tie = {
        .first = 2, .count = 1, .other_group = FIXTURE_RELAY, .other_count = 1};
    struct fixture *fixture = start(RACK GATE);

    fixture_tie(fixture, "rack", FIXTURE_RELAY, &tie);
    fixture_hold_read_backs(fixture, true);
    fixture_run(fixture, "set rack.relay.3 off");
    CHECK_CONTAINS(refusal(fixture, "set " DOWN " on"), "on its way");
}

TEST(an_override_is_read_back_and_waits_like_any_write)
{
    struct fixture *fixture = start(RACK SLOW_GATE);

    fixture_run(fixture, "set " UP " on");
    fixture_hold_read_backs(fixture, true);
    fixture_run(fixture, "override " UP " off");
    CHECK_NUMBER(fixture_finish_read_backs(fixture, MESSAGE_CONFIRMED), 1);

    fixture_run(fixture, "override " DOWN " on");
    CHECK_NUMBER(fixture_held(fixture, DOWN), 0);
    fixture_advance(fixture, 510);
    CHECK_NUMBER(fixture_held(fixture, DOWN), 1);
}

TEST(the_off_of_a_pulse_does_not_wait_for_a_read_back)
{
    struct fixture *fixture = start(RACK GATE);

    fixture_hold_read_backs(fixture, true);
    fixture_run(fixture, "do " UP " pulse 0.5");
    fixture_advance(fixture, 500);
    CHECK_NUMBER(fixture_sent(fixture, UP), 0);
}

TEST(a_contradicted_on_closes_the_interlock_through_a_kill_until_an_off_reads_back)
{
    struct fixture *fixture =
        start(RACK GATE "[rule over]\nwhen = " UP " off\ndo = set " DOWN " on\n");

    fixture_hold_read_backs(fixture, true);

    const struct fixture_ending *on = fixture_run(fixture, "set " UP " on");

    contradict(fixture, UP, 0, 1);
    fixture_finish_read_backs(fixture, MESSAGE_CONFIRMED);
    CHECK_NUMBER(on->verdict.outcome, OUTCOME_TIMED_OUT);
    CHECK_CONTAINS(on->verdict.message, "reads back off");
    CHECK_NUMBER(fixture_sent(fixture, DOWN), -1);

    fixture_kill(fixture);
    fixture_restart(fixture);
    fixture_run(fixture, "ack");
    fixture_reload(fixture, RACK "poll = 2\n" GATE);
    CHECK(alarm_of(fixture, "readback:" UP)->active);
    CHECK_CONTAINS(refusal(fixture, "set " DOWN " on"), "did not read back");
    CHECK_CONTAINS(refusal(fixture, "do " UP " pulse 1"), "did not read back");

    fixture_run(fixture, "set " UP " off");
    fixture_finish_read_backs(fixture, MESSAGE_TIMED_OUT);
    CHECK_CONTAINS(refusal(fixture, "set " DOWN " on"), "did not read back");
    fixture_advance(fixture, 1000);
    fixture_finish_read_backs(fixture, MESSAGE_CONFIRMED);

    fixture_kill(fixture);
    fixture_restart(fixture);
    CHECK(alarm_of(fixture, "readback:" UP) == NULL);
    fixture_run(fixture, "set " DOWN " on");
    CHECK_NUMBER(fixture_held(fixture, DOWN), 1);
}

TEST(a_contradicted_off_ends_when_the_point_reads_off_or_leaves_the_interlock)
{
    struct fixture *fixture = start(RACK GATE);

    contradict(fixture, UP, 0, 0);
    contradict(fixture, DOWN, 1, 1);
    CHECK(alarm_of(fixture, "readback:" UP)->active);

    fixture_value(fixture, UP, 0);
    CHECK(!alarm_of(fixture, "readback:" UP)->active);
    CHECK(alarm_of(fixture, "readback:" DOWN)->active);

    fixture_reload(fixture, RACK);
    CHECK(!alarm_of(fixture, "readback:" DOWN)->active);
}

TEST(other_contradictions_are_an_alarm_when_they_keep_happening)
{
    struct fixture *fixture = start(RACK);

    contradict(fixture, UP, 0, 1);
    fixture_advance(fixture, 25LL * 3600 * 1000);
    for (int i = 0; i < 2; i++) {
        contradict(fixture, UP, 0, 1);
        contradict(fixture, DOWN, 1, 1);
        fixture_advance(fixture, 60000);
    }
    CHECK(alarm_of(fixture, "readback:rack") == NULL);
    CHECK_CONTAINS(fixture_read(fixture, "audit.jsonl"),
                   "rack acknowledged a command for " DOWN ", and then read back another value");

    contradict(fixture, DOWN, 1, 1);
    CHECK_CONTAINS(alarm_of(fixture, "readback:rack")->text, DOWN);
}

/* --- Dead time --- */

static void check_down_comes_on_after_dead_time(struct fixture *fixture)
{
    fixture_advance(fixture, 499);
    CHECK_NUMBER(fixture_held(fixture, DOWN), 0);
    CHECK_NUMBER(fixture_target(fixture, DOWN), 1);
    fixture_advance(fixture, 3);
    CHECK_NUMBER(fixture_held(fixture, DOWN), 1);
}

/* Leaves `line` waiting for its dead time. */
static const struct fixture_ending *change_over(struct fixture *fixture, const char *line)
{
    fixture_run(fixture, "set " UP " on");
    CHECK_NUMBER(fixture_held(fixture, UP), 1);
    fixture_run(fixture, "set " UP " off");
    return fixture_run(fixture, line);
}

TEST(a_changeover_takes_the_dead_time_and_delays_nothing_else)
{
    struct fixture *fixture = start(RACK SLOW_GATE);
    const struct fixture_ending *on = change_over(fixture, "set rack.relay.2-3 on");

    CHECK_NUMBER(fixture_held(fixture, "rack.relay.3"), 1);
    CHECK_CONTAINS(refusal(fixture, "set " UP " on"), "on its way");
    CHECK_NUMBER(on->count, 0);
    check_down_comes_on_after_dead_time(fixture);
    CHECK_NUMBER(on->count, 1);
    CHECK_NUMBER(on->verdict.outcome, OUTCOME_CONFIRMED);

    fixture_run(fixture, "set " DOWN " off");
    fixture_run(fixture, "set " UP " off");
    fixture_run(fixture, "set " DOWN " on");
    CHECK_NUMBER(fixture_held(fixture, DOWN), 1);
}

TEST(a_rule_changes_over_and_its_wait_counts_from_the_on)
{
    struct fixture *fixture =
        start(RACK SLOW_GATE "[rule down]\nwhen = rack.input.1 on\ndo = set " UP
                             " off\ndo = set " DOWN " on\ndo = wait 1\ndo = set " DOWN " off\n");

    fixture_run(fixture, "set " UP " on");
    fixture_value(fixture, "rack.input.1", 1);
    check_down_comes_on_after_dead_time(fixture);
    fixture_advance(fixture, 990);
    CHECK_NUMBER(fixture_held(fixture, DOWN), 1);
    fixture_advance(fixture, 20);
    CHECK_NUMBER(fixture_held(fixture, DOWN), 0);
}

TEST(follows_change_over)
{
    struct fixture *fixture = start(
        RACK SLOW_GATE "[follow down]\nsource = rack.input.1\ntarget = " DOWN "\n"
                       "[follow up]\nsource = rack.input.1\ntarget = " UP "\non = off\noff = on\n");

    CHECK_NUMBER(fixture_held(fixture, UP), 1);
    fixture_value(fixture, "rack.input.1", 1);
    fixture_advance(fixture, 300);
    CHECK_NUMBER(fixture_held(fixture, UP), 0);
    fixture_advance(fixture, 199);
    CHECK_NUMBER(fixture_held(fixture, DOWN), 0);
    fixture_advance(fixture, 10);
    CHECK_NUMBER(fixture_held(fixture, DOWN), 1);
}

TEST(it_counts_from_a_change_at_the_device_the_end_of_a_pulse_and_a_restart)
{
    struct fixture *fixture = start(RACK SLOW_GATE);

    for (int cause = 0; cause < 3; cause++) {
        fixture_run(fixture, "set " DOWN " off");
        fixture_advance(fixture, 1000);
        if (cause == 0) {
            fixture_value(fixture, UP, 1);
            fixture_value(fixture, UP, 0);
        } else if (cause == 1) {
            fixture_run(fixture, "do " UP " pulse 2");
            fixture_advance(fixture, 2000);
        } else {
            fixture_kill(fixture);
            fixture_restart(fixture);
        }

        fixture_run(fixture, "set " DOWN " on");
        check_down_comes_on_after_dead_time(fixture);
    }
}

TEST(a_delayed_pulse_lasts_its_whole_time)
{
    struct fixture *fixture = start(RACK SLOW_GATE);

    change_over(fixture, "do rack.relay.2-3 pulse 0.2");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.3"), 1);
    check_down_comes_on_after_dead_time(fixture);
    fixture_advance(fixture, 190);
    CHECK_NUMBER(fixture_held(fixture, DOWN), 1);
    fixture_advance(fixture, 20);
    CHECK_NUMBER(fixture_held(fixture, DOWN), 0);
}

TEST(a_partner_that_moves_meanwhile_starts_it_afresh)
{
    struct fixture *fixture = start(RACK SLOW_GATE);

    change_over(fixture, "set " DOWN " on");
    fixture_advance(fixture, 300);
    fixture_value(fixture, UP, 1);
    fixture_value(fixture, UP, 0);
    check_down_comes_on_after_dead_time(fixture);
}

TEST(a_delayed_on_waits_for_a_repeated_off_of_its_partner)
{
    struct fixture *fixture = start(RACK SLOW_GATE);

    change_over(fixture, "set " DOWN " on");
    fixture_hold_read_backs(fixture, true);
    fixture_run(fixture, "set " UP " off");
    fixture_advance(fixture, 600);
    CHECK_NUMBER(fixture_held(fixture, DOWN), 0);
    fixture_finish_read_backs(fixture, MESSAGE_CONFIRMED);
    fixture_advance(fixture, 20);
    CHECK_NUMBER(fixture_held(fixture, DOWN), 1);
}

static void check_never_sent(struct fixture *fixture, const struct fixture_ending *on,
                             const char *why)
{
    fixture_advance(fixture, 2000);
    CHECK(fixture_sent(fixture, DOWN) <= 0);
    CHECK_NUMBER(on->count, 1);
    CHECK_NUMBER(on->verdict.outcome, OUTCOME_REFUSED);
    CHECK_CONTAINS(on->verdict.message, why);
}

TEST(a_delayed_on_is_dropped_for_an_off_a_guard_an_outage_or_a_stop)
{
    struct fixture *fixture = start(RACK SLOW_GATE);
    const struct fixture_ending *on = change_over(fixture, "set " DOWN " on");

    fixture_run(fixture, "set " DOWN " off");
    check_never_sent(fixture, on, "newer value");

    on = change_over(fixture, "do " DOWN " pulse 60");
    fixture_run(fixture, "set " DOWN " off");
    check_never_sent(fixture, on, "newer value");

    on = change_over(fixture, "set " DOWN " on");
    fixture_run(fixture, "lock " DOWN " repairs");
    check_never_sent(fixture, on, "repairs");
    fixture_run(fixture, "unlock " DOWN);

    on = change_over(fixture, "set " DOWN " on");
    fixture_value(fixture, UP, 1);
    check_never_sent(fixture, on, "is on");

    on = change_over(fixture, "set " DOWN " on");
    fixture_unplug(fixture, "rack");
    fixture_plug(fixture, "rack");
    check_never_sent(fixture, on, "offline");

    on = change_over(fixture, "set " DOWN " on");
    fixture_run(fixture, "stop");
    check_never_sent(fixture, on, "stopped");
}

TEST(a_delayed_on_is_dropped_if_the_engine_is_held_up_past_its_time)
{
    struct fixture *fixture = start(RACK SLOW_GATE);
    const struct fixture_ending *on = change_over(fixture, "set " DOWN " on");

    clocks_skip_ms(30000);
    check_never_sent(fixture, on, "held up");
}
