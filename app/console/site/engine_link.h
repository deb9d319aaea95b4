/* The console's connection to the engine, which keeps its copy of the site in step. */
#ifndef CONSOLE_SITE_ENGINE_LINK_H
#define CONSOLE_SITE_ENGINE_LINK_H

#include "api/client.h"
#include "api/heartbeat.h"
#include "loop/timer.h"
#include "loop/watch.h"

struct console;

enum engine_link_state {
    ENGINE_LINK_LOADING, /* the copy is still arriving */
    ENGINE_LINK_LIVE,
    ENGINE_LINK_LOST, /* the engine has gone or is silent, and the copy holds stale values */
};

struct engine_link {
    enum engine_link_state state;
    struct client *client; /* NULL while the engine has gone; it is tried again each second */
    struct watch watch;
    struct timer *timer; /* for a backlog of messages, or the next try */

    struct heartbeat heartbeat;
    struct timer *heartbeat_timer;
    bool is_silent; /* the connection is kept, with its undo history, for when it answers again */

    int64_t subscription; /* the id of `subscribe`, whose `done` ends the full copy */
    bool traces;          /* it gets the wire trace */
    bool may_operate;
    char *site_file;   /* the path of the engine's, or NULL */
    char *bye_message; /* why the engine closed the connection, or NULL */
};

/* Connects before there is a loop, so that a failure needs no screen. */
bool engine_link_connect(struct console *console, struct error *error);
void engine_link_start(struct console *console);
void engine_link_stop(struct console *console);
void engine_link_close(struct console *console);

/* Asks for the wire trace from now on. It costs the drivers time, so it is off until the Wire view
 * needs it. */
void engine_link_request_trace(struct console *console);

#endif
