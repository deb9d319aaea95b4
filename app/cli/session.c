#include "cli/session.h"

#include "api/heartbeat.h"
#include "api/state.h"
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
    /* The wait for an answer, in engine timeouts. A long reload keeps a healthy engine from
     * answering, so a command that was sent is not given up at the first. */
    GIVE_UP_TIMEOUTS = 5,
    MAX_ANSWER = 64,
    STOP_LIMIT_MS = 30000,
    MAX_LINE = PROTOCOL_MAX_REQUEST / 2, /* leaves room for escapes */
};

/* A request that has been sent and has not ended. */
struct pending_request {
    struct client *client;
    const struct session_callbacks *callbacks;
    int64_t id;
    int interrupts; /* a signalfd */
    struct heartbeat heartbeat;
    bool is_silent; /* the operator has been told that the engine does not answer */
    bool cancelled;
    bool shows_progress;
    bool ended;
    struct session_result result;
};

static struct session_result read_result(const json_t *done)
{
    const struct verdict verdict = protocol_read_done(done);
    struct session_result result = {.asks = verdict.asks};
    const char *message = verdict.message;

    if (message == NULL) {
        message = verdict.status == ERROR_NONE ? "" : json_get_text(done, "outcome");
    }
    error_write(&result.error, verdict.status, "%s", text_or_empty(message));
    return result;
}

static void read_bye(const json_t *bye, struct error *error)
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
        *session = (struct session){.client = client, .greeting = json_incref(greeting)};
        client_hello(client, "shell", false);
    } else if (protocol_is(greeting, "bye")) {
        read_bye(greeting, error);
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
    json_decref(session->greeting);
    *session = (struct session){0};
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

static void show_progress(struct pending_request *pending, const json_t *message)
{
    if (isatty(STDERR_FILENO)) {
        pending->shows_progress = true;
        fprintf(stderr, CLEAR_LINE "%u of %u; Ctrl-C cancels", json_get_u32(message, "done"),
                json_get_u32(message, "total"));
    }
}

static void hide_progress(struct pending_request *pending)
{
    if (pending->shows_progress) {
        pending->shows_progress = false;
        fputs(CLEAR_LINE, stderr);
    }
}

static void handle_message(struct pending_request *pending, const json_t *message)
{
    const struct session_callbacks *callbacks = pending->callbacks;
    const int64_t id = json_get_integer(message, "id");

    if (pending->is_silent) {
        pending->is_silent = false;
        fputs("boardop: the engine answers again\n", stderr);
    }
    if (heartbeat_hear(&pending->heartbeat, message)) {
        return;
    }

    /* A `done` with no id refuses a request that the engine could not parse. */
    if (protocol_is(message, "done") && (id == pending->id || id == 0)) {
        pending->ended = true;
        pending->result = read_result(message);
    } else if (protocol_is(message, "bye")) {
        pending->ended = true;
        read_bye(message, &pending->result.error);
    } else if (protocol_is(message, "lost")) {
        fprintf(stderr, "boardop: the output fell behind, and %u lines are missing here\n",
                json_get_u32(message, "count"));
    } else if (id != pending->id) {
        if (callbacks->other != NULL) {
            callbacks->other(callbacks->context, message);
        }
    } else if (protocol_is(message, "progress")) {
        show_progress(pending, message);
    } else if (protocol_is(message, "row") && callbacks->row != NULL) {
        hide_progress(pending);
        callbacks->row(callbacks->context, message);
    }
}

static void take_interrupt(struct pending_request *pending)
{
    struct signalfd_siginfo signal_info;

    if (read(pending->interrupts, &signal_info, sizeof signal_info) <= 0) {
        return;
    }

    if (pending->callbacks->endless) {
        pending->ended = true;
    } else if (pending->cancelled) {
        pending->ended = true;
        error_write(&pending->result.error, ERROR_FAILED,
                    "interrupted; the command may still be running");
    } else {
        pending->cancelled = true;
        client_send(pending->client,
                    json_pack("{s:s, s:I}", "op", "cancel", "request", (json_int_t)pending->id));
    }
}

/* Where SIGPIPE is ignored, as under systemd, only this check ends a watch whose reader has
 * gone. */
static bool is_output_closed(const struct pending_request *pending)
{
    return pending->callbacks->endless && ferror(stdout);
}

static void check_engine(struct pending_request *pending, uint64_t now_ms)
{
    const bool is_endless = pending->callbacks->endless;
    const int64_t timeout_ms = pending->heartbeat.timeout_ms;
    const int64_t unanswered_ms = heartbeat_check(&pending->heartbeat, pending->client, now_ms);

    if (unanswered_ms >= GIVE_UP_TIMEOUTS * timeout_ms) {
        pending->ended = true;
        error_write(&pending->result.error, ERROR_NO_ENGINE, "the engine does not answer%s",
                    is_endless ? "" : "; unless it had started the command, that has expired");
    } else if (unanswered_ms >= timeout_ms && !pending->is_silent) {
        pending->is_silent = true;
        hide_progress(pending);
        fprintf(stderr, "boardop: no engine: it has stopped answering%s; waiting for it\n",
                is_endless ? ", and nothing above is live" : "");
    }
}

static void wait_for_input(struct pending_request *pending, uint64_t now_ms)
{
    struct pollfd sources[] = {
        {.fd = pending->interrupts, .events = POLLIN},
        {.fd = client_descriptor(pending->client), .events = POLLIN},
    };

    if (pending->callbacks->idle != NULL) {
        pending->callbacks->idle(pending->callbacks->context);
    }

    check_engine(pending, now_ms);
    if (!pending->ended && !is_output_closed(pending)) {
        poll(sources, 2, heartbeat_delay_ms(&pending->heartbeat, now_ms));
    }
}

static void read_until_done(struct pending_request *pending)
{
    while (!pending->ended && !is_output_closed(pending)) {
        const uint64_t now_ms = clock_steady_ms();
        json_t *message = client_next(pending->client);

        if (message != NULL) {
            handle_message(pending, message);
            json_decref(message);
        } else if (client_ended(pending->client)) {
            pending->ended = true;
            error_write(&pending->result.error, ERROR_NO_ENGINE, "the engine has gone%s",
                        pending->callbacks->endless ? ""
                                                    : ", without saying how the command ended");
        } else {
            wait_for_input(pending, now_ms);
        }

        /* Check for Ctrl-C after every message, since a busy engine may never pause. */
        if (!pending->ended) {
            take_interrupt(pending);
        }
    }
    hide_progress(pending);
}

struct session_result session_request(struct session *session, json_t *request,
                                      const struct session_callbacks *callbacks)
{
    struct pending_request pending = {.client = session->client, .callbacks = callbacks};
    sigset_t interrupts;
    sigset_t earlier;

    sigemptyset(&interrupts);
    sigaddset(&interrupts, SIGINT);
    sigprocmask(SIG_BLOCK, &interrupts, &earlier);
    pending.interrupts = signalfd(-1, &interrupts, SFD_CLOEXEC | SFD_NONBLOCK);

    pending.id = client_send(session->client, request);
    heartbeat_start(&pending.heartbeat);
    read_until_done(&pending);
    session->is_over = callbacks->endless;

    /* Even where the command got through first, Ctrl-C must not let a script go on. */
    if (pending.cancelled && pending.result.error.code == ERROR_NONE) {
        error_write(&pending.result.error, ERROR_FAILED, "interrupted, but the command was done");
    }

    close(pending.interrupts);
    sigprocmask(SIG_SETMASK, &earlier, NULL);
    return pending.result;
}

struct session_result session_run(struct session *session, const char *line, bool yes,
                                  const struct session_callbacks *callbacks)
{
    struct session_result result = {0};

    if (!text_is_clean(line) || strlen(line) > MAX_LINE) {
        error_write(&result.error, ERROR_WRONG, "the command %s",
                    strlen(line) > MAX_LINE ? "is too long"
                                            : "has control characters, or is not UTF-8");
        return result;
    }

    json_t *request = json_pack("{s:s, s:s, s:b, s:I}", "op", "run", "line", line, "yes", yes,
                                "until", (json_int_t)clock_wall_ms() + heartbeat_timeout_ms());

    return session_request(session, request, callbacks);
}

static void apply_state(void *site, const json_t *message)
{
    state_apply(site, message);
}

bool session_copy_site(struct session *session, struct site *site, struct error *error)
{
    const struct session_callbacks callbacks = {.other = apply_state, .context = site};
    json_t *subscribe = json_pack("{s:s, s:[s]}", "op", "subscribe", "topics", "state");

    *error = session_request(session, subscribe, &callbacks).error;
    if (error->code == ERROR_NONE) {
        subscribe = json_pack("{s:s, s:[]}", "op", "subscribe", "topics");
        *error = session_request(session, subscribe, &callbacks).error;
    }
    return error->code == ERROR_NONE;
}

/* A descriptor that becomes readable when the engine's process ends, or -1. */
static int watch_engine(const struct session *session)
{
    struct ucred engine = {0};
    socklen_t size = sizeof engine;

    getsockopt(client_descriptor(session->client), SOL_SOCKET, SO_PEERCRED, &engine, &size);
    return (int)syscall(SYS_pidfd_open, engine.pid, 0);
}

struct session_result session_stop(struct session *session, const char *line, bool yes)
{
    const int process = watch_engine(session);
    const struct session_result result =
        session_run(session, line, yes, &(struct session_callbacks){0});

    /* Without a pidfd, wait for the engine to close the connection. */
    struct pollfd sign = {.fd = process, .events = POLLIN};

    if (process < 0) {
        sign = (struct pollfd){.fd = client_descriptor(session->client), .events = POLLRDHUP};
    }
    if (result.error.code == ERROR_NONE) {
        poll(&sign, 1, STOP_LIMIT_MS);
    }
    if (process >= 0) {
        close(process);
    }
    return result;
}

static bool operator_agrees(const char *question)
{
    char answer[MAX_ANSWER];

    fprintf(stderr, "%s [y/N] ", question);
    if (fgets(answer, sizeof answer, stdin) == NULL) {
        fputc('\n', stderr);
        return false;
    }

    const char *word = text_trim(answer);

    return text_equal_ignoring_case(word, "y") || text_equal_ignoring_case(word, "yes");
}

bool session_ask(struct error *question)
{
    if (!isatty(STDIN_FILENO) || !isatty(STDERR_FILENO)) {
        error_append(question, " Nothing was done; add --yes to go ahead.");
        return false;
    }

    fflush(stdout);
    return operator_agrees(question->message) ||
           error_set(question, ERROR_FAILED, "nothing was done");
}
