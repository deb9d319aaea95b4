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
    pacer_start(&console->redraw.pacer, terminal_nominal_rate(), clock_steady_ms());
    terminal_query(console->terminal);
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

/* A terminal that does not answer may well be a fast one. So that it does not show each new view
 * line by line, a key's frame goes whole when the line has been idle. So does the first frame. */
static void limit_frame(struct console *console)
{
    struct redraw *redraw = &console->redraw;
    const bool is_idle =
        !redraw->is_unfinished && pacer_wait_ms(&redraw->pacer, false, clock_steady_ms()) == 0;
    const bool goes_whole =
        redraw->drawn_ms == 0 || (!redraw->pacer.has_answered && redraw->urgent && is_idle);

    canvas_set_limit(console->canvas,
                     (struct canvas_limit){
                         .bytes = goes_whole ? SIZE_MAX : pacer_budget(&redraw->pacer),
                         .answers_key = redraw->urgent,
                         .is_plain = pacer_is_slow(&redraw->pacer),
                     });
}

static void draw(struct console *console)
{
    struct redraw *redraw = &console->redraw;

    limit_frame(console);
    redraw->drawn_ms = clock_steady_ms();
    redraw->held_until_ms = 0;
    redraw->urgent = false;
    wall_clock_follow(console);
    screen_draw(console);

    const struct canvas_sent sent = canvas_last_sent(console->canvas);
    const int64_t lifetime = sent.is_whole ? canvas_lifetime_ms(console->canvas) : 0;

    redraw->is_unfinished = !sent.is_whole;
    if (pacer_note_frame(&redraw->pacer, sent.bytes, clock_steady_ms())) {
        terminal_query(console->terminal);
    }
    if (lifetime >= 0) {
        wake_in(console, (uint64_t)lifetime);
    } else {
        timer_stop(redraw->timer);
    }
}

static uint64_t later(uint64_t one_ms, uint64_t other_ms)
{
    return one_ms > other_ms ? one_ms : other_ms;
}

void redraw_request(struct console *console)
{
    struct redraw *redraw = &console->redraw;
    const uint64_t now = clock_steady_ms();

    while (terminal_take_answer(console->terminal)) {
        pacer_note_answer(&redraw->pacer, now);
    }

    const uint64_t room = now + pacer_wait_ms(&redraw->pacer, redraw->urgent, now);
    const uint64_t turn =
        redraw->urgent || redraw->is_unfinished ? now : redraw->drawn_ms + FRAME_MS;
    const uint64_t due = later(later(room, turn), redraw->held_until_ms);

    if (due > now) {
        wake_in(console, due - now);
    } else {
        draw(console);
    }
}
