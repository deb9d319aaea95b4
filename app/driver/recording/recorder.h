/* A driver's recorder of one device. It makes captures, and runs the queries of `boardop verify`.
 * It has the device polled and probed, and sends it nothing else. */
#ifndef DRIVER_RECORDING_RECORDER_H
#define DRIVER_RECORDING_RECORDER_H

#include "driver/core/observer.h"

#include <uv.h>

/* Gives a new device its recorder, in `observer_data`. */
void recorder_attach(struct hosted_device *device, uv_loop_t *loop);

/* Before the device is freed. A verification that is under way ends with what it has. */
void recorder_detach(struct hosted_device *device);

/* For the host's `observe`. Passes over a device that has no recorder. */
void recorder_observe(struct hosted_device *device, const struct observation *observation,
                      size_t device_count);

/* Answers the command with the rows of capture/rows.h, and then with its end. */
void recorder_tell_capture(struct hosted_device *device, uint32_t command);

/* The same, once the device has been greeted, polled three times and probed, or is offline. */
void recorder_verify(struct hosted_device *device, uint32_t command);

/* Brings an online device's next poll or probe forward. False when it has no such step, or that is
 * under way already. The caller runs the bus. */
bool recorder_query_now(struct hosted_device *device, enum job_kind kind);

#endif
