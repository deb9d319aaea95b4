/* The engine: the one owner of a site's state, and of the parts that work on it. */
#ifndef ENGINE_ENGINE_H
#define ENGINE_ENGINE_H

#include "base/list.h"
#include "model/site.h"

#include <uv.h>

struct engine {
    uv_loop_t *loop;
    struct site *site;
    char *site_path;  /* absolute */
    char *state_path; /* the folder for the show, the audit log and the like */
    char *program;    /* the executable, which also runs as each driver */

    bool stopping;
    struct timer *stop_timer;
    uint64_t stop_deadline_ms;
    size_t background_count; /* processes that have not exited, and work on other threads */

    struct access *access;
    struct audit *audit;
    struct bridge *bridge;
    struct desk *desk;
    struct feed *feed;
    struct loading *loading; /* NULL unless a site file is being tried */
    struct locks *locks;
    struct last_values *last_values;
    struct policy *policy;
    struct records *records;
    struct server *server;

    struct list connections; /* of struct connection */
    struct list pulses;      /* of struct pulse */
    struct list requests;    /* every struct request that has not ended */
    struct list drivers;     /* of struct driver_process */
    struct list watches;     /* of struct watch */
};

/* Makes the parts that need no files. It takes the path over. */
void engine_open(struct engine *engine, uv_loop_t *loop, char *site_path);

/* Opens the parts that write to the state folder. */
bool engine_open_state(struct engine *engine, struct error *error);

/* Ends every request and driver, saves what is left, and runs the loop until it is empty. */
void engine_close(struct engine *engine);

/* Switches off what the engine is pulsing, and then stops the loop. */
void engine_stop(struct engine *engine);

#endif
