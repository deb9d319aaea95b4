/* Undo takes back what its operator did last, and nothing else. */
#include "fixture/fixture.h"

#define RACK FIXTURE_DEVICE("rack")
#define RELAY "rack.relay.1"

TEST(undo_does_not_reach_past_a_command_that_cannot_be_undone)
{
    static const char *const lines[] = {
        "do rack.relay.2 pulse 600", "do rack clear", "master 50%", "blackout on",
        "park rack.dmx.1",           "unpark",
    };
    struct fixture *fixture = fixture_start(RACK);
    struct fixture_client *client = fixture_connect(fixture, "alice");

    fixture_ask(client, "set " RELAY " on");
    fixture_obey(fixture, RELAY);

    for (size_t i = 0; i < sizeof lines / sizeof lines[0]; i++) {
        fixture_ask(client, lines[i]);

        const struct fixture_ending *undo = fixture_ask(client, "undo");

        CHECK_NUMBER(fixture_target(fixture, RELAY), -1);
        CHECK_CONTAINS(undo->verdict.message, "cannot be undone");
    }

    fixture_ask(client, "undo");
    CHECK_NUMBER(fixture_target(fixture, RELAY), 0);
}

TEST(undo_takes_back_a_fade_that_is_under_way)
{
    struct fixture *fixture = fixture_start(RACK);
    struct fixture_client *client = fixture_connect(fixture, "alice");

    fixture_ask(client, "set rack.dmx.1 full --fade 600");
    fixture_ask(client, "undo");

    CHECK_NUMBER(fixture_target(fixture, "rack.dmx.1"), 0);
}

TEST(a_fade_on_a_neighbour_does_not_let_undo_overrule_a_later_change)
{
    struct fixture *fixture = fixture_start(RACK);
    struct fixture_client *client = fixture_connect(fixture, "alice");

    fixture_ask(client, "set rack.dmx.1 100");
    fixture_obey(fixture, "rack.dmx.1");
    fixture_run(fixture, "set rack.dmx.2 full --fade 60");
    fixture_advance(fixture, 1000);
    CHECK(fixture_sent(fixture, "rack.dmx.2") > 0);

    fixture_value(fixture, "rack.dmx.1", 7);
    fixture_ask(client, "undo");
    CHECK_NUMBER(fixture_target(fixture, "rack.dmx.1"), -1);
}
