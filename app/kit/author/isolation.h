/* Runs a plugin's code in a child process, so that a crash or a hang becomes an error that names
 * the callback and its input. */
#ifndef AUTHOR_ISOLATION_H
#define AUTHOR_ISOLATION_H

#include "driver/core/observer.h"

enum {
    ISOLATION_MAX_INPUT = 48 /* bytes of a callback's input that an error shows */
};

/* The latest call of the plugin, in memory that outlives the child. A zeroed one is no call. */
struct last_call {
    char what[200]; /* "`write`, turn 0, for relay.3 = on" */
    uint8_t input[ISOLATION_MAX_INPUT];
    uint32_t input_length; /* of the whole input */
    bool is_text;
    bool is_in_child; /* of isolation_run */
    unsigned line;    /* free for the task: where in its file it has got to */
};

/* The task gives ERROR_NONE with a message to pass a remark back. */
typedef bool isolation_task(void *subject, struct last_call *call, struct error *error);

/* Gives the task's result and error, or says how it died. What the task changes in memory is lost.
 * `*line`, if given, gets the `line` of a task that died, and otherwise 0. */
bool isolation_run(isolation_task *task, void *subject, unsigned *line, struct error *error);

/* A task has 5 s of processor time. A long one calls this whenever it has got further. */
void isolation_restart_limits(const struct last_call *call);

/* For a task that has done with the plugin. */
void isolation_lift_limits(void);

/* For a host's `observe`: keeps an OBSERVED_CALL, and passes over the rest. */
void isolation_note_call(struct last_call *call, const struct hosted_device *device,
                         const struct observation *observation);

/* The same for code that the scheduler does not call, such as the simulator's. */
void isolation_note(struct last_call *call, const char *what, bop_bytes input);

#endif
