/* The bridge's logic, with no sockets and no clock: the engine's messages become topics, and
 * messages from the broker become lines for the engine. docs/mqtt.md is the reference. */
#ifndef GATEWAY_GATEWAY_H
#define GATEWAY_GATEWAY_H

#include "gateway/discovery.h"
#include "gateway/outbox.h"
#include "model/site.h"

#define GATEWAY_NEVER UINT64_MAX

enum {
    GATEWAY_DEBOUNCE_MS = 200,      /* after a change to points or labels, which come in bursts */
    GATEWAY_COMMAND_LIFE_MS = 3000, /* from the broker to its start in the engine */
};

/* The [mqtt] section, with its defaults filled in. The text must outlive the gateway. */
struct gateway_options {
    const char *site;
    const char *discovery_prefix;
    const char *include; /* these three are addresses, or NULL */
    const char *exclude;
    const char *entities;
    bool commands;
    bool discovery;
    double rate;
};

struct gateway_message {
    const char *topic;
    const char *payload;
    size_t length;
    bool is_retained;
    uint64_t age_ms; /* the longest that it can have been on its way from the broker */
};

struct gateway {
    struct gateway_options options;
    struct gateway_io io;
    struct outbox outbox;

    struct site *site; /* a copy of the engine's, kept up to date by its messages */
    bool has_started;
    bool is_suspended;

    struct device_topics **devices;
    size_t device_count;
    struct discovery scenes;

    char *named_groups;       /* as text, to notice a change in a group that a filter may name */
    uint64_t check_ms;        /* when the filters are next checked */
    char *filter_error;       /* as last reported, or NULL */
    bool has_withheld_points; /* a device was rebuilt while `exclude` was broken */

    struct sent_line *sent_lines;
    size_t sent_line_count;
};

struct gateway *gateway_new(const struct gateway_options *options, const struct gateway_io *io);
void gateway_free(struct gateway *gateway);

void gateway_on_engine_message(struct gateway *gateway, const json_t *message);

/* Call this once the first full copy of the site has arrived, and before connecting. */
void gateway_start(struct gateway *gateway);

/* The steps of each connection to the broker. Messages can arrive from gateway_subscribe on. */
void gateway_subscribe(struct gateway *gateway);
void gateway_connect(struct gateway *gateway);
void gateway_disconnect(struct gateway *gateway);

void gateway_on_broker_message(struct gateway *gateway, const struct gateway_message *message);

/* The engine has stopped answering. Until its next message the site is published as offline, with
 * every value stale, and commands are refused. */
void gateway_suspend(struct gateway *gateway);

/* Publishes what is due, and returns when to call it next. Also call it after every message. */
uint64_t gateway_publish_due(struct gateway *gateway);

enum gateway_stop_mode {
    GATEWAY_MARK_STALE,   /* every value is marked stale */
    GATEWAY_CLEAR_TOPICS, /* every topic is cleared */
};

/* Queues the last messages, for outbox_drain. The gateway can then only be freed. */
void gateway_stop(struct gateway *gateway, enum gateway_stop_mode mode);

uint64_t gateway_now_ms(const struct gateway *gateway);

/* A line for the operators' log. */
__attribute__((format(printf, 2, 3))) void gateway_warn(struct gateway *gateway, const char *format,
                                                        ...);

#endif
