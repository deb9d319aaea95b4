#include "service.h"

#include "api/heartbeat.h"
#include "base/clock.h"
#include "base/memory.h"
#include "broker.h"
#include "gateway/gateway.h"
#include "gateway/topics.h"
#include "loop/loop.h"
#include "model/json.h"

#include <signal.h>
#include <string.h>

enum {
    STOP_TIMEOUT_MS = 2000, /* for the last messages; less than the engine waits before it kills */
    MAX_MESSAGES_AT_ONCE = 1024,
};

struct service {
    uv_loop_t *loop;
    struct timer *timer; /* wakes the loop for what is due, or ends it while stopping */

    struct control *control;
    struct gateway *gateway;
    struct broker broker;
    int status_id; /* these two are from session_publish_checked; -1 until then */
    int config_id;

    struct client *engine;
    struct watch engine_watch;
    struct heartbeat heartbeat;
    int64_t copy_id; /* of the request whose end makes the copy of the site whole */

    bool is_stopping;
    bool has_sent_disconnect;
};

static uint64_t now_ms(void *subject)
{
    (void)subject;
    return clock_steady_ms();
}

static struct session *session_of(void *subject)
{
    return ((struct service *)subject)->broker.session;
}

static void subscribe(void *subject, const char *pattern)
{
    session_subscribe(session_of(subject), pattern);
}

/* The first status and the first config of a connection find out whether the login may publish. */
static void publish(void *subject, const char *topic, const char *payload, bool is_retained)
{
    struct service *service = subject;
    const struct session_message message = {topic, payload, strlen(payload), is_retained};

    if (service->status_id < 0 && text_equal(topic, service->broker.options.will_topic)) {
        service->status_id = session_publish_checked(service->broker.session, &message);
    } else if (service->config_id < 0 && is_retained && !text_starts(topic, "boardop/")) {
        service->config_id = session_publish_checked(service->broker.session, &message);
    } else {
        session_publish(service->broker.session, &message);
    }
}

static bool has_room(void *subject)
{
    return session_has_room(session_of(subject));
}

static int64_t run(void *subject, const char *line, uint64_t within_ms)
{
    return client_send(((struct service *)subject)->engine,
                       json_pack("{s:s, s:o, s:I}", "op", "run", "line", json_text(line), "until",
                                 (json_int_t)clock_wall_ms() + (json_int_t)within_ms));
}

static void warn(void *subject, const char *text)
{
    control_warn(((struct service *)subject)->control, text);
}

static void report_filter_error(void *subject, const char *text)
{
    control_send(((struct service *)subject)->control, "filter", text);
}

static void on_pong(void *subject)
{
    broker_note_answer(&((struct service *)subject)->broker);
}

static void on_accepted(void *subject)
{
    struct service *service = subject;

    service->status_id = -1;
    service->config_id = -1;
    broker_note_answer(&service->broker);
    gateway_subscribe(service->gateway);
}

static void on_refused(void *subject, int id)
{
    const struct service *service = subject;

    if (id == service->status_id) {
        control_send(
            service->control, "trouble",
            "it does not let this login publish below boardop/SITE; check its access rules");
    } else {
        warn(subject, "the broker refuses Home Assistant's configs; check its access rules, or set "
                      "discovery = no");
    }
}

static void on_subscribed(void *subject)
{
    struct service *service = subject;

    if (!service->is_stopping) {
        gateway_connect(service->gateway);
        control_send(service->control, "connected", NULL);
    }
}

static void on_message(void *subject, const struct session_message *message)
{
    struct service *service = subject;
    const struct gateway_message received = {message->topic, message->payload, message->length,
                                             message->is_retained,
                                             broker_message_age_ms(&service->broker)};

    if (!service->is_stopping) {
        gateway_on_broker_message(service->gateway, &received);
    }
}

static void on_lost(void *subject, const char *reason)
{
    struct service *service = subject;

    gateway_disconnect(service->gateway);
    if (service->is_stopping) {
        uv_stop(service->loop);
    } else {
        control_send(service->control, "trouble", reason);
    }
}

static void on_timer(void *subject)
{
    struct service *service = subject;

    if (service->is_stopping) {
        uv_stop(service->loop);
    }
}

static void stop(struct service *service, enum gateway_stop_mode mode)
{
    if (service->is_stopping) {
        return;
    }

    service->is_stopping = true;
    watch_stop(&service->engine_watch);
    gateway_stop(service->gateway, mode);
    timer_start(service->timer, service->gateway->outbox.is_open ? STOP_TIMEOUT_MS : 0);
}

static void on_termination(void *service, int number)
{
    (void)number;
    stop(service, GATEWAY_MARK_STALE);
}

static void handle_control(struct service *service)
{
    for (json_t *message; (message = control_next(service->control)) != NULL;) {
        if (protocol_is(message, "ping")) {
            control_send(service->control, "pong", NULL);
        } else if (protocol_is(message, "withdraw")) {
            stop(service, GATEWAY_CLEAR_TOPICS);
        }
        json_decref(message);
    }

    if (service->control->socket.ended) {
        stop(service, GATEWAY_MARK_STALE);
    }
}

/* True when messages were left unread, to give the broker a turn. */
static bool handle_engine(struct service *service)
{
    size_t count = 0;
    json_t *message = NULL;

    while (count < MAX_MESSAGES_AT_ONCE && (message = client_next(service->engine)) != NULL) {
        heartbeat_hear(&service->heartbeat, message);
        gateway_on_engine_message(service->gateway, message);
        if (protocol_is(message, "done") && json_get_integer(message, "id") == service->copy_id) {
            gateway_start(service->gateway);
            broker_open(&service->broker, service->loop);
        }
        json_decref(message);
        count++;
    }
    return count == MAX_MESSAGES_AT_ONCE;
}

/* This only wakes the loop. The engine's messages are read in every turn, since the client also
 * reads ahead while it sends. */
static void on_engine_readable(struct watch *watch, int events)
{
    (void)watch;
    (void)events;
}

static void check_engine(struct service *service, uint64_t checked_ms)
{
    const int64_t silent_ms = heartbeat_check(&service->heartbeat, service->engine, checked_ms);

    if (silent_ms >= service->heartbeat.timeout_ms && service->gateway->has_started &&
        !service->gateway->is_suspended) {
        warn(service, "the engine stopped answering, so the site was marked offline meanwhile");
        gateway_suspend(service->gateway);
    }
}

static void work(struct service *service)
{
    const uint64_t started_ms = clock_steady_ms();
    const bool is_behind = handle_engine(service);

    if (client_ended(service->engine)) {
        stop(service, GATEWAY_MARK_STALE);
        return;
    }

    check_engine(service, started_ms);

    const uint64_t check_ms =
        started_ms + (uint64_t)heartbeat_delay_ms(&service->heartbeat, started_ms);
    const uint64_t publish_ms = gateway_publish_due(service->gateway);
    const uint64_t due_ms = publish_ms < check_ms ? publish_ms : check_ms;

    timer_start(service->timer, is_behind || due_ms < started_ms ? 0 : due_ms - started_ms);
}

static void before_waiting(void *subject)
{
    struct service *service = subject;
    struct outbox *outbox = &service->gateway->outbox;

    /* First, since it may say to clear the topics just before the engine closes its socket. */
    handle_control(service);
    if (!service->is_stopping) {
        work(service);
    }

    if (service->is_stopping && outbox->is_open && outbox_drain(outbox) &&
        !service->has_sent_disconnect) {
        service->has_sent_disconnect = true;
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

static void run_loop(struct service *service)
{
    service->timer = timer_new(service->loop, on_timer, service);
    watch_start(&service->engine_watch, service->loop, client_descriptor(service->engine),
                UV_READABLE, on_engine_readable);
    loop_before_waiting(service->loop, before_waiting, service);
    loop_on_signal(service->loop, SIGTERM, on_termination, service);
    heartbeat_start(&service->heartbeat);

    uv_run(service->loop, UV_RUN_DEFAULT);

    broker_close(&service->broker);
    control_close(service->control);
    timer_free(service->timer);
    loop_close(service->loop);
}

void service_run(uv_loop_t *loop, const json_t *settings, struct control *control,
                 struct client *engine)
{
    static const struct session_callbacks callbacks = {on_accepted, on_subscribed, on_message,
                                                       on_pong, on_refused};
    const struct login login = read_login(settings);
    const char *site = json_get_text(settings, "site");
    const struct topic status = topics_status(site);

    /* One name for the site, so that a new bridge ends a connection that an old one has left. */
    char *client_id = text_format("boardop-%s", site);
    struct service service = {
        .loop = loop,
        .control = control,
        .engine = engine,
        .broker =
            {
                .options = {&login, NULL, client_id, status.text, TOPICS_OFFLINE, &callbacks,
                            &service},
                .ping_topic = json_get_boolean(settings, "commands") ? status.text : NULL,
                .lost = on_lost,
            },
    };

    service.gateway = make_gateway(&service, settings);
    client_hello(engine, "mqtt", !service.gateway->options.commands);
    service.copy_id = client_send(
        engine, json_pack("{s:s, s:[ss]}", "op", "subscribe", "topics", "state", "events"));

    run_loop(&service);
    gateway_free(service.gateway);
    free(client_id);
}
