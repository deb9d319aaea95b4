#include "board.h"

uint32_t proxr_banks_for(uint32_t points)
{
    return (points + PROXR_BANK_SIZE - 1) / PROXR_BANK_SIZE;
}

proxr_bank_name proxr_name_bank(uint32_t bank)
{
    proxr_bank_name name = {"all banks"};

    if (bank != PROXR_EVERY_BANK) {
        (void)snprintf(name.text, sizeof name.text, "bank %u", bank);
    }
    return name;
}

const char *proxr_mode_name(enum proxr_mode mode)
{
    static const char *const names[] = {"run", "configuration", "lockdown"};

    return names[mode - PROXR_MODE_RUN];
}

static void describe(bop_device *device)
{
    const proxr_board *board = proxr_board_of(device);
    char detail[BOP_MAX_MESSAGE];

    (void)snprintf(detail, sizeof detail, "%s mode%s%s%s", proxr_mode_name(board->mode),
                   board->reads_back ? ", confirmed by reading back" : "",
                   board->manual_refresh ? ", manual refresh" : "",
                   board->held ? ", changes may be waiting" : "");
    bop_describe(device, NULL, detail);
}

void proxr_note_mode(bop_device *device, enum proxr_mode mode)
{
    proxr_board *board = proxr_board_of(device);

    if (mode != board->mode) {
        board->mode = mode;
        describe(device);
    }
}

void proxr_note_reading_back(bop_device *device, bool reads_back)
{
    proxr_board *board = proxr_board_of(device);

    if (reads_back != board->reads_back) {
        board->reads_back = reads_back;
        describe(device);
    }
}

/* A watchdog does not count, since it switches nothing while we are there to feed it. */
static bool switches_by_itself(const proxr_board *board)
{
    for (uint32_t number = 0; number < PROXR_TIMERS; number++) {
        const proxr_timer *timer = &board->timers[number];

        if ((timer->state == PROXR_TIMER_RUNNING || timer->state == PROXR_TIMER_UNSURE) &&
            timer->kind != PROXR_KIND_WATCHDOG) {
            return true;
        }
    }
    return board->flashing != 0;
}

void proxr_note_refresh(bop_device *device, bool manual, bool held)
{
    proxr_board *board = proxr_board_of(device);

    held = held || (manual && switches_by_itself(board));
    if (manual != board->manual_refresh || held != board->held) {
        board->manual_refresh = manual;
        board->held = held;
        describe(device);
    }
}

void proxr_note_switching(bop_device *device)
{
    const bool manual = proxr_board_of(device)->manual_refresh;

    proxr_note_refresh(device, manual, manual);
}

static uint32_t count_of(const bop_device *device, enum proxr_group group)
{
    const proxr_settings *settings = &proxr_board_of(device)->settings;
    const uint32_t counts[] = {
        [PROXR_GROUP_RELAY] = settings->relays,
        [PROXR_GROUP_INPUT] = settings->inputs,
        [PROXR_GROUP_ANALOG] = settings->analog,
    };

    return counts[group];
}

static void publish_banks(bop_device *device, enum proxr_group group, uint32_t first_bank,
                          bop_bytes banks, enum bop_evidence evidence)
{
    const uint32_t first = first_bank * PROXR_BANK_SIZE;
    const uint32_t points = count_of(device, group);
    double values[PROXR_BLOCK_BANKS * PROXR_BANK_SIZE];
    uint32_t count = 0;

    while (count < banks.length * PROXR_BANK_SIZE && count < BOP_COUNT(values) &&
           first + count < points) {
        values[count] = proxr_has_bit(banks.data[count / PROXR_BANK_SIZE], count % PROXR_BANK_SIZE);
        count++;
    }

    if (count > 0) {
        bop_publish(device, group, first, values, count, evidence);
    }
}

static enum bop_evidence relay_evidence(const bop_device *device)
{
    return proxr_board_of(device)->held ? BOP_ASSUMED : BOP_REPORTED;
}

void proxr_publish_relay(bop_device *device, uint32_t relay, bool on)
{
    const double value = on;

    bop_publish(device, PROXR_GROUP_RELAY, relay, &value, 1, relay_evidence(device));
}

void proxr_publish_relays(bop_device *device, uint32_t first_bank, bop_bytes banks)
{
    publish_banks(device, PROXR_GROUP_RELAY, first_bank, banks, relay_evidence(device));
}

void proxr_publish_inputs(bop_device *device, uint32_t first_bank, bop_bytes banks)
{
    publish_banks(device, PROXR_GROUP_INPUT, first_bank, banks, BOP_REPORTED);
}

void proxr_lapse(bop_device *device, enum proxr_group group, uint32_t first, uint32_t end)
{
    const uint32_t points = count_of(device, group);

    if (end > points) {
        end = points;
    }

    if (first < end) {
        bop_publish(device, group, first, NULL, end - first, BOP_LAPSED);
    }
}

void proxr_poll_soon(bop_device *device)
{
    proxr_board_of(device)->session.full_poll_ms = 0;
    bop_poll_now(device);
}
