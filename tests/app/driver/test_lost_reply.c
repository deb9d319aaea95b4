/* After a lost reply, loads still go off on time, and nothing is called refused that may have
 * acted. */
#include "stage.h"

/* The first sending goes unanswered, so the link rests from 1 s to 2 s, and again after a probe. */
static bop_fake *resting_after(const bop_plugin *plugin)
{
    bop_fake *fake = rig_new(plugin, "poll = 3600");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "HELLO", "OK");
    CHECK_EXCHANGE(fake, "READ", "STATE 0110");

    bop_fake_set(fake, "relay.1", "on");
    bop_fake_advance(fake, 1000);
    CHECK_NUMBER(stage_drain(fake, "SET 1=1\n"), 2);
    bop_fake_receive(fake, "OK\n");
    bop_fake_advance(fake, 500);
    return fake;
}

TEST(an_off_leaves_during_a_rest_and_only_its_second_sending_is_confirmed)
{
    bop_fake *fake = resting_after(&bop_entry);
    const uint32_t off = bop_fake_set(fake, "relay.1", "off");

    CHECK_EXCHANGE(fake, "SET 1=0", "OK");
    bop_fake_receive(fake, "OK\n");
    bop_fake_advance(fake, 999);
    CHECK_QUIET(fake);

    bop_fake_advance(fake, 1);
    CHECK_EXCHANGE(fake, "PING", "OK");
    bop_fake_advance(fake, 1500);
    CHECK_TEXT(bop_fake_outcome(fake, off), "pending");
    CHECK_TEXT(bop_fake_get(fake, "relay.1"), "on confirmed");

    CHECK_EXCHANGE(fake, "SET 1=0", "OK");
    CHECK_TEXT(bop_fake_outcome(fake, off), "confirmed");
}

TEST(an_off_that_waited_behind_the_lost_request_leaves_when_that_ends)
{
    bop_fake *fake = stage_puppet();

    bop_fake_set(fake, "relay.1", "on");
    bop_fake_set(fake, "relay.1", "off");
    bop_fake_advance(fake, 2000);
    CHECK_SENT(fake, "SET 1=1");
    CHECK_SENT(fake, "SET 1=1");
    CHECK_SENT(fake, "SET 1=0");
}

TEST(the_rest_after_an_early_off_outlasts_replies_that_take_four_seconds)
{
    bop_fake *fake = stage_puppet();

    bop_fake_set(fake, "relay.1", "on");
    bop_fake_advance(fake, 2900);
    const uint32_t off = bop_fake_set(fake, "relay.1", "off");

    bop_fake_advance(fake, 1100);
    CHECK_NUMBER(stage_drain(fake, "PING\n"), 1);
    bop_fake_receive(fake, "OK\n");

    /* The probe left at 3.9 s, so its own reply comes at 7.9 s. */
    bop_fake_advance(fake, 3899);
    CHECK_QUIET(fake);
    CHECK_TEXT(bop_fake_outcome(fake, off), "pending");
}

TEST(early_offs_are_spaced_and_leave_out_what_is_off)
{
    bop_fake *fake = resting_after(&bop_entry);

    bop_fake_set(fake, "relay.2-4", "off");
    CHECK_SENT(fake, "SET 2=0");
    CHECK_QUIET(fake);
    bop_fake_advance(fake, 50);
    CHECK_SENT(fake, "SET 3=0");
    bop_fake_advance(fake, 900);
    CHECK_QUIET(fake);
}

TEST(an_off_passes_commands_on_other_points_only)
{
    bop_fake *fake = resting_after(&bop_entry);

    bop_fake_set(fake, "relay.2", "on");
    bop_fake_set(fake, "relay.2", "off");
    CHECK_QUIET(fake);
    bop_fake_set(fake, "relay.3", "off");
    CHECK_SENT(fake, "SET 3=0");
}

static void write_once(bop_job *job)
{
    puppet_ask(job, job->changes[0].value != 0 ? BOP_REQUEST_REPEATABLE : 0, bop_confirm_on_reply,
               "SET 1=%g", job->changes[0].value);
}

TEST(an_off_that_must_not_be_sent_twice_waits)
{
    bop_plugin toggling = bop_entry;

    toggling.write = write_once;
    bop_fake *fake = resting_after(&toggling);

    bop_fake_set(fake, "relay.1", "off");
    bop_fake_advance(fake, 400);
    CHECK_QUIET(fake);
}

TEST(an_off_that_left_early_is_not_called_unsent)
{
    bop_fake *fake = resting_after(&bop_entry);
    const uint32_t off = bop_fake_set(fake, "relay.1", "off");

    bop_fake_lose_link(fake);
    CHECK_CONTAINS(bop_fake_outcome(fake, off), "timed-out: it may or may not");
}

TEST(a_refusal_of_the_second_sending_says_nothing_of_the_first)
{
    bop_fake *fake = stage_puppet();
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    bop_fake_advance(fake, 1000);
    bop_fake_receive(fake, "NO\n");
    CHECK_TEXT(bop_fake_outcome(fake, command),
               "timed-out: it may or may not have been carried out: the device said no");
    CHECK_TEXT(bop_fake_get(fake, "relay.1"), "off stale");
}

static void call_it_uncertain(bop_job *job, bop_bytes frame)
{
    (void)frame;
    bop_finish_uncertain(job, "it reads back wrong");
}

static void write_in_vain(bop_job *job)
{
    puppet_ask(job, 0, call_it_uncertain, "SET");
}

TEST(an_uncertain_write_ends_as_timed_out_and_is_read_at_once)
{
    bop_plugin unsure = bop_entry;

    unsure.write = write_in_vain;
    bop_fake *fake = stage_online(&unsure, "poll = 3600");
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CHECK_EXCHANGE(fake, "SET", "OK");
    CHECK_TEXT(bop_fake_outcome(fake, command), "timed-out: it reads back wrong");
    CHECK_TEXT(bop_fake_get(fake, "relay.1"), "off stale");
    CHECK_SENT(fake, "READ");
}
