/* Pulses: on, with the off owed after a time that the device keeps if it can, and else the engine.
 */
#ifndef ENGINE_OUTPUT_PULSE_H
#define ENGINE_OUTPUT_PULSE_H

#include "engine/core/request.h"

/* Guarded like switching on. The request ends when the points are on. */
void pulse_start(struct request *request, const struct selection *points, double seconds);

#endif
