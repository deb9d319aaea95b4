/* Time-outs, silence and lost links. */
#include "stage.h"

TEST(a_device_is_online_only_once_it_has_answered_and_been_read)
{
    bop_fake *fake = rig_new(&bop_entry, "");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "HELLO", "OK");
    CHECK_TEXT(bop_fake_status(fake), "connecting");
    CHECK_CONTAINS(bop_fake_outcome(fake, bop_fake_set(fake, "relay.1", "on")), "refused");

    CHECK_EXCHANGE(fake, "READ", "STATE 0100");
    CHECK_TEXT(bop_fake_status(fake), "online");
    CHECK_TEXT(bop_fake_get(fake, "dimmer.1"), "unknown");
    CHECK_QUIET(fake);
}

TEST(an_absolute_write_is_repeated_once_and_its_point_goes_stale)
{
    bop_fake *fake = stage_puppet();
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    bop_fake_advance(fake, 2000);
    CHECK_NUMBER(stage_drain(fake, "SET 1=1\n"), 2);
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "timed-out: no reply within 1 s");
    CHECK_TEXT(bop_fake_get(fake, "relay.1"), "off stale");
    CHECK_TEXT(bop_fake_get(fake, "relay.2"), "off confirmed");

    bop_fake_advance(fake, 1000);
    CHECK_EXCHANGE(fake, "PING", "OK");
    bop_fake_advance(fake, 3000);
    CHECK_EXCHANGE(fake, "READ", "STATE 1000");
    CHECK_TEXT(bop_fake_get(fake, "relay.1"), "on confirmed");
    CHECK_TEXT(bop_fake_status(fake), "online");
}

TEST(what_is_not_safe_to_repeat_is_sent_once)
{
    bop_fake *fake = stage_puppet();
    const uint32_t command = bop_fake_do(fake, "relay.1", "kick");

    bop_fake_advance(fake, 20000);
    CHECK_NUMBER(stage_drain(fake, "KICK\n"), 1);
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "timed-out");
}

TEST(a_late_reply_is_not_taken_for_the_next_request)
{
    bop_fake *fake = stage_puppet();

    bop_fake_do(fake, "relay.1", "kick");
    const uint32_t next = bop_fake_set(fake, "relay.2", "on");

    bop_fake_advance(fake, 1900);
    CHECK_EXCHANGE(fake, "KICK", "OK");
    CHECK_QUIET(fake);
    bop_fake_advance(fake, 100);
    CHECK_TEXT(bop_fake_outcome(fake, next), "pending");
}

TEST(the_replies_of_a_device_that_was_stalled_confirm_no_later_command)
{
    bop_fake *fake = stage_puppet();

    bop_fake_do(fake, "relay.1", "kick");
    const uint32_t next = bop_fake_set(fake, "relay.2", "on");

    bop_fake_advance(fake, 2500);
    CHECK_EXCHANGE(fake, "KICK", "OK");
    bop_fake_advance(fake, 50);
    CHECK_EXCHANGE(fake, "PING", "OK");
    bop_fake_advance(fake, 2400);
    CHECK_QUIET(fake);

    bop_fake_advance(fake, 50);
    CHECK_EXCHANGE(fake, "READ", "STATE 1000");
    CHECK_SENT(fake, "SET 2=1");
    CHECK_TEXT(bop_fake_outcome(fake, next), "pending");
}

TEST(the_second_reply_to_a_repeated_request_is_not_taken_for_the_next)
{
    bop_fake *fake = stage_puppet();

    bop_fake_set(fake, "relay.1", "on");
    const uint32_t next = bop_fake_set(fake, "relay.2", "on");

    bop_fake_advance(fake, 1200);
    CHECK_EXCHANGE(fake, "SET 1=1", "OK");
    bop_fake_advance(fake, 1000);
    CHECK_EXCHANGE(fake, "SET 1=1", "OK");
    bop_fake_advance(fake, 200);
    CHECK_EXCHANGE(fake, "PING", "OK");
    bop_fake_advance(fake, 1200);
    CHECK_SENT(fake, "SET 2=1");
    CHECK_TEXT(bop_fake_outcome(fake, next), "pending");
}

TEST(a_protocol_with_tagged_replies_needs_no_rest)
{
    bop_plugin tagged = bop_entry;

    tagged.flags |= BOP_PLUGIN_TAGGED_REPLIES;
    bop_fake *fake = stage_online(&tagged, "poll = 3600");

    bop_fake_do(fake, "relay.1", "kick");
    bop_fake_set(fake, "relay.2", "on");
    bop_fake_advance(fake, 1000);
    CHECK_SENT(fake, "KICK");
    CHECK_SENT(fake, "SET 2=1");
}

TEST(a_quiet_device_is_probed_every_three_seconds_and_stays_online)
{
    bop_fake *fake = stage_puppet();

    for (int i = 0; i < 10; i++) {
        bop_fake_advance(fake, 2999);
        CHECK_QUIET(fake);
        bop_fake_advance(fake, 1);
        CHECK_EXCHANGE(fake, "PING", "OK");
    }
    CHECK_TEXT(bop_fake_status(fake), "online");
}

TEST(a_device_that_only_talks_still_gets_traffic)
{
    bop_fake *fake = stage_puppet();

    for (int i = 0; i < 3; i++) {
        bop_fake_receive(fake, "PRESS\n");
        bop_fake_advance(fake, 1000);
    }
    CHECK_SENT(fake, "PING");
}

TEST(a_half_open_link_makes_points_stale_within_ten_seconds_and_ends_all_commands)
{
    bop_fake *fake = stage_online(&bop_entry, "");
    uint32_t last = 0;

    for (int i = 0; i < 20; i++) {
        last = bop_fake_set(fake, "relay.1", "on");
    }
    bop_fake_advance(fake, 10000);

    CHECK_CONTAINS(bop_fake_status(fake), "offline: stopped answering");
    CHECK_TEXT(bop_fake_get(fake, "relay.4"), "off stale");
    CHECK_CONTAINS(bop_fake_outcome(fake, last), "refused: not sent");
}

TEST(every_device_on_a_dead_bus_is_stale_within_ten_seconds)
{
    bop_fake *first = rig_new(&bop_entry, "");
    bop_fake *last = NULL;

    for (int i = 0; i < 7; i++) {
        last = bop_fake_add(first, "");
    }
    bop_fake_connect(first);
    while (bop_fake_sent(first)[0] != '\0') {
        bop_fake_receive(first, "STATE 0000\n");
    }
    CHECK_TEXT(bop_fake_status(last), "online");

    bop_fake_advance(first, 10000);
    CHECK_TEXT(bop_fake_get(last, "relay.1"), "off stale");
}

/* How long after a device's last answer the host gives its link up. */
static int seconds_until_closed(const bop_plugin *plugin)
{
    bop_fake *fake = stage_online(plugin, "");
    int seconds = 0;

    for (int quiet = 0; quiet < 8 && seconds < 100; seconds++) {
        bop_fake_advance(fake, 1000);
        quiet = bop_fake_sent(fake)[0] == '\0' ? quiet + 1 : 0;
        stage_drain(fake, "");
    }
    return seconds - 8;
}

TEST(the_host_is_slow_to_close_a_link_that_holds_loads_up)
{
    bop_plugin careful = bop_entry;

    careful.flags |= BOP_PLUGIN_DROPS_LOADS;
    CHECK(seconds_until_closed(&bop_entry) < 20);
    CHECK(seconds_until_closed(&careful) >= 28);
}

TEST(a_device_that_answers_again_is_greeted_and_read_afresh)
{
    bop_fake *fake = stage_online(&bop_entry, "link = serial:/dev/null");

    bop_fake_advance(fake, 60000);
    stage_drain(fake, "");
    while (stage_drain(fake, "HELLO\n") == 0) {
        bop_fake_advance(fake, 100);
    }

    bop_fake_receive(fake, "OK\n");
    bop_fake_advance(fake, 3000);
    CHECK_EXCHANGE(fake, "READ", "STATE 0001");
    CHECK_TEXT(bop_fake_status(fake), "online");
    CHECK_TEXT(bop_fake_get(fake, "relay.4"), "on confirmed");
}

TEST(nothing_that_was_waiting_is_sent_after_the_link_has_dropped)
{
    bop_fake *fake = stage_puppet();
    const uint32_t sent = bop_fake_set(fake, "relay.1", "on");
    const uint32_t waiting = bop_fake_set(fake, "relay.2", "on");

    CHECK_SENT(fake, "SET 1=1");
    bop_fake_lose_link(fake);
    CHECK_CONTAINS(bop_fake_outcome(fake, sent), "timed-out: it may or may not");
    CHECK_CONTAINS(bop_fake_outcome(fake, waiting), "refused: not sent");
    CHECK_CONTAINS(bop_fake_outcome(fake, bop_fake_set(fake, "relay.3", "on")), "refused: offline");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "HELLO", "OK");
    CHECK_EXCHANGE(fake, "READ", "STATE 0000");
    CHECK_QUIET(fake);
}

TEST(a_plugin_can_say_goodbye_only_when_the_link_is_closed_on_purpose)
{
    bop_fake *fake = stage_puppet();

    bop_fake_close(fake);
    CHECK_SENT(fake, "BYE");
}

TEST(silent_and_garbled_are_told_apart)
{
    bop_fake *silent = rig_new(&bop_entry, "link = serial:/dev/null\nbaud = 9600");
    bop_fake *garbled = rig_new(&bop_entry, "link = serial:/dev/null\nbaud = 9600");

    bop_fake_connect(silent);
    bop_fake_advance(silent, 2000);
    CHECK_TEXT(bop_fake_status(silent), "offline: no reply; check the cable, `baud` (9600) and "
                                        "`format` (8N1); pull its strings");

    bop_fake_connect(garbled);
    bop_fake_receive(garbled, "\x80\xF8\x80");
    bop_fake_advance(garbled, 2000);
    CHECK_CONTAINS(bop_fake_status(garbled), "offline: garbled replies; check `baud` (9600)");
}

TEST(a_refused_greeting_keeps_the_device_offline_and_is_tried_again)
{
    bop_fake *fake = rig_new(&bop_entry, "");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "HELLO", "NO");
    CHECK_TEXT(bop_fake_status(fake), "offline: the device said no");
    bop_fake_advance(fake, 1000);
    CHECK_SENT(fake, "HELLO");
}

TEST(with_no_query_an_open_link_counts_and_silence_is_no_failure)
{
    bop_plugin mute = bop_entry;

    mute.greet = mute.poll = mute.probe = NULL;
    bop_fake *fake = rig_new(&mute, "");

    bop_fake_connect(fake);
    bop_fake_advance(fake, 600000);
    CHECK_TEXT(bop_fake_status(fake), "online: the link is open; the device has not been heard");
    bop_fake_receive(fake, "PRESS\n");
    CHECK_TEXT(bop_fake_status(fake), "online");
}

TEST(with_no_probe_unanswered_polls_make_points_stale)
{
    bop_plugin unprobed = bop_entry;

    unprobed.probe = NULL;
    bop_fake *fake = stage_online(&unprobed, "");

    bop_fake_advance(fake, 10000);
    CHECK_TEXT(bop_fake_get(fake, "relay.1"), "off stale");
    CHECK_CONTAINS(bop_fake_status(fake), "does not answer");
}

TEST(points_go_stale_when_probes_are_answered_and_polls_are_not)
{
    bop_fake *fake = stage_online(&bop_entry, "");

    for (unsigned tenth = 0; tenth < 600; tenth++) {
        bop_fake_advance(fake, 100);
        if (stage_drain(fake, "PING\n") > 0) {
            bop_fake_receive(fake, "OK\n");
        }
    }

    CHECK_TEXT(bop_fake_status(fake), "online");
    CHECK_TEXT(bop_fake_get(fake, "relay.1"), "off stale");
}
