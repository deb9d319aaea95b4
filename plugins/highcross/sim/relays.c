/* The simulated IO16, RL6 and RL12. */
#include "unit.h"

static const char *switch_output(bop_sim *sim, uint32_t number, bool on, uint32_t for_ms)
{
    struct unit *unit = sim->state;

    if (!unit_has_output(sim, number)) {
        return "ERR_ILLEGAL_OUTPUT";
    }

    const bool changes = unit->outputs[number] != on;

    unit->outputs[number] = on;
    highcross_sim_time(sim, number, for_ms);
    if (changes || sim->settings[UNIT_SETTING_RESTATES].number != 0) {
        highcross_sim_say_output(sim, number);
    }
    highcross_sim_set_contact(sim, number, unit->contacts[number]);
    return NULL;
}

static const char *turn_on(bop_sim *sim, const struct unit_call *call)
{
    const struct unit *unit = sim->state;
    const uint32_t number = call->numbers[0];
    const bool keeps_timer = sim->settings[UNIT_SETTING_ON_ENDS_PULSE].number == 0 &&
                             unit_has_output(sim, number) && unit->ends_ms[number] > sim->now_ms;

    return switch_output(sim, number, true,
                         keeps_timer ? (uint32_t)(unit->ends_ms[number] - sim->now_ms) : 0);
}

static const char *turn_off(bop_sim *sim, const struct unit_call *call)
{
    return switch_output(sim, call->numbers[0], false, 0);
}

static const char *pulse(bop_sim *sim, const struct unit_call *call)
{
    return switch_output(sim, call->numbers[0], true, UNIT_PULSE_MS);
}

static const char *pulse_for(bop_sim *sim, const struct unit_call *call)
{
    if (call->numbers[1] == 0) {
        return "ERR_INCORRECT_COMMAND";
    }
    return switch_output(sim, call->numbers[0], true, call->numbers[1] * 100);
}

static const char *invert(bop_sim *sim, const struct unit_call *call)
{
    const struct unit *unit = sim->state;
    const uint32_t number = call->numbers[0];

    return switch_output(sim, number, unit_has_output(sim, number) && unit->outputs[number] == 0,
                         0);
}

static void say_input(bop_sim *sim, uint32_t number)
{
    const struct unit *unit = sim->state;

    highcross_sim_say(sim, "%s[%u]", unit->inputs[number] != 0 ? "PUSHED" : "RELEASED", number);
}

static void list_inputs(bop_sim *sim, bool active_only)
{
    const struct unit *unit = sim->state;

    for (uint32_t number = 1; number <= unit->model->inputs; number++) {
        if (!active_only || unit->inputs[number] != 0) {
            say_input(sim, number);
        }
    }
}

static void list_outputs(bop_sim *sim, bool active_only)
{
    const struct unit *unit = sim->state;

    for (uint32_t number = 1; number <= unit->model->outputs; number++) {
        if (!active_only || unit->outputs[number] != 0) {
            highcross_sim_say_output(sim, number);
        }
    }
}

static void list_state(bop_sim *sim)
{
    list_inputs(sim, false);
    list_outputs(sim, false);
}

static const char *tell_active(bop_sim *sim, const struct unit_call *call)
{
    (void)call;
    list_inputs(sim, true);
    list_outputs(sim, true);
    return NULL;
}

static const char *tell_all(bop_sim *sim, const struct unit_call *call)
{
    (void)call;
    list_state(sim);
    return NULL;
}

static const char *tell_inputs(bop_sim *sim, const struct unit_call *call)
{
    (void)call;
    list_inputs(sim, false);
    return NULL;
}

static const char *tell_outputs(bop_sim *sim, const struct unit_call *call)
{
    (void)call;
    list_outputs(sim, false);
    return NULL;
}

static const char *tell_input(bop_sim *sim, const struct unit_call *call)
{
    const struct unit *unit = sim->state;

    if (!unit_within(call->numbers[0], unit->model->inputs)) {
        return "ERR_ILLEGAL_INPUT";
    }

    say_input(sim, call->numbers[0]);
    return NULL;
}

static const char *tell_output(bop_sim *sim, const struct unit_call *call)
{
    if (!unit_has_output(sim, call->numbers[0])) {
        return "ERR_ILLEGAL_OUTPUT";
    }

    highcross_sim_say_output(sim, call->numbers[0]);
    return NULL;
}

static void end_pulse(bop_sim *sim, uint32_t number)
{
    switch_output(sim, number, false, 0);
}

static void drop_outputs(bop_sim *sim)
{
    for (uint32_t number = 1; unit_has_output(sim, number); number++) {
        switch_output(sim, number, false, 0);
    }
}

static double *locate(bop_sim *sim, const char *group, uint32_t number)
{
    return highcross_sim_locate_io(sim, "relay", group, number);
}

static void disturb(bop_sim *sim, const char *group, uint32_t number, double value)
{
    (void)group;
    switch_output(sim, number, value != 0, 0);
}

static const struct unit_command commands[] = {
    {"ON[#]", turn_on},        {"OFF[#]", turn_off},     {"PULSE[#]", pulse},
    {"PULSE[#]T#", pulse_for}, {"INV[#]", invert},       {"?", tell_active},
    {"?ALL", tell_all},        {"?IN", tell_inputs},     {"?OUT", tell_outputs},
    {"?IN[#]", tell_input},    {"?OUT[#]", tell_output}, {NULL, NULL},
};

const struct unit_family highcross_sim_relays = {
    .commands = commands,
    .drop_outputs = drop_outputs,
    .expire = end_pulse,
    .stir = highcross_sim_stir_contacts,
    .list_state = list_state,
    .locate = locate,
    .disturb = disturb,
};
