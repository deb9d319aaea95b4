/* What all simulated modules share: the greeting, reading commands, timers and contacts. */
#include "sim.h"

#include "unit.h"

#include <boardop/bytes.h>

#include <stdlib.h>

enum {
    BUFFER_SIZE = 64,
    MAX_DIGITS = 6,
    CONTACT_ODDS = 6,
};

static const struct unit_model models[] = {
    {"DM3", &highcross_sim_dimmers, 3, 6},      {"LD4", &highcross_sim_dimmers, 4, 8},
    {"AO4", &highcross_sim_dimmers, 4, 8},      {"IO16", &highcross_sim_relays, 16, 16},
    {"RL6", &highcross_sim_relays, 6, 6},       {"RL12", &highcross_sim_relays, 12, 0},
    {"BS3", &highcross_sim_shutters, 6, 6},     {"IR4", &highcross_sim_infrared, 0, 0},
    {"UTM4", &highcross_sim_thermostats, 3, 0}, {"DTS16", &highcross_sim_thermometers, 0, 0},
};

static const bop_field settings[] = {
    [UNIT_SETTING_MODEL] = {.name = "model",
                            .help = "The module to simulate.",
                            .type = BOP_TYPE_CHOICE,
                            .choices = "dm3|ld4|ao4|io16|rl6|rl12|bs3|ir4|utm4|dts16",
                            .preset = "rl6"},
    [UNIT_SETTING_REMEMBER] = {.name = "remember",
                               .help = "Whether outputs stay on when the controller disconnects.",
                               .type = BOP_TYPE_BOOLEAN,
                               .preset = "no"},
    [UNIT_SETTING_TRAVEL] = {.name = "travel",
                             .help = "How long a BS3 runs a shutter when given no time.",
                             .type = BOP_TYPE_SECONDS,
                             .minimum = 0.1,
                             .maximum = 600,
                             .preset = "12"},
    [UNIT_SETTING_PORTS] = {.name = "ports",
                            .help = "How many ports an IR4 has.",
                            .type = BOP_TYPE_INTEGER,
                            .minimum = 4,
                            .maximum = 5,
                            .preset = "4"},
    [UNIT_SETTING_RECEIVERS] = {.name = "receivers",
                                .help = "Which ports of an IR4 receive.",
                                .type = BOP_TYPE_NUMBERS,
                                .minimum = 1,
                                .maximum = 5,
                                .preset = "4"},
    [UNIT_SETTING_SENSORS] = {.name = "sensors",
                              .help = "How many sensors a DTS16 has.",
                              .type = BOP_TYPE_INTEGER,
                              .minimum = 1,
                              .maximum = 16,
                              .preset = "8"},
    [UNIT_SETTING_ON_ENDS_PULSE] = {.name = "on_ends_pulse",
                                    .help = "Whether ON cancels the timer of a running pulse.",
                                    .type = BOP_TYPE_BOOLEAN,
                                    .preset = "yes"},
    [UNIT_SETTING_RESTATES] = {.name = "restates",
                               .help = "Whether a relay answers a command that does not change it.",
                               .type = BOP_TYPE_BOOLEAN,
                               .preset = "yes"},
};

void highcross_sim_say(bop_sim *sim, const char *format, ...)
{
    char text[BUFFER_SIZE];
    uint8_t bytes[BUFFER_SIZE + 2];
    bop_writer line = bop_writer_of(bytes, sizeof bytes);
    va_list arguments;

    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    bop_write_text(&line, "%s\r\n", text);
    sim->send(sim, bop_written(&line));
}

void highcross_sim_say_output(bop_sim *sim, uint32_t number)
{
    const struct unit *unit = sim->state;

    highcross_sim_say(sim, "%s[%u]", unit->outputs[number] != 0 ? "ON" : "OFF", number);
}

static void await_next_timer(bop_sim *sim)
{
    const struct unit *unit = sim->state;
    uint64_t next_ms = UINT64_MAX;

    for (uint32_t channel = 1; channel < UNIT_PLACES; channel++) {
        if (unit->ends_ms[channel] != 0 && unit->ends_ms[channel] < next_ms) {
            next_ms = unit->ends_ms[channel];
        }
    }

    if (next_ms != UINT64_MAX) {
        sim->wake_after(sim, next_ms > sim->now_ms ? (uint32_t)(next_ms - sim->now_ms) : 1);
    }
}

void highcross_sim_time(bop_sim *sim, uint32_t channel, uint32_t delay_ms)
{
    struct unit *unit = sim->state;

    unit->ends_ms[channel] = delay_ms != 0 ? sim->now_ms + delay_ms : 0;
    await_next_timer(sim);
}

static void wake(bop_sim *sim)
{
    struct unit *unit = sim->state;

    for (uint32_t channel = 1; channel < UNIT_PLACES; channel++) {
        if (unit->ends_ms[channel] != 0 && unit->ends_ms[channel] <= sim->now_ms) {
            unit->ends_ms[channel] = 0;
            unit->model->family->expire(sim, channel);
        }
    }
    await_next_timer(sim);
}

void highcross_sim_set_contact(bop_sim *sim, uint32_t number, bool closed)
{
    struct unit *unit = sim->state;
    const bool driven = strcmp(unit->model->name, "IO16") == 0 && unit->outputs[number] != 0;
    const bool active = closed || driven;

    unit->contacts[number] = closed;
    if (active != (unit->inputs[number] != 0)) {
        unit->inputs[number] = active;
        highcross_sim_say(sim, "%s[%u]", active ? "PUSH" : "RELEASE", number);
    }
}

void highcross_sim_stir_contacts(bop_sim *sim)
{
    const struct unit *unit = sim->state;

    if (unit->model->inputs > 0 && sim->random(sim, CONTACT_ODDS) == 0) {
        const uint32_t number = sim->random(sim, unit->model->inputs) + 1;

        highcross_sim_set_contact(sim, number, !unit->contacts[number]);
    }
}

double *highcross_sim_locate_io(bop_sim *sim, const char *output_group, const char *group,
                                uint32_t number)
{
    struct unit *unit = sim->state;

    if (strcmp(group, output_group) == 0 && unit_has_output(sim, number)) {
        return &unit->outputs[number];
    }
    if (strcmp(group, "input") == 0 && unit_within(number, unit->model->inputs)) {
        return &unit->inputs[number];
    }
    return NULL;
}

static bool fits(const char *form, const char *line, struct unit_call *call)
{
    uint32_t count = 0;

    *call = (struct unit_call){0};

    for (; *form != '\0' && *form != '*'; form++) {
        const size_t digits = strspn(line, "0123456789");

        if (*form == '#' && digits >= 1 && digits <= MAX_DIGITS) {
            call->numbers[count++] = (uint32_t)strtoul(line, NULL, 10);
            line += digits;
        } else if (*form != '#' && *form == *line) {
            line++;
        } else {
            return false;
        }
    }

    call->value = line;
    return *form == '*' || *line == '\0';
}

/* A line that starts with a known word, but fits none of its forms, is incorrect. */
static const char *obey(bop_sim *sim, const char *line)
{
    static const char letters[] = "?ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    const struct unit *unit = sim->state;
    const size_t word = strspn(line, letters);
    const char *error = "ERR_UNKNOWN_COMMAND";
    struct unit_call call;

    if (strcmp(line, "PING") == 0) {
        highcross_sim_say(sim, "PING_REPLY");
        return NULL;
    }

    for (const struct unit_command *command = unit->model->family->commands; command->form != NULL;
         command++) {
        if (fits(command->form, line, &call)) {
            return command->obey(sim, &call);
        }
        if (strspn(command->form, letters) == word && strncmp(command->form, line, word) == 0) {
            error = "ERR_INCORRECT_COMMAND";
        }
    }
    return error;
}

static uint32_t receive(bop_sim *sim, bop_bytes bytes, uint32_t ended)
{
    const uint8_t *end = memchr(bytes.data, '\n', bytes.length);
    const uint32_t length = end != NULL ? (uint32_t)(end - bytes.data) + 1 : bytes.length;
    char line[BUFFER_SIZE + 1] = "";

    (void)ended;

    if (length > BUFFER_SIZE) {
        highcross_sim_say(sim, "ERR_INPUT_BUFFER_OVERFLOW");
        return length;
    }
    if (end == NULL) {
        return 0;
    }

    memcpy(line, bytes.data, length);
    line[strcspn(line, "\r\n")] = '\0';

    const char *error = line[0] != '\0' ? obey(sim, line) : NULL;

    if (error != NULL) {
        highcross_sim_say(sim, "%s", error);
    }
    return length;
}

static const char *create(bop_sim *sim)
{
    struct unit *unit = sim->state;

    unit->model = &models[(uint32_t)sim->settings[UNIT_SETTING_MODEL].number];
    if (unit->model->family->power_on != NULL) {
        unit->model->family->power_on(sim);
    }
    return NULL;
}

static void greet(bop_sim *sim)
{
    const struct unit *unit = sim->state;

    highcross_sim_say(sim, "DEVICE = %s", unit->model->name);
    unit->model->family->list_state(sim);
}

static void disconnect(bop_sim *sim)
{
    const struct unit *unit = sim->state;

    if (sim->settings[UNIT_SETTING_REMEMBER].number == 0 &&
        unit->model->family->drop_outputs != NULL) {
        unit->model->family->drop_outputs(sim);
    }
}

static double *locate(bop_sim *sim, const bop_sim_point *point)
{
    const struct unit *unit = sim->state;

    return point->row == 0 ? unit->model->family->locate(sim, point->group, point->number) : NULL;
}

static uint32_t inspect(bop_sim *sim, const bop_sim_point *point, double *value)
{
    const double *kept = locate(sim, point);

    if (kept == NULL) {
        return 0;
    }

    *value = *kept;
    return 1;
}

static uint32_t disturb(bop_sim *sim, const bop_sim_point *point, double value)
{
    const struct unit *unit = sim->state;

    if (locate(sim, point) == NULL) {
        return 0;
    }

    if (strcmp(point->group, "input") == 0) {
        highcross_sim_set_contact(sim, point->number, value != 0);
    } else {
        unit->model->family->disturb(sim, point->group, point->number, value);
    }
    return 1;
}

static void stir(bop_sim *sim)
{
    const struct unit *unit = sim->state;

    if (unit->model->family->stir != NULL) {
        unit->model->family->stir(sim);
    }
}

const bop_simulator highcross_simulator = {
    .size = sizeof(bop_simulator),
    .state_size = sizeof(struct unit),
    .settings = BOP_LIST(settings),
    .create = create,
    .connect = greet,
    .disconnect = disconnect,
    .receive = receive,
    .wake = wake,
    .inspect = inspect,
    .disturb = disturb,
    .stir = stir,
};
