/* The one request that is in flight on a bus: sending, repeating, and the end of its wait. */
#ifndef DRIVER_CORE_EXCHANGE_H
#define DRIVER_CORE_EXCHANGE_H

#include "driver/core/job.h"

struct bus;

/* A reply that is still expected after its request timed out. It is expected until the device
 * answers another request. */
struct late_reply {
    bool is_expected;
    uint64_t since_ms; /* when the request left */
    uint64_t extra_ms; /* by which a pause or an early off has put off the next request */
};

struct exchange {
    struct job *job; /* NULL when no request is in flight */
    uint32_t flags;  /* enum bop_request_flag */
    bop_reply *on_reply;
    struct buffer bytes;
    struct buffer meaning;
    uint32_t timeout_ms;
    uint32_t usual_ms;      /* the device's time-out */
    uint32_t pause_ms;      /* for which the job waited in vain before it */
    uint64_t first_left_ms; /* or when that pause began */
    uint64_t left_ms;
    uint64_t deadline_ms;
    bool was_repeated;
    bool is_abandoned;
    bool was_held;          /* by this machine, when that was last asked */
    bool is_answering_poll; /* the plugin is being given the reply to one */

    uint64_t free_ms;    /* no turn is given before this */
    uint64_t paced_ms;   /* the same, leaving aside a wait for a late reply */
    uint32_t late_count; /* replies that may yet come for requests that are over */
    bool is_in_doubt;    /* some device has left a request unanswered since the last reply */
};

/* The entries of bop_host with these names. */
void exchange_request(bop_job *public, const bop_request *given);
void exchange_send(bop_device *public, bop_bytes bytes, const char *meaning);

bool exchange_is_free(const struct bus *bus);

/* Whether only the wait for late replies keeps the link idle, and will for some time. */
bool exchange_has_long_rest(const struct bus *bus);

bool exchange_is_of(const struct job *job);

/* Whether the job waits for a request with no reply to leave. */
bool exchange_is_leaving(const struct job *job);

/* The job that awaits a reply, or NULL. */
struct job *exchange_awaiting(const struct bus *bus);

/* A well-formed frame has arrived, whoever it is for. */
void exchange_hear_frame(struct bus *bus);

/* The reply has come. */
void exchange_answer(struct bus *bus, bop_bytes frame);

/* Part of a frame has come. On a slow line it may be a long reply, which is waited for. */
void exchange_hear_part(struct bus *bus);

/* A reply has come from this device for a request that is over. */
void exchange_answer_late(struct hosted_device *device);

/* The job ends with its request, which is not repeated. */
void exchange_abandon(struct job *job);

/* The connection has ended, and another will follow. A request in flight ends with its job, unless
 * it may be repeated and `may_resend` is set: then this is true, and exchange_resume sends it. */
bool exchange_interrupt(struct bus *bus, bool may_resend);
void exchange_resume(struct bus *bus);

void exchange_forget(const struct job *job);
void exchange_tend(struct bus *bus);
uint64_t exchange_due_ms(const struct bus *bus);
void exchange_clear(struct exchange *exchange);

#endif
