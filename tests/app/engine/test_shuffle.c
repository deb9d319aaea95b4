/* Seeded runs in which commands of the whole desk cross answers, losses and reloads.
 * SHUFFLE_SEED gives another first seed. */
#include "bench.h"

#include "base/memory.h"
#include "engine/clients/connection.h"
#include "engine/devices/health.h"
#include "engine/devices/orders.h"
#include "language/command.h"

#include <stdlib.h>
#include <unistd.h>

#define RACK BENCH_DEVICE("rack") "restore = yes\n"
#define POLICY                                                                                     \
    "[points rack.dmx.1-4]\nintensity = yes\n"                                                     \
    "[interlock gate]\npoints = rack.relay.1, walls.relay.1\n"                                     \
    "[rule over]\nwhen = rack.relay.1 off\ndo = set walls.relay.1 on\ndo = scene recall a\n"       \
    "[rule up]\nwhen = walls.button.1 released\ndo = do rack.relay.1 pulse 0.01\n"                 \
    "do = wait 0.001\ndo = ramp rack.dmx.1,walls.dmx.1 turn\ndo = group save g walls.dmx.2\n"      \
    "[follow lamp]\nsource = walls.relay.2\ntarget = rack.dmx.2\nstale = 9\n"

enum {
    SEEDS = 8,
    STEPS = 250,
};

static const char *const sites[] = {
    RACK BENCH_DEVICE("walls") POLICY,
    RACK "poll = 2\n" BENCH_DEVICE("walls") POLICY,
    RACK BENCH_DEVICE("walls") "poll = 2\n" POLICY,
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
    struct engine *engine;
    struct connection *client;
    unsigned seed;
};

static uint32_t pick(struct game *game, size_t count)
{
    return (uint32_t)((size_t)rand_r(&game->seed) % count);
}

static struct device *pick_device(struct game *game)
{
    return game->engine->site->devices[pick(game, game->engine->site->device_count)];
}

static void command(struct game *game)
{
    bench_ask(game->client, lines[pick(game, ARRAY_COUNT(lines))]);
}

static void carry_out(struct game *game, const char *address)
{
    if (bench_target(game->engine, address) >= 0) {
        bench_value(game->engine, address, bench_target(game->engine, address));
    }
}

static void answer(struct game *game)
{
    const struct device *device = pick_device(game);
    const uint32_t last = device_record_of(device)->last_order;
    const enum message_outcome outcome =
        pick(game, 2) == 0 ? MESSAGE_CONFIRMED : pick(game, MESSAGE_DECLINED);

    carry_out(game, sandbox_text("%s.relay.%u", device->name, 1 + pick(game, 2)));
    carry_out(game, sandbox_text("%s.dmx.%u", device->name, 1 + pick(game, 2)));
    for (uint32_t number = 1 + pick(game, last + 1) / 2; number <= last; number++) {
        bench_finish(game->engine, device->name, number, outcome);
    }
}

static void change_at_device(struct game *game)
{
    static const char *const points[] = {"walls.button.1", "walls.relay.2", "rack.dmx.1"};

    bench_value(game->engine, points[pick(game, ARRAY_COUNT(points))], pick(game, 2));
}

static void redeclare(struct game *game)
{
    const struct device *device = pick_device(game);

    bench_declare(game->engine, device->name, pick(game, 2), 6 + pick(game, 3));
}

static void lose_and_regain(struct game *game)
{
    struct device *device = pick_device(game);

    health_lose(game->engine, device, "its plugin crashed");
    orders_abandon(game->engine, device_record_of(device), "its plugin crashed");
    command(game);
    bench_turn(game->engine);

    bench_value(game->engine, sandbox_text("%s.relay.1", device->name), 0);
    bench_health(game->engine, device->name, DEVICE_ONLINE);
}

static void reload(struct game *game)
{
    bench_reload(game->engine, sites[pick(game, ARRAY_COUNT(sites))]);
}

static void change_operator(struct game *game)
{
    connection_close(game->client);
    game->client = bench_connect(game->engine, geteuid());
}

static void turn(struct game *game)
{
    bench_turn(game->engine);
}

static bool may_be_on(const struct engine *engine, const char *address)
{
    const struct point *point = bench_point(engine, address);

    return bench_target(engine, address) > 0 || (point_is_live(point) && point->value != 0);
}

/* True once every command has ended, and so has all that it set off. */
static bool winds_down(struct engine *engine)
{
    for (size_t i = 0; i < engine->site->device_count; i++) {
        orders_abandon(engine, device_record_of(engine->site->devices[i]), "the test is over");
    }
    return engine->requests.count == 0;
}

static void check_nothing_pending(const struct group *group)
{
    for (uint32_t i = 0; i < group->count; i++) {
        CHECK(!point_has(&group->points[i], POINT_COMMANDED));
    }
}

static void run_steps(struct game *game)
{
    static void (*const moves[])(struct game * run) = {
        command, command,         command, command, command,          command,   answer,
        answer,  answer,          turn,    turn,    change_at_device, redeclare, lose_and_regain,
        reload,  change_operator,
    };

    for (unsigned step = 0; step < STEPS; step++) {
        moves[pick(game, ARRAY_COUNT(moves))](game);
        CHECK(!may_be_on(game->engine, "rack.relay.1") ||
              !may_be_on(game->engine, "walls.relay.1"));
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
    struct game game = {.engine = bench_start(sites[0])};

    check_lines(game.engine->site);
    game.client = bench_connect(game.engine, geteuid());
    for (unsigned seed = first; seed < first + SEEDS; seed++) {
        game.seed = seed;
        run_steps(&game);

        BENCH_AWAIT(game.engine, winds_down(game.engine));
        check_nothing_pending(game.engine->site->devices[0]->groups[BENCH_RELAY]);
        check_nothing_pending(game.engine->site->devices[0]->groups[BENCH_DMX]);
    }
}
