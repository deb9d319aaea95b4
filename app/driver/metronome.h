/* Wakes the loop at an absolute time, to the microsecond. The loop's own timers count whole
 * milliseconds from a cached clock, which would make a 44 Hz stream both drift and jitter.
 *
 * Times are on clock_steady_us. `beat` is called once for each time that is set. */
#ifndef DRIVER_METRONOME_H
#define DRIVER_METRONOME_H

#include <stdint.h>
#include <uv.h>

struct metronome;

/* NULL, with the cause in errno, when the system has no descriptor to spare. */
struct metronome *metronome_new(uv_loop_t *loop, void (*beat)(void *subject), void *subject);

/* Accepts NULL. */
void metronome_free(struct metronome *metronome);

/* From now on it wakes 120 us early, and busy-waits for the rest. This is for simulated serial
 * lines: an idle processor takes as long to wake as a byte takes at 115200 baud. */
void metronome_make_exact(struct metronome *metronome);

/* Sets the time of the next beat. 0 cancels it. */
void metronome_set(struct metronome *metronome, uint64_t time_us);

/* The same, unless a beat is due sooner. UINT64_MAX changes nothing. */
void metronome_hasten(struct metronome *metronome, uint64_t time_us);

#endif
