/* Starting further processes of this program. */
#ifndef CLI_LAUNCH_H
#define CLI_LAUNCH_H

#include "base/buffer.h"
#include "base/error.h"
#include "base/strings.h"

#include <sys/types.h>

/* The child's descriptors. It inherits no others, which could keep an SSH session from ending. */
enum launch_descriptor {
    LAUNCH_INPUT,
    LAUNCH_OUTPUT,
    LAUNCH_ERRORS,
    LAUNCH_READY,    /* where `serve --ready` reports */
    LAUNCH_LIFELINE, /* a pipe that closes when the child ends */
    LAUNCH_DESCRIPTOR_COUNT,
};

/* Zeroed, it gives a detached child that has /dev/null for everything. */
struct launch {
    int descriptors[LAUNCH_DESCRIPTOR_COUNT]; /* what the child gets as each; 0 for /dev/null */
    const char *only_device;                  /* for launch_engine, as in struct serve_options */
    const char *rehearsed;                    /* likewise */
    pid_t group;                              /* to join; 0 for a session of its own */
};

/* Runs `boardop ARGUMENTS`. Returns the child's id, or -1. */
pid_t launch_program(const struct launch *launch, const struct strings *arguments,
                     struct error *error);

/* Starts an engine, and returns once it answers at the socket, or with its reason. It supplies
 * LAUNCH_READY itself. */
bool launch_engine(struct launch launch, const char *site_file, const char *socket,
                   struct error *error);

/* Replaces `line` with the next line from a child, without its end. False when the child closes
 * the descriptor first, or takes far too long. */
bool launch_read_line(int descriptor, struct buffer *line);

#endif
