/* Runs the recipes of docs/rules.md, as they stand there. */
#include "app/engine/plant.h"
#include "base/memory.h"
#include "harness/recipe.h"
#include "harness/sandbox.h"

#include <math.h>

#define DEVICES                                                                                    \
    FIXTURE_DEVICE("foyer")                                                                        \
    FIXTURE_DEVICE("cellar")                                                                       \
    FIXTURE_DEVICE("rack") FIXTURE_DEVICE("pumps") FIXTURE_DEVICE("heating")

/* The first block under the heading, on the devices that the recipes name. */
static struct fixture *start_recipe(const char *heading)
{
    static const bop_group groups[] = {
        {.kind = BOP_KIND_SWITCH, .flags = BOP_GROUP_WRITABLE, .name = "relay", .count = 16},
        {.kind = BOP_KIND_CONTACT, .name = "input", .count = 8},
        {.kind = BOP_KIND_SENSOR, .name = "analog", .count = 4},
        {.kind = BOP_KIND_SENSOR, .name = "temp", .count = 4},
    };
    static const bop_plugin plugin = {.name = "box", .vendor = "Box", .version = "1"};
    static const struct fixture_model model = {&plugin, groups, ARRAY_COUNT(groups)};

    return plant_start_with(&model, sandbox_text(DEVICES "[history]\nenabled = yes\n%s",
                                                 recipe("rules", heading, "ini")));
}

static double held_after(struct fixture *fixture, int64_t ms, const char *address)
{
    fixture_advance(fixture, ms);
    return fixture_held(fixture, address);
}

/* The engine is killed, and the relay drops. */
static void cut_power(struct fixture *fixture, int64_t ms, const char *relay)
{
    fixture_kill(fixture);
    fixture_value(fixture, relay, 0);
    fixture_advance(fixture, ms);
    fixture_restart(fixture);
}

TEST(the_corridor_stays_lit_for_ten_minutes_after_either_sensor)
{
    struct fixture *fixture = start_recipe("### A corridor");

    fixture_value(fixture, "foyer.input.1", 1);
    fixture_value(fixture, "foyer.input.1", 0);
    CHECK_NUMBER(held_after(fixture, PLANT_MINUTES(9), "rack.relay.9"), 1);
    fixture_value(fixture, "foyer.input.2", 1);
    fixture_value(fixture, "foyer.input.2", 0);

    cut_power(fixture, PLANT_MINUTES(5), "rack.relay.9");
    CHECK_NUMBER(held_after(fixture, PLANT_SECONDS(299), "rack.relay.9"), 1);
    CHECK_NUMBER(held_after(fixture, PLANT_SECONDS(1), "rack.relay.9"), 0);

    fixture_unplug(fixture, "foyer");
    CHECK_NUMBER(held_after(fixture, 0, "rack.relay.9"), 1);
}

TEST(the_sump_is_pumped_from_high_to_low_even_across_a_power_cut)
{
    struct fixture *fixture = start_recipe("### A sump pump");

    fixture_kill(fixture);
    fixture_value(fixture, "cellar.analog.1", 70);
    fixture_restart(fixture);
    CHECK_NUMBER(held_after(fixture, PLANT_SECONDS(4), "cellar.relay.1"), 0);
    CHECK_NUMBER(held_after(fixture, PLANT_SECONDS(1), "cellar.relay.1"), 1);

    fixture_value(fixture, "cellar.analog.1", 40);
    cut_power(fixture, PLANT_MINUTES(60), "cellar.relay.1");
    CHECK_NUMBER(held_after(fixture, 0, "cellar.relay.1"), 1);
    CHECK_NUMBER(held_after(fixture, PLANT_MINUTES(15), "cellar.relay.1"), 1);
    CHECK_CONTAINS(plant_alarms(fixture), "The sump is not draining");

    fixture_value(fixture, "cellar.analog.1", 20);
    fixture_value(fixture, "cellar.analog.1", 40);
    CHECK_NUMBER(held_after(fixture, PLANT_MINUTES(1), "cellar.relay.1"), 0);
}

TEST(frost_protection_keeps_its_state_in_the_dead_band_and_heats_when_blind)
{
    struct fixture *fixture = start_recipe("### Frost protection");

    fixture_value(fixture, "heating.temp.2", 2);
    fixture_value(fixture, "heating.temp.2", 4);
    cut_power(fixture, PLANT_MINUTES(1), "rack.relay.4");
    CHECK_NUMBER(held_after(fixture, 0, "rack.relay.4"), 1);

    fixture_value(fixture, "heating.temp.2", 5);
    fixture_value(fixture, "heating.temp.2", 4);
    plant_kill_for(fixture, PLANT_MINUTES(1));
    CHECK_NUMBER(held_after(fixture, 0, "rack.relay.4"), 0);

    fixture_unplug(fixture, "heating");
    CHECK_NUMBER(held_after(fixture, 0, "rack.relay.4"), 1);
}

/* Which pumps run after an input has changed: 1, 2, both as 3, or none. */
static double pumps_after(struct fixture *fixture, const char *input, double value)
{
    fixture_value(fixture, input, value);
    return fixture_held(fixture, "pumps.relay.1") + 2 * fixture_held(fixture, "pumps.relay.2");
}

TEST(duty_and_standby_pumps_alternate_and_take_over_on_a_fault)
{
    struct fixture *fixture = start_recipe("### Duty and standby");

    for (int run = 0; run < 40; run++) {
        CHECK_NUMBER(pumps_after(fixture, "pumps.input.3", 1), 1 + run % 2);
        CHECK_NUMBER(pumps_after(fixture, "pumps.input.3", 0), 0);
        if (run == 2) {
            plant_kill_for(fixture, PLANT_MINUTES(1));
        }
    }
    CHECK_TEXT(plant_alarms(fixture), "");

    CHECK_NUMBER(pumps_after(fixture, "pumps.input.3", 1), 1);
    CHECK_NUMBER(pumps_after(fixture, "pumps.input.1", 1), 2);
    CHECK_CONTAINS(plant_alarms(fixture), "Trip A");
    CHECK_NUMBER(pumps_after(fixture, "pumps.input.2", 1), 0);
    CHECK_NUMBER(pumps_after(fixture, "pumps.input.1", 0), 1);
    CHECK_NUMBER(pumps_after(fixture, "pumps.input.3", 0), 0);
    CHECK_NUMBER(pumps_after(fixture, "pumps.input.3", 1), 1);
}

TEST(the_history_gives_the_pumps_run_hours_and_starts)
{
    struct fixture *fixture = start_recipe("### Duty and standby");

    for (int run = 0; run < 3; run++) {
        pumps_after(fixture, "pumps.input.3", 1);
        fixture_advance(fixture, PLANT_MINUTES(60));
        pumps_after(fixture, "pumps.input.3", 0);
    }

    const json_t *rows = fixture_run(fixture, "history pumps.relay.1-2 --totals")->rows;

    for (size_t pump = 0; pump < 2; pump++) {
        const json_t *totals = json_array_get(rows, pump);

        CHECK_NUMBER(round(10 * json_number_value(json_object_get(totals, "hours_on"))),
                     20 - 10 * pump);
        CHECK_NUMBER(json_integer_value(json_object_get(totals, "starts")), 2 - pump);
    }
}
