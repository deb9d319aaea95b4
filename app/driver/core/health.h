/* Whether a device is there: greeting, polling, probing, and the verdict that it is silent. */
#ifndef DRIVER_CORE_HEALTH_H
#define DRIVER_CORE_HEALTH_H

#include "driver/core/job.h"

enum presence {
    PRESENCE_UNLINKED,
    PRESENCE_GREETING, /* it is being greeted, or will be at `greet_ms` */
    PRESENCE_READING,  /* it has answered, and its first poll is under way */
    PRESENCE_ONLINE,
};

struct health {
    enum presence presence;
    char *offline_reason; /* why it is offline; NULL when it is online, or has not failed yet */

    /* When each routine job is next started; HOST_NEVER while it is under way. */
    uint64_t greet_ms;
    uint64_t poll_ms;
    uint64_t probe_ms; /* at the earliest */
    bool wants_another_poll;
    uint32_t failed_greetings;

    bool was_refused;              /* its latest greeting was, and `offline_reason` says why */
    uint32_t refusals;             /* since it was online, on any link */
    uint64_t earliest_greeting_ms; /* HOST_NEVER once the plugin has given up */
    char *final_refusal;           /* the plugin's reason for giving up, until that is acted on */

    bool takes_input;  /* it has had a turn on this link, so it may be shown input */
    bool was_heard;    /* on this link */
    bool was_answered; /* on this link */
    bool is_garbled;   /* junk has come in its turn since it was heard */
    uint64_t heard_ms; /* 0 when it never was */
    uint64_t asked_ms;
    uint64_t probed_ms; /* when a probe last ended well, even one that asked nothing */
    uint32_t timeouts;  /* requests that went unanswered since it was heard */
    uint32_t probe_timeouts;
    uint32_t failed_probes;   /* in a row, whatever else was heard meanwhile */
    bool is_slow;             /* its latest request was not answered in time */
    bool is_poll_incomplete;  /* a request of the poll that is under way went unanswered */
    bool was_poll_incomplete; /* or one of the last that ended */

    uint64_t junk_bytes;
    uint64_t told_ms;
    uint64_t tell_ms; /* when the engine is due to hear of a change; HOST_NEVER for none */
};

bool health_is_online(const struct hosted_device *device);
uint64_t health_silent_ms(const struct hosted_device *device);

/* Whether a change that the device reports now has just happened. */
bool health_hears_news(const struct hosted_device *device);

/* Whether what it says now answers a poll, or may make up for an answer that was lost. */
bool health_is_reading(const struct hosted_device *device);

/* Whether it was heard too recently to count as silent. */
bool health_is_talking(const struct hosted_device *device);

/* Whether a probe should go ahead of its other work. */
bool health_is_in_doubt(const struct hosted_device *device);

/* The device has joined a bus, whose link may be up or down. */
void health_begin(struct hosted_device *device);

/* The greeting comes after the delay. */
void health_link_up(struct hosted_device *device, uint32_t delay_ms);
void health_link_down(struct hosted_device *device, const char *reason);

void health_heard(struct hosted_device *device, bool is_reply);
void health_junk(struct hosted_device *device, size_t length);

/* A request of this job went unanswered. True when the device now counts as silent. */
bool health_count_timeout(const struct job *job);

/* Takes the device offline, and ends its jobs. */
void health_fall_silent(struct hosted_device *device);

/* The plugin says that trying again is of no use. health_settle acts on it. */
void health_give_up(struct hosted_device *device, const char *reason);
void health_settle(struct hosted_device *device);

/* A job that is not a command has run its course. */
void health_job_ended(struct hosted_device *device, enum job_kind kind, struct message_done done);

void health_poll_now(struct hosted_device *device);
void health_describe(struct hosted_device *device, const char *model, const char *detail);

void health_tend(struct hosted_device *device);
uint64_t health_due_ms(const struct hosted_device *device);

#endif
