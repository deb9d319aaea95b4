/* The command set of a simulated board, as a table in the manual's own decimal numbers. */
#include "model.h"

enum {
    BLOCK = 32, /* banks in one reply */
    TIMER_PREFIX = 50,
    SELECT_BOARD = 252,
};

/* A command on its way through a handler. */
typedef struct call {
    proxr_model *model;
    uint32_t offset;  /* of its code within its row: a relay's place, or a timer */
    uint32_t variant; /* of its row */
    bool selected;    /* it has no bank byte, and acts on the selected bank */
    bop_reader rest;  /* reads 0 for an optional byte that was left out */
} call;

static void answer(const call *command, const uint8_t *bytes, uint32_t length)
{
    proxr_model_send(command->model, bop_bytes_of(bytes, length), command->model->ram.framed);
}

static void answer_byte(const call *command, uint8_t byte)
{
    answer(command, &byte, 1);
}

static uint32_t read_bank(call *command)
{
    return command->selected ? command->model->ram.bank : bop_read_u8(&command->rest);
}

/* --- Switching --- */

enum operation {
    CLEAR,
    SET,
    INVERT,
    MIRROR,
    REPLACE
};

static uint32_t mirrored(uint32_t byte)
{
    uint32_t mirror = 0;

    for (uint32_t bit = 0; bit < 8; bit++) {
        mirror = mirror << 1 | (byte >> bit & 1);
    }
    return mirror;
}

/* `bank` counts from 1. For all banks, a Fusion's answer is not known. */
static void acknowledge_switching(call *command, uint32_t bank)
{
    if (command->model->firmware == PROXR_MODEL_FUSION && bank != 0) {
        const uint8_t status[] = {(uint8_t)bank, command->model->ram.memory[bank - 1]};

        answer(command, status, sizeof status);
    } else {
        proxr_model_acknowledge(command->model);
    }
}

static void apply(call *command, uint32_t bank, uint32_t operand)
{
    uint8_t *memory = command->model->ram.memory;
    const uint32_t end = bank == 0 ? PROXR_MODEL_BANKS : bank;

    for (uint32_t i = bank == 0 ? 0 : bank - 1; i < end; i++) {
        const uint32_t old = memory[i];
        const uint32_t outcomes[] = {
            [CLEAR] = old & ~operand, [SET] = old | operand, [INVERT] = ~old,
            [MIRROR] = mirrored(old), [REPLACE] = operand,
        };

        memory[i] = (uint8_t)outcomes[command->variant];
    }

    proxr_model_settle(command->model);
    acknowledge_switching(command, bank);
}

static void switch_group(call *command)
{
    const uint32_t bank = read_bank(command);
    const uint32_t extra = bop_read_u8(&command->rest);
    const uint32_t group = extra < 7 ? (2U << extra) - 1 : UINT8_MAX;

    apply(command, bank, group << command->offset);
}

static void switch_bank(call *command)
{
    const uint32_t operand = command->variant == REPLACE ? bop_read_u8(&command->rest) : UINT8_MAX;

    apply(command, read_bank(command), operand);
}

static void switch_by_number(call *command)
{
    const uint32_t relay = bop_read_u16_le(&command->rest);
    const bool exists = relay < PROXR_MODEL_RELAYS;

    /* NCD's libraries toggle with a 1 after 47 and its relay, which the manual does not list. */
    const bool toggles_on = bop_read_u8(&command->rest) == 1 && exists &&
                            !proxr_model_bit(command->model->ram.memory, relay);

    proxr_model_switch(command->model, relay, command->variant == SET || toggles_on);
    acknowledge_switching(command, exists ? relay / 8 + 1 : 0);
}

static void break_before_make(call *command)
{
    proxr_model_break(command->model, bop_read_u16_le(&command->rest));
}

static void set_flasher(call *command)
{
    const uint32_t number = bop_read_u8(&command->rest);
    const uint8_t value = bop_read_u8(&command->rest);

    if (number == 0) {
        command->model->ram.flash_rate = value;
    } else if (number <= PROXR_MODEL_TIMERS) {
        proxr_model_set_flasher(command->model, number - 1, value != 0);
    }
    proxr_model_acknowledge(command->model);
}

/* --- Reading --- */

static void report_relay(call *command)
{
    const uint32_t bank = read_bank(command);

    if (bank != 0) {
        answer_byte(command,
                    (uint8_t)(command->model->ram.memory[bank - 1] >> command->offset & 1));
    }
}

static void report_by_number(call *command)
{
    const uint32_t relay = bop_read_u16_le(&command->rest);

    answer_byte(command,
                relay < PROXR_MODEL_RELAYS && proxr_model_bit(command->model->ram.memory, relay));
}

static void report_from(call *command, const uint8_t *banks)
{
    const uint32_t bank = read_bank(command);
    const uint32_t first = bop_read_u8(&command->rest) * (uint32_t)BLOCK;
    uint8_t block[BLOCK] = {0};

    if (bank != 0 || command->model->firmware == PROXR_MODEL_LITE) {
        answer_byte(command, banks[bank != 0 ? bank - 1 : 0]);
        return;
    }

    for (uint32_t i = 0; i < BLOCK && first + i < PROXR_MODEL_BANKS; i++) {
        block[i] = banks[first + i];
    }
    answer(command, block, BLOCK);
}

static void report_banks(call *command)
{
    report_from(command, command->model->ram.memory);
}

static void report_power_up(call *command)
{
    report_from(command, command->model->power_up);
}

static void report_inputs(call *command)
{
    const uint32_t first = bop_read_u8(&command->rest);
    const uint32_t count = bop_read_u8(&command->rest) % BLOCK + 1U;
    uint8_t block[BLOCK] = {0};

    for (uint32_t i = 0; i < count && first + i < PROXR_MODEL_INPUT_BANKS; i++) {
        block[i] = command->model->inputs[first + i];
    }
    answer(command, block, count);
}

/* The variant is the resolution. */
static void report_analog(call *command)
{
    uint8_t readings[2 * PROXR_MODEL_CHANNELS];
    bop_writer writer = bop_writer_of(readings, sizeof readings);

    for (uint32_t channel = 0; channel < PROXR_MODEL_CHANNELS; channel++) {
        const uint32_t count = command->model->analog[channel];

        if (command->variant == 10) {
            bop_write_u16_be(&writer, count);
        } else {
            bop_write_u8(&writer, count >> 2);
        }
    }
    answer(command, readings, writer.length);
}

/* --- The board --- */

static void test_link(call *command)
{
    proxr_model_tell_mode(command->model);
}

static void set_reporting(call *command)
{
    command->model->reports = command->variant == SET;
    proxr_model_acknowledge(command->model);
}

static void select_bank(call *command)
{
    command->model->ram.bank = bop_read_u8(&command->rest);
    proxr_model_acknowledge(command->model);
}

static void report_selection(call *command)
{
    answer_byte(command, command->model->ram.bank);
}

static void set_auto_refresh(call *command)
{
    command->model->ram.auto_refresh = command->variant == SET;
    proxr_model_acknowledge(command->model);
}

static void report_auto_refresh(call *command)
{
    answer_byte(command, command->model->ram.auto_refresh);
}

static void refresh(call *command)
{
    proxr_model_ram *ram = &command->model->ram;

    memcpy(ram->contacts, ram->memory, sizeof ram->contacts);
    proxr_model_acknowledge(command->model);
}

static void store_power_up(call *command)
{
    proxr_model *model = command->model;
    const uint32_t bank = read_bank(command);

    if (bank == 0) {
        memcpy(model->power_up, model->ram.memory, sizeof model->power_up);
    } else {
        model->power_up[bank - 1] = model->ram.memory[bank - 1];
    }
    proxr_model_acknowledge(model);
}

static void select_board(call *command)
{
    proxr_model *model = command->model;

    model->ram.listening = bop_read_u8(&command->rest) == model->e3c;
    if (model->ram.listening && model->answers_select) {
        proxr_model_acknowledge(model);
    }
}

/* --- Timers --- */

enum timer_variant {
    PULSES = 1 << 0,
    STARTS = 1 << 1
};

static void set_timer(call *command)
{
    proxr_model_timer *timer = &command->model->ram.timers[command->offset];

    timer->seconds = bop_read_u8(&command->rest) * 3600U;
    timer->seconds += bop_read_u8(&command->rest) * 60U;
    timer->seconds += bop_read_u8(&command->rest);
    timer->relay = bop_read_u8(&command->rest);
    timer->pulses = (command->variant & PULSES) != 0;
    timer->running = false;
    timer->begun = false;

    proxr_model_acknowledge(command->model);
    proxr_model_run_timer(command->model, command->offset, (command->variant & STARTS) != 0);
}

static uint8_t take_whole(uint32_t *seconds, uint32_t unit)
{
    const uint32_t whole = *seconds / unit < UINT8_MAX ? *seconds / unit : UINT8_MAX;

    *seconds -= whole * unit;
    return (uint8_t)whole;
}

static void report_timer(call *command)
{
    const uint32_t number = bop_read_u8(&command->rest) % PROXR_MODEL_TIMERS;
    const proxr_model_timer *timer = &command->model->ram.timers[number];
    uint32_t seconds = timer->seconds;
    uint8_t reply[4];

    reply[0] = take_whole(&seconds, 3600);
    reply[1] = take_whole(&seconds, 60);
    reply[2] = (uint8_t)seconds;
    reply[3] = (uint8_t)timer->relay;
    if (command->model->answers_timer_query) {
        answer(command, reply, sizeof reply);
    }
}

static void run_timers(call *command)
{
    const uint32_t mask = bop_read_u16_le(&command->rest);

    proxr_model_acknowledge(command->model);
    for (uint32_t number = 0; number < PROXR_MODEL_TIMERS; number++) {
        proxr_model_run_timer(command->model, number, (mask >> number & 1) != 0);
    }
}

static void calibrate(call *command)
{
    command->model->ram.calibration = bop_read_u16_le(&command->rest);
    proxr_model_acknowledge(command->model);
}

static void report_calibration(call *command)
{
    const uint32_t value = command->model->ram.calibration;
    const uint8_t reply[] = {(uint8_t)value, (uint8_t)(value >> 8)};

    answer(command, reply, sizeof reply);
}

static void set_markers(call *command)
{
    command->model->ram.markers = command->variant == SET;
    proxr_model_acknowledge(command->model);
}

/* --- The table --- */

typedef struct row {
    uint8_t first; /* code */
    uint8_t last;
    uint8_t needed; /* bytes after the code */
    uint8_t optional;
    bool selected;
    uint8_t variant;
    void (*handler)(call *command);
} row;

static const row plain_rows[] = {
    {0, 7, 0, 1, true, CLEAR, switch_group},
    {8, 15, 0, 1, true, SET, switch_group},
    {16, 23, 0, 0, true, 0, report_relay},
    {24, 24, 0, 0, true, 0, report_banks},
    {25, 25, 0, 0, false, SET, set_auto_refresh},
    {26, 26, 0, 0, false, CLEAR, set_auto_refresh},
    {27, 27, 0, 0, false, SET, set_reporting},
    {28, 28, 0, 0, false, CLEAR, set_reporting},
    {29, 29, 0, 0, true, CLEAR, switch_bank},
    {30, 30, 0, 0, true, SET, switch_bank},
    {31, 31, 0, 0, true, INVERT, switch_bank},
    {32, 32, 0, 0, true, MIRROR, switch_bank},
    {33, 33, 0, 0, false, 0, test_link},
    {34, 34, 0, 0, false, 0, report_selection},
    {36, 36, 0, 0, false, 0, report_auto_refresh},
    {37, 37, 0, 0, false, 0, refresh},
    {40, 40, 1, 0, true, REPLACE, switch_bank},
    {42, 42, 1, 0, false, 0, store_power_up},
    {43, 43, 1, 0, false, 0, report_power_up},
    {44, 44, 1, 1, false, 0, report_by_number},
    {45, 45, 2, 0, false, 0, set_flasher},
    {46, 46, 1, 1, false, 0, break_before_make},
    {47, 47, 1, 2, false, CLEAR, switch_by_number},
    {48, 48, 1, 1, false, SET, switch_by_number},
    {49, 49, 1, 0, false, 0, select_bank},
    {100, 107, 1, 1, false, CLEAR, switch_group},
    {108, 115, 1, 1, false, SET, switch_group},
    {116, 123, 1, 0, false, 0, report_relay},
    {124, 124, 1, 1, false, 0, report_banks},
    {129, 129, 1, 0, false, CLEAR, switch_bank},
    {130, 130, 1, 0, false, SET, switch_bank},
    {131, 131, 1, 0, false, INVERT, switch_bank},
    {132, 132, 1, 0, false, MIRROR, switch_bank},
    {140, 140, 2, 0, false, REPLACE, switch_bank},
    {142, 142, 1, 0, false, 0, store_power_up},
    {143, 143, 1, 0, false, 0, report_power_up},
    {166, 166, 0, 0, false, 8, report_analog},
    {167, 167, 0, 0, false, 10, report_analog},
    {175, 175, 1, 1, false, 0, report_inputs},
    {SELECT_BOARD, SELECT_BOARD, 1, 0, false, 0, select_board},
};

/* The codes that follow TIMER_PREFIX. */
static const row timer_rows[] = {
    {50, 65, 4, 0, false, STARTS, set_timer},  {70, 85, 4, 0, false, STARTS | PULSES, set_timer},
    {90, 105, 4, 0, false, 0, set_timer},      {110, 125, 4, 0, false, PULSES, set_timer},
    {130, 130, 1, 0, false, 0, report_timer},  {131, 131, 2, 0, false, 0, run_timers},
    {132, 132, 2, 0, false, 0, calibrate},     {133, 133, 0, 0, false, 0, report_calibration},
    {134, 134, 0, 0, false, SET, set_markers}, {135, 135, 0, 0, false, CLEAR, set_markers},
};

/* Reads a command's code, and gives its row or NULL. */
static const row *find_row(bop_reader *reader, uint32_t *code)
{
    const row *rows = plain_rows;
    uint32_t count = BOP_COUNT(plain_rows);

    *code = bop_read_u8(reader);
    if (*code == TIMER_PREFIX) {
        *code = bop_read_u8(reader);
        rows = timer_rows;
        count = BOP_COUNT(timer_rows);
    }

    for (uint32_t i = 0; i < count; i++) {
        if (*code >= rows[i].first && *code <= rows[i].last) {
            return &rows[i];
        }
    }
    return NULL;
}

proxr_model_extent proxr_model_measure(bop_bytes command)
{
    bop_reader reader = bop_reader_of(command);
    uint32_t code = 0;
    const row *found = find_row(&reader, &code);

    if (reader.overrun) {
        return (proxr_model_extent){command.length + 1, command.length + 1};
    }

    if (found == NULL) {
        return (proxr_model_extent){0, 0};
    }

    /* Only the block form of 124, with bank 0, has an optional byte. */
    const uint32_t least = command.length - reader.rest.length + found->needed;
    const bool closed = found->handler == report_banks && bop_read_u8(&reader) != 0;

    return (proxr_model_extent){least, closed ? least : least + found->optional};
}

void proxr_model_obey(proxr_model *model, bop_bytes command, bool framed)
{
    bop_reader reader = bop_reader_of(command);
    uint32_t code = 0;
    const row *found = find_row(&reader, &code);
    const bool selects = found->handler == select_board;

    if (!model->powered || model->ram.breaking || !(model->ram.listening || selects)) {
        return;
    }

    model->ram.framed = framed;
    if (model->mode == PROXR_MODEL_LOCKDOWN && !selects) {
        proxr_model_tell_mode(model);
        return;
    }

    found->handler(&(call){model, code - found->first, found->variant, found->selected, reader});
}
