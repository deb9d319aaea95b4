#include "polling.h"

#include "relays.h"
#include "session.h"
#include "takeover.h"
#include "timers.h"
#include "watchdog.h"

enum {
    SLOW_POLL_MS = 3000, /* every command slows a board's timers down */
    REST_MS = 30000,     /* an ignored query holds the link, and keys with it */
    QUERY_FLAGS = BOP_REQUEST_REPEATABLE | BOP_REQUEST_MAY_BE_IGNORED,
};

static enum proxr_turn test_link(bop_job *job)
{
    proxr_board *board = proxr_board_of(job->device);
    const uint64_t now_ms = bop_now_ms(job->device);
    const uint32_t timing =
        proxr_timers_in(board, PROXR_TIMER_RUNNING) & ~proxr_timers_of(board, PROXR_KIND_WATCHDOG);

    if (timing != 0 && job->tag != BOP_POLL_IN_FULL && now_ms < board->session.full_poll_ms) {
        proxr_work_of(job)->light = true;
        return PROXR_PASS;
    }

    board->session.full_poll_ms = now_ms + SLOW_POLL_MS;
    return proxr_test_link(job);
}

/* In lockdown a read may be answered by 87, which would pass for five relays that are on. */
static enum proxr_turn stop_in_lockdown(bop_job *job)
{
    if (proxr_board_of(job->device)->mode != PROXR_MODE_LOCKDOWN) {
        return PROXR_PASS;
    }

    proxr_lapse(job->device, PROXR_GROUP_RELAY, 0, PROXR_MAX_RELAYS);
    proxr_lapse(job->device, PROXR_GROUP_INPUT, 0, PROXR_MAX_INPUTS);
    proxr_lapse(job->device, PROXR_GROUP_ANALOG, 0, PROXR_ANALOG_CHANNELS);
    bop_finish(job, BOP_CONFIRMED);
    return PROXR_STAY;
}

/* A board that restarts behind a serial line goes back to automatic, with no other sign. */
static enum proxr_turn read_refresh(bop_job *job)
{
    const proxr_board *board = proxr_board_of(job->device);

    if (proxr_work_of(job)->light || (board->session.surveyed && !board->manual_refresh)) {
        return PROXR_PASS;
    }

    proxr_ask_refresh(job);
    return PROXR_ADVANCE;
}

static enum proxr_turn read_timers(bop_job *job)
{
    const bool surveyed = proxr_board_of(job->device)->session.surveyed;

    return surveyed ? proxr_read_due_timers(job) : proxr_survey_timers(job);
}

static enum proxr_turn end_survey(bop_job *job)
{
    proxr_session *session = &proxr_board_of(job->device)->session;

    if (session->surveyed) {
        return PROXR_PASS;
    }

    session->surveyed = true;
    return proxr_start_watchdogs(job);
}

static enum proxr_turn read_relays(bop_job *job)
{
    return proxr_work_of(job)->light ? PROXR_PASS : proxr_read_relays(job);
}

/* Whether this poll is done with a group. A query that has never been answered is given a rest. */
static bool gives_up(bop_job *job, enum proxr_group group, uint32_t first, proxr_query *query)
{
    const uint64_t now_ms = bop_now_ms(job->device);

    if (!proxr_work_of(job)->ignored) {
        return now_ms < query->rest_ms;
    }

    proxr_lapse(job->device, group, first, PROXR_MAX_INPUTS);
    if (!query->answered) {
        query->rest_ms = now_ms + REST_MS;
        bop_log(job->device, BOP_LOG_WARNING,
                "the board ignores the query for its %s inputs; if it has none, set %s = 0",
                group == PROXR_GROUP_INPUT ? "contact" : "analogue",
                group == PROXR_GROUP_INPUT ? "inputs" : "analog");
    }
    return true;
}

static void inputs_read(bop_job *job, bop_bytes payload)
{
    proxr_work *work = proxr_work_of(job);

    proxr_board_of(job->device)->session.inputs.answered = true;

    /* A light poll has not tested the link, so this may be the board's word that it is locked. */
    if (work->light && payload.length == 1 && payload.data[0] == PROXR_MODE_LOCKDOWN) {
        proxr_poll_soon(job->device);
    } else {
        proxr_publish_inputs(job->device, work->cursor, payload);
    }
    work->cursor += payload.length;
}

/* The cursor is the next bank to read. */
static enum proxr_turn read_inputs(bop_job *job)
{
    proxr_board *board = proxr_board_of(job->device);
    const uint32_t bank = proxr_work_of(job)->cursor;
    uint32_t count = proxr_banks_for(board->settings.inputs) - bank;

    if (count == 0 ||
        gives_up(job, PROXR_GROUP_INPUT, bank * PROXR_BANK_SIZE, &board->session.inputs)) {
        return PROXR_PASS;
    }

    /* A reply as long as an event could be taken for one. */
    if (count == PROXR_EVENT_LENGTH) {
        count--;
    } else if (count > PROXR_BLOCK_BANKS) {
        count = PROXR_BLOCK_BANKS;
    }

    proxr_ask(job,
              (proxr_request){.command = count == 1
                                             ? PROXR_COMMAND(PROXR_READ_INPUTS, bank)
                                             : PROXR_COMMAND(PROXR_READ_INPUTS, bank, count - 1),
                              .reply = PROXR_REPLY_DATA,
                              .length = count,
                              .flags = QUERY_FLAGS,
                              .trial = !board->session.inputs.answered,
                              .on_answer = inputs_read},
              "read inputs %u-%u", bank * PROXR_BANK_SIZE + 1, (bank + count) * PROXR_BANK_SIZE);
    return PROXR_STAY;
}

static void analog_read(bop_job *job, bop_bytes payload)
{
    const proxr_settings *settings = &proxr_board_of(job->device)->settings;
    bop_reader reader = bop_reader_of(payload);

    proxr_board_of(job->device)->session.analog.answered = true;
    for (uint32_t channel = 0; channel < settings->analog; channel++) {
        const uint32_t count =
            settings->analog_10_bit ? bop_read_u16_be(&reader) : bop_read_u8(&reader);

        if (count <= PROXR_ANALOG_10_FULL) {
            bop_report(job->device, PROXR_GROUP_ANALOG, channel, count);
        } else {
            bop_publish(job->device, PROXR_GROUP_ANALOG, channel, NULL, 1, BOP_UNKNOWN);
        }
    }
}

static enum proxr_turn read_analog(bop_job *job)
{
    proxr_board *board = proxr_board_of(job->device);
    const bool wide = board->settings.analog_10_bit;

    if (board->settings.analog == 0 ||
        gives_up(job, PROXR_GROUP_ANALOG, 0, &board->session.analog) ||
        proxr_work_of(job)->cursor++ > 0) {
        return PROXR_PASS;
    }

    proxr_ask(
        job,
        (proxr_request){.command = PROXR_COMMAND(wide ? PROXR_READ_ANALOG_10 : PROXR_READ_ANALOG_8),
                        .reply = PROXR_REPLY_DATA,
                        .length = wide ? 2 * PROXR_ANALOG_CHANNELS : PROXR_ANALOG_CHANNELS,
                        .flags = QUERY_FLAGS,
                        .trial = !board->session.analog.answered,
                        .on_answer = analog_read},
        "read the analogue inputs");
    return PROXR_STAY;
}

/* Timers come before relays, so that a timer's end and its relay's change show together. */
void proxr_poll(bop_job *job)
{
    static proxr_stage *const stages[] = {
        proxr_select_again,
        test_link,
        stop_in_lockdown,
        read_refresh,
        read_timers,
        end_survey,
        proxr_halt_postponed_timers,
        proxr_clear_timers,
        read_relays,
        read_inputs,
        read_analog,
    };

    proxr_run(job, stages, BOP_COUNT(stages));
}
