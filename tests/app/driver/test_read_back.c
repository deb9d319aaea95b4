/* Evidence for interlocks: reading back, and acknowledgements that a reading contradicts. */
#include "stage.h"

TEST(a_read_back_ends_after_the_values_of_a_fresh_poll)
{
    bop_fake *fake = stage_puppet();
    const uint32_t command = bop_fake_read_back(fake, "relay.1-2");

    CHECK_TEXT(bop_fake_outcome(fake, command), "pending");
    CHECK_EXCHANGE(fake, "READ", "STATE 0100");
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
    CHECK_TEXT(bop_fake_get(fake, "relay.2"), "on confirmed");
}

TEST(a_poll_that_began_before_a_read_back_does_not_serve_it)
{
    bop_fake *fake = stage_online(&bop_entry, "");

    bop_fake_advance(fake, 1000);
    const uint32_t command = bop_fake_read_back(fake, "relay.1");

    CHECK_EXCHANGE(fake, "READ", "STATE 0000");
    CHECK_TEXT(bop_fake_outcome(fake, command), "pending");
    bop_fake_advance(fake, 1);
    CHECK_EXCHANGE(fake, "READ", "STATE 0000");
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
}

static void poll_in_two_turns(bop_job *job)
{
    puppet_ask(job, 0, job->turn > 0 ? bop_confirm_on_reply : NULL,
               job->turn > 0 ? "MORE" : "READ");
}

TEST(a_write_in_the_middle_of_the_poll_makes_a_read_back_wait_for_the_next)
{
    bop_plugin slow = bop_entry;

    slow.poll = poll_in_two_turns;
    bop_fake *fake = rig_new(&slow, "poll = 3600");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "HELLO", "OK");
    CHECK_EXCHANGE(fake, "READ", "STATE 1000");
    CHECK_EXCHANGE(fake, "MORE", "OK");

    const uint32_t command = bop_fake_read_back(fake, "relay.1");

    bop_fake_set(fake, "relay.1", "off");
    CHECK_EXCHANGE(fake, "READ", "STATE 1000");
    CHECK_EXCHANGE(fake, "SET 1=0", "OK");
    CHECK_EXCHANGE(fake, "MORE", "OK");
    CHECK_TEXT(bop_fake_outcome(fake, command), "pending");

    bop_fake_advance(fake, 1);
    CHECK_EXCHANGE(fake, "READ", "STATE 0000");
    CHECK_EXCHANGE(fake, "MORE", "OK");
    CHECK_TEXT(bop_fake_outcome(fake, command), "confirmed");
}

TEST(a_read_back_goes_ahead_of_the_polls_of_other_devices)
{
    bop_fake *one = rig_new(&bop_entry, "");
    bop_fake *two = bop_fake_add(one, "");
    bop_fake *three = bop_fake_add(one, "poll = 3600");

    bop_fake_connect(one);
    while (bop_fake_sent(one)[0] != '\0') {
        bop_fake_receive(one, "STATE 0000\n");
    }
    bop_fake_advance(one, 1500);

    const uint32_t command = bop_fake_read_back(three, "relay.1");

    CHECK_EXCHANGE(one, "READ", "STATE 0000");
    CHECK_EXCHANGE(one, "READ", "STATE 1000");
    CHECK_TEXT(bop_fake_outcome(three, command), "confirmed");
    CHECK_TEXT(bop_fake_get(two, "relay.1"), "off confirmed");
}

TEST(a_read_back_of_what_no_poll_reads_is_only_sent)
{
    bop_plugin unpolled = bop_entry;
    bop_fake *fake = stage_puppet();
    const uint32_t command = bop_fake_read_back(fake, "dimmer.1");

    CHECK_EXCHANGE(fake, "READ", "STATE 0000");
    CHECK_TEXT(bop_fake_outcome(fake, command), "sent");

    unpolled.poll = NULL;
    fake = rig_new(&unpolled, "");
    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "HELLO", "OK");
    CHECK_TEXT(bop_fake_outcome(fake, bop_fake_read_back(fake, "relay.1")), "sent");
}

TEST(a_read_back_that_is_ignored_refused_or_cut_off_fails)
{
    bop_fake *fake = stage_puppet();
    uint32_t command = bop_fake_read_back(fake, "relay.1");

    CHECK_EXCHANGE(fake, "READ", "NO");
    CHECK_TEXT(bop_fake_outcome(fake, command), "refused: the device said no");

    command = bop_fake_read_back(fake, "relay.1");
    bop_fake_advance(fake, 2000);
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "timed-out: the device did not answer");

    command = bop_fake_read_back(fake, "relay.1");
    bop_fake_lose_link(fake);
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "refused: not read back");
    CHECK_CONTAINS(bop_fake_outcome(fake, bop_fake_read_back(fake, "relay.1")), "offline");
}

static bop_fake *with_relay_1_acknowledged_on(void)
{
    bop_fake *fake = stage_online(&bop_entry, "");

    bop_fake_set(fake, "relay.1", "on");
    CHECK_EXCHANGE(fake, "SET 1=1", "OK");
    return fake;
}

static const char *contradictions_after_poll(bop_fake *fake, const char *reply)
{
    bop_fake_advance(fake, 1000);
    CHECK_SENT(fake, "READ");
    bop_fake_receive(fake, reply);
    return bop_fake_contradictions(fake);
}

TEST(a_first_reading_that_disagrees_with_an_acknowledgement_is_told_once)
{
    bop_fake *fake = with_relay_1_acknowledged_on();

    CHECK_TEXT(contradictions_after_poll(fake, "STATE 0100\n"), "relay.1");
    CHECK_TEXT(contradictions_after_poll(fake, "STATE 1000\n"), "");
}

TEST(a_change_after_a_reading_that_agreed_is_no_contradiction)
{
    bop_fake *fake = with_relay_1_acknowledged_on();

    CHECK_TEXT(contradictions_after_poll(fake, "STATE 1000\n"), "");
    CHECK_TEXT(contradictions_after_poll(fake, "STATE 0000\n"), "");
}

TEST(a_change_that_is_reported_unasked_or_follows_an_action_is_no_contradiction)
{
    bop_fake *fake = with_relay_1_acknowledged_on();

    bop_fake_receive(fake, "STATE 0000\n");
    CHECK_TEXT(contradictions_after_poll(fake, "STATE 0000\n"), "");

    fake = with_relay_1_acknowledged_on();
    bop_fake_do(fake, "relay.1", "kick");
    CHECK_EXCHANGE(fake, "KICK", "OK");
    CHECK_TEXT(contradictions_after_poll(fake, "STATE 0000\n"), "");
}
