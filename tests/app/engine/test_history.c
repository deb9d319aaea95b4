/* What the history records, and the verb that reads it. */
#include "base/file.h"
#include "base/text.h"
#include "engine/history/database.h"
#include "fixture/clocks.h"
#include "fixture/fixture.h"
#include "model/json.h"

#include <stdlib.h>
#include <unistd.h>

#define RACK "[history]\nenabled = yes\n" FIXTURE_DEVICE("rack")
#define RELAY "rack.relay.1"
#define LAMP "rack.dmx.1"
#define PROBE "rack.temp.1"

#define SECOND INT64_C(1000)
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)

enum {
    WALL_LEVELS = 9000
};

static const bop_group groups[] = {
    {sizeof(bop_group), 0, BOP_KIND_SWITCH, BOP_GROUP_WRITABLE, "relay", .count = 4},
    {sizeof(bop_group), 1, BOP_KIND_LEVEL, BOP_GROUP_WRITABLE, "dmx", .count = 4},
    {sizeof(bop_group), 2, BOP_KIND_SENSOR, 0, "temp", .count = 2, .minimum = -50, .maximum = 50,
     .unit = "°C"},
    {sizeof(bop_group), 3, BOP_KIND_TEXT, 0, "source", .count = 1},
};

static struct fixture *start(const char *site)
{
    static const bop_plugin plugin = {.name = "box", .links = BOP_LINK_TCP};
    static const struct fixture_model model = {&plugin, groups, sizeof groups / sizeof groups[0]};
    struct fixture *fixture = fixture_start_with(&model, site);

    fixture_set_obedient(fixture, true);
    return fixture;
}

static json_t *rows_of(struct fixture *fixture, const char *line)
{
    const struct fixture_ending *ending = fixture_run(fixture, line);

    CHECK_NUMBER(ending->count, 1);
    if (ending->verdict.status != ERROR_NONE) {
        FAIL("%s: %s", line, ending->verdict.message);
    }
    return ending->rows;
}

/* One member of every row, as JSON with spaces between. */
static const char *column(struct fixture *fixture, const char *line, const char *key)
{
    const json_t *rows = rows_of(fixture, line);
    struct buffer text = {0};

    for (size_t i = 0; i < json_array_size(rows); i++) {
        char *member = json_dumps(json_object_get(json_array_get(rows, i), key),
                                  JSON_ENCODE_ANY | JSON_COMPACT | JSON_REAL_PRECISION(10));

        buffer_separate(&text, " ");
        buffer_append_text(&text, member != NULL ? member : "-");
        free(member);
    }

    char *result = buffer_release(&text);

    check_defer(free, result);
    return result;
}

static void after(struct fixture *fixture, int64_t ms, const char *address, double value)
{
    fixture_advance(fixture, ms);
    fixture_value(fixture, address, value);
}

TEST(each_change_of_a_switch_has_its_time_and_author)
{
    struct fixture *fixture = start(RACK);

    fixture_advance(fixture, MINUTE);
    fixture_run(fixture, "set " RELAY " on");
    after(fixture, HOUR, RELAY, 0);

    CHECK_TEXT(column(fixture, "history " RELAY, "value"), "false true false");
    CHECK_TEXT(column(fixture, "history " RELAY, "by"), "null \"alice\" null");
    CHECK_TEXT(column(fixture, "history " RELAY, "causes"),
               "[\"as found\"] [\"alice (socket): set rack.relay.1 on\"] [\"at the device\"]");
    CHECK_TEXT(column(fixture, "history " RELAY " --since 20:00:30 --until 20:30", "time"),
               "\"2026-01-02T20:01:00.000Z\"");
}

TEST(changes_within_one_millisecond_keep_their_order_when_they_are_filed)
{
    struct fixture *fixture = start(RACK);

    for (int i = 0; i < 3; i++) {
        fixture_run(fixture, "toggle " RELAY);
    }
    CHECK_TEXT(column(fixture, "history " RELAY, "value"), "false true false true");
    fixture_stop(fixture);
    fixture_restart(fixture);
    CHECK_TEXT(column(fixture, "history " RELAY, "value"), "false true false true null true");
}

TEST(an_offline_device_and_a_stopped_engine_leave_gaps_that_count_for_nothing)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "set " RELAY " on");
    fixture_advance(fixture, HOUR);
    fixture_unplug(fixture, "rack");
    fixture_advance(fixture, HOUR);
    fixture_plug(fixture, "rack");
    fixture_advance(fixture, HOUR);
    fixture_stop(fixture);
    fixture_advance(fixture, 5 * HOUR);
    fixture_restart(fixture);
    fixture_advance(fixture, HOUR);

    CHECK_TEXT(column(fixture, "history " RELAY " --since 20:30", "state"),
               "\"stale\" \"confirmed\" \"unknown\" \"confirmed\"");
    CHECK_CONTAINS(column(fixture, "history " RELAY, "causes"), "no engine was running");

    const json_t *totals = json_array_get(rows_of(fixture, "history " RELAY " --totals"), 0);

    CHECK(json_get_number(totals, "hours_on") > 2.999);
    CHECK(json_get_number(totals, "hours_on") < 3.001);
    CHECK_NUMBER(json_get_integer(totals, "starts"), 1);
}

TEST(after_a_kill_the_gap_starts_at_the_last_write)
{
    struct fixture *fixture = start(RACK);

    after(fixture, MINUTE, RELAY, 1);
    fixture_advance(fixture, 6 * MINUTE);
    fixture_kill(fixture);
    fixture_advance(fixture, HOUR);
    fixture_restart(fixture);

    CHECK_CONTAINS(column(fixture, "history " RELAY " --since 20:01", "time"),
                   "\"2026-01-02T20:01:00.000Z\" \"2026-01-02T20:06:05.000Z\" "
                   "\"2026-01-02T21:07:00");
}

TEST(time_that_the_clock_skips_is_a_gap)
{
    struct fixture *fixture = start(RACK);

    fixture_value(fixture, RELAY, 1);
    fixture_advance(fixture, HOUR);
    clocks_correct(86400);
    fixture_run(fixture, "status");
    fixture_advance(fixture, HOUR);

    CHECK_TEXT(
        column(fixture, "history " RELAY " --totals --since \"2026-01-02 20:30\"", "hours_on"),
        "1.5");
}

TEST(a_reading_is_recorded_when_it_has_left_its_dead_band)
{
    static const double readings[] = {0.05, 0.1, 0.3, 0.5, 0.55, -0.1};
    struct fixture *fixture = start(RACK "[points " PROBE "]\ndead_band = 0.5\n");

    for (size_t i = 0; i < sizeof readings / sizeof readings[0]; i++) {
        after(fixture, MINUTE, PROBE, readings[i]);
        fixture_value(fixture, "rack.temp.2", readings[i]);
    }
    CHECK_TEXT(column(fixture, "history " PROBE, "value"), "0 0.5 -0.1");
    CHECK_TEXT(column(fixture, "history rack.temp.2", "value"), "0 0.1 0.3 0.5 -0.1");
}

/* The recipe in docs/history.md. */
TEST(how_cold_did_it_get)
{
    struct fixture *fixture = start(RACK "[labels]\n" PROBE " = Cellar\n");

    fixture_value(fixture, PROBE, 8);
    after(fixture, 6 * HOUR, PROBE, -2);
    after(fixture, 2 * HOUR, PROBE, 4);
    fixture_advance(fixture, 4 * HOUR);

    const json_t *totals =
        json_array_get(rows_of(fixture, "history Cellar --since 22:00 --totals"), 0);

    CHECK_NUMBER(json_get_number(totals, "least"), -2);
    CHECK_NUMBER(json_get_number(totals, "mean"), 4.4);
    CHECK_NUMBER(json_get_number(totals, "most"), 8);
    CHECK_NUMBER(json_get_number(totals, "hours_known"), 10);
    CHECK_TEXT(column(fixture, "history Cellar --since 22:00 --parts 5", "mean"), "8 8 -2 4 4");
}

TEST(only_the_end_of_a_fade_is_recorded)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "set " LAMP " 200 --fade 4");
    fixture_advance(fixture, 2 * SECOND);
    fixture_run(fixture, "set rack.dmx.2 9");
    CHECK_TEXT(column(fixture, "history rack.dmx.1-2", "value"), "0 0 9");

    fixture_advance(fixture, MINUTE);
    CHECK_TEXT(column(fixture, "history " LAMP, "value"), "0 200");
    CHECK_CONTAINS(column(fixture, "history " LAMP, "causes"), "set rack.dmx.1 200 --fade 4");

    for (int level = 190; level >= 100; level -= 10) {
        after(fixture, 200, LAMP, level);
    }
    fixture_advance(fixture, MINUTE);
    CHECK_TEXT(column(fixture, "history " LAMP, "value"), "0 200 100");
}

TEST(of_a_wall_of_levels_only_the_named_are_recorded)
{
    struct fixture *fixture = start(RACK "[labels]\n" LAMP " = Sign\n"
                                         "[points rack.dmx.2]\nhistory = yes\n");

    fixture_declare(fixture, "rack", 1, WALL_LEVELS);
    fixture_run(fixture, "set rack.dmx 50 --fade 0.1");
    fixture_advance(fixture, MINUTE);

    CHECK_TEXT(column(fixture, "history rack.dmx.1-3", "value"), "0 0 50 50");
    CHECK_CONTAINS(fixture_run(fixture, "history rack.dmx.3")->verdict.message, "not recorded");
}

TEST(a_point_that_leaves_the_site_has_a_gap_and_the_others_none)
{
    struct fixture *fixture = start(RACK);

    fixture_advance(fixture, MINUTE);
    fixture_declare(fixture, "rack", 0, 2);
    fixture_reload(fixture, RACK "[labels]\n" RELAY " = Porch\n");
    fixture_advance(fixture, MINUTE);
    fixture_declare(fixture, "rack", 0, 4);
    fixture_value(fixture, "rack.relay.4", 1);

    CHECK_TEXT(column(fixture, "history " RELAY, "value"), "false");
    CHECK_CONTAINS(column(fixture, "history rack.relay.4", "value"), "false null ");
}

TEST(a_text_point_keeps_its_text)
{
    struct fixture *fixture = start(RACK);

    fixture_report(
        fixture, "rack",
        (struct message){.type = MESSAGE_TEXT,
                         .text = {.group = 3, .known = POINT_CONFIRMED, .text = "HDMI"}});
    CHECK_CONTAINS(column(fixture, "history rack.source.1", "value"), "\"HDMI\"");
}

static void keep_cell(void *subject, json_t *message)
{
    const char *cell = json_string_value(json_array_get(json_object_get(message, "cells"), 0));

    if (cell != NULL) {
        buffer_print(subject, "%s\n", cell);
    }
}

TEST(labels_stay_text_in_csv_and_sql)
{
    static struct buffer csv;
    struct fixture *fixture = start(RACK "[labels]\n" PROBE " = \"=cmd|'x',\\\"y\"\n" RELAY
                                         " = \"'); DROP TABLE causes;\"\n"
                                         "[follow f]\nsource = " RELAY "\ntarget = rack.relay.2\n");
    struct fixture_client *client = fixture_connect(fixture, "alice");

    after(fixture, MINUTE, PROBE, -2.5);
    fixture_value(fixture, RELAY, 1);
    fixture_listen(client, keep_cell, &csv);
    fixture_ask(client, "history " PROBE " --since 20:01 --csv");
    check_defer(free, csv.data);

    CHECK_TEXT(buffer_text(&csv),
               "time,point,value,state,by,label,causes,until,least,most\n"
               "2026-01-02T20:01:00.000Z,rack.temp.1,-2.5,confirmed,,\"'=cmd|'x',\"\"y\",,,,\n");
    CHECK_CONTAINS(column(fixture, "history rack.relay.2", "causes"), "DROP TABLE causes");
}

TEST(wrong_options_are_refused_with_a_remedy)
{
    static const char *const cases[][2] = {
        {"history " RELAY " --since soon", "--since: \"soon\" is no time; write 15m"},
        {"history " RELAY " --since 1h --until 2h", "swap them"},
        {"history " RELAY " --parts 0", "from 1 to 2000"},
        {"history rack.relay.2", "give it history = yes"},
    };
    struct fixture *fixture = start(RACK "[points rack.relay.2]\nhistory = no\n");

    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        CHECK_CONTAINS(fixture_run(fixture, cases[i][0])->verdict.message, cases[i][1]);
    }
}

TEST(a_history_that_is_switched_off_makes_no_file)
{
    struct fixture *fixture = start("[history]\nenabled = no\n" FIXTURE_DEVICE("rack"));

    after(fixture, MINUTE, RELAY, 1);
    CHECK_CONTAINS(fixture_run(fixture, "history " RELAY)->verdict.message, "enabled = no");
    fixture_stop(fixture);
    CHECK(!file_exists(fixture_path(fixture, HISTORY_FILE)));
}

static const char *alarm_text(struct fixture *fixture)
{
    const struct site *site = fixture_site(fixture);

    return site->alarm_count > 0 ? site->alarms[0].text : "";
}

TEST(a_damaged_file_is_set_aside_and_control_goes_on)
{
    struct fixture *fixture = start(RACK);

    fixture_stop(fixture);
    fixture_write(fixture, HISTORY_FILE,
                  "These bytes are no database, though they are many enough.");
    fixture_restart(fixture);
    fixture_run(fixture, "set " RELAY " on");
    fixture_advance(fixture, MINUTE);

    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);
    CHECK_CONTAINS(alarm_text(fixture), "was damaged");
    CHECK_CONTAINS(fixture_read(fixture, HISTORY_FILE ".damaged"), "These bytes");
    CHECK_CONTAINS(column(fixture, "history " RELAY, "value"), "false true");
}

TEST(a_file_that_is_removed_starts_anew_with_the_present_values)
{
    struct fixture *fixture = start(RACK);

    after(fixture, MINUTE, RELAY, 1);
    fixture_advance(fixture, MINUTE);
    CHECK(unlink(fixture_path(fixture, HISTORY_FILE)) == 0);
    fixture_advance(fixture, 10 * MINUTE);

    CHECK_CONTAINS(alarm_text(fixture), "was removed");
    CHECK_TEXT(column(fixture, "history " RELAY, "value"), "true");
}

TEST(changes_wait_while_the_file_cannot_be_written)
{
    struct fixture *fixture = start(RACK);

    CHECK(file_make_folder(fixture_path(fixture, HISTORY_FILE), 0700, NULL));
    after(fixture, MINUTE, RELAY, 1);
    after(fixture, 5 * MINUTE, RELAY, 0);
    CHECK_CONTAINS(alarm_text(fixture), "cannot be written");
    CHECK_CONTAINS(fixture_run(fixture, "history " RELAY)->verdict.message, "cannot be read");
    CHECK_NUMBER(fixture_run(fixture, "why " RELAY)->verdict.status, ERROR_NONE);

    CHECK(rmdir(fixture_path(fixture, HISTORY_FILE)) == 0);
    fixture_advance(fixture, 2 * MINUTE);
    CHECK(!fixture_site(fixture)->alarms[0].active);
    CHECK_TEXT(column(fixture, "history " RELAY, "value"), "false true false");
}

TEST(a_stuck_disk_holds_up_no_command_and_a_client_may_leave_meanwhile)
{
    struct fixture *fixture = start(RACK);
    struct fixture_client *client = fixture_connect(fixture, "alice");

    fixture_hold_disk(fixture, true);
    fixture_ask(client, "history " RELAY);
    fixture_ask(client, "why " RELAY);
    fixture_run(fixture, "set " RELAY " on");
    CHECK_NUMBER(fixture_held(fixture, RELAY), 1);

    fixture_disconnect(client);
    fixture_hold_disk(fixture, false);
    CHECK_TEXT(column(fixture, "history " RELAY, "value"), "false true");
}

TEST(a_copy_that_is_made_while_the_engine_runs_can_be_restored)
{
    struct fixture *fixture = start(RACK);
    const char *folder = fixture_path(fixture, ".");

    after(fixture, MINUTE, RELAY, 1);
    fixture_advance(fixture, MINUTE);
    CHECK(history_database_copy(folder, fixture_path(fixture, "copy"), NULL));
    after(fixture, MINUTE, RELAY, 0);
    fixture_stop(fixture);

    history_database_remove(folder);
    CHECK(rename(fixture_path(fixture, "copy"), fixture_path(fixture, HISTORY_FILE)) == 0);
    fixture_restart(fixture);
    CHECK_TEXT(column(fixture, "history " RELAY, "value"), "false true null false");
}
