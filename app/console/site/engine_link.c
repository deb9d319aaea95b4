#include "console/site/engine_link.h"

#include "api/protocol.h"
#include "api/state.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/time_zone.h"
#include "console/context.h"
#include "console/modes/binder.h"
#include "console/notice.h"
#include "console/site/wall_clock.h"
#include "model/json.h"

#include <stdlib.h>

enum {
    READ_BUDGET_US = 4000, /* then keys get their turn */
    RETRY_MS = 1000,
    FIRST_FRAME_WAIT_MS = 300,
};

static void subscribe_to(struct engine_link *engine_link, bool with_state)
{
    json_t *topics = json_pack("[s*, s, s, s*]", with_state ? "state" : NULL, "events", "log",
                               engine_link->traces ? "wire" : NULL);

    engine_link->subscription = client_send(
        engine_link->client, json_pack("{s:s, s:o}", "op", "subscribe", "topics", topics));
}

static void subscribe(struct engine_link *engine_link)
{
    subscribe_to(engine_link, true);
}

/* The engine sends a full copy only when the topic is new. */
static void request_fresh_copy(struct engine_link *engine_link)
{
    subscribe_to(engine_link, false);
    subscribe_to(engine_link, true);
}

bool engine_link_connect(struct console *console, struct error *error)
{
    struct engine_link *engine_link = &console->engine_link;

    engine_link->client = client_connect(console->options->socket_path, error);
    if (engine_link->client == NULL) {
        return false;
    }

    client_hello(engine_link->client, "console", console->options->read_only);
    subscribe(engine_link);
    heartbeat_start(&engine_link->heartbeat);
    return true;
}

void engine_link_request_trace(struct console *console)
{
    struct engine_link *engine_link = &console->engine_link;
    const bool is_news = !engine_link->traces;

    engine_link->traces = true;
    if (is_news && engine_link->client != NULL && !engine_link->is_silent) {
        subscribe(engine_link);
        wire_capture_fetch_recent(console);
    }
}

static void on_hello(struct console *console, const json_t *message)
{
    struct engine_link *engine_link = &console->engine_link;

    engine_link->may_operate =
        !console->options->read_only && !text_equal(json_get_text(message, "right"), "view");
    text_replace(&engine_link->site_file, json_get_text(message, "file"));
}

static void on_bye(struct console *console, const json_t *message)
{
    text_replace(&console->engine_link.bye_message, json_get_text(message, "message"));
}

static void on_event(struct console *console, const json_t *message)
{
    if (text_equal(json_get_text(message, "event"), "pressed")) {
        activity_press(&console->activity, text_or_empty(json_get_text(message, "point")));
        binder_take_press(console, text_or_empty(json_get_text(message, "point")));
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
    struct engine_link *engine_link = &console->engine_link;
    const struct verdict verdict = protocol_read_done(message);

    if (json_get_integer(message, "id") != engine_link->subscription) {
        sent_lines_on_done(console, message);
    } else if (verdict.status != ERROR_NONE) {
        error_write(&console->failure, verdict.status, "%s", text_or_empty(verdict.message));
        uv_stop(&console->loop);
    } else {
        engine_link->state = ENGINE_LINK_LIVE;
        text_replace(&engine_link->bye_message, NULL);
        redraw_release(console);
    }
}

static const struct {
    const char *type;
    void (*handle)(struct console *console, const json_t *message);
} handlers[] = {
    {"done", on_done},          {"log", on_log},
    {"event", on_event},        {"wire", on_wire},
    {"row", sent_lines_on_row}, {"progress", sent_lines_on_progress},
    {"hello", on_hello},        {"bye", on_bye},
    {"lost", on_lost},
};

static void apply_state(struct console *console, const json_t *message)
{
    const struct state_change change = state_apply(console->site, message);

    switch (change.part) {
    case STATE_LAYOUT:
        console->shape_version++;
        picks_resolve(&console->picks, console->site);
        break;
    case STATE_VALUES:
        activity_sample(&console->activity, change.span);
        binder_take_values(console, change.span);
        break;
    case STATE_DETAILS:
        console->labels_version++;
        break;
    case STATE_SITE:
        time_zone_try(console->site->time_zone);
        tabs_follow_pages(console);
        break;
    default:
        break;
    }
}

static void handle(struct console *console, const json_t *message)
{
    const char *type = json_get_text(message, "type");

    if (queries_take(console, message)) {
        return;
    }

    console->news_count++;
    if (wire_capture_take_message(console, message)) {
        return;
    }

    for (size_t i = 0; i < ARRAY_COUNT(handlers); i++) {
        if (text_equal(type, handlers[i].type)) {
            handlers[i].handle(console, message);
            return;
        }
    }
    apply_state(console, message);
}

static void disconnect(struct engine_link *engine_link)
{
    watch_stop(&engine_link->watch);
    if (engine_link->client != NULL) {
        client_close(engine_link->client);
        engine_link->client = NULL;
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

static void show_nothing_live(struct console *console)
{
    struct site *site = console->site;

    console->engine_link.state = ENGINE_LINK_LOST;
    wall_clock_follow(console);
    for (size_t i = 0; i < site->device_count; i++) {
        make_stale(site->devices[i], clock_wall_ms());
    }
    desk_summary_clear(&site->desk);
    redraw_release(console);
}

static void on_engine_gone(struct console *console)
{
    struct engine_link *engine_link = &console->engine_link;

    disconnect(engine_link);
    engine_link->is_silent = false;
    timer_start(engine_link->timer, RETRY_MS);

    show_nothing_live(console);
    sent_lines_abandon(console);
    wire_capture_forget(&console->captures);
    picks_forget_looks(&console->picks);
    picks_save(&console->picks.keypad, console->site, NULL);
}

static void on_engine_silent(struct console *console)
{
    console->engine_link.is_silent = true;
    show_nothing_live(console);
    if (sent_lines_newest_running(&console->sent_lines, false) != NULL) {
        notice_show(console, STYLE_ERROR,
                    "No answer. Unless the engine has started it, your command expires.");
    }
    redraw_request(console);
}

/* A new engine may serve another site, so nothing of the old copy is kept. */
static void reset_site_copy(struct console *console)
{
    site_free(console->site);
    console->site = site_new();
    console->shape_version++;
    picks_resolve(&console->picks, console->site);
    journal_free(&console->log);
    queries_free(console);

    console->engine_link.state = ENGINE_LINK_LOADING;
    redraw_hold(console, FIRST_FRAME_WAIT_MS);
}

/* False when it has changed nothing that is shown. */
static bool take_message(struct console *console, const json_t *message)
{
    struct engine_link *engine_link = &console->engine_link;

    if (engine_link->is_silent) {
        engine_link->is_silent = false;
        request_fresh_copy(engine_link);
    }
    if (heartbeat_hear(&engine_link->heartbeat, message)) {
        return false;
    }

    if (engine_link->state == ENGINE_LINK_LOST && protocol_is(message, "hello")) {
        reset_site_copy(console);
    }
    wall_clock_follow(console);
    handle(console, message);
    return true;
}

static void read_messages(struct console *console)
{
    struct engine_link *engine_link = &console->engine_link;
    const uint64_t deadline = clock_steady_us() + READ_BUDGET_US;
    json_t *message = NULL;
    bool needs_redraw = false;

    while ((message = client_next(engine_link->client)) != NULL) {
        needs_redraw = take_message(console, message) || needs_redraw;
        json_decref(message);

        /* Messages that are already buffered will not wake the poll, so a timer resumes the
         * reading. */
        if (clock_steady_us() > deadline) {
            timer_start(engine_link->timer, 1);
            break;
        }
    }

    if (message == NULL && client_ended(engine_link->client)) {
        on_engine_gone(console);
        needs_redraw = true;
    }
    if (needs_redraw) {
        tabs_seek_start(console);
        sent_lines_show_next(console);
        redraw_request(console);
    }
}

static void on_heartbeat(void *subject)
{
    struct console *console = subject;
    struct engine_link *engine_link = &console->engine_link;
    struct heartbeat *heartbeat = &engine_link->heartbeat;
    const uint64_t now_ms = clock_steady_ms();

    keyboard_note_time(console);
    if (engine_link->client != NULL && heartbeat->pinged_ms != 0) {
        read_messages(console);
    }
    if (engine_link->client != NULL && !engine_link->is_silent &&
        heartbeat_check(heartbeat, engine_link->client, now_ms) >= heartbeat->timeout_ms) {
        on_engine_silent(console);
    }
    timer_start(engine_link->heartbeat_timer, (uint64_t)heartbeat_delay_ms(heartbeat, now_ms));
}

static void on_readable(struct watch *watch, int events)
{
    (void)events;
    read_messages(CONTAINER_OF(watch, struct console, engine_link.watch));
}

static void watch_engine(struct console *console)
{
    watch_start(&console->engine_link.watch, &console->loop,
                client_descriptor(console->engine_link.client), UV_READABLE, on_readable);
}

static void on_timer(void *subject)
{
    struct console *console = subject;

    if (console->engine_link.client != NULL) {
        read_messages(console);
    } else if (engine_link_connect(console, NULL)) {
        watch_engine(console);
    } else {
        timer_start(console->engine_link.timer, RETRY_MS);
    }
}

void engine_link_start(struct console *console)
{
    console->engine_link.timer = timer_new(&console->loop, on_timer, console);
    console->engine_link.heartbeat_timer = timer_new(&console->loop, on_heartbeat, console);
    timer_start(console->engine_link.heartbeat_timer, 0);

    watch_engine(console);
    redraw_hold(console, FIRST_FRAME_WAIT_MS);
}

void engine_link_stop(struct console *console)
{
    disconnect(&console->engine_link);
    timer_free(console->engine_link.timer);
    timer_free(console->engine_link.heartbeat_timer);
}

void engine_link_close(struct console *console)
{
    disconnect(&console->engine_link);
    text_replace(&console->engine_link.bye_message, NULL);
    text_replace(&console->engine_link.site_file, NULL);
}
