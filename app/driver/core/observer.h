/* Shows the scheduler's owner all that happens to a device, in order. The driver keeps recent
 * frames from this, `replay` compares them, and `plugin check` learns which callback crashed. */
#ifndef DRIVER_CORE_OBSERVER_H
#define DRIVER_CORE_OBSERVER_H

#include "driver/core/job.h"

struct bus;

enum observed {
    OBSERVED_CALL,       /* text, job, bytes: the plugin's callback of that name is about to run */
    OBSERVED_OPENED,     /* the link has come up */
    OBSERVED_CLOSED,     /* text: why the link has gone down, or could not be opened */
    OBSERVED_HUNG_UP,    /* the device has ended a connection; OBSERVED_CLOSED may follow */
    OBSERVED_REOPENED,   /* the next connection is open, with the device still online */
    OBSERVED_FRAME,      /* wire, job, and for an incoming one frame_kind */
    OBSERVED_UNANSWERED, /* job: its request has had no reply in time */
    OBSERVED_ORDER,      /* message: a write, an action or a cancellation has come */
    OBSERVED_MESSAGE,    /* message: it is being told to the engine. Values are left out. */
};

/* It borrows all that it points at. `job` may be NULL. */
struct observation {
    enum observed what;
    const struct job *job;
    const char *text;
    bop_bytes bytes;
    const struct message_wire *wire;
    enum bop_frame_kind frame_kind;
    const struct message *message;
};

/* Passes it to the host's `observe`, if there is one, with secrets masked in all but the input
 * of an OBSERVED_CALL. */
void observer_tell(struct hosted_device *device, const struct observation *observation);

/* The same for each device on a bus, of what has no particulars. */
void observer_tell_bus(struct bus *bus, enum observed what);

/* The same for OBSERVED_CALL with no input. */
void observer_tell_call(struct hosted_device *device, const char *callback, const struct job *job);

#endif
