/* A request: one running command, which ends exactly once.
 *
 * Whoever starts work that outlasts the present call holds the request, and releases it when that
 * work is over. It ends with the last release, and its verdict is the worst that it was given. */
#ifndef ENGINE_CORE_REQUEST_H
#define ENGINE_CORE_REQUEST_H

#include "api/protocol.h"
#include "engine/core/engine.h"
#include "engine/core/session.h"
#include "language/verbs.h"
#include "model/selection.h"

/* Who asks. */
struct origin {
    const char *user;   /* a Unix user, or NULL for the engine's own doing */
    const char *source; /* "console", "shell", "mqtt", "rule porch" */
    enum right right;
    bool yes; /* every question is answered in advance */
};

/* The verdict and its message last only for the call. */
typedef void request_ended(void *subject, const struct verdict *verdict);

/* Work that ends only when it is told to, or that goes on as its client reads. */
struct request_task {
    /* It must end now. Also called when its client or the engine goes away. */
    void (*cancel)(void *subject);
    /* Its client has room for more rows. May be NULL. */
    void (*resume)(void *subject);
    void *subject;
};

struct request {
    struct engine *engine;
    struct session *session; /* NULL for the engine's own, and once the client has gone */
    int64_t id;
    char *user; /* may be NULL */
    char *source;
    enum right right;
    bool yes;
    char *line;
    char *cause; /* what set off the rule or button behind it; may be NULL */

    bool audited;  /* its end goes into the audit log */
    bool undoable; /* what it writes goes into its session's undo history */
    bool is_owed;  /* the switching off in it is tried until it succeeds; see output/owed.h */
    bool only_switches_off; /* it is too late for the rest of what it writes */
    char *selected;         /* the address that a keypad line selected */

    /* For the audit log; each may be NULL. */
    char *sender; /* the host for which a bridge asks */
    char *fader;  /* the control there whose move this is a step of */
    char *device;
    char *points;
    json_t *labels;
    json_t *old_values;
    json_t *new_values;

    struct request_task task;
    request_ended *ended;
    void *ended_subject;

    /* Private. */
    struct verdict verdict;
    struct buffer message;
    unsigned holds;
    bool waiting; /* for its task to be resumed */
    struct list_link in_engine;
    struct list_link in_session;
};

/* The caller has the first hold. */
struct request *request_new(struct engine *engine, const struct origin *origin, const char *line);

/* A request that the engine makes by itself, for a user or for none. The caller has the first hold.
 * When it fails and is not audited, that is still logged. */
struct request *request_new_internal(struct engine *engine, const char *user, const char *source,
                                     const char *line);

void request_hold(struct request *request);
void request_release(struct request *request);

/* Adds the verdict on one part of the work. */
void request_judge(struct request *request, const struct verdict *verdict);

/* Refuses it with the error's status and message. */
void request_fail(struct request *request, const struct error *error);
__attribute__((format(printf, 3, 4))) void
request_refuse(struct request *request, enum error_code status, const char *format, ...);

/* True when the request came with "yes". Otherwise it is refused with this question. */
__attribute__((format(printf, 2, 3))) bool request_confirm(struct request *request,
                                                           const char *format, ...);

/* True when it has the right. Otherwise it is refused, in words that end with `purpose`. */
bool request_require(struct request *request, enum right right, const char *purpose);

/* Adds to the message without changing the outcome. */
__attribute__((format(printf, 2, 3))) void request_remark(struct request *request,
                                                          const char *format, ...);

bool request_has_failed(const struct request *request);

/* Sends one row, and releases `data`. `cells` is for people; a NULL cell is empty. */
void request_row(struct request *request, json_t *data, const char *const *cells, size_t count);

/* Sends any message with the request's id added, and releases it. */
void request_send(struct request *request, json_t *message);

/* False while its client has enough to read. Its task is then resumed when there is room. */
bool request_has_room(struct request *request);

/* For a task that costs memory while it runs. It refuses a request that has no client, or whose
 * client already has several tasks that resume with this function. */
bool request_admit_task(struct request *request, void (*resume)(void *subject));

/* Holds the request for a task. request_end_task, which `cancel` must also call, releases it. */
void request_start_task(struct request *request, struct request_task task);
void request_end_task(struct request *request);

/* Has its task resumed in a later turn of the loop, once its client has room. */
void request_yield(struct request *request);

/* Ends the request's task, if it has one. */
void request_cancel_task(struct request *request);

/* Notes, for the audit log, the points that it concerns and their labels. */
void request_name_points(struct request *request, const struct selection *points);

/* Who it is from, for a point's `author`. */
uint16_t request_author(const struct request *request);

#endif
