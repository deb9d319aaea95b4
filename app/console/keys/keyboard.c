#include "console/keys/keyboard.h"

#include "base/clock.h"
#include "base/memory.h"
#include "console/context.h"
#include "console/keys/dispatch.h"
#include "console/notice.h"

static void dispatch_waiting_key(struct console *console)
{
    struct repeat_filter *repeats = &console->keyboard.repeats;

    if (repeat_end_wait(repeats)) {
        dispatch_key(console, &(struct key){.code = repeats->code});
    }
}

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
        timer_start(keyboard->repeat_timer, keyboard->repeats.gap_ms);
        break;
    case REPEAT_DROP:
        if (console->notice == NULL) {
            notice_show(console, STYLE_MUTED, "%s does not repeat: let go, and press it again.",
                        key_format(key->code).text);
        }
        break;
    }
}

static void await_rest_of_sequence(struct console *console)
{
    const int timeout_ms = terminal_timeout_ms(console->terminal);

    if (timeout_ms >= 0) {
        timer_start(console->keyboard.escape_timer, (uint64_t)timeout_ms);
    } else {
        timer_stop(console->keyboard.escape_timer);
    }
}

static void on_escape_timer(void *subject)
{
    struct console *console = subject;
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

static void on_input(struct watch *watch, int events)
{
    (void)events;
    read_keys(CONTAINER_OF(watch, struct console, keyboard.watch));
}

/* Timers run before input is polled, so in a busy console the next repeat may be waiting unread. */
static void on_repeat_timer(void *subject)
{
    struct console *console = subject;

    if (terminal_has_input()) {
        read_keys(console);
    }
    if (!timer_is_running(console->keyboard.repeat_timer)) {
        dispatch_waiting_key(console);
        redraw_request(console);
    }
}

void keyboard_start(struct console *console)
{
    struct keyboard *keyboard = &console->keyboard;

    keyboard->repeats.gap_ms = console->preferences.repeat_gap_ms;
    keyboard->empty_ms = clock_steady_ms();
    terminal_watch(&console->loop, &keyboard->watch, on_input);
    keyboard->escape_timer = timer_new(&console->loop, on_escape_timer, console);
    keyboard->repeat_timer = timer_new(&console->loop, on_repeat_timer, console);
}

void keyboard_stop(struct console *console)
{
    watch_stop(&console->keyboard.watch);
    timer_free(console->keyboard.escape_timer);
    timer_free(console->keyboard.repeat_timer);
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
