/* One request and its reply, within a job.
 *
 * A step calls dmxface_begin, writes the parameters, perhaps calls dmxface_subject, and ends with
 * one of the functions that send.
 */
#ifndef DMXFACE_EXCHANGE_H
#define DMXFACE_EXCHANGE_H

#include "device.h"

/* Is given the payload of a reply, whose length is within the command's limits. */
typedef void dmxface_decoder(bop_job *job, bop_reader *reply);

struct dmxface_exchange {
    const struct dmxface_command *command;
    uint8_t storage[DMXFACE_MAX_DATA];
    bop_writer request;
    struct dmxface_text meaning;

    dmxface_decoder *decode;
    uint64_t begun_ms;
    bool last;       /* the reply confirms the job */
    bool collecting; /* every controller answers, and only silence ends the wait */

    uint8_t sender;          /* of the reply, while collecting */
    uint32_t payload_offset; /* in the reply's frame */
    uint32_t payload_length;
};

/* The memory of every job. All but the exchange is the step function's to use. */
struct dmxface_job {
    struct dmxface_exchange exchange;
    uint32_t stage;
    uint32_t cursor;
    uint32_t count;
    uint8_t block[DMXFACE_MAX_DATA];
};

/* Starts a request with its opcode and option. Returns the writer for its parameters. */
bop_writer *dmxface_begin(bop_job *job, enum dmxface_command_id id);

/* Adds to the request's meaning in the wire trace. */
BOP_PRINTF(2, 3)
void dmxface_subject(bop_job *job, const char *format, ...);

/* Adds "to 128", for a whole number that is not negative. */
void dmxface_subject_value(bop_job *job, double value);

/* Adds the first `count` of these points to the meaning, by their numbers. */
void dmxface_subject_points(bop_job *job, const bop_change *changes, uint32_t count);

/* Sends the request, with further enum bop_request_flag. `decode` may be NULL. */
void dmxface_ask(bop_job *job, dmxface_decoder *decode, uint32_t flags);

/* Sends a request that the controller may not know: silence sets the job's `unanswered`. Since the
 * wait holds up commands, it is short once this controller has been seen to ignore something. */
void dmxface_try(bop_job *job, dmxface_decoder *decode);

/* As dmxface_ask, but it is not repeated, whatever its command allows. */
void dmxface_ask_once(bop_job *job, dmxface_decoder *decode, uint32_t flags);

/* Sends the job's last request: the job ends once `decode`, which may be NULL, has seen the reply.
 */
void dmxface_conclude(bop_job *job, dmxface_decoder *decode);

/* Sends the request to every controller on the bus, none of which answers, and ends the job. */
void dmxface_broadcast(bop_job *job);

/* Sends the request to every controller, and decodes all the replies of the next `window_ms`. */
void dmxface_collect(bop_job *job, dmxface_decoder *decode, uint32_t window_ms);

/* The plugin's `receive`. */
bop_frame dmxface_receive(bop_device *device, const bop_input *input);

#endif
