#include "console/redraw.h"

#include "base/clock.h"
#include "console/chrome/screen.h"
#include "console/context.h"
#include "console/site/wall_clock.h"

enum {
    FRAME_MS = 33
};

void frames_start(struct console *console)
{
    uv_timer_init(&console->loop, &console->frames.timer);
    console->frames.timer.data = console;
}

void frames_hurry(struct console *console)
{
    console->frames.urgent = true;
}

void frames_hold(struct console *console, uint64_t milliseconds)
{
    /* A hold is not extended, so that a repeating key cannot keep the screen still. */
    if (console->frames.held_until_ms == 0) {
        console->frames.held_until_ms = clock_steady_ms() + milliseconds;
    }
}

void frames_release(struct console *console)
{
    if (console->frames.held_until_ms != 0) {
        console->frames.held_until_ms = 0;
        console->frames.urgent = true;
    }
}

static void on_due(uv_timer_t *timer)
{
    frames_request(timer->data);
}

static void wake_in(struct console *console, uint64_t milliseconds)
{
    uv_update_time(&console->loop);
    uv_timer_start(&console->frames.timer, on_due, milliseconds > 0 ? milliseconds : 1, 0);
}

static void draw(struct console *console)
{
    struct frames *frames = &console->frames;

    frames->drawn_ms = clock_steady_ms();
    frames->held_until_ms = 0;
    frames->urgent = false;
    wall_clock_follow(console);
    screen_draw(console);

    const int64_t lifetime = canvas_lifetime_ms(console->canvas);
    if (lifetime >= 0) {
        wake_in(console, (uint64_t)lifetime);
    } else {
        uv_timer_stop(&frames->timer);
    }
}

void frames_request(struct console *console)
{
    const struct frames *frames = &console->frames;
    const uint64_t now = clock_steady_ms();
    const uint64_t turn = frames->urgent ? now : frames->drawn_ms + FRAME_MS;
    const uint64_t due = turn > frames->held_until_ms ? turn : frames->held_until_ms;

    if (due > now) {
        wake_in(console, due - now);
    } else {
        draw(console);
    }
}
