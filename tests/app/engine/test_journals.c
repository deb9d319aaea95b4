/* owed.jsonl, interlocks.jsonl and memos.jsonl, on a disk that fails them. */
#include "app/engine/plant.h"

#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#define SITE                                                                                       \
    FIXTURE_DEVICE("rack")                                                                         \
    "[interlock gate]\npoints = rack.relay.1-2\n"                                                  \
    "[follow hall]\nwhile = rack.input.1 on within 600\ntarget = rack.relay.8\n"

static const char *const names[] = {"owed.jsonl", "interlocks.jsonl", "memos.jsonl"};

/* As on a full disk, files can be made and removed, but none can grow. */
static void set_disk_full(bool is_full)
{
    struct rlimit limit;

    signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &limit);
    limit.rlim_cur = is_full ? 0 : limit.rlim_max;
    setrlimit(RLIMIT_FSIZE, &limit);
}

/* Leaves something in each journal: an owed off, a doubt, and the time of a movement. */
static void give_work(struct fixture *fixture)
{
    fixture_run(fixture, "do rack.relay.3 pulse 300");
    fixture_value(fixture, "rack.input.1", 1);
    fixture_value(fixture, "rack.input.1", 0);
    fixture_set_obedient(fixture, false);
    fixture_run(fixture, "set rack.relay.1 on");
    fixture_finish_all(fixture, MESSAGE_TIMED_OUT);
    fixture_set_obedient(fixture, true);
}

static void check_interlock_is_closed(struct fixture *fixture)
{
    CHECK_CONTAINS(fixture_run(fixture, "set rack.relay.2 on")->verdict.message,
                   "set it off first");
}

static void check_work_is_kept(struct fixture *fixture)
{
    check_interlock_is_closed(fixture);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.3"), 1);
    fixture_advance(fixture, PLANT_SECONDS(301));
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.3"), 0);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.8"), 1);
    fixture_advance(fixture, PLANT_SECONDS(301));
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.8"), 0);
}

static void append(struct fixture *fixture, const char *name, const char *more)
{
    char *text = text_format("%s%s", fixture_read(fixture, name), more);

    fixture_write(fixture, name, text);
    free(text);
}

TEST(a_torn_last_line_spoils_neither_what_came_before_nor_what_comes_after)
{
    struct fixture *fixture = plant_start(SITE);

    for (int round = 0; round < 2; round++) {
        fixture_kill(fixture);
        for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
            append(fixture, names[i], "\n{\"id\":1,\"poi");
        }
        fixture_restart(fixture);
        if (round == 0) {
            give_work(fixture);
        }
    }
    check_work_is_kept(fixture);
}

TEST(what_a_full_disk_kept_out_is_written_once_there_is_room)
{
    struct fixture *fixture = plant_start(SITE);

    set_disk_full(true);
    give_work(fixture);
    set_disk_full(false);
    CHECK_CONTAINS(plant_alarms(fixture), "owed:file");
    CHECK_CONTAINS(plant_alarms(fixture), "interlocks:file");
    CHECK_CONTAINS(plant_alarms(fixture), "memos:file");

    fixture_advance(fixture, PLANT_SECONDS(3));
    plant_kill_for(fixture, 0);
    CHECK(strstr(plant_alarms(fixture), ":file") == NULL);
    check_work_is_kept(fixture);
}

TEST(an_override_that_ended_on_a_full_disk_does_not_switch_its_load_on_again)
{
    struct fixture *fixture = plant_start(SITE);

    fixture_run(fixture, "do rack.relay.3 pulse 60");
    fixture_run(fixture, "override rack.relay.4 on");
    set_disk_full(true);
    fixture_run(fixture, "auto rack.relay.4");
    set_disk_full(false);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.4"), 0);

    plant_kill_for(fixture, 0);
    fixture_advance(fixture, PLANT_SECONDS(1));
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.4"), 0);
    CHECK_CONTAINS(plant_alarms(fixture), "may have been lost: the last engine could not write");

    plant_kill_for(fixture, 0);
    fixture_advance(fixture, PLANT_SECONDS(60));
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.3"), 0);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.4"), 0);
    CHECK_TEXT(plant_alarms(fixture), "");
}

TEST(an_on_that_a_full_disk_kept_out_of_the_journal_opens_no_interlock)
{
    struct fixture *fixture = plant_start(SITE);

    set_disk_full(true);
    give_work(fixture);
    set_disk_full(false);
    plant_kill_for(fixture, 0);
    fixture_advance(fixture, PLANT_SECONDS(1));
    plant_kill_for(fixture, 0);
    check_interlock_is_closed(fixture);

    fixture_run(fixture, "set rack.relay.1 off");
    fixture_run(fixture, "set rack.relay.2 on");
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.2"), 1);
}

TEST(newer_journals_are_named_never_written_and_switch_nothing_on)
{
    struct fixture *fixture = plant_start(SITE);
    const char *before[sizeof names / sizeof *names];

    fixture_run(fixture, "override rack.relay.4 on");
    fixture_kill(fixture);
    fixture_value(fixture, "rack.relay.4", 0);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        append(fixture, names[i], "\n{\"format\":2}");
        before[i] = fixture_read(fixture, names[i]);
    }

    fixture_restart(fixture);
    check_interlock_is_closed(fixture);
    give_work(fixture);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.4"), 0);
    CHECK_CONTAINS(plant_alarms(fixture), "memos.jsonl is from a newer boardop");

    fixture_stop(fixture);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        CHECK_TEXT(fixture_read(fixture, names[i]), before[i]);
    }
}

TEST(journals_that_are_removed_under_the_engine_are_written_again)
{
    struct fixture *fixture = plant_start(SITE);

    give_work(fixture);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        CHECK(unlink(fixture_path(fixture, names[i])) == 0);
    }
    fixture_advance(fixture, PLANT_SECONDS(3));
    plant_kill_for(fixture, 0);
    check_work_is_kept(fixture);
}

TEST(after_a_kill_in_a_rotation_the_next_file_starts_with_everything)
{
    static const char *const older[] = {"owed.1.jsonl", "interlocks.1.jsonl", "memos.1.jsonl"};
    struct fixture *fixture = plant_start(SITE);

    give_work(fixture);
    for (int round = 0; round < 2; round++) {
        fixture_kill(fixture);
        for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
            CHECK(rename(fixture_path(fixture, names[i]), fixture_path(fixture, older[i])) == 0);
        }
        fixture_restart(fixture);
    }
    check_work_is_kept(fixture);
}

TEST(an_interlock_that_is_switched_all_day_keeps_its_journal_small)
{
    struct fixture *fixture = plant_start(SITE);

    for (int i = 0; i < 2500; i++) {
        fixture_run(fixture, "set rack.relay.1 on");
        fixture_run(fixture, "set rack.relay.1 off");
        fixture_advance(fixture, 50);
    }
    CHECK(strlen(fixture_read(fixture, "interlocks.1.jsonl")) > 0);
    CHECK(strlen(fixture_read(fixture, "interlocks.jsonl")) < 256L * 1024);
}
