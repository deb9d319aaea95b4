/* Restoring a switch that a command on a tied point has moved since. */
#include "fixture/fixture.h"

#define RELAY "rack.relay.1"

/* The first channel is tied to the first relay. Both relays were commanded on. */
static struct fixture *start_tied(void)
{
    static const bop_tie tie = {0, 1, FIXTURE_RELAY, 0, 1};
    struct fixture *fixture = fixture_start(FIXTURE_DEVICE("rack") "restore = yes\n");

    fixture_tie(fixture, "rack", FIXTURE_DMX, &tie);
    fixture_run(fixture, "set rack.relay.1-2 on");
    fixture_value(fixture, "rack.relay.2", 1);
    fixture_obey(fixture, RELAY);
    return fixture;
}

static void reconnect_with_relays_off(struct fixture *fixture)
{
    fixture_value(fixture, RELAY, 0);
    fixture_value(fixture, "rack.relay.2", 0);
    fixture_health(fixture, "rack", DEVICE_OFFLINE);
    fixture_health(fixture, "rack", DEVICE_ONLINE);
}

TEST(a_switch_is_not_restored_after_a_later_command_through_a_tie)
{
    static const char *const lines[] = {"set rack.dmx.1 0", "do rack clear"};
    static const enum message_outcome outcomes[] = {MESSAGE_CONFIRMED, MESSAGE_TIMED_OUT};
    struct fixture *fixture = start_tied();

    for (size_t i = 0; i < 4; i++) {
        fixture_run(fixture, "set " RELAY " on");
        fixture_obey(fixture, RELAY);
        fixture_run(fixture, lines[i / 2]);
        fixture_finish(fixture, "rack", fixture_command_count(fixture, "rack"), outcomes[i % 2]);

        reconnect_with_relays_off(fixture);
        CHECK_NUMBER(fixture_target(fixture, RELAY), -1);
        CHECK_NUMBER(fixture_target(fixture, "rack.relay.2"), 1);
    }
}

TEST(a_refused_command_or_one_without_a_tie_leaves_the_switch_to_be_restored)
{
    struct fixture *fixture = start_tied();

    fixture_run(fixture, "set rack.dmx.1 0");
    fixture_finish(fixture, "rack", 2, MESSAGE_REFUSED);
    fixture_run(fixture, "set rack.dmx.2 0");
    fixture_obey(fixture, "rack.dmx.2");

    reconnect_with_relays_off(fixture);
    CHECK_NUMBER(fixture_target(fixture, RELAY), 1);
}
