#include "bench/actor.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum {
    PATIENCE_SECONDS = 5
};

static void tell_state(struct actor *actor, FILE *out)
{
    for (int i = 0; actor->role == ACTOR_DIMMER && i < 3; i++) {
        fprintf(out, "LEVEL[%d] = %d\r\n%s[%d]\r\n", i + 1, actor->values[i],
                actor->values[i] > 0 ? "ON" : "OFF", i + 1);
    }
    for (int i = 0; actor->role == ACTOR_RELAYS && i < 6; i++) {
        fprintf(out, "RELEASED[%d]\r\n%s[%d]\r\n", i + 1, actor->values[i] ? "ON" : "OFF", i + 1);
    }
}

static void note_arrival(struct actor *actor, double time_ms)
{
    if (atomic_exchange(&actor->armed, false)) {
        actor->arrived_ms = time_ms;
        sem_post(&actor->arrived);
    }
}

/* The plugin keeps one line in flight, so each read is one line. */
static void answer(struct actor *actor, const char *line, double time_ms, FILE *out)
{
    const char *bracket = strchr(line, '[');
    const char *equals = strchr(line, '=');

    if (line[0] == '?') {
        tell_state(actor, out);
    } else if (bracket == NULL) {
        fputs("PING_REPLY\r\n", out);
    } else {
        actor->values[(strtoul(bracket + 1, NULL, 10) - 1) % 6] =
            equals != NULL ? (int)strtol(equals + 1, NULL, 10) : line[1] == 'N';
        note_arrival(actor, time_ms);
        fputs(line, out);
    }
    fflush(out);
}

static void serve(struct actor *actor, int connection)
{
    FILE *out = fdopen(connection, "w");
    char line[4096];
    ssize_t length;

    setsockopt(connection, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    if (actor->role != ACTOR_SINK) {
        fprintf(out, "DEVICE = %s\r\n", actor->role == ACTOR_DIMMER ? "DM3" : "RL6");
        tell_state(actor, out);
        fflush(out);
    }

    actor->connection = connection;
    while ((length = read(connection, line, sizeof line - 1)) > 0) {
        const double time_ms = measure_now_ms();

        line[length] = '\0';
        if (actor->role == ACTOR_SINK) {
            note_arrival(actor, time_ms);
        } else {
            answer(actor, line, time_ms, out);
        }
    }

    actor->connection = -1;
    fclose(out);
}

/* The plugin keeps one request in flight, so each read is one request. */
static bool sets_dmx(const uint8_t *request, ssize_t length)
{
    static const uint8_t SET_DMX[] = {0x55, 0x02};
    const ssize_t head = 3;

    return length > head + 2 && memcmp(request + head, SET_DMX, sizeof SET_DMX) == 0;
}

static bool pass_on(struct actor *actor, int from, int to)
{
    uint8_t bytes[4096];
    const ssize_t length = read(from, bytes, sizeof bytes);
    const double time_ms = measure_now_ms();

    if (from == actor->connection && sets_dmx(bytes, length)) {
        note_arrival(actor, time_ms);
    }
    return length > 0 && send(to, bytes, length, MSG_NOSIGNAL) == length;
}

/* It waits for a request in `read`, as the other actors do. A DMXface never speaks first. */
static void serve_through_simulator(struct actor *actor, int connection)
{
    const struct sockaddr_in address = {
        AF_INET, htons(actor->simulator_port), {htonl(INADDR_LOOPBACK)}};
    const int simulator = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);

    setsockopt(connection, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    setsockopt(simulator, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    actor->connection = connection;
    if (connect(simulator, (const struct sockaddr *)&address, sizeof address) == 0) {
        while (pass_on(actor, connection, simulator) && pass_on(actor, simulator, connection)) {
        }
    }

    actor->connection = -1;
    close(simulator);
    close(connection);
}

static void *play(void *subject)
{
    struct actor *actor = subject;
    int connection;

    while ((connection = accept4(actor->listener, NULL, NULL, SOCK_CLOEXEC)) >= 0) {
        if (actor->role == ACTOR_DMXFACE) {
            serve_through_simulator(actor, connection);
        } else {
            serve(actor, connection);
        }
    }
    return NULL;
}

static void stop(void *subject)
{
    struct actor *actor = subject;

    shutdown(actor->listener, SHUT_RDWR);
    shutdown(actor->connection, SHUT_RDWR);
    pthread_join(actor->thread, NULL);
}

struct actor *actor_start(enum actor_role role)
{
    const struct peer *listener = peer_listen();
    struct actor *actor = sandbox_keep(calloc(1, sizeof *actor));

    actor->port = listener->port;
    actor->role = role;
    actor->listener = listener->descriptor;
    actor->connection = -1;
    actor->values[0] = role == ACTOR_DIMMER ? 128 : 0;
    if (role == ACTOR_DMXFACE) {
        const char *link = simulator_start("dmxface tcp://127.0.0.1:0")->link;

        actor->simulator_port = (unsigned)strtoul(strrchr(link, ':') + 1, NULL, 10);
    }

    sem_init(&actor->arrived, 0, 0);
    CHECK(pthread_create(&actor->thread, NULL, play, actor) == 0);
    check_defer(stop, actor);
    return actor;
}

void actor_await_connection(struct actor *actor)
{
    AWAIT(actor->connection >= 0);
}

double actor_time(struct actor *actor, int descriptor, const char *text)
{
    const struct timespec deadline = {time(NULL) + PATIENCE_SECONDS, 0};

    actor->armed = true;

    const double start = measure_now_ms();

    if (write(descriptor, text, strlen(text)) < 0 ||
        sem_timedwait(&actor->arrived, &deadline) != 0) {
        FAIL("\"%s\" never reached the device", text);
    }
    return actor->arrived_ms - start;
}
