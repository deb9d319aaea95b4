/* One request and its reply, for any job. */
#ifndef MODBUS_EXCHANGE_H
#define MODBUS_EXCHANGE_H

#include "protocol.h"
#include "unit.h"

/* Values of one group that follow one another. A pair is one value, so no request splits it. */
struct modbus_span {
    uint32_t group;
    uint32_t first; /* coil or register, counted from 1 */
    uint32_t count;
};

/* A job's memory. */
struct modbus_job {
    struct modbus_request request; /* the latest */
    struct modbus_span span;       /* which that request concerns */

    bool is_greeting;
    bool must_pause;      /* before the request is made again */
    uint32_t busy_pauses; /* so far */

    /* A poll's. */
    uint32_t group; /* with `index`, the point that is read next */
    uint32_t index;
    uint32_t trial_limit; /* of values, while shorter reads are tried there; otherwise 0 */
    bool has_fault;       /* it has set the device's detail */
};

struct modbus_text {
    char text[BOP_MAX_MESSAGE];
};

/* The number of the coil or register just after it. */
uint32_t modbus_span_end(struct modbus_span span);

/* "coil 3" or "holding registers 108-110". */
struct modbus_text modbus_span_text(struct modbus_span span);

void modbus_ask_read(bop_job *job, struct modbus_span span, bop_reply *on_reply);

/* Writes the span from `values`, with the function that the unit's settings call for.
 * `flags` are those of the request. */
void modbus_ask_write(bop_job *job, struct modbus_span span, const bop_change *values,
                      uint32_t flags, bop_reply *on_reply);

/* In an `on_reply`, when the unit is busy: true if the job is to ask again, which it may for this
 * long in all. Its step must then start with modbus_pause. */
bool modbus_retry_when_free(bop_job *job, uint32_t patience_ms);

/* True when the job has gone to sleep for a busy unit, and the step is over. */
bool modbus_pause(bop_job *job);

/* In an `on_reply`: the frame, decoded. */
struct modbus_reply modbus_reply_of(const bop_job *job, bop_bytes frame);

/* What the unit refused, why, and the remedy. */
struct modbus_text modbus_exception_text(const bop_job *job, uint8_t exception);

bop_frame modbus_receive(bop_device *device, const bop_input *input);

#endif
