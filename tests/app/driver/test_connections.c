/* Devices that hang up, log us in, or refuse us. */
#include "stage.h"

static bop_plugin hanging_up(void)
{
    bop_plugin plugin = bop_entry;

    plugin.flags |= BOP_PLUGIN_HANGS_UP;
    return plugin;
}

static void answer_and_hang_up(bop_fake *fake, const char *reply)
{
    bop_fake_receive(fake, reply);
    bop_fake_hang_up(fake);
}

TEST(a_device_that_hangs_up_after_each_answer_stays_online_and_is_greeted_once)
{
    const bop_plugin plugin = hanging_up();
    bop_fake *fake = rig_new(&plugin, "poll = 3600");

    bop_fake_connect(fake);
    CHECK_SENT(fake, "HELLO");
    bop_fake_receive(fake, "OK\n");
    CHECK_SENT(fake, "READ");
    bop_fake_hang_up(fake);
    CHECK_SENT(fake, "READ");
    answer_and_hang_up(fake, "STATE 0000\n");
    CHECK_TEXT(bop_fake_status(fake), "online");

    bop_fake_advance(fake, 1000);
    CHECK_QUIET(fake);
    CHECK_NUMBER(bop_fake_connections(fake), 2);

    const uint32_t first = bop_fake_set(fake, "relay.1", "on");
    const uint32_t second = bop_fake_set(fake, "relay.2", "on");

    CHECK_EXCHANGE(fake, "SET 1=1", "OK");
    CHECK_QUIET(fake);
    bop_fake_hang_up(fake);
    CHECK_EXCHANGE(fake, "SET 2=1", "OK");
    CHECK_TEXT(bop_fake_outcome(fake, first), "confirmed");
    CHECK_TEXT(bop_fake_outcome(fake, second), "confirmed");
    CHECK_NUMBER(bop_fake_connections(fake), 4);
}

TEST(a_device_that_stops_hanging_up_is_no_longer_waited_for)
{
    const bop_plugin plugin = hanging_up();
    bop_fake *fake = rig_new(&plugin, "poll = 3600");

    bop_fake_connect(fake);
    answer_and_hang_up(fake, "OK\n");
    bop_fake_receive(fake, "STATE 0000\n");
    bop_fake_advance(fake, 200);
    stage_drain(fake, "");

    bop_fake_set(fake, "relay.1-2", "on");
    CHECK_EXCHANGE(fake, "SET 1=1", "OK");
    CHECK_SENT(fake, "SET 2=1");
}

static void flip(bop_job *job)
{
    puppet_ask(job, 0, bop_confirm_on_reply, "FLIP");
}

static void hang_up_after_reply(bop_job *job, bop_bytes frame)
{
    bop_confirm_on_reply(job, frame);
    bop_disconnect(job->device, BOP_HANG_UP, NULL);
}

static void ask_and_hang_up(bop_job *job)
{
    puppet_ask(job, 0, hang_up_after_reply, "LAST");
}

static void restart(bop_job *job)
{
    puppet_ask(job, BOP_REQUEST_NO_REPLY, NULL, "RESTART");
    bop_finish(job, BOP_SENT);
    bop_disconnect(job->device, BOP_RECONNECT, "restarting");
}

static const bop_action ACTIONS[] = {
    {.name = "flip", .step = flip},
    {.name = "last", .step = ask_and_hang_up},
    {.name = "restart", .step = restart},
};

static bop_plugin with_actions(bop_plugin plugin)
{
    plugin.actions = (bop_actions)BOP_LIST(ACTIONS);
    return plugin;
}

TEST(a_request_that_may_have_acted_is_not_sent_again_on_the_next_connection)
{
    const bop_plugin plugin = with_actions(hanging_up());
    bop_fake *fake = stage_online(&plugin, "poll = 3600");
    const uint32_t command = bop_fake_do(fake, NULL, "flip");

    CHECK_SENT(fake, "FLIP");
    bop_fake_hang_up(fake);
    CHECK_TEXT(
        bop_fake_outcome(fake, command),
        "timed-out: the device hung up with no reply; it may or may not have been carried out");
    bop_fake_advance(fake, 1500);
    CHECK_NUMBER(stage_drain(fake, "FLIP\n"), 0);
    CHECK_TEXT(bop_fake_status(fake), "online");
}

TEST(a_connection_that_ends_with_no_answer_takes_the_device_offline)
{
    const bop_plugin plugin = hanging_up();
    bop_fake *fake = stage_online(&plugin, "poll = 3600");
    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    bop_fake_hang_up(fake);
    bop_fake_hang_up(fake);
    CHECK_NUMBER(stage_drain(fake, "SET 1=1\n"), 2);
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "timed-out");
    CHECK_TEXT(bop_fake_status(fake), "offline: the device closed the connection");
}

TEST(a_connection_that_has_lasted_is_made_again_at_once_so_that_reports_are_heard)
{
    const bop_plugin plugin = hanging_up();
    bop_fake *fake = stage_online(&plugin, "poll = 3600");

    bop_fake_advance(fake, 2000);
    bop_fake_hang_up(fake);
    bop_fake_receive(fake, "PRESS\n");
    CHECK_TEXT(bop_fake_events(fake), "button.1 pressed");
}

static void hang_up_on_two_greetings(bop_fake *fake)
{
    for (int i = 0; i < 2; i++) {
        bop_fake_connect(fake);
        stage_drain(fake, "");
        answer_and_hang_up(fake, "OK\n");
    }
}

TEST(a_plugin_with_no_greeting_follows_a_device_that_hangs_up_without_saying_so)
{
    bop_plugin plugin = bop_entry;

    plugin.greet = NULL;
    plugin.drop = NULL;

    bop_fake *fake = rig_new(&plugin, "");

    hang_up_on_two_greetings(fake);
    answer_and_hang_up(fake, "STATE 0100\n");
    CHECK_TEXT(bop_fake_status(fake), "online");
    CHECK_TEXT(bop_fake_get(fake, "relay.2"), "on confirmed");
}

TEST(for_any_other_plugin_the_status_names_the_habit)
{
    bop_fake *fake = rig_new(&bop_entry, "");

    hang_up_on_two_greetings(fake);
    CHECK_CONTAINS(bop_fake_status(fake), "closed the connection; it does so after each answer");
}

TEST(a_plugin_can_hang_up_itself)
{
    const bop_plugin plugin = with_actions(bop_entry);
    bop_fake *fake = stage_online(&plugin, "poll = 3600");

    bop_fake_do(fake, NULL, "last");
    bop_fake_set(fake, "relay.1", "on");
    CHECK_EXCHANGE(fake, "LAST", "OK");
    CHECK_SENT(fake, "SET 1=1");
    CHECK_NUMBER(bop_fake_connections(fake), 2);
    CHECK_TEXT(bop_fake_status(fake), "online");
}

TEST(a_plugin_can_ask_to_reconnect)
{
    const bop_plugin plugin = with_actions(bop_entry);
    bop_fake *fake = stage_online(&plugin, "");
    const uint32_t command = bop_fake_do(fake, NULL, "restart");

    bop_fake_advance(fake, 300);
    CHECK_SENT(fake, "RESTART");
    CHECK_TEXT(bop_fake_outcome(fake, command), "sent");
    CHECK_TEXT(bop_fake_status(fake), "offline: restarting");
    CHECK_NUMBER(bop_fake_connections(fake), 2);
}

static void log_in(bop_job *job)
{
    puppet_ask(job, 0, bop_confirm_on_reply, "LOGIN %s:%u", job->device->host_name,
               job->device->port);
}

static bop_fake *log_in_and_read(const bop_plugin *plugin)
{
    bop_fake *fake = rig_new(plugin, "link = tcp://beamer.example:99\npoll = 3600");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "LOGIN beamer.example:99", "OK");
    CHECK_EXCHANGE(fake, "HELLO", "OK");
    CHECK_QUIET(fake);
    bop_fake_hang_up(fake);
    CHECK_EXCHANGE(fake, "LOGIN beamer.example:99", "OK");
    CHECK_EXCHANGE(fake, "READ", "STATE 0000");
    CHECK_TEXT(bop_fake_status(fake), "online");
    return fake;
}

TEST(a_login_comes_first_on_each_connection_and_a_refused_one_sends_no_command)
{
    bop_plugin plugin = hanging_up();

    plugin.login = log_in;

    bop_fake *fake = log_in_and_read(&plugin);

    bop_fake_hang_up(fake);

    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CHECK_EXCHANGE(fake, "LOGIN beamer.example:99", "NO");
    CHECK_QUIET(fake);
    CHECK_TEXT(bop_fake_outcome(fake, command),
               "refused: not sent, as the device went offline: the device said no");
    CHECK_TEXT(bop_fake_status(fake), "offline: the device said no");
}

TEST(what_was_made_after_one_login_is_not_sent_after_another)
{
    bop_plugin plugin = hanging_up();

    plugin.login = log_in;

    bop_fake *fake = log_in_and_read(&plugin);

    bop_fake_advance(fake, 200);

    const uint32_t command = bop_fake_set(fake, "relay.1", "on");

    CHECK_SENT(fake, "SET 1=1");
    bop_fake_hang_up(fake);
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "timed-out");
    CHECK_NUMBER(stage_drain(fake, "SET 1=1\n"), 0);
}

TEST(the_reason_for_a_refusal_outlasts_the_hang_up_that_follows_it)
{
    bop_fake *fake = rig_new(&bop_entry, "");

    bop_fake_connect(fake);
    answer_and_hang_up(fake, "NO\n");
    CHECK_TEXT(bop_fake_status(fake), "offline: the device said no");

    bop_fake_advance(fake, 300);
    bop_fake_lose_link(fake);
    CHECK_TEXT(bop_fake_status(fake), "offline: the link was lost");
}

static void give_up(bop_job *job, bop_bytes frame)
{
    bop_confirm_on_reply(job, frame);
    bop_disconnect(job->device, BOP_GIVE_UP, "wrong password");
}

static void greet_in_vain(bop_job *job)
{
    puppet_ask(job, 0, give_up, "HELLO");
}

TEST(a_final_refusal_is_not_tried_again)
{
    bop_plugin plugin = hanging_up();

    plugin.greet = greet_in_vain;

    bop_fake *fake = rig_new(&plugin, "");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "HELLO", "OK");
    bop_fake_advance(fake, 3600 * 1000);
    CHECK_QUIET(fake);
    CHECK_NUMBER(bop_fake_connections(fake), 1);
    CHECK_TEXT(bop_fake_status(fake), "offline: wrong password; `boardop reload` tries again");
}

static void answer_long_line(bop_fake *fake)
{
    static char line[10002];

    memset(line, 'x', sizeof line - 2);
    line[sprintf(line, "STATE 1000")] = 'x';
    line[sizeof line - 2] = '\n';
    bop_fake_receive(fake, line);
}

TEST(a_plugin_can_raise_the_limit_on_a_frame)
{
    bop_plugin plugin = bop_entry;

    plugin.max_frame = 16384;

    bop_fake *roomy = stage_online(&plugin, "");
    bop_fake *usual = stage_puppet();

    answer_long_line(roomy);
    answer_long_line(usual);
    CHECK_TEXT(bop_fake_get(roomy, "relay.1"), "on confirmed");
    CHECK_TEXT(bop_fake_get(usual, "relay.1"), "off confirmed");
}
