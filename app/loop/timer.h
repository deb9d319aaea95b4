/* A one-shot timer that can be freed at any moment, even from its own callback. */
#ifndef LOOP_TIMER_H
#define LOOP_TIMER_H

#include <stdbool.h>
#include <uv.h>

struct timer;

struct timer *timer_new(uv_loop_t *loop, void (*ring)(void *subject), void *subject);

/* Accepts NULL. */
void timer_free(struct timer *timer);

/* Starting a running timer moves it. */
void timer_start(struct timer *timer, uint64_t delay_ms);

/* Rings no sooner than this time on clock_steady_us, and within about a millisecond of it. */
void timer_start_at(struct timer *timer, uint64_t time_us);

void timer_stop(struct timer *timer);
bool timer_is_running(const struct timer *timer);

/* Rounded to the nearest millisecond. */
uint64_t timer_ms_of_seconds(double seconds);

#endif
