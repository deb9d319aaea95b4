/* What an engine leaves to the next, after a stop and after a kill. */
#include "fixture/fixture.h"

#define RACK FIXTURE_DEVICE("rack")
#define RELAY "rack.relay.1"

static struct fixture *start_with(const char *site, const char *line)
{
    struct fixture *fixture = fixture_start(site);

    fixture_set_obedient(fixture, true);
    CHECK_NUMBER(fixture_run(fixture, line)->verdict.status, ERROR_NONE);
    return fixture;
}

TEST(a_stop_switches_off_a_pulsed_relay)
{
    struct fixture *fixture = start_with(RACK, "do " RELAY " pulse 600");

    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
    fixture_stop(fixture);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);
}

TEST(a_kill_sends_nothing_and_loses_what_was_not_on_the_disk)
{
    struct fixture *fixture = start_with(RACK, "do " RELAY " pulse 600");

    fixture_run(fixture, "lock rack.relay.2 repairs");
    fixture_hold_disk(fixture, true);
    CHECK_NUMBER(fixture_run(fixture, "lock rack.relay.3 repairs")->count, 0);
    fixture_kill(fixture);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);

    fixture_restart(fixture);
    CHECK(point_has(fixture_point(fixture, "rack.relay.2"), POINT_LOCKED));
    CHECK(!point_has(fixture_point(fixture, "rack.relay.3"), POINT_LOCKED));
}

TEST(an_output_is_restored_once_its_device_is_back_after_a_restart)
{
    struct fixture *fixture = start_with(RACK "restore = yes\n", "set " RELAY " on");

    fixture_stop(fixture);
    fixture_unplug(fixture, "rack");
    fixture_value(fixture, RELAY, 0);
    fixture_advance(fixture, 3600 * 1000L);
    fixture_restart(fixture);
    CHECK_NUMBER(fixture_site(fixture)->devices[0]->state, DEVICE_OFFLINE);
    CHECK_NUMBER(fixture_held(fixture, RELAY), 0);

    fixture_plug(fixture, "rack");
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
}
