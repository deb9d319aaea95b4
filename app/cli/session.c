#include "cli/session.h"

#include "api/heartbeat.h"
#include "base/clock.h"
#include "base/text.h"
#include "cli/locate.h"
#include "model/json.h"

#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#define CLEAR_LINE "\r\033[K"

enum {
    /* The wait for an answer, in engine timeouts. A long reload keeps a sound engine from
     * answering, so a command that was sent is not given up at the first. */
    GIVE_UP_TIMEOUTS = 5,
    STOP_LIMIT_MS = 30000,
    MAX_LINE = PROTOCOL_MAX_REQUEST / 2, /* leaves room for escapes */
};

/* One request on its way. */
struct exchange {
    struct client *client;
    const struct listener *listener;
    int64_t id;
    int interrupts; /* a signalfd */
    struct heartbeat heartbeat;
    bool is_silent; /* the operator has been told that the engine does not answer */
    bool cancelled;
    bool shows_progress;
    bool ended;
    struct ending ending;
};

static struct ending read_ending(const json_t *done)
{
    const struct verdict verdict = protocol_read_done(done);
    struct ending ending = {.asks = verdict.asks};
    const char *message = verdict.message;

    if (message == NULL) {
        message = verdict.status == ERROR_NONE ? "" : json_get_text(done, "outcome");
    }
    error_write(&ending.error, verdict.status, "%s", text_or_empty(message));
    return ending;
}

static void read_farewell(const json_t *bye, struct error *error)
{
    const enum error_code status = (enum error_code)json_get_u32(bye, "status");

    error_write(error, status != ERROR_NONE ? status : ERROR_NO_ENGINE, "%s",
                text_or_empty(json_get_text(bye, "message")));
}

/* Nothing is sent before the greeting, so a frozen engine cannot run the command hours later. */
bool session_open(struct session *session, struct client *client, struct error *error)
{
    if (client == NULL) {
        return false;
    }

    json_t *greeting = client_wait(client, heartbeat_timeout_ms());
    const bool greeted = protocol_is(greeting, "hello");

    if (greeted) {
        *session = (struct session){.client = client};
        client_hello(client, "shell", false);
    } else if (protocol_is(greeting, "bye")) {
        read_farewell(greeting, error);
    } else {
        error_write(error, ERROR_NO_ENGINE, "the engine does not answer; nothing was sent to it");
    }

    if (!greeted) {
        client_close(client);
    }
    json_decref(greeting);
    return greeted;
}

void session_close(struct session *session)
{
    client_close(session->client);
    session->client = NULL;
}

int session_perform(const struct invocation *invocation, session_task *task)
{
    struct session session;
    struct error error = {0};

    if (!session_open(&session, locate_engine(invocation, NULL, &error), &error)) {
        return invocation_fail(&error);
    }

    const bool done = task(&session, invocation, &error);

    session_close(&session);
    return done ? ERROR_NONE : invocation_fail(&error);
}

static void show_progress(struct exchange *exchange, const json_t *message)
{
    if (isatty(STDERR_FILENO)) {
        exchange->shows_progress = true;
        fprintf(stderr, CLEAR_LINE "%u of %u; Ctrl-C cancels", json_get_u32(message, "done"),
                json_get_u32(message, "total"));
    }
}

static void hide_progress(struct exchange *exchange)
{
    if (exchange->shows_progress) {
        exchange->shows_progress = false;
        fputs(CLEAR_LINE, stderr);
    }
}

static void hear(struct exchange *exchange, const json_t *message)
{
    const struct listener *listener = exchange->listener;
    const int64_t id = json_get_integer(message, "id");

    if (exchange->is_silent) {
        exchange->is_silent = false;
        fputs("boardop: the engine answers again\n", stderr);
    }
    if (heartbeat_hear(&exchange->heartbeat, message)) {
        return;
    }

    /* A refusal with no id is of a request that the engine could not even read. */
    if (protocol_is(message, "done") && (id == exchange->id || id == 0)) {
        exchange->ended = true;
        exchange->ending = read_ending(message);
    } else if (protocol_is(message, "bye")) {
        exchange->ended = true;
        read_farewell(message, &exchange->ending.error);
    } else if (protocol_is(message, "lost")) {
        fprintf(stderr, "boardop: the output fell behind, and %u lines are missing here\n",
                json_get_u32(message, "count"));
    } else if (id != exchange->id) {
        if (listener->other != NULL) {
            listener->other(listener->context, message);
        }
    } else if (protocol_is(message, "progress")) {
        show_progress(exchange, message);
    } else if (protocol_is(message, "row") && listener->row != NULL) {
        hide_progress(exchange);
        listener->row(listener->context, message);
    }
}

static void take_interrupt(struct exchange *exchange)
{
    struct signalfd_siginfo signal_info;

    if (read(exchange->interrupts, &signal_info, sizeof signal_info) <= 0) {
        return;
    }

    if (exchange->listener->endless) {
        exchange->ended = true;
    } else if (exchange->cancelled) {
        exchange->ended = true;
        error_write(&exchange->ending.error, ERROR_FAILED,
                    "interrupted; the command may still be running");
    } else {
        exchange->cancelled = true;
        client_send(exchange->client,
                    json_pack("{s:s, s:I}", "op", "cancel", "request", (json_int_t)exchange->id));
    }
}

/* Where SIGPIPE is ignored, as under systemd, nothing else would end a watch that nobody reads. */
static bool is_unheard(const struct exchange *exchange)
{
    return exchange->listener->endless && ferror(stdout);
}

static void check_engine(struct exchange *exchange, uint64_t now_ms)
{
    const bool is_endless = exchange->listener->endless;
    const int64_t timeout_ms = exchange->heartbeat.timeout_ms;
    const int64_t unanswered_ms = heartbeat_check(&exchange->heartbeat, exchange->client, now_ms);

    if (unanswered_ms >= GIVE_UP_TIMEOUTS * timeout_ms) {
        exchange->ended = true;
        error_write(&exchange->ending.error, ERROR_NO_ENGINE, "the engine does not answer%s",
                    is_endless ? "" : "; unless it had started the command, that has expired");
    } else if (unanswered_ms >= timeout_ms && !exchange->is_silent) {
        exchange->is_silent = true;
        hide_progress(exchange);
        fprintf(stderr, "boardop: no engine: it has stopped answering%s; waiting for it\n",
                is_endless ? ", and nothing above is live" : "");
    }
}

static void await_news(struct exchange *exchange, uint64_t now_ms)
{
    struct pollfd sources[] = {
        {.fd = exchange->interrupts, .events = POLLIN},
        {.fd = client_descriptor(exchange->client), .events = POLLIN},
    };

    if (exchange->listener->idle != NULL) {
        exchange->listener->idle(exchange->listener->context);
    }

    check_engine(exchange, now_ms);
    if (!exchange->ended && !is_unheard(exchange)) {
        poll(sources, 2, heartbeat_delay_ms(&exchange->heartbeat, now_ms));
    }
}

static void hear_out(struct exchange *exchange)
{
    while (!exchange->ended && !is_unheard(exchange)) {
        const uint64_t now_ms = clock_steady_ms();
        json_t *message = client_next(exchange->client);

        if (message != NULL) {
            hear(exchange, message);
            json_decref(message);
        } else if (client_ended(exchange->client)) {
            exchange->ended = true;
            error_write(&exchange->ending.error, ERROR_NO_ENGINE, "the engine has gone%s",
                        exchange->listener->endless ? ""
                                                    : ", without saying how the command ended");
        } else {
            await_news(exchange, now_ms);
        }

        /* After every message, since a busy engine may never leave a pause. */
        if (!exchange->ended) {
            take_interrupt(exchange);
        }
    }
    hide_progress(exchange);
}

struct ending session_request(struct session *session, json_t *request,
                              const struct listener *listener)
{
    struct exchange exchange = {.client = session->client, .listener = listener};
    sigset_t interrupts;
    sigset_t earlier;

    sigemptyset(&interrupts);
    sigaddset(&interrupts, SIGINT);
    sigprocmask(SIG_BLOCK, &interrupts, &earlier);
    exchange.interrupts = signalfd(-1, &interrupts, SFD_CLOEXEC | SFD_NONBLOCK);

    exchange.id = client_send(session->client, request);
    heartbeat_start(&exchange.heartbeat);
    hear_out(&exchange);
    session->is_over = listener->endless;

    /* Even where the command got through first, Ctrl-C must not let a script go on. */
    if (exchange.cancelled && exchange.ending.error.code == ERROR_NONE) {
        error_write(&exchange.ending.error, ERROR_FAILED, "interrupted, but the command was done");
    }

    close(exchange.interrupts);
    sigprocmask(SIG_SETMASK, &earlier, NULL);
    return exchange.ending;
}

struct ending session_run(struct session *session, const char *line, bool yes,
                          const struct listener *listener)
{
    struct ending ending = {0};

    if (!text_is_clean(line) || strlen(line) > MAX_LINE) {
        error_write(&ending.error, ERROR_WRONG, "the command %s",
                    strlen(line) > MAX_LINE ? "is too long"
                                            : "has control characters, or is not UTF-8");
        return ending;
    }

    json_t *request = json_pack("{s:s, s:s, s:b, s:I}", "op", "run", "line", line, "yes", yes,
                                "until", (json_int_t)clock_wall_ms() + heartbeat_timeout_ms());

    return session_request(session, request, listener);
}

/* A descriptor that becomes readable when the engine's process ends, or -1. */
static int watch_engine(const struct session *session)
{
    struct ucred engine = {0};
    socklen_t size = sizeof engine;

    getsockopt(client_descriptor(session->client), SOL_SOCKET, SO_PEERCRED, &engine, &size);
    return (int)syscall(SYS_pidfd_open, engine.pid, 0);
}

struct ending session_stop(struct session *session, const char *line, bool yes)
{
    const int process = watch_engine(session);
    const struct ending ending = session_run(session, line, yes, &(struct listener){0});

    /* Without that descriptor, the engine's hanging up is the next best sign. */
    struct pollfd sign = {.fd = process, .events = POLLIN};

    if (process < 0) {
        sign = (struct pollfd){.fd = client_descriptor(session->client), .events = POLLRDHUP};
    }
    if (ending.error.code == ERROR_NONE) {
        poll(&sign, 1, STOP_LIMIT_MS);
    }
    if (process >= 0) {
        close(process);
    }
    return ending;
}
