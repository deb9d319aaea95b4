/* An output that is being tried goes back, whatever happens. */
#include "base/text.h"
#include "fixture/fixture.h"
#include "model/json.h"

#include <stdlib.h>
#include <string.h>

#define RACK FIXTURE_DEVICE("rack")
#define RELAY "rack.relay.1"
#define INTERLOCK "[interlock gate]\npoints = rack.relay.1, rack.relay.2\n"

static struct fixture *fixture;
static struct fixture_client *client;

/* How the request with the id 1 has gone. */
static struct {
    bool has_switched;
    bool has_ended;
    bool asks;
    int64_t status;
    char message[ERROR_MESSAGE_SIZE];
} tried;

static void hear(void *subject, json_t *message)
{
    (void)subject;
    if (json_get_integer(message, "id") != 1) {
        return;
    }

    tried.has_switched |= protocol_is(message, "row");
    if (protocol_is(message, "done")) {
        tried.has_ended = true;
        tried.asks = json_get_boolean(message, "asks");
        tried.status = json_get_integer(message, "status");
        text_store(tried.message, sizeof tried.message,
                   text_or_empty(json_get_text(message, "message")));
    }
}

static void start(const char *site)
{
    fixture = fixture_start(site);
    fixture_set_obedient(fixture, true);
    client = fixture_connect(fixture, "alice");
    fixture_listen(client, hear, NULL);
}

static void try_point(const char *point)
{
    char *line =
        text_format("{\"id\":1,\"op\":\"try\",\"device\":\"rack\",\"point\":\"%s\"}", point);

    memset(&tried, 0, sizeof tried);
    fixture_say(client, line, strlen(line));
    free(line);
}

static void cancel(void)
{
    static const char LINE[] = "{\"id\":2,\"op\":\"cancel\",\"request\":1}";

    fixture_say(client, LINE, strlen(LINE));
}

/* From the value given to the other. */
static void start_trying(double old_value)
{
    start(RACK INTERLOCK);
    fixture_value(fixture, RELAY, old_value);
    try_point("relay.1");
    CHECK(tried.has_switched && !tried.has_ended);
    CHECK_NUMBER(fixture_held(fixture, RELAY), !old_value);
}

static void check_refused(const char *point, const char *reason)
{
    fixture_forget_sent(fixture);
    try_point(point);
    CHECK(tried.has_ended && tried.status != 0);
    CHECK_CONTAINS(tried.message, reason);

    fixture_advance(fixture, 70000);
    CHECK_NUMBER(fixture_message_count(fixture, MESSAGE_WRITE), 0);
}

TEST(it_goes_back_once_when_the_request_is_cancelled)
{
    start_trying(0);
    cancel();
    CHECK_NUMBER(tried.status, 0);
    CHECK_TEXT(tried.message, RELAY " is back at off, confirmed");

    fixture_advance(fixture, 200000);
    CHECK_NUMBER(fixture_sent_count(fixture, RELAY), 2);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

TEST(it_goes_back_after_a_minute_though_it_was_locked_meanwhile)
{
    start_trying(1);
    fixture_run(fixture, "lock " RELAY " in use");
    fixture_advance(fixture, 59000);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
    fixture_advance(fixture, 1000);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
}

TEST(it_goes_back_when_its_client_goes)
{
    start_trying(1);
    fixture_disconnect(client);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
}

TEST(it_goes_back_when_the_engine_stops)
{
    start_trying(1);
    fixture_stop(fixture);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
}

TEST(the_next_engine_switches_it_off_when_this_one_dies)
{
    start_trying(0);
    fixture_kill(fixture);
    fixture_restart(fixture);
    fixture_advance(fixture, 62000);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

TEST(it_goes_back_when_its_device_returns)
{
    start_trying(1);
    fixture_unplug(fixture, "rack");
    cancel();
    fixture_advance(fixture, 10000);
    fixture_plug(fixture, "rack");
    fixture_advance(fixture, 1000);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
    CHECK(tried.has_ended && tried.status == 0);
}

TEST(an_off_stays_owed_for_a_device_that_is_long_away)
{
    start_trying(0);
    fixture_unplug(fixture, "rack");
    cancel();
    fixture_advance(fixture, 600000);
    CHECK_CONTAINS(tried.message, RELAY " IS NOT BACK");

    fixture_plug(fixture, "rack");
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

TEST(an_interlock_holds_on_the_way_back_too)
{
    start_trying(1);
    fixture_run(fixture, "set rack.relay.2 on");
    cancel();
    fixture_advance(fixture, 40000);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
    CHECK_CONTAINS(tried.message, RELAY " IS NOT BACK");
    CHECK_TEXT(fixture_site(fixture)->alarms[0].subject, "verify:" RELAY);
}

TEST(a_write_that_timed_out_is_taken_back_at_once)
{
    start(RACK);
    fixture_set_obedient(fixture, false);
    try_point("relay.1");
    fixture_finish(fixture, "rack", 1, MESSAGE_TIMED_OUT);
    CHECK_NUMBER(fixture_target(fixture, RELAY), 0);

    fixture_obey(fixture, RELAY);
    CHECK(tried.has_ended && tried.status == 1 && !tried.has_switched);
}

TEST(a_write_that_was_refused_leaves_nothing_to_take_back)
{
    start(RACK);
    fixture_set_obedient(fixture, false);
    try_point("relay.1");
    fixture_finish(fixture, "rack", 1, MESSAGE_REFUSED);
    CHECK(tried.has_ended && tried.status == 1);

    fixture_advance(fixture, 200000);
    CHECK_NUMBER(fixture_sent_count(fixture, RELAY), 1);
}

TEST(somebody_elses_command_has_the_last_word)
{
    start_trying(0);
    fixture_run(fixture, "set " RELAY " on");
    fixture_advance(fixture, 200000);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
    CHECK_CONTAINS(tried.message, "is left as another command has set it");
}

TEST(a_level_goes_back_to_what_it_was)
{
    start(RACK);
    fixture_run(fixture, "set rack.dmx.7 77");
    try_point("rack.dmx.7");
    CHECK_NUMBER(fixture_held(fixture, "rack.dmx.7"), 0);
    cancel();
    CHECK_NUMBER(fixture_held(fixture, "rack.dmx.7"), 77);
}

TEST(every_guard_holds)
{
    start(RACK FIXTURE_DEVICE("annex") INTERLOCK "[points rack.relay.3]\nlock = Server\n"
                                                 "[points rack.relay.4]\nconfirm = yes\n");
    fixture_run(fixture, "set rack.relay.2 on");
    fixture_run(fixture, "do rack.relay.5 pulse 9000");
    fixture_run(fixture, "park rack.dmx.1 50");
    fixture_run(fixture, "override rack.relay.8 on");

    check_refused("relay.5", "timer is under way");
    check_refused("relay.1", "gate");
    check_refused("relay.3", "Server");
    check_refused("relay.4", "rack.relay.4");
    CHECK(tried.asks);
    check_refused("dmx.1", "park");
    check_refused("relay.8", "override");
    check_refused("input.1", "no switch, level or LED");
    check_refused("relay.6-7", "name one");
    check_refused("annex.relay.6", "is not on rack");
}
