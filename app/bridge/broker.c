#include "broker.h"

#include "base/backoff.h"
#include "base/clock.h"
#include "base/error.h"
#include "base/memory.h"

enum {
    TICK_MS = 500, /* between pings; no more than SESSION_KEEP_ALIVE_MS */
    FIRST_RETRY_MS = 250,
    LONGEST_RETRY_MS = 5000,
    STABLE_MS = 10000, /* a connection that has lasted so long starts the back-off afresh */
};

static void end_session(struct broker *broker)
{
    watch_stop(&broker->watch);
    session_close(broker->session);
    broker->session = NULL;
}

static void fail(struct broker *broker, const char *reason)
{
    broker->lost(broker->options.subject, reason);
    if (broker->session != NULL && clock_steady_ms() - broker->opened_ms >= STABLE_MS) {
        broker->retry_ms = FIRST_RETRY_MS;
    }
    end_session(broker);

    /* With jitter, so that the sites of a campus do not all come back in one instant. */
    const uint64_t jitter_ms = uv_hrtime() % (broker->retry_ms / 2);

    timer_start(broker->timer, broker->retry_ms - jitter_ms);
    broker->retry_ms = backoff_next_ms(broker->retry_ms, FIRST_RETRY_MS, LONGEST_RETRY_MS);
}

static void on_ready(struct watch *watch, int events)
{
    (void)events;
    session_handle_io(CONTAINER_OF(watch, struct broker, watch)->session);
}

void broker_update(struct broker *broker)
{
    if (broker->session == NULL) {
        return;
    }
    if (session_error(broker->session) != NULL) {
        fail(broker, session_error(broker->session));
        return;
    }

    const int events = UV_READABLE | (session_wants_write(broker->session) ? UV_WRITABLE : 0);

    if (watch_is_active(&broker->watch)) {
        watch_change(&broker->watch, events);
    } else if (!watch_start(&broker->watch, broker->loop, session_descriptor(broker->session),
                            events, on_ready)) {
        fail(broker, "its socket cannot be watched");
    }
}

/* Each attempt takes the next of the host's addresses. */
static const struct addrinfo *choose(struct broker *broker, const struct addrinfo *list)
{
    for (unsigned i = 0; i < broker->next_address && list->ai_next != NULL; i++) {
        list = list->ai_next;
    }

    broker->next_address = list->ai_next != NULL ? broker->next_address + 1 : 0;
    return list;
}

static void connect_to(struct broker *broker, const struct addrinfo *chosen)
{
    struct session_options options = broker->options;
    char address[NI_MAXHOST] = "";

    getnameinfo(chosen->ai_addr, chosen->ai_addrlen, address, sizeof address, NULL, 0,
                NI_NUMERICHOST);

    options.address = address;
    broker->session = session_open(&options);
    broker->opened_ms = clock_steady_ms();
    broker->asked_ms = broker->opened_ms;
    if (broker->session != NULL) {
        timer_start(broker->timer, TICK_MS);
    } else {
        fail(broker, "out of memory");
    }
}

static void on_found(uv_getaddrinfo_t *lookup, int status, struct addrinfo *list)
{
    struct broker *broker = CONTAINER_OF(lookup, struct broker, lookup);
    struct error error;

    if (!broker->is_closed && list != NULL) {
        connect_to(broker, choose(broker, list));
    } else if (!broker->is_closed) {
        error_write(&error, ERROR_FAILED, "its name cannot be looked up: %s", uv_strerror(status));
        fail(broker, error.message);
    }
    uv_freeaddrinfo(list);
}

static void look_up(struct broker *broker)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM};
    const int status = uv_getaddrinfo(broker->loop, &broker->lookup, on_found,
                                      broker->options.login->host, NULL, &hints);

    if (status != 0) {
        on_found(&broker->lookup, status, NULL);
    }
}

/* One ping at a time, and none straight after an answer: a broker that wakes from a freeze would
 * answer a fresh ping before it forwards the commands that waited for it. */
static void on_timer(void *subject)
{
    struct broker *broker = subject;

    if (broker->session == NULL) {
        look_up(broker);
        return;
    }

    session_keep_alive(broker->session);
    if (broker->ping_topic != NULL && broker->asked_ms == 0) {
        broker->asked_ms = clock_steady_ms();
        session_ping(broker->session, broker->ping_topic);
    }
    timer_start(broker->timer, TICK_MS);
}

void broker_note_answer(struct broker *broker)
{
    if (broker->asked_ms != 0) {
        broker->answered_ms = broker->asked_ms;
        broker->asked_ms = 0;
        timer_start(broker->timer, TICK_MS);
    }
}

uint64_t broker_message_age_ms(const struct broker *broker)
{
    return broker->ping_topic != NULL ? clock_steady_ms() - broker->answered_ms : 0;
}

void broker_open(struct broker *broker, uv_loop_t *loop)
{
    broker->loop = loop;
    broker->timer = timer_new(loop, on_timer, broker);
    broker->retry_ms = FIRST_RETRY_MS;
    look_up(broker);
}

void broker_close(struct broker *broker)
{
    broker->is_closed = true;
    end_session(broker);
    timer_free(broker->timer);
}
