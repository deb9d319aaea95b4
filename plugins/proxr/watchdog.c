#include "watchdog.h"

#include "timers.h"

static uint32_t running_watchdogs(const proxr_board *board)
{
    return proxr_timers_of(board, PROXR_KIND_WATCHDOG) &
           proxr_timers_in(board, PROXR_TIMER_RUNNING);
}

static void fed(bop_job *job, bop_bytes payload)
{
    (void)payload;
    proxr_board_of(job->device)->timers[job->tag].measured = true;
    bop_finish(job, BOP_CONFIRMED);
}

static void feed(bop_job *job)
{
    const proxr_board *board = proxr_board_of(job->device);
    const proxr_timer *timer = &board->timers[job->tag];

    if (!proxr_has_bit(running_watchdogs(board), job->tag)) {
        bop_finish(job, BOP_CONFIRMED);
        return;
    }

    proxr_work_of(job)->checks_result = true;
    proxr_ask(job,
              (proxr_request){.command = proxr_timer_command(PROXR_START_PULSE, job->tag,
                                                             timer->seconds, timer->relay),
                              .flags = BOP_REQUEST_REPEATABLE,
                              .on_answer = fed},
              "feed the watchdog on relay %u", timer->relay + 1);
}

/* The next feed is booked here, since a task that times out is never told. */
void proxr_feed_watchdog(bop_device *device, uint32_t number)
{
    proxr_note_timer(device, number, proxr_board_of(device)->timers[number]);
    bop_start_task(device, feed, number, BOP_TASK_URGENT);
}

static void place_configured_watchdog(bop_device *device)
{
    proxr_board *board = proxr_board_of(device);
    const uint32_t relay = board->settings.watchdog_relay - 1;
    const uint32_t number = proxr_pick_timer(board, relay, PROXR_KIND_WATCHDOG, 0);

    if (number == PROXR_NO_TIMER) {
        bop_log(device, BOP_LOG_ERROR,
                "no timer is free for the watchdog on relay %u; cancel one, then do \"watchdog\"",
                relay + 1);
        return;
    }

    board->watchdog_placed = true;
    proxr_note_timer(device, number,
                     (proxr_timer){.state = PROXR_TIMER_RUNNING,
                                   .kind = PROXR_KIND_WATCHDOG,
                                   .relay = relay,
                                   .seconds = board->settings.watchdog_seconds});
}

enum proxr_turn proxr_start_watchdogs(bop_job *job)
{
    const proxr_board *board = proxr_board_of(job->device);

    if (board->settings.watchdog_relay != 0 && !board->watchdog_placed) {
        place_configured_watchdog(job->device);
    }

    for (uint32_t number = 0; number < PROXR_TIMERS; number++) {
        if (proxr_has_bit(running_watchdogs(board), number)) {
            proxr_feed_watchdog(job->device, number);
        }
    }
    return PROXR_PASS;
}

static void send_command(bop_device *device, proxr_command command, const char *meaning)
{
    proxr_board *board = proxr_board_of(device);
    uint8_t storage[PROXR_MAX_REQUEST];
    bop_writer writer = bop_writer_of(storage, sizeof storage);

    proxr_put_command(board, &writer, command);
    bop_send(device, bop_written(&writer), meaning);
}

void proxr_disarm_watchdogs(bop_device *device)
{
    const proxr_board *board = proxr_board_of(device);
    const uint32_t watchdogs = running_watchdogs(board);
    const uint32_t running = proxr_timers_in(board, PROXR_TIMER_RUNNING) |
                             proxr_timers_in(board, PROXR_TIMER_UNSURE) |
                             proxr_unknown_timers(board);

    if (watchdogs == 0) {
        return;
    }

    if (board->settings.has_e3c) {
        send_command(device, PROXR_COMMAND(PROXR_SELECT_BOARD, board->settings.e3c),
                     "select the board");
    }

    send_command(device, proxr_run_command(running & ~watchdogs), "halt the watchdogs");
    for (uint32_t number = 0; number < PROXR_TIMERS; number++) {
        if (proxr_has_bit(watchdogs, number)) {
            send_command(device, proxr_clear_command(board, number), "clear a watchdog's timer");
        }
    }
}
