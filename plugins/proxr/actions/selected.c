/* The commands that act on whichever bank the board has selected.
 *
 * A restart selects bank 1 again, so each action first asks which bank that is.
 */
#include "actions.h"

#include "../relays.h"
#include "../takeover.h"

static enum proxr_turn select_bank(bop_job *job)
{
    const uint32_t bank = proxr_work_of(job)->bank;

    proxr_ask(job,
              (proxr_request){.command = PROXR_COMMAND(PROXR_SELECT_BANK, bank),
                              .flags = BOP_REQUEST_REPEATABLE},
              "select %s", proxr_name_bank(bank).text);
    return PROXR_ADVANCE;
}

void proxr_do_select_bank(bop_job *job)
{
    static proxr_stage *const stages[] = {proxr_take_bank, select_bank};

    proxr_run(job, stages, BOP_COUNT(stages));
}

static void selection_read(bop_job *job, bop_bytes payload)
{
    proxr_work_of(job)->bank = payload.data[0];
}

static enum proxr_turn read_selection(bop_job *job)
{
    proxr_ask(job,
              (proxr_request){.command = PROXR_COMMAND(PROXR_READ_SELECTION),
                              .reply = PROXR_REPLY_DATA,
                              .length = 1,
                              .flags = BOP_REQUEST_REPEATABLE | BOP_REQUEST_HOLD_LINK,
                              .on_answer = selection_read},
              "which bank is selected?");
    return PROXR_ADVANCE;
}

static enum proxr_turn give_selection(bop_job *job)
{
    bop_result_number(job, "bank", proxr_work_of(job)->bank);
    return PROXR_PASS;
}

void proxr_do_selected_bank(bop_job *job)
{
    static proxr_stage *const stages[] = {read_selection, give_selection};

    proxr_run(job, stages, BOP_COUNT(stages));
}

/* --- Switching --- */

static bool is_for_a_run(const bop_job *job)
{
    return job->tag == PROXR_SELECTED_OFF_FIRST || job->tag == PROXR_SELECTED_ON_FIRST;
}

static enum proxr_turn take_relays(bop_job *job)
{
    const uint32_t position = is_for_a_run(job) ? proxr_argument(job, 0) - 1 : 0;
    const uint32_t count = is_for_a_run(job) ? proxr_argument(job, 1) : PROXR_BANK_SIZE;

    if (position + count > PROXR_BANK_SIZE) {
        bop_refuse(job, "a group stays in its bank; from relay %u the count is 1 to %u",
                   position + 1, PROXR_BANK_SIZE - position);
        return PROXR_STAY;
    }

    proxr_work *work = proxr_work_of(job);

    work->mask = ((1U << count) - 1) << position;
    if (job->tag == PROXR_SELECTED_PATTERN) {
        work->pattern = proxr_argument(job, 0);
    } else if (job->tag == PROXR_SELECTED_ON_FIRST || job->tag == PROXR_SELECTED_ALL_ON) {
        work->pattern = work->mask;
    }
    return PROXR_PASS;
}

/* As in a write, a board with no frames gets one command for each relay. The cursor counts them. */
static uint32_t command_count(const bop_job *job)
{
    const bool is_split = is_for_a_run(job) && !proxr_board_of(job->device)->session.framed;

    return is_split ? proxr_argument(job, 1) : 1;
}

static proxr_command switching_command(const bop_job *job)
{
    if (is_for_a_run(job)) {
        const uint32_t opcode = job->tag + proxr_argument(job, 0) - 1 + proxr_work_of(job)->cursor;
        const uint32_t extra = proxr_argument(job, 1) - command_count(job);

        return extra == 0 ? PROXR_COMMAND(opcode) : PROXR_COMMAND(opcode, extra);
    }

    if (job->tag == PROXR_SELECTED_PATTERN) {
        return PROXR_COMMAND(job->tag, proxr_argument(job, 0));
    }
    return PROXR_COMMAND(job->tag);
}

/* None is repeated: the silence may have been a restart, which changed the selection. */
static enum proxr_turn switch_selected(bop_job *job)
{
    static const char *const meanings[] = {
        [PROXR_SELECTED_OFF_FIRST] = "relays off", [PROXR_SELECTED_ON_FIRST] = "relays on",
        [PROXR_SELECTED_ALL_OFF] = "all off",      [PROXR_SELECTED_ALL_ON] = "all on",
        [PROXR_SELECTED_INVERT] = "invert",        [PROXR_SELECTED_REVERSE] = "reverse",
        [PROXR_SELECTED_PATTERN] = "pattern",
    };

    proxr_ask(job,
              (proxr_request){.command = switching_command(job),
                              .flags = BOP_REQUEST_HOLD_LINK,
                              .on_answer = proxr_switched},
              "%s in the selection, %s", meanings[job->tag],
              proxr_name_bank(proxr_work_of(job)->bank).text);
    return ++proxr_work_of(job)->cursor < command_count(job) ? PROXR_STAY : PROXR_ADVANCE;
}

void proxr_do_selected_switch(bop_job *job)
{
    static proxr_stage *const stages[] = {take_relays, read_selection, PROXR_TAKEOVER_STAGES,
                                          switch_selected, proxr_read_relays};

    proxr_run(job, stages, BOP_COUNT(stages));
}

/* --- Reading --- */

static void relay_read(bop_job *job, bop_bytes payload)
{
    give_selection(job);
    bop_result_number(job, "on", payload.data[0]);
}

static enum proxr_turn read_relay(bop_job *job)
{
    const uint32_t number = proxr_argument(job, 0);

    if (proxr_work_of(job)->bank == PROXR_EVERY_BANK) {
        bop_refuse(job, "all banks are selected; choose one with \"select-bank\" first");
        return PROXR_STAY;
    }

    proxr_ask(job,
              (proxr_request){.command = PROXR_COMMAND(PROXR_SELECTED_READ_FIRST + number - 1),
                              .reply = PROXR_REPLY_FLAG,
                              .flags = BOP_REQUEST_REPEATABLE,
                              .on_answer = relay_read},
              "read relay %u of the selected bank", number);
    return PROXR_ADVANCE;
}

static void banks_read(bop_job *job, bop_bytes payload)
{
    const uint32_t banks = proxr_banks_for(proxr_board_of(job->device)->settings.relays);
    const uint32_t selected = proxr_work_of(job)->bank;

    if (selected != PROXR_EVERY_BANK) {
        proxr_give_bank(job, selected, payload.data[0]);
        return;
    }

    for (uint32_t i = 0; i < payload.length && i < banks; i++) {
        proxr_give_bank(job, i + 1, payload.data[i]);
    }
}

static enum proxr_turn read_banks(bop_job *job)
{
    const bool all = proxr_work_of(job)->bank == PROXR_EVERY_BANK;

    proxr_ask(job,
              (proxr_request){.command = PROXR_COMMAND(PROXR_SELECTED_READ_BANK),
                              .reply = all ? PROXR_REPLY_BLOCK : PROXR_REPLY_DATA,
                              .length = all ? PROXR_BLOCK_BANKS : 1,
                              .flags = BOP_REQUEST_REPEATABLE,
                              .on_answer = banks_read},
              "read the selected bank");
    return PROXR_ADVANCE;
}

void proxr_do_selected_read(bop_job *job)
{
    proxr_stage *const stages[] = {read_selection,
                                   job->tag == PROXR_SELECTED_READ_BANK ? read_banks : read_relay};

    proxr_run(job, stages, BOP_COUNT(stages));
}
