/* The data of triggers and programs. */
#include "steps.h"

void dmxface_do_trigger_block(bop_job *job)
{
    if (dmxface_check_trigger(job, dmxface_argument(job, 0))) {
        (void)dmxface_begin_indexed(job, DMXFACE_READ_TRIGGER);
        dmxface_conclude(job, dmxface_give_data);
    }
}

void dmxface_do_write_trigger_block(bop_job *job)
{
    const bop_value *data = &job->arguments[1];

    if (dmxface_check_trigger(job, dmxface_argument(job, 0))) {
        bop_write_bytes(dmxface_begin_indexed(job, DMXFACE_WRITE_TRIGGER), data->bytes,
                        data->length);
        dmxface_conclude(job, NULL);
    }
}

static void compare_program(bop_job *job, bop_reader *reply)
{
    if (memcmp(reply->rest.data, job->arguments[1].bytes, DMXFACE_PROGRAM_LENGTH) == 0) {
        bop_finish(job, BOP_CONFIRMED);
    } else {
        bop_finish_uncertain(job,
                             "the program reads back differently; check it with program-block");
    }
}

/* The manual prints another command's opcode for this write, so only reading back can confirm it.
 */
void dmxface_do_write_program_block(bop_job *job)
{
    const bop_value *data = &job->arguments[1];

    if (job->turn == 0) {
        bop_write_bytes(dmxface_begin_indexed(job, DMXFACE_WRITE_PROGRAM), data->bytes,
                        data->length);
        dmxface_ask(job, NULL, 0);
    } else {
        (void)dmxface_begin_indexed(job, DMXFACE_READ_PROGRAM);
        dmxface_ask(job, compare_program, 0);
    }
}
