#include "driver/core/trace.h"

#include "driver/core/hosted_device.h"
#include "driver/core/observer.h"

static void trace(struct hosted_device *device, const struct job *job, enum bop_frame_kind kind,
                  struct message_wire wire)
{
    wire.is_text = (hosted_device_plugin(device)->flags & BOP_PLUGIN_TEXT) != 0;
    wire.is_poll = job != NULL && (job->purpose == JOB_POLL || job->purpose == JOB_PROBE);

    observer_tell(device,
                  &(struct observation){OBSERVED_FRAME, job, .wire = &wire, .frame_kind = kind});
    if (device->host->is_tracing && kind != BOP_FRAME_FILLER) {
        hosted_device_tell(device, &(struct message){.type = MESSAGE_WIRE, .wire = wire});
    }
}

void trace_outgoing(struct hosted_device *device, const struct job *job, bop_bytes bytes,
                    const char *meaning)
{
    trace(device, job, BOP_FRAME_INCOMPLETE,
          (struct message_wire){.is_outgoing = true, .meaning = meaning, .bytes = bytes});
}

void trace_incoming(struct hosted_device *device, const struct job *job, enum bop_frame_kind kind,
                    bop_bytes bytes, const char *meaning)
{
    trace(device, job, kind, (struct message_wire){.meaning = meaning, .bytes = bytes});
}

void trace_junk(struct hosted_device *device, bop_bytes bytes, const char *meaning)
{
    trace(device, NULL, BOP_FRAME_JUNK,
          (struct message_wire){.is_junk = true, .meaning = meaning, .bytes = bytes});
}

void trace_outgoing_junk(struct hosted_device *device, bop_bytes bytes, const char *meaning)
{
    trace(device, NULL, BOP_FRAME_JUNK,
          (struct message_wire){
              .is_outgoing = true, .is_junk = true, .meaning = meaning, .bytes = bytes});
}
