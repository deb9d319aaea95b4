/* The engine's state. Every layer is handed this struct, and sees inside only those parts whose
 * headers it may include. */
#ifndef ENGINE_CORE_ENGINE_H
#define ENGINE_CORE_ENGINE_H

#include "base/list.h"
#include "model/site.h"

#include <uv.h>

struct command;
struct request;

/* Starts the work of one verb. */
typedef void verb_handler(struct request *request, const struct command *command);

struct engine {
    uv_loop_t *loop;
    struct site *site;
    char *site_path;  /* absolute */
    char *state_path; /* the folder for the show, the audit log and the like */
    char *program;    /* the executable, which also runs as each driver */

    /* The two ways in which a layer reaches those above it. */
    const struct listener *const *listeners; /* ends with NULL; see notices.h */
    verb_handler *const *handlers;           /* by enum verb_id */

    /* NULL unless it was started for `boardop verify`. It then connects this device alone, and
     * changes no output by itself. */
    const char *only_device;

    /* NULL unless it runs on a copy of a site. It then connects only these devices, which stand
     * between commas as in ",rack,stage,", takes no reload, and publishes and notifies nothing. */
    const char *rehearsed;

    /* While an automation acts: what has set it off, which each new request takes as its cause.
     * Otherwise NULL. See devices/causes.h. */
    char *cause;

    uint64_t started_ms;    /* on the steady clock */
    int64_t wall_offset_ms; /* the wall clock less the steady one; see clock_jumps.h */
    bool stopping;
    struct timer *stop_timer;
    uint64_t stop_deadline_ms;
    size_t background_count; /* processes that have not exited, and writes of the audit log */

    /* core */
    struct acknowledgements *acknowledgements;
    struct audit *audit;
    struct desk_file *desk_file;
    struct stamps *stamps;
    struct list requests; /* every struct request that has not ended */

    /* devices */
    struct locks *locks;
    struct policy *policy;
    struct records *records;
    struct variables *variables;
    struct list bounces;             /* see debounce.c */
    struct list drivers;             /* of struct driver_process */
    const struct map *stored_labels; /* the show's, by address */
    struct list held_orders;         /* of struct order: those that have yet to be sent */
    uint64_t order_count;            /* of all orders so far */
    bool is_tracing;                 /* some client wants the frames on the wire */

    /* notify */
    struct notifiers *notifiers;

    /* output */
    struct channels *channels;
    struct evidence_list *evidence;
    struct fader *fader;
    struct last_values *last_values;
    struct mixer *mixer;
    struct list overlays;        /* of struct overlay */
    struct list effects;         /* of struct effect, but for those of submasters */
    struct list merges;          /* of struct merge */
    struct list overlaid_groups; /* of struct group_cells */
    struct owed_list *owed;
    struct saved_levels *saved_levels;
    struct timer *override_timer;
    struct timer *dead_time_timer;
    struct timer *restore_timer;

    /* show and automation */
    struct show_store *show_store;
    struct palettes *palettes;
    struct list players;          /* of struct player: one for each cue list that has been run */
    struct list submasters;       /* of struct submaster */
    struct timer *cue_mark_timer; /* see playback.c */
    struct automations *automations;

    /* history */
    struct history *history;

    /* commands and clients */
    struct audit_index *log_index; /* NULL until a query needs it */
    struct list log_queries;       /* those that follow new entries */
    struct list watches;           /* of struct watch */
    struct list connections;       /* of struct connection */
    struct tried_output *tried_output;
    struct access *access;
    struct server *server;

    /* starting and reloading */
    struct state_file *accepted;
    struct bridges *bridge;
    struct loading *loading; /* NULL unless a site file is being tried */
};

#endif
