/* One device of another site: what the plugin's files share. The README describes the messages. */
#ifndef REMOTE_H
#define REMOTE_H

#include "mqtt/login.h"

#include <boardop/calls.h>
#include <boardop/transport.h>
#include <jansson.h>

#define REMOTE_NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_"

enum {
    REMOTE_VERSION = 1,
    REMOTE_MAX_NAME = 63,
    REMOTE_MAX_HOST = 255,
    REMOTE_TIMEOUT_MS = 2000,
};

enum remote_timer {
    REMOTE_KEEP_ALIVE_TIMER,
    REMOTE_SILENCE_TIMER
};

struct remote_group {
    uint32_t count; /* 0 while it is not declared */
    uint32_t kind;
    uint32_t choice_count;
    char name[REMOTE_MAX_NAME + 1];
    int64_t layout; /* of the far site when it was declared */

    /* The latest write: when it left, and the index behind its last point. */
    uint64_t written_ms;
    uint32_t written_end;
};

struct remote {
    /* From the link and the settings. */
    char host[REMOTE_MAX_HOST + 1];
    char site[REMOTE_MAX_NAME + 1];
    char name[REMOTE_MAX_NAME + 1];
    struct login login;

    /* Owned by transport.c. */
    struct session *session;
    char follower[REMOTE_MAX_NAME + 1];

    /* From the far site's latest messages. */
    bool is_site_offline;
    int64_t layout;
    int64_t sequence;
    int64_t clock_offset_ms; /* its clock less ours */
    uint32_t listed_groups;  /* a bit for each id */

    bool is_following;          /* the sequence is known */
    bool needs_reading;         /* something was missed, so all must be read again */
    bool is_reading;            /* such a reading has begun, and has not come to its end */
    uint32_t unanswered_writes; /* sent since that reading began, and not answered */

    /* The latest request. */
    uint32_t last_id;
    uint64_t asked_ms;

    json_t
        *pressed_buttons; /* [group, index] of each button that is down, by a key made of those */
    struct remote_group groups[BOP_MAX_GROUPS];
};

/* A job's memory: how far a reading of the whole device has come. */
struct remote_reading {
    enum remote_stage {
        REMOTE_AT_HEAD,
        REMOTE_AT_SHAPE,
        REMOTE_AT_POINTS
    } stage;
    uint32_t group;
    uint32_t first;
};

/* transport.c */
extern const bop_transport remote_transport;
void remote_keep_alive(bop_device *device);

/* Takes the device offline by ending its connection. The host then connects and greets again. */
void remote_disconnect(bop_device *device, const char *reason);

/* link.c: takes the link apart, or rejects it. */
bool remote_read_link(bop_device *device);

/* message.c */
const char *remote_text(const json_t *object, const char *key); /* "" when absent */
int64_t remote_integer(const json_t *object, const char *key);

/* Sends "VERB {...}" with a new id, and releases the object. */
void remote_send_request(bop_job *job, bop_request request, const char *verb, json_t *object,
                         const char *meaning);

/* Refines the estimate of the far site's clock from a reply to the latest request. */
void remote_update_clock_offset(bop_device *device, const json_t *reply);

/* groups.c: declares the far device's groups. A later release may have kinds that this one lacks.
 */
bool remote_is_unknown_kind(const json_t *shape);
bool remote_declare(bop_device *device, uint32_t id, const json_t *shape);
void remote_drop_unlisted(bop_device *device);

/* points.c: these ignore whatever does not fit the declared points. */
bool remote_apply_page(bop_device *device, const json_t *page);
void remote_apply_event(bop_device *device, const json_t *message);

/* Emits a presumed release for each button that is down, since its real one may be missed. */
void remote_release_buttons(bop_device *device);
void remote_mark_stale(bop_device *device);

/* sync.c */
bop_step remote_read_all;
bop_step remote_probe;
void remote_on_status(bop_device *device, bop_job *job, bool is_online);
void remote_on_silence(bop_device *device);
void remote_on_feed(bop_device *device, const json_t *message);
void remote_on_read_reply(bop_job *job, const json_t *reply);
void remote_on_probe_reply(bop_job *job, const json_t *reply);

/* After a reply that is not part of a reading: reads all again if anything was missed. */
void remote_check_sync(bop_device *device, const json_t *reply);

/* write.c */
bop_step remote_write;
bop_step remote_pulse;
void remote_on_write_reply(bop_job *job, const json_t *reply);

/* A request's `expect`, which selects the handler of its reply. */
enum remote_purpose {
    REMOTE_FOR_READING,
    REMOTE_FOR_PROBE,
    REMOTE_FOR_WRITE
};

#endif
