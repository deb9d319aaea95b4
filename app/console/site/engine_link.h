/* The console's connection to the engine, which keeps its copy of the site in step. */
#ifndef CONSOLE_SITE_ENGINE_LINK_H
#define CONSOLE_SITE_ENGINE_LINK_H

#include "api/client.h"
#include "api/heartbeat.h"

#include <uv.h>

struct console;

enum uplink_state {
    UPLINK_LOADING, /* the copy is still arriving */
    UPLINK_LIVE,
    UPLINK_LOST, /* the engine has gone or is silent, and the copy holds stale values */
};

struct uplink {
    enum uplink_state state;
    struct client *client; /* NULL while the engine has gone; it is tried again each second */
    uv_poll_t *poll;
    uv_timer_t timer; /* for a backlog of messages, or the next try */

    struct heartbeat heartbeat;
    uv_timer_t heartbeat_timer;
    bool is_silent; /* the connection is kept, with its undo history, for when it answers again */

    int64_t subscription; /* the request whose end says that the copy is whole */
    bool traces;          /* it gets the wire trace */
    bool may_operate;
    char *farewell; /* why the engine closed the connection, or NULL */
};

/* Connects before there is a loop, so that a failure needs no screen. */
bool uplink_connect(struct console *console, struct error *error);
void uplink_start(struct console *console);
void uplink_close(struct console *console);

/* Asks for the wire trace from now on. It costs the drivers time, so nobody gets it unasked. */
void uplink_trace(struct console *console);

#endif
