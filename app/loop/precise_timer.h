/* Wakes the loop at an absolute time, to the microsecond. The loop's own timers count whole
 * milliseconds from a cached clock, which would make a 44 Hz stream both drift and jitter.
 *
 * Times are on clock_steady_us. `callback` is called once for each time that is set. */
#ifndef LOOP_PRECISE_TIMER_H
#define LOOP_PRECISE_TIMER_H

#include <stdint.h>
#include <uv.h>

struct precise_timer;

/* NULL, with the cause in errno, when the system has no descriptor to spare. */
struct precise_timer *precise_timer_new(uv_loop_t *loop, void (*callback)(void *subject),
                                        void *subject);

/* Accepts NULL. */
void precise_timer_free(struct precise_timer *timer);

/* From now on it wakes 120 us early, and busy-waits for the rest. This is for simulated serial
 * lines: an idle processor takes as long to wake as a byte takes at 115200 baud. */
void precise_timer_make_exact(struct precise_timer *timer);

/* Sets the time of the next beat. 0 cancels it. */
void precise_timer_set(struct precise_timer *timer, uint64_t time_us);

/* The same, unless a beat is due sooner. UINT64_MAX changes nothing. */
void precise_timer_set_if_sooner(struct precise_timer *timer, uint64_t time_us);

#endif
