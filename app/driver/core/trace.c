#include "driver/core/trace.h"

#include "driver/core/node.h"
#include "driver/core/observer.h"

static void trace(struct node *node, const struct job *job, enum bop_frame_kind kind,
                  struct message_wire wire)
{
    wire.is_text = (node_plugin(node)->flags & BOP_PLUGIN_TEXT) != 0;
    wire.is_poll = job != NULL && (job->purpose == JOB_POLL || job->purpose == JOB_PROBE);

    observer_tell(node,
                  &(struct observation){OBSERVED_FRAME, job, .wire = &wire, .frame_kind = kind});
    if (node->host->is_tracing && kind != BOP_FRAME_FILLER) {
        node_tell(node, &(struct message){.type = MESSAGE_WIRE, .wire = wire});
    }
}

void trace_outgoing(struct node *node, const struct job *job, bop_bytes bytes, const char *meaning)
{
    trace(node, job, BOP_FRAME_INCOMPLETE,
          (struct message_wire){.is_outgoing = true, .meaning = meaning, .bytes = bytes});
}

void trace_incoming(struct node *node, const struct job *job, enum bop_frame_kind kind,
                    bop_bytes bytes, const char *meaning)
{
    trace(node, job, kind, (struct message_wire){.meaning = meaning, .bytes = bytes});
}

void trace_junk(struct node *node, bop_bytes bytes, const char *meaning)
{
    trace(node, NULL, BOP_FRAME_JUNK,
          (struct message_wire){.is_junk = true, .meaning = meaning, .bytes = bytes});
}

void trace_outgoing_junk(struct node *node, bop_bytes bytes, const char *meaning)
{
    trace(node, NULL, BOP_FRAME_JUNK,
          (struct message_wire){
              .is_outgoing = true, .is_junk = true, .meaning = meaning, .bytes = bytes});
}
