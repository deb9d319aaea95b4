/* Whatever is acknowledged as saved reads back, and the copy before it is a good one. */
#include "base/buffer.h"
#include "base/memory.h"
#include "base/text.h"
#include "fixture/clocks.h"
#include "fixture/fixture.h"
#include "model/json.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define RACK FIXTURE_DEVICE("rack")
#define LAMPS "[points rack.dmx.1-4]\nintensity = yes\n"

static struct fixture *start(const char *site)
{
    struct fixture *fixture = fixture_start(site);

    fixture_set_obedient(fixture, true);
    return fixture;
}

static const char *pick(unsigned *seed, const char *const *items, size_t count)
{
    return items[(size_t)rand_r(seed) % count];
}

/* A line that stores something, with texts and numbers from the edges of their ranges. */
static char *make_line(unsigned *seed)
{
    static const char *const forms[] = {
        "scene save N rack.dmx.1-4 rack.relay.1 --yes",
        "scene rename N N",
        "scene delete N",
        "cue save C rack.dmx.1-9 --fade S --yes",
        "cue edit C --up S --delay S --follow S",
        "cue edit C --label T",
        "cue update C",
        "cue delete C",
        "group save g rack.dmx.1,3,5-1500",
        "label rack.relay.2 T",
        "lock rack.relay.3-4 T",
        "unlock rack.relay.3",
        "park rack.dmx.2 L",
        "unpark",
        "master L",
        "blackout toggle",
        "set rack.dmx.1-4 L",
        "goto C --fade 0",
    };
    static const char *const texts[] = {
        "a",        "\"a b\"",      "\"a;b #c\"",
        "\"[x]\"",  "\"x = y: z\"", "\"\u00e9\u4e16\U0001F600\"",
        "\"it's\"", "\"a\\\\\"",    "\"q\\\"q\"",
        "\" a \"",  "1.5",
    };
    static const char *const seconds[] = {"0",     "0.00005",     "0.000000001",
                                          "0.001", "86399.99999", "86400"};
    static const char *const cues[] = {"0.001", "1", "9999", "act/2.5"};
    static const char *const levels[] = {"0", "1", "254", "255"};
    struct buffer line = {0};

    for (const char *at = pick(seed, forms, ARRAY_COUNT(forms)); *at != '\0'; at++) {
        if (*at == 'N' || *at == 'T') {
            buffer_append_text(&line, pick(seed, texts, ARRAY_COUNT(texts)));
        } else if (*at == 'S') {
            buffer_append_text(&line, pick(seed, seconds, ARRAY_COUNT(seconds)));
        } else if (*at == 'C') {
            buffer_append_text(&line, pick(seed, cues, ARRAY_COUNT(cues)));
        } else if (*at == 'L') {
            buffer_append_text(&line, pick(seed, levels, ARRAY_COUNT(levels)));
        } else {
            buffer_append_byte(&line, *at);
        }
    }
    return buffer_release(&line);
}

/* All that the commands tell of what is stored. */
static const char *describe(struct fixture *fixture)
{
    static const char *const lines[] = {
        "scene list", "cue list", "group list", "master", "get rack.relay.1-4 rack.dmx.1-4",
    };
    struct buffer all = {0};

    for (size_t i = 0; i < ARRAY_COUNT(lines); i++) {
        json_t *rows = fixture_run(fixture, lines[i])->rows;

        for (size_t r = 0; r < json_array_size(rows); r++) {
            json_object_del(json_array_get(rows, r), "age_ms");
            json_object_del(json_array_get(rows, r), "by");
            json_object_del(json_array_get(rows, r), "from");
            json_object_del(json_array_get(rows, r), "interrupted");
        }
        json_print(&all, rows);
    }
    check_defer(free, all.data);
    return all.data;
}

TEST(what_was_acknowledged_is_there_after_a_kill)
{
    struct fixture *fixture = start(RACK LAMPS);
    unsigned seed = 1;
    unsigned stored = 0;

    for (unsigned round = 0; round < 30; round++) {
        for (unsigned i = 0; i < 12; i++) {
            char *line = make_line(&seed);
            const struct verdict *verdict = &fixture_run(fixture, line)->verdict;

            free(line);
            stored += verdict->status == ERROR_NONE;
            CHECK(strstr(text_or_empty(verdict->message), "new show") == NULL);
        }

        const char *before = describe(fixture);

        fixture_kill(fixture);
        fixture_restart(fixture);
        CHECK_TEXT(describe(fixture), before);
        CHECK_NUMBER(fixture_site(fixture)->alarm_count, 0);
    }
    CHECK(stored > 200);

    fixture_stop(fixture);
    fixture_write(fixture, "show.ini", fixture_read(fixture, "show.ini.previous"));
    fixture_restart(fixture);
    CHECK_NUMBER(fixture_site(fixture)->alarm_count, 0);
}

TEST(a_show_of_over_a_million_entries_is_read_again)
{
    struct fixture *fixture = start(RACK);
    struct buffer show = {0};

    fixture_stop(fixture);
    buffer_append_text(&show, "[show]\nformat = 1\n");
    for (unsigned scene = 0; scene < 1001; scene++) {
        buffer_print(&show, "[scene s%u]\n", scene);
        for (unsigned channel = 1; channel <= 1000; channel++) {
            buffer_print(&show, "rack.dmx.%u = %u\n", channel, (scene + channel) % 256);
        }
    }
    buffer_append_text(&show, "[end]\n");
    fixture_write(fixture, "show.ini", show.data);
    buffer_free(&show);

    fixture_restart(fixture);
    CHECK_NUMBER(fixture_run(fixture, "scene save more rack.dmx.1")->verdict.status, ERROR_NONE);
    fixture_kill(fixture);
    fixture_restart(fixture);

    CHECK_NUMBER(fixture_run(fixture, "scene recall more")->verdict.status, ERROR_NONE);
    CHECK_TEXT(text_or_empty(fixture_run(fixture, "scene recall s1000")->verdict.message), "");
    CHECK_NUMBER(fixture_held(fixture, "rack.dmx.1000"), 208);
}

TEST(a_save_that_fails_changes_nothing_in_memory_or_later_on_the_disk)
{
    struct fixture *fixture = start(RACK LAMPS);

    fixture_run(fixture, "cue save 1 --fade 0.00005");
    CHECK(mkdir(fixture_path(fixture, "show.ini.new"), 0700) == 0);
    CHECK_CONTAINS(fixture_run(fixture, "scene save lost")->verdict.message, "nothing was changed");
    CHECK(rmdir(fixture_path(fixture, "show.ini.new")) == 0);

    fixture_run(fixture, "scene save kept");
    CHECK_CONTAINS(fixture_read(fixture, "show.ini"), "[cue main/1]\nup = 5e-05");
    CHECK(strstr(fixture_read(fixture, "show.ini"), "lost") == NULL);
}

TEST(updating_a_cue_keeps_the_points_that_are_no_intensities)
{
    struct fixture *fixture = start(RACK LAMPS);

    fixture_run(fixture, "cue save 1 rack.dmx.1,21");
    fixture_run(fixture, "set rack.dmx.21 77");
    fixture_run(fixture, "cue update 1");
    CHECK_CONTAINS(fixture_read(fixture, "show.ini"), "rack.dmx.1 = 0\nrack.dmx.21 = 77\n");
}

TEST(a_wrong_value_in_the_show_is_named_with_its_line_and_cause)
{
    struct fixture *fixture = start(RACK);

    fixture_write(fixture, "show.ini",
                  "[show]\nformat = 1\n[scene a]\nrack.dmx.1 = 5\n[scene b]\nrack.dmx.1 = "
                  "700\nrack.dmx.2 = 7\n[end]\n");
    CHECK_CONTAINS(fixture_run(fixture, "reload")->verdict.message,
                   "show.ini:6: rack.dmx.1 = 700: ");
    CHECK_CONTAINS(fixture_run(fixture, "scene recall b")->verdict.message,
                   "show.ini has rack.dmx.1 = 700: ");
    CHECK_NUMBER(fixture_held(fixture, "rack.dmx.2"), 7);
}

TEST(nothing_is_restored_from_a_file_that_is_behind)
{
    struct fixture *fixture = start(RACK "restore = yes\n");

    fixture_run(fixture, "set rack.relay.1 on");
    fixture_advance(fixture, 3000);
    CHECK(mkdir(fixture_path(fixture, "outputs.json.new"), 0700) == 0);
    fixture_run(fixture, "set rack.relay.1 off");
    fixture_stop(fixture);
    CHECK(rmdir(fixture_path(fixture, "outputs.json.new")) == 0);

    fixture_restart(fixture);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 0);
    CHECK_CONTAINS(fixture_site(fixture)->alarms[0].text, "no output is restored");
}

TEST(an_off_just_before_a_kill_is_not_restored_to_on)
{
    struct fixture *fixture = start(RACK "restore = yes\n");

    fixture_run(fixture, "set rack.relay.1 on");
    fixture_advance(fixture, 200);
    fixture_run(fixture, "set rack.relay.1 off");
    fixture_kill(fixture);
    fixture_restart(fixture);
    CHECK_NUMBER(fixture_held(fixture, "rack.relay.1"), 0);
}

TEST(a_cue_that_an_engine_did_not_finish_is_interrupted)
{
    struct fixture *fixture = start(RACK LAMPS);

    fixture_run(fixture, "cue save 1 --fade 10");
    for (int seconds = 5; seconds <= 15; seconds += 10) {
        fixture_run(fixture, "goto 1");
        fixture_advance(fixture, seconds * 1000L);
        fixture_kill(fixture);
        fixture_restart(fixture);
        CHECK_NUMBER(fixture_site(fixture)->desk.cue_lists[0].interrupted, seconds < 10);
    }
}

TEST(ages_and_countdowns_stay_true_when_the_clock_is_set_back)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "do rack.relay.1 pulse 20");
    fixture_advance(fixture, 5000);
    clocks_correct(-1800);

    const struct fixture_ending *get = fixture_run(fixture, "get rack.relay.1");
    const struct point *relay = fixture_point(fixture, "rack.relay.1");

    CHECK_NUMBER(json_get_integer(json_array_get(get->rows, 0), "age_ms"), 5000);
    CHECK_NUMBER(point_read_details(relay)->timer_ends_ms - relay->since_ms, 20000);
}