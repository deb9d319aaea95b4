#include "service.h"

#include "base/clock.h"
#include "base/memory.h"
#include "broker.h"
#include "gateway/gateway.h"
#include "gateway/topics.h"
#include "model/json.h"

#include <signal.h>
#include <string.h>

enum {
    PARTING_MS = 2000,      /* less than the engine waits before it kills */
    PATIENCE_MS = 8000,     /* with an engine that has stopped pinging */
    COMMAND_LIFE_MS = 2000, /* an engine that has hung for longer must not run it on waking */
    MAX_MESSAGES_AT_ONCE = 1024,
};

struct service {
    uv_loop_t loop;
    uv_poll_t control_poll;
    uv_poll_t engine_poll;
    uv_prepare_t before_waiting;
    uv_timer_t timer;
    uv_timer_t watchdog;
    uv_signal_t termination;

    struct control *control;
    struct client *engine;
    struct gateway *gateway;
    struct broker broker;
    struct session_options broker_options;

    int64_t copy_id; /* of the request whose end makes the copy of the site whole */
    bool is_behind;  /* the engine's messages were left unread, to give the broker a turn */
    bool is_leaving;
    bool has_parted;
};

static uint64_t now_ms(void *subject)
{
    return uv_now(&((struct service *)subject)->loop);
}

static struct session *session_of(void *subject)
{
    return ((struct service *)subject)->broker.session;
}

static void subscribe(void *subject, const char *pattern)
{
    session_subscribe(session_of(subject), pattern);
}

static void publish(void *subject, const char *topic, const char *payload, bool is_retained)
{
    session_publish(session_of(subject),
                    &(struct session_message){topic, payload, strlen(payload), is_retained});
}

static bool has_room(void *subject)
{
    return session_has_room(session_of(subject));
}

static int64_t run(void *subject, const char *line)
{
    struct service *service = subject;

    /* While it waits for room, the client reads ahead, and the descriptor will not tell of that. */
    service->is_behind = true;
    return client_send(service->engine,
                       json_pack("{s:s, s:o, s:I}", "op", "run", "line", json_text(line), "until",
                                 (json_int_t)clock_wall_ms() + COMMAND_LIFE_MS));
}

static void warn(void *subject, const char *text)
{
    (void)subject;
    control_send("warning", text);
}

static void report_filter_error(void *subject, const char *text)
{
    (void)subject;
    control_send("filter", text);
}

static void on_accepted(void *subject)
{
    gateway_subscribe(((struct service *)subject)->gateway);
}

static void on_subscribed(void *subject)
{
    gateway_connect(((struct service *)subject)->gateway);
    control_send("connected", NULL);
}

static void on_message(void *subject, const struct session_message *message)
{
    struct service *service = subject;
    const struct gateway_message received = {message->topic, message->payload, message->length,
                                             message->is_retained};

    if (!service->is_leaving) {
        gateway_on_broker_message(service->gateway, &received);
    }
}

static void on_lost(void *subject, const char *reason)
{
    struct service *service = subject;

    gateway_disconnect(service->gateway);
    if (service->is_leaving) {
        uv_stop(&service->loop);
    } else {
        control_send("trouble", reason);
    }
}

static void on_timer(uv_timer_t *timer)
{
    struct service *service = timer->data;

    if (service->is_leaving) {
        uv_stop(&service->loop);
    }
}

static void leave(struct service *service, enum gateway_stop_mode mode)
{
    if (service->is_leaving) {
        return;
    }

    service->is_leaving = true;
    uv_poll_stop(&service->control_poll);
    uv_poll_stop(&service->engine_poll);
    gateway_stop(service->gateway, mode);
    uv_timer_start(&service->timer, on_timer, service->gateway->outbox.is_open ? PARTING_MS : 0, 0);
}

/* Its values can no longer be vouched for. If it recovers, it starts another bridge. */
static void on_engine_silent(uv_timer_t *timer)
{
    control_send("warning", "the engine stopped answering, so the site was marked offline");
    leave(timer->data, GATEWAY_MARK_STALE);
}

static void on_termination(uv_signal_t *handle, int number)
{
    (void)number;
    leave(handle->data, GATEWAY_MARK_STALE);
}

static void obey(struct service *service)
{
    json_t *message = NULL;

    uv_timer_start(&service->watchdog, on_engine_silent, PATIENCE_MS, 0);
    while ((message = control_next(service->control)) != NULL) {
        if (protocol_is(message, "ping")) {
            control_send("pong", NULL);
        } else if (protocol_is(message, "withdraw")) {
            leave(service, GATEWAY_CLEAR_TOPICS);
        }
        json_decref(message);
    }

    if (service->control->has_ended) {
        leave(service, GATEWAY_MARK_STALE);
    }
}

static void on_control(uv_poll_t *poll, int status, int events)
{
    struct service *service = poll->data;

    (void)events;
    control_read(service->control);
    service->control->has_ended |= status < 0;
    obey(service);
}

static void hear_engine(struct service *service)
{
    size_t count = 0;
    json_t *message = NULL;

    while (count < MAX_MESSAGES_AT_ONCE && (message = client_next(service->engine)) != NULL) {
        gateway_on_engine_message(service->gateway, message);
        if (protocol_is(message, "done") && json_get_integer(message, "id") == service->copy_id) {
            gateway_start(service->gateway);
            broker_open(&service->broker, &service->loop, &service->broker_options, on_lost);
        }
        json_decref(message);
        count++;
    }

    service->is_behind = count == MAX_MESSAGES_AT_ONCE;
    if (client_ended(service->engine)) {
        leave(service, GATEWAY_MARK_STALE);
    }
}

static void on_engine(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    hear_engine(poll->data);
}

static void tend(struct service *service)
{
    const uint64_t due_ms = gateway_publish_due(service->gateway);

    if (service->is_behind) {
        uv_timer_start(&service->timer, on_timer, 0, 0);
    } else if (due_ms != GATEWAY_NEVER) {
        uv_timer_start(&service->timer, on_timer, due_ms - now_ms(service), 0);
    }
}

static void before_waiting(uv_prepare_t *handle)
{
    struct service *service = handle->data;
    struct outbox *outbox = &service->gateway->outbox;

    if (service->is_behind && !service->is_leaving) {
        hear_engine(service);
    }

    if (!service->is_leaving) {
        tend(service);
    } else if (outbox->is_open && outbox_drain(outbox) && !service->has_parted) {
        service->has_parted = true;
        session_disconnect(service->broker.session);
    }
    broker_update(&service->broker);
}

static struct gateway *make_gateway(struct service *service, const json_t *settings)
{
    const struct gateway_io io = {service,  now_ms, subscribe, publish,
                                  has_room, run,    warn,      report_filter_error};
    const struct gateway_options options = {
        .site = json_get_text(settings, "site"),
        .discovery_prefix = json_get_text(settings, "discovery_prefix"),
        .include = json_get_text(settings, "include"),
        .exclude = json_get_text(settings, "exclude"),
        .entities = json_get_text(settings, "entities"),
        .commands = json_get_boolean(settings, "commands"),
        .discovery = json_get_boolean(settings, "discovery"),
        .rate = json_get_number(settings, "rate"),
    };

    return gateway_new(&options, &io);
}

static struct login read_login(const json_t *settings)
{
    const bool uses_tls = json_get_boolean(settings, "tls");
    const uint16_t port = (uint16_t)json_get_u32(settings, "port");
    const uint16_t usual_port = uses_tls ? LOGIN_TLS_PORT : LOGIN_PORT;

    return (struct login){
        .host = json_get_text(settings, "host"),
        .port = port != 0 ? port : usual_port,
        .uses_tls = uses_tls,
        .username = json_get_text(settings, "username"),
        .password_file = json_get_text(settings, "password_file"),
        .password_env = json_get_text(settings, "password_env"),
        .ca_file = json_get_text(settings, "ca_file"),
        .cert_file = json_get_text(settings, "cert_file"),
        .key_file = json_get_text(settings, "key_file"),
    };
}

static void open_loop(struct service *service)
{
    uv_loop_init(&service->loop);
    uv_poll_init(&service->loop, &service->control_poll, CONTROL_DESCRIPTOR);
    uv_poll_init(&service->loop, &service->engine_poll, client_descriptor(service->engine));
    uv_prepare_init(&service->loop, &service->before_waiting);
    uv_timer_init(&service->loop, &service->timer);
    uv_timer_init(&service->loop, &service->watchdog);
    uv_signal_init(&service->loop, &service->termination);

    service->control_poll.data = service;
    service->engine_poll.data = service;
    service->before_waiting.data = service;
    service->timer.data = service;
    service->watchdog.data = service;
    service->termination.data = service;

    uv_poll_start(&service->control_poll, UV_READABLE, on_control);
    uv_poll_start(&service->engine_poll, UV_READABLE, on_engine);
    uv_prepare_start(&service->before_waiting, before_waiting);
    uv_signal_start(&service->termination, on_termination, SIGTERM);
}

static void close_loop(struct service *service)
{
    if (service->gateway->has_started) {
        broker_close(&service->broker);
    }

    uv_close((uv_handle_t *)&service->control_poll, NULL);
    uv_close((uv_handle_t *)&service->engine_poll, NULL);
    uv_close((uv_handle_t *)&service->before_waiting, NULL);
    uv_close((uv_handle_t *)&service->timer, NULL);
    uv_close((uv_handle_t *)&service->watchdog, NULL);
    uv_close((uv_handle_t *)&service->termination, NULL);
    uv_run(&service->loop, UV_RUN_DEFAULT);
    uv_loop_close(&service->loop);
}

void service_run(const json_t *settings, struct control *control, struct client *engine)
{
    static const struct session_callbacks events = {on_accepted, on_subscribed, on_message};
    const struct login login = read_login(settings);
    const struct topic status = topics_status(json_get_text(settings, "site"));

    /* One name for the site, so that a new bridge ends a connection that an old one has left. */
    char *client_id = text_format("boardop-%s", json_get_text(settings, "site"));
    struct service service = {
        .control = control,
        .engine = engine,
        .broker_options = {&login, NULL, client_id, status.text, TOPICS_OFFLINE, &events, &service},
    };

    service.gateway = make_gateway(&service, settings);
    client_hello(engine, "mqtt", !service.gateway->options.commands);
    service.copy_id = client_send(
        engine, json_pack("{s:s, s:[ss]}", "op", "subscribe", "topics", "state", "events"));

    open_loop(&service);
    obey(&service);
    uv_run(&service.loop, UV_RUN_DEFAULT);
    close_loop(&service);

    gateway_free(service.gateway);
    free(client_id);
}
