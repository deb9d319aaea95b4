/* Actions on whole banks, on refreshing and on the power-up state. */
#include "actions.h"

#include "../relays.h"
#include "../takeover.h"

enum {
    /* The manual gives no length for the pause between break and make. */
    EXCLUSIVE_TIMEOUT_MS = 3000,
    STORE_TIMEOUT_MS = 3000,
};

enum proxr_turn proxr_take_bank(bop_job *job)
{
    const uint32_t banks = proxr_banks_for(proxr_board_of(job->device)->settings.relays);
    proxr_work *work = proxr_work_of(job);

    work->bank = proxr_argument(job, 0);
    work->mask = PROXR_WHOLE_BANK;

    if (work->bank > banks) {
        bop_refuse(job, "there is no bank %u; choose 1 to %u, or 0 for all", work->bank, banks);
        return PROXR_STAY;
    }
    return PROXR_PASS;
}

static enum proxr_turn take_board(bop_job *job)
{
    proxr_work_of(job)->bank = PROXR_EVERY_BANK;
    proxr_work_of(job)->mask = PROXR_WHOLE_BANK;
    return PROXR_PASS;
}

static enum proxr_turn take_pattern(bop_job *job)
{
    if (job->tag == PROXR_PATTERN) {
        proxr_work_of(job)->pattern = proxr_argument(job, 1);
    } else if (job->tag == PROXR_ALL_ON) {
        proxr_work_of(job)->pattern = PROXR_WHOLE_BANK;
    }
    return PROXR_PASS;
}

static enum proxr_turn send_bank_command(bop_job *job)
{
    const uint32_t bank = proxr_work_of(job)->bank;
    const proxr_bank_name name = proxr_name_bank(bank);
    proxr_request request = {.command = PROXR_COMMAND(job->tag, bank), .on_answer = proxr_switched};

    if (job->tag == PROXR_INVERT || job->tag == PROXR_REVERSE) {
        proxr_ask(job, request, "%s %s", job->tag == PROXR_INVERT ? "invert" : "reverse",
                  name.text);
        return PROXR_ADVANCE;
    }

    request.flags = BOP_REQUEST_REPEATABLE;
    if (job->tag == PROXR_PATTERN) {
        request.command = PROXR_COMMAND(PROXR_PATTERN, proxr_argument(job, 1), bank);
        proxr_ask(job, request, "%s = 0x%02X", name.text, proxr_argument(job, 1));
    } else {
        proxr_ask(job, request, "%s %s", name.text, job->tag == PROXR_ALL_ON ? "on" : "off");
    }
    return PROXR_ADVANCE;
}

void proxr_do_bank_command(bop_job *job)
{
    static proxr_stage *const stages[] = {proxr_take_bank, take_pattern, PROXR_TAKEOVER_STAGES,
                                          send_bank_command, proxr_read_relays};

    proxr_run(job, stages, BOP_COUNT(stages));
}

static enum proxr_turn take_exclusive_relay(bop_job *job)
{
    proxr_work *work = proxr_work_of(job);
    const uint32_t relay = job->changes[0].index;

    if (proxr_board_of(job->device)->manual_refresh) {
        bop_refuse(job,
                   "with manual refresh there would be no break; do \"auto-refresh on\" first");
        return PROXR_STAY;
    }

    work->bank = relay / PROXR_BANK_SIZE + 1;
    work->pattern = 1U << relay % PROXR_BANK_SIZE;
    return PROXR_PASS;
}

static enum proxr_turn break_then_make(bop_job *job)
{
    const uint32_t relay = job->changes[0].index;

    proxr_ask(job,
              (proxr_request){.command = PROXR_COMMAND(PROXR_EXCLUSIVE, relay, relay >> 8),
                              .timeout_ms = EXCLUSIVE_TIMEOUT_MS,
                              .on_answer = proxr_switched},
              "all off, then relay %u on", relay + 1);
    return PROXR_ADVANCE;
}

void proxr_do_exclusive(bop_job *job)
{
    static proxr_stage *const stages[] = {take_exclusive_relay, PROXR_TAKEOVER_STAGES,
                                          take_board,           proxr_stop_flashers,
                                          break_then_make,      proxr_read_relays};

    proxr_run(job, stages, BOP_COUNT(stages));
}

static void relay_read(bop_job *job, bop_bytes payload)
{
    proxr_publish_relay(job->device, job->changes[0].index, payload.data[0] != 0);
    bop_result_number(job, "on", payload.data[0]);
    bop_finish(job, BOP_CONFIRMED);
}

void proxr_do_read(bop_job *job)
{
    const uint32_t relay = job->changes[0].index;

    proxr_ask(job,
              (proxr_request){.command = PROXR_COMMAND(PROXR_READ_RELAY, relay, relay >> 8),
                              .reply = PROXR_REPLY_FLAG,
                              .flags = BOP_REQUEST_REPEATABLE,
                              .on_answer = relay_read},
              "read relay %u", relay + 1);
}

/* --- Refreshing --- */

static void refreshed(bop_job *job, bop_bytes payload)
{
    (void)payload;
    proxr_note_refresh(job->device, proxr_board_of(job->device)->manual_refresh, false);
}

static enum proxr_turn refresh(bop_job *job)
{
    proxr_ask(job,
              (proxr_request){.command = PROXR_COMMAND(PROXR_REFRESH),
                              .flags = BOP_REQUEST_REPEATABLE,
                              .on_answer = refreshed},
              "refresh all relays");
    return PROXR_ADVANCE;
}

void proxr_do_refresh(bop_job *job)
{
    static proxr_stage *const stages[] = {refresh, take_board, proxr_read_relays};

    proxr_run(job, stages, BOP_COUNT(stages));
}

static void auto_refresh_set(bop_job *job, bop_bytes payload)
{
    (void)payload;
    proxr_note_refresh(job->device, proxr_argument(job, 0) == 0, proxr_board_of(job->device)->held);
}

static enum proxr_turn set_auto_refresh(bop_job *job)
{
    const bool on = proxr_argument(job, 0) != 0;

    proxr_ask(job,
              (proxr_request){
                  .command = PROXR_COMMAND(on ? PROXR_AUTO_REFRESH_ON : PROXR_AUTO_REFRESH_OFF),
                  .flags = BOP_REQUEST_REPEATABLE | BOP_REQUEST_HOLD_LINK,
                  .on_answer = auto_refresh_set},
              "automatic refreshing %s", on ? "on" : "off");
    return PROXR_ADVANCE;
}

/* Left waiting, changes would take effect with the next write, which did not name them. */
static enum proxr_turn apply_waiting_changes(bop_job *job)
{
    const proxr_board *board = proxr_board_of(job->device);

    if (board->manual_refresh || !board->held) {
        proxr_finish(job);
        return PROXR_STAY;
    }
    return refresh(job);
}

void proxr_do_auto_refresh(bop_job *job)
{
    static proxr_stage *const stages[] = {set_auto_refresh, apply_waiting_changes, take_board,
                                          proxr_read_relays};

    proxr_run(job, stages, BOP_COUNT(stages));
}

/* --- The power-up state --- */

static enum proxr_turn store_power_up(bop_job *job)
{
    const uint32_t bank = proxr_work_of(job)->bank;

    proxr_ask(job,
              (proxr_request){.command = PROXR_COMMAND(PROXR_STORE_POWER_UP, bank),
                              .timeout_ms = STORE_TIMEOUT_MS},
              "store %s as the power-up state", proxr_name_bank(bank).text);
    return PROXR_ADVANCE;
}

void proxr_do_store_power_up(bop_job *job)
{
    static proxr_stage *const stages[] = {proxr_take_bank, store_power_up};

    proxr_run(job, stages, BOP_COUNT(stages));
}

void proxr_give_bank(bop_job *job, uint32_t bank, uint8_t pattern)
{
    char relays[PROXR_BANK_SIZE * sizeof "2040,"] = "none";
    bop_writer writer = bop_writer_of((uint8_t *)relays, sizeof relays);

    for (uint32_t position = 0; position < PROXR_BANK_SIZE; position++) {
        if (proxr_has_bit(pattern, position)) {
            bop_write_text(&writer, "%s%u", writer.length > 0 ? "," : "",
                           (bank - 1) * PROXR_BANK_SIZE + position + 1);
        }
    }

    bop_result_number(job, "bank", bank);
    bop_result_number(job, "pattern", pattern);
    bop_result_text(job, "relays-on", "%s", relays);
}

static void power_up_read(bop_job *job, bop_bytes payload)
{
    proxr_give_bank(job, proxr_work_of(job)->asked, payload.data[0]);
}

/* Bank by bank, since the block form reaches the first 32 only. */
static enum proxr_turn read_power_up(bop_job *job)
{
    proxr_work *work = proxr_work_of(job);
    const bool all = work->bank == PROXR_EVERY_BANK;
    const uint32_t count = all ? proxr_banks_for(proxr_board_of(job->device)->settings.relays) : 1;

    bop_progress(job, work->cursor, count);
    if (work->cursor == count) {
        return PROXR_PASS;
    }

    work->cursor++;
    work->asked = all ? work->cursor : work->bank;
    proxr_ask(job,
              (proxr_request){.command = PROXR_COMMAND(PROXR_READ_POWER_UP, work->asked),
                              .reply = PROXR_REPLY_DATA,
                              .length = 1,
                              .flags = BOP_REQUEST_REPEATABLE,
                              .on_answer = power_up_read},
              "read the power-up state of bank %u", work->asked);
    return PROXR_STAY;
}

void proxr_do_power_up(bop_job *job)
{
    static proxr_stage *const stages[] = {proxr_take_bank, read_power_up};

    proxr_run(job, stages, BOP_COUNT(stages));
}
