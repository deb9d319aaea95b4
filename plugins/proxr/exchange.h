/* Requests and replies, and jobs as lists of stages.
 *
 * Most jobs take several turns: "stop the flashers, switch, read back". Each part is a stage,
 * which many jobs can share, and a job's step hands its list of them to proxr_run.
 */
#ifndef PROXR_EXCHANGE_H
#define PROXR_EXCHANGE_H

#include "board.h"

/* Gets the payload of a reply. It is not called when a board in lockdown refuses a command. */
typedef void proxr_answer(bop_job *job, bop_bytes payload);

/* What a command needs next. See acknowledgement.h. */
enum proxr_phase {
    PROXR_PHASE_SETTLED = 0,
    PROXR_PHASE_WAIT,
    PROXR_PHASE_READ,
    PROXR_PHASE_DRAIN,
    PROXR_PHASE_READ_AGAIN,
};

typedef struct proxr_pending_command {
    enum proxr_phase phase;
    proxr_answer *on_answer;
    uint32_t timeout_ms;
    bool was_acknowledged;
    bool was_read_back;
} proxr_pending_command;

/* The memory of every job. */
typedef struct proxr_work {
    uint32_t stage;
    uint32_t cursor; /* the stage's own; 0 when it begins */
    bool advancing;  /* the previous stage has made its last request */
    bool ignored;    /* the stage's latest request went unanswered */

    proxr_answer *on_answer;
    proxr_expectation expected;
    bool passes_lockdown;

    proxr_pending_command command; /* the latest that should be acknowledged */
    bool checks_result;  /* or repeats itself, so the job can do without acknowledgements */
    bool is_unconfirmed; /* a command was neither acknowledged nor checked */
    bool is_second_attempt;

    /* The relays that the job is about: those of `mask` in `bank`, or in PROXR_EVERY_BANK. */
    uint32_t bank;
    uint32_t mask;
    uint32_t pattern; /* those of them that it switches on */

    uint32_t asked;  /* the timer, flasher or count of banks in the latest request */
    uint32_t timers; /* a mask of the timers that the job is about */
    bool verified;   /* timer `asked` has just been read */
    bool switched;   /* the board has acknowledged a command that switches relays */
    bool heard;      /* the greeting's raw test was answered */
    bool light;      /* this poll leaves the relays out */
} proxr_work;

static inline proxr_work *proxr_work_of(const bop_job *job)
{
    return job->memory;
}

/* What a stage did with its turn. */
enum proxr_turn {
    PROXR_PASS,    /* nothing: the next stage gets this turn */
    PROXR_STAY,    /* it asked, slept or finished, and gets the next turn too */
    PROXR_ADVANCE, /* it made its last request */
};

typedef enum proxr_turn proxr_stage(bop_job *job);

/* Gives the turn to the job's present stage. After the last, it finishes the job. */
void proxr_run(bop_job *job, proxr_stage *const *stages, uint32_t count);

/* Ends a job that succeeded: as only sent, when what it switched waits for a refresh, or a command
 * is unconfirmed. */
void proxr_finish(bop_job *job);

/* Ends a job that failed: as refused, or as uncertain once it has switched something. */
void proxr_fail(bop_job *job, const char *reason);

typedef struct proxr_request {
    proxr_command command;
    enum proxr_reply_kind reply; /* when left out, the usual acknowledgement */
    uint32_t length;             /* of data or a block */
    uint32_t flags;              /* enum bop_request_flag */
    uint32_t timeout_ms;
    bool trial; /* the board may not know the command: silence is no failure, and is not awaited
                   long */
    proxr_answer *on_answer; /* may be NULL */
} proxr_request;

/* Makes a request in the board's framing. In lockdown it refuses the job instead, unless the
 * command is the link test or an E3C selection. While the job's latest command is not settled, it
 * sees to that instead. */
BOP_PRINTF(3, 4)
void proxr_ask(bop_job *job, proxr_request request, const char *format, ...);

/* Writes a command in the board's framing, for sending now. */
void proxr_put_command(proxr_board *board, bop_writer *writer, proxr_command command);

/* The request itself, with no regard to lockdown or acknowledgements. With an empty command, it
 * only waits for a reply. */
void proxr_transmit(bop_job *job, proxr_request request, const char *meaning);

/* The `on_answer` of a command that switches relays. */
void proxr_switched(bop_job *job, bop_bytes payload);

/* The plugin's `receive`. */
bop_frame proxr_receive(bop_device *device, const bop_input *input);

#endif
