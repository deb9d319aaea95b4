/* A TCP device on loopback, played by a thread that notes when each command arrives. */
#ifndef TESTS_BENCH_ACTOR_H
#define TESTS_BENCH_ACTOR_H

#include "bench/measure.h"

#include <pthread.h>
#include <semaphore.h>

enum actor_role {
    ACTOR_SINK,    /* every read is a command, and it never answers */
    ACTOR_DIMMER,  /* a Highcross DM3; a LEVEL line is a command */
    ACTOR_RELAYS,  /* a Highcross RL6; an ON or OFF line is a command */
    ACTOR_DMXFACE, /* a simulator answers for it; a request that sets channels is a command */
};

struct actor {
    unsigned port;

    /* Private. */
    enum actor_role role;
    int listener;
    unsigned simulator_port;
    _Atomic int connection;
    pthread_t thread;
    sem_t arrived;
    _Atomic double arrived_ms;
    _Atomic bool armed;
    int values[6];
};

/* It serves one connection after another, until the test ends. */
struct actor *actor_start(enum actor_role role);

void actor_await_connection(struct actor *actor);

/* Writes the text to a descriptor, and gives the time until the actor's next command. */
double actor_time(struct actor *actor, int descriptor, const char *text);

#endif
