/* Nothing that was switched on for a time may end up on for good. */
#include "fixture/fixture.h"

#define RACK FIXTURE_DEVICE("rack")
#define RELAY "rack.relay.1"

static struct fixture *start_pulsing(void)
{
    struct fixture *fixture = fixture_start(RACK);

    fixture_run(fixture, "do " RELAY " pulse 600");
    fixture_obey(fixture, RELAY);
    return fixture;
}

static void check_nothing_more_is_sent(struct fixture *fixture)
{
    fixture_forget_sent(fixture);
    fixture_advance(fixture, 700000);
    CHECK_NUMBER(fixture_sent_count(fixture, RELAY), 0);
}

TEST(a_pulse_still_ends_when_the_command_that_took_it_over_fails)
{
    static const char *const lines[] = {"set " RELAY " off", "set " RELAY " on"};
    struct fixture *fixture = fixture_start(RACK);

    for (uint32_t i = 0; i < 2; i++) {
        fixture_run(fixture, "do " RELAY " pulse 0.05");
        fixture_obey(fixture, RELAY);
        fixture_run(fixture, lines[i]);
        fixture_finish(fixture, "rack", 3 * i + 2, MESSAGE_REFUSED);

        fixture_advance(fixture, 50);
        CHECK_NUMBER(fixture_target(fixture, RELAY), 0);
        fixture_obey(fixture, RELAY);
        check_nothing_more_is_sent(fixture);
    }
}

TEST(a_pulse_is_over_once_a_later_command_has_succeeded)
{
    struct fixture *fixture = start_pulsing();

    fixture_run(fixture, "set " RELAY " off");
    fixture_run(fixture, "set " RELAY " on");
    fixture_finish(fixture, "rack", 2, MESSAGE_SUPERSEDED);
    fixture_obey(fixture, RELAY);

    CHECK_NUMBER(point_read_details(fixture_point(fixture, RELAY))->timer_ends_ms, 0);
    check_nothing_more_is_sent(fixture);
}

TEST(a_scene_stores_a_pulsed_relay_as_off)
{
    struct fixture *fixture = start_pulsing();
    const struct fixture_ending *saved = fixture_run(fixture, "scene save now " RELAY);

    CHECK_NUMBER(saved->count, 1);
    CHECK_CONTAINS(fixture_read(fixture, "show.ini"), RELAY " = off");
}

TEST(a_relay_on_its_devices_timer_is_not_restored_to_on)
{
    struct fixture *fixture = fixture_start(RACK "restore = yes\n");
    const struct message_countdown minute = {FIXTURE_RELAY, 0, 60000};

    fixture_run(fixture, "set " RELAY " on");
    fixture_obey(fixture, RELAY);
    fixture_report(fixture, "rack", (struct message){MESSAGE_COUNTDOWN, .countdown = minute});
    fixture_value(fixture, RELAY, 0);

    fixture_health(fixture, "rack", DEVICE_OFFLINE);
    fixture_health(fixture, "rack", DEVICE_ONLINE);
    CHECK_NUMBER(fixture_target(fixture, RELAY), -1);
}

TEST(a_refused_pulse_does_not_switch_off_a_relay_that_was_on_before)
{
    struct fixture *fixture = fixture_start(RACK);

    fixture_value(fixture, RELAY, 1);
    fixture_run(fixture, "do " RELAY " pulse 600");
    fixture_finish(fixture, "rack", 1, MESSAGE_REFUSED);

    check_nothing_more_is_sent(fixture);
}

TEST(a_pulse_that_was_refused_halfway_still_ends)
{
    struct fixture *fixture = fixture_start(RACK);

    fixture_run(fixture, "do rack.relay.1-2 pulse 0.01");
    fixture_value(fixture, RELAY, 1);
    fixture_finish(fixture, "rack", 1, MESSAGE_REFUSED);

    fixture_advance(fixture, 10);
    CHECK_NUMBER(fixture_target(fixture, RELAY), 0);
}

TEST(a_reload_asks_before_it_closes_the_link_that_must_end_a_pulse)
{
    struct fixture *fixture = start_pulsing();

    fixture_write(fixture, "site.ini", "[site]\nname = Empty\n");

    const struct fixture_ending *reload = fixture_ask(fixture_connect(fixture, "alice"), "reload");

    CHECK_NUMBER(reload->count, 1);
    CHECK(reload->verdict.asks);
    CHECK_CONTAINS(reload->verdict.message, RELAY);
    CHECK_NUMBER(fixture_site(fixture)->device_count, 1);
}
