/* The host's side of the ABI: a device, and the table of what a plugin may ask for.
 *
 * <boardop/calls.h> wraps each entry in a shorter call. A call that breaks its contract, such as
 * publishing outside the declared points, is ignored and reported as a fault of the plugin.
 */
#ifndef BOARDOP_HOST_H
#define BOARDOP_HOST_H

#include <boardop/job.h>

#define BOP_MAX_TIMERS 32
#define BOP_MAX_CONCEALED 16 /* 1.1 */

enum bop_link_kind {
    BOP_LINK_TCP = 1 << 0,
    BOP_LINK_UDP = 1 << 1,
    BOP_LINK_LISTEN = 1 << 2,
    BOP_LINK_SERIAL = 1 << 3,
    BOP_LINK_MULTICAST = 1 << 4,
    BOP_LINK_OWN = 1 << 5, /* see <boardop/transport.h> */
};

enum bop_severity {
    BOP_LOG_INFO = 1,
    BOP_LOG_WARNING = 2,
    BOP_LOG_ERROR = 3,
};

enum bop_urgency {
    BOP_TASK_BACKGROUND = 1, /* behind commands and polls */
    BOP_TASK_URGENT = 2,     /* in line with commands */
};

/* 1.1. What follows when a plugin closes its link. */
enum bop_after_disconnect {
    /* The device stays online, and its next request opens a new connection. The old one closes
     * once no request is in flight. It does nothing unless the link is tcp:. */
    BOP_HANG_UP = 1,
    /* As when the link fails: its devices go offline, and are greeted again on a new one. */
    BOP_RECONNECT = 2,
    /* This device stays offline until the site is reloaded. For a refusal that trying again cannot
     * cure and may make worse, such as a wrong password. */
    BOP_GIVE_UP = 3,
};

/* Owned by the host, and valid from the plugin's `create` until its `destroy` returns. */
struct bop_device {
    uint32_t size;
    uint32_t link; /* one of enum bop_link_kind */
    const bop_host *host;
    void *state;               /* the descriptor's `state_size` bytes, zero at first */
    const char *name;          /* as in the site file */
    const bop_value *settings; /* one for each declared setting, in that order */

    /* 1.1. The host as the link names it, without brackets, and the port. Otherwise "" and 0. */
    const char *host_name;
    uint16_t port;
};

struct bop_host {
    uint32_t size;
    uint16_t major;
    uint16_t minor;

    /* An optional table by name, or NULL. It lives as long as the device. */
    const void *(*extension)(bop_device *device, const char *name);

    /* --- The device. Any callback but `destroy` may use these. --- */

    /* In `create` only: the setting of this name is wrong, for the reason given. */
    void (*reject)(bop_device *device, const char *setting, const char *message);

    /* Adds a group, or replaces the one with its id; points that remain keep their values. A
     * group with no points is removed. */
    void (*declare)(bop_device *device, const bop_group *group);

    /* What an operator should know about the device: its model, and its mode or condition.
     * NULL leaves either as it is. */
    void (*describe)(bop_device *device, const char *model, const char *detail);

    /* The values of `count` points from `first`. Publish all that is heard: the host finds the
     * changes. `evidence` is an enum bop_evidence; `values` is NULL where that has none. */
    void (*publish)(bop_device *device, uint32_t group, uint32_t first, const double *values,
                    uint32_t count, uint32_t evidence);

    /* An enum bop_event, after publishing the value that goes with it. In the first 250 ms of a
     * TCP link it may be an old one, so the host shows it but fires no rule. */
    void (*emit)(bop_device *device, uint32_t group, uint32_t index, uint32_t event);

    /* The name that the device stores for a point. The user's own labels win. "" removes it. */
    void (*label)(bop_device *device, uint32_t group, uint32_t index, const char *text);

    /* Words to show beside a point's value, such as a sensor's fault. "" removes them. */
    void (*note)(bop_device *device, uint32_t group, uint32_t index, const char *text);

    /* How long the device's own timer on a point has left to run. 0 when there is none. */
    void (*countdown)(bop_device *device, uint32_t group, uint32_t index, uint32_t remaining_ms);

    /* A line for the operators' log. `severity` is an enum bop_severity. Repeats are folded. */
    void (*log)(bop_device *device, uint32_t severity, const char *message);

    /* In `receive` only: the meaning of this frame in words, for the wire trace. */
    void (*explain)(bop_device *device, const char *meaning);

    /* Milliseconds on a clock that never steps back. Virtual under test. */
    uint64_t (*now_ms)(bop_device *device);

    /* Calls the plugin's `timer` once, after the delay. Setting an id below BOP_MAX_TIMERS again
     * moves that timer, and a delay of 0 cancels it. All are cancelled when the link drops. */
    void (*set_timer)(bop_device *device, uint32_t id, uint32_t delay_ms);

    /* Starts a job of the plugin's own, unless one with this step and tag is unfinished or the
     * link is down. It runs once the device is online. `urgency` is an enum bop_urgency. */
    void (*start_task)(bop_device *device, bop_step *step, uint32_t tag, uint32_t urgency);

    /* Brings the next poll forward, after something that may have changed many points. */
    void (*poll_now)(bop_device *device);

    /* Sends at once, outside any job, for protocols with no turns to take. Between two connections
     * to a device that hangs up, the bytes are lost: start a task there. */
    void (*send)(bop_device *device, bop_bytes bytes, const char *meaning);

    /* --- A job. --- */

    /* On a write's first turn: this job sees to the first `count` changes only, as many as fit
     * its frame. The rest come back in another job. Without this call it takes them all. */
    void (*take)(bop_job *job, uint32_t count);

    /* In a step: sends a request. */
    void (*request)(bop_job *job, const bop_request *request);

    /* In a step: gives up the link, and asks for the next turn after the delay. */
    void (*sleep)(bop_job *job, uint32_t delay_ms);

    /* One of an action's declared results. A name given again starts another row of a table. */
    void (*result)(bop_job *job, const char *name, const bop_value *value);

    /* How far a long action has come. */
    void (*progress)(bop_job *job, uint32_t done, uint32_t total);

    /* Ends the job, once, with an enum bop_outcome. The message may be NULL unless it is refused.
     * In a step that has just made a BOP_REQUEST_NO_REPLY request, it holds once that has left. */
    void (*finish)(bop_job *job, uint32_t outcome, const char *message);

    /* --- 1.1. Any callback but `destroy` may use these. --- */

    /* Closes the link after this callback has returned; not in `create`. `then` is an enum
     * bop_after_disconnect. Operators see the reason, which may be NULL only with BOP_HANG_UP. */
    void (*disconnect)(bop_device *device, uint32_t then, const char *reason);

    /* Masks these bytes like a secret setting, from now on and in the frame being received. For
     * what is made from a secret or is as good as one: a digest, an encoding, a session's token.
     * The host remembers the last BOP_MAX_CONCEALED. */
    void (*conceal)(bop_device *device, bop_bytes secret);

    /* Like `publish`, for one point of BOP_KIND_TEXT. Longer text is cut to BOP_MAX_TEXT. Use
     * `publish` for BOP_LAPSED and BOP_UNKNOWN. */
    void (*publish_text)(bop_device *device, uint32_t group, uint32_t index, const char *text,
                         uint32_t evidence);
};

#endif
