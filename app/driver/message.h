/* The messages between the engine and a driver.
 *
 * The encoding is private and native. A driver runs foreign code: reading checks a message's form
 * and cleans its text, and the engine must still check each device, group, index and value against
 * what was declared.
 *
 * An upgrade leaves the old engine running, and it then starts the new executable as its driver.
 * So a type keeps its number and its layout, new types go at the end, and a driver sends a new type
 * only to an engine that has shown that it knows it.
 *
 * The engine starts each driver with DRIVER_MESSAGE_VERSION_VARIABLE in its environment. A driver
 * that cannot serve that version loads no plugin, and says in MESSAGE_FAILED that the engine needs
 * a restart. The engine shows that reason as it does any other.
 */
#ifndef DRIVER_MESSAGE_H
#define DRIVER_MESSAGE_H

#include "base/buffer.h"
#include "base/strings.h"
#include "model/device.h"
#include "model/setup.h"

/* Raise it in each release that adds types. Version 1 is release 1.0, whose engine sets no
 * variable. */
#define DRIVER_MESSAGE_VERSION "2"
#define DRIVER_MESSAGE_VERSION_VARIABLE "BOARDOP_MESSAGE_VERSION"

enum {
    MESSAGE_MAX_SIZE = 8 * 1024 * 1024,
    MESSAGE_NO_COMMAND = 0, /* the `command` of a fade step, which gets no MESSAGE_DONE */
};

/* After each type: the members of struct message that it uses, besides `device`. */
enum message_type {
    /* --- To a driver --- */

    /* add. Runs the plugin's `create` only. The answer is a MESSAGE_GROUP for each group and then
     * MESSAGE_ACCEPTED, or else MESSAGE_REJECTED, after which the device does not exist. A device
     * may be added under a new number while its namesake is still connected. */
    MESSAGE_ADD = 1,

    /* From then on the driver keeps the device connected. Sent again, it has a device that is kept
     * offline for a refusal read its secrets and try once more, and does nothing to any other. */
    MESSAGE_CONNECT,

    MESSAGE_REMOVE, /* its commands end first; messages about it may still be under way */
    MESSAGE_WRITE,  /* command, points */
    MESSAGE_ACTION, /* command, action */
    MESSAGE_CANCEL, /* command. Of an action; one that has already ended is passed over */
    MESSAGE_TRACE,  /* tracing; for all devices */
    MESSAGE_PING,
    MESSAGE_QUIT, /* plugins may still send as their links close; not so if the socket ends */

    /* --- To the engine --- */

    MESSAGE_PLUGIN, /* catalog. Always the first, unless MESSAGE_FAILED is */
    MESSAGE_FAILED, /* reason. The plugin will not load or is misbehaving; the driver then exits */
    MESSAGE_ACCEPTED,
    MESSAGE_REJECTED,  /* rejection */
    MESSAGE_GROUP,     /* group. For device_check_shape and device_declare */
    MESSAGE_HEALTH,    /* health. After the values that were read on connecting, or went stale */
    MESSAGE_VALUES,    /* values. Changes only, of value or of state */
    MESSAGE_EVENT,     /* event. After the value that goes with it */
    MESSAGE_LABEL,     /* remark */
    MESSAGE_NOTE,      /* remark */
    MESSAGE_COUNTDOWN, /* countdown */
    MESSAGE_ROW,       /* command, row */
    MESSAGE_PROGRESS,  /* command, progress */
    MESSAGE_DONE,      /* command, done. Exactly once, after the values that it confirms */
    MESSAGE_LOG,       /* log. Repeats are already folded; changes of health are not logged */
    MESSAGE_WIRE,      /* wire. Only while tracing */
    MESSAGE_PONG,

    /* --- Since version 2 --- */

    /* To a driver: levels. A fade step of a level group. It means the same as a MESSAGE_WRITE with
     * MESSAGE_NO_COMMAND, which is its `command` too. */
    MESSAGE_STEP,

    /* To the engine: levels. What MESSAGE_VALUES says of confirmed or assumed levels, except that a
     * run may include points that did not change. Sent only after a MESSAGE_STEP has come. */
    MESSAGE_LEVELS,

    /* To a driver: command, points (values are ignored). Has the device polled, ahead of other
     * routine work, in a poll that starts after this message and after any command on these points.
     * MESSAGE_DONE then follows the values that changed:
     *   MESSAGE_CONFIRMED   the device reported every one of these points
     *   MESSAGE_SENT        the plugin has no way to read some of them
     *   MESSAGE_TIMED_OUT   the device did not answer; the points may have gone stale
     *   MESSAGE_REFUSED     it is offline, or said no
     * It changes no output, and cannot be cancelled. */
    MESSAGE_READ_BACK,

    /* To the engine: contradiction. The device acknowledged a write, and the next thing heard of
     * this point was a poll that read another value. It follows the message with that value, and
     * comes before the end of a MESSAGE_READ_BACK that the poll serves. Never of a shutter, nor
     * after an action or a tied write that could explain the change. Sent only to an engine that
     * sets DRIVER_MESSAGE_VERSION_VARIABLE. */
    MESSAGE_CONTRADICTED,

    /* To a driver: command. The answer is the device's capture as the MESSAGE_ROWs of
     * capture/rows.h, and then MESSAGE_DONE. */
    MESSAGE_CAPTURE,

    /* To a driver: command. The same, once the device has been greeted, polled and probed, or is
     * offline. It takes 30 s at most, changes no output, and cannot be cancelled. */
    MESSAGE_VERIFY,

    /* To the engine: text. It stands for MESSAGE_VALUES where a text point is confirmed or assumed.
     * See message_for_version_1. */
    MESSAGE_TEXT,

    /* To a driver: sent_ms, on clock_steady_ms; for all devices. The messages that follow were sent
     * at that time. Until the first, a driver takes each order to be new. */
    MESSAGE_TIME,

    MESSAGE_TYPE_END,
};

struct message_add {
    const char *name;
    struct settings settings; /* lines do not travel */
};

/* Points of one group, each once and in rising order. */
struct message_points {
    uint32_t group;
    uint32_t layout; /* from the group's latest MESSAGE_GROUP; 0 to go unchecked */
    uint32_t count;
    const bop_change *changes;

    /* Of a fade step: when it should leave, on clock_steady_us. 0 is at once. */
    uint64_t due_us;
};

/* Neighbouring points of a level group. */
struct level_run {
    uint32_t first;
    uint32_t count;
};

static inline uint32_t level_run_end(struct level_run run)
{
    return run.first + run.count;
}

/* Reading checks that the runs rise, that none is empty, and that there is a level for each of
 * their points. So they all lie in a group if the last one does. */
struct message_levels {
    uint32_t group;
    uint32_t layout; /* as in struct message_points */
    uint32_t run_count;
    const struct level_run *runs; /* rising, not overlapping; at least one */
    const uint8_t *levels;        /* of all runs, one after another */

    uint64_t due_us; /* of a step, as in struct message_points */

    uint32_t known; /* of a report: POINT_CONFIRMED or POINT_ASSUMED */
    bool is_news;   /* of a report: the points that changed may fire a rule */
};

struct message_action {
    /* In the catalog's actions. For `pulse`, give that of catalog_device_pulse: it ends in
     * MESSAGE_DECLINED when the engine must time it, also for seconds outside its range. */
    uint32_t position;
    struct message_points points; /* none for an action on the device; values are ignored */
    struct strings words;         /* the arguments, as field_parse_words takes them */
};

struct message_rejection {
    const char *key; /* of the setting at fault; "" when one is missing */
    const char *reason;
};

struct message_group {
    /* Changes whenever an index comes to mean another point, so that a command which crosses this
     * message is refused instead of switching the wrong load. */
    uint32_t layout;
    bop_group shape;
};

struct message_health {
    uint32_t state; /* enum device_state */
    const char *model;
    const char *detail;
    uint64_t junk_bytes;
    uint64_t silent_ms; /* since the device was last heard; 0 when it never was */
};

struct message_values {
    uint32_t group;
    uint32_t first;
    uint32_t count;
    uint32_t known;       /* enum point_state, never POINT_PENDING */
    bool is_news;         /* it may fire a rule */
    uint64_t silent_ms;   /* of stale points: since the device last answered */
    const double *values; /* NULL for stale points, which keep theirs, and for unknown ones */
};

struct message_text {
    uint32_t group;
    uint32_t index;
    uint32_t known; /* POINT_CONFIRMED or POINT_ASSUMED */
    bool is_news;
    const char *text;
};

struct message_event {
    uint32_t group;
    uint32_t index;
    uint32_t event; /* enum bop_event */
    bool is_old;    /* it is shown, but fires no rule */
};

struct message_remark {
    uint32_t group;
    uint32_t index;
    const char *text; /* "" removes it */
};

struct message_countdown {
    uint32_t group;
    uint32_t index;
    uint32_t remaining_ms;
};

struct message_contradiction {
    uint32_t group;
    uint32_t index;
    double acknowledged;
};

struct message_row {
    json_t *data;  /* an object of the results that were given */
    json_t *heads; /* an array of their names, in the order of their declaration */
    json_t *cells; /* an array of them as people read them, in the same order */
};

struct message_progress {
    uint32_t done;
    uint32_t total;
};

enum message_outcome {
    MESSAGE_CONFIRMED,
    MESSAGE_SENT,
    MESSAGE_REFUSED,    /* of a write: none of its points was changed */
    MESSAGE_TIMED_OUT,  /* it left, and all or part of it may have been carried out */
    MESSAGE_SUPERSEDED, /* refused, since newer values took the place of all of its own */
    MESSAGE_WRONG,      /* refused for a wrong argument, point or value */
    MESSAGE_DECLINED,   /* a pulse that the device cannot time; nothing was sent */
    MESSAGE_OUTCOME_COUNT,
};

struct message_done {
    uint32_t outcome; /* enum message_outcome */
    const char *text; /* the cause, or a remark; it does not name the device */
};

struct message_log {
    uint32_t severity; /* enum bop_severity */
    const char *text;
};

struct message_wire {
    bool is_outgoing;
    bool is_text;
    bool is_poll;
    bool is_junk;
    const char *meaning;
    bop_bytes bytes;
};

/* A message borrows all that it points at. Text may be NULL when written, and then reads as "". */
struct message {
    enum message_type type;
    uint32_t device;  /* the engine's own number for it */
    uint32_t command; /* likewise */

    union {
        struct message_add add;
        struct message_points points;
        struct message_levels levels;
        struct message_action action;
        bool tracing;
        uint64_t sent_ms;

        json_t *catalog; /* for catalog_from_json */
        const char *reason;
        struct message_rejection rejection;
        struct message_group group;
        struct message_health health;
        struct message_values values;
        struct message_text text;
        struct message_event event;
        struct message_remark remark;
        struct message_countdown countdown;
        struct message_contradiction contradiction;
        struct message_row row;
        struct message_progress progress;
        struct message_done done;
        struct message_log log;
        struct message_wire wire;
    };
};

/* In a driver: whether it can serve the version that its engine has set in the environment. */
bool message_check_engine_version(struct error *error);

/* The number of points in all the runs. */
uint32_t message_level_count(const struct message_levels *levels);

/* The same news for an engine that knows no text points: they are sensors that have no reading,
 * with their text as a note. */
struct message message_for_version_1(const struct message *message);

/* Appends the message's bytes. */
void message_write(struct buffer *out, const struct message *message);

/* Cuts a stream into messages. A zeroed reader is empty. */
struct message_reader {
    struct buffer input; /* append what arrives, but not while a message from it is in use */

    /* The rest is private. */
    size_t position;
    struct settings settings;
    struct strings words;
    json_t *documents;
};

enum message_status {
    MESSAGE_READY,      /* the message is valid until the next call on the reader */
    MESSAGE_INCOMPLETE, /* append more */
    MESSAGE_MALFORMED,  /* the stream is of no more use */
};

/* Call it until it gives something other than MESSAGE_READY. */
enum message_status message_read(struct message_reader *reader, struct message *message);
void message_reader_free(struct message_reader *reader);

#endif
