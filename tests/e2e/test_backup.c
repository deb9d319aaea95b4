/* `backup`, `restore` and `report`. */
#include "harness/harness.h"

#include <signal.h>
#include <string.h>

#define RACK "[device rack]\nplugin = proxr\nlink = %s\nrestore = yes\n"
#define FAR "[device far]\nplugin = remote\nlink = mqtt://127.0.0.1:1/annex/rack\n"

static struct simulator *start_rack(const char *more)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=8");

    site_start("[site]\nname = Hall\n" RACK "%s", rack->link, more);
    return rack;
}

static void serve_restored(void)
{
    process_start("boardop -c new/site.ini serve");
    await_output("-c new/site.ini health", "OK");
}

/* The recipe of docs/keeping.md. */
TEST(a_site_moves_to_a_new_place_with_all_that_it_had)
{
    struct simulator *rack = start_rack("");

    boardop_ok("set rack.relay.1 on");
    boardop_ok("scene save Evening rack.relay.1");
    boardop_ok("label rack.relay.1 Porch");
    boardop_ok("lock rack.relay.2 Ladder");
    boardop_ok("override rack.relay.3 on");
    boardop_ok("stop");

    shell_check_leaks();
    boardop_ok("backup hall.tar.gz");
    simulator_do(rack, "reboot");
    boardop_ok("-c new/site.ini restore hall.tar.gz --resume");
    CHECK_TEXT(sandbox_read("new/site.ini"), sandbox_read(SITE_FILE));

    serve_restored();
    simulator_await(rack, "relay.1", "1");
    simulator_await(rack, "relay.3", "1");
    CHECK_CONTAINS(boardop_ok("-c new/site.ini get Porch rack.relay.2"), "locked: Ladder");
    CHECK_CONTAINS(boardop_ok("-c new/site.ini scene list"), "Evening");
    CHECK_CONTAINS(boardop_ok("-c new/site.ini log"), "scene save Evening");
}

TEST(a_site_that_starts_with_a_warning_also_starts_after_a_move)
{
    const char *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=8")->link;

    site_start(RACK "relays = 8\n", rack);
    boardop_ok("label rack.relay.1 Porch");
    site_write(RACK "relays = 8\n"
                    "[follow sign]\nsource = Porch\ntarget = rack.relay.2\n",
               rack);
    boardop_ok("reload");
    boardop_ok("label rack.relay.1 Yard");
    boardop_ok("stop");

    boardop_ok("backup hall.tar");
    boardop_ok("-c new/site.ini restore hall.tar --resume");
    process_start("boardop -c new/site.ini serve");
    await_output("-c new/site.ini log", "the show has changed since this file was last in force");
}

TEST(a_calendar_goes_with_its_site_and_its_schedule_is_in_the_report)
{
    sandbox_write("config/boardop/dates/hall.ics",
                  "BEGIN:VCALENDAR\nVERSION:2.0\nBEGIN:VEVENT\nUID:1\nDTSTART:20270301T180000Z\n"
                  "DTEND:20270301T200000Z\nEND:VEVENT\nEND:VCALENDAR\n");
    site_write("[site]\ntimezone = UTC\n" RACK "[calendar bookings]\nfile = dates/hall.ics\n"
               "[schedule heating]\ntarget = rack.relay.1\nduring = bookings\n",
               "serial:/nowhere");
    boardop_ok("backup hall.tar");
    boardop_ok("-c new/site.ini restore hall.tar");

    CHECK_CONTAINS(boardop_ok("-c new/site.ini agenda --from 2027-03-01 --json"), "T18:00:00");
    CHECK_CONTAINS(boardop_ok("-c new/site.ini report"),
                   "| rack.relay.1 | switch |  |  | schedule heating |");
}

TEST(the_history_is_copied_while_the_engine_writes_it)
{
    start_rack("");
    boardop_ok("set rack.relay.4 on");
    CHECK_CONTAINS(boardop_ok("history rack.relay.4 --json"), "\"value\":true");
    boardop_ok("backup hall.tar");
    boardop_ok("set rack.relay.4 off");
    boardop_ok("stop");

    boardop_ok("-c new/site.ini restore hall.tar");
    serve_restored();
    CHECK_CONTAINS(boardop_ok("-c new/site.ini history rack.relay.4 --json"), "\"value\":true");
}

TEST(an_old_backup_switches_nothing_on_but_still_switches_off)
{
    struct simulator *rack = start_rack("[rule late]\nwhen = rack.relay.8 on\ndo = wait 3\n"
                                        "do = set rack.relay.5 on\ndo = set rack.relay.6 off\n");

    boardop_ok("set rack.relay.1 on");
    boardop_ok("override rack.relay.2 on");
    boardop_ok("override rack.relay.3 off");
    boardop_ok("stop");

    struct process *engine = site_serve();

    await_device("rack", "online");
    boardop_ok("set rack.relay.8 on");
    await_output("log", "rule late");
    kill(engine->pid, SIGKILL);
    process_finish(engine);
    boardop_ok("backup hall.tar");

    simulator_do(rack, "reboot");
    simulator_do(rack, "set relay.6 on");
    CHECK_CONTAINS(boardop_ok("-c new/site.ini restore hall.tar"), "the outputs' last values");
    serve_restored();
    simulator_await(rack, "relay.6", "0");

    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
    CHECK_TEXT(simulator_do(rack, "get relay.2"), "0");
    CHECK_TEXT(simulator_do(rack, "get relay.5"), "0");
    CHECK_CONTAINS(boardop_ok("-c new/site.ini get rack.relay.3"), "overridden");
}

TEST(a_restore_in_place_keeps_what_is_known_of_loads_that_are_on_now)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=8");

    site_write("[site]\nstate = kept\n" RACK "[interlock gate]\npoints = rack.relay.1-2\n",
               rack->link);
    sandbox_write("config/boardop/kept/owed.jsonl",
                  "{\"format\":1,\"id\":1,\"source\":\"pulse\",\"off\":\"rack.relay.7\"}");
    sandbox_write("config/boardop/kept/memos.jsonl", "{\"format\":1,\"set\":{\"old\":\"1\"}}");
    boardop_ok("backup hall.tar");
    shell_ok("rm config/boardop/kept/*");

    site_start("[site]\nstate = kept\n" RACK
               "[follow sign]\nwhile = daily\ntarget = rack.relay.4\n",
               rack->link);
    boardop_ok("override rack.relay.3 on --for 3");
    simulator_await(rack, "relay.4", "1");
    boardop_ok("stop");
    simulator_do(rack, "set relay.7 on");
    sandbox_write("config/boardop/kept/interlocks.jsonl",
                  "{\"format\":1,\"point\":\"rack.relay.1\",\"doubt\":\"unverified\"}");

    shell_check_leaks();
    boardop_ok("restore hall.tar --yes");
    CHECK(strstr(sandbox_read("config/boardop/kept/memos.jsonl"), "old") == NULL);
    site_serve();
    simulator_await(rack, "relay.3", "0");
    simulator_await(rack, "relay.7", "0");
    await_output("alarms", "rack.relay.4 is left on");
    CHECK_CONTAINS(boardop_fails(1, "set rack.relay.2 on"), "set it off first");
}

TEST(an_old_backup_raises_no_level)
{
    site_write("[site]\nstate = kept\n");
    sandbox_write(
        "config/boardop/kept/desk.ini",
        "[desk]\nformat = 1\nblackout = on\n[behind]\na.dmx.1 = 9\n[parked]\na.dmx.2 = 9\n"
        "a.dmx.3 = 0\n[submasters]\nwash = 9\n[effects]\nrunning = chase\n");
    boardop_ok("backup hall.tar");
    boardop_ok("-c new/site.ini restore hall.tar");
    CHECK_TEXT(shell_ok("grep = new/kept/desk.ini"), "format = 1\nblackout = on\na.dmx.3 = 0\n");
}

TEST(no_secret_is_in_a_backup_and_restoring_in_place_keeps_those_that_are_there)
{
    sandbox_write("config/boardop/login.json", "hunter2\n");
    sandbox_write("config/boardop/both.pem", "-----BEGIN PRIVATE KEY-----\nhunter2\n");
    sandbox_write("config/boardop/ca.pem", "the authority\n");
    sandbox_write("config/boardop/old.ini", FAR "password = hunter2\n");
    site_write("[site]\nstate = .\n" FAR "password = hunter2 ; was hunter2\n; Password: hunter2\n"
               "[mqtt]\nbroker = mqtts://127.0.0.1:1\npassword_file = login.json\n"
               "ca_file = ca.pem\ncert_file = both.pem\nkey_file = both.pem\n"
               "[notify duty]\nrun = curl -u me:hunter2 https://example.com/hunter2\n"
               "# run = page hunter2\n");

    shell_check_leaks();
    CHECK_CONTAINS(boardop("backup hall.tar").err, "site.ini:6: password = ********");
    CHECK_TEXT(shell("grep -ac hunter2 hall.tar").out, "0\n");
    CHECK_TEXT(shell_ok("tar tf hall.tar"), "backup.json\nsite.ini\nfiles/11-ca.pem\n");

    const char *outcome = boardop_ok("-c new/site.ini restore hall.tar");

    CHECK_CONTAINS(outcome, "new/site.ini:6: the backup has no secrets");
    CHECK_CONTAINS(outcome, "new/login.json was not in the backup");
    CHECK_TEXT(sandbox_read("new/ca.pem"), "the authority\n");

    boardop_ok("restore hall.tar --yes");
    CHECK_CONTAINS(sandbox_read(SITE_FILE), "\npassword = hunter2\n");
    CHECK_CONTAINS(sandbox_read(SITE_FILE), "-u me:hunter2");
}

TEST(a_secret_is_masked_however_the_site_file_was_saved)
{
    static const char *const savings[] = {
        "sed 's/$/\\r/' | iconv -t UTF-16",
        "tr '\\n' '\\r' | iconv -t WINDOWS-1252",
        "sed '1s/^/\\xEF\\xBB\\xBF/; s/^password/\\t PASSWORD/'",
    };

    sandbox_write("plain.ini", "[site]\nname = Caf\xC3\xA9\n" FAR "password = \"hunter2 ;\"");
    for (size_t i = 0; i < sizeof savings / sizeof savings[0]; i++) {
        const char *saved = shell_ok("cat plain.ini | %s > saved.ini && "
                                     "boardop -c saved.ini backup - | tar xO site.ini",
                                     savings[i]);

        CHECK_CONTAINS(saved, "name = Caf\xC3\xA9\n");
        CHECK(strstr(saved, " = ********\n") != NULL && strstr(saved, "hunter2") == NULL);
    }
}

TEST(nothing_is_overwritten_unasked_or_under_a_running_engine)
{
    start_rack("");
    boardop_ok("lock rack.relay.1 Old");
    boardop_ok("backup hall.tar");
    boardop_ok("backup hall.tar");
    CHECK_CONTAINS(boardop_fails(1, "backup " SITE_FILE), "is no backup");

    boardop_ok("lock rack.relay.2 Newer");
    CHECK_CONTAINS(boardop_fails(1, "restore hall.tar --yes"), "an engine is running");
    boardop_ok("stop");
    CHECK_CONTAINS(boardop_fails(1, "restore hall.tar"), "add --yes");
    CHECK_CONTAINS(shell_ok("cat state/boardop/sites/*/locks.json"), "Newer");

    boardop_ok("restore hall.tar --yes");
    CHECK(strstr(shell_ok("cat state/boardop/sites/*/locks.json"), "Newer") == NULL);
    CHECK_CONTAINS(shell_ok("cat state/boardop/sites/*/before-restore-*/locks.json"), "Newer");
}

TEST(the_paths_in_a_backups_site_file_lead_nothing_outside_the_folder)
{
    sandbox_write("away/state/locks.json", "{\"format\":1,\"locks\":[]}");
    sandbox_write("away/ca.pem", "one\n");
    sandbox_write("config/up.pem", "two\n");
    site_write("[site]\nstate = %s\n" FAR "ca_file = %s\ncert_file = ../up.pem\n",
               sandbox_path("away/state"), sandbox_path("away/ca.pem"));
    boardop_ok("backup hall.tar");
    shell_ok("rm -r away");

    boardop_ok("-c new/site.ini restore hall.tar");
    CHECK(!sandbox_has("away") && !sandbox_has("up.pem"));
    CHECK_TEXT(sandbox_read("new/files/6-ca.pem"), "one\n");
    CHECK_CONTAINS(sandbox_read("new/site.ini"), "cert_file = files/7-up.pem\n");
    shell_ok("ls state/boardop/sites/*/locks.json");
}

static const char *refusal_of(const char *making)
{
    shell_ok("rm -rf in bad.tar && mkdir in && tar xf hall.tar -C in && cd in && %s", making);

    const char *refusal = boardop_fails(2, "-c new/site.ini restore bad.tar");

    CHECK(!sandbox_has("new") && !sandbox_has("out"));
    return refusal;
}

TEST(a_wrong_archive_is_refused_whole)
{
    site_write("[site]\nname = Hall\n");
    boardop_ok("backup hall.tar");

    CHECK_CONTAINS(refusal_of("touch x && tar cPf ../bad.tar --transform s,^x,../../out, *"),
                   "has no place in a backup");
    CHECK_CONTAINS(refusal_of("touch x && tar cPf ../bad.tar --transform s,^x,$HOME/out, *"),
                   "has no place in a backup");
    CHECK_CONTAINS(refusal_of("mkdir state && ln -s ../../out state/a.json && tar cf ../bad.tar *"),
                   "has no place in a backup");
    CHECK_CONTAINS(refusal_of("echo '{\"format\":2}' > backup.json && tar cf ../bad.tar *"),
                   "from a newer boardop");
    CHECK_CONTAINS(refusal_of("head -c 1024 ../hall.tar > ../bad.tar"), "incomplete");
    CHECK_CONTAINS(refusal_of("echo hello > ../bad.tar"), "no backup");

    shell_ok("tar xf hall.tar -C in && tar czf again.tgz -C in .");
    boardop_ok("-c new/site.ini restore - < again.tgz");
}

TEST(the_services_state_folder_is_used_for_the_systems_site_file)
{
    start_rack("");
    boardop_ok("lock rack.relay.1 Ladder");
    boardop_ok("backup hall.tar");
    boardop_ok("-c $BOARDOP_SYSTEM_ROOT/etc/boardop/site.ini restore hall.tar");
    shell_ok("grep Ladder $BOARDOP_SYSTEM_ROOT/var/lib/boardop/sites/site-*/locks.json");
}

TEST(the_report_says_what_works_each_load_with_or_without_an_engine)
{
    struct simulator *rack =
        start_rack("[labels]\nrack.relay.1 = Porch | <b>*lamp*</b>\n"
                   "[points rack.relay.1]\nnote = Breaker # 4, by the door\nconfirm = yes\n"
                   "[follow porch]\nsource = rack.relay.8\ntarget = rack.relay.2\n"
                   "[notify duty]\nrun = true hunter2\n");

    boardop_ok("label rack.relay.2 Yard");

    const char *report = boardop_ok("report");

    CHECK_CONTAINS(report, "# Hall\n");
    CHECK_CONTAINS(report, "| rack.relay.1 | switch | Porch \\| \\<b\\>\\*lamp\\*\\</b\\> | "
                           "Breaker \\# 4, by the door |  |  | asks first |\n");
    CHECK_CONTAINS(report, "| rack.relay.2 | switch | Yard |  | follow porch |  |  |\n");
    CHECK_CONTAINS(report, "| rack.relay.3-7 | switch |  |  |  |  |  |\n");
    CHECK(strstr(report, "hunter2") == NULL);

    boardop_ok("stop");
    shell_check_leaks();
    CHECK_TEXT(strstr(boardop_ok("report"), "## Points"), strstr(report, "## Points"));
    CHECK_CONTAINS(simulator_do(rack, "stats"), "connections=1 ");
}
