/* Writing coils and holding registers. */
#include "exchange.h"
#include "jobs.h"

#include <limits.h>

enum {
    BUSY_PATIENCE_MS = 1000 /* a command must not act late */
};

void modbus_end_write(bop_job *job, bop_bytes frame)
{
    const struct modbus_reply reply = modbus_reply_of(job, frame);

    if (!reply.is_exception) {
        bop_finish(job, BOP_CONFIRMED);
        return;
    }

    bop_poll_now(job->device);
    if (reply.exception == MODBUS_ACKNOWLEDGE) {
        bop_finish(job, BOP_SENT);
    } else if (reply.exception == MODBUS_DEVICE_FAILURE) {
        /* It failed while carrying the write out, so it may have done some of it. */
        bop_finish_uncertain(job, "%s", modbus_exception_text(job, reply.exception).text);
    } else {
        bop_refuse(job, "%s", modbus_exception_text(job, reply.exception).text);
    }
}

/* How many of the job's values one frame may carry. */
static uint32_t write_limit(const bop_job *job)
{
    const struct modbus_unit *unit = job->device->state;

    if (unit->writes == MODBUS_WRITES_SINGLE || job->group == MODBUS_RELAY_REGISTERS) {
        return 1;
    }

    /* A unit that reverses the bytes of a read may or may not reverse those of a write. */
    if (job->group == MODBUS_COILS &&
        (unit->points[MODBUS_COILS].is_reversed || coil_order_is_wrong(&unit->coil_order))) {
        return CHAR_BIT;
    }
    return modbus_values_in_frame(job->device, job->group,
                                  MODBUS_GROUPS[job->group].table->write_limit);
}

/* A frame writes every entry from its first to its last, so it ends at the first gap. */
static struct modbus_span first_span(const bop_job *job)
{
    const uint32_t group = job->group;
    const uint32_t limit = write_limit(job);
    struct modbus_span span = {group, modbus_number_of(job->device, group, job->changes[0].index),
                               1};

    while (span.count < limit && span.count < job->change_count &&
           modbus_number_of(job->device, group, job->changes[span.count].index) ==
               modbus_span_end(span)) {
        span.count++;
    }
    return span;
}

static void note_written(bop_job *job, const bop_change *change)
{
    struct modbus_unit *unit = job->device->state;
    const struct modbus_format format = modbus_format_of(job->device, job->group);

    if (job->group == MODBUS_COILS) {
        coil_order_note_write(&unit->coil_order, change->index, change->value != 0);
    }

    /* A float holds fewer digits than can be typed, and only those are confirmed. */
    if (format.type == MODBUS_FLOAT) {
        bop_note(job->device, job->group, change->index, "");
        bop_report(job->device, job->group, change->index,
                   modbus_value_stored(format, change->value));
    }
}

static void end_point_write(bop_job *job, bop_bytes frame)
{
    const struct modbus_job *memory = job->memory;
    const struct modbus_reply reply = modbus_reply_of(job, frame);

    if (reply.exception == MODBUS_BUSY && modbus_retry_when_free(job, BUSY_PATIENCE_MS)) {
        return;
    }

    for (uint32_t i = 0; i < memory->span.count && !reply.is_exception; i++) {
        note_written(job, &job->changes[i]);
    }
    modbus_end_write(job, frame);
}

void modbus_write(bop_job *job)
{
    struct modbus_job *memory = job->memory;

    if (job->turn == 0) {
        memory->span = first_span(job);
        bop_take(job, memory->span.count);
    }
    if (!modbus_pause(job)) {
        modbus_ask_write(job, memory->span, job->changes, BOP_REQUEST_REPEATABLE, end_point_write);
    }
}
