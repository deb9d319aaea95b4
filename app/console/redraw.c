#include "console/redraw.h"

#include "base/clock.h"
#include "console/chrome/screen.h"
#include "console/context.h"
#include "console/site/wall_clock.h"

enum {
    FRAME_MS = 33
};

static void on_due(void *console)
{
    redraw_request(console);
}

void redraw_start(struct console *console)
{
    console->redraw.timer = timer_new(&console->loop, on_due, console);
}

void redraw_stop(struct console *console)
{
    timer_free(console->redraw.timer);
}

void redraw_hurry(struct console *console)
{
    console->redraw.urgent = true;
}

void redraw_hold(struct console *console, uint64_t milliseconds)
{
    /* A running hold is not extended, so that a repeating key cannot freeze the screen. */
    if (console->redraw.held_until_ms == 0) {
        console->redraw.held_until_ms = clock_steady_ms() + milliseconds;
    }
}

void redraw_release(struct console *console)
{
    if (console->redraw.held_until_ms != 0) {
        console->redraw.held_until_ms = 0;
        console->redraw.urgent = true;
    }
}

static void wake_in(struct console *console, uint64_t milliseconds)
{
    timer_start(console->redraw.timer, milliseconds > 0 ? milliseconds : 1);
}

static void draw(struct console *console)
{
    struct redraw *redraw = &console->redraw;

    redraw->drawn_ms = clock_steady_ms();
    redraw->held_until_ms = 0;
    redraw->urgent = false;
    wall_clock_follow(console);
    screen_draw(console);

    const int64_t lifetime = canvas_lifetime_ms(console->canvas);
    if (lifetime >= 0) {
        wake_in(console, (uint64_t)lifetime);
    } else {
        timer_stop(redraw->timer);
    }
}

void redraw_request(struct console *console)
{
    const struct redraw *redraw = &console->redraw;
    const uint64_t now = clock_steady_ms();
    const uint64_t turn = redraw->urgent ? now : redraw->drawn_ms + FRAME_MS;
    const uint64_t due = turn > redraw->held_until_ms ? turn : redraw->held_until_ms;

    if (due > now) {
        wake_in(console, due - now);
    } else {
        draw(console);
    }
}
