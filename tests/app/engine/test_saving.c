/* The state folder on a disk that is slow, or that fails for a while. */
#include "fixture/fixture.h"

#include <sys/stat.h>
#include <unistd.h>

#define RACK FIXTURE_DEVICE("rack")

/* A folder in its place keeps a file from being written, even by root. */
static struct fixture *start_failing(const char *file, const char *line)
{
    struct fixture *fixture = fixture_start(RACK);

    CHECK(mkdir(fixture_path(fixture, file), S_IRWXU) == 0);

    const struct fixture_ending *ending = fixture_run(fixture, line);

    CHECK_NUMBER(ending->count, 1);
    CHECK_CONTAINS(ending->verdict.message, file);
    CHECK(fixture_site(fixture)->alarm_count == 1 && fixture_site(fixture)->alarms[0].active);

    CHECK(rmdir(fixture_path(fixture, file)) == 0);
    return fixture;
}

TEST(a_blackout_is_saved_once_the_disk_is_back)
{
    struct fixture *fixture = start_failing("desk.ini", "blackout on");

    fixture_advance(fixture, 10000);
    CHECK(!fixture_site(fixture)->alarms[0].active);
    CHECK_CONTAINS(fixture_read(fixture, "desk.ini"), "blackout = on");
}

TEST(a_lock_is_saved_once_the_disk_is_back)
{
    struct fixture *fixture = start_failing("locks.json", "lock rack.relay.1 repairs");

    fixture_advance(fixture, 10000);
    CHECK(!fixture_site(fixture)->alarms[0].active);
    CHECK_CONTAINS(fixture_read(fixture, "locks.json"), "repairs");
}

TEST(what_could_not_be_saved_is_tried_again_at_a_stop)
{
    struct fixture *fixture = start_failing("desk.ini", "blackout on");

    fixture_stop(fixture);
    CHECK_CONTAINS(fixture_read(fixture, "desk.ini"), "blackout = on");
}

TEST(a_lock_holds_at_once_and_the_engine_does_not_wait_for_the_disk)
{
    struct fixture *fixture = fixture_start(RACK);

    fixture_hold_disk(fixture, true);

    const struct fixture_ending *lock = fixture_run(fixture, "lock rack.relay.1 repairs");

    CHECK_NUMBER(lock->count, 0);
    CHECK_CONTAINS(fixture_run(fixture, "set rack.relay.1 on")->verdict.message, "repairs");

    fixture_hold_disk(fixture, false);
    CHECK_NUMBER(lock->count, 1);
    CHECK_CONTAINS(fixture_read(fixture, "locks.json"), "repairs");
}

static void check_newer_file_stays(const char *file, const char *text)
{
    struct fixture *fixture = fixture_start(RACK "restore = yes\n");

    fixture_stop(fixture);
    fixture_write(fixture, file, text);
    fixture_restart(fixture);

    const struct fixture_ending *blackout = fixture_run(fixture, "blackout on");

    fixture_run(fixture, "set rack.relay.1 on");
    fixture_obey(fixture, "rack.relay.1");
    fixture_advance(fixture, 10000);

    CHECK_NUMBER(blackout->count, 1);
    CHECK_NUMBER(blackout->verdict.status, ERROR_NONE);
    CHECK(fixture_site(fixture)->alarm_count == 1 && fixture_site(fixture)->alarms[0].active);
    CHECK_CONTAINS(fixture_site(fixture)->alarms[0].text, "newer");

    fixture_stop(fixture);
    CHECK_TEXT(fixture_read(fixture, file), text);
}

TEST(a_newer_desk_file_is_named_and_never_overwritten)
{
    check_newer_file_stays("desk.ini", "[desk]\nformat = 2\n");
}

TEST(newer_outputs_are_named_and_never_overwritten)
{
    check_newer_file_stays("outputs.json", "{\"format\":2}\n");
}
