/* The plugin against its simulator, in virtual time. */
#include "module.h"

#include <string.h>

static bop_fake *simulated(const char *settings)
{
    return rig_simulate(&bop_entry, MODULE_TIMED, settings);
}

TEST(every_model_comes_online_and_stays_so_without_junk_or_errors)
{
    static const char *const models[][3] = {
        {"model = dm3", "DM3", "dimmer.3"},  {"model = ld4", "LD4", "dimmer.4"},
        {"model = ao4", "AO4", "dimmer.4"},  {"model = io16", "IO16", "input.16"},
        {"model = rl6", "RL6", "relay.6"},   {"model = rl12", "RL12", "relay.12"},
        {"model = bs3", "BS3", "shutter.3"}, {"model = ir4", "IR4", "ir.4"},
        {"model = utm4", "UTM4", "mode.3"},  {"model = dts16", "DTS16", "temp.8"},
    };

    for (uint32_t i = 0; i < BOP_COUNT(models); i++) {
        bop_fake *fake = simulated(models[i][0]);

        bop_fake_advance(fake, 30000);
        CHECK_TEXT(bop_fake_model(fake), models[i][1]);
        CHECK_CONTAINS(bop_fake_get(fake, models[i][2]), "confirmed");
        CHECK_OUTCOME(fake, bop_fake_do(fake, models[i][2], "query"), "confirmed");
        CHECK_NUMBER(bop_fake_junk(fake), 0);
        CHECK(strstr(bop_fake_log(fake), "ERR_") == NULL);
    }
}

TEST(a_range_changes_only_what_it_names_and_a_pulse_ends)
{
    bop_fake *fake = simulated("model = io16");

    CHECK_OUTCOME(fake, bop_fake_set(fake, "relay.2-15", "on"), "confirmed");
    CHECK_NUMBER(bop_fake_inspect(fake, "relay.1"), 0);
    CHECK_NUMBER(bop_fake_inspect(fake, "relay.15"), 1);
    CHECK_NUMBER(bop_fake_inspect(fake, "relay.16"), 0);

    CHECK_OUTCOME(fake, bop_fake_do(fake, "relay.2", "pulse 1.5"), "confirmed");
    bop_fake_advance(fake, 1600);
    CHECK_POINT(fake, "relay.2", "off confirmed");
    CHECK_TEXT(bop_fake_events(fake), "");
}

TEST(a_shutter_reverses_and_comes_to_rest)
{
    bop_fake *fake = simulated("model = bs3");

    CHECK_OUTCOME(fake, bop_fake_do(fake, "shutter.2", "open"), "confirmed");
    CHECK_OUTCOME(fake, bop_fake_do(fake, "shutter.2", "close 2"), "confirmed");
    bop_fake_advance(fake, 1000);
    CHECK_POINT(fake, "relay.3", "off confirmed");
    CHECK_POINT(fake, "relay.4", "on confirmed");

    bop_fake_advance(fake, 1100);
    CHECK_POINT(fake, "shutter.2", "stopped confirmed");
}

TEST(queued_ir_codes_show_as_they_run)
{
    bop_fake *fake = simulated("model = ir4");

    CHECK_OUTCOME(fake, bop_fake_do(fake, "ir.1", "queue 7"), "sent");
    CHECK_OUTCOME(fake, bop_fake_do(fake, "ir.1", "queue 8"), "sent");
    CHECK_POINT(fake, "ir.1", "7 confirmed");
    bop_fake_advance(fake, 1200);
    CHECK_POINT(fake, "ir.1", "8 confirmed");
}

TEST(a_thermostat_switches_and_a_setpoint_changed_at_the_module_is_polled)
{
    bop_fake *fake = simulated("model = utm4");

    CHECK_OUTCOME(fake, bop_fake_set(fake, "setpoint.1", "25.5"), "confirmed");
    bop_fake_advance(fake, 100);
    CHECK_POINT(fake, "relay.1", "on confirmed");
    CHECK_REFUSED(fake, bop_fake_set(fake, "setpoint.1", "120"), "ERR_ILLEGAL_LEVEL");

    bop_fake_disturb(fake, "setpoint.1", 18);
    bop_fake_advance(fake, 5100);
    CHECK_POINT(fake, "setpoint.1", "18 confirmed");
    CHECK_POINT(fake, "relay.1", "off confirmed");
}

TEST(relays_and_shutters_can_be_read_back)
{
    bop_fake *relays = simulated("model = rl12");
    bop_fake *shutters = simulated("model = bs3");

    CHECK_OUTCOME(relays, bop_fake_read_back(relays, "relay"), "confirmed");
    CHECK_OUTCOME(shutters, bop_fake_read_back(shutters, "relay"), "confirmed");
    CHECK_OUTCOME(shutters, bop_fake_read_back(shutters, "shutter"), "confirmed");
}
