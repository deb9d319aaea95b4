/* Debian's mosquitto on loopback, from a configuration in the sandbox, and a client that watches
 * it.
 *
 * It needs the packages mosquitto and mosquitto-clients, and openssl for TLS. */
#ifndef TESTS_PEERS_BROKER_H
#define TESTS_PEERS_BROKER_H

#include "harness/harness.h"

#define BROKER_USER "sites"
#define BROKER_PASSWORD "correct-horse-battery"

enum broker_flag {
    BROKER_PASSWORDS = 1 << 0, /* it takes BROKER_USER alone; broker/password holds the password */
    BROKER_TLS = 1 << 1,       /* as "localhost", by the authority in broker/ca.crt */
    BROKER_CERTIFICATES = 1 << 2, /* it asks for broker/client.crt, with broker/client.key */
    BROKER_UNWATCHED = 1 << 3,    /* for measuring; broker_latest and the like then do not work */
    BROKER_READ_ONLY = 1 << 4,    /* its access rules let the site read, and publish nothing */
};

struct broker {
    unsigned port;
    const char *url;  /* "mqtt://127.0.0.1:PORT" or "mqtts://localhost:PORT" */
    const char *keys; /* the lines with which [mqtt] or a remote device logs in */
    struct process *process;

    /* Private. */
    unsigned flags;
    unsigned open_port; /* a second one, with no login, for the test's own clients */
    struct process *watcher;
};

struct broker *broker_start(unsigned flags);

/* Kills it, and starts it again on the same port with nothing retained. */
void broker_kill(struct broker *broker);
void broker_restart(struct broker *broker);

/* `options` are those of mosquitto_pub, such as "-m ON" or "-r -n". */
void broker_publish(struct broker *broker, const char *topic, const char *options);

/* All that has been published since it started, a line for each: "RETAIN TOPIC PAYLOAD". */
const char *broker_history(struct broker *broker);

/* The payload last retained on the topic; "" when there is none. */
const char *broker_latest(struct broker *broker, const char *topic);
void broker_await(struct broker *broker, const char *topic, const char *payload);

#endif
