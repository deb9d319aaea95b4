/* Restoring a switch that a command on a tied point has moved since. */
#include "bench.h"

#include "engine/devices/records.h"

#define RELAY "rack.relay.1"

/* The first channel is tied to the first relay. Both relays were commanded on. */
static struct engine *start_tied(void)
{
    static const bop_tie tie = {0, 1, BENCH_RELAY, 0, 1};
    static const bop_group levels = {
        .size = sizeof levels,
        .id = BENCH_DMX,
        .kind = BOP_KIND_LEVEL,
        .flags = BOP_GROUP_WRITABLE,
        .name = "dmx",
        .count = BENCH_CHANNELS,
        .ties = &tie,
        .tie_count = 1,
    };
    struct engine *engine = bench_start(BENCH_DEVICE("rack") "restore = yes\n");

    CHECK(bench_report(engine, "rack", (struct message){MESSAGE_GROUP, .group = {1, levels}}));
    bench_run(engine, "set rack.relay.1-2 on");
    bench_value(engine, "rack.relay.2", 1);
    bench_obey(engine, RELAY);
    return engine;
}

static void reconnect_with_relays_off(struct engine *engine)
{
    bench_value(engine, RELAY, 0);
    bench_value(engine, "rack.relay.2", 0);
    bench_health(engine, "rack", DEVICE_OFFLINE);
    bench_health(engine, "rack", DEVICE_ONLINE);
}

TEST(a_switch_is_not_restored_after_a_later_command_through_a_tie)
{
    static const char *const lines[] = {"set rack.dmx.1 0", "do rack clear"};
    static const enum message_outcome outcomes[] = {MESSAGE_CONFIRMED, MESSAGE_TIMED_OUT};
    struct engine *engine = start_tied();
    const struct device_record *record = device_record_of(engine->site->devices[0]);

    for (size_t i = 0; i < 4; i++) {
        bench_run(engine, "set " RELAY " on");
        bench_obey(engine, RELAY);
        bench_run(engine, lines[i / 2]);
        bench_finish(engine, "rack", record->last_order, outcomes[i % 2]);

        reconnect_with_relays_off(engine);
        CHECK_NUMBER(bench_target(engine, RELAY), -1);
        CHECK_NUMBER(bench_target(engine, "rack.relay.2"), 1);
    }
}

TEST(a_refused_command_or_one_without_a_tie_leaves_the_switch_to_be_restored)
{
    struct engine *engine = start_tied();

    bench_run(engine, "set rack.dmx.1 0");
    bench_finish(engine, "rack", 2, MESSAGE_REFUSED);
    bench_run(engine, "set rack.dmx.2 0");
    bench_obey(engine, "rack.dmx.2");

    reconnect_with_relays_off(engine);
    CHECK_NUMBER(bench_target(engine, RELAY), 1);
}
