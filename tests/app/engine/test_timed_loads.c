/* Seeded runs in which loads are switched on only for a time, by pulses and by rules with waits,
 * while answers are lost, devices go away and the engine is killed. Each load must go off, or an
 * alarm must name it. In every third run, one interlocked relay reads off even when it is on.
 * SHUFFLE_SEED gives another first seed, and SHUFFLE_RUNS their number. */
#include "fixture/fixture.h"

#include "base/memory.h"
#include "base/text.h"
#include "model/address.h"

#include <stdlib.h>
#include <string.h>

#define RACK FIXTURE_DEVICE("rack") "restore = yes\n"
#define WALLS FIXTURE_LONE_DEVICE("walls")
#define GATE "[interlock gate]\npoints = rack.relay.1, walls.relay.1\ndead_time = 0.3\n"
#define PANEL FIXTURE_LONE_DEVICE("panel")
#define STAIRS                                                                                     \
    "[rule stairs]\nwhen = panel.input.1 on\ndo = set rack.relay.2,walls.relay.2 on\n"             \
    "do = wait 2\ndo = set rack.relay.2,walls.relay.2 off\n"
#define HOIST                                                                                      \
    "[rule hoist]\nwhen = panel.input.2 on\ndo = set rack.relay.1 on\ndo = wait 1\n"               \
    "do = set rack.relay.1 off\ndo = set walls.relay.1 on\ndo = wait 1\n"                          \
    "do = set walls.relay.1 off\n"

enum {
    RUNS = 40,
    STEPS = 40,
    DEVICES = 2,
    LOADS = 4,
    TICK_MS = 250,
    LONGEST_TIME_MS = 12000, /* of all waits in a row, and the grace after a start */
    LONGEST_RETRY_MS = 31000,
};

static const char *const devices[DEVICES] = {"rack", "walls"};

/* Those of each device in turn. The first of each is in the interlock. */
static const char *const loads[LOADS] = {"rack.relay.1", "rack.relay.2", "walls.relay.1",
                                         "walls.relay.2"};

static const char *const sites[] = {
    RACK WALLS PANEL GATE STAIRS HOIST,
    RACK "poll = 2\n" WALLS PANEL GATE STAIRS HOIST,
    RACK WALLS PANEL GATE STAIRS,
    RACK WALLS "restore = yes\n" PANEL GATE HOIST,
};

struct game {
    struct fixture *fixture;
    unsigned seed;
    struct buffer story;

    /* What each device was sent, and has yet to carry out or lose; -1 for nothing. */
    double in_transit[LOADS];
    uint32_t answered[DEVICES];
    bool is_unplugged[DEVICES];

    /* The first load reads off, whatever it is. */
    bool misreads;
    double hidden_value;
};

static double truth_of(const struct game *game, size_t load)
{
    return load == 0 && game->misreads ? game->hidden_value
                                       : fixture_held(game->fixture, loads[load]);
}

static uint32_t pick(struct game *game, size_t count)
{
    return (uint32_t)((size_t)rand_r(&game->seed) % count);
}

static void tell(struct game *game, const char *deed, const char *detail)
{
    buffer_print(&game->story, "[%g%g%g%g] %s %s\n", truth_of(game, 0), truth_of(game, 1),
                 truth_of(game, 2), truth_of(game, 3), deed, detail);
}

static void expect(struct game *game, bool holds, const char *claim, const char *load)
{
    if (!holds) {
        tell(game, "in the end", "");
        FAIL("%s%s %s", buffer_text(&game->story), load, claim);
    }
}

/* --- The devices --- */

static void collect(struct game *game)
{
    for (size_t i = 0; i < LOADS; i++) {
        if (fixture_sent(game->fixture, loads[i]) >= 0) {
            game->in_transit[i] = fixture_sent(game->fixture, loads[i]);
        }
    }
    fixture_forget_sent(game->fixture);
}

/* Takes what is on its way to a device, so that nothing which it sets off is mixed up with it. */
static void take(struct game *game, size_t device, double values[2])
{
    collect(game);
    for (size_t i = 0; i < 2; i++) {
        values[i] = game->in_transit[2 * device + i];
        game->in_transit[2 * device + i] = -1;
    }
    game->answered[device] = fixture_command_count(game->fixture, devices[device]);
}

static void carry_out(struct game *game, size_t device, const double values[2])
{
    for (size_t i = 0; i < 2; i++) {
        const char *load = loads[2 * device + i];

        if (values[i] >= 0 && load == loads[0] && game->misreads) {
            game->hidden_value = values[i];
        } else if (values[i] >= 0 && values[i] != fixture_held(game->fixture, load)) {
            fixture_value(game->fixture, load, values[i]);
        }
    }
    expect(game, truth_of(game, 0) == 0 || truth_of(game, 2) == 0, "is on with its partner",
           loads[0]);
}

static void answer_with(struct game *game, size_t device, bool acts, enum message_outcome outcome)
{
    const uint32_t first = game->answered[device] + 1;
    double values[2];

    take(game, device, values);

    const uint32_t last = game->answered[device];

    if (acts) {
        carry_out(game, device, values);
    }
    for (uint32_t number = first; number <= last; number++) {
        fixture_finish(game->fixture, devices[device], number, outcome);
    }
}

/* The link ends, before or after what was on its way has had its effect. */
static void cut(struct game *game, size_t device, void (*end_link)(struct fixture *, const char *))
{
    double values[2];

    take(game, device, values);
    end_link(game->fixture, devices[device]);
    if (pick(game, 2) == 0) {
        carry_out(game, device, values);
    }
}

/* --- The moves --- */

static void command(struct game *game)
{
    static const char *const lines[] = {
        "do rack.relay.1 pulse 1",   "do walls.relay.1 pulse 0.1",
        "do rack.relay.1-2 pulse 3", "do rack.relay.2,walls.relay.2 pulse 0.5",
        "set rack.relay.1-2 off",    "set walls.relay.1 off",
        "lock rack.relay.2 repairs", "unlock rack.relay.2",
    };
    const char *line = lines[pick(game, ARRAY_COUNT(lines))];

    tell(game, line, "");
    fixture_run(game->fixture, line);
}

static void press(struct game *game)
{
    const char *input = pick(game, 2) == 0 ? "panel.input.1" : "panel.input.2";

    tell(game, "press", input);
    fixture_value(game->fixture, input, 1);
    fixture_value(game->fixture, input, 0);
}

static void answer(struct game *game)
{
    static const struct {
        const char *deed;
        bool acts;
        enum message_outcome outcome;
    } answers[] = {
        {"obeyed by", true, MESSAGE_CONFIRMED}, {"obeyed by", true, MESSAGE_CONFIRMED},
        {"obeyed by", true, MESSAGE_CONFIRMED}, {"reply lost from", true, MESSAGE_TIMED_OUT},
        {"lost to", false, MESSAGE_TIMED_OUT},  {"refused by", false, MESSAGE_REFUSED},
    };
    const size_t device = pick(game, DEVICES);
    const size_t choice = pick(game, ARRAY_COUNT(answers));

    tell(game, answers[choice].deed, devices[device]);
    answer_with(game, device, answers[choice].acts, answers[choice].outcome);
}

static void plug_or_unplug(struct game *game)
{
    const size_t device = pick(game, DEVICES);

    tell(game, game->is_unplugged[device] ? "plug" : "unplug", devices[device]);
    game->is_unplugged[device] = !game->is_unplugged[device];
    if (game->is_unplugged[device]) {
        cut(game, device, fixture_unplug);
    } else {
        fixture_plug(game->fixture, devices[device]);
    }
}

static void pass_time(struct game *game)
{
    static const int64_t spans_ms[] = {50, 400, 1100, 2500};
    static const char *const names[] = {"0.05", "0.4", "1.1", "2.5"};
    const size_t choice = pick(game, ARRAY_COUNT(spans_ms));

    tell(game, "wait", names[choice]);
    fixture_advance(game->fixture, spans_ms[choice]);
}

static void restart(struct game *game)
{
    const bool kills = pick(game, 3) > 0;
    const bool is_long = pick(game, 4) == 0;

    tell(game, kills ? "kill" : "stop", is_long ? "for two minutes" : "");
    (kills ? fixture_kill : fixture_stop)(game->fixture);
    for (size_t device = 0; device < DEVICES; device++) {
        double values[2];

        take(game, device, values);
        if (pick(game, 2) == 0) {
            carry_out(game, device, values);
        }
    }

    fixture_advance(game->fixture, is_long ? 120000 : 100);
    fixture_restart(game->fixture);
}

static void obey_all(struct game *game)
{
    for (size_t device = 0; device < DEVICES; device++) {
        answer_with(game, device, true, MESSAGE_CONFIRMED);
    }
}

static bool has_open_commands(const struct game *game)
{
    return game->answered[0] != fixture_command_count(game->fixture, devices[0]) ||
           game->answered[1] != fixture_command_count(game->fixture, devices[1]);
}

static void reload(struct game *game)
{
    static const char *const names[] = {"as at first", "with a new rack", "without hoist",
                                        "without stairs"};
    const size_t choice = pick(game, ARRAY_COUNT(sites));

    tell(game, "obey all, and reload", names[choice]);
    while (has_open_commands(game)) {
        obey_all(game);
    }
    fixture_reload(game->fixture, sites[choice]);
}

/* --- The referee --- */

static bool is_named(const struct site *site, const char *load)
{
    struct span point;
    bool is_found = false;

    CHECK(address_resolve_one(site, load, &point, NULL));
    for (const struct alarm *alarm = site->alarms; alarm < site->alarms + site->alarm_count;
         alarm++) {
        const char *colon = strchr(alarm->subject, ':');
        struct selection points = {0};

        is_found |= alarm->active && colon != NULL &&
                    address_resolve(site, colon + 1, &points, NULL) &&
                    selection_has(&points, point.group, point.first);
        selection_free(&points);
    }
    return is_found;
}

/* Meanwhile the first device answers with this outcome, and the other obeys. */
static void let_pass(struct game *game, int64_t duration_ms, enum message_outcome outcome)
{
    for (int64_t passed_ms = 0; passed_ms < duration_ms; passed_ms += TICK_MS) {
        answer_with(game, 0, outcome == MESSAGE_CONFIRMED, outcome);
        answer_with(game, 1, true, MESSAGE_CONFIRMED);
        fixture_advance(game->fixture, TICK_MS);
    }
}

static void judge(struct game *game)
{
    const bool is_deaf = pick(game, 2) == 0;

    tell(game, "time passes", is_deaf ? "with rack deaf" : "");
    let_pass(game, LONGEST_TIME_MS, is_deaf ? MESSAGE_TIMED_OUT : MESSAGE_CONFIRMED);
    for (size_t i = 0; i < LOADS; i++) {
        expect(game, truth_of(game, i) == 0 || is_named(fixture_site(game->fixture), loads[i]),
               "is left on with no alarm", loads[i]);
    }

    tell(game, "all is mended", "");
    fixture_run(game->fixture, "unlock rack.relay.2");
    for (size_t device = 0; device < DEVICES; device++) {
        if (game->is_unplugged[device]) {
            game->is_unplugged[device] = false;
            fixture_plug(game->fixture, devices[device]);
        }
    }

    let_pass(game, LONGEST_RETRY_MS, MESSAGE_CONFIRMED);
    for (size_t i = 0; i < LOADS; i++) {
        expect(game, truth_of(game, i) == 0, "is left on", loads[i]);
        expect(game, !is_named(fixture_site(game->fixture), loads[i]), "is off, and still an alarm",
               loads[i]);
    }
}

static unsigned setting(const char *name, unsigned usual)
{
    const char *text = getenv(name);

    return text != NULL ? (unsigned)strtoul(text, NULL, 10) : usual;
}

static void free_story(void *story)
{
    buffer_free(story);
}

TEST(every_timed_load_ends_or_an_alarm_names_it)
{
    static void (*const moves[])(struct game * game) = {
        command, command, command,   press,     press,     answer,         answer,  answer, answer,
        answer,  answer,  pass_time, pass_time, pass_time, plug_or_unplug, restart, reload,
    };
    static struct game game = {.in_transit = {-1, -1, -1, -1}};
    const unsigned first = setting("SHUFFLE_SEED", 1);

    game.fixture = fixture_start(sites[0]);
    check_defer(free_story, &game.story);

    for (unsigned seed = first; seed < first + setting("SHUFFLE_RUNS", RUNS); seed++) {
        game.seed = seed;
        game.misreads = seed % 3 == 0;
        buffer_truncate(&game.story, 0);
        buffer_print(&game.story, "seed %u\n", seed);

        for (unsigned step = pick(&game, STEPS); step < STEPS; step++) {
            moves[pick(&game, ARRAY_COUNT(moves))](&game);
        }
        judge(&game);
        fixture_reload(game.fixture, sites[0]);
    }
}
