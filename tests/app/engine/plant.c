#include "app/engine/plant.h"

#include "base/memory.h"
#include "fixture/clocks.h"

#include <string.h>

static const char *keep(char *text)
{
    check_defer(free, text);
    return text;
}

struct fixture *plant_start(const char *site)
{
    static const bop_group groups[] = {
        {.kind = BOP_KIND_SWITCH, .flags = BOP_GROUP_WRITABLE, .name = "relay", .count = 16},
        {.kind = BOP_KIND_CONTACT, .name = "input", .count = 8},
        {.kind = BOP_KIND_SENSOR, .name = "sensor", .count = 4},
        {.kind = BOP_KIND_BUTTON, .name = "button", .count = 2},
    };
    static const bop_plugin plugin = {.name = "box", .vendor = "Box", .version = "1"};
    static const struct fixture_model model = {&plugin, groups, ARRAY_COUNT(groups)};

    return plant_start_with(&model, site);
}

struct fixture *plant_start_with(const struct fixture_model *model, const char *site)
{
    clocks_start("2026-01-02 20:00:00", "UTC0");

    struct fixture *fixture = fixture_new(model);

    fixture_set_obedient(fixture, true);
    fixture_write(fixture, "site.ini", site);
    fixture_restart(fixture);
    return fixture;
}

void plant_kill_for(struct fixture *fixture, int64_t ms)
{
    fixture_kill(fixture);
    fixture_advance(fixture, ms);
    fixture_restart(fixture);
}

const char *plant_alarms(const struct fixture *fixture)
{
    const struct site *site = fixture_site(fixture);
    struct buffer text = {0};

    for (size_t i = 0; i < site->alarm_count; i++) {
        buffer_print(&text, "%s: %s%s\n", site->alarms[i].subject, site->alarms[i].text,
                     site->alarms[i].active ? "" : " (cleared)");
    }
    return keep(buffer_release(&text));
}

const char *plant_rows(struct fixture *fixture, const char *line)
{
    char *text = json_dumps(fixture_run(fixture, line)->rows, JSON_COMPACT);

    for (char *quote = strchr(text, '"'); quote != NULL; quote = strchr(quote, '"')) {
        *quote = '\'';
    }
    return keep(text);
}

const char *plant_try(struct fixture *fixture, const char *site)
{
    fixture_write(fixture, "site.ini", site);
    return text_or_empty(fixture_run(fixture, "reload --yes")->verdict.message);
}
