/* The simulated line: settings, finding commands in the stream, and points for tests and demos. */
#include "sim.h"

#include "model.h"

#include <stdlib.h>

enum setting {
    RELAYS,
    INPUTS,
    ANALOG,
    ANALOG_BITS,
    FRAMING,
    E3C,
    E3C_REPLY,
    MODEL,
    MODE,
    EVENTS,
    REPORTING,
    TIMER_QUERY,
};

enum framing {
    BOTH_FRAMINGS,
    API_ONLY,
    RAW_ONLY
};

enum {
    COMMAND_START = 254,
    FRAME_START = 0xAA,
    FRAME_EXTRA = 3, /* the start, the length and the sum */
    LONGEST_COMMAND = 7,
    PAUSE_MS = 25, /* ends a raw command whose optional byte is left out */
    EVENT_MARK = 0xAB,
    EVENT_FROM_INPUT = 1,
    STIRS_PER_CONTACT_CHANGE = 6,
    DRIFT = 4, /* counts either way in one stir */
};

static const bop_field settings[] = {
    [RELAYS] = {.name = "relays",
                .help = "How many relays are fitted.",
                .type = BOP_TYPE_INTEGER,
                .minimum = 1,
                .maximum = PROXR_MODEL_RELAYS,
                .preset = "2040"},
    [INPUTS] = {.name = "inputs",
                .help = "How many contact inputs are fitted.",
                .type = BOP_TYPE_INTEGER,
                .maximum = 8 * PROXR_MODEL_INPUT_BANKS,
                .preset = "8"},
    [ANALOG] = {.name = "analog",
                .help = "How many analogue inputs are wired.",
                .type = BOP_TYPE_INTEGER,
                .maximum = PROXR_MODEL_CHANNELS,
                .preset = "8"},
    [ANALOG_BITS] = {.name = "analog_bits",
                     .help = "The resolution in which analogue points are got and set here.",
                     .type = BOP_TYPE_CHOICE,
                     .choices = "8|10",
                     .preset = "10"},
    [FRAMING] = {.name = "framing",
                 .help = "What it understands: both, only API frames, or only raw bytes.",
                 .type = BOP_TYPE_CHOICE,
                 .choices = "auto|api|raw",
                 .preset = "auto"},
    [E3C] = {.name = "e3c",
             .help = "The E3C numbers of the boards on the line.",
             .type = BOP_TYPE_NUMBERS,
             .maximum = UINT8_MAX,
             .preset = "0"},
    [E3C_REPLY] = {.name = "e3c_reply",
                   .help = "Whether a board answers its E3C selection.",
                   .type = BOP_TYPE_BOOLEAN,
                   .preset = "yes"},
    [MODEL] = {.name = "model",
               .help = "The firmware: a Lite, Standard or Fusion has its quirks.",
               .type = BOP_TYPE_CHOICE,
               .choices = "enhanced|lite|standard|fusion",
               .preset = "enhanced"},
    [MODE] = {.name = "mode",
              .help = "The mode that it starts in.",
              .type = BOP_TYPE_CHOICE,
              .choices = "run|configuration|lockdown",
              .preset = "run"},
    [EVENTS] = {.name = "events",
                .help = "Whether it reports changes of inputs 1 to 8 unasked.",
                .type = BOP_TYPE_BOOLEAN,
                .preset = "no"},
    [REPORTING] = {.name = "reporting",
                   .help = "Whether it acknowledges commands.",
                   .type = BOP_TYPE_BOOLEAN,
                   .preset = "yes"},
    [TIMER_QUERY] = {.name = "timer_query",
                     .help = "Whether it tells what a timer has left.",
                     .type = BOP_TYPE_BOOLEAN,
                     .preset = "yes"},
};

typedef struct line {
    proxr_model *boards;
    uint32_t count;

    /* A raw command that is whole but for optional bytes, which may come until `open_ms`. */
    uint8_t open[LONGEST_COMMAND];
    uint32_t open_most;
    uint32_t open_length;
    uint64_t open_ms;
} line;

static uint32_t setting(const bop_sim *sim, enum setting which)
{
    return (uint32_t)sim->settings[which].number;
}

static const char *create(bop_sim *sim)
{
    line *state = sim->state;
    const bop_value *numbers = &sim->settings[E3C];

    state->boards = calloc(numbers->length, sizeof *state->boards);
    if (state->boards == NULL) {
        return "there is not enough memory for the boards";
    }

    for (state->count = 0; state->count < numbers->length; state->count++) {
        proxr_model *board = &state->boards[state->count];

        board->sim = sim;
        board->e3c = numbers->numbers[state->count];
        board->firmware = setting(sim, MODEL);
        board->reports = setting(sim, REPORTING) != 0;
        board->answers_timer_query = setting(sim, TIMER_QUERY) != 0;
        board->answers_select = setting(sim, E3C_REPLY) != 0;
        board->mode = setting(sim, MODE);
        proxr_model_power(board, true);
    }
    return NULL;
}

static void destroy(bop_sim *sim)
{
    free(((line *)sim->state)->boards);
}

static void catch_up(bop_sim *sim)
{
    const line *state = sim->state;
    uint64_t next_ms = state->open_length > 0 ? state->open_ms : PROXR_MODEL_NEVER;

    for (uint32_t i = 0; i < state->count; i++) {
        const uint64_t its_ms = proxr_model_catch_up(&state->boards[i]);

        next_ms = its_ms < next_ms ? its_ms : next_ms;
    }

    if (next_ms == PROXR_MODEL_NEVER) {
        sim->wake_after(sim, 0);
    } else {
        sim->wake_after(sim, next_ms > sim->now_ms ? (uint32_t)(next_ms - sim->now_ms) : 1);
    }
}

/* --- The stream --- */

static void deliver(bop_sim *sim, bop_bytes command, bool framed)
{
    const line *state = sim->state;

    catch_up(sim);
    for (uint32_t i = 0; i < state->count; i++) {
        proxr_model_obey(&state->boards[i], command, framed);
    }
    catch_up(sim);
}

static void deliver_open_command(bop_sim *sim)
{
    line *state = sim->state;
    const bop_bytes command = bop_bytes_of(state->open, state->open_length);

    state->open_length = 0;
    deliver(sim, command, false);
}

static void wake(bop_sim *sim)
{
    const line *state = sim->state;

    if (state->open_length > 0 && state->open_ms <= sim->now_ms) {
        deliver_open_command(sim);
    } else {
        catch_up(sim);
    }
}

static uint32_t receive_raw(bop_sim *sim, bop_bytes bytes)
{
    line *state = sim->state;
    const proxr_model_extent extent =
        proxr_model_measure(bop_bytes_of(bytes.data + 1, bytes.length - 1));

    if (extent.least == 0) {
        return 1;
    }

    if (bytes.length <= extent.least) {
        return 0;
    }

    if (extent.least == extent.most || setting(sim, MODEL) == PROXR_MODEL_STANDARD) {
        deliver(sim, bop_bytes_of(bytes.data + 1, extent.least), false);
    } else {
        memcpy(state->open, bytes.data + 1, extent.least);
        state->open_length = extent.least;
        state->open_most = extent.most;
        state->open_ms = sim->now_ms + PAUSE_MS;
        catch_up(sim);
    }
    return extent.least + 1;
}

static uint32_t receive_frame(bop_sim *sim, bop_bytes bytes)
{
    const uint32_t length = bytes.length > 1 ? bytes.data[1] : 2;
    uint32_t sum = 0;

    if (length < 2 || length > LONGEST_COMMAND) {
        return 1;
    }

    if (bytes.length < length + FRAME_EXTRA) {
        return 0;
    }

    for (uint32_t i = 0; i < length + 2; i++) {
        sum += bytes.data[i];
    }

    const bop_bytes command = bop_bytes_of(bytes.data + 3, length - 1);
    const proxr_model_extent extent = proxr_model_measure(command);

    if (sum % 256 == bytes.data[length + 2] && bytes.data[2] == COMMAND_START &&
        command.length >= extent.least && command.length <= extent.most) {
        deliver(sim, command, true);
    }
    return length + FRAME_EXTRA;
}

static uint32_t receive(bop_sim *sim, bop_bytes bytes, uint32_t ended)
{
    line *state = sim->state;
    const uint32_t framing =
        setting(sim, MODEL) == PROXR_MODEL_STANDARD ? RAW_ONLY : setting(sim, FRAMING);

    (void)ended;
    if (bytes.length == 0) {
        return 0;
    }

    /* Whatever comes before the pause is the optional byte, even the next command's 254. */
    if (state->open_length > 0) {
        state->open[state->open_length++] = bytes.data[0];
        if (state->open_length == state->open_most) {
            deliver_open_command(sim);
        }
        return 1;
    }

    if (bytes.data[0] == FRAME_START && framing != RAW_ONLY) {
        return receive_frame(sim, bytes);
    }

    if (bytes.data[0] == COMMAND_START && framing != API_ONLY) {
        return receive_raw(sim, bytes);
    }
    return 1;
}

/* --- Points. A row is a board's E3C number; with none, the first board is meant. --- */

enum group {
    GROUP_RELAY,
    GROUP_INPUT,
    GROUP_ANALOG,
    GROUP_MODE,
    GROUP_POWER,
    NO_GROUP
};

static enum group find_group(const bop_sim *sim, const bop_sim_point *point)
{
    const struct {
        const char *name;
        uint32_t count;
    } groups[] = {
        [GROUP_RELAY] = {"relay", setting(sim, RELAYS)},
        [GROUP_INPUT] = {"input", setting(sim, INPUTS)},
        [GROUP_ANALOG] = {"analog", setting(sim, ANALOG)},
        [GROUP_MODE] = {"mode", 1},
        [GROUP_POWER] = {"power", 1},
    };

    for (uint32_t i = 0; i < BOP_COUNT(groups); i++) {
        if (strcmp(point->group, groups[i].name) == 0 && point->number - 1 < groups[i].count) {
            return i;
        }
    }
    return NO_GROUP;
}

static proxr_model *find_board(const bop_sim *sim, const bop_sim_point *point)
{
    const line *state = sim->state;

    for (uint32_t i = 0; i < state->count; i++) {
        if (point->row == 0 || point->row == state->boards[i].e3c) {
            return &state->boards[i];
        }
    }
    return NULL;
}

/* How far a 10-bit count is shifted to give a point's value. */
static uint32_t analog_shift(const bop_sim *sim)
{
    return setting(sim, ANALOG_BITS) == 0 ? 2 : 0;
}

static uint32_t inspect(bop_sim *sim, const bop_sim_point *point, double *value)
{
    const proxr_model *board = find_board(sim, point);
    const uint32_t index = point->number - 1;

    switch (board != NULL ? find_group(sim, point) : NO_GROUP) {
    case GROUP_RELAY:
        *value = proxr_model_bit(board->ram.contacts, index);
        return 1;
    case GROUP_INPUT:
        *value = proxr_model_bit(board->inputs, index);
        return 1;
    case GROUP_ANALOG:
        *value = board->analog[index] >> analog_shift(sim);
        return 1;
    case GROUP_MODE:
        *value = board->mode;
        return 1;
    case GROUP_POWER:
        *value = board->powered;
        return 1;
    default:
        return 0;
    }
}

static void set_input(proxr_model *board, uint32_t index, bool closed)
{
    const uint8_t before = board->inputs[0];

    proxr_model_put_bit(board->inputs, index, closed);

    if (board->inputs[0] != before && board->powered && setting(board->sim, EVENTS) != 0) {
        const uint8_t event[] = {EVENT_MARK,       (uint8_t)board->e3c,       EVENT_FROM_INPUT,
                                 board->inputs[0], board->inputs[0] ^ before, board->ram.memory[0]};

        proxr_model_send(board, bop_bytes_of(event, sizeof event), true);
    }
}

static uint32_t clamp(double value, uint32_t highest)
{
    if (value >= highest) {
        return highest;
    }
    return value > 0 ? (uint32_t)value : 0;
}

static uint32_t disturb(bop_sim *sim, const bop_sim_point *point, double value)
{
    proxr_model *board = find_board(sim, point);
    const uint32_t index = point->number - 1;
    const uint32_t shift = analog_shift(sim);

    switch (board != NULL ? find_group(sim, point) : NO_GROUP) {
    case GROUP_RELAY:
        proxr_model_put_bit(board->ram.memory, index, value != 0);
        proxr_model_put_bit(board->ram.contacts, index, value != 0);
        return 1;
    case GROUP_INPUT:
        set_input(board, index, value != 0);
        return 1;
    case GROUP_ANALOG:
        board->analog[index] = (uint16_t)(clamp(value, PROXR_MODEL_FULL_SCALE >> shift) << shift);
        return 1;
    case GROUP_MODE:
        board->mode = clamp(value, PROXR_MODEL_MODES - 1);
        return 1;
    case GROUP_POWER:
        proxr_model_power(board, value != 0);
        return 1;
    default:
        return 0;
    }
}

/* A reading of 0 has not been stirred yet, and jumps to somewhere in the middle of the scale. */
static void stir_board(bop_sim *sim, proxr_model *board)
{
    const uint32_t inputs = setting(sim, INPUTS);

    if (inputs > 0 && sim->random(sim, STIRS_PER_CONTACT_CHANGE) == 0) {
        const uint32_t index = sim->random(sim, inputs);

        set_input(board, index, !proxr_model_bit(board->inputs, index));
    }

    for (uint32_t channel = 0; channel < setting(sim, ANALOG); channel++) {
        const uint32_t quarter = PROXR_MODEL_FULL_SCALE / 4;
        const double count = board->analog[channel] != 0 ? board->analog[channel]
                                                         : quarter + sim->random(sim, 2 * quarter);

        board->analog[channel] = (uint16_t)clamp(count + sim->random(sim, 2 * DRIFT + 1) - DRIFT,
                                                 PROXR_MODEL_FULL_SCALE);
    }
}

static void stir(bop_sim *sim)
{
    const line *state = sim->state;

    for (uint32_t i = 0; i < state->count; i++) {
        stir_board(sim, &state->boards[i]);
    }
}

const bop_simulator proxr_simulator = {
    .size = sizeof(bop_simulator),
    .state_size = sizeof(line),
    .settings = BOP_LIST(settings),
    .create = create,
    .destroy = destroy,
    .receive = receive,
    .wake = wake,
    .inspect = inspect,
    .disturb = disturb,
    .stir = stir,
};
