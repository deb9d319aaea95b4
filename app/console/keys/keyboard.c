#include "console/keys/keyboard.h"

#include "base/clock.h"
#include "console/context.h"
#include "console/keys/dispatch.h"
#include "console/notice.h"

static void start_timer(uv_timer_t *timer, uv_timer_cb callback, uint64_t delay_ms)
{
    uv_update_time(timer->loop);
    uv_timer_start(timer, callback, delay_ms, 0);
}

static void dispatch_waiting_key(struct console *console)
{
    struct repeat_filter *repeats = &console->keyboard.repeats;

    if (repeat_end_wait(repeats)) {
        dispatch_key(console, &(struct key){.code = repeats->code});
    }
}

static void on_repeat_timer(uv_timer_t *timer);

static void take_key(struct console *console, const struct key *key)
{
    struct keyboard *keyboard = &console->keyboard;

    if (key->code != keyboard->repeats.code) {
        dispatch_waiting_key(console);
    }

    switch (repeat_judge(&keyboard->repeats, key->code, dispatch_acts_once(console, key->code),
                         clock_steady_ms())) {
    case REPEAT_ACT:
        dispatch_key(console, key);
        break;
    case REPEAT_WAIT:
        start_timer(&keyboard->repeat_timer, on_repeat_timer, keyboard->repeats.gap_ms);
        break;
    case REPEAT_DROP:
        if (console->notice == NULL) {
            notice_show(console, STYLE_MUTED, "%s does not repeat: let go, and press it again.",
                        key_format(key->code).text);
        }
        break;
    }
}

static void on_escape_timer(uv_timer_t *timer);

static void await_rest_of_sequence(struct console *console)
{
    const int timeout_ms = terminal_timeout_ms(console->terminal);

    if (timeout_ms >= 0) {
        start_timer(&console->keyboard.escape_timer, on_escape_timer, (uint64_t)timeout_ms);
    } else {
        uv_timer_stop(&console->keyboard.escape_timer);
    }
}

static void on_escape_timer(uv_timer_t *timer)
{
    struct console *console = timer->loop->data;
    struct key key;

    if (terminal_expire(console->terminal, &key)) {
        take_key(console, &key);
        redraw_request(console);
    }
    await_rest_of_sequence(console);
}

static void read_keys(struct console *console)
{
    const uint64_t read_ms = clock_steady_ms();
    struct key key;

    if (!terminal_read(console->terminal)) {
        uv_stop(&console->loop);
        return;
    }

    while (!console->leaving && terminal_next_key(console->terminal, &key)) {
        take_key(console, &key);
    }
    console->keyboard.empty_ms = read_ms;
    redraw_request(console);
    await_rest_of_sequence(console);
}

static void on_input(uv_poll_t *poll, int status, int events)
{
    (void)events;
    if (status < 0) {
        uv_stop(poll->loop);
    } else {
        read_keys(poll->loop->data);
    }
}

/* Timers run before input is polled, so in a busy console the next repeat may be waiting unread. */
static void on_repeat_timer(uv_timer_t *timer)
{
    struct console *console = timer->loop->data;

    if (terminal_has_input()) {
        read_keys(console);
    }
    if (!uv_is_active((uv_handle_t *)timer)) {
        dispatch_waiting_key(console);
        redraw_request(console);
    }
}

void keyboard_start(struct console *console)
{
    struct keyboard *keyboard = &console->keyboard;

    keyboard->repeats.gap_ms = console->preferences.repeat_gap_ms;
    keyboard->empty_ms = clock_steady_ms();
    terminal_watch(&console->loop, &keyboard->poll, on_input);
    uv_timer_init(&console->loop, &keyboard->escape_timer);
    uv_timer_init(&console->loop, &keyboard->repeat_timer);
}

void keyboard_note_time(struct console *console)
{
    const uint64_t now_ms = clock_steady_ms();

    if (!terminal_has_input() && !console->keyboard.repeats.is_waiting) {
        console->keyboard.empty_ms = now_ms;
    }
}

bool keyboard_is_late(const struct console *console)
{
    const struct heartbeat *heartbeat = &console->engine_link.heartbeat;

    return clock_steady_ms() - console->keyboard.empty_ms >
           (uint64_t)heartbeat->interval_ms + (uint64_t)heartbeat->timeout_ms;
}
