/* Cutting the input into frames, and telling whose reply each is. */
#include "exchange.h"

static bool is_from_gateway(const struct modbus_reply *reply)
{
    return reply->is_exception && (reply->exception == MODBUS_GATEWAY_NO_PATH ||
                                   reply->exception == MODBUS_GATEWAY_NO_REPLY);
}

static void explain(bop_device *device, const struct modbus_job *memory,
                    const struct modbus_reply *reply)
{
    if (reply->is_exception) {
        bop_explain(device, "exception %u: %s", reply->exception,
                    modbus_exception_name(reply->exception));
    } else if (reply->function == MODBUS_GROUPS[memory->span.group].table->read) {
        bop_explain(device, "%s", modbus_span_text(memory->span).text);
    } else {
        bop_explain(device, "wrote %s", modbus_span_text(memory->span).text);
    }
}

/* Refuses the greeting when this is its reply, but for a difference that a setting cures. */
static bool refuse_misfit(bop_job *job, const struct modbus_reply *reply)
{
    const struct modbus_unit *unit = job->device->state;
    const struct modbus_job *memory = job->memory;

    if (reply->transaction != memory->request.transaction ||
        reply->function != memory->request.function || modbus_answers(reply, &memory->request)) {
        return false;
    }

    if (reply->unit == unit->id) {
        bop_refuse(job, "it answers a read of %s with %u bytes; set `%s` to all that it has",
                   modbus_span_text(memory->span).text, reply->data.length,
                   MODBUS_SETTINGS[MODBUS_GROUPS[memory->span.group].setting].name);
        return true;
    }

    /* A device with no gateway may give one of these, whatever it is asked. */
    if (!unit->is_rtu && (reply->unit == 0 || reply->unit == UINT8_MAX)) {
        bop_refuse(job, "it answers as unit %u; set unit = %u", reply->unit, reply->unit);
        return true;
    }
    return false;
}

static enum bop_frame_kind classify(bop_device *device, bop_job *job,
                                    const struct modbus_reply *reply)
{
    struct modbus_unit *unit = device->state;
    const struct modbus_job *memory = job != NULL ? job->memory : NULL;

    if (memory != NULL && memory->is_greeting && refuse_misfit(job, reply)) {
        return BOP_FRAME_REPLY;
    }
    if (reply->unit != unit->id) {
        return BOP_FRAME_FOREIGN;
    }

    /* A reply does not say which addresses it holds, so without its request it tells nothing. */
    if (memory == NULL || !modbus_answers(reply, &memory->request)) {
        bop_explain(device, "a reply to function %u that nothing awaits", reply->function);
        if (is_from_gateway(reply)) {
            return BOP_FRAME_FOREIGN;
        }
        return memory == NULL ? BOP_FRAME_REPLY : BOP_FRAME_REPORT;
    }

    explain(device, memory, reply);
    unit->functions_answered |= 1U << reply->function;

    /* The gateway's answer is no sign of the unit's life, and a write may yet have reached it. Left
     * to time out, the request ends as one to a silent unit does. */
    if (is_from_gateway(reply) && !memory->is_greeting) {
        bop_log(device, BOP_LOG_WARNING, "%s", modbus_exception_text(job, reply->exception).text);
        return BOP_FRAME_FOREIGN;
    }
    if (is_from_gateway(reply)) {
        bop_refuse(job, "%s", modbus_exception_text(job, reply->exception).text);
    }
    return BOP_FRAME_REPLY;
}

/* A transmitter that switches on or off can put a byte before a reply, where it looks like the
 * address of a longer frame. Waiting for the rest of that would hold up every exchange. */
static bool is_noise_before_reply(const struct modbus_unit *unit, bop_bytes bytes)
{
    const bop_bytes rest = bop_bytes_of(bytes.data + 1, bytes.length - 1);
    struct modbus_reply reply;

    return unit->is_rtu && modbus_decode(rest, true, &reply) == MODBUS_SCAN_FRAME &&
           reply.unit == unit->id;
}

bop_frame modbus_receive(bop_device *device, const bop_input *input)
{
    const struct modbus_unit *unit = device->state;
    struct modbus_reply reply;
    const enum modbus_scan scan = modbus_decode(input->bytes, unit->is_rtu, &reply);

    if (scan == MODBUS_SCAN_FRAME) {
        return bop_frame_of(classify(device, input->job, &reply), reply.length);
    }
    if (scan == MODBUS_SCAN_SHORT && input->ended == 0 &&
        !is_noise_before_reply(unit, input->bytes)) {
        return bop_frame_of(BOP_FRAME_INCOMPLETE, 0);
    }
    return bop_frame_of(BOP_FRAME_JUNK, 1);
}
