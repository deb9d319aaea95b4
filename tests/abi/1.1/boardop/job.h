/* Jobs: how a plugin takes turns on a link.
 *
 * All that a plugin asks of a device is part of a job: the greeting, a poll, a batch of writes, an
 * action or a task of its own. Whenever the link is free the host picks the most urgent job and
 * calls its step function, which does exactly one of three things: it makes a request, it sleeps,
 * or it finishes. An unfinished job gets another turn once its request has been answered.
 *
 * So bytes are made at the moment they leave, and never wait in a queue. That is why the newest
 * value wins, a key press overtakes a long transfer, and nothing is sent after a link has dropped.
 *
 * The host itself ends a job whose request times out or whose link drops, with no further call.
 * Keep a job's working data in `memory`, which then needs no clean-up.
 */
#ifndef BOARDOP_JOB_H
#define BOARDOP_JOB_H

#include <boardop/field.h>
#include <boardop/point.h>

/* Bytes in one request, or in one frame from a device, unless the descriptor has a `max_frame`. */
#define BOP_MAX_FRAME 4096
#define BOP_MAX_LARGE_FRAME 262144 /* 1.1: the highest `max_frame` */

/* Called on the job's turn. The job stays valid until the call in which it is finished returns. */
typedef void bop_step(bop_job *job);

/* Called as soon as the plugin's `receive` has called a frame the reply to this job's request. It
 * may publish, give results and finish the job, but the next request waits for the next turn. */
typedef void bop_reply(bop_job *job, bop_bytes frame);

enum bop_request_flag {
    /* Sending it twice does no harm, so the host repeats it once after a time-out. True of reads
     * and absolute writes; never of a pulse, invert, step, trigger or scene call. While the link
     * rests after a time-out, the host may also run a write that only switches off for one extra
     * turn, and send its first request if that has this flag. No reply is shown to that job. */
    BOP_REQUEST_REPEATABLE = 1 << 0,
    /* The device never answers it. The job goes on once the bytes have left. */
    BOP_REQUEST_NO_REPLY = 1 << 1,
    /* Silence is an answer too: the job goes on with `unanswered` set, instead of timing out. */
    BOP_REQUEST_MAY_BE_IGNORED = 1 << 2,
    /* The next turn is this job's too, so that nothing comes between two requests. */
    BOP_REQUEST_HOLD_LINK = 1 << 3,
    /* 1.1. The wire trace shows only its meaning. To mask a part, use the host's `conceal`. */
    BOP_REQUEST_SECRET = 1 << 4,
};

typedef struct bop_request {
    uint32_t size;
    uint32_t flags;      /* enum bop_request_flag */
    bop_bytes bytes;     /* leave in one write or datagram; none, to wait for a greeting */
    const char *meaning; /* in words, for the wire trace: "read bank 1" */
    bop_reply *on_reply; /* may be NULL */
    uint32_t timeout_ms; /* from when the bytes have left; 0 for the device's usual time */
    uint32_t expect;     /* the plugin's own note of the reply; `receive` finds it in the job */
} bop_request;

enum bop_outcome {
    /* The device acknowledged or reported it. The points that a write took are published as
     * reported, except those that the plugin has itself published since its last request. */
    BOP_CONFIRMED = 1,
    /* It left, and the protocol cannot confirm it. The points taken are published as assumed. */
    BOP_SENT = 2,
    /* The plugin or the device said no, and no point was changed. The message gives the cause and
     * the remedy. */
    BOP_REFUSED = 3,
    /* For a `pulse` action that has sent nothing: the device cannot time it, so the host will. */
    BOP_DECLINED = 4,
    /* Since 1.1, for a write or an action: it failed, but may have changed points, as when a
     * read-back differs. It ends as `timed-out`, with the message. Its points are stale until they
     * are read, and a pulse is still switched off. */
    BOP_UNCERTAIN = 5,
};

/* Since 1.1, the `tag` of a poll on which an interlock waits. A plugin whose polls sometimes leave
 * out outputs must read them all in this one. */
#define BOP_POLL_IN_FULL 1

/* Owned by the host. A plugin writes only to what `memory` points at. */
struct bop_job {
    uint32_t size;
    uint32_t turn; /* how many turns the job had before this one, or before its awaited request */
    bop_device *device;
    void *memory; /* the descriptor's `job_size` bytes, zero at first */

    uint32_t expect;     /* of the latest request */
    uint32_t unanswered; /* 1 when the latest request was ignored, as its flags allowed */
    uint32_t cancelled;  /* 1 when an action with BOP_ACTION_CLEANS_UP should wind up */
    uint32_t tag;        /* of the action or task; of a poll, 0 or BOP_POLL_IN_FULL */

    /* A write: the points of one group, each once, in rising order, with valid values.
     * An action on points: the same, with values of 0. */
    uint32_t group;
    uint32_t change_count;
    const bop_change *changes;

    const bop_value *arguments; /* an action's, one for each declared field, in that order */
};

#endif
