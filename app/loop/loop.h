/* What a libuv loop calls back for besides timers and descriptors: signals, and the end of a turn.
 */
#ifndef LOOP_LOOP_H
#define LOOP_LOOP_H

#include <stdbool.h>
#include <uv.h>

/* Calls back on the loop whenever the process gets the signal, until loop_close. It does not keep
 * the loop running. */
void loop_on_signal(uv_loop_t *loop, int number, void (*callback)(void *subject, int number),
                    void *subject);

/* Calls back each time before the loop waits, until loop_close. Output that one turn has gathered
 * can be sent from there in one write. */
void loop_before_waiting(uv_loop_t *loop, void (*callback)(void *subject), void *subject);

/* Ends those callbacks, runs the loop until nothing is left on it, and closes it. Free its timers,
 * watches and sockets first. */
void loop_close(uv_loop_t *loop);

#endif
