/* Seeded runs in which commands of the whole desk cross answers, losses, reloads and restarts.
 * SHUFFLE_SEED gives another first seed. */
#include "fixture/fixture.h"

#include "base/memory.h"
#include "harness/sandbox.h"
#include "language/command.h"

#include <stdlib.h>

#define RACK FIXTURE_DEVICE("rack") "restore = yes\n"
#define POLICY                                                                                     \
    "[points rack.dmx.1-4]\nintensity = yes\n"                                                     \
    "[interlock gate]\npoints = rack.relay.1, walls.relay.1\ndead_time = 0.003\n"                  \
    "[rule over]\nwhen = rack.relay.1 off\ndo = set walls.relay.1 on\ndo = scene recall a\n"       \
    "[rule up]\nwhen = walls.button.1 released\ndo = do rack.relay.1 pulse 0.01\n"                 \
    "do = wait 0.001\ndo = ramp rack.dmx.1,walls.dmx.1 turn\ndo = group save g walls.dmx.2\n"      \
    "[follow lamp]\nsource = walls.relay.2\ntarget = rack.dmx.2\nstale = 9\n"

enum {
    SEEDS = 8,
    STEPS = 250,
    DEAD_TIME_MS = 3,
    RECENT = 12, /* commands that an answer may reach back over */
};

static const char *const sites[] = {
    RACK FIXTURE_DEVICE("walls") POLICY,
    RACK "poll = 2\n" FIXTURE_DEVICE("walls") POLICY,
    RACK FIXTURE_DEVICE("walls") "poll = 2\n" POLICY,
};

static const char *const lines[] = {
    "toggle rack.relay.1",
    "toggle walls.relay.1",
    "set rack.relay.1-3 off",
    "toggle walls.relay.2",
    "do rack.relay.1-2 pulse 0.01",
    "do walls.relay.1 pulse 0.01",
    "do rack clear",
    "set rack.dmx.1-6,walls.dmx.1 200 --fade 0.005",
    "set rack.dmx.3 7",
    "ramp rack.dmx.1 stop",
    "master 50% --fade 0.005",
    "master full",
    "blackout toggle",
    "park rack.dmx.1-2 5",
    "unpark",
    "highlight rack.dmx.2-3",
    "remainder-dim rack.dmx.1",
    "release",
    "lock rack.relay.2-6,rack.dmx.2 repairs",
    "unlock rack.relay.1-2,rack.dmx.2",
    "scene save a rack.relay.1-2,rack.dmx.1-4 --yes",
    "scene recall a --fade 0.005",
    "cue save 1 rack.dmx.1-4 --fade 0.005 --follow 0 --yes",
    "cue save 2 rack.relay.1,walls.dmx.1 --delay 0.002 --yes",
    "cue delete 1",
    "go",
    "back",
    "pause",
    "goto 1",
    "undo",
    "undo",
    "redo",
    "rule disable over",
    "rule enable over",
};

struct game {
    struct fixture *fixture;
    struct fixture_client *client;
    unsigned seed;
};

static uint32_t pick(struct game *game, size_t count)
{
    return (uint32_t)((size_t)rand_r(&game->seed) % count);
}

static const struct device *pick_device(struct game *game)
{
    return fixture_site(game->fixture)
        ->devices[pick(game, fixture_site(game->fixture)->device_count)];
}

static void command(struct game *game)
{
    fixture_ask(game->client, lines[pick(game, ARRAY_COUNT(lines))]);
}

static void carry_out(struct game *game, const char *address)
{
    if (fixture_target(game->fixture, address) >= 0) {
        fixture_value(game->fixture, address, fixture_target(game->fixture, address));
    }
}

static void answer(struct game *game)
{
    const struct device *device = pick_device(game);
    const uint32_t last = fixture_command_count(game->fixture, device->name);
    const enum message_outcome outcome =
        pick(game, 2) == 0 ? MESSAGE_CONFIRMED : pick(game, MESSAGE_DECLINED);

    carry_out(game, sandbox_text("%s.relay.%u", device->name, 1 + pick(game, 2)));
    carry_out(game, sandbox_text("%s.dmx.%u", device->name, 1 + pick(game, 2)));
    for (uint32_t number = last - pick(game, 1 + (last < RECENT ? last : RECENT)) + 1;
         number <= last; number++) {
        fixture_finish(game->fixture, device->name, number, outcome);
    }
}

static void change_at_device(struct game *game)
{
    static const char *const points[] = {"walls.button.1", "walls.relay.2", "rack.dmx.1"};

    fixture_value(game->fixture, points[pick(game, ARRAY_COUNT(points))], pick(game, 2));
}

static void redeclare(struct game *game)
{
    const struct device *device = pick_device(game);

    fixture_declare(game->fixture, device->name, pick(game, 2), 6 + pick(game, 3));
}

static void lose_and_regain(struct game *game)
{
    const char *name = pick_device(game)->name;

    fixture_unplug(game->fixture, name);
    command(game);
    fixture_value(game->fixture, sandbox_text("%s.relay.1", name), 0);
    fixture_plug(game->fixture, name);
}

static void crash(struct game *game)
{
    fixture_crash(game->fixture, "rack");
    command(game);
    while (pick_device(game)->state != DEVICE_ONLINE) {
        fixture_advance(game->fixture, 250);
    }
}

static void switch_disk(struct game *game)
{
    fixture_hold_disk(game->fixture, pick(game, 2) == 0);
}

static void reload(struct game *game)
{
    fixture_hold_disk(game->fixture, false);
    fixture_reload(game->fixture, sites[pick(game, ARRAY_COUNT(sites))]);
}

static void change_operator(struct game *game)
{
    fixture_disconnect(game->client);
    game->client = fixture_connect(game->fixture, "alice");
}

static void restart(struct game *game)
{
    if (pick(game, 4) > 0) {
        return;
    }

    (pick(game, 2) == 0 ? fixture_kill : fixture_stop)(game->fixture);
    fixture_restart(game->fixture);
    game->client = fixture_connect(game->fixture, "alice");
}

static void turn(struct game *game)
{
    fixture_advance(game->fixture, pick(game, 8));
}

static bool may_be_on(const struct fixture *fixture, const char *address)
{
    const struct point *point = fixture_point(fixture, address);

    return fixture_target(fixture, address) > 0 || (point_is_live(point) && point->value != 0);
}

/* Ends every command, and all that it sets off. */
static void wind_down(struct game *game)
{
    unsigned rounds = 0;

    fixture_hold_disk(game->fixture, false);
    do {
        CHECK(++rounds < STEPS);
        fixture_advance(game->fixture, DEAD_TIME_MS + 1);
    } while (fixture_finish_all(game->fixture, MESSAGE_TIMED_OUT) > 0);
    CHECK_NUMBER(fixture_unanswered(game->client), 0);
}

static void check_nothing_pending(const struct group *group)
{
    for (uint32_t i = 0; i < group->count; i++) {
        CHECK(point_state(&group->points[i]) != POINT_PENDING);
    }
}

static void run_steps(struct game *game)
{
    static void (*const moves[])(struct game * run) = {
        command,   command,
        command,   command,
        command,   command,
        answer,    answer,
        answer,    turn,
        turn,      change_at_device,
        redeclare, lose_and_regain,
        reload,    change_operator,
        crash,     switch_disk,
        restart,
    };

    for (unsigned step = 0; step < STEPS; step++) {
        moves[pick(game, ARRAY_COUNT(moves))](game);
        CHECK(!may_be_on(game->fixture, "rack.relay.1") ||
              !may_be_on(game->fixture, "walls.relay.1"));
    }
}

static void check_lines(const struct site *site)
{
    for (size_t i = 0; i < ARRAY_COUNT(lines); i++) {
        struct command parsed;
        struct error error = {0};

        command_parse(site, lines[i], NULL, &parsed, &error);
        command_free(&parsed);
        CHECK_TEXT(error.message, "");
    }
}

TEST(the_interlock_holds_and_every_command_ends)
{
    const char *wish = getenv("SHUFFLE_SEED");
    const unsigned first = wish != NULL ? (unsigned)strtoul(wish, NULL, 10) : 1;
    struct game game = {.fixture = fixture_start(sites[0])};

    check_lines(fixture_site(game.fixture));
    game.client = fixture_connect(game.fixture, "alice");
    for (unsigned seed = first; seed < first + SEEDS; seed++) {
        game.seed = seed;
        run_steps(&game);

        wind_down(&game);
        check_nothing_pending(fixture_site(game.fixture)->devices[0]->groups[FIXTURE_RELAY]);
        check_nothing_pending(fixture_site(game.fixture)->devices[0]->groups[FIXTURE_DMX]);
    }
}
