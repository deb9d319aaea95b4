#include "model.h"

/* The manual gives none of these times. */
enum {
    PULSE_MS = 500,
    BREAK_MS = 100,
    FASTEST_FLASH_MS = 50,
    FLASH_STEP_MS = 10,
    FIRST_FLASH_RATE = 45,
};

enum {
    NOMINAL_CALIBRATION = 26576, /* one second */
    RUN_MODE_REPLY = 85,
    START_MARKER = 90,
    END_MARKER = 91,
    FRAME_START = 0xAA,
    LONGEST_FRAME = 35,
};

bool proxr_model_bit(const uint8_t *banks, uint32_t index)
{
    return (banks[index / 8] >> index % 8 & 1) != 0;
}

void proxr_model_put_bit(uint8_t *banks, uint32_t index, bool on)
{
    const uint32_t bit = 1U << index % 8;

    banks[index / 8] = (uint8_t)(on ? banks[index / 8] | bit : banks[index / 8] & ~bit);
}

void proxr_model_power(proxr_model *model, bool on)
{
    model->powered = on;
    model->ram = (proxr_model_ram){.bank = 1,
                                   .listening = true,
                                   .auto_refresh = true,
                                   .flash_rate = FIRST_FLASH_RATE,
                                   .calibration = NOMINAL_CALIBRATION};

    if (on) {
        memcpy(model->ram.memory, model->power_up, sizeof model->ram.memory);
        proxr_model_settle(model);
    }
}

void proxr_model_send(proxr_model *model, bop_bytes payload, bool framed)
{
    uint8_t frame[LONGEST_FRAME];
    bop_writer writer = bop_writer_of(frame, sizeof frame);
    uint32_t sum = FRAME_START + payload.length;

    if (!framed) {
        model->sim->send(model->sim, payload);
        return;
    }

    for (uint32_t i = 0; i < payload.length; i++) {
        sum += payload.data[i];
    }

    bop_write_u8(&writer, FRAME_START);
    bop_write_u8(&writer, payload.length);
    bop_write_bytes(&writer, payload.data, payload.length);
    bop_write_u8(&writer, sum);
    model->sim->send(model->sim, bop_written(&writer));
}

void proxr_model_tell_mode(proxr_model *model)
{
    const uint8_t reply = (uint8_t)(RUN_MODE_REPLY + model->mode);

    proxr_model_send(model, bop_bytes_of(&reply, 1), model->ram.framed);
}

void proxr_model_acknowledge(proxr_model *model)
{
    if (model->reports) {
        proxr_model_tell_mode(model);
    }
}

static void mark(proxr_model *model, uint8_t marker)
{
    if (model->ram.markers && model->ram.listening) {
        proxr_model_send(model, bop_bytes_of(&marker, 1), model->ram.framed);
    }
}

void proxr_model_settle(proxr_model *model)
{
    if (model->ram.auto_refresh) {
        memcpy(model->ram.contacts, model->ram.memory, sizeof model->ram.contacts);
    }
}

void proxr_model_switch(proxr_model *model, uint32_t relay, bool on)
{
    if (relay < PROXR_MODEL_RELAYS) {
        proxr_model_put_bit(model->ram.memory, relay, on);
        proxr_model_settle(model);
    }
}

/* --- Flashers --- */

static uint32_t flash_interval_ms(const proxr_model *model)
{
    return FASTEST_FLASH_MS + FLASH_STEP_MS * (uint32_t)model->ram.flash_rate;
}

void proxr_model_set_flasher(proxr_model *model, uint32_t flasher, bool on)
{
    proxr_model_ram *ram = &model->ram;
    const uint32_t bit = 1U << flasher;

    if (on == ((ram->flashers & bit) != 0)) {
        return;
    }

    if (ram->flashers == 0) {
        ram->flash_phase = true;
        ram->flash_ms = model->sim->now_ms + flash_interval_ms(model);
    }

    ram->flashers ^= bit;
    proxr_model_switch(model, flasher, on && ram->flash_phase);
}

static uint64_t catch_up_flashers(proxr_model *model)
{
    proxr_model_ram *ram = &model->ram;

    if (ram->flashers == 0) {
        return PROXR_MODEL_NEVER;
    }

    while (ram->flash_ms <= model->sim->now_ms) {
        ram->flash_ms += flash_interval_ms(model);
        ram->flash_phase = !ram->flash_phase;

        for (uint32_t flasher = 0; flasher < PROXR_MODEL_TIMERS; flasher++) {
            if ((ram->flashers >> flasher & 1) != 0) {
                proxr_model_switch(model, flasher, ram->flash_phase);
            }
        }
    }
    return ram->flash_ms;
}

/* --- Timers --- */

static uint32_t second_ms(const proxr_model *model)
{
    const uint32_t length_ms = model->ram.calibration * 1000 / NOMINAL_CALIBRATION;

    return length_ms > 0 ? length_ms : 1;
}

void proxr_model_run_timer(proxr_model *model, uint32_t number, bool running)
{
    proxr_model_timer *timer = &model->ram.timers[number];
    const bool starts = running && !timer->running && timer->seconds > 0;

    timer->running = running && timer->seconds > 0;
    if (!starts) {
        return;
    }

    timer->tick_ms = model->sim->now_ms + second_ms(model);
    if (!timer->begun) {
        timer->begun = true;
        mark(model, START_MARKER);

        if (!timer->pulses) {
            proxr_model_switch(model, timer->relay, true);
        }
    }
}

static void end_timer(proxr_model *model, uint32_t number)
{
    proxr_model_timer *timer = &model->ram.timers[number];

    timer->running = false;
    proxr_model_set_flasher(model, number, false);
    proxr_model_switch(model, timer->relay, timer->pulses);
    mark(model, END_MARKER);

    if (timer->pulses) {
        timer->pulsing = true;
        timer->pulsed_relay = timer->relay;
        timer->release_ms = timer->tick_ms + PULSE_MS;
    }
}

static uint64_t earlier(uint64_t one, uint64_t other)
{
    return one < other ? one : other;
}

static uint64_t catch_up_timer(proxr_model *model, uint32_t number)
{
    proxr_model_timer *timer = &model->ram.timers[number];
    const uint64_t now_ms = model->sim->now_ms;

    while (timer->running && timer->tick_ms <= now_ms) {
        if (--timer->seconds == 0) {
            end_timer(model, number);
        }
        timer->tick_ms += second_ms(model);
    }

    if (timer->pulsing && timer->release_ms <= now_ms) {
        timer->pulsing = false;
        proxr_model_switch(model, timer->pulsed_relay, false);
    }

    return earlier(timer->running ? timer->tick_ms : PROXR_MODEL_NEVER,
                   timer->pulsing ? timer->release_ms : PROXR_MODEL_NEVER);
}

/* --- Break before make --- */

void proxr_model_break(proxr_model *model, uint32_t relay)
{
    proxr_model_ram *ram = &model->ram;

    memset(ram->memory, 0, sizeof ram->memory);
    proxr_model_settle(model);

    ram->breaking = true;
    ram->making_relay = relay;
    ram->make_ms = model->sim->now_ms + BREAK_MS;
}

static uint64_t catch_up_break(proxr_model *model)
{
    proxr_model_ram *ram = &model->ram;

    if (ram->breaking && ram->make_ms <= model->sim->now_ms) {
        ram->breaking = false;
        proxr_model_switch(model, ram->making_relay, true);
        proxr_model_acknowledge(model);
    }
    return ram->breaking ? ram->make_ms : PROXR_MODEL_NEVER;
}

uint64_t proxr_model_catch_up(proxr_model *model)
{
    uint64_t next_ms = catch_up_break(model);

    for (uint32_t number = 0; number < PROXR_MODEL_TIMERS; number++) {
        next_ms = earlier(next_ms, catch_up_timer(model, number));
    }
    return earlier(next_ms, catch_up_flashers(model));
}
