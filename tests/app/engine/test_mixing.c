/* What goes out for a level, under every layer of docs/lighting.md.
 *
 * Each case starts with channels 1 to 4 of "rack" at 200, 100, 1 and 80. The first three are
 * intensities. A master of M gives level x M / 255, rounded to the nearest; 50% is 128.
 * Fades are looked at on quarters of a second, where a frame of the 44 Hz grid falls. */
#include "fixture/fixture.h"
#include "harness/sandbox.h"

#include "base/memory.h"
#include "base/text.h"
#include "model/json.h"

#include <stdlib.h>
#include <string.h>

#define SITE FIXTURE_DEVICE("rack") "[points rack.dmx.1-3]\nintensity = yes\n"

enum {
    CHANNELS = 4,
    MOST_STEPS = 12,
};

struct step {
    /* A line of the grammar, or one of the events below, which start with a capital. */
    const char *line;

    /* The channels at the device afterwards. "=" before one: nothing was sent to it in this step.
     * For Behind, what `get` gives as `behind`, or "-". NULL goes unchecked. */
    const char *levels;
    enum error_code status;
};

struct mixing_case {
    const char *name;
    struct step steps[MOST_STEPS];
};

/* clang-format off */
static const struct mixing_case CASES[] = {
    /* --- Master and blackout --- */
    {"a master scales intensities alone, to the nearest", {
        {"master 50%",                    "100 50 1 =80"},
        {"Behind",                        "200 100 1 -"},
        {"master 75%",                    "150 75 1 =80"},
        {"master 25%",                    "50 25 0 =80"},
        {"master 0",                      "0 0 0 =80"},
        {"master full",                   "200 100 1 =80"},
        {"Behind",                        "- - - -"}}},
    {"levels are set behind a master", {
        {"master 50%"},
        {"set rack.dmx.1,rack.dmx.4 255", "128 =50 =1 255"},
        {"set rack.dmx.2 3",              "=128 2 =1 =255"},
        {"set rack.dmx.3 254",            "=128 =2 127 =255"},
        {"Behind",                        "255 3 254 -"},
        {"master full",                   "255 3 254 =255"}}},
    {"a relative step counts from the level behind", {
        {"master 50%"},
        {"rack.dmx 3 @ 40",               "=100 =50 51 =80"},
        {"rack.dmx 3 @ +20",              "=100 =50 77 =80"},
        {"Behind",                        "200 100 153 -"}}},
    {"levels are set behind a blackout", {
        {"blackout on",                   "0 0 0 =80"},
        {"set rack.dmx.2,rack.dmx.4 60",  "=0 0 =0 60"},
        {"Behind",                        "200 60 1 -"},
        {"blackout off",                  "200 60 1 =60"},
        {"Behind",                        "- - - -"}}},
    {"a blackout ends at the master that was set behind it", {
        {"blackout on"},
        {"master 50%",                    "0 0 0 =80"},
        {"blackout off",                  "100 50 1 =80"}}},

    /* --- Parks --- */
    {"a park holds through everything else", {
        {"park rack.dmx.1 30",            "30 =100 =1 =80"},
        {"park rack.dmx.2",               "=30 100 =1 =80"},
        {"master 50%",                    "30 100 1 =80"},
        {"highlight rack.dmx.1,3",        "30 100 128 =80"},
        {"remainder-dim rack.dmx.3",      "30 100 128 =80"},
        {"blackout on",                   "30 100 0 =80"},
        {"release",                       "30 100 0 =80"},
        {"unpark rack.dmx.1",             "0 100 0 =80"},
        {"blackout off",                  "100 100 1 =80"},
        {"unpark",                        "100 50 1 =80"}}},
    {"levels are set behind a park, of any level", {
        {"park rack.dmx.1,4 30",          "30 =100 =1 30"},
        {"set rack.dmx.1,4 90",           "30 =100 =1 30"},
        {"Behind",                        "90 - - 90"},
        {"do rack clear",                 "=30 =100 =1 =30", ERROR_FAILED},
        {"unpark",                        "90 =100 =1 90"}}},

    /* --- Highlight, channel check and remainder dim --- */
    {"a highlight ends at what was last asked", {
        {"highlight rack.dmx.1-2",        "255 255 =1 =80"},
        {"set rack.dmx.2 60",             "=255 255 =1 =80"},
        {"Behind",                        "200 60 - -"},
        {"release",                       "200 60 =1 =80"}}},
    {"a highlight leaves alone what is no intensity", {
        {"highlight rack.dmx.4",          "=200 =100 =1 =80", ERROR_WRONG},
        {"highlight rack.dmx.3-4",        "=200 =100 255 =80"}}},
    {"the master and the blackout apply to a highlight", {
        {"highlight rack.dmx.1"},
        {"master 50%",                    "128 50 1 =80"},
        {"blackout on",                   "0 0 0 =80"},
        {"blackout off",                  "128 50 1 =80"},
        {"release",                       "100 =50 =1 =80"}}},
    {"a channel check lets the one before go", {
        {"channel-check rack.dmx.1",      "255 =100 =1 =80"},
        {"channel-check rack.dmx.2 40",   "200 40 =1 =80"},
        {"master 50%",                    "100 20 1 =80"},
        {"release",                       "=100 50 =1 =80"}}},
    {"a remainder dim yields to a highlight and a check", {
        {"remainder-dim rack.dmx.1",      "=200 0 0 =80"},
        {"Behind",                        "- 100 1 -"},
        {"highlight rack.dmx.2",          "=200 255 =0 =80"},
        {"channel-check rack.dmx.3 40",   "=200 =255 40 =80"},
        {"release",                       "200 100 1 =80"}}},
    {"a look belongs to its client, and ends with it", {
        {"Bob highlight rack.dmx.1",      "255 =100 =1 =80"},
        {"highlight rack.dmx.1-2",        "255 255 =1 =80"},
        {"release",                       "255 100 =1 =80"},
        {"BobLeaves",                     "200 =100 =1 =80"}}},

    /* --- Locks --- */
    {"a locked point is left as it is, until the command is given again", {
        {"lock rack.dmx.1 repairs",       "=200 =100 =1 =80"},
        {"set rack.dmx.1-2 9",            "=200 =100 =1 =80", ERROR_FAILED},
        {"blackout on",                   "=200 0 0 =80", ERROR_FAILED},
        {"unlock rack.dmx.1",             "=200 =0 =0 =80"},
        {"blackout on",                   "0 0 0 =80"},
        {"blackout off",                  "200 100 1 =80"}}},
    {"a point that is locked under a master keeps its level behind", {
        {"master 50%"},
        {"lock rack.dmx.1 repairs"},
        {"master full",                   "=100 100 1 =80", ERROR_FAILED},
        {"Behind",                        "200 - - -"},
        {"unlock rack.dmx.1",             "=100 =100 =1 =80"},
        {"master full",                   "200 100 1 =80"}}},
    {"a lock outranks the end of a highlight or a park", {
        {"highlight rack.dmx.1"},
        {"park rack.dmx.2 30"},
        {"lock rack.dmx.1-2 repairs"},
        {"release",                       "=255 =30 =1 =80", ERROR_FAILED},
        {"unpark",                        "=255 =30 =1 =80", ERROR_FAILED}}},

    /* --- Offline --- */
    {"a device that connects is not changed by a master in force", {
        {"Unplug"},
        {"master 50%",                    "=200 =100 =1 =80", ERROR_FAILED},
        {"Plug",                          "=200 =100 =1 =80"},
        {"master 50%",                    "100 50 1 =80"},
        {"master full",                   "200 100 1 =80"}}},
    {"a blackout that ended while the device was offline is ended again", {
        {"blackout on"},
        {"Unplug"},
        {"blackout off",                  "=0 =0 =0 =80", ERROR_FAILED},
        {"Plug",                          "=0 =0 =0 =80"},
        {"blackout off",                  "200 100 1 =80"}}},
    {"a level that changed offline, out of a blackout's reach, stays", {
        {"Unplug"},
        {"blackout on",                   NULL, ERROR_FAILED},
        {"First 30"},
        {"Plug"},
        {"blackout off",                  "=30 =100 =1 =80"}}},

    /* --- A change at the device --- */
    {"a change at the device becomes the level behind a master", {
        {"master 50%"},
        {"First 60",                      "=60 =50 =1 =80"},
        {"master 25%",                    "15 25 0 =80"},
        {"master full",                   "60 100 1 =80"}}},
    {"a change at the device outlasts a blackout", {
        {"blackout on"},
        {"First 60",                      "=60 =0 =0 =80"},
        {"blackout off",                  "60 100 1 =80"}}},
    {"a change at the device does not replace the level behind a park", {
        {"park rack.dmx.1 30"},
        {"First 60"},
        {"unpark",                        "200 =100 =1 =80"}}},
    {"a change at the device does not replace the level behind a highlight", {
        {"highlight rack.dmx.1"},
        {"First 60"},
        {"release",                       "200 =100 =1 =80"}}},

    /* --- Ties --- */
    {"a lock on a tied relay holds its channel", {
        {"Tie"},
        {"lock rack.relay.1 repairs"},
        {"blackout on",                   "=200 0 0 =80", ERROR_FAILED},
        {"unlock rack.relay.1"},
        {"blackout off",                  "200 100 1 =80"}}},
    {"a tied channel that changed offline gets no old level back", {
        {"Tie"},
        {"lock rack.relay.1 repairs"},
        {"blackout on",                   "=200 0 0 =80", ERROR_FAILED},
        {"Unplug"},
        {"First 30"},
        {"Plug"},
        {"unlock rack.relay.1"},
        {"blackout off",                  "30 100 1 =80"}}},

    /* --- Restarts --- */
    {"a master, a park and the levels behind survive a stop", {
        {"master 50%"},
        {"park rack.dmx.2 30"},
        {"StopAndStart",                  "=100 =30 =1 =80"},
        {"master full",                   "200 30 1 =80"},
        {"unpark",                        "=200 100 =1 =80"}}},
    {"the levels behind a blackout survive a kill", {
        {"blackout on"},
        {"set rack.dmx.2 60"},
        {"KillAndStart",                  "=0 =0 =0 =80"},
        {"Behind",                        "200 60 1 -"},
        {"blackout off",                  "200 60 1 =80"}}},
    {"a stop ends a highlight", {
        {"highlight rack.dmx.1"},
        {"StopAndStart",                  "200 =100 =1 =80"}}},

    /* --- Fades --- */
    {"a fade is a straight line", {
        {"set rack.dmx.1,4 0 --fade 2",   "=200 =100 =1 =80"},
        {"Wait 500",                      "150 =100 =1 60"},
        {"Wait 500",                      "100 =100 =1 40"},
        {"Wait 750",                      "25 =100 =1 10"},
        {"Wait 250",                      "0 =100 =1 0"},
        {"Wait 1000",                     "=0 =100 =1 =0"}}},
    {"a fade's last value leaves when its time is up, between frames", {
        {"set rack.dmx.1 0 --fade 0.01"},
        {"Wait 9",                        "=200 =100 =1 =80"},
        {"Wait 1",                        "0 =100 =1 =80"}}},
    {"a fade runs under a master", {
        {"master 50%"},
        {"set rack.dmx.1 40 --fade 2"},
        {"Wait 500",                      "80 =50 =1 =80"},
        {"Behind",                        "160 100 1 -"},
        {"master 25%",                    "40 25 0 =80"},
        {"Wait 500",                      "30 =25 =0 =80"},
        {"Wait 1000",                     "10 =25 =0 =80"},
        {"master full",                   "40 100 1 =80"}}},
    {"a fade runs on behind a blackout", {
        {"set rack.dmx.1 0 --fade 2"},
        {"Wait 500",                      "150 =100 =1 =80"},
        {"blackout on",                   "0 0 0 =80"},
        {"Wait 500",                      "=0 =0 =0 =80"},
        {"Behind",                        "100 100 1 -"},
        {"blackout off",                  "100 100 1 80"},
        {"Wait 500",                      "50 =100 =1 =80"}}},
    {"a fade runs on behind a park and a highlight", {
        {"set rack.dmx.1-2 0 --fade 2"},
        {"park rack.dmx.1 30"},
        {"highlight rack.dmx.2"},
        {"Wait 1000",                     "=30 =255 =1 =80"},
        {"unpark",                        "100 255 =1 =80"},
        {"release",                       "100 50 =1 =80"},
        {"Wait 1000",                     "0 0 =1 =80"}}},
    {"a master fades", {
        {"master 55 --fade 2",            "=200 =100 =1 =80"},
        {"Wait 1000",                     "122 61 1 =80"},
        {"Wait 1000",                     "43 22 0 =80"},
        {"Behind",                        "200 100 1 -"}}},
    {"a level and the master fade together", {
        {"master 55 --fade 2"},
        {"set rack.dmx.1 40 --fade 2"},
        {"Wait 1000",                     "73 61 1 =80"},
        {"Wait 1000",                     "9 22 0 =80"}}},
    {"a paused cue holds, and goes on from there", {
        {"cue save 1 rack.dmx.1 --fade 2"},
        {"set rack.dmx.1 0"},
        {"go"},
        {"Wait 500",                      "50 =100 =1 =80"},
        {"pause"},
        {"Wait 3000",                     "=50 =100 =1 =80"},
        {"go"},
        {"Wait 500",                      "100 =100 =1 =80"},
        {"Wait 1000",                     "200 =100 =1 =80"}}},
    {"a new command takes a channel over from where it is", {
        {"set rack.dmx.1-2,4 0 --fade 2"},
        {"Wait 1000",                     "100 50 =1 40"},
        {"set rack.dmx.1 180 --fade 1"},
        {"set rack.dmx.2 7",              "=100 7 =1 =40"},
        {"Wait 500",                      "140 =7 =1 20"},
        {"Wait 500",                      "180 =7 =1 0"}}},
    {"a lock ends a fade where it is", {
        {"set rack.dmx.1-2 0 --fade 2"},
        {"Wait 1000",                     "100 50 =1 =80"},
        {"lock rack.dmx.1 repairs",       "=100 =50 =1 =80"},
        {"Wait 500",                      "=100 25 =1 =80"},
        {"unlock rack.dmx.1"},
        {"Wait 1000",                     "=100 0 =1 =80"}}},
    {"a fade ends where it is when its device goes offline", {
        {"set rack.dmx.1 0 --fade 2"},
        {"Wait 500"},
        {"Unplug"},
        {"Plug"},
        {"Wait 2000",                     "=150 =100 =1 =80"}}},
};
/* clang-format on */

struct run {
    struct fixture *fixture;
    struct fixture_client *bob;
    const char *name;
};

static struct run start(const char *name)
{
    struct fixture *fixture = fixture_start(SITE);

    fixture_set_obedient(fixture, true);
    fixture_run(fixture, "set rack.dmx.1 200");
    fixture_run(fixture, "set rack.dmx.2 100");
    fixture_run(fixture, "set rack.dmx.3 1");
    fixture_run(fixture, "set rack.dmx.4 80");
    return (struct run){fixture, fixture_connect(fixture, "alice"), name};
}

/* False when the line is no event. */
static bool take_event(const struct run *run, const char *line)
{
    static const bop_tie first_to_relay = {0, 1, FIXTURE_RELAY, 0, 1};
    struct fixture *fixture = run->fixture;
    const long number = strtol(line + strcspn(line, " "), NULL, 10);

    if (text_starts(line, "Wait ")) {
        fixture_advance(fixture, number);
    } else if (text_starts(line, "First ")) {
        fixture_value(fixture, "rack.dmx.1", (double)number);
    } else if (text_equal(line, "Unplug")) {
        fixture_unplug(fixture, "rack");
    } else if (text_equal(line, "Plug")) {
        fixture_plug(fixture, "rack");
    } else if (text_equal(line, "Tie")) {
        fixture_tie(fixture, "rack", FIXTURE_DMX, &first_to_relay);
    } else if (text_equal(line, "BobLeaves")) {
        fixture_disconnect(run->bob);
    } else if (text_equal(line, "StopAndStart") || text_equal(line, "KillAndStart")) {
        (line[0] == 'S' ? fixture_stop : fixture_kill)(fixture);
        fixture_advance(fixture, 10000);
        fixture_restart(fixture);
    } else {
        return text_equal(line, "Behind");
    }
    return true;
}

static void run_line(const struct run *run, const struct step *step)
{
    const struct fixture_ending *ending = text_starts(step->line, "Bob ")
                                              ? fixture_ask(run->bob, step->line + strlen("Bob "))
                                              : fixture_run(run->fixture, step->line);

    if (ending->count != 1 || ending->verdict.status != step->status) {
        FAIL("%s: \"%s\" ended %u times, with status %d: %s", run->name, step->line, ending->count,
             ending->verdict.status, text_or_empty(ending->verdict.message));
    }
}

/* A channel in the table's notation. The "=" is given only where it is asked for. */
static const char *describe(const struct run *run, const struct step *step, int channel,
                            bool wants_silence)
{
    const char *address = sandbox_text("rack.dmx.%d", channel);

    if (text_equal(step->line, "Behind")) {
        const json_t *rows = fixture_run(run->fixture, sandbox_text("get %s", address))->rows;
        const json_t *behind = json_object_get(json_array_get(rows, 0), "behind");

        CHECK_NUMBER(json_array_size(rows), 1);
        return behind != NULL ? sandbox_text("%g", json_number_value(behind)) : "-";
    }

    const bool is_silent = wants_silence && fixture_sent_count(run->fixture, address) == 0;

    return sandbox_text("%s%g", is_silent ? "=" : "", fixture_held(run->fixture, address));
}

static void check_levels(const struct run *run, const struct step *step)
{
    const char *expected = step->levels;
    const char *actual = "";

    for (int channel = 1; channel <= CHANNELS; channel++) {
        actual = sandbox_text("%s%s%s", actual, channel > 1 ? " " : "",
                              describe(run, step, channel, *expected == '='));
        expected += strcspn(expected, " ");
        expected += strspn(expected, " ");
    }

    if (!text_equal(actual, step->levels)) {
        FAIL("%s: \"%s\" gives %s, not %s", run->name, step->line, actual, step->levels);
    }
}

static void take_step(const struct run *run, const struct step *step)
{
    fixture_forget_sent(run->fixture);
    if (!take_event(run, step->line)) {
        run_line(run, step);
    }
    if (step->levels != NULL) {
        check_levels(run, step);
    }
}

TEST(each_case_gives_its_levels)
{
    for (const struct mixing_case *at = CASES; at < CASES + ARRAY_COUNT(CASES); at++) {
        const struct run run = start(at->name);

        for (size_t i = 0; i < MOST_STEPS && at->steps[i].line != NULL; i++) {
            take_step(&run, &at->steps[i]);
        }
        fixture_kill(run.fixture);
    }
}

/* Each hides channel 1. */
static const struct {
    const char *start;
    const char *end;
    double shown;
} LAYERS[] = {
    {"master 50%", "master full", 100},
    {"blackout on", "blackout off", 0},
    {"park rack.dmx.1 30", "unpark", 30},
    {"highlight rack.dmx.1", "release", 255},
    {"channel-check rack.dmx.1 40", "release", 40},
    {"remainder-dim rack.dmx.2", "release", 0},
};

TEST(a_scene_and_a_cue_store_the_level_behind_each_layer)
{
    for (size_t i = 0; i < ARRAY_COUNT(LAYERS); i++) {
        struct fixture *fixture = start(LAYERS[i].start).fixture;

        fixture_run(fixture, LAYERS[i].start);
        CHECK_NUMBER(fixture_sent(fixture, "rack.dmx.1"), LAYERS[i].shown);
        fixture_run(fixture, "scene save kept rack.dmx.1");
        fixture_run(fixture, "cue save 1 rack.dmx.1 --fade 0");
        CHECK_CONTAINS(fixture_read(fixture, "show.ini"), "[scene kept]\nrack.dmx.1 = 200\n");
        CHECK_CONTAINS(fixture_read(fixture, "show.ini"), "down = 0\nrack.dmx.1 = 200\n");

        fixture_run(fixture, "set rack.dmx.1 9");
        fixture_run(fixture, "scene recall kept");
        CHECK_NUMBER(fixture_sent(fixture, "rack.dmx.1"), LAYERS[i].shown);
        fixture_run(fixture, LAYERS[i].end);
        CHECK_NUMBER(fixture_sent(fixture, "rack.dmx.1"), 200);
        fixture_kill(fixture);
    }
}

TEST(undo_returns_to_the_level_behind_each_layer)
{
    for (size_t i = 0; i < ARRAY_COUNT(LAYERS); i++) {
        const struct run run = start(LAYERS[i].start);

        fixture_ask(run.bob, LAYERS[i].start);
        fixture_run(run.fixture, "set rack.dmx.1 9");
        CHECK_NUMBER(fixture_run(run.fixture, "undo")->verdict.status, ERROR_NONE);
        CHECK_NUMBER(fixture_sent(run.fixture, "rack.dmx.1"), LAYERS[i].shown);

        fixture_ask(run.bob, LAYERS[i].end);
        CHECK_NUMBER(fixture_sent(run.fixture, "rack.dmx.1"), 200);
        fixture_kill(run.fixture);
    }
}

TEST(a_fade_sends_44_steps_a_second)
{
    struct fixture *fixture = start("steps").fixture;

    fixture_forget_sent(fixture);
    fixture_run(fixture, "set rack.dmx.1 0 --fade 2");
    fixture_advance(fixture, 3000);

    CHECK_NUMBER(fixture_sent_count(fixture, "rack.dmx.1"), 88);
}
