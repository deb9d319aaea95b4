#include "relays.h"

#include "takeover.h"
#include "timers.h"

/* --- Reading. The cursor is the next bank to read, from 0. --- */

static void banks_read(bop_job *job, bop_bytes payload)
{
    proxr_work *work = proxr_work_of(job);

    /* A Lite sends one byte for a block. So would a late acknowledgement, so it is not used. */
    if (payload.length < work->asked) {
        proxr_board_of(job->device)->session.reads_singly = true;
        return;
    }

    proxr_watch_for_flashers(proxr_board_of(job->device), work->cursor, payload);
    proxr_publish_relays(job->device, work->cursor, payload);
    work->cursor += work->asked;
}

static void ask_for_bank(bop_job *job, uint32_t bank)
{
    proxr_work_of(job)->asked = 1;
    proxr_ask(job,
              (proxr_request){.command = PROXR_COMMAND(PROXR_READ_BANK, bank),
                              .reply = PROXR_REPLY_DATA,
                              .length = 1,
                              .flags = BOP_REQUEST_REPEATABLE | BOP_REQUEST_MAY_BE_IGNORED,
                              .on_answer = banks_read},
              "read bank %u", bank);
}

static void ask_for_block(bop_job *job, uint32_t banks_left)
{
    proxr_work *work = proxr_work_of(job);
    const uint32_t block = work->cursor / PROXR_BLOCK_BANKS;

    work->asked = banks_left < PROXR_BLOCK_BANKS ? banks_left : PROXR_BLOCK_BANKS;
    proxr_ask(job,
              (proxr_request){.command = block == 0 ? PROXR_COMMAND(PROXR_READ_BANK, 0)
                                                    : PROXR_COMMAND(PROXR_READ_BANK, 0, block),
                              .reply = PROXR_REPLY_BLOCK,
                              .length = PROXR_BLOCK_BANKS,
                              .flags = BOP_REQUEST_REPEATABLE | BOP_REQUEST_MAY_BE_IGNORED,
                              .on_answer = banks_read},
              "read banks %u-%u", work->cursor + 1, work->cursor + work->asked);
}

enum proxr_turn proxr_read_relays(bop_job *job)
{
    proxr_board *board = proxr_board_of(job->device);
    proxr_work *work = proxr_work_of(job);
    uint32_t end = proxr_banks_for(board->settings.relays);

    if (work->bank != PROXR_EVERY_BANK && work->bank <= end) {
        end = work->bank;
    }
    if (work->bank != PROXR_EVERY_BANK && work->cursor == 0) {
        work->cursor = work->bank - 1;
    }

    if (work->ignored && work->asked == 1) {
        proxr_lapse(job->device, PROXR_GROUP_RELAY, work->cursor * PROXR_BANK_SIZE,
                    end * PROXR_BANK_SIZE);
        return PROXR_PASS;
    }
    if (work->ignored) {
        board->session.reads_singly = true;
    }

    if (work->cursor >= end) {
        return PROXR_PASS;
    }

    /* Only a frame says how long a block really is. */
    if (board->session.framed && !board->session.reads_singly && end - work->cursor > 1 &&
        work->cursor % PROXR_BLOCK_BANKS == 0) {
        ask_for_block(job, end - work->cursor);
    } else {
        ask_for_bank(job, work->cursor + 1);
    }
    return PROXR_STAY;
}

/* --- Writing.
 *
 * A timer, a flasher or a push button can change a relay at any moment, so no pattern is ever built
 * from what was read. A pattern goes out only when the write names all eight relays of its bank,
 * and to every bank only when it names all 2,040: the board may have more than the site file says.
 * --- */

static bool names_whole_bank(const bop_change *changes, uint32_t count)
{
    return count >= PROXR_BANK_SIZE && changes[0].index % PROXR_BANK_SIZE == 0 &&
           changes[PROXR_BANK_SIZE - 1].index == changes[0].index + PROXR_BANK_SIZE - 1;
}

static bool is_on(bop_change change)
{
    return change.value != 0;
}

static bool sets_all_banks_alike(const bop_change *changes, uint32_t count)
{
    if (count != PROXR_MAX_RELAYS) {
        return false;
    }

    for (uint32_t i = PROXR_BANK_SIZE; i < count; i++) {
        if (is_on(changes[i]) != is_on(changes[i - PROXR_BANK_SIZE])) {
            return false;
        }
    }
    return true;
}

/* How many changes from the first are neighbours in one bank, with one value. */
static uint32_t run_length(const bop_change *changes, uint32_t count)
{
    uint32_t length = 1;

    while (length < count && changes[length].index == changes[0].index + length &&
           changes[length].index % PROXR_BANK_SIZE != 0 &&
           is_on(changes[length]) == is_on(changes[0])) {
        length++;
    }
    return length;
}

/* Standard firmware would switch the first relay of a run alone, and acknowledge it. It has no
 * frames, so only a board that answers in frames is sent runs. */
static uint32_t changes_in_one_command(const bop_job *job)
{
    if (names_whole_bank(job->changes, job->change_count)) {
        return PROXR_BANK_SIZE;
    }
    return proxr_board_of(job->device)->session.framed ? run_length(job->changes, job->change_count)
                                                       : 1;
}

static enum proxr_turn plan_write(bop_job *job)
{
    proxr_work *work = proxr_work_of(job);
    const bop_change *changes = job->changes;
    const uint32_t count = changes_in_one_command(job);

    work->checks_result = true;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t bit = 1U << changes[i].index % PROXR_BANK_SIZE;

        work->mask |= bit;
        work->pattern |= is_on(changes[i]) ? bit : 0;
    }

    if (sets_all_banks_alike(changes, job->change_count)) {
        work->bank = PROXR_EVERY_BANK;
    } else {
        work->bank = changes[0].index / PROXR_BANK_SIZE + 1;
        bop_take(job, count);
    }
    return PROXR_PASS;
}

static void written(bop_job *job, bop_bytes payload)
{
    proxr_work *work = proxr_work_of(job);
    const uint32_t wrong =
        work->command.was_read_back ? (payload.data[0] ^ work->pattern) & work->mask : 0;

    proxr_switched(job, payload);
    if (wrong == 0) {
        work->is_unconfirmed = false;
        proxr_finish(job);
    } else if (!work->is_second_attempt) {
        work->is_second_attempt = true;
    } else {
        const uint32_t position = (uint32_t)__builtin_ctz(wrong);

        bop_finish_uncertain(job, "relay %u still reads %s after the command was sent twice",
                             job->changes[0].index / PROXR_BANK_SIZE * PROXR_BANK_SIZE + position +
                                 1,
                             proxr_has_bit(work->pattern, position) ? "off" : "on");
    }
}

static proxr_request write_request(proxr_command command)
{
    return (proxr_request){
        .command = command, .flags = BOP_REQUEST_REPEATABLE, .on_answer = written};
}

static void write_bank(bop_job *job)
{
    const proxr_work *work = proxr_work_of(job);
    const proxr_bank_name name = proxr_name_bank(work->bank);

    if (work->pattern == 0) {
        proxr_ask(job, write_request(PROXR_COMMAND(PROXR_ALL_OFF, work->bank)), "%s off",
                  name.text);
    } else if (work->pattern == PROXR_WHOLE_BANK) {
        proxr_ask(job, write_request(PROXR_COMMAND(PROXR_ALL_ON, work->bank)), "%s on", name.text);
    } else {
        proxr_ask(job, write_request(PROXR_COMMAND(PROXR_PATTERN, work->pattern, work->bank)),
                  "%s = 0x%02X", name.text, work->pattern);
    }
}

static void write_run(bop_job *job)
{
    const proxr_work *work = proxr_work_of(job);
    const uint32_t position = (uint32_t)__builtin_ctz(work->mask);
    const uint32_t extra = (uint32_t)__builtin_popcount(work->mask) - 1;
    const uint32_t number = (work->bank - 1) * PROXR_BANK_SIZE + position + 1;
    const uint32_t opcode = position + (work->pattern != 0 ? PROXR_ON_FIRST : PROXR_OFF_FIRST);
    const char *value = work->pattern != 0 ? "on" : "off";

    if (extra == 0) {
        proxr_ask(job, write_request(PROXR_COMMAND(opcode, work->bank)), "relay %u %s", number,
                  value);
    } else {
        proxr_ask(job, write_request(PROXR_COMMAND(opcode, work->bank, extra)), "relays %u-%u %s",
                  number, number + extra, value);
    }
}

static enum proxr_turn send_write(bop_job *job)
{
    if (proxr_work_of(job)->mask == PROXR_WHOLE_BANK) {
        write_bank(job);
    } else {
        write_run(job);
    }
    return PROXR_STAY;
}

void proxr_write(bop_job *job)
{
    static proxr_stage *const stages[] = {plan_write, PROXR_TAKEOVER_STAGES, send_write};

    proxr_run(job, stages, BOP_COUNT(stages));
}
