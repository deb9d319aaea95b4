#include "console/site/engine_link.h"

#include "api/protocol.h"
#include "api/state.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "console/context.h"
#include "console/notice.h"
#include "console/site/wall_clock.h"
#include "model/json.h"

#include <stdlib.h>

enum {
    READ_BUDGET_US = 4000, /* then keys get their turn */
    RETRY_MS = 1000,
    FIRST_FRAME_WAIT_MS = 300,
};

static void subscribe_to(struct uplink *uplink, bool with_state)
{
    json_t *topics = json_pack("[s*, s, s, s*]", with_state ? "state" : NULL, "events", "log",
                               uplink->traces ? "wire" : NULL);

    uplink->subscription =
        client_send(uplink->client, json_pack("{s:s, s:o}", "op", "subscribe", "topics", topics));
}

static void subscribe(struct uplink *uplink)
{
    subscribe_to(uplink, true);
}

/* The engine sends a full copy only when the topic is new. */
static void request_fresh_copy(struct uplink *uplink)
{
    subscribe_to(uplink, false);
    subscribe_to(uplink, true);
}

bool uplink_connect(struct console *console, struct error *error)
{
    struct uplink *uplink = &console->uplink;

    uplink->client = client_connect(console->options->socket_path, error);
    if (uplink->client == NULL) {
        return false;
    }

    client_hello(uplink->client, "console", console->options->read_only);
    subscribe(uplink);
    heartbeat_start(&uplink->heartbeat);
    return true;
}

void uplink_trace(struct console *console)
{
    struct uplink *uplink = &console->uplink;
    const bool is_news = !uplink->traces;

    uplink->traces = true;
    if (is_news && uplink->client != NULL && !uplink->is_silent) {
        subscribe(uplink);
    }
}

static void on_hello(struct console *console, const json_t *message)
{
    struct uplink *uplink = &console->uplink;

    uplink->may_operate =
        !console->options->read_only && !text_equal(json_get_text(message, "right"), "view");
}

static void on_bye(struct console *console, const json_t *message)
{
    text_replace(&console->uplink.farewell, json_get_text(message, "message"));
}

static void on_event(struct console *console, const json_t *message)
{
    if (text_equal(json_get_text(message, "event"), "pressed")) {
        activity_press(&console->activity, text_or_empty(json_get_text(message, "point")));
    }
}

static void on_log(struct console *console, const json_t *message)
{
    journal_add_entry(&console->log, message);
}

static void on_wire(struct console *console, const json_t *message)
{
    journal_add_frame(&console->wire, message);
}

static void on_lost(struct console *console, const json_t *message)
{
    const bool on_the_wire = text_equal(json_get_text(message, "topic"), "wire");

    journal_add_gap(on_the_wire ? &console->wire : &console->log,
                    json_get_integer(message, "count"));
}

static void on_done(struct console *console, const json_t *message)
{
    struct uplink *uplink = &console->uplink;
    const struct verdict verdict = protocol_read_done(message);

    if (json_get_integer(message, "id") != uplink->subscription) {
        errands_on_done(console, message);
    } else if (verdict.status != ERROR_NONE) {
        error_write(&console->failure, verdict.status, "%s", text_or_empty(verdict.message));
        uv_stop(&console->loop);
    } else {
        uplink->state = UPLINK_LIVE;
        text_replace(&uplink->farewell, NULL);
        frames_release(console);
    }
}

static const struct {
    const char *type;
    void (*handle)(struct console *console, const json_t *message);
} handlers[] = {
    {"done", on_done},   {"log", on_log},         {"event", on_event},
    {"wire", on_wire},   {"row", errands_on_row}, {"progress", errands_on_progress},
    {"hello", on_hello}, {"bye", on_bye},         {"lost", on_lost},
};

static void apply_state(struct console *console, const json_t *message)
{
    const struct state_change change = state_apply(console->site, message);

    switch (change.part) {
    case STATE_LAYOUT:
        console->layout++;
        picks_resolve(&console->picks, console->site);
        break;
    case STATE_VALUES:
        activity_sample(&console->activity, change.span);
        break;
    case STATE_DETAILS:
        console->labels++;
        break;
    case STATE_SITE:
        tabs_follow_pages(console);
        break;
    default:
        break;
    }
}

static void handle(struct console *console, const json_t *message)
{
    const char *type = json_get_text(message, "type");

    for (size_t i = 0; i < ARRAY_COUNT(handlers); i++) {
        if (text_equal(type, handlers[i].type)) {
            handlers[i].handle(console, message);
            return;
        }
    }
    apply_state(console, message);
}

static void free_handle(uv_handle_t *handle)
{
    free(handle);
}

static void disconnect(struct uplink *uplink)
{
    if (uplink->poll != NULL) {
        uv_close((uv_handle_t *)uplink->poll, free_handle);
        uplink->poll = NULL;
    }
    if (uplink->client != NULL) {
        client_close(uplink->client);
        uplink->client = NULL;
    }
}

static void make_stale(struct device *device, int64_t now_ms)
{
    device->state = DEVICE_OFFLINE;
    device->since_ms = now_ms;
    text_replace(&device->detail, "no engine");

    for (size_t i = 0; i < device->group_count; i++) {
        for (uint32_t index = 0; index < device->groups[i]->count; index++) {
            struct point *point = &device->groups[i]->points[index];

            point_set_flag(point, POINT_COMMANDED, false);
            if (point->known == POINT_CONFIRMED || point->known == POINT_ASSUMED) {
                point->known = POINT_STALE;
                point->since_ms = now_ms;
            }
        }
    }
}

static void watch(struct console *console);

static void on_retry(uv_timer_t *timer)
{
    struct console *console = timer->data;

    if (uplink_connect(console, NULL)) {
        watch(console);
    } else {
        uv_timer_start(timer, on_retry, RETRY_MS, 0);
    }
}

static void show_nothing_live(struct console *console)
{
    struct site *site = console->site;

    console->uplink.state = UPLINK_LOST;
    wall_clock_follow(console);
    for (size_t i = 0; i < site->device_count; i++) {
        make_stale(site->devices[i], clock_wall_ms());
    }
    desk_summary_clear(&site->desk);
    frames_release(console);
}

static void lose(struct console *console)
{
    struct uplink *uplink = &console->uplink;

    disconnect(uplink);
    uplink->is_silent = false;
    uv_timer_start(&uplink->timer, on_retry, RETRY_MS, 0);

    show_nothing_live(console);
    errands_abandon(console);
    picks_forget_looks(&console->picks);
    picks_keep(&console->picks.keypad, console->site, NULL);
}

static void fall_silent(struct console *console)
{
    console->uplink.is_silent = true;
    show_nothing_live(console);
    if (errands_running(&console->errands, false) != NULL) {
        notice_show(console, STYLE_ERROR,
                    "No answer. Unless the engine has started it, your command expires.");
    }
    frames_request(console);
}

/* A new engine may serve another site, so nothing of the old copy is kept. */
static void start_afresh(struct console *console)
{
    site_free(console->site);
    console->site = site_new();
    console->layout++;
    picks_resolve(&console->picks, console->site);
    journal_free(&console->log);

    console->uplink.state = UPLINK_LOADING;
    frames_hold(console, FIRST_FRAME_WAIT_MS);
}

static void on_backlog(uv_timer_t *timer);

/* False when it has changed nothing that is shown. */
static bool take_message(struct console *console, const json_t *message)
{
    struct uplink *uplink = &console->uplink;

    if (uplink->is_silent) {
        uplink->is_silent = false;
        request_fresh_copy(uplink);
    }
    if (heartbeat_hear(&uplink->heartbeat, message)) {
        return false;
    }

    if (uplink->state == UPLINK_LOST && protocol_is(message, "hello")) {
        start_afresh(console);
    }
    wall_clock_follow(console);
    handle(console, message);
    return true;
}

static void read_messages(struct console *console)
{
    struct uplink *uplink = &console->uplink;
    const uint64_t deadline = clock_steady_us() + READ_BUDGET_US;
    json_t *message = NULL;
    bool has_news = false;

    while ((message = client_next(uplink->client)) != NULL) {
        has_news = take_message(console, message) || has_news;
        json_decref(message);

        /* What the client has buffered does not make its descriptor readable. */
        if (clock_steady_us() > deadline) {
            uv_update_time(&console->loop);
            uv_timer_start(&uplink->timer, on_backlog, 1, 0);
            break;
        }
    }

    if (message == NULL && client_ended(uplink->client)) {
        lose(console);
        has_news = true;
    }
    if (has_news) {
        tabs_seek_start(console);
        errands_present(console);
        frames_request(console);
    }
}

static void on_heartbeat(uv_timer_t *timer)
{
    struct console *console = timer->data;
    struct uplink *uplink = &console->uplink;
    struct heartbeat *heartbeat = &uplink->heartbeat;
    const uint64_t now_ms = clock_steady_ms();

    keyboard_note_time(console);
    if (uplink->client != NULL && heartbeat->pinged_ms != 0) {
        read_messages(console);
    }
    if (uplink->client != NULL && !uplink->is_silent &&
        heartbeat_check(heartbeat, uplink->client, now_ms) >= heartbeat->timeout_ms) {
        fall_silent(console);
    }
    uv_timer_start(timer, on_heartbeat, (uint64_t)heartbeat_delay_ms(heartbeat, now_ms), 0);
}

static void on_backlog(uv_timer_t *timer)
{
    read_messages(timer->data);
}

static void on_readable(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    read_messages(poll->data);
}

static void watch(struct console *console)
{
    struct uplink *uplink = &console->uplink;

    uplink->poll = memory_allocate(1, sizeof *uplink->poll);
    uv_poll_init(&console->loop, uplink->poll, client_descriptor(uplink->client));
    uplink->poll->data = console;
    uv_poll_start(uplink->poll, UV_READABLE, on_readable);
}

void uplink_start(struct console *console)
{
    uv_timer_init(&console->loop, &console->uplink.timer);
    console->uplink.timer.data = console;
    uv_timer_init(&console->loop, &console->uplink.heartbeat_timer);
    console->uplink.heartbeat_timer.data = console;
    uv_timer_start(&console->uplink.heartbeat_timer, on_heartbeat, 0, 0);

    watch(console);
    frames_hold(console, FIRST_FRAME_WAIT_MS);
}

void uplink_close(struct console *console)
{
    disconnect(&console->uplink);
    text_replace(&console->uplink.farewell, NULL);
}
