/* The state folder on a disk that is slow, or that fails for a while. */
#include "bench.h"

#include "engine/output/last_values.h"

#define RACK BENCH_DEVICE("rack")

/* A folder in its place keeps a file from being written, even by root. */
static struct engine *start_failing(const char *file, const char *line)
{
    struct engine *engine = bench_start(RACK);

    shell_ok("mkdir %s", file);

    const struct bench_ending *ending = bench_run(engine, line);

    BENCH_AWAIT(engine, ending->count == 1);
    CHECK_CONTAINS(ending->verdict.message, file);
    CHECK(engine->site->alarm_count == 1 && engine->site->alarms[0].active);

    shell_ok("rmdir %s", file);
    return engine;
}

TEST(a_blackout_is_saved_once_the_disk_is_back)
{
    struct engine *engine = start_failing("desk.ini", "blackout on");

    BENCH_AWAIT(engine, !engine->site->alarms[0].active);
    CHECK(bench_file_holds("desk.ini", "blackout = on"));
}

TEST(a_lock_is_saved_once_the_disk_is_back)
{
    struct engine *engine = start_failing("locks.json", "lock rack.relay.1 repairs");

    BENCH_AWAIT(engine, !engine->site->alarms[0].active);
    CHECK(bench_file_holds("locks.json", "repairs"));
}

TEST(what_could_not_be_saved_is_tried_again_at_a_stop)
{
    struct engine *engine = start_failing("desk.ini", "blackout on");

    engine_stop(engine);
    AWAIT(bench_file_holds("desk.ini", "blackout = on"));
}

TEST(a_lock_holds_at_once_and_the_engine_does_not_wait_for_the_disk)
{
    struct engine *engine = bench_start(RACK);
    const struct bench_ending *lock = bench_run(engine, "lock rack.relay.1 repairs");

    CHECK_NUMBER(lock->count, 0);
    CHECK_CONTAINS(bench_run(engine, "set rack.relay.1 on")->verdict.message, "repairs");

    BENCH_AWAIT(engine, lock->count == 1);
    CHECK(bench_file_holds("locks.json", "repairs"));
}

static void check_newer_file_stays(const char *file, const char *text)
{
    struct engine *engine = bench_start_with(RACK "restore = yes\n", file, text);
    const struct bench_ending *blackout = bench_run(engine, "blackout on");

    bench_run(engine, "set rack.relay.1 on");
    bench_obey(engine, "rack.relay.1");
    BENCH_AWAIT(engine, blackout->count == 1 && engine->background_count == 1);
    last_values_close(engine->last_values);
    engine->last_values = NULL;

    CHECK_NUMBER(blackout->verdict.status, ERROR_NONE);
    CHECK(engine->site->alarm_count == 1 && engine->site->alarms[0].active);
    CHECK_CONTAINS(engine->site->alarms[0].text, "newer");
    CHECK_TEXT(sandbox_read(file), text);
}

TEST(a_newer_desk_file_is_named_and_never_overwritten)
{
    check_newer_file_stays("desk.ini", "[desk]\nformat = 2\n");
}

TEST(newer_outputs_are_named_and_never_overwritten)
{
    check_newer_file_stays("outputs.json", "{\"format\":2}\n");
}
