/* Undo takes back what its operator did last, and nothing else. */
#include "bench.h"

#include "engine/devices/values.h"

#include <unistd.h>

#define RACK BENCH_DEVICE("rack")
#define RELAY "rack.relay.1"

TEST(undo_does_not_reach_past_a_command_that_cannot_be_undone)
{
    static const char *const lines[] = {
        "do rack.relay.2 pulse 600", "do rack clear", "master 50%", "blackout on",
        "park rack.dmx.1",           "unpark",
    };
    struct engine *engine = bench_start(RACK);
    struct connection *client = bench_connect(engine, geteuid());

    bench_ask(client, "set " RELAY " on");
    bench_obey(engine, RELAY);

    for (size_t i = 0; i < sizeof lines / sizeof lines[0]; i++) {
        bench_ask(client, lines[i]);

        const struct bench_ending *undo = bench_ask(client, "undo");

        CHECK_NUMBER(bench_target(engine, RELAY), -1);
        CHECK_CONTAINS(undo->verdict.message, "cannot be undone");
    }

    bench_ask(client, "undo");
    CHECK_NUMBER(bench_target(engine, RELAY), 0);
}

TEST(undo_takes_back_a_fade_that_is_under_way)
{
    struct engine *engine = bench_start(RACK);
    struct connection *client = bench_connect(engine, geteuid());

    bench_ask(client, "set rack.dmx.1 full --fade 600");
    bench_ask(client, "undo");

    CHECK_NUMBER(bench_target(engine, "rack.dmx.1"), 0);
}

TEST(a_fade_on_a_neighbour_does_not_let_undo_overrule_a_later_change)
{
    struct engine *engine = bench_start(RACK);
    struct connection *client = bench_connect(engine, geteuid());
    const struct group *group = engine->site->devices[0]->groups[BENCH_DMX];

    bench_ask(client, "set rack.dmx.1 100");
    bench_obey(engine, "rack.dmx.1");
    bench_run(engine, "set rack.dmx.2 full --fade 60");
    BENCH_AWAIT(engine, values_are_fading(engine, group));

    bench_value(engine, "rack.dmx.1", 7);
    bench_ask(client, "undo");
    CHECK_NUMBER(bench_target(engine, "rack.dmx.1"), -1);
}
