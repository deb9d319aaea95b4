/* The state folder of a release opens whole, and one from a later release comes to no harm. */
#include "compat/transcript.h"

#include <signal.h>

TEST(the_state_folder_of_1_0)
{
    hall_copy_release("1.0");
    shell_ok("cp -R 1.0/state " HALL_STATE);

    const struct hall hall = hall_start();

    await_point("rack.relay.3", "true", "confirmed");
    await_point("stage.dmx.8", "77", "confirmed");
    await_point("walls.led.1/2", NULL, "assumed");
    transcript_play(&hall, "1.0/state.txt");
}

TEST(the_state_folder_of_1_1)
{
    hall_copy_release("1.1");
    shell_ok("cp -R 1.1/state " HALL_STATE);

    const struct hall hall = hall_start_release("1.1");

    transcript_play(&hall, "1.1/state.txt");
}

static struct hall start_on_backup(const char *release, const char *options)
{
    hall_copy_release(release);
    boardop_ok("-c restored/site.ini restore %s/backup.tar.gz %s", release, options);
    boardop_ok("-c restored/site.ini check");
    shell_ok("cmp %s/hall.ics restored/hall.ics && mv restored/kept " HALL_STATE, release);
    return hall_start_release(release);
}

TEST(the_backup_of_1_1)
{
    const struct hall hall = start_on_backup("1.1", "--resume");

    transcript_play(&hall, "1.1/state.txt");
}

TEST(the_backup_of_1_1_switches_nothing_on_without_resume)
{
    const struct hall hall = start_on_backup("1.1", "");

    transcript_play(&hall, "1.1/stale-state.txt");
}

TEST(a_journal_that_1_1_marked_as_behind_switches_nothing_on)
{
    hall_copy_release("1.1");
    shell_ok("cp -R 1.1/state " HALL_STATE " && touch " HALL_STATE "/owed.behind.jsonl");
    hall_start_release("1.1");

    CHECK_CONTAINS(site_ask("alarms").out, "owed:file");
    CHECK_TEXT(point_field("rack.relay.2", "override"), "");
    await_point("rack.relay.2", "false", "confirmed");
}

TEST(files_of_a_newer_format_are_named_and_never_written)
{
    static const struct {
        const char *path;
        const char *text;
    } files[] = {
        {HALL_STATE "/show.ini", "[show]\nformat = 999\n[effect rain]\n[end]\n"},
        {HALL_STATE "/desk.ini", "[desk]\nformat = 999\n"},
        {HALL_STATE "/outputs.json", "{\"format\":999}\n"},
        {HALL_STATE "/owed.jsonl", "{\"format\":999}\n"},
        {HALL_STATE "/memos.jsonl", "{\"format\":999}\n"},
        {HALL_STATE "/interlocks.jsonl", "{\"format\":999}\n"},
    };
    const size_t count = sizeof files / sizeof *files;

    for (size_t i = 0; i < count; i++) {
        sandbox_write(files[i].path, "%s", files[i].text);
    }

    const struct hall hall = hall_start();

    for (size_t i = 0; i < count; i++) {
        CHECK_CONTAINS(boardop_ok("alarms | grep '%s'", files[i].path), "newer");
    }

    boardop_ok("set rack.relay.1 on");
    CHECK(site_ask("scene save One").status != 0);
    site_ask("master 50%%");
    CHECK_NUMBER(process_stop(hall.engine, SIGTERM).status, 0);

    for (size_t i = 0; i < count; i++) {
        CHECK_TEXT(sandbox_read(files[i].path), files[i].text);
    }
}

TEST(locks_of_a_newer_format_keep_the_engine_from_starting)
{
    sandbox_write(HALL_STATE "/locks.json", "{\"format\":999}\n");
    site_write("[site]\nstate = %s\n", sandbox_path(HALL_STATE));

    CHECK_CONTAINS(boardop_fails(2, "serve"), "newer");
    CHECK_TEXT(sandbox_read(HALL_STATE "/locks.json"), "{\"format\":999}\n");
}
