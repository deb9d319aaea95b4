/* A supervised child process, with a stream socket to the engine on its descriptor 3.
 *
 * When it exits, crashes, hangs or is found at fault, it is started again after a growing delay. */
#ifndef ENGINE_CORE_CHILD_H
#define ENGINE_CORE_CHILD_H

#include "engine/core/engine.h"
#include "loop/buffered_socket.h"

enum {
    CHILD_DESCRIPTOR = 3
};

/* None of these may free the child. */
struct child_events {
    /* A new process is running. */
    void (*started)(void *subject);

    /* Reads from the socket once. False when there was nothing. */
    bool (*read)(void *subject, struct buffered_socket *socket);

    /* Asks for a sign of life, for child_answered. When NULL, hangs go unnoticed. */
    void (*ping)(void *subject);

    /* It has ended, or could not start. The reason follows its name: "crashed (Aborted)". */
    void (*ended)(void *subject, const char *reason);
};

struct child;

/* Copies the arguments, which begin with the program's path and end with NULL. Starts nothing. */
struct child *child_new(struct engine *engine, const char *const *arguments,
                        const struct child_events *events, void *subject);

/* Before it starts: it shares the engine's terminal, may stand still for ever, and is not started
 * again. */
void child_leave_to_debugger(struct child *child);

/* Ends its input after what is left to send, and kills it if it has not exited soon after. */
void child_free(struct child *child);

/* Starts it now, unless it is running. */
void child_start(struct child *child);

/* NULL while it is not running. */
struct buffered_socket *child_socket(const struct child *child);

void child_answered(struct child *child);

/* Whether what is being read may have waited for seconds, while the engine was stopped or hung. */
bool child_is_read_late(const struct child *child);

/* Kills it, and calls `ended` with this reason. */
void child_fail(struct child *child, const char *reason);

#endif
