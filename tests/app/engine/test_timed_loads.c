/* Seeded runs in which loads are switched on only for a time, by pulses and by rules with waits,
 * while answers are lost, devices go away and the engine is killed. Each load must go off, or an
 * alarm must name it. In every third run, one interlocked relay reads off even when it is on.
 * The second test lets the other features begin and end among them.
 * SHUFFLE_SEED gives another first seed, and SHUFFLE_RUNS their number. */
#include "fixture/fixture.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "harness/sandbox.h"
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

#define CHANNEL "chan.intensity.1"
#define OTHERS                                                                                     \
    "[points rack.dmx.1]\nintensity = yes\n"                                                       \
    "[buttons]\npanel.button.1 = rack.relay.2,rack.dmx.1 for 2\n"                                  \
    "panel.button.2 = override rack.relay.1 on for 1.5\n"                                          \
    "[rule glow]\nwhen = panel.input.1 on\ndo = set rack.dmx.1 full --fade 1\ndo = wait 2\n"       \
    "do = set rack.dmx.1 0 --fade 1\n"                                                             \
    "[rule wash]\nwhen = panel.input.2 on\ndo = chan 1 @ full\ndo = wait 2\ndo = chan 1 @ 0\n"
#define KEEPERS                                                                                    \
    "[follow fan]\nsource = panel.relay.1\ntarget = walls.relay.2\n"                               \
    "[schedule porch]\ntarget = rack.relay.1-2\nduring = 20:00:02 to 20:00:06\n"                   \
    "[schedule sign]\ntarget = " CHANNEL "\nduring = 20:00:03 to 20:00:05\n"

enum {
    RUNS = 40,
    STEPS = 40,
    DEVICES = 2,
    EACH = 3, /* loads on a device */
    LOADS = DEVICES * EACH,
    PARK_LEVEL = 77,
    TICK_MS = 250,
    LONGEST_TIME_MS = 12000, /* of all waits in a row, and the grace after a start */
    LONGEST_RETRY_MS = 31000,
};

static const char *const devices[DEVICES] = {"rack", "walls"};

/* Those of each device in turn. The first of each is in the interlock. */
static const char *const loads[LOADS] = {"rack.relay.1",  "rack.relay.2",  "rack.dmx.1",
                                         "walls.relay.1", "walls.relay.2", "walls.dmx.1"};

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
    const char *more_site;
    bool has_untimed; /* a follow, schedule or park may leave a load on with no alarm */
    bool is_over;     /* every time has run out, so nobody wants anything on */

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
    for (size_t i = 0; i < LOADS; i++) {
        buffer_print(&game->story, "%s%d", i % EACH == 0 ? " " : "", truth_of(game, i) != 0);
    }
    buffer_print(&game->story, " %s %s\n", deed, detail);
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
static void take(struct game *game, size_t device, double values[EACH])
{
    collect(game);
    for (size_t i = 0; i < EACH; i++) {
        values[i] = game->in_transit[EACH * device + i];
        game->in_transit[EACH * device + i] = -1;
    }
    game->answered[device] = fixture_command_count(game->fixture, devices[device]);
}

static void carry_out(struct game *game, size_t device, const double values[EACH])
{
    for (size_t i = 0; i < EACH; i++) {
        const char *load = loads[EACH * device + i];

        expect(game, !game->is_over || values[i] <= 0 || values[i] == PARK_LEVEL,
               "goes on though nobody wants it", load);
        if (values[i] >= 0 && load == loads[0] && game->misreads) {
            game->hidden_value = values[i];
        } else if (values[i] >= 0 && values[i] != fixture_held(game->fixture, load)) {
            fixture_value(game->fixture, load, values[i]);
        }
    }
    expect(game, truth_of(game, 0) == 0 || truth_of(game, EACH) == 0, "is on with its partner",
           loads[0]);
}

static void answer_with(struct game *game, size_t device, bool acts, enum message_outcome outcome)
{
    const uint32_t first = game->answered[device] + 1;
    double values[EACH];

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
    double values[EACH];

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
        double values[EACH];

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
    fixture_reload(game->fixture, sandbox_text("%s%s", sites[choice], game->more_site));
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

static void judge_alarms(struct game *game)
{
    const bool is_deaf = pick(game, 2) == 0;

    tell(game, "time passes", is_deaf ? "with rack deaf" : "");
    let_pass(game, LONGEST_TIME_MS, is_deaf ? MESSAGE_TIMED_OUT : MESSAGE_CONFIRMED);
    for (size_t i = 0; i < LOADS; i++) {
        const struct site *site = fixture_site(game->fixture);
        const bool may_be_channel = game->more_site[0] != '\0' && i > EACH;

        expect(game,
               truth_of(game, i) == 0 || is_named(site, loads[i]) ||
                   (may_be_channel && is_named(site, CHANNEL)),
               "is left on with no alarm", loads[i]);
    }
}

static void judge_end(struct game *game)
{
    tell(game, "all is mended", "");
    game->is_over = true;
    fixture_run(game->fixture, "unlock rack.relay.2");
    for (size_t device = 0; device < DEVICES; device++) {
        if (game->is_unplugged[device]) {
            game->is_unplugged[device] = false;
            fixture_plug(game->fixture, devices[device]);
        }
    }

    fixture_run(game->fixture, "unpark");
    fixture_run(game->fixture, "master full");
    let_pass(game, LONGEST_RETRY_MS, MESSAGE_CONFIRMED);
    for (size_t i = 0; i < LOADS; i++) {
        expect(game, truth_of(game, i) == 0, "is left on", loads[i]);
        expect(game, !is_named(fixture_site(game->fixture), loads[i]), "is off, and still an alarm",
               loads[i]);
    }
    game->is_over = false;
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
    static struct game game = {.more_site = "", .in_transit = {-1, -1, -1, -1, -1, -1}};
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
        judge_alarms(&game);
        judge_end(&game);
        fixture_reload(game.fixture, sites[0]);
    }
}

/* --- Among the other features --- */

/* None of these wants a load on for good, so whatever stays on is a fault. */
static void use_feature(struct game *game)
{
    static const struct {
        const char *verb;
        int value; /* 1 for on, 0 for off, -1 for none */
        const char *rest;
    } deeds[] = {
        {"override", 1, "--for 1"},
        {"override", 1, "--for 4"},
        {"override", 0, "--for 1"},
        {"override", 0, "--for 4"},
        {"override", 0, ""},
        {"auto", -1, ""},
        {"lock", -1, "repairs --for 1"},
        {"lock", -1, "repairs --for 4"},
        {"unlock", -1, ""},
        {"set", 0, ""},
        {"set", 0, "--fade 1"},
        {"do", -1, "pulse 2"},
    };
    static const char *const values[2][2] = {{"off", "on"}, {"0", "full"}};
    const size_t choice = pick(game, ARRAY_COUNT(deeds));
    const size_t load = pick(game, LOADS);
    const bool is_level = load % EACH == EACH - 1;
    const char *value = deeds[choice].value < 0 ? "" : values[is_level][deeds[choice].value];
    const char *line =
        sandbox_text("%s %s %s %s", deeds[choice].verb, load == LOADS - 1 ? CHANNEL : loads[load],
                     value, deeds[choice].rest);

    tell(game, line, "");
    fixture_run(game->fixture, line);
}

static void use_desk(struct game *game)
{
    static const char *const lines[] = {
        "undo",
        "undo",
        "redo",
        "scene recall dark",
        "scene recall dark --fade 1",
        "goto 1",
        "park rack.dmx.1,walls.dmx.1 0",
        "park rack.dmx.1,walls.dmx.1 77",
        "unpark",
        "blackout toggle",
        "master 50% --fade 1",
        "master full",
        "patch 1 --at walls.dmx.1",
        "patch 1 --at walls.relay.2",
        "rule disable fan --for 2",
        "rule disable porch --for 2",
        "lock walls.dmx.1 repairs --for 4",
    };
    const char *line = lines[pick(game, ARRAY_COUNT(lines))];

    game->has_untimed |= strstr(line, " 77") != NULL;
    tell(game, line, "");
    fixture_run(game->fixture, line);
}

static void use_panel(struct game *game)
{
    const uint32_t choice = pick(game, 3);

    if (choice == 2) {
        const bool is_on = fixture_held(game->fixture, "panel.relay.1") != 0;

        tell(game, "the fan's switch goes", is_on ? "off" : "on");
        fixture_value(game->fixture, "panel.relay.1", !is_on);
        return;
    }

    tell(game, "press button", choice == 0 ? "1" : "2");
    for (uint32_t event = 0; event < 2; event++) {
        fixture_report(game->fixture, "panel",
                       (struct message){MESSAGE_EVENT, .event = {FIXTURE_BUTTON, choice,
                                                                 event == 0 ? BOP_EVENT_PRESSED
                                                                            : BOP_EVENT_RELEASED}});
    }
}

static void let_go(struct game *game)
{
    static const char *const lines[] = {
        "unpark", "blackout off", "master full",
        "auto rack.relay.1-2,rack.dmx.1,walls.relay.1-2,chan.intensity.1"};

    tell(game, "let go of everything", "");
    fixture_value(game->fixture, "panel.relay.1", 0);
    for (size_t i = 0; i < ARRAY_COUNT(lines); i++) {
        fixture_run(game->fixture, lines[i]);
    }
}

/* A run starts shortly before the schedule's period, and so on a day of its own. */
static void start_day(struct game *game)
{
    const int64_t day_ms = 24L * 60 * 60 * 1000;
    const int64_t start_ms = 20L * 60 * 60 * 1000;

    fixture_reload(game->fixture, sandbox_text("%s%s", sites[0], game->more_site));
    fixture_run(game->fixture, "patch 1 --at walls.dmx.1");
    let_pass(game, TICK_MS, MESSAGE_CONFIRMED);
    fixture_stop(game->fixture);
    fixture_advance(game->fixture, day_ms - (clock_wall_ms() - start_ms) % day_ms);
    fixture_restart(game->fixture);
    let_pass(game, 2L * TICK_MS, MESSAGE_CONFIRMED);
}

TEST(nor_does_any_overlap_of_features_leave_a_load_on)
{
    static void (*const moves[])(struct game * game) = {
        use_feature, use_feature, use_feature, use_feature,    use_feature, use_desk, use_desk,
        use_panel,   use_panel,   command,     press,          press,       answer,   pass_time,
        pass_time,   pass_time,   pass_time,   plug_or_unplug, restart,     reload,
    };
    static struct game game = {.in_transit = {-1, -1, -1, -1, -1, -1}};
    const unsigned first = setting("SHUFFLE_SEED", 1);

    game.fixture = fixture_start(RACK WALLS PANEL);
    check_defer(free_story, &game.story);
    fixture_run(game.fixture, "patch 1 dimmer --at walls.dmx.1");
    fixture_run(game.fixture, "scene save dark rack.relay.1-2,rack.dmx.1,walls.relay.1-2");
    fixture_run(game.fixture, "cue save 1 rack.relay.2,rack.dmx.1 --fade 1 --delay 0.5");

    for (unsigned seed = first; seed < first + setting("SHUFFLE_RUNS", RUNS); seed++) {
        game.seed = seed;
        game.misreads = seed % 3 == 0;
        game.has_untimed = seed % 5 < 2;
        game.more_site = game.has_untimed ? OTHERS KEEPERS : OTHERS;
        start_day(&game);
        buffer_truncate(&game.story, 0);
        buffer_print(&game.story, "seed %u\n", seed);

        for (unsigned step = pick(&game, STEPS); step < STEPS; step++) {
            moves[pick(&game, ARRAY_COUNT(moves))](&game);
            while (seed % 2 == 0 && has_open_commands(&game)) {
                obey_all(&game);
            }
        }
        let_go(&game);
        if (!game.has_untimed) {
            judge_alarms(&game);
        } else {
            let_pass(&game, LONGEST_TIME_MS, MESSAGE_CONFIRMED);
        }
        judge_end(&game);
    }
}
