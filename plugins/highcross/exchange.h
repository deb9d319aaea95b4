/* Commands and their answers.
 *
 * An error names no command, so only one is ever outstanding. A command that brings several lines,
 * or none, is followed by a fence: a PING, whose reply shows that the module has said all that it
 * is going to.
 */
#ifndef HIGHCROSS_EXCHANGE_H
#define HIGHCROSS_EXCHANGE_H

#include "module.h"

enum highcross_wait {
    HIGHCROSS_WAIT_ANSWER,
    HIGHCROSS_WAIT_FENCE,
    HIGHCROSS_WAIT_GREETING,
};

/* A job's memory. */
struct highcross_work {
    struct highcross_command command; /* the latest, less its value */
    enum highcross_wait wait;
    bop_step *then;
    bool fence_due;
    bool has_acted; /* the module has carried out a command of this job */

    bool holds_link;     /* set it to keep other jobs out from between this one's commands */
    bool handles_errors; /* set it to have `then` called after an error too */

    uint32_t next; /* the position of the point in hand, among the job's */

    /* A command that should change nothing. See highcross_send_value. */
    double value;
    bop_step *then_checked;
    bool query_due;

    /* Motors. */
    uint32_t ticket;
    uint32_t move_count; /* how many of the job's shutters it sees to */
    uint32_t halted;     /* a bit for each shutter that this job has stopped, to turn it round */
    bool overtaken;
    bool surveyed; /* every relay has just been read */
};

/* Sends a command as this turn's request. Once it is answered or fenced, `then` is called, which
 * may finish the job but makes no request. An error from the module refuses the job instead. */
void highcross_send(bop_job *job, struct highcross_command command, bop_step *then);

/* The same, for a command that gives the point in hand this value. A module may answer only when
 * something changes. So if the point has that value already, the command is fenced, and if it
 * brings no word of the point, that is queried. Once the module has answered such a command, the
 * next goes without the fence, which would have to wait for the pace. */
void highcross_send_value(bop_job *job, struct highcross_command command, double value,
                          bop_step *then);

/* The query for the point in hand. */
struct highcross_command highcross_point_query(const bop_job *job);

/* Sends the fence, or that query, as this turn's request if one is due. A step whose commands can
 * need one starts with this, and returns if it is true. */
bool highcross_fence(bop_job *job);

/* Ends a job that failed: as refused, or as uncertain once it has changed something. */
BOP_PRINTF(2, 3)
void highcross_fail(bop_job *job, const char *format, ...);

/* The index of the point in hand. */
uint32_t highcross_point(const bop_job *job);

/* Two ready-made `then`s: one confirms the job, the other after the last of its points. */
void highcross_confirm(bop_job *job);
void highcross_advance(bop_job *job);

bop_frame highcross_receive(bop_device *device, const bop_input *input);
void highcross_timer(bop_device *device, uint32_t id);

#endif
