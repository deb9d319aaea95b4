/* The connections that carry a bus, one after another.
 *
 * Most devices keep one connection, and its end takes them offline. Some close it after each answer
 * or every few seconds. The bus is then only paused: its devices stay online, and it connects again
 * when a job wants a turn. If that fails, the link has failed as any other does. */
#ifndef DRIVER_CORE_CONNECTION_H
#define DRIVER_CORE_CONNECTION_H

#include "driver/core/job.h"

struct bus;

enum connection_end {
    CONNECTION_NOT_ENDED,
    CONNECTION_CLOSED, /* by the device, in the orderly way */
    CONNECTION_RESET,  /* by the device, which may have restarted */
};

/* A zeroed one has not been opened. */
struct connection {
    uint64_t opened_ms;
    struct job *login; /* while it is under way */
    bool is_logged_in;
    uint32_t answers; /* to requests other than the login's */
    uint64_t answered_ms;

    enum connection_end end;
    bool is_closing;      /* the plugin has asked for that */
    char *closing_reason; /* with BOP_RECONNECT */

    bool is_paused;
    uint64_t resumed_ms; /* since when a paused bus has been connecting; 0 while it is not */
};

/* What the earlier connections of a bus have shown. */
struct hang_ups {
    uint32_t after_one_answer; /* how many in a row the device has closed so */
    uint32_t wait_ms;          /* for that, so that no request is sent into a closing connection */
};

/* The entry of bop_host named `disconnect`. */
void connection_disconnect(bop_device *public, uint32_t then, const char *reason);

/* A connection has been made. True when it ends a pause, so that no device needs a greeting. */
bool connection_opened(struct bus *bus);

/* The job's request has been answered. */
void connection_answered(const struct job *job);

/* Clears the bus's failure if it is only the end of a connection, or a first try at the next. */
void connection_excuse_failure(struct bus *bus);

/* Adds to the reason for a failure that the device hangs up, where its plugin cannot follow. */
void connection_explain_failure(const struct bus *bus, struct error *reason);

/* A job wants a turn on a paused bus. */
void connection_resume(struct bus *bus);

/* Whether a request could be sent now, once the bus is resumed if it is paused. */
bool connection_is_usable(const struct bus *bus);

/* Whether it is open, and needs no login first. */
bool connection_is_ready(const struct bus *bus);

/* The login job, which is started if need be, or NULL when there is none to do. `next` is the job
 * that has the turn after it, or NULL. */
struct job *connection_login(struct bus *bus, const struct job *next);
void connection_login_ended(struct hosted_device *device, struct message_done done);
void connection_forget(const struct job *job);

void connection_tend(struct bus *bus);
uint64_t connection_due_ms(const struct bus *bus);
void connection_clear(struct connection *connection);

#endif
