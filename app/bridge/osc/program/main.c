/* boardop-osc: the OSC server between a UDP port and the engine's socket. Only the engine starts
 * it. */
#include "base/clock.h"
#include "base/text.h"
#include "control/startup.h"
#include "loop/loop.h"
#include "loop/timer.h"
#include "loop/watch.h"
#include "model/json.h"
#include "osc/server.h"
#include "port.h"

#include <errno.h>
#include <string.h>

enum {
    MAX_READS_AT_ONCE = 256,
    BIND_RETRY_MS = 250,
    QUIET_BIND_FAILURES =
        4, /* after a reload, the bridge before this one may still have the port */
};

struct service {
    uv_loop_t *loop;
    struct timer *timer; /* wakes the loop for what is due */
    struct control *control;
    struct osc_server *server;

    struct client *engine;
    struct watch engine_watch;
    int64_t copy_id; /* of the request whose end makes the copy of the site whole */

    struct osc_port port;
    struct watch port_watch;
    struct timer *bind_timer;
    unsigned bind_failures;
};

static int64_t request(void *subject, json_t *message)
{
    return client_send(((struct service *)subject)->engine, message);
}

static void send_datagram(void *subject, const struct ip_endpoint *to,
                          const struct buffer *datagram)
{
    osc_port_send(&((struct service *)subject)->port, to, datagram);
}

static void warn(void *subject, const char *text)
{
    control_warn(((struct service *)subject)->control, text);
}

/* These two only wake the loop: everything is read before it waits again. */
static void on_readable(struct watch *watch, int events)
{
    (void)watch;
    (void)events;
}

static void on_due(void *subject)
{
    (void)subject;
}

static void open_port(void *subject)
{
    struct service *service = subject;

    if (osc_port_open(&service->port)) {
        watch_start(&service->port_watch, service->loop, service->port.descriptor, UV_READABLE,
                    on_readable);
        control_send(service->control, "listening", NULL);
        return;
    }

    if (service->bind_failures++ == QUIET_BIND_FAILURES) {
        control_send(service->control, "trouble", strerror(errno));
    }
    timer_start(service->bind_timer, BIND_RETRY_MS);
}

static void read_control(struct service *service)
{
    for (json_t *message; (message = control_next(service->control)) != NULL;) {
        if (protocol_is(message, "ping")) {
            control_send(service->control, "pong", NULL);
        }
        json_decref(message);
    }
}

/* True when messages were left unread. */
static bool read_engine(struct service *service)
{
    size_t count = 0;

    for (json_t *message;
         count < MAX_READS_AT_ONCE && (message = client_next(service->engine)) != NULL; count++) {
        if (protocol_is(message, "done") && json_get_integer(message, "id") == service->copy_id) {
            open_port(service);
        } else {
            osc_server_hear(service->server, message);
        }
        json_decref(message);
    }
    return count == MAX_READS_AT_ONCE;
}

static void read_port(struct service *service)
{
    struct osc_datagram datagram;

    for (size_t count = 0; count < MAX_READS_AT_ONCE && watch_is_active(&service->port_watch) &&
                           osc_port_receive(&service->port, &datagram);
         count++) {
        osc_server_receive(service->server, &datagram, clock_steady_ms());
    }
}

static void before_waiting(void *subject)
{
    struct service *service = subject;

    read_control(service);
    if (service->control->socket.ended || client_ended(service->engine)) {
        uv_stop(service->loop);
        return;
    }

    read_port(service);

    /* The engine comes last, since the client reads ahead while it sends. */
    const uint64_t now_ms = clock_steady_ms();

    osc_server_work(service->server, now_ms);

    const bool is_behind = read_engine(service);
    const uint64_t due_ms = osc_server_work(service->server, now_ms);

    if (is_behind || due_ms != OSC_NEVER) {
        timer_start(service->timer, is_behind ? 0 : due_ms - now_ms);
    }
}

static void serve(uv_loop_t *loop, const json_t *settings, struct control *control,
                  struct client *engine)
{
    struct service service = {.loop = loop, .control = control, .engine = engine};
    const struct osc_io io = {&service, request, send_datagram, warn};

    ip_parse_endpoint(text_or_empty(json_get_text(settings, "listen")), &service.port.endpoint);
    service.server = osc_server_new(settings, &io);
    service.timer = timer_new(loop, on_due, NULL);
    service.bind_timer = timer_new(loop, open_port, &service);

    client_send(engine,
                json_pack("{s:s, s:s, s:b}", "op", "hello", "source", "osc", "operate_only", true));
    service.copy_id =
        client_send(engine, json_pack("{s:s, s:[s]}", "op", "subscribe", "topics", "state"));

    watch_start(&service.engine_watch, loop, client_descriptor(engine), UV_READABLE, on_readable);
    loop_before_waiting(loop, before_waiting, &service);
    uv_run(loop, UV_RUN_DEFAULT);

    watch_close(&service.port_watch);
    watch_stop(&service.engine_watch);
    timer_free(service.bind_timer);
    timer_free(service.timer);
    control_close(control);
    loop_close(loop);
    osc_server_free(service.server);
}

int main(void)
{
    return startup_run("osc", serve);
}
