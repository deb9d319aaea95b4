/* The wire trace. The observer is shown every frame, and the engine only while it asks for them. */
#ifndef DRIVER_CORE_TRACE_H
#define DRIVER_CORE_TRACE_H

#include "driver/core/job.h"

/* `job` is the one that the frame belongs to, or NULL. */
void trace_outgoing(struct hosted_device *device, const struct job *job, bop_bytes bytes,
                    const char *meaning);
void trace_incoming(struct hosted_device *device, const struct job *job, enum bop_frame_kind kind,
                    bop_bytes bytes, const char *meaning);

/* Bytes that are no part of the plugin's protocol. */
void trace_junk(struct hosted_device *device, bop_bytes bytes, const char *meaning);
void trace_outgoing_junk(struct hosted_device *device, bop_bytes bytes, const char *meaning);

#endif
