#include "app/engine/estate.h"

#include "base/clock.h"
#include "base/memory.h"
#include "fixture/clocks.h"

#include <time.h>

struct fixture *estate_new(const char *utc, const char *site)
{
    static const bop_group groups[] = {
        {.kind = BOP_KIND_SWITCH, .flags = BOP_GROUP_WRITABLE, .name = "relay", .count = 8},
        {.kind = BOP_KIND_LEVEL, .flags = BOP_GROUP_WRITABLE, .name = "dimmer", .count = 2},
        {.kind = BOP_KIND_NUMBER,
         .flags = BOP_GROUP_WRITABLE,
         .name = "setpoint",
         .count = 1,
         .maximum = 30},
        {.kind = BOP_KIND_BUTTON, .name = "button", .count = 1},
        {.kind = BOP_KIND_SHUTTER, .flags = BOP_GROUP_WRITABLE, .name = "shutter", .count = 1},
    };
    static const bop_plugin plugin = {.name = "box", .vendor = "Box", .version = "1"};
    static const struct fixture_model model = {&plugin, groups, ARRAY_COUNT(groups)};

    clocks_start(utc, "Europe/London");

    struct fixture *fixture = fixture_new(&model);

    fixture_set_obedient(fixture, true);
    fixture_write(fixture, "site.ini", site);
    return fixture;
}

struct fixture *estate_start(const char *utc, const char *site)
{
    struct fixture *fixture = estate_new(utc, site);

    fixture_restart(fixture);
    return fixture;
}

int64_t estate_time(const char *utc)
{
    struct tm parts = {0};

    CHECK(strptime(utc, "%Y-%m-%d %H:%M:%S", &parts) != NULL);
    return (int64_t)timegm(&parts) * 1000;
}

static void advance_to(struct fixture *fixture, const char *utc)
{
    CHECK(estate_time(utc) >= clock_wall_ms());
    fixture_advance(fixture, estate_time(utc) - clock_wall_ms());
}

double estate_held_at(struct fixture *fixture, const char *utc, const char *address)
{
    advance_to(fixture, utc);
    return fixture_held(fixture, address);
}

void estate_restart_at(struct fixture *fixture, const char *utc)
{
    fixture_kill(fixture);
    advance_to(fixture, utc);
    fixture_restart(fixture);
}
