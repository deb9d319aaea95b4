#include "broker.h"

#include "base/error.h"
#include "base/memory.h"

enum {
    FIRST_RETRY_MS = 250,
    LONGEST_RETRY_MS = 5000,
    STABLE_MS = 10000, /* a connection that has lasted so long starts the back-off afresh */
};

static void look_up(uv_timer_t *timer);

static void free_handle(uv_handle_t *handle)
{
    free(handle);
}

static void end_session(struct broker *broker)
{
    if (broker->poll != NULL) {
        uv_close((uv_handle_t *)broker->poll, free_handle);
    }

    session_close(broker->session);
    broker->session = NULL;
    broker->poll = NULL;
    broker->events = 0;
}

static void fail(struct broker *broker, const char *reason)
{
    broker->lost(broker->options.subject, reason);
    if (broker->session != NULL && uv_now(broker->loop) - broker->opened_ms >= STABLE_MS) {
        broker->retry_ms = FIRST_RETRY_MS;
    }
    end_session(broker);

    /* With jitter, so that the sites of a campus do not all come back in one instant. */
    const uint64_t jitter_ms = uv_hrtime() % (broker->retry_ms / 2);

    uv_timer_start(&broker->timer, look_up, broker->retry_ms - jitter_ms, 0);
    broker->retry_ms =
        broker->retry_ms * 2 < LONGEST_RETRY_MS ? broker->retry_ms * 2 : LONGEST_RETRY_MS;
}

static void on_ready(uv_poll_t *poll, int status, int events)
{
    struct broker *broker = poll->data;

    /* libuv stops the handle on an error. */
    (void)events;
    broker->events = status < 0 ? 0 : broker->events;
    session_handle_io(broker->session);
}

static void tend(uv_timer_t *timer)
{
    session_keep_alive(CONTAINER_OF(timer, struct broker, timer)->session);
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

    if (broker->poll == NULL) {
        broker->poll = memory_allocate(1, sizeof *broker->poll);
        uv_poll_init(broker->loop, broker->poll, session_descriptor(broker->session));
        broker->poll->data = broker;
    }
    if (events != broker->events) {
        broker->events = events;
        uv_poll_start(broker->poll, events, on_ready);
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
    broker->opened_ms = uv_now(broker->loop);
    if (broker->session != NULL) {
        uv_timer_start(&broker->timer, tend, SESSION_KEEP_ALIVE_MS, SESSION_KEEP_ALIVE_MS);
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

static void look_up(uv_timer_t *timer)
{
    struct broker *broker = CONTAINER_OF(timer, struct broker, timer);
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM};
    const int status = uv_getaddrinfo(broker->loop, &broker->lookup, on_found,
                                      broker->options.login->host, NULL, &hints);

    if (status != 0) {
        on_found(&broker->lookup, status, NULL);
    }
}

void broker_open(struct broker *broker, uv_loop_t *loop, const struct session_options *options,
                 void (*lost)(void *subject, const char *reason))
{
    *broker = (struct broker){
        .loop = loop, .options = *options, .lost = lost, .retry_ms = FIRST_RETRY_MS};

    uv_timer_init(loop, &broker->timer);
    look_up(&broker->timer);
}

void broker_close(struct broker *broker)
{
    broker->is_closed = true;
    end_session(broker);
    uv_close((uv_handle_t *)&broker->timer, NULL);
}
